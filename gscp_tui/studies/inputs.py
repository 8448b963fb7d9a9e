"""What a plan names: users' own algorithms, and instance files.

The files are copied, so that a study never depends on them again.
"""

import glob
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.formats.reading import blamed_on, files_in, load
from gscp_tui.formats.samples import PREFIX, resolved
from gscp_tui.formats.source import stem
from gscp_tui.jobs.home import private_folder
from gscp_tui.model.generator.generate import generate
from gscp_tui.model.text import printable
from gscp_tui.runs.store.arrays import write_instance
from gscp_tui.solvers.catalog import SolverSpec
from gscp_tui.solvers.own.naming import solver_named
from gscp_tui.studies.plan import Experiment, StudyPlan

_LOADING = ContextVar("loading", default=False)


def instance_paths(plan: StudyPlan, base: Path) -> dict[str, dict[str, Path]]:
    """For each experiment on files, its files by instance name. Relative paths start at ``base``."""
    return {each.name: _named(each, base) for each in plan.experiments if each.files}


def copy_instances(
    plan: StudyPlan, paths: dict[str, dict[str, Path]], folder: Path
) -> tuple[dict[str, list[list[str]]], bool]:
    """Each experiment's copies, and whether any has the keys of ``gscp/3``.

    Refuses a file with a rule that a solver of its experiment does not take.
    """
    copies: dict[Path, str] = {}
    uses_gscp_3 = False
    for path in (path for named in paths.values() for path in named.values()):
        if path not in copies:
            copies[path], instance = f"{len(copies) + 1}.npz", load(path)
            with blamed_on(path):
                for experiment in plan.experiments:
                    if instance.uses and path in paths.get(experiment.name, {}).values():
                        experiment.check_rules(instance.uses)
            write_instance(private_folder(folder) / copies[path], instance)
            uses_gscp_3 |= instance.uses_gscp_3
    files = {name: [[label, copies[path]] for label, path in named.items()] for name, named in paths.items()}
    return files, uses_gscp_3


def try_generator(plan: StudyPlan) -> None:
    """Draws once for each experiment, so that contradictory settings are refused at the start."""
    for experiment in plan.experiments:
        for family in experiment.families[:1]:
            try:
                generate(**family.values)
            except InputError as error:
                raise InputError(str(error), place="generate") from None


def _named(experiment: Experiment, base: Path) -> dict[str, Path]:
    """Files go by their stems, or by their paths where two stems are alike."""
    paths = list(dict.fromkeys(path for entry in experiment.files for path in _expanded(entry, base)))
    stems = [stem(path) for path in paths]
    return {
        name if stems.count(name) == 1 else str(path): path for name, path in zip(stems, paths, strict=True)
    }


def _expanded(entry: str, base: Path) -> Iterator[Path]:
    if "\0" in entry:
        raise InputError("a file's name cannot hold a NUL character", place="files")
    path = resolved(entry) if entry.startswith(PREFIX) else base / resolved(entry)
    if path.is_dir():
        found = files_in(path)
    elif path.exists():
        found = [path]
    else:
        found = [base / each for each in glob.glob(str(resolved(entry)), root_dir=base)]  # noqa: PTH207
    if not found:
        raise InputError(f"no instance file matches {str(path)!r}", place="files")
    return (each.resolve() for each in sorted(found))


class Algorithms:
    """Loads each once. That runs its code, so only a user's own command may make one."""

    def __init__(self, base: Path) -> None:
        if _LOADING.get():  # each worker would start the study again, without end
            raise InputError(
                "a file with an algorithm may start a study only under if __name__ == '__main__':"
            )
        self._base = base
        self.loaded: dict[str, SolverSpec] = {}

    def named(self, name: str) -> SolverSpec:
        if name not in self.loaded:
            token = _LOADING.set(True)
            try:
                self.loaded[name] = replace(solver_named(name, self._base), name=printable(name))
            finally:
                _LOADING.reset(token)
        return self.loaded[name]
