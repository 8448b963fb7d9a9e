"""What each group needs: skills, with their counts and levels."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import reduce
from operator import or_

from gscp_tui.formats.tables import cells, lists
from gscp_tui.formats.tables.build.entries import Entries, filled
from gscp_tui.formats.tables.build.holdings import UNGRADED, Holdings, has_ticks, one_for_each, refuse_as_mark
from gscp_tui.formats.tables.cells import cited, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.lists import Item
from gscp_tui.formats.tables.table import LISTS, Spot
from gscp_tui.model.rules import MAX_COUNT

Wanted = tuple[str, float | None]
"""A skill's key and its least level: 0 for any, and None where the need has none of its own."""
Need = tuple[tuple[Wanted, ...], ...]
"""One member must have one skill of each inner tuple. Nearly always there is just one."""


class Needs:
    def __init__(self, entries: Entries, holdings: Holdings) -> None:
        table = self.table = entries.table
        self.entries = entries
        self.spelling: dict[str, str] = {}
        self.first_seen: dict[str, Spot] = {}
        self.grades: dict[tuple[str, str], Spot] = {}
        """The levels as they were written, by skill and text."""
        self._ticks, positions = has_ticks(table), table.having("position")
        tallies: list[dict[object, Counter[Need]]] = [defaultdict(Counter) for _ in entries.names]
        seats: dict[int, list[tuple[Need, int]]] = defaultdict(list)
        kind, rows_add_up = "", not table.options.same_name or table.is_long
        for column in table.skill_columns:
            kind = column.stem or kind  # a repeat adds up only within one kind of list
            for k, need, count in self._in_column(column):
                if positions:
                    seats[k].append((need, count))
                else:
                    tallies[entries.owner[k]][kind, None if rows_add_up else k][need] += count
        for k, wanted in seats.items():
            if len({count for _, count in wanted}) > 1:
                table.refuse(Spot(k, positions[0], ""), "one seat's skills have different counts")
            need = tuple(sorted({choice for each, _ in wanted for choice in each}, key=repr))
            tallies[entries.owner[k]][""][need] += wanted[0][1]
        self.open_seats = [0] * len(entries.names)
        """How many of each group's seats anyone can fill."""
        for k in (at.k for at in filled(positions) if at.k not in seats):
            counts = [cells.whole(each.values[k]) for each in table.having("quantity")]
            self.open_seats[entries.owner[k]] += next((each for each in counts if each is not None), 1)
        self.counts: list[Counter[Need]] = [reduce(or_, tally.values(), Counter()) for tally in tallies]
        if table.options.needs_all:
            self._add_everything(holdings, table.options.min_level or 0)

    def _add_everything(self, holdings: Holdings, least: float) -> None:
        """Every skill that someone has."""
        held = {s for row in holdings.levels for s, level in row.items() if not UNGRADED < level < least}
        self.spelling = {skill: name for skill, name in holdings.spelling.items() if skill in held}
        self.counts[0].update((((skill, None),),) for skill in self.spelling)

    def _in_column(self, column: Column) -> Iterator[tuple[int, Need, int]]:
        table = self.table
        rating, quantity = table.detail(column, "rating"), table.detail(column, "quantity")
        known: dict[str, list[Item]] = {}
        for k, text in enumerate(column.values):
            if (items := known.get(text)) is None:
                items = known[text] = self._in_cell(Spot(k, column, text))
            grades, counts = (one_for_each(table, k, each, len(items)) for each in (rating, quantity))
            for item, grade, counted in zip(items, grades, counts, strict=True):
                at, count = Spot(k, column, item.grade), 1 if item.times is None else item.times
                if quantity and not cells.is_blank(counted):
                    if (times := cells.whole(counted)) is None:
                        table.refuse(Spot(k, quantity, ""), f"the count {cited(counted)} is no whole number")
                    count *= 1 if times is None else times
                if rating and not item.grade and not cells.is_blank(grade):
                    if cells.level(grade) is not None or key(grade) == lists.ANY_LEVEL:
                        at = Spot(k, rating, grade)
                    elif (marked := cells.mark(grade, self._ticks)) is None:
                        refuse_as_mark(table, Spot(k, rating, grade))
                    else:
                        count *= marked
                if count > MAX_COUNT:
                    table.refuse(Spot(k, column, text), f"the count is past the limit of {MAX_COUNT:,}")
                elif count and (cells.level(at.text) != 0 or (quantity and at.column is rating)):
                    yield k, (tuple(self._wanted(each, at, column) for each in self._choice(item)),), count

    def _in_cell(self, at: Spot) -> list[Item]:
        role, subject, text = at.column.role, at.column.subject, at.text
        if role in LISTS:
            items = self.table.syntax.items(text)
            return [item.as_count() for item in items] if subject == "count" else items
        skill = self.table.syntax.meant(subject)
        marked, level, count = cells.mark(text, self._ticks), cells.level(text), cells.whole(text)
        if role == "count" and count is not None:
            return [Item(skill, count)]
        if role == "level" and level is not None:
            return [Item(skill, grade=text)] * bool(level)
        if marked is None and (level is None or role == "count"):
            refuse_as_mark(self.table, at)
        return [Item(skill)] * bool(level if marked is None else marked)

    def _choice(self, item: Item) -> list[Item]:
        """``German or French``."""
        syntax = self.table.syntax
        if syntax.exact or " or " not in item.name or key(item.name) in syntax.known:
            return [Item(item.name)]
        parts = [syntax.item(part) for part in item.name.split(" or ")]
        return parts if any(key(part.name) in syntax.known for part in parts) else [Item(item.name)]

    def _wanted(self, item: Item, at: Spot, column: Column) -> Wanted:
        skill, grade = key(item.name), item.grade or at.text
        self.spelling.setdefault(skill, item.name)
        self.first_seen.setdefault(skill, Spot(at.k, column, item.name))
        if key(grade) == lists.ANY_LEVEL or (level := cells.level(grade)) == 0:
            return skill, 0.0
        if grade:
            self.grades.setdefault((skill, grade), at)
        return skill, level
