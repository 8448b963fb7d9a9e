"""The folder of each study, as anyone may read it. docs/reference/stored.md describes the files."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeVar

from gscp_tui.errors import InputError
from gscp_tui.jobs.directory import Directory
from gscp_tui.jobs.job import File, Job, JobFiles
from gscp_tui.jobs.lock import watching
from gscp_tui.jobs.storage import LineTail, check_format, read_json, write_json
from gscp_tui.jobs.typed import typed
from gscp_tui.runs.store.algorithm import store_algorithm, with_algorithm
from gscp_tui.runs.store.permissions import Permissions, permissions_file, read_permissions, write_permissions
from gscp_tui.solvers.catalog import SolverSpec
from gscp_tui.solvers.own.naming import from_description
from gscp_tui.solvers.settings import Settings
from gscp_tui.studies.comparison import Comparison, compare_trials
from gscp_tui.studies.figures import Figure, Point, figures_of
from gscp_tui.studies.measures import Record
from gscp_tui.studies.plan import StudyPlan
from gscp_tui.studies.plan_file import parse_plan

FORMAT = "gscp-study/3"
FORMAT_BEFORE_GSCP_3 = "gscp-study/2"
"""Still written where no file has the keys of ``gscp/3``."""
STUDIES = Directory("studies", "study", "'gscp-tui study list'")
_PLACE = frozenset(("trial", "experiment", "instance", "factors", "reference", "status"))
_OUTCOME = frozenset(("cost", "bound", "seconds", "steps", "searched", "timed_out"))
_Stored = TypeVar("_Stored", "StudyInfo", "StudyProgress")
State = Literal["running", "finished", "stopped", "interrupted", "failed"]
Phase = Literal["", "connecting", "waiting", "compiling", "starting", "writing"]


@dataclass(frozen=True)
class StudyInfo:
    name: str
    created: float
    plan: str
    """The TOML text."""
    quick: bool
    trials: int
    files: dict[str, list[list[str]]] = field(default_factory=dict)
    out: str | None = None
    """Where the CSV and figure files go; None for ``output`` in the study's own folder."""
    jobs: int | None = None
    scheduler: str | None = None
    has_progress: bool = False
    """Whether all its trials keep their progress. Those of ``gscp-study/1`` did not."""
    algorithms: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The description of each of the user's own, by its name in the plan."""
    format: str = FORMAT_BEFORE_GSCP_3


@dataclass(frozen=True)
class StudyProgress:
    state: State = "interrupted"
    done: int = 0
    """Trials stored, the failed ones among them."""
    failed: int = 0
    seconds: float = 0.0
    seconds_left: float | None = None
    workers: int = 0
    note: str | None = None
    """What a running study waits for, or why one failed, in words."""
    phase: Phase = ""
    """What a running study does instead of trials."""


class StudyFiles(JobFiles):
    info = File("study.json")
    trials = File("trials.jsonl")
    progress = File("progress.json")
    figures = File("figures.json")
    instances = File("instances")
    pool_log = File("trials.log")


class Study(Job):
    files: StudyFiles

    def __init__(self, path: Path) -> None:
        super().__init__(StudyFiles(path))

    @cached_property
    def info(self) -> StudyInfo:
        values = read_json(self.files.info)
        check_format(values and values.get("format"), FORMAT, self.files.info)
        info = _built(StudyInfo, values)
        if info is None:
            raise InputError("the file is damaged", file=self.files.info)
        return info

    @cached_property
    def plan(self) -> StudyPlan:
        plan = parse_plan(self.info.plan, self.info.name, self.info.has_progress, self.algorithm)
        return plan.quick() if self.info.quick else plan

    def algorithm(self, name: str) -> SolverSpec:
        """Runs no code. It can be run only if this user's own command has allowed that for this folder."""
        try:
            settings = Settings.of(from_description(name, self.info.algorithms[name]))
        except (KeyError, TypeError, ValueError):
            raise InputError("the file is damaged", file=self.files.info) from None
        return with_algorithm(settings, self._copy_of(name), self._allowed().get(name)).spec

    def allow(self, loaded: Mapping[str, SolverSpec]) -> None:
        """Keeps a copy of algorithms that this user's own command has named, and lets them run."""
        allowed = {
            name: store_algorithm(self._copy_of(name), Settings.of(own)) for name, own in loaded.items()
        }
        if allowed:
            self.give_permissions(algorithms=self._allowed() | allowed)
            vars(self).pop("plan", None)

    def permissions(self) -> Permissions:
        return read_permissions(self.path, self.info.created)

    def give_permissions(self, **permissions: Any) -> None:
        write_permissions(self.path, self.info.created, replace(self.permissions(), **permissions))

    def _allowed(self) -> dict[str, Any]:
        return self.permissions().algorithms or {}

    def _copy_of(self, name: str) -> Path:
        return self.path / f"algorithm{list(self.info.algorithms).index(name) + 1}.py"

    def remove(self) -> None:
        super().remove()
        permissions_file(self.path).unlink(missing_ok=True)

    @property
    def out(self) -> Path:
        return Path(self.info.out) if self.info.out else self.path / "output"

    def save_info(self, info: StudyInfo) -> None:
        self.info = info if info.format == FORMAT else replace(info, format=FORMAT_BEFORE_GSCP_3)
        write_json(self.files.info, asdict(self.info))

    def reported(self) -> StudyProgress:
        """What the study last said of itself."""
        return _built(StudyProgress, read_json(self.files.progress)) or StudyProgress()

    def progress(self) -> StudyProgress:
        """The last report, corrected by whether a process is really at work."""
        with watching(self.files.lock) as held:
            progress = self.reported()
        if held:
            return progress if progress.state == "running" else replace(progress, state="running", note=None)
        if progress.state not in ("running", "interrupted"):
            return progress
        cause = self.cause_of_death()
        return replace(
            progress,
            state="failed" if cause else "interrupted",
            seconds_left=None,
            workers=0,
            note=cause,
            phase="",
        )

    def records(self) -> dict[str, Record]:
        """Every stored trial by its key. Of several lines the last counts, and a damaged one not at all."""
        names = [experiment.name for experiment in self.plan.experiments]
        lines = LineTail(self.files.trials).read()
        return {line["trial"]: line for line in lines if _is_whole(line) and line["experiment"] in names}

    def figures(self) -> list[Figure]:
        return figures_of(self.plan, self.records().values())

    def comparison(self, experiment: str | None = None) -> Comparison:
        records = self.records()
        found = compare_trials(self.plan, records.values(), experiment)
        if len(records) >= self.info.trials:
            return found
        note = f"The study is not finished: it has {len(records):,} of {self.info.trials:,} trials."
        return replace(found, notes=[*found.notes, note])

    def save_figures(self, figures: list[Figure]) -> None:
        write_json(self.files.figures, {each.spec.name: each.points for each in figures}, durable=False)

    def recent_figures(self) -> list[Figure]:
        """As last saved, which is far cheaper than ``figures`` and at most a few seconds behind."""
        saved = read_json(self.files.figures) or {}
        try:
            return [
                Figure(spec, [Point(x, tuple(series), *rest) for x, series, *rest in saved[spec.name]])
                for spec in self.plan.figures
            ]
        except (KeyError, TypeError, ValueError):
            return self.figures()


def _is_whole(line: Record) -> bool:
    if not (line.keys() >= _PLACE and isinstance(line["trial"], str) and isinstance(line["factors"], dict)):
        return False
    return line["status"] == "failed" or line.keys() >= _OUTCOME


def _built(kind: type[_Stored], values: dict[str, Any] | None) -> _Stored | None:
    """None if a field is missing or of the wrong type."""
    try:
        return kind(**typed(kind, values)) if values else None
    except TypeError:
        return None


def list_studies() -> list[Study]:
    """Newest first, without those that cannot be read."""
    found = []
    for study in (Study(STUDIES.path / each) for each in STUDIES.ids()):
        with suppress(InputError):
            found.append((study.info.created, study))
    return [study for _, study in sorted(found, key=lambda pair: -pair[0])]


def find_study(name: str) -> Study:
    """The study with this id, or with the only id that starts so. ``last`` is the newest."""
    if name == "last":
        for study in list_studies():
            return study
    return Study(STUDIES.find(name))
