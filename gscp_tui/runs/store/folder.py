"""One run's folder, as anyone may read it. docs/reference/stored.md describes the files."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.atomic import write_atomically
from gscp_tui.jobs.job import File, Job, JobFiles
from gscp_tui.jobs.lock import watching
from gscp_tui.jobs.storage import PRIVATE, check_format, read_from, read_json
from gscp_tui.model.alternatives import with_verified_alternatives
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.outcome import rule_outcomes
from gscp_tui.model.result import Result
from gscp_tui.model.text import printable
from gscp_tui.model.verify import first_violation, total_cost
from gscp_tui.runs.store.algorithm import with_algorithm
from gscp_tui.runs.store.arrays import read_arrays, read_history, read_instance
from gscp_tui.runs.store.permissions import permissions_file, read_permissions
from gscp_tui.runs.store.records import FORMAT, RunInfo, RunStatus, result_from

LONGEST_NAME = 80


def checked_name(name: str) -> str:
    if len(name := printable(name).strip()) > LONGEST_NAME:
        raise InputError(f"a run's name has at most {LONGEST_NAME} characters, not {len(name):,}")
    return name


class RunFiles(JobFiles):
    info = File("run.json")
    name = File("name")
    population = File("population.json")
    reference = File("reference")
    instance = File("instance.npz")
    algorithm = File("algorithm.py")
    start = File("start.npz")
    status = File("status.json")
    result = File("result.json")
    events = File("events.jsonl")
    history = File("history.bin")
    checkpoint = File("checkpoint.npz")
    previous_checkpoint = File("checkpoint.previous.npz")


class Run(Job):
    """Each method reads the folder anew; only the instance, which never changes, is kept."""

    files: RunFiles

    def __init__(self, path: Path) -> None:
        super().__init__(RunFiles(path))
        self._instance: Instance | None = None

    def __repr__(self) -> str:
        return f"<Run {self.id}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Run) and other.path == self.path

    def __hash__(self) -> int:
        return hash(self.path)

    def info(self) -> RunInfo:
        values = read_json(path := self.files.info)
        if values is None and not self.path.exists():
            raise InputError(f"the run {self.id} has been deleted")
        check_format(values and values.get("format"), FORMAT, path)
        try:
            info = RunInfo.from_dict(self.id, (values or {}) | {"name": self._name()})
            if not info.settings.spec.generational:
                return info
            permissions = read_permissions(self.path, info.created)
            settings = with_algorithm(info.settings, self.files.algorithm, permissions.algorithm)
            return replace(info, settings=settings.changed(scheduler=permissions.scheduler))
        except InputError as error:
            raise InputError(error.cause, file=path, place=error.place) from None
        except (KeyError, TypeError, ValueError):
            raise InputError("the file is damaged", file=path) from None

    def _name(self) -> str:
        return printable(read_from(self.files.name, 0).decode(errors="replace")).strip()[:LONGEST_NAME]

    def rename(self, name: str) -> None:
        """Needs no lock. A blank name removes it."""
        if name := checked_name(name):
            write_atomically(self.files.name, name.encode() + b"\n", mode=PRIVATE)
        else:
            self.files.name.unlink(missing_ok=True)

    def remove(self) -> None:
        super().remove()
        permissions_file(self.path).unlink(missing_ok=True)

    def instance(self) -> Instance:
        if self._instance is None:
            self._instance = read_instance(self.files.instance)
        return self._instance

    def start_cover(self) -> Assignment | None:
        return Assignment.from_arrays(read_arrays(self.files.start) or {}, "assignment")

    def history(self) -> np.ndarray:
        return read_history(self.files.history)

    def status(self) -> RunStatus:
        """The last report, corrected if the worker has died since."""
        status = self._reported()
        if status and not status.has_worker:
            return status
        with watching(self.files.lock) as held:
            if held:
                return status or RunStatus(state="running", phase="starting")
            return self.status_with_no_worker()

    def status_with_no_worker(self) -> RunStatus:
        """For a caller that holds or watches the lock, and so knows that no worker does."""
        status = self._reported()
        if status and not status.has_worker:
            return status
        status = replace(status or RunStatus(state="interrupted"), phase="", pid=None)
        if (saved := self._saved_result()) and saved.seconds >= status.seconds:
            status = replace(
                status, status=saved.status, cost=saved.cost, bound=saved.bound, seconds=saved.seconds
            )
        if cause := self.cause_of_death():
            return replace(status, state="failed", error=cause)
        return replace(status, state="interrupted", ended="the worker was killed, or the machine restarted")

    def result(self, status: RunStatus | None = None) -> Result:
        """The result so far: the best stored cover, verified again, with the latest figures."""
        status = status or self.status()  # first, because a cover is stored before it is reported
        settings = self.info().settings
        saved = self._saved_result()
        result = saved and self._verified(saved, bool(settings["partial"]))
        if result is None:
            result = self._salvaged(
                Result(status="unknown", solver=settings.solver, seed=settings["seed"], seconds=0.0),
                bool(settings["partial"]),
            )
        if status.seconds > result.seconds:
            stats = dict(status.stats)
            generational = settings.spec.generational
            result = replace(
                result,
                bound=status.bound if status.cost == result.cost else result.bound,
                seconds=status.seconds,
                generations=status.steps if generational else None,
                evaluations=int(stats.pop("evaluations", 0)) if generational else None,
                stats=stats,
            )
        return replace(result, run=self.id, ended=status.ended)

    def _reported(self) -> RunStatus | None:
        try:
            return RunStatus.from_dict(read_json(self.files.status) or {})
        except (KeyError, TypeError, ValueError):
            return None

    def _saved_result(self) -> Result | None:
        return result_from(read_json(self.files.result) or {})

    def _verified(self, result: Result, partial: bool) -> Result | None:
        """With its skipped groups, roles and empty places worked out anew. None if its cover is wrong."""
        if result.assignment is None:
            return result if result.cost is None else None
        instance = self.instance()
        try:
            cover = instance.assignment(result.assignment)
        except (InputError, AttributeError, TypeError):
            return None
        with_gaps = result.status not in ("optimal", "feasible")
        if first_violation(instance, cover, with_gaps) or total_cost(instance, cover) != result.cost:
            return None
        return with_verified_alternatives(
            instance, replace(result, **rule_outcomes(instance, cover, partial))
        )

    def _salvaged(self, empty: Result, partial: bool) -> Result:
        """With the result file gone or damaged, the cover in a checkpoint."""
        for path in (self.files.checkpoint, self.files.previous_checkpoint):
            cover = Assignment.from_arrays(read_arrays(path) or {}, "assignment")
            if cover is not None and first_violation(instance := self.instance(), cover) is None:
                cost = total_cost(instance, cover)
                outcomes = rule_outcomes(instance, cover, partial)
                outcomes["warnings"] = list(instance.warnings) or None
                return replace(
                    empty, status="feasible", cost=cost, assignment=instance.named(cover), **outcomes
                )
        return empty
