"""The skills that each resource has, and their levels."""

from collections import defaultdict
from typing import NamedTuple

from gscp_tui.errors import InputError, Phrase
from gscp_tui.formats.tables import cells, lists
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.entries import Entries
from gscp_tui.formats.tables.lists import Syntax
from gscp_tui.formats.tables.roles.evidence import holds_marks
from gscp_tui.formats.tables.roles.ratings import detail
from gscp_tui.formats.tables.table import GRID, LISTS, Column, Table
from gscp_tui.model.text import quoted

UNGRADED = 0.0
"""In place of a level, for a skill that is only listed or ticked."""


class Spot(NamedTuple):
    """Where something was first read."""

    k: int
    column: Column
    text: str


def require_skills(table: Table) -> None:
    if table.rows and not table.having(*LISTS, *GRID):
        wanted = "skills" if table.kind == "resource" else "needs"
        choice = table.option("columns", "B=skills")
        raise table.grid.error(Phrase(f"no column seems to hold {wanted}; choose one with ", choice))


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
        require_skills(self.table)
        for column in self.table.having(*LISTS, *GRID):
            self._read_list(column, syntax) if column.role in LISTS else self._read_grid(column)

    def _add(self, k: int, skill: str, level: float) -> None:
        held, folded = self.levels[self._owner[k]], key(skill)
        held[folded] = max(level, held.get(folded, UNGRADED))
        self.spelling.setdefault(folded, skill)

    def _read_grid(self, column: Column) -> None:
        rating = detail(self.table, column, "rating")
        first = dict(zip(reversed(column.values), range(len(column.values) - 1, -1, -1), strict=True))
        meaning = {
            value: self._level(column.subject, Spot(first[value], column, value)) for value in column.distinct
        }
        for k, value in enumerate(column.values):
            level = meaning[value]
            if level is not None and rating:
                level = self._rated(column.subject, Spot(k, rating, rating.values[k]))
            if level is not None:
                self._add(k, column.subject, level)

    def _read_list(self, column: Column, syntax: Syntax) -> None:
        rating = detail(self.table, column, "rating")
        listed = {value: syntax.items(value) for value in column.distinct}
        for k, value in enumerate(column.values):
            grades = one_for_each(self.table, k, rating, len(listed[value])) if rating else ()
            for place, (skill, _, grade) in enumerate(listed[value]):
                level: float | None = UNGRADED
                if grade and key(grade) != lists.ANY_LEVEL:
                    self.are_in_lists = True
                    level = self._level(skill, Spot(k, column, grade))
                elif rating:
                    level = self._rated(skill, Spot(k, rating, grades[place]))
                if level is not None:
                    self._add(k, skill, level)

    def _rated(self, skill: str, spot: Spot) -> float | None:
        if not clean(spot.text):
            raise self.table.error(spot.k, spot.column, "the level is empty; write 0 for none")
        return self._level(skill, spot)

    def _level(self, skill: str, spot: Spot) -> float | None:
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
        self.graded.setdefault(key(skill), spot)
        self.grades[key(skill)].add(text)
        return level
