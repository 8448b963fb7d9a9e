"""What is stored about a run, beside its instance, history and result."""

import json
import time
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from gscp_tui.jobs.typed import typed
from gscp_tui.model.earlier_plan import EarlierPlan
from gscp_tui.model.result import Result, Status, relative_gap
from gscp_tui.runs.store.migration import ending_of, warnings_of
from gscp_tui.solvers.census import Census
from gscp_tui.solvers.events import End, Ending
from gscp_tui.solvers.own.naming import described, from_description
from gscp_tui.solvers.settings import Change, Settings

FORMAT = "gscp-run/3"
FORMAT_BEFORE_GSCP_3 = "gscp-run/2"
"""Still written for an instance without the keys of ``gscp/3``, so that earlier releases can open its run."""

State = Literal["queued", "running", "paused", "finished", "stopped", "interrupted", "failed"]
Phase = Literal["", "starting", "compiling", "catching up", "stepping"]
Kind = Literal["info", "improved", "note", "ended", "error"]
LOCAL_ONLY = "scheduler"
"""A setting that no run folder holds, since a Dask scheduler can run code in its client."""
_CLOSE_TO = "keep_close_to"


def written_format(found: str) -> str:
    """The format of a folder once this release has written to it."""
    return FORMAT if found == FORMAT else FORMAT_BEFORE_GSCP_3


@dataclass(frozen=True, kw_only=True)
class RunInfo:
    """What was asked for."""

    id: str
    format: str = FORMAT_BEFORE_GSCP_3
    created: float
    instance: str
    """The instance's name."""
    digest: str = ""
    """Of the instance's numbers: the same for runs whose costs can be compared."""
    content: str = ""
    """The instance's ``content_digest``; empty in runs of earlier releases."""
    source: str | None = None
    """The file, by its absolute path, or the sample that the instance was read from."""
    inputs: tuple[str, ...] = ()
    """All files that it was read from, which no export may replace."""
    groups: int
    resources: int
    settings: Settings
    start_from: str | None = None
    """The run whose cover this one started from."""
    name: str = ""
    """The user's word for it. It has a file of its own, so that it can be changed without the lock."""

    def to_dict(self) -> dict[str, Any]:
        stored = {
            each.name: getattr(self, each.name) for each in fields(self) if each.name not in ("id", "name")
        }
        return stored | {"format": written_format(self.format)} | _stored_settings(self.settings)

    @classmethod
    def from_dict(cls, run_id: str, values: dict[str, Any]) -> "RunInfo":
        known = typed(cls, values | {"id": run_id})
        inputs = tuple(map(str, values.get("inputs", ())))
        return cls(inputs=inputs, settings=_settings_from(values), **known)


@dataclass(frozen=True, kw_only=True)
class RunStatus:
    """Where a run stands."""

    state: State
    phase: Phase = ""
    """What a live worker does instead of solving."""
    status: Status = "unknown"
    cost: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    steps: int = 0
    rate: float = 0.0
    """Steps a second: lately while the run goes on, overall once it has ended."""
    progress: float | None = None
    """The share of the nearest time or generation limit that is used up."""
    compiled: float | None = None
    """The share of the solver that is compiled, while the run waits for it or works without it."""
    waited: float = 0.0
    """Seconds in the phase ``compiling``."""
    stats: dict[str, float] = field(default_factory=dict)
    step: dict[str, Any] = field(default_factory=dict)
    """The solver's account of its last step, while the run is paused, or if it ended so."""
    ending: End | None = None
    """Why the search of a finished run ended."""
    ended: str | None = None
    """Why the run ended, in words for people."""
    error: str | None = None
    traceback: str = ""
    """Where a user's algorithm failed."""
    pid: int | None = None
    """The live worker, for people to look up. Nothing is ever sent to it."""

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.bound)

    @property
    def used(self) -> dict[str, float]:
        """Of each limit that counts from the run's start."""
        evaluations = self.stats.get("evaluations", 0)
        return {"time_limit": self.seconds, "generations": self.steps, "evaluations": evaluations}

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running", "paused")

    @property
    def has_worker(self) -> bool:
        return self.state in ("running", "paused")

    @property
    def at_rest(self) -> bool:
        """Paused, and neither starting nor taking steps."""
        return self.state == "paused" and not self.phase

    @property
    def final(self) -> bool:
        """Finished with a proof, so that more time would change nothing."""
        return self.state == "finished" and self.ending is not None and Ending(self.ending).proven

    @property
    def label(self) -> str:
        return self.phase or self.state

    def to_dict(self) -> dict[str, Any]:
        stored = {each.name: getattr(self, each.name) for each in fields(self)}
        return stored | {"ending": self.ending and self.ending.name.lower()}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "RunStatus":
        if values["state"] not in get_args(State) or values["status"] not in get_args(Status):
            raise ValueError("unknown state or status")
        return cls(ending=ending_of(values), **typed(cls, values))


def result_from(values: dict[str, Any]) -> Result | None:
    """None if the values are damaged or contradict each other."""
    try:
        result = Result.from_dict(values | typed(Result, values))
    except TypeError:
        return None
    result = replace(result, warnings=warnings_of(result.warnings or ()) or None)
    if result.status in ("optimal", "feasible"):
        sound = result.cost is not None and (result.status == "optimal") == (result.bound == result.cost)
        return result if sound and (result.bound or 0) <= (result.cost or 0) else None
    return result if result.status in get_args(Status) else None


class LogLine(NamedTuple):
    """An event, in words. The text is plain, and may hold users' names."""

    time: float
    seconds: float
    """Of solving so far."""
    kind: Kind
    text: str

    @classmethod
    def now(cls, seconds: float, kind: Kind, text: str) -> "LogLine":
        return cls(round(time.time(), 3), round(seconds, 6), kind, text)

    def encoded(self) -> bytes:
        return json.dumps(self._asdict()).encode() + b"\n"

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "LogLine":
        return cls(**typed(cls, values))


class Report(NamedTuple):
    """What a worker tells at one moment."""

    status: RunStatus
    lines: list[LogLine]
    rows: np.ndarray | None = None
    result: Result | None = None
    """Only when the cover or the status has changed, or the search rests."""
    census: Census | None = None
    settings: Settings | None = None
    """Only when they have been changed."""


def _stored_settings(settings: Settings) -> dict[str, Any]:
    stored: dict[str, Any] = {
        "solver": settings.solver,
        "settings": dict(settings.changed(**{LOCAL_ONLY: None}).given),
    }
    if settings.close_to:  # among the settings, so that a release that cannot replan refuses the run
        stored["settings"][_CLOSE_TO] = settings.close_to.to_dict()
    stored |= {"algorithm": described(settings.own)} if settings.own else {}
    return stored | ({"changes": [each._asdict() for each in settings.changes]} if settings.changes else {})


def _settings_from(values: dict[str, Any]) -> Settings:
    """``TypeError``, ``KeyError`` or ``ValueError`` if they are damaged."""
    own = from_description(values["solver"], values["algorithm"]) if "algorithm" in values else None
    given: dict[str, Any] = dict(values["settings"]) | {LOCAL_ONLY: None}
    close_to = EarlierPlan.from_dict(given.pop(_CLOSE_TO)) if _CLOSE_TO in given else None
    settings = Settings(own.name if own else values["solver"], given, own=own, close_to=close_to)
    changes = tuple(Change(**typed(Change, dict(each))) for each in values.get("changes", ()))
    steerable = {each.name for each in settings.spec.steerable}
    for change in changes:
        if change.before.keys() != change.after.keys() or change.after.keys() - steerable:
            raise ValueError("no run can make this change")
        settings.changed(**change.before).changed(**change.after)
    return replace(settings, changes=changes)
