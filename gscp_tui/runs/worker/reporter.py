"""Gathers what a search brings, slice by slice, into occasional reports."""

from collections import deque
from dataclasses import replace

import numpy as np

from gscp_tui.model.outcome import empty_places
from gscp_tui.model.result import Result
from gscp_tui.runs import wording
from gscp_tui.runs.store.records import Kind, LogLine, Report, RunStatus
from gscp_tui.runs.worker.recovery import Recovered
from gscp_tui.solvers.base_search import Slice
from gscp_tui.solvers.history import blank_rows

_IMPROVEMENTS_PER_REPORT = 5
"""The log leaves out some of a quick burst. The history has them all."""
_CENSUS_SECONDS = 0.9


class Reporter:
    """Never reports a row twice, nor a cover worse than one that the run reported before a resume."""

    def __init__(self, recovered: Recovered) -> None:
        self._search = search = recovered.search
        self._earlier = recovered.result
        self._last_row = recovered.last_row
        self._rows: list[np.ndarray] = []
        self._lines: list[LogLine] = []
        self._improvements: list[tuple[float, int, float, int]] = []
        self._logged_cost = recovered.result.cost if recovered.result else None
        self._stored_status: str | None = None
        """The stored result's; None while that is out of date."""
        self._census_due = 0.0
        self._marks = deque([(search.seconds, search.steps)], maxlen=10)
        if recovered.result is None and search.cost is not None:
            self._improvements.append((search.seconds, 0, search.cost, search.missing))

    def say(self, kind: Kind, text: str) -> None:
        self._log_improvements()
        self._lines.append(LogLine.now(self._search.seconds, kind, text))

    def take(self, progress: Slice) -> None:
        search = self._search
        if len(rows := self._new_rows(progress.rows)):
            if self._earlier and self._earlier.status == "feasible" and self._earlier_is_better():
                rows["cost"] = self._earlier.cost
            self._rows.append(rows)
        if progress.improved and search.cost is not None:
            told = self._earlier is not None and self._earlier.cost == search.cost
            if not self._earlier_is_better():
                self._stored_status = None
                if not told:
                    self._improvements.append((search.seconds, search.steps, search.cost, search.missing))
        for note in progress.notes:
            self.say("note", str(note)[:1].upper() + str(note)[1:])

    def result(self) -> Result:
        result = self._search.result()
        if self._earlier and self._earlier_is_better():
            counts = {name: getattr(result, name) for name in ("seconds", "generations", "evaluations")}
            return replace(self._earlier, run=None, ended=result.ended, stats=result.stats, **counts)
        return result

    def report(self, status: RunStatus, with_step: bool) -> Report:
        """All that is new, with the figures of this status filled in."""
        search = self._search
        best = self._earlier if self._earlier and self._earlier_is_better() else search
        resting = status.state != "running"
        result = self.result() if resting or self._stored_status != best.status else None
        self._stored_status = best.status
        status = replace(
            status,
            status=best.status,
            cost=best.cost,
            bound=best.bound,
            seconds=round(search.seconds, 6),
            steps=search.steps,
            rate=self._rate(overall=not status.has_worker),
            progress=1.0 if status.state == "finished" else self._progress(),
            compiled=search.compilation.share if search.compilation else None,
            stats=search.stats(),
            step=search.describe_step() if with_step else {},
        )
        self._log_improvements()
        report = Report(status, self._lines, np.concatenate([blank_rows(0), *self._rows]), result)
        if resting or search.seconds >= self._census_due:
            report = report._replace(census=search.census())
            self._census_due = search.seconds + _CENSUS_SECONDS
        self._lines, self._rows = [], []
        return report

    def _earlier_is_better(self) -> bool:
        earlier, search = self._earlier, self._search
        if earlier is None or earlier.cost is None:
            self._earlier = None
        elif search.cost is not None:
            before = empty_places(earlier), earlier.cost
            self._earlier = None if (search.missing, search.cost) <= before else earlier
        return self._earlier is not None

    def _new_rows(self, rows: np.ndarray) -> np.ndarray:
        last = self._last_row
        if last is None or not len(rows):
            return rows
        better = (rows["cost"] < last["cost"]) | (np.isnan(last["cost"]) & ~np.isnan(rows["cost"]))
        rows = rows[(rows["step"] > last["step"]) | better | (rows["bound"] > last["bound"])]
        if len(rows):
            self._last_row = None
        return rows

    def _log_improvements(self) -> None:
        found, self._improvements = self._improvements, []
        if len(found) > _IMPROVEMENTS_PER_REPORT:
            found = [found[k] for k in np.linspace(0, len(found) - 1, _IMPROVEMENTS_PER_REPORT, dtype=int)]
        step_name, with_rules = self._search.settings.spec.step_name, bool(self._search.instance.uses)
        for seconds, steps, cost, missing in found:
            text = wording.improvement(cost, self._logged_cost, missing, step_name, steps, with_rules)
            self._lines.append(LogLine.now(seconds, "improved", text))
            self._logged_cost = cost

    def _rate(self, overall: bool) -> float:
        search = self._search
        seconds, steps = (0.0, 0) if overall else self._marks[0]
        self._marks.append((search.seconds, search.steps))
        return (search.steps - steps) / (search.seconds - seconds) if search.seconds > seconds else 0.0

    def _progress(self) -> float | None:
        search = self._search
        used = {"time_limit": search.seconds, "generations": search.steps, "evaluations": search.evaluations}
        shares = [value / limit for name, value in used.items() if (limit := search.settings[name])]
        return min(1.0, max(shares)) if shares else None
