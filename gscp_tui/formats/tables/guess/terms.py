"""The words of one table that could be skills: the evidence by which the other table is read."""

from collections.abc import Iterable, Set
from itertools import islice

from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.lists import Syntax
from gscp_tui.formats.tables.money import is_amount
from gscp_tui.formats.tables.table import GRID, LISTS, Column, Table

_MOST_CELLS = 20_000
"""Of a column that nothing shows to be a list of skills."""


def is_graded(column: Column) -> bool:
    """Mostly marks and levels, or empty."""
    return column.share(cells.is_grade) >= 0.5


def _is_figure(text: str) -> bool:
    return is_amount(text) or cells.is_grade(text)


def is_wordy(column: Column) -> bool:
    return column.share(_is_figure) < 0.5


def has_separators(column: Column) -> bool:
    return any(len(lists.split(value)) > 1 for value in islice(column.distinct, _MOST_CELLS))


def heading_keys(table: Table) -> set[str]:
    return {key(column.heading) for column in table.columns if column.heading and not is_wordy(column)}


class Terms:
    """By ``key``. Once the table's roles are ``decided``, only its columns of skills count."""

    def __init__(self, table: Table, names: Set[str] = frozenset(), decided: bool = False) -> None:
        self.listed: set[str] = set()
        """In columns that are headed as lists of skills."""
        self.pieces: set[str] = set()
        """What those fall into if spaces or slashes separate them."""
        self.headed: dict[str, Column] = {}
        """Above marks or levels."""
        self.elsewhere: set[str] = set()
        self.coded: set[str] = set()
        """The headings of columns that give skills by their ids."""
        self._syntax = Syntax(names=names, counts=table.kind == "group", guesses=False)
        self._eager = Syntax(counts=table.kind == "group", numbered_levels=True)
        for column in table.columns:
            if column.role in GRID:
                self.listed.add(key(column.subject or column.heading))
            elif column.role in LISTS or (not decided and not column.role and _may_list(column)):
                self._add(column, column.distinct, self.listed)
            elif decided or column.role:
                continue
            elif is_wordy(column) and not headings.made_of(column.heading, v.NAME | v.RESOURCE | v.GROUP):
                self._add(column, islice(column.distinct, _MOST_CELLS), self.elsewhere)
            if decided and column.role in LISTS and headings.mentions(column.heading, {"id", "code"}):
                self.coded.add(key(column.heading))
            if column.heading and not (decided or column.role or is_wordy(column)):
                self.headed[key(column.heading)] = column
                for skill in headings.skills_in(column.heading):
                    self.headed.setdefault(key(skill), column)

    def __contains__(self, term: object) -> bool:
        return term in self.listed or term in self.headed or term in self.elsewhere

    def _add(self, column: Column, values: Iterable[str], terms: set[str]) -> None:
        parts = self._syntax.distinct_parts(list(values))
        for part in parts:
            terms.update((key(part), key(self._syntax.item(part).name)))
        if terms is self.listed:
            cuts = [
                pattern for sign, pattern in lists.LOOSE.items() if sign != " " or not has_separators(column)
            ]
            for part in parts:
                if not part.isalnum():
                    pieces = {piece for pattern in cuts for piece in pattern.split(part)}
                    self.pieces.update(key(self._eager.item(piece).name) for piece in pieces)
                    self.pieces.update(key(name) for name in _without_number(part))


def _may_list(column: Column) -> bool:
    return headings.announces_skills(column.heading) and (is_wordy(column) or numbers_skills(column))


def numbers_skills(column: Column) -> bool:
    """Its heading allows that what look like numbers or levels, such as 7 or B2, are the skills' ids."""
    heading = column.heading
    is_yes_or_no = column.share(lambda value: cells.mark(value) is not None) == 1 and len(column.filled) < 3
    if headings.says(heading, {"skills", "needs", "need", "requirements"}):
        return not is_yes_or_no or all(value.strip().isdigit() for value in column.filled)
    is_about_skills = headings.made_of(heading, v.HAS, v.NEEDS, v.ID, {"ids"})
    return is_about_skills and (not is_yes_or_no or headings.mentions(heading, v.ID | v.NEEDS))


def _without_number(part: str) -> list[str]:
    """The skill in ``2 welders``."""
    number, _, name = part.partition(" ")
    return [name, name.removesuffix("s")] if number.isdigit() else []
