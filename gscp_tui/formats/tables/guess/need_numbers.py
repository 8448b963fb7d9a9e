"""Whether a plain number in a need is a count or a level."""

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.holdings import Holdings, Spot
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.evidence import SMALL, is_mark
from gscp_tui.formats.tables.headings import mentions, words
from gscp_tui.formats.tables.lists import Item, Syntax
from gscp_tui.formats.tables.table import LISTS, Column, Table
from gscp_tui.model.text import quoted

_COUNTING = v.HOW_MANY | v.HEADS
_USUAL_TOP_LEVEL = 5


class NeedNumbers:
    def __init__(self, table: Table, syntax: Syntax, holdings: Holdings, chosen: str | None) -> None:
        self._table, self._holdings, self._chosen = (
            table,
            holdings,
            "level" if syntax.exact and not chosen else chosen,
        )
        self._inline = any(
            item.times is not None
            for column in table.having(*LISTS)
            for value in column.distinct
            for item in syntax.items(value)
        )
        grades = set().union(*holdings.grades.values())
        self._top = max([_USUAL_TOP_LEVEL, *(cells.level(grade) or 0 for grade in grades)])
        self._told = False

    def settle_grid(self) -> None:
        """Gives the columns of a grid with numbers in it the role ``count`` or ``level``."""
        grid = [column for column in self._table.having("mark") if not column.chosen]
        numbers = [
            Spot(column.values.index(value), column, value)
            for column in grid
            for value in column.filled
            if not is_mark(value) and (cells.is_grade(value) or cells.whole(value))
        ]
        for column in grid:
            said = self._chosen or _in_heading(column)
            if said and (numbers or said == "level"):
                column.role = said
        if numbers := [spot for spot in numbers if spot.column.role == "mark"]:
            role = self._of_grid(numbers)
            for column in grid:
                column.role = role if column.role == "mark" else column.role

    def _of_grid(self, numbers: list[Spot]) -> str:
        if share := next((spot for spot in numbers if 0 < (cells.level(spot.text) or 0) < 1), None):
            doubt = (
                f"{quoted(clean(share.text))} may be a total that the members' shares add up to, "
                "which the plan cannot hold; if it is the least level of one member, say so with "
            )
            place = self._table.place(share.k, share.column)
            self._table.ask("need numbers", doubt, Option("need_numbers", "level"), place=place)
        if any(cells.whole(spot.text) is None for spot in numbers):
            return "level"
        if any(cells.level(spot.text) is None for spot in numbers) or self._table.having("rating"):
            return "count"
        largest = max(numbers, key=lambda spot: cells.whole(spot.text) or 0)
        is_plausible = (cells.whole(largest.text) or 0) <= max(SMALL, len(self._holdings.levels))
        scales = {cells.scale(grade) for grades in self._holdings.grades.values() for grade in grades}
        if is_plausible and "numbers" not in scales and len(scales) != 1 + ("" in scales):
            return "count"
        return self._ask(numbers[0] if is_plausible else largest)

    def in_list(self, item: Item, spot: Spot) -> Item:
        """``weld (2)`` or ``weld: 2``."""
        if not (item.grade.isascii() and item.grade.isdigit()) or item.times is not None:
            return item
        role = self._chosen or _in_heading(spot.column) or self._of_item(item, spot)
        return Item(item.name, int(item.grade)) if role == "count" else item

    def _of_item(self, item: Item, spot: Spot) -> str:
        holdings, skill = self._holdings, key(item.name)
        if self._inline or self._table.having("quantity"):
            return "level"
        if self._table.having("rating") or not holdings.graded:
            is_sure = int(item.grade) <= max(SMALL, len(holdings.levels))
            role = "count"
        else:
            scales = set(map(cells.scale, holdings.grades.get(skill, ())))
            is_alike = (
                scales == {"numbers"} or skill not in holdings.spelling or (not scales and item.grade == "1")
            )
            is_sure = (
                is_alike
                and int(item.grade) <= self._top
                and (holdings.are_in_lists or spot.text.endswith(")"))
            )
            role = "level"
        if not is_sure:
            return self._ask(spot)
        if not self._told:
            self._told = True
            self._table.note(
                f"the number in {quoted(spot.text)} is a {role}; ", Option("need_numbers"), " changes that"
            )
        return role

    def _ask(self, spot: Spot) -> str:
        roles = ("level", "count") if self._holdings.graded else ("count", "level")
        self._table.ask(
            "need numbers",
            f"{quoted(clean(spot.text))} could be a head count or a level; say which with ",
            Option("need_numbers", roles[0]),
            " or ",
            Option("need_numbers", roles[1]),
            place=self._table.place(spot.k, spot.column),
        )
        return roles[0]


def _in_heading(column: Column) -> str | None:
    beside = " ".join(word for word in words(column.heading) if word not in words(column.subject))
    is_level, is_count = mentions(beside, v.LEVEL), mentions(beside, _COUNTING)
    return None if is_level == is_count else "level" if is_level else "count"
