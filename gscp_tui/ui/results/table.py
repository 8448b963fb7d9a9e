"""The table of results: each solver's best run on each instance."""

import csv
import io
import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from gscp_tui.display.text import MISSING, STATE_STYLES, brief, duration, number
from gscp_tui.formats.endings import output_as
from gscp_tui.formats.export import as_text
from gscp_tui.model.text import counted, natural_order
from gscp_tui.runs import wording
from gscp_tui.runs.store.known import CombinedStatus, combined_status
from gscp_tui.solvers.catalog import SolverSpec
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.widgets.grid import NAMES, Cell

_MEASURES = ("cost", "vs best", "time")
_EMPTY = Cell("·", " ", "dim")
_CSV_COLUMNS = (
    "instance file groups resources state status cost bound gap seconds solver run best_known excess"
)


class ResultsTable:
    """For a ``Grid``. Each solver that has run has three columns, and the best known comes last."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries
        self._best = [_by_solver(entry) for entry in entries]
        self.solvers = sorted({solver for row in self._best for solver in row})
        self.names = tuple(entry.label for entry in entries)
        self.titles = (*_MEASURES * len(self.solvers), "cost")
        self.groups = (*(solver for solver in self.solvers for _ in _MEASURES), "best known")
        self._cost_width = max(len(_cost(entry.results.best_known.cost)) for entry in entries) + 1

    def solver(self, column: int) -> str | None:
        return self.solvers[column // 3] if 0 <= column < 3 * len(self.solvers) else None

    def spec(self, row: int, column: int) -> SolverSpec | None:
        """The column's solver, as this row's best run has it, or else another row's."""
        solver = self.solver(column)
        runs = (best[solver].best for best in (self._best[row], *self._best) if solver and solver in best)
        return next((each.info.settings.spec for each in runs), None)

    def known(self, row: int, column: int) -> CombinedStatus | None:
        """Of the column's solver; outside their columns, of all."""
        solver = self.solver(column)
        return self._best[row].get(solver) if solver else self.entries[row].known

    def width(self, column: int) -> int:
        return (
            (max(8, self._cost_width), 6, 7)[column % 3] if self.solver(column) else max(11, self._cost_width)
        )

    def is_aside(self, column: int) -> bool:
        return False

    def heading(self, row: int) -> Cell:
        return Cell(self.names[row])

    def cells(self, row: int, columns: range) -> list[Cell]:
        return [self._cell(row, column) for column in columns]

    def _cell(self, row: int, column: int) -> Cell:
        entry, known = self.entries[row], self.known(row, column)
        best = entry.results.best_known
        if not self.solver(column):
            if best.cost is not None:
                return Cell(_cost(best.cost), *(("✓", "green") if best.proven else ()))
            return _word(entry.state)
        if known is None:
            return _EMPTY
        status = known.best.status
        share = best.excess(status)
        if self.titles[column] == "time":
            going = known.going and known.going.status
            return _word(going.state) if going else Cell(duration(status.seconds), " ", "dim")
        if self.titles[column] == "vs best":
            if share:
                return Cell(f"+{wording.excess(share)}", " ", "yellow")
            return (
                Cell("best", " ", "green" * best.proven)
                if share == 0 and best.is_telling
                else Cell(MISSING, " ", "dim")
            )
        if known.cost is not None:
            return Cell(_cost(known.cost), *(("✓", "green") if known.status == "optimal" else ()))
        return _EMPTY if known.going else _word("failed" if status.state == "failed" else known.status)

    def order(self, column: int, reverse: bool) -> np.ndarray:
        """The rows, the least first. Those without a value come last either way."""
        rows = range(len(self.names))
        if column == NAMES:
            return np.array(sorted(rows, key=lambda row: natural_order(self.names[row]), reverse=reverse))
        values = np.array([self._value(row, column) for row in rows], float)
        return (-values if reverse else values).argsort(kind="stable")

    def _value(self, row: int, column: int) -> float | None:
        best, known = self.entries[row].results.best_known, self.known(row, column)
        if not self.solver(column) or known is None:
            return None if self.solver(column) else best.cost
        return (known.cost, best.excess(known.best.status), known.best.status.seconds)[column % 3]

    def described(self, row: int, column: int) -> str:
        entry, solver = self.entries[row], self.solver(column)
        if (known := self.known(row, column)) is None:
            return str(entry.error or f"{solver or 'No solver'} has not run on {entry.label}.")
        runs = sum(solver in (None, each.info.settings.solver) for each in entry.results.runs)
        _, info, status = known.best
        found = f"{number(known.cost)}, {known.status}"
        if known.cost is None:
            found = "no cover " + (
                "exists" if known.status == "infeasible" else "yet" if known.going else "found"
            )
        best = entry.results.best_known
        behind = f", {wording.distance(share)} {number(best.cost)}" if (share := best.excess(status)) else ""
        return f"{info.settings.solver}: {found}{behind}." + f" Best of {counted(runs, 'run')}." * (runs > 1)

    def write_csv(self, order: Sequence[int], path: Path) -> None:
        """A line for each instance and solver, and one for an instance that has no run."""
        text = io.StringIO()
        writer = csv.DictWriter(text, _CSV_COLUMNS.split(), lineterminator="\n")
        writer.writeheader()
        for row in order:
            entry = self.entries[row]
            own: dict[str, object] = {"instance": as_text(entry.label), "file": as_text(entry.source or "")}
            own |= (
                {"groups": entry.content.groups, "resources": entry.content.resources}
                if entry.content
                else {}
            )
            found = [_csv_values(entry, known) for _, known in sorted(self._best[row].items())]
            writer.writerows(own | values for values in found or [{"state": entry.state}])
        inputs = [file for entry in self.entries for file in entry.inputs]
        with output_as(".csv", path, overwrite=True, inputs=inputs) as file:
            file.write(
                text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig", "replace")
            )


def _by_solver(entry: Entry) -> dict[str, CombinedStatus]:
    runs = defaultdict(list)
    for each in entry.results.runs:
        runs[each.info.settings.solver].append(each)
    return {solver: known for solver, own in runs.items() if (known := combined_status(own))}


def _csv_values(entry: Entry, known: CombinedStatus) -> dict[str, object]:
    _, info, status = known.best
    best = entry.results.best_known
    gap, excess = (
        None if each is None or math.isinf(each) else round(each, 9)
        for each in (known.gap, best.excess(status))
    )
    return {
        "state": (known.going or known.best).status.state,
        "status": known.status,
        "cost": known.cost,
        "bound": known.bound,
        "gap": gap,
        "seconds": status.seconds,
        "solver": as_text(info.settings.solver),
        "run": info.id,
        "best_known": best.cost,
        "excess": excess,
    }


def _cost(cost: float | None) -> str:
    return number(cost) if len(number(cost)) <= 13 else brief(cost, 9)


def _word(state: str) -> Cell:
    words = {"infeasible": "no cover", "unknown": "none"}
    return Cell(words.get(state, state), " ", STATE_STYLES.get(state, "dim")) if state else _EMPTY
