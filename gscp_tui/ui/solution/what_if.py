"""The Cover pane of the Solution view, with the keys that change the instance and solve it again."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np
from textual.binding import Binding, BindingType

from gscp_tui.errors import InputError
from gscp_tui.model import edits
from gscp_tui.model.instance import Instance
from gscp_tui.ui.solution.cover import CoverPane
from gscp_tui.ui.text import number
from gscp_tui.ui.widgets.dialogs import Choose
from gscp_tui.ui.widgets.table import ColumnSpec


class WhatIfPane(CoverPane):
    HELP = """
        Each group with the resources that it gets, their cost, and the needs that each covers. The resources
        that are not used come last.

        What if? Put the cursor on a resource, then pin it to a group, forbid its pair, or leave it out. A
        copy of the instance is changed and solved at once, and you see what moved and what that costs.
        Changes add up; `u` takes the last one back, and `w` saves the changed instance. Your file is
        never touched.
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("p", "pin", "pin", tooltip="What if this resource is pinned to a group? Or lift its pin"),
        Binding("b", "forbid", "forbid", tooltip="What if this resource is forbidden in its group?"),
        Binding("l", "leave_out", "leave out", tooltip="What if this resource is left out?"),
        Binding("slash", "find", "find", tooltip="Find a group or a resource"),
    ]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("pin", "forbid", "leave_out"):
            return bool(self.rows and self.workspace.current.answer)
        return bool(self.rows) or action != "find"

    def action_find(self) -> None:
        def found(row: int | None) -> None:
            if row is not None and rows and self.rows:
                self.table.move_to(self.rows.row_of(*rows.at(row)))

        if rows := self.rows:
            self.app.push_screen(Choose("Find", rows.names()), found)

    def action_pin(self) -> None:
        def pin(instance: Instance, j: int, i: int | None) -> None:
            name = instance.resources[j]
            if instance.pins[j] and (i is None or instance.pins[j] == i + 1):
                self._change(f"Unpin {name}", lambda: edits.unpinned(instance, name))
                return
            self._choose_group(
                f"Pin {name} to",
                j,
                i,
                lambda to: self._change(f"Pin {name} to {to}", lambda: edits.pinned(instance, name, to)),
            )

        self._with_resource("Pin which resource?", pin)

    def action_forbid(self) -> None:
        def forbid(instance: Instance, j: int, i: int | None) -> None:
            name = instance.resources[j]

            def from_group(group: str) -> None:
                self._change(f"Forbid {name} in {group}", lambda: edits.forbidden(instance, name, group))

            if i is None:
                self._choose_group(f"Forbid {name} in", j, i, from_group)
            else:
                from_group(instance.groups[i])

        self._with_resource("Forbid which resource?", forbid)

    def action_leave_out(self) -> None:
        def leave_out(instance: Instance, j: int, _: int | None) -> None:
            name = instance.resources[j]
            self._change(f"Leave out {name}", lambda: edits.left_out(instance, name))

        self._with_resource("Leave out which resource?", leave_out)

    def _with_resource(self, question: str, act: Callable[[Instance, int, int | None], None]) -> None:
        """Acts on the resource under the cursor, with its group; on a group's row, asks for one."""
        if not (rows := self.rows):
            return
        i, j = rows.at(self.table.cursor)

        def chosen(j: int | None) -> None:
            if j is not None:
                groups = rows.staffing.groups_of(j)
                act(rows.instance, j, groups[0] if len(groups) == 1 else i if i in groups else None)

        if j is None:
            self.app.push_screen(Choose(question, rows.instance.resources), chosen)
        else:
            act(rows.instance, j, i)

    def _choose_group(self, title: str, j: int, i: int | None, act: Callable[[str], None]) -> None:
        assert self.rows is not None
        groups = self.rows.instance.groups
        costs = self.rows.instance.costs.spread(j, len(groups)).tolist()
        rows = [
            [name, number(c) if c < np.inf else "forbidden"] for name, c in zip(groups, costs, strict=True)
        ]
        columns = [ColumnSpec("group", grow=1), ColumnSpec("cost", 12, right=True)]
        self.app.push_screen(
            Choose(title, rows, columns, i or 0), lambda k: None if k is None else act(groups[k])
        )

    def _change(self, words: str, edited: Callable[[], Instance]) -> None:
        if (watch := self.workspace.watch) is None:
            return
        try:
            instance = edited()
        except InputError as error:
            self.app.notify(str(error), severity="error")
            return
        self.view.change(instance, words, what_if=True)
        self.view.start(partial=watch.info.settings["partial"] or None)
