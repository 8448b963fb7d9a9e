"""The Cover pane: each group, its resources, what they cover and what they cost."""

from dataclasses import dataclass

from textual.app import ComposeResult
from textual.message import Message

from gscp_tui.display.text import number
from gscp_tui.model.difference import Difference, difference
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.solution.rows import CoverRows
from gscp_tui.ui.solving import SessionPane
from gscp_tui.ui.widgets.table import LazyTable


def what_moved(entry: Entry) -> Difference | None:
    """From the best cover to the alternative on show; or else from the answer before the changes."""
    before, after = entry.change and entry.change.before, entry.answer
    if entry.watch and entry.watch.page:
        before = entry.watch.latest_result()
    return difference(before, after) if before and after else None


class CoverPane(SessionPane):
    @dataclass
    class Moved(Message):
        """The plan, or the row under the cursor, is another."""

    def __init__(self) -> None:
        super().__init__(title="Cover")
        self.table = LazyTable()
        self.rows: CoverRows | None = None
        self.caption = ""
        self._shown: object = None
        self._cursor = 0  # kept while a what-if change is being solved and the table is empty
        self._original: Entry | None = None

    def compose(self) -> ComposeResult:
        yield self.table

    def sync(self) -> None:
        entry, watch = self.session.current, self.session.watch
        result = watch.shown_result() if watch and watch.result else None
        told = result and (result.cost, result.uncovered, result.lacking, result.status)
        shown = entry, entry.busy, watch, watch and (watch.outdated, watch.page, watch.pages), told
        if shown == self._shown or not self.visible_in_turn:
            return
        self._shown = shown
        if watch is None or result is None or result.assignment is None:
            self.rows, self.table.empty = None, _why_empty(entry)
            self.table.show_rows([])
            self.set_caption()
        else:
            moved = what_moved(entry)
            self.rows = CoverRows(watch.instance, result, moved.moves if moved else ())
            cursor = self._cursor if self._original is entry.lineage[0] else 0
            self._original, self._cursor = entry.lineage[0], cursor
            self.show_rows(self.rows, cursor)
            kind = f"{watch.verdict}, " if watch.outdated else "partial plan, " if watch.partial else ""
            page = f"{watch.page + 1} of {watch.pages}, " * (watch.pages > 1)
            self.caption = f"{kind}{page}cost {number(result.cost)}"
            self.set_caption(self.caption)
        self.post_message(self.Moved())

    def show_rows(self, rows: CoverRows, cursor: int) -> None:
        self.table.columns = rows.columns(self.size.width)
        self.table.show(len(rows), rows.row, cursor)

    def on_resize(self) -> None:
        if self.rows:
            self.table.columns = self.rows.columns(self.size.width)
            self.table.redraw()

    def on_lazy_table_highlighted(self) -> None:
        self._cursor = self.table.cursor
        self.post_message(self.Moved())


def _why_empty(entry: Entry) -> str:
    if entry.busy:
        return "Looking for a first cover…"
    if entry.watch is None:
        return "No run yet. Press `r` to solve this instance."
    undo = ", or `u` to undo the change" if entry.change else ""
    found = "No cover" if entry.watch.status.status == "infeasible" else "No cover was found"
    return f"{found}. Press `P` for the plan that leaves the fewest places empty{undo}."
