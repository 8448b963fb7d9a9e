"""Follows one run, reading only what is new. Any number of followers can watch the same run."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from gscp_tui.jobs.storage import LineTail, stamp
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.runs.store.arrays import read_history
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.population import read_census
from gscp_tui.runs.store.records import LogLine, RunStatus
from gscp_tui.solvers.census import Census
from gscp_tui.solvers.history import blank_rows

_LOG_BYTES = 100_000
"""About the last thousand lines of a long log."""


@dataclass(frozen=True)
class Update:
    """The new log lines, and which of the follower's values changed."""

    lines: list[LogLine] = field(default_factory=list)
    status: bool = False
    history: bool = False
    result: bool = False

    def __bool__(self) -> bool:
        return bool(self.lines) or self.status or self.history or self.result


class Follower:
    """Call ``poll`` and then read the attributes. ``InputError`` tells of a deleted or unreadable run."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.info = run.info()
        self.status = RunStatus(state="running", phase="starting")
        self.history = self._room = blank_rows(0)
        self.result: Result | None = None
        """As of the last new cover or change of state; ``status`` has the live figures."""
        self.census: Census | None = None
        self._census_seen: object = None
        self._name_seen = stamp(run.files.name)
        self._events = LineTail(run.files.events, _LOG_BYTES)
        self._result_seen: object = None
        self._last_kind = ""

    @property
    def instance(self) -> Instance:
        return self.run.instance()

    def poll(self) -> Update:
        status = self.run.status()  # first, so that all that it tells of is there to read
        first = self._result_seen is None
        changed = first or repr(status) != repr(self.status)  # NaN is unequal to itself
        lines, name_seen = read_log(self._events), stamp(self.run.files.name)
        if changed := changed or bool(lines) or name_seen != self._name_seen:
            self.info, self._name_seen = self.run.info(), name_seen
        if (census_seen := stamp(self.run.files.population)) != self._census_seen:
            self.census, self._census_seen, changed = (
                read_census(self.run.files.population),
                census_seen,
                True,
            )
        for line in lines:
            if status.active or line.kind != "note":  # a run that has ended can still be changed
                self._last_kind = line.kind
        if not status.active and self._last_kind not in ("ended", "error"):
            lines.append(_last_words(status))
            self._last_kind = "ended"
        rows = read_history(self.run.files.history, len(self.history))
        if len(rows):
            self._extend_history(rows)
        seen = stamp(self.run.files.result), status.state
        if new_result := seen != self._result_seen:
            self._result_seen = seen
            self.result = self.run.result(status) if seen[0] or not status.active else None
        self.status = status
        return Update(lines, changed, first or len(rows) > 0, new_result)

    def _extend_history(self, rows: np.ndarray) -> None:
        """In place: a copy at each poll would fragment the memory of a dashboard that is open for days."""
        known, total = len(self.history), len(self.history) + len(rows)
        if total > len(self._room):
            self._room = np.empty(4 * total, rows.dtype)  # takes memory only as it is filled
            self._room[:known] = self.history
        self._room[known:total] = rows
        self.history = self._room[:total]


def read_log(events: LineTail) -> list[LogLine]:
    lines = []
    for values in events.read():
        with suppress(TypeError):
            lines.append(LogLine.from_dict(values))
    return lines


def _last_words(status: RunStatus) -> LogLine:
    """For a worker that died with none of its own."""
    if status.error:
        return LogLine.now(status.seconds, "error", f"Failed: {status.error}")
    return LogLine.now(status.seconds, "ended", f"{status.state.capitalize()}: {status.ended}")
