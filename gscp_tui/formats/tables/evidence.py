"""What the cells of a column look like."""

from collections.abc import Sequence

from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.money import is_amount
from gscp_tui.formats.tables.table import GRID, Column, Table

SMALL = 10
"""Levels and counts seldom go higher, and costs seldom stay below."""


def is_mark(text: str) -> bool:
    return cells.mark(text) is not None


def holds_marks(column: Column) -> bool:
    return column.share(is_mark) == 1 and all(map(is_mark, column.filled))


def holds_drawn_marks(column: Column) -> bool:
    """Marks that cannot be ids or costs."""
    return column.share(is_mark) == 1 and column.share(is_amount) == 0


def holds_small_numbers(column: Column, most: float = SMALL) -> bool:
    def is_small(text: str) -> bool:
        number = cells.whole(text)
        return number is not None and number <= most

    return bool(column.sample) and column.share(is_small) == 1 and all(map(is_small, column.filled))


def numbers_rows(column: Column) -> bool:
    """It counts 1, 2, 3 at the table's edge."""
    return column.index == 0 and all(value.strip(" .") == str(k) for k, value in enumerate(column.values, 1))


def highest(columns: Sequence[Column]) -> float:
    """The highest level in them."""
    return max((cells.level(value) or 0 for column in columns for value in column.distinct), default=0)


def stands_among(column: Column, others: Sequence[Column]) -> bool:
    return bool(others) and others[0].index < column.index < others[-1].index


class Rows:
    """Which rows have one name, before it is settled whether they are one entry."""

    def __init__(self, table: Table) -> None:
        self.owners: list[str] = []
        is_numbered = not table.having("name") and table.having(*GRID)
        for k, name in enumerate(table.names()):
            self.owners.append(str(k) if is_numbered else key(name) or "".join(self.owners[-1:]))
        self.repeats = len(set(self.owners)) < len(self.owners)

    def varies(self, column: Column) -> bool:
        """Two rows of one name differ in it."""
        pairs = {
            (owner, key(value)) for owner, value in zip(self.owners, column.values, strict=True) if value
        }
        return len(pairs) > len({owner for owner, _ in pairs})

    def is_given_once(self, column: Column) -> bool:
        filled = [owner for owner, value in zip(self.owners, column.values, strict=True) if value.strip()]
        return self.repeats and len(filled) == len(set(filled))
