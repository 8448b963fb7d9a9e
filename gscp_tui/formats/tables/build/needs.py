"""What each group needs: skills, with their counts and levels."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables.build.holdings import (
    UNGRADED,
    Holdings,
    Spot,
    has_ticks,
    neither_mark_nor_level,
    one_for_each,
)
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.entries import Entries
from gscp_tui.formats.tables.lists import Item, Syntax
from gscp_tui.formats.tables.table import GRID, LISTS, Column, detail
from gscp_tui.model.rules import MAX_COUNT
from gscp_tui.model.text import quoted

Wanted = tuple[str, float | None]
"""A skill's key and its least level: 0 for any, and None where the need has none of its own."""
Need = tuple[tuple[Wanted, ...], ...]
"""One member must have one skill of each inner tuple. Nearly always there is just one."""


class Needs:
    def __init__(
        self, entries: Entries, syntax: Syntax, numbers: Callable[[Item, Spot], Item], rows_add_up: bool
    ) -> None:
        """``numbers`` says whether the number in an item such as ``weld (2)`` is a count or a level."""
        self.table, self._syntax, self._numbers = entries.table, syntax, numbers
        self.spelling: dict[str, str] = {}
        self.first_seen: dict[str, Spot] = {}
        self.grades: dict[tuple[str, str], Spot] = {}
        """The levels as they were written, by skill and text."""
        self._ticks = has_ticks(self.table)
        self._has_seats = bool(self.table.having("position"))
        tallies: list[dict[object, Counter[Need]]] = [defaultdict(Counter) for _ in entries.names]
        seats: dict[int, list[tuple[Need, int]]] = defaultdict(list)
        kind = ""
        for column in self.table.having(*LISTS, *GRID):
            kind = headings.stem(column.heading) or kind  # a repeat adds up only within one kind of list
            for k, need, count in self._listed(column) if column.role in LISTS else self._marked(column):
                if self._has_seats:
                    seats[k].append((need, count))
                else:
                    tallies[entries.owner[k]][kind, None if rows_add_up else k][need] += count
        for k, wanted in seats.items():
            if len({count for _, count in wanted}) > 1:
                raise self.table.error(
                    k, self.table.having("position")[0], "one seat's skills have different counts"
                )
            need = tuple(sorted({choice for each, _ in wanted for choice in each}, key=repr))
            tallies[entries.owner[k]][""][need] += wanted[0][1]
        self.open_seats = [0] * len(entries.names)
        """How many of each group's seats anyone can fill."""
        for k, _, _ in entries.filled("position"):
            counts = [cells.whole(each.values[k]) for each in self.table.having("quantity")]
            if k not in seats:
                self.open_seats[entries.owner[k]] += next((each for each in counts if each is not None), 1)
        self.counts: list[Counter[Need]] = [Counter() for _ in tallies]
        for total, tally in zip(self.counts, tallies, strict=True):
            for each in tally.values():
                total |= each

    def add_everything(self, holdings: Holdings, min_level: float | None) -> None:
        """Every skill that someone has."""
        least = min_level or 0
        held = {
            skill
            for row in holdings.levels
            for skill, level in row.items()
            if level == UNGRADED or level >= least
        }
        self.spelling = {skill: name for skill, name in holdings.spelling.items() if skill in held}
        self.counts[0].update((((skill, None),),) for skill in self.spelling)

    def _marked(self, column: Column) -> Iterator[tuple[int, Need, int]]:
        items = {value: self._in_grid(column, value) for value in column.distinct}
        for k, value in enumerate(column.values):
            if item := items[value]:
                yield from self._with_details(k, column, [item])

    def _in_grid(self, column: Column, text: str) -> Item | None:
        marked, level, count = cells.mark(text, self._ticks), cells.level(text), cells.whole(text)
        if column.role == "count" and count is not None:
            return Item(column.subject, count) if count else None
        if column.role == "level" and level is not None:
            return Item(column.subject, grade=text) if level else None
        if marked is None and (level is None or column.role == "count"):
            raise neither_mark_nor_level(self.table, column.values.index(text), column, text)
        return Item(column.subject) if (level if marked is None else marked) else None

    def _listed(self, column: Column) -> Iterator[tuple[int, Need, int]]:
        items: dict[str, list[Item]] = {}
        for k, value in enumerate(column.values):
            if value not in items:
                parts = self._syntax.parts(value)
                items[value] = [
                    self._numbers(self._syntax.item(part), Spot(k, column, part)) for part in parts
                ]
            yield from self._with_details(k, column, items[value])

    def _with_details(self, k: int, column: Column, items: list[Item]) -> Iterator[tuple[int, Need, int]]:
        rating, quantity = detail(self.table, column, "rating"), detail(self.table, column, "quantity")
        grades, counts = (one_for_each(self.table, k, each, len(items)) for each in (rating, quantity))
        for item, grade, counted in zip(items, grades, counts, strict=True):
            spot, count = Spot(k, column, item.grade), 1 if item.times is None else item.times
            if quantity and not cells.is_blank(counted):
                if (times := cells.whole(counted)) is None:
                    raise self.table.error(
                        k, quantity, f"the count {quoted(clean(counted))} is not a whole number"
                    )
                count *= times
            if rating and not item.grade and not cells.is_blank(grade):
                spot = Spot(k, rating, grade)
                if cells.level(grade) is None and key(grade) != lists.ANY_LEVEL:
                    if (marked := cells.mark(grade, self._ticks)) is None:
                        raise neither_mark_nor_level(self.table, k, rating, grade)
                    spot, count = Spot(k, column, ""), count * marked
            if count > MAX_COUNT:
                raise self.table.error(k, column, f"the count {count:,} is past the limit of {MAX_COUNT:,}")
            if count and (cells.level(spot.text) != 0 or (quantity and spot.column is rating)):
                yield (
                    k,
                    (tuple(self._wanted(each, spot, column) for each in self._alternatives(item)),),
                    count,
                )

    def _alternatives(self, item: Item) -> list[Item]:
        """``German or French``."""
        known = self._syntax.known
        if self._syntax.exact or " or " not in item.name or key(item.name) in known:
            return [Item(item.name)]
        parts = [self._syntax.item(part) for part in item.name.split(" or ")]
        return parts if any(key(part.name) in known for part in parts) else [Item(item.name)]

    def _wanted(self, item: Item, spot: Spot, column: Column) -> Wanted:
        folded, grade = key(item.name), item.grade or spot.text
        self.spelling.setdefault(folded, item.name)
        self.first_seen.setdefault(folded, Spot(spot.k, column, item.name))
        if key(grade) == lists.ANY_LEVEL or (level := cells.level(grade)) == 0:
            return folded, 0.0
        if grade:
            self.grades.setdefault((folded, grade), spot)
        return folded, level
