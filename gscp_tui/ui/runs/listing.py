"""The pane that lists the runs, with its filter, order and marks."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.widgets import Input

from gscp_tui.display.chart import colour, marker
from gscp_tui.display.names import Abbreviations, run_label
from gscp_tui.display.text import MISSING, brief, duration, meter, number, percent, plain, state_text
from gscp_tui.runs import wording
from gscp_tui.runs.comparing import telling_settings
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.runs.store.known import BestKnown
from gscp_tui.runs.store.records import RunInfo
from gscp_tui.ui.session.run_list import MOST_MARKS, ORDERS, RunList
from gscp_tui.ui.view import OpenRun, View
from gscp_tui.ui.widgets.dialogs import Choose, TextField
from gscp_tui.ui.widgets.pane import Pane
from gscp_tui.ui.widgets.table import ColumnSpec, LazyTable, Row

_SOLVER = ColumnSpec("solver", 8, optional=1)
_BESIDE_LONG_SOLVERS = {"name": ColumnSpec("name", 10, grow=2), "solver": replace(_SOLVER, width=11, grow=3)}
_COLUMNS = (
    ColumnSpec("", 1),
    ColumnSpec("run", 6),
    ColumnSpec("name", 13, grow=2),
    ColumnSpec("state", 11),
    ColumnSpec("", 10, optional=7),
    ColumnSpec("instance", 11, grow=3),
    _SOLVER,
    ColumnSpec("seed", 5, right=True, optional=5),
    ColumnSpec("status", 10, optional=6),
    ColumnSpec("cost", 10, right=True),
    ColumnSpec("vs best", 7, right=True, optional=1),
    ColumnSpec("gap", 7, right=True, optional=3),
    ColumnSpec("time", 8, right=True, optional=2),
    ColumnSpec("steps", 7, right=True, optional=8),
    ColumnSpec("started", 12, right=True, optional=4),
    ColumnSpec(" settings", 30, grow=3, optional=9),
)


def mark(look: int) -> Text:
    return Text(marker(look), f"bold {colour(look)}")


def cost_text(listed: ListedRun) -> Text:
    """A partial plan's cost is never shown as a cover's."""
    status = listed.status
    if status.status in ("optimal", "feasible"):
        return plain(number(status.cost), "bold green" if status.status == "optimal" else "")
    if status.cost is not None:
        return state_text("partial")
    return plain("no cover", "red") if status.status == "infeasible" else plain(MISSING, "dim")


def excess_text(share: float | None, known: BestKnown) -> Text:
    """The distance from the best known cover."""
    if share:
        return plain(f"+{wording.excess(share)}", "yellow")
    if share is None or not known.is_telling:
        return plain(MISSING, "dim")
    return plain("best", "green" if known.proven else "")


def setting_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return number(value) if isinstance(value, int | float) else MISSING if value is None else str(value)


class ListPane(Pane):
    HELP = """
        Every run, past and present. Runs go on when you quit. An interrupted run was killed, or its machine
        restarted: `R` resumes it, and gives a finished run more time.

        `m` marks runs, to overlay their curves and compare their settings. "vs best" is how far a run's cover
        is above the best of any stored run of its instance; green is proven optimal.
        The filter takes words that must all match: part
        of an id or a name, a state, a status, a solver, or a setting such as seed=3.
        A run without a name shows the settings that set it apart. A click on a column's title sorts by it.

        Queued runs start as cores come free, with or without a dashboard.
    """
    DEFAULT_CSS = "ListPane > TextField { dock: bottom; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "select", "open", tooltip="Show this run in the Solve view"),
        Binding("m", "mark", "mark", tooltip="Mark this run for comparison, or unmark it"),
        Binding("M", "mark_all", "mark all", show=False, tooltip="Mark all listed runs, or clear the marks"),
        Binding("slash", "search", "search", tooltip="Filter the list"),
        Binding("S", "sort", "sort", tooltip="Sort the list; the same order again reverses it"),
        Binding("escape", "back('runs')", "all runs", tooltip="List all runs again"),
    ]

    class Changed(Message):
        """The cursor, the marks or the listed runs are different."""

    def __init__(self, selection: RunList) -> None:
        super().__init__(title="Runs")
        self._selection = selection
        self._table = LazyTable(_COLUMNS)
        self._field = TextField(placeholder="Filter: a name, state, solver, seed=3")
        self._field.display = False
        self._remark = ""
        self._columns = list(_COLUMNS)
        self._labels: set[str] = set()
        self._names = self._solvers = Abbreviations(())
        self._short: dict[str, str] = {}
        self._told: dict[str, list[str]] = {}
        self._run_names = Abbreviations(())

    def compose(self) -> ComposeResult:
        yield self._table
        yield self._field

    def take(self, runs: Sequence[ListedRun], remark: str) -> None:
        """A new list, and words for the bottom border."""
        self.at_cursor()
        self._selection.update(runs)
        self._remark = remark
        if (labels := {run_label(each.info) for each in runs}) != self._labels:
            self._labels, self._names = labels, Abbreviations(labels)
        self._told = telling_settings([each.info for each in runs])
        self._run_names = Abbreviations({name for _, info, _ in runs for name in self._name_parts(info)[:1]})

    def sync(self) -> None:
        selection, table = self._selection, self._table
        named = any(each.info.name or self._told.get(each.info.id) for each in selection.runs)
        solvers = {each.info.settings.solver for each in selection.runs}
        functions = Counter(map(_function, solvers))
        self._short = {each: _function(each) if functions[_function(each)] == 1 else each for each in solvers}
        self._solvers = Abbreviations(self._short.values())
        others = _BESIDE_LONG_SOLVERS if max(map(len, solvers), default=0) > _SOLVER.width else {}
        self._columns = [others.get(each.title, each) for each in _COLUMNS if named or each.title != "name"]
        shown, arrow = selection.shown, "▲" if selection.reversed != (selection.order != "started") else "▼"
        table.columns = [
            replace(c, title=c.title + arrow) if c.title == selection.order else c for c in self._columns
        ]
        table.empty = (
            "No run matches. `esc` clears the filter."
            if selection.runs
            else "No runs yet. Press `1` and then `r` to start one."
        )
        table.show(len(shown), lambda k: self._row(shown[k]), selection.cursor)
        states = Counter(each.status.state for each in selection.runs if each.status.active)
        size = f"{len(selection.runs):,}"
        facts = [f"{len(shown):,} of {size}" if selection.filter else f"{size} in all"]
        facts += [f"{states[state]:,} {state}" for state in ("running", "paused", "queued") if states[state]]
        self.set_caption(", ".join(facts), self._remark)

    def _name_parts(self, info: RunInfo) -> list[str]:
        return [info.name] if info.name else self._told.get(info.id, [])

    def _name_cell(self, info: RunInfo, width: int) -> Text:
        """Its name, or as many of the settings that set it apart as fit whole."""
        first, *others = self._name_parts(info) or [""]
        text = self._run_names.cell(first, "" if info.name else "dim")(width)
        for words in others:
            if text.cell_len + len(words) + 2 > width:
                break
            text.append_text(plain(f", {words}"))
        return text

    def _solver_cell(self, solver: str, width: int) -> Text:
        """Where ``mine.py:walk`` does not fit, the file is left out first."""
        return self._solvers.cell(solver if len(solver) <= width else self._short.get(solver, solver))(width)

    def _row(self, listed: ListedRun) -> Row:
        _, info, status = listed
        look = self._selection.marks.get(info.id)
        known = self._selection.best_known_by_run.get(info.id, BestKnown())
        share = known.excess(status)
        given = [(name, value) for name, value in info.settings.given.items() if name != "seed"]
        return [
            "" if look is None else mark(look),
            info.id,
            *[partial(self._name_cell, info)] * (len(self._columns) == len(_COLUMNS)),
            state_text(status.label),
            meter(status.progress, 10) if status.progress is not None and status.state != "finished" else "",
            self._names.cell(run_label(info)),
            partial(self._solver_cell, info.settings.solver),
            str(info.settings["seed"]),
            plain(status.status, "yellow") if share else state_text(status.status),
            cost_text(listed),
            excess_text(share, known),
            percent(status.gap),
            duration(status.seconds or None),
            brief(status.steps),
            plain(_when(info.created), "dim"),
            plain(" " + ", ".join(f"{n.replace('_', ' ')} {setting_text(v)}" for n, v in given), "dim"),
        ]

    def _changed(self) -> None:
        self.sync()
        self.post_message(self.Changed())

    def at_cursor(self) -> ListedRun | None:
        """The table moves its cursor at once, and tells of it later."""
        if self._selection.shown:
            self._selection.current = self._selection.shown[self._table.cursor]
        return self._selection.current

    def on_lazy_table_highlighted(self) -> None:
        self.at_cursor()
        self.post_message(self.Changed())

    def on_lazy_table_selected(self) -> None:
        self.action_select()

    def on_lazy_table_header_clicked(self, event: LazyTable.HeaderClicked) -> None:
        if (title := self._columns[event.index].title) in ORDERS:
            self._selection.sort_by(title)
            self._changed()

    def on_input_changed(self, event: Input.Changed) -> None:
        self._selection.filter = event.value
        self._selection.update()
        self._changed()

    def on_input_submitted(self) -> None:
        self._table.focus()
        self._field.display = bool(self._field.value)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "back":
            return self._field.display
        return bool(self._selection.runs if action == "search" else self._selection.shown)

    def action_select(self) -> None:
        if listed := self.at_cursor():
            self.post_message(OpenRun(listed.info.id))

    def action_mark(self) -> None:
        if (listed := self.at_cursor()) and not self._selection.toggle_mark(listed.info.id):
            self.app.notify(f"At most {MOST_MARKS} runs can be marked", severity="warning")
        self._changed()

    def action_mark_all(self) -> None:
        selection = self._selection
        if selection.marks:
            selection.marks = {}
        elif not all(selection.toggle_mark(each.info.id) for each in selection.shown):
            self.app.notify(f"Marked the first {MOST_MARKS}; filter the list to choose others")
        self._changed()

    def action_search(self) -> None:
        self.query_ancestor(View).go_to(self)
        self._field.display = True
        self.screen.set_focus(self._field)

    def action_back(self, _to: str) -> None:
        self.screen.set_focus(self._table)
        self._field.value, self._field.display = "", False

    def action_sort(self) -> None:
        orders = list(ORDERS)

        def chosen(index: int | None) -> None:
            if index is not None:
                self._selection.sort_by(orders[index])
                self._changed()

        self.app.push_screen(Choose("Sort by", orders, cursor=orders.index(self._selection.order)), chosen)


def _function(solver: str) -> str:
    return solver.rpartition(":")[2]


def _when(moment: float) -> str:
    then = time.localtime(moment)
    if then[:3] == time.localtime()[:3]:
        return time.strftime("%H:%M:%S", then)
    return time.strftime("%b %d %H:%M" if then.tm_year == time.localtime().tm_year else "%Y-%m-%d", then)
