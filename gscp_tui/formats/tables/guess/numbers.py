"""The columns that give the level of a row's skill, and whether a number in a need is a count or a level."""

from string import digits

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.holdings import Holdings
from gscp_tui.formats.tables.cells import cited, key
from gscp_tui.formats.tables.column import SMALL, USUAL_TOP_LEVEL, Column
from gscp_tui.formats.tables.headings import words
from gscp_tui.formats.tables.lists import Item
from gscp_tui.formats.tables.table import Spot, Table
from gscp_tui.model.text import quoted

_OF_A_SKILL = v.LEAST | v.NEEDS | v.HAS | v.SEAT | {"experience", "primary", "secondary", "target"}
"""'Min level' rates skills, and 'Risk level' does not."""


def _ratings(table: Table) -> tuple[list[Column], list[Column]]:
    """Those that surely rate skills, and all with a word for a level. A cell holds one, or a list of them."""
    found = [each for each in table.open if each.mentions(v.LEVEL) and (each.sample or each.faults)]
    found = [each for each in found if each.share(_lists_grades) >= 0.5]
    return [column for column in found if column.made_of(v.LEVEL, _OF_A_SKILL)], found


def _lists_grades(text: str) -> bool:
    return cells.is_grade(text) or all(map(cells.is_grade, lists.split(text)))


def find_need_ratings(table: Table) -> None:
    _take(table, [] if table.having("rating") else _ratings(table)[0])
    for column in table.open if table.repeats and not table.having("rating") else ():
        if column.made_of(v.MUST) and column.holds_marks and not column.holds_digits:
            column.role = "rating"


def find_skill_ratings(table: Table, groups: Table) -> None:
    """A level for a whole list counts only if needs have levels."""
    if table.having("rating", "level") or not table.skill_columns:
        return
    (sure, found), listing = _ratings(table), table.lists
    is_long = table.is_single and (table.repeats or listing[0].says(("skill", "language")))
    are_graded = groups.having("rating", "level") or any(i.grade.strip(digits) for i in _items(groups))
    if is_long:
        held = [each for each in table.open if table.repeats and each.says(v.HOLDS) and each.sample]
        sure = sure or found or [each for each in held if each.holds_marks]
    elif not (are_graded or len(sure) == len(listing) > 1):
        sure = [
            c for c in sure if any(lists.split(text)[1:] for text in c.sample if not cells.is_grade(text))
        ]
    _take(table, sure)
    for column in table.open if is_long and not sure else ():
        if column.holds_small_numbers() and table.varies(column) and not column.mentions(v.UNRELATED | v.ID):
            table.ask_about(column, "may be the level of each row's skill", "rating", "ignore")


def _take(table: Table, candidates: list[Column]) -> None:
    """One for each list. For a single list, one that differs between a name's rows, and the nearest."""
    if len(listing := table.lists) == 1:
        candidates.sort(key=lambda each: (not table.varies(each), abs(each.index - listing[0].index)))
    table.give("rating", candidates[: max(1, len(listing))])


def _items(table: Table) -> list[Item]:
    return [item for column in table.lists for text in column.filled for item in table.syntax.items(text)]


class NeedNumbers:
    """Gives a grid's columns the role ``count`` or ``level``, and a list that word as its subject."""

    def __init__(self, table: Table, holdings: Holdings) -> None:
        self._table, self._holdings, self._chosen = table, holdings, table.options.need_numbers
        self._most_people = max(SMALL, len(holdings.levels))

    def settle(self) -> None:
        table, syntax = self._table, self._table.syntax
        grid = [column for column in table.having("mark") if not column.chosen]
        spots = [Spot.first(each, text) for each in grid for text in each.filled if not cells.is_mark(text)]
        spots = [at for at in spots if cells.is_grade(at.text) or cells.whole(at.text)]
        for column in grid:
            if (said := self._chosen or _in_heading(column)) and (spots or said != "count"):
                column.role = said
        if spots := [at for at in spots if at.column.role == "mark"]:
            table.give(self._of_grid(spots), (column for column in grid if column.role == "mark"))
        for column in table.lists:
            parts = ((k, part) for k, text in enumerate(column.values) for part in table.syntax.parts(text))
            if self._chosen == "total":
                column.subject = "total"
            elif spots := [Spot(k, column, part) for k, part in parts if syntax.item(part).has_plain_number]:
                said = self._chosen or column.subject or "level" * table.syntax.exact or _in_heading(column)
                column.subject = said or self._of_list(spots)

    def _of_grid(self, spots: list[Spot]) -> str:
        for at in [at for at in spots if 0 < (cells.level(at.text) or 0) < 1][:1]:
            doubt = f"{cited(at.text)} may be a total that the members' levels add up to, or a least level"
            answers = (Option("need_numbers", each) for each in ("total", "level"))
            self._table.ask("need numbers", doubt, *answers, at=at)
            return "total"
        if any(cells.whole(at.text) is None for at in spots):
            return "level"
        if any(cells.level(at.text) is None for at in spots) or self._table.having("rating"):
            return "count"
        largest = max(spots, key=lambda at: cells.whole(at.text) or 0)
        if (cells.whole(largest.text) or 0) > self._most_people:
            return self._ask(largest)
        scales = set(map(cells.scale, self._holdings.all_grades))
        return "count" if "numbers" not in scales and len(scales - {""}) != 1 else self._ask(spots[0])

    def _of_list(self, spots: list[Spot]) -> str:
        """``weld (2)`` or ``weld: 2``."""
        table, holdings = self._table, self._holdings
        if table.having("quantity") or any(item.times is not None for item in _items(table)):
            return "level"
        role = "count" if table.having("rating") or not holdings.graded else "level"
        top = max([USUAL_TOP_LEVEL, *(cells.level(grade) or 0 for grade in holdings.all_grades)])
        for at in spots:
            skill, number = key(table.syntax.item(at.text).name), table.syntax.item(at.text).grade
            scales = set(map(cells.scale, holdings.grades.get(skill, ())))
            is_alike = scales == {"numbers"} or (
                not scales and (number == "1" or skill not in holdings.spelling)
            )
            may_be_level = is_alike and int(number) <= top and (holdings.are_in_lists or at.text[-1] == ")")
            if not (may_be_level if role == "level" else int(number) <= self._most_people):
                return self._ask(at)
        table.note(f"the number in {quoted(at.text)} is a {role}; ", Option("need_numbers"), " changes that")
        return role

    def _ask(self, at: Spot) -> str:
        roles: tuple[str, ...] = ("level", "count") if self._holdings.graded else ("count", "level")
        doubt = f"{cited(at.text)} could be a head count or a level"
        if "numbers" in map(cells.scale, self._holdings.all_grades):
            roles, doubt = (*roles, "total"), f"{doubt}, or a total of the members' levels"
        self._table.ask("need numbers", doubt, *(Option("need_numbers", role) for role in roles), at=at)
        return roles[0]


def _in_heading(column: Column) -> str | None:
    beside = set(words(column.heading)) - set(words(column.subject))
    is_level, is_count = bool(beside & v.LEVEL), bool(beside & (v.HOW_MANY | v.HEADS))
    return None if is_level == is_count else "level" if is_level else "count"
