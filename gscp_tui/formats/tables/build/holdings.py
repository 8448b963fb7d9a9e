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
        """Each skill that a row gives, with its level. Equal items are read once."""
        table = self.table
        for column in table.skill_columns:
            rating, is_list = table.detail(column, "rating"), column.role in LISTS
            parts = {text: table.syntax.parts(text) if is_list else [text] for text in column.distinct}
            known: dict[object, tuple[str, float | None]] = {}
            for k, own in enumerate(map(parts.__getitem__, column.values)):
                rated = rating and zip(own, one_for_each(table, k, rating, len(own)), strict=True)
                for each in rated or own:
                    if (found := known.get(each)) is None:
                        part, grade = (each, "") if isinstance(each, str) else each
                        beside = Spot(k, rating, grade) if rating else None
                        found = known[each] = self._read(Spot(k, column, part), beside)
                    if found[1] is not None:
                        yield k, found[0], found[1]

    def _read(self, at: Spot, rating: Spot | None) -> tuple[str, float | None]:
        is_list, syntax = at.column.role in LISTS, self.table.syntax
        name, _, grade = syntax.item(at.text) if is_list else Item(syntax.meant(at.column.subject))
        level = UNGRADED if is_list else self._level(key(name), at)
        if grade and key(grade) != lists.ANY_LEVEL:
            self.are_in_lists = True
            level = self._level(key(name), at._replace(text=grade))
        elif rating and level is not None:
            if not clean(rating.text):
                self.table.refuse(rating, "the level is empty; write 0 for none")
            level = self._level(key(name), rating)
        if level is not None:
            self.spelling.setdefault(key(name), name)
        return key(name), level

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
