"""The words of one table that could be skills: the evidence by which the other table is read."""

from collections.abc import Set
from dataclasses import replace
from functools import cached_property

from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.column import MOST_CELLS, Column
from gscp_tui.formats.tables.lists import LOOSE, Syntax
from gscp_tui.formats.tables.table import GRID, LISTS, Table


class Terms:
    """By ``key``. With no ``other`` table the roles are decided, and only the columns of skills count."""

    def __init__(self, table: Table, other: Table | None = None, names: Set[str] = frozenset()) -> None:
        self.listed: set[str] = set()
        """In columns that are headed as lists of skills."""
        self.pieces: set[str] = set()
        """What those fall into if spaces or slashes separate them."""
        self.headed: dict[str, Column] = {}
        """Above marks or levels."""
        self.elsewhere: set[str] = set()
        names = heading_keys(other) if other else names
        self._syntax = Syntax(names=names, counts=table.kind == "group", guesses=False)
        for column in table.columns:
            if column.role in GRID:
                self.listed.add(key(column.subject or column.heading))
            elif column.role in LISTS or (other and not column.role and _may_list(column)):
                self._add_list(column)
            elif not other or column.role:
                continue
            elif column.is_wordy and not column.made_of(v.NAME | v.RESOURCE | v.GROUP):
                self._add(self._syntax.distinct_parts(column.filled[:MOST_CELLS]), self.elsewhere)
            if other and column.heading and not (column.role or column.is_wordy):
                self.headed[column.key] = column
                for skill in headings.skills_in(column.heading):
                    self.headed.setdefault(key(skill), column)

    @property
    def likely(self) -> set[str]:
        return self.listed | self.headed.keys() | self.pieces

    @cached_property
    def everything(self) -> set[str]:
        return self.listed | self.headed.keys() | self.elsewhere

    def _add(self, parts: set[str], terms: set[str]) -> None:
        terms.update(map(key, parts), (key(self._syntax.item(part).name) for part in parts))

    def _add_list(self, column: Column) -> None:
        self._add(parts := self._syntax.distinct_parts(column.distinct), self.listed)
        eager = Syntax(counts=self._syntax.counts, numbered_levels=True)
        cuts = [pattern for sign, pattern in LOOSE.items() if sign != " " or not column.has_separators]
        for part in (each for each in parts if not each.isalnum()):
            self.pieces.update(key(eager.item(piece).name) for cut in cuts for piece in cut.split(part))
            number, _, name = key(part).partition(" ")
            self.pieces.update([name, name.removesuffix("s")] * number.isdigit())  # as in '2 welders'


class Fit:
    """Which of the other table's terms a column's cells name."""

    def __init__(self, table: Table, known: Set[str], names: Set[str] = frozenset()) -> None:
        self._syntax = Syntax(known=known, names=names, counts=table.kind == "group")
        self._known, self._eager = known, replace(self._syntax, numbered_levels=True)

    def terms(self, column: Column, loosely: bool = False) -> set[str]:
        parts = self._syntax.distinct_parts(column.filled[:MOST_CELLS])
        pieces = {each for part in parts if loosely for cut in LOOSE.values() for each in cut.split(part)}
        items = (*map(self._syntax.item, parts), *map(self._eager.item, pieces))
        return {key(item.name) for item in items if key(item.name) in self._known}

    def share(self, column: Column) -> float:
        return column.hits(lambda text: not self._known.isdisjoint(self._syntax.skills([text])))


def heading_keys(table: Table) -> set[str]:
    return {column.key for column in table.columns if column.heading and not column.is_wordy}


def _may_list(column: Column) -> bool:
    return column.announces_skills and (column.is_wordy or numbers_skills(column))


def numbers_skills(column: Column) -> bool:
    """Its heading allows that what look like numbers or levels, such as 7 or B2, are the skills' ids."""
    is_yes_or_no = column.share(cells.is_mark) == 1 and len(column.filled) < 3
    if column.says({"skills", "needs", "need", "requirements"}):
        return not is_yes_or_no or column.holds_digits
    is_about_skills = column.made_of(v.HAS, v.NEEDS, v.ID, {"ids"})
    return is_about_skills and (not is_yes_or_no or column.mentions(v.ID | v.NEEDS))
