"""The skills that each resource has, and their levels."""

from collections import defaultdict
from typing import NamedTuple

from gscp_tui.errors import InputError
from gscp_tui.formats.tables import cells, lists
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.entries import Entries
from gscp_tui.formats.tables.evidence import holds_marks
from gscp_tui.formats.tables.lists import Item, Syntax
from gscp_tui.formats.tables.table import GRID, LISTS, Column, Table, detail
from gscp_tui.model.text import quoted

UNGRADED = 0.0
"""In place of a level, for a skill that is only listed or ticked."""


class Spot(NamedTuple):
    """Where something was first read."""

    k: int
    column: Column
    text: str


def has_ticks(table: Table) -> bool:
    return any(cells.is_tick(value) for column in table.having(*GRID, "rating") for value in column.distinct)


def neither_mark_nor_level(table: Table, k: int, column: Column, text: str) -> InputError:
    cause = (
        f"{quoted(clean(text))} is neither yes (x, 1, +), no (o, 0, empty) nor a level; correct it, or use "
    )
    return table.error(k, column, cause, table.choice(column, "ignore"))


def one_for_each(table: Table, k: int, column: Column | None, items: int) -> list[str]:
    """A cell beside a list holds one value for all its items, or one for each."""
    text = column.values[k] if column else ""
    if column is None or items < 2 or len(parts := lists.split(text)) < 2:
        return [text] * items
    if len(parts) != items:
        raise table.error(k, column, f"it has {len(parts)} values for {items} skills")
    return parts


class Holdings:
    """Skills are known by ``key``."""

    def __init__(self, entries: Entries, syntax: Syntax) -> None:
        self.table, self._owner = entries.table, entries.owner
        self.levels: list[dict[str, float]] = [{} for _ in entries.names]
        self.spelling: dict[str, str] = {}
        self.graded: dict[str, Spot] = {}
        self.grades: dict[str, set[str]] = defaultdict(set)
        """Each skill's levels, as they were written."""
        self.are_in_lists = False
        """Whether some level stands beside its skill, as in ``weld: 3``."""
        self._ticks = has_ticks(self.table)
        self._yes_or_no = {*self.table.having("mark"), *filter(holds_marks, self.table.having("rating"))}
        for column in self.table.having(*LISTS, *GRID):
            self._read_list(column, syntax) if column.role in LISTS else self._read_grid(column)

    def _add(self, k: int, folded: str, level: float) -> None:
        held = self.levels[self._owner[k]]
        if held.get(folded, -1) < level:
            held[folded] = level

    def _read_grid(self, column: Column) -> None:
        rating, folded = detail(self.table, column, "rating"), key(column.subject)
        first: dict[str, int] = {}
        k = 0
        for value in column.distinct:  # in the order of their first rows
            first[value] = k = column.values.index(value, k)
        meaning = {value: self._level(folded, Spot(first[value], column, value)) for value in column.distinct}
        for k, level in enumerate(map(meaning.__getitem__, column.values)):
            if level is not None and rating:
                level = self._rated(folded, Spot(k, rating, rating.values[k]))
            if level is not None:
                self._add(k, folded, level)
                self.spelling.setdefault(folded, column.subject)

    def _read_list(self, column: Column, syntax: Syntax) -> None:
        rating = detail(self.table, column, "rating")
        known: dict[tuple[str, str], tuple[str, float | None]] = {}
        listed = {value: syntax.parts(value) for value in column.distinct}
        for k, value in enumerate(column.values):
            parts = listed[value]
            for both in zip(parts, one_for_each(self.table, k, rating, len(parts)), strict=True):
                if both not in known:
                    known[both] = self._item(
                        syntax.item(both[0]), k, column, Spot(k, rating, both[1]) if rating else None
                    )
                folded, level = known[both]
                if level is not None:
                    self._add(k, folded, level)

    def _item(self, item: Item, k: int, column: Column, rating: Spot | None) -> tuple[str, float | None]:
        folded = key(item.name)
        level: float | None = UNGRADED
        if item.grade and key(item.grade) != lists.ANY_LEVEL:
            self.are_in_lists = True
            level = self._level(folded, Spot(k, column, item.grade))
        elif rating:
            level = self._rated(folded, rating)
        if level is not None:
            self.spelling.setdefault(folded, item.name)
        return folded, level

    def _rated(self, folded: str, spot: Spot) -> float | None:
        if not clean(spot.text):
            raise self.table.error(spot.k, spot.column, "the level is empty; write 0 for none")
        return self._level(folded, spot)

    def _level(self, folded: str, spot: Spot) -> float | None:
        """None where the cell says that the resource lacks the skill."""
        k, column, text = spot
        marked, level = cells.mark(text, self._ticks), cells.level(text)
        is_mark = column in self._yes_or_no
        if marked is not None and (is_mark or not level):
            return UNGRADED if marked else None
        if level is None:
            raise neither_mark_nor_level(self.table, k, column, text)
        if not level or is_mark:
            return UNGRADED if level else None
        self.graded.setdefault(folded, spot)
        self.grades[folded].add(text)
        return level
