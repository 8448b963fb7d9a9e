"""The Results view: the table, and the keys that fill, sort, open and export it."""

from functools import partial
from pathlib import Path
from typing import ClassVar

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.model.text import counted
from gscp_tui.runs.client import control
from gscp_tui.runs.store.folder import Run
from gscp_tui.ui.background import attempt
from gscp_tui.ui.questions import ask_settings
from gscp_tui.ui.results.table import ResultsTable
from gscp_tui.ui.solving import solve_all
from gscp_tui.ui.view import OpenRun, View
from gscp_tui.ui.widgets.dialogs import Confirm
from gscp_tui.ui.widgets.grid import CellLine, Grid
from gscp_tui.ui.widgets.pane import Pane
from gscp_tui.ui.widgets.paths import ask_to_save


class ResultsPane(Pane):
    HELP = """
        Each solver's best run on each instance: its cost, how far that is above the best known cover, and the
        time that the run took. A tick marks a proven optimum, and "none" a run that found no cover.

        `a` solves all the instances with a solver of your choice, and the table fills in as the runs go. `S`
        sorts by the column under the cursor, the greatest first; so does a click on a title. Beside your own
        instances, a sample is listed only once it has a run.
    """


class ResultsView(View):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "select", "open run", tooltip="Show this run in the Solve view"),
        Binding("r", "run", "run", tooltip="Run this column's solver on this instance"),
        Binding("a", "solve_all", "solve all", tooltip="Solve all your instances, or all the samples"),
        Binding("S", "sort", "sort", tooltip="Sort by this column; again to reverse, and again to stop"),
        Binding("e", "export", "export", tooltip="Export the table as CSV"),
        Binding("X", "stop_all", "stop all", tooltip="Stop all runs of these instances"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._grid, self._cell = Grid(), CellLine()
        self._grid.empty = (
            "No results yet. Press `a` to solve all the instances, or `1` and then `r` for one."
        )
        self._pane = ResultsPane(self._grid, title="Results")
        self._table = ResultsTable([self.session.current])
        self._all_samples = False
        self._sorted: tuple[tuple[str, str], bool] | None = None
        """The column's group and title, which outlast new columns, and whether the least is first."""

    def body(self) -> ComposeResult:
        yield self._pane
        yield self._cell

    def on_screen_suspend(self) -> None:
        self._all_samples &= self.app.screen_stack[:1] == [self]

    def sync(self) -> None:
        session, grid, before = self.session, self._grid, self._columns()
        current = session.current
        self._all_samples |= current.is_sample and not current.results.runs
        self._all_samples |= all(each.is_sample for each in session.entries)
        listed = [
            each for each in session.entries if self._all_samples or each.results.runs or not each.is_sample
        ]
        table = self._table = ResultsTable(listed)
        columns, order = self._columns(), np.arange(len(table.entries))
        grid.groups, grid.sorted_by = table.groups, None
        if self._sorted and self._sorted[0] in columns:
            column, rising = columns.index(self._sorted[0]) - 1, self._sorted[1]
            order, grid.sorted_by = table.order(column, not rising), (column, "↑" if rising else "↓")
        if grid.content and grid.column + 1 < len(before) and before[grid.column + 1] in columns:
            grid.column = columns.index(before[grid.column + 1]) - 1
        if table.solvers:
            grid.show_in_order(table, order, table.entries.index(current))
        else:
            grid.show(None)
        self._cell.words = table.described(grid.row, grid.column) if table.solvers else ""
        self._cell.redraw()
        sizes = f"{counted(len(table.entries), 'instance')}, {counted(len(table.solvers), 'solver')}"
        going = len(self._going())
        self._pane.set_caption(sizes * bool(table.solvers), f"{counted(going, 'run')} to go" * bool(going))
        super().sync()

    def _columns(self) -> list[tuple[str, str]]:
        """From the names on."""
        return [("", ""), *zip(self._table.groups, self._table.titles, strict=True)]

    def _going(self) -> list[Run]:
        runs = (each for entry in self._table.entries for each in entry.results.runs)
        return list(dict.fromkeys(each.run for each in runs if each.status.active))

    def on_grid_moved(self) -> None:
        if self._grid.content and (entry := self._table.entries[self._grid.row]) in self.session.entries:
            self.session.select(entry)

    def on_grid_selected(self, event: Grid.Selected) -> None:
        (self.action_sort if event.title else self.action_select)()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("select", "run", "sort", "export"):
            return self._grid.content is not None
        if action in ("stop_all", "enlarge"):
            return action == "stop_all" and bool(self._going())
        return super().check_action(action, parameters)

    def action_select(self) -> None:
        if known := self._table.known(self._grid.row, self._grid.column):
            self.post_message(
                OpenRun((known.going if known.going and known.cost is None else known.best).info.id)
            )
        else:
            self.app.call_later(self.app.run_action, "view('solve')")

    def action_run(self) -> None:
        session, entry = self.session, self.session.current
        spec = self._table.spec(self._grid.row, self._grid.column) or session.settings.spec
        if not entry.starting:
            entry.starting += 1
            attempt(
                self.app,
                "Not started",
                partial(session.start, entry, session.preferences.settings_for(spec)),
            )

    def action_solve_all(self) -> None:
        session = self.session
        title = "Solve all the samples" if session.current.is_sample else "Solve all your instances"
        solvers, preferences = session.solvers.beside(session.settings), session.preferences
        ask = ask_settings(
            title, preferences.settings_for(solvers.get(preferences.solver, session.settings.spec)), solvers
        )
        self.app.push_screen(ask, lambda settings: solve_all(self, settings) if settings else None)

    def action_sort(self) -> None:
        """Numbers start with the greatest, which is the worst, and names with the first."""
        column, rising = self._columns()[self._grid.column + 1], self._grid.column < 0
        turns = [(column, rising), (column, not rising), None]
        self._sorted = turns[(turns.index(self._sorted) + 1) % 3] if self._sorted in turns else turns[0]
        self.sync()
        self._grid.go_to(row=int(self._grid.order[0]))

    def action_export(self) -> None:
        def write(path: Path) -> None:
            for entry in entries:
                if entry.is_stale():
                    session.read(entry)
            ResultsTable(entries).write_csv(order, path)

        session, entries, order = self.session, self._table.entries, self._grid.order.tolist()
        ask_to_save(
            self.app, "Export the table", "A line for each instance and solver:", "results.csv", write
        )

    def action_stop_all(self) -> None:
        def answered(yes: bool | None) -> None:
            if yes:
                self.in_thread("Not stopped", lambda: control.stop_all(runs))

        runs = self._going()
        question = f"Stop {counted(len(runs), 'run')}? Each keeps its best, and can be resumed."
        self.app.push_screen(Confirm("Stop all", question), answered)
