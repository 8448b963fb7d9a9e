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
from gscp_tui.ui.widgets.dialogs import Ask, Choose
from gscp_tui.ui.widgets.grid import NAMES, Grid
from gscp_tui.ui.widgets.table import ColumnSpec
from gscp_tui.ui.workspace.view import WorkspacePane


class MatrixPane(WorkspacePane):
    HELP = """
        The instance as the paper's matrices. Skills has each resource's level in each skill. Needs has how
        many members of a group must have a skill: 2 1@3 is two holders, and one at level 3 or above. Costs
        has each resource's cost in each group. The rules stand in the last columns, under their keys.

        A dot marks what the cover uses, a ring what the cover from before your edits used, and ! a need that
        is short. A triangle is a pin, and a cross a forbidden pair.

        Edits go to a copy, which outlasts the session until `w` saves it. `u` undoes one, and `r` solves the
        copy and tells what moved. Your file is never touched.
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "edit", "edit", tooltip="Type the cell's value; on a name, rename"),
        Binding(
            "space", "toggle_cell", "toggle", tooltip="Give or take a skill or a need; forbid or allow a pair"
        ),
        Binding("a", "add(False)", "add", key_display="a A", tooltip="Add a row with a, a column with A"),
        Binding("A", "add(True)", show=False),
        Binding(
            "d",
            "remove(False)",
            "remove",
            key_display="d D",
            tooltip="Remove the row with d, the column with D",
        ),
        Binding("D", "remove(True)", show=False),
        Binding(
            "m",
            "rename(False)",
            "name",
            key_display="m M",
            tooltip="Rename the row with m, the column with M",
        ),
        Binding("M", "rename(True)", show=False),
        Binding("slash", "find", "find", tooltip="Find a row or a column"),
        Binding("s", "sort", "sort", tooltip="Sort by this column; again to reverse, and again to stop"),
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
        self.matrix = matrix
        self.grid.show(matrix, afresh)
        sizes = (
            matrix
            and f"{counted(len(matrix.names), matrix.ROWS)} by {counted(len(matrix.items), matrix.ITEMS)}"
        )
        self.set_caption(sizes or "")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if self.matrix is None or not (self.is_chosen or self.has_focus_within):
            return False
        if action == "pin":
            return self.kind is CostMatrix
        return True

    @property
    def _here(self) -> tuple[Matrix, int, int]:
        assert self.matrix is not None
        return self.matrix, self.grid.row, self.grid.column

    def on_grid_selected(self, event: Grid.Selected) -> None:
        (self.action_sort if event.title else self.action_edit)()

    def action_edit(self) -> None:
        matrix, row, column = self._here
        if column == NAMES:
            self.action_rename(False)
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
            self.action_edit()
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

    def action_add(self, column: bool) -> None:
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

    def action_rename(self, column: bool) -> None:
        if chosen := self._chosen(column):
            instance, (kind, index, old) = self._here[0].instance, chosen
            self._ask(
                f"Rename the {kind}",
                "Its name:",
                old,
                lambda name: (reshaping.renamed(instance, kind, index, name), f"Rename {old} to {name}"),
            )

    def action_remove(self, column: bool) -> None:
        if chosen := self._chosen(column):
            kind, index, name = chosen
            self._change(lambda: reshaping.removed(self._here[0].instance, kind, index), f"Remove {name}")

    def action_find(self) -> None:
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

    def _chosen(self, column: bool) -> tuple[Kind, int, str] | None:
        matrix, row, at = self._here
        if not column:
            return matrix.ROWS, row, matrix.names[row]
        if (item := matrix.item(at)) is None:
            self.app.notify(f"Put the cursor in a {matrix.ITEMS}'s column first", severity="warning")
            return None
        return matrix.ITEMS, item, matrix.items[item]

    def _ask(
        self,
        title: str,
        question: str,
        old: str,
        edited: Callable[[str], tuple[Instance, str]],
        then: Callable[[], None] = lambda: None,
    ) -> None:
        """``edited`` gives the new instance and the words for the change."""
        entry, instance = self.workspace.current, self._here[0].instance

        def answered(answer: tuple[Instance, str] | None) -> None:
            if answer and self.workspace.current is entry and entry.instance is instance:
                self.view.change(*answer)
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
