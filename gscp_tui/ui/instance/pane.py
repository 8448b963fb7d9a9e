"""The pane of one matrix, with the keys that find, sort and edit."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.errors import InputError
from gscp_tui.model import reshaping
from gscp_tui.model.edits import pinned, unpinned
from gscp_tui.model.instance import Instance
from gscp_tui.model.reshaping import Kind
from gscp_tui.model.text import counted, natural_order, shortened
from gscp_tui.ui.instance.matrices import CostMatrix
from gscp_tui.ui.instance.matrix import Matrix
from gscp_tui.ui.solving import SessionPane
from gscp_tui.ui.widgets.dialogs import Ask, Choose
from gscp_tui.ui.widgets.grid import NAMES, Grid
from gscp_tui.ui.widgets.table import ColumnSpec


class MatrixPane(SessionPane):
    HELP = """
        The instance as the paper's matrices. Skills has each resource's level in each skill. Needs has how
        many members of a group must have a skill: 2 1@3 is two holders, and one at level 3 or above. Costs
        has each resource's cost in each group, with its hourly pay. The rules, times and hours stand in the
        last columns, under their keys; `/` finds one.

        A dot marks what the cover uses, a ring what the cover from before your edits used, and ! a need that
        is short; ? if that is at a penalty. A triangle is a pin, and a cross a pair that is forbidden, or
        ruled out by an absence or by a need for all.

        Edits go to a copy, which outlasts the session until `w` saves it. `u` undoes one, and `r` solves the
        copy and tells what moved. Your file is never touched.
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "select", "edit", tooltip="Type the cell's value; on a name, rename"),
        Binding(
            "asterisk",
            "toggle_cell",
            "on/off",
            tooltip="Give or take a skill or a need; forbid or allow a pair",
        ),
        Binding("plus", "add", "add", tooltip="Add a row or a column"),
        Binding("d", "delete", "delete", tooltip="Delete this row or this column"),
        Binding("N", "rename", "name", tooltip="Rename this row or this column"),
        Binding("slash", "search", "search", tooltip="Find a row or a column"),
        Binding("S", "sort", "sort", tooltip="Sort by this column; again to reverse, and again to stop"),
        Binding("p", "pin", "pin", tooltip="Pin the resource to this group, or lift its pin"),
    ]

    def __init__(self, title: str, kind: type[Matrix]) -> None:
        super().__init__(title=title)
        self.kind, self.grid = kind, Grid()
        self.matrix: Matrix | None = None
        self.is_chosen = False
        """Whether its keys act when the focus is in no matrix."""

    def compose(self) -> ComposeResult:
        yield self.grid

    def show(self, matrix: Matrix | None, afresh: bool) -> None:
        before, self.matrix = self.matrix, matrix
        if matrix and before and (field := before.field(self.grid.column)) in matrix.after:
            self.grid.column = len(matrix.BEFORE) + len(matrix.items) + matrix.after.index(field)
        self.grid.show(matrix, afresh)
        sizes = (
            matrix
            and f"{counted(len(matrix.names), matrix.ROWS)} by {counted(len(matrix.items), matrix.ITEMS)}"
        )
        self.set_caption(sizes or "")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if self.matrix is None or not (self.is_chosen and self.visible_in_turn):
            return False
        if action == "pin":
            return self.kind is CostMatrix
        return True

    @property
    def _here(self) -> tuple[Matrix, int, int]:
        assert self.matrix is not None
        return self.matrix, self.grid.row, self.grid.column

    def on_grid_selected(self, event: Grid.Selected) -> None:
        (self.action_sort if event.title else self.action_select)()

    def action_select(self) -> None:
        matrix, row, column = self._here
        if column == NAMES:
            self._rename(matrix.ROWS, row, matrix.names[row])
        elif matrix.is_flag(column):
            self.action_toggle_cell()
        else:
            cell, old, blank = self._cell_name(), matrix.text(row, column), matrix.blank(column)
            self._ask(
                cell,
                matrix.meaning(column),
                old,
                lambda text: (matrix.edited(row, column, text), _words(cell, old, text, blank)),
            )

    def action_toggle_cell(self) -> None:
        matrix, row, column = self._here
        if column == NAMES or (text := matrix.toggled(row, column)) is None:
            self.action_select()
        else:
            self._change(
                lambda: matrix.edited(row, column, text),
                _words(self._cell_name(), matrix.text(row, column), text, matrix.blank(column)),
            )

    def action_pin(self) -> None:
        matrix, row, column = self._here
        instance, name = matrix.instance, matrix.names[row]
        if (i := matrix.item(column)) is None:
            self.app.notify("Put the cursor in a group's column first", severity="warning")
        elif instance.pins[row] == i + 1:
            self._change(lambda: unpinned(instance, name), f"Unpin {name}")
        else:
            self._change(lambda: pinned(instance, name, matrix.items[i]), f"Pin {name} to {matrix.items[i]}")

    def action_add(self) -> None:
        matrix = self._here[0]
        options = [f"a {matrix.ROWS}", f"a {matrix.ITEMS}"]
        self.app.push_screen(
            Choose("Add", options), lambda k: None if k is None else self._add(column=k == 1)
        )

    def _add(self, column: bool) -> None:
        matrix = self._here[0]
        kind = matrix.ITEMS if column else matrix.ROWS

        def go_there() -> None:
            if column:
                self.grid.go_to(column=len(matrix.BEFORE) + len(matrix.items))
            else:
                self.grid.go_to(row=len(matrix.names))
            costs = self._here[0].instance.costs
            if kind == "group" and (
                barred := np.isinf(costs.at(np.arange(costs.rows), np.array(matrix.instance.m))).sum()
            ):
                self.app.notify(f"{counted(barred, 'resource')} may not join it until given a cost there")

        self._ask(
            f"Add a {kind}",
            "Its name:",
            "",
            lambda name: (reshaping.added(matrix.instance, kind, name), f"Add {name}"),
            go_there,
        )

    def action_rename(self) -> None:
        self._row_or_column("Rename", self._rename)

    def _rename(self, kind: Kind, index: int, old: str) -> None:
        instance = self._here[0].instance
        self._ask(
            f"Rename the {kind}",
            "Its name:",
            old,
            lambda name: (reshaping.renamed(instance, kind, index, name), f"Rename {old} to {name}"),
        )

    def action_delete(self) -> None:
        def delete(kind: Kind, index: int, name: str) -> None:
            self._change(lambda: reshaping.removed(self._here[0].instance, kind, index), f"Delete {name}")

        self._row_or_column("Delete", delete)

    def action_search(self) -> None:
        matrix = self._here[0]
        rows = [(name, matrix.ROWS) for name in matrix.names]
        columns = [
            (title, "rule" if matrix.is_aside(c) else matrix.ITEMS) for c, title in enumerate(matrix.titles)
        ]

        def found(k: int | None) -> None:
            if (
                k is not None
                and self.matrix
                and (self.matrix.names, self.matrix.titles) == (matrix.names, matrix.titles)
            ):
                self.grid.go_to(*((k, None) if k < len(rows) else (None, k - len(rows))))

        self.app.push_screen(
            Choose("Find", [*rows, *columns], [ColumnSpec(grow=1), ColumnSpec(width=9)]), found
        )

    def action_sort(self) -> None:
        """Empty cells come last either way. The second order of the names has the cover's first."""
        matrix, _, column = self._here
        signs = ("↓ by name", "↓ cover") if column == NAMES else ("↓", "↑")
        done = signs.index(by[1]) + 1 if (by := self.grid.sorted_by) and by[0] == column else 0
        if done == len(signs):
            self.grid.sort(np.arange(len(matrix.names)), None)
            return
        if column != NAMES:
            values = matrix.values(column)
            order = np.where(values < np.inf, -values if done else values, np.inf).argsort(kind="stable")
        elif done:
            order = (~matrix.in_cover).argsort(kind="stable")
        else:
            order = np.array(sorted(range(len(matrix.names)), key=lambda k: natural_order(matrix.names[k])))
        self.grid.sort(order, (column, signs[done]))

    def _cell_name(self) -> str:
        matrix, row, column = self._here
        return f"{shortened(matrix.names[row], 30)}, {shortened(matrix.titles[column], 30)}"

    def _row_or_column(self, verb: str, act: Callable[[Kind, int, str], None]) -> None:
        """Asks which of the two under the cursor is meant."""
        matrix, row, column = self._here
        both = [(matrix.ROWS, row, matrix.names[row])]
        if (item := matrix.item(column)) is not None:
            both.append((matrix.ITEMS, item, matrix.items[item]))

        def chosen(k: int | None) -> None:
            if k is not None and self.matrix and self.matrix.instance is matrix.instance:
                act(*both[k])

        self.app.push_screen(Choose(verb, [f"the {kind} {name}" for kind, _, name in both]), chosen)

    def _ask(
        self,
        title: str,
        question: str,
        old: str,
        edited: Callable[[str], tuple[Instance, str]],
        then: Callable[[], None] = lambda: None,
    ) -> None:
        """``edited`` gives the new instance and the words for the change."""
        entry, instance = self.session.current, self._here[0].instance

        def answered(answer: tuple[Instance, str] | None) -> None:
            if answer and self.session.current is entry and entry.instance is instance:
                self.view.change(*answer)
                if answer[0].is_timed != instance.is_timed:
                    now = "any number of groups" if answer[0].is_timed else "one group"
                    self.app.notify(f"A resource with a blank max_groups may now join {now}")
                then()
            elif answer:
                self.app.notify("Not changed: the file changed meanwhile", severity="warning")

        self.app.push_screen(
            Ask(title, question, old, lambda text: None if text == old else edited(text)), answered
        )

    def _change(self, edited: Callable[[], Instance], words: str) -> None:
        try:
            self.view.change(edited(), words)
        except InputError as error:
            self.app.notify(str(error), severity="error")


def _words(cell: str, old: str, new: str, blank: str) -> str:
    return f"{cell}: {shortened(old) or blank} -> {shortened(new) or blank}"
