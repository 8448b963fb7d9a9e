"""The skills that each resource has, and their levels."""

from collections import defaultdict
from collections.abc import Iterator

from gscp_tui.formats.tables import cells, lists
from gscp_tui.formats.tables.build.entries import Entries
from gscp_tui.formats.tables.cells import cited, clean, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.lists import Item
from gscp_tui.formats.tables.table import GRID, LISTS, Spot, Table

UNGRADED = 0.0
"""In place of a level, for a skill that is only listed or ticked."""


def has_ticks(table: Table) -> bool:
    return any(cells.is_tick(value) for column in table.having(*GRID, "rating") for value in column.distinct)


def refuse_as_mark(table: Table, at: Spot) -> None:
    cause = f"{cited(at.text)} is neither yes (x, 1, +), no (o, 0, empty) nor a level"
    table.refuse(at, cause, "; correct it, or use ", table.choice("ignore", at.column))


def one_for_each(table: Table, k: int, column: Column | None, items: int) -> list[str]:
    """A cell beside a list holds one value for all its items, or one for each."""
    text = column.values[k] if column else ""
    if column is None or items < 2 or len(parts := lists.split(text)) < 2:
        return [text] * items
    if len(parts) != items:
        table.refuse(Spot(k, column, text), f"it has {len(parts)} values for {items} skills")
    return (parts * items)[:items]


class Holdings:
    """Skills are known by ``key``."""

    def __init__(self, entries: Entries) -> None:
        self.entries, self.table, self.owner = entries, entries.table, entries.owner
        self.spelling: dict[str, str] = {}
        self.graded: dict[str, Spot] = {}
        self.grades: dict[str, set[str]] = defaultdict(set)
        """Each skill's levels, as they were written."""
        self.are_in_lists = False
        """Whether some level stands beside its skill, as in ``weld: 3``."""
        self._ticks = has_ticks(self.table)
        self._yes_or_no = {c for c in self.table.having("rating") if c.holds_marks}
        self.levels: list[dict[str, float]] = [{} for _ in entries.names]
        for k, skill, level in self.by_row():
            if (held := self.levels[self.owner[k]]).get(skill, -1) < level:
                held[skill] = level

    @property
    def all_grades(self) -> set[str]:
        return set().union(*self.grades.values())

    def by_row(self) -> Iterator[tuple[int, str, float]]:
        """Each skill that a row gives, with its level. Equal cells are read once."""
        table = self.table
        for column in table.skill_columns:
            rating = table.detail(column, "rating")
            known: dict[object, list[tuple[str, float]]] = {}
            texts = zip(column.values, rating.values, strict=True) if rating else column.values
            for k, both in enumerate(texts):
                if (found := known.get(both)) is None:
                    found = known[both] = list(self._in_cell(Spot(k, column, column.values[k]), rating))
                for skill, level in found:
                    yield k, skill, level

    def _in_cell(self, at: Spot, rating: Column | None) -> Iterator[tuple[str, float]]:
        is_list, syntax = at.column.role in LISTS, self.table.syntax
        items = syntax.items(at.text) if is_list else [Item(syntax.meant(at.column.subject))]
        for item, grade in zip(items, one_for_each(self.table, at.k, rating, len(items)), strict=True):
            skill = key(item.name)
            level = UNGRADED if is_list else self._level(skill, at)
            if item.grade and key(item.grade) != lists.ANY_LEVEL:
                self.are_in_lists = True
                level = self._level(skill, Spot(at.k, at.column, item.grade))
            elif rating and level is not None:
                if not clean(grade):
                    self.table.refuse(Spot(at.k, rating, grade), "the level is empty; write 0 for none")
                level = self._level(skill, Spot(at.k, rating, grade))
            if level is not None:
                self.spelling.setdefault(skill, item.name)
                yield skill, level

    def _level(self, skill: str, at: Spot) -> float | None:
        """None where the cell says that the resource lacks the skill."""
        marked, level = cells.mark(at.text, self._ticks), cells.level(at.text)
        is_mark = at.column.role == "mark" or at.column in self._yes_or_no
        if marked is not None and (is_mark or not level):
            return UNGRADED if marked else None
        if level is None:
            refuse_as_mark(self.table, at)
        if not level or is_mark:
            return None if level == 0 else UNGRADED
        self.graded.setdefault(skill, at)
        self.grades[skill].add(at.text)
        return level
