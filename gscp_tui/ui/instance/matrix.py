"""What the three matrices share: rules in columns of their own, marks, and cells that can be typed into."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

import numpy as np

from gscp_tui.display import rule_text, time_text
from gscp_tui.model.instance import Instance
from gscp_tui.model.reshaping import Kind, names_of
from gscp_tui.model.staffing import Staffing
from gscp_tui.model.text import listed
from gscp_tui.ui.instance.fields import Field, Flag, in_order
from gscp_tui.ui.widgets.grid import Cell

IN_COVER, IN_EARLIER_COVER, PINNED, FORBIDDEN, SHORT = "●", "◇", "▲", "×", "!"
PENALISED = "?"
EMPTY = Cell("·", " ", "dim")
_WIDEST_CELL = 14


class Matrix(ABC):
    """A column is a position among the titles. An item is a column's skill or group."""

    ROWS: ClassVar[Kind]
    ITEMS: ClassVar[Kind]
    BEFORE: ClassVar[Sequence[Field]] = ()
    AFTER: ClassVar[tuple[Field, ...]] = ()
    MEANING: ClassVar[str]
    BLANK: ClassVar[str] = "none"

    def __init__(self, instance: Instance, staffing: Staffing | None = None, earlier: bool = False) -> None:
        """``earlier`` if the cover is of the instance before a change."""
        self.instance, self.staffing = instance, staffing
        self.names, self.items = names_of(instance, self.ROWS), names_of(instance, self.ITEMS)
        self.after = in_order(self.AFTER, instance)
        self.titles = (*(f.name for f in self.BEFORE), *self.items, *(f.name for f in self.after))
        self._mark = (IN_EARLIER_COVER, "yellow") if earlier else (IN_COVER, "bold green")

    def field(self, column: int) -> Field | None:
        if column < len(self.BEFORE):
            return self.BEFORE[column]
        after = column - len(self.BEFORE) - len(self.items)
        return self.after[after] if after >= 0 else None

    def item(self, column: int) -> int | None:
        return column - len(self.BEFORE) if column >= 0 and self.field(column) is None else None

    def is_aside(self, column: int) -> bool:
        return self.field(column) is not None

    def width(self, column: int) -> int:
        if field := self.field(column):
            return max(field.width, len(field.name))
        return min(_WIDEST_CELL, self._width_of(column - len(self.BEFORE)))

    def _width_of(self, item: int) -> int:
        return self._item_width

    def heading(self, row: int) -> Cell:
        return Cell(self.names[row], *self._mark) if self.in_cover[row] else Cell(self.names[row])

    @cached_property
    def in_cover(self) -> np.ndarray:
        """For each row, whether the cover uses or staffs it."""
        used = np.zeros(len(self.names), bool)
        if self.staffing:
            used[getattr(self.staffing.assignment, f"{self.ROWS}s")] = True
        return used

    def cells(self, row: int, columns: range) -> list[Cell]:
        items = [item for column in columns if (item := self.item(column)) is not None]
        body = iter(self._cells(row, items))
        return [self._field_cell(field, row) if (field := self.field(c)) else next(body) for c in columns]

    def _field_cell(self, field: Field, row: int) -> Cell:
        return Cell(text, " ", "magenta") if (text := field.shown(self.instance, row)) else EMPTY

    def values(self, column: int) -> np.ndarray:
        """To sort by, the lowest first; ``inf`` for an empty cell."""
        field = self.field(column)
        return field.values(self.instance) if field else self._values(column - len(self.BEFORE))

    def text(self, row: int, column: int) -> str:
        """As it would be typed."""
        field = self.field(column)
        return field.text(self.instance, row) if field else self._text(row, column - len(self.BEFORE))

    def meaning(self, column: int) -> str:
        return field.meaning if (field := self.field(column)) else self.MEANING

    def blank(self, column: int) -> str:
        """The word for an empty cell."""
        return "none" if self.field(column) else self.BLANK

    def is_flag(self, column: int) -> bool:
        return isinstance(self.field(column), Flag)

    def toggled(self, row: int, column: int) -> str | None:
        """What a toggle types; None if the cell has no two states."""
        if self.is_flag(column):
            return "" if self.text(row, column) else "yes"
        return None if self.field(column) else "" if self.text(row, column) else "1"

    def edited(self, row: int, column: int, text: str) -> Instance:
        field = self.field(column)
        return (
            field.edited(self.instance, row, text)
            if field
            else self._edited(row, column - len(self.BEFORE), text)
        )

    def described(self, row: int, column: int) -> str:
        if column < 0:
            return self._about_row(row)
        if field := self.field(column):
            return (
                f"{self.names[row]}, {field.name}: {field.shown(self.instance, row) or '-'}. {field.meaning}"
            )
        return self._described(row, column - len(self.BEFORE))

    def rules(self, row: int) -> list[str]:
        if self.ROWS == "resource":
            return rule_text.resource_rules(self.instance, row)
        return [
            *filter(None, [time_text.when(self.instance, row)]),
            *rule_text.group_rules(self.instance, row),
        ]

    def _about_row(self, row: int) -> str:
        groups = [self.instance.groups[i] for i in self.staffing.groups_of(row)] if self.staffing else None
        where = [] if groups is None else [f"in {listed(groups)}" if groups else "not used"]
        return " is ".join([self.names[row], *where]) + "."

    @property
    @abstractmethod
    def _item_width(self) -> int: ...

    @abstractmethod
    def _cells(self, row: int, items: list[int]) -> list[Cell]: ...

    @abstractmethod
    def _values(self, item: int) -> np.ndarray: ...

    @abstractmethod
    def _text(self, row: int, item: int) -> str: ...

    @abstractmethod
    def _edited(self, row: int, item: int, text: str) -> Instance: ...

    @abstractmethod
    def _described(self, row: int, item: int) -> str: ...
