"""The folder of each study, as anyone may read it. docs/studies.md describes the files."""

import os
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeVar

from gscp_tui.errors import InputError
from gscp_tui.model.parameter import suggestion
from gscp_tui.runs.lock import note_in, watching
from gscp_tui.runs.process import crash_cause
from gscp_tui.runs.storage import LineTail, check_format, read_json, write_json
from gscp_tui.runs.store import home
from gscp_tui.studies.figures import Figure, Point, figures_of
from gscp_tui.studies.measures import Record
from gscp_tui.studies.plan import Plan
from gscp_tui.studies.plan_file import parse_plan

FORMAT = "gscp-study/1"
_PLACE = frozenset(("trial", "experiment", "instance", "factors", "reference", "status"))
_OUTCOME = frozenset(("cost", "bound", "seconds", "steps", "searched", "timed_out"))
_Stored = TypeVar("_Stored", "StudyInfo", "Progress")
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


@dataclass(frozen=True)
class Progress:
    state: str = "interrupted"
    """``running``, ``finished``, ``stopped``, ``interrupted`` or ``failed``."""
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


class Study:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.id = path.name
        self.info_file = path / "study.json"
        self.trials_file = path / "trials.jsonl"
        self.progress_file = path / "progress.json"
        self.figures_file = path / "figures.json"
        self.instances = path / "instances"
        self.commands = path / "commands"
        self.lock = path / "lock"
        self.log = path / "worker.log"

    @cached_property
    def info(self) -> StudyInfo:
        values = read_json(self.info_file)
        check_format(values and values.get("format"), FORMAT, self.info_file)
        info = _built(StudyInfo, values)
        if info is None:
            raise InputError("the file is damaged", file=self.info_file)
        return info

    @cached_property
    def plan(self) -> Plan:
        plan = parse_plan(self.info.plan, self.info.name)
        return plan.quick() if self.info.quick else plan

    @property
    def out(self) -> Path:
        return Path(self.info.out) if self.info.out else self.path / "output"

    def save_info(self, info: StudyInfo) -> None:
        write_json(self.info_file, {"format": FORMAT, **asdict(info)})
        self.info = info

    def reported(self) -> Progress:
        """What the study last said of itself."""
        return _built(Progress, read_json(self.progress_file)) or Progress()

    def progress(self) -> Progress:
        """The last report, corrected by whether a process is really at work."""
        with watching(self.lock) as held:
            progress = self.reported()
        if held:
            return progress if progress.state == "running" else replace(progress, state="running", note=None)
        if progress.state not in ("running", "interrupted"):
            return progress
        cause = note_in(self.lock) or crash_cause(self.log)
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
        lines = LineTail(self.trials_file).read()
        return {line["trial"]: line for line in lines if _is_whole(line) and line["experiment"] in names}

    def figures(self) -> list[Figure]:
        return figures_of(self.plan, self.records().values())

    def save_figures(self, figures: list[Figure]) -> None:
        write_json(self.figures_file, {each.spec.name: each.points for each in figures}, durable=False)

    def recent_figures(self) -> list[Figure]:
        """As last saved, which is far cheaper than ``figures`` and at most a few seconds behind."""
        saved = read_json(self.figures_file) or {}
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
    known: dict[str, Any] = {each.name: each.type for each in fields(kind)} | {"files": dict, "phase": str}
    chosen = {name: value for name, value in (values or {}).items() if name in known}
    if not chosen or not all(isinstance(value, known[name]) for name, value in chosen.items()):
        return None
    try:
        return kind(**chosen)
    except TypeError:
        return None


def studies_folder() -> Path:
    return home() / "studies"


def study_ids() -> list[str]:
    try:
        with os.scandir(studies_folder()) as entries:
            return sorted(entry.name for entry in entries if entry.name.isalnum() and entry.is_dir())
    except OSError:
        return []


def list_studies() -> list[Study]:
    """Newest first, without those that cannot be read."""
    found = []
    for study in (Study(studies_folder() / each) for each in study_ids()):
        with suppress(InputError):
            found.append((study.info.created, study))
    return [study for _, study in sorted(found, key=lambda pair: -pair[0])]


def find_study(name: str) -> Study:
    """The study with this id, or with the only id that starts so. ``last`` is the newest."""
    if name == "last":
        for study in list_studies():
            return study
    ids = study_ids()
    matches = [each for each in ids if name and each.startswith(name)]
    if len(matches) > 1:
        raise InputError(f"several studies start with {name!r}: {', '.join(matches[:8])}")
    if not matches:
        hint = suggestion(name, ids) or "; 'gscp-tui study list' lists them"
        raise InputError(f"there is no study {name!r}{hint}")
    return Study(studies_folder() / matches[0])
