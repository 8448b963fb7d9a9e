"""What each group needs: skills, with their counts and levels."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import reduce
from operator import or_
from typing import NamedTuple

from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables.build.amounts import Amounts
from gscp_tui.formats.tables.build.entries import Entries, filled
from gscp_tui.formats.tables.build.holdings import UNGRADED, Holdings, has_ticks, one_for_each, refuse_as_mark
from gscp_tui.formats.tables.cells import cited, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.lists import Item
from gscp_tui.formats.tables.table import LISTS, TERMS, Spot
from gscp_tui.model.rules import ANY_SIZE, MAX_COUNT, MAX_SOFT_COUNT
from gscp_tui.model.times import HOUR, MAX_HOURS

Wanted = tuple[str, float | None]
"""A skill's key and its least level: 0 for any, and None where the need has none of its own."""
Choices = tuple[tuple[Wanted, ...], ...]
"""One member must have one skill of each inner tuple. Nearly always there is just one."""
_SAID = re.compile(
    r"(?:(?:all|everyone)[: ]|(?:max\.?|at most|up to|no more than) (?P<most>[0-9]{1,6}) ?[x×]? )"
    r" ?(?P<skill>.+)",
    re.I,
)


class Conditions(NamedTuple):
    """What a need asks beyond a count. The first four are named like the fields of ``Rules``."""

    everyone: bool = False
    most: int = ANY_SIZE
    totals: int = 0
    penalties: float = math.inf
    also: tuple[Wanted, ...] = ()
    has_count: bool = True
    row: int = 0
    """Keeps equal needs apart."""


PLAIN = Conditions()


class Need(NamedTuple):
    choices: Choices
    terms: Conditions = PLAIN


class Needs:
    def __init__(self, entries: Entries, holdings: Holdings) -> None:
        table = self.table = entries.table
        self.entries = entries
        self.spelling: dict[str, str] = {}
        self.first_seen: dict[str, Spot] = {}
        self.grades: dict[tuple[str, str], Spot] = {}
        """The levels as they were written, by skill and text."""
        self._ticks, positions = has_ticks(table), table.having("position")
        amounts = Amounts(table, "need_penalty")
        self._penalties = {column: amounts.values(column, True) for column in table.having("need_penalty")}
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
            if len({need.terms for need, _ in wanted}) > 1:
                table.refuse(Spot(k, positions[0], ""), "one seat's skills have different terms")
            choices = tuple(sorted({choice for each, _ in wanted for choice in each.choices}, key=repr))
            need = Need(choices, wanted[0][0].terms)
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
        self.counts[0].update(Need((((skill, None),),)) for skill in self.spelling)

    def _in_column(self, column: Column) -> Iterator[tuple[int, Need, int]]:
        table = self.table
        rating, quantity = table.detail(column, "rating"), table.detail(column, "quantity")
        details = {role: each for role in TERMS if (each := table.detail(column, role)) and each.sample}
        known: dict[str, list[tuple[Item, Conditions]]] = {}
        for k, text in enumerate(column.values):
            if (items := known.get(text)) is None:
                items = known[text] = list(self._with_terms(Spot(k, column, text)))
            grades, counts = (one_for_each(table, k, each, len(items)) for each in (rating, quantity))
            for (item, terms), grade, counted in zip(items, grades, counts, strict=True):
                at, count = Spot(k, column, item.grade), 1 if item.times is None else item.times
                is_counted = item.times is not None or not cells.is_blank(counted)
                if key(counted) in ("all", "everyone"):
                    terms = terms._replace(everyone=True)
                elif quantity and not cells.is_blank(counted):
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
                if details or terms is not PLAIN:
                    terms = self._in_row(Spot(k, column, text), terms, details, count * is_counted)
                    count = count if terms.has_count else 1
                if count > MAX_COUNT:
                    table.refuse(Spot(k, column, text), f"the count is past the limit of {MAX_COUNT:,}")
                elif count and (cells.level(at.text) != 0 or (quantity and at.column is rating)):
                    choice = tuple(self._wanted(each, at, column) for each in self._choice(item))
                    if terms.totals:  # every level counts toward it, unless the need names a least one
                        choice = tuple((skill, level or 0.0) for skill, level in choice)
                    yield k, Need((choice,), terms), count

    def _in_row(self, at: Spot, terms: Conditions, details: dict[str, Column], count: int) -> Conditions:
        """With what the cells beside the need say. ``count`` is 0 unless one is written."""
        table = self.table
        for role, column in details.items():
            if cells.is_blank((beside := Spot(at.k, column, column.values[at.k])).text):
                continue
            if role == "need_penalty":
                terms = terms._replace(penalties=float(self._penalties[column][at.k]))
            elif role == "also":
                items = table.syntax.items(beside.text)
                terms = terms._replace(
                    also=tuple(self._wanted(i, beside._replace(text=""), column) for i in items)
                )
            else:
                terms = self._summed(terms, role.removeprefix("need_"), beside)
        is_summed = terms.most < ANY_SIZE or terms.totals > 0
        if terms.penalties < math.inf and (is_summed or terms.everyone):
            if table.syntax.exact or len(table.skill_columns) == 1:
                table.refuse(at, "a penalty cannot go with all, a most or a total; give each its own row")
            terms = terms._replace(penalties=math.inf)  # it is for the row's other needs
        if terms.penalties < math.inf and count > MAX_SOFT_COUNT:
            table.refuse(at, f"with a penalty, the limit of a count is {MAX_SOFT_COUNT:,}")
        has_count = not terms.everyone and (count > 0 or not is_summed)
        return terms if terms == PLAIN else terms._replace(has_count=has_count, row=at.k * table.syntax.exact)

    def _summed(self, terms: Conditions, role: str, at: Spot) -> Conditions:
        """With the ``max`` or the ``total`` in a cell."""
        if role == "max":
            most = ANY_SIZE if cells.is_unlimited(at.text) else cells.whole(at.text)
            if most is not None and (most <= MAX_COUNT or most == ANY_SIZE):
                return terms._replace(most=most)
        elif (total := cells.level(at.text)) is not None and total <= MAX_HOURS:
            return terms._replace(totals=round(total * HOUR))
        self.table.refuse(
            at, f"{cited(at.text)} is not a number of {'members' if role == 'max' else 'levels'}"
        )
        return terms

    def _with_terms(self, at: Spot) -> Iterator[tuple[Item, Conditions]]:
        """The needs in a cell, with what its column or words such as 'at most 2' say of them."""
        role, syntax = at.column.role, self.table.syntax
        if role in ("max", "total"):
            if not cells.is_blank(at.text) and (terms := self._summed(PLAIN, role, at)) != PLAIN:
                yield Item(syntax.meant(at.column.subject)), terms
            return
        for item in self._in_cell(at):
            terms = Conditions(everyone=True) if role == "everyone" else PLAIN
            said = (
                _SAID.fullmatch(item.name) if syntax.guesses and key(item.name) not in syntax.known else None
            )
            if said and (skill := headings.skill_in(said["skill"], syntax.known)):
                item = item._replace(name=skill)
                terms = terms._replace(most=int(said["most"])) if said["most"] else Conditions(everyone=True)
            if at.column.subject == "total" and role in LISTS and item.grade[:1].isdigit():
                item, terms = (
                    item._replace(grade=""),
                    self._summed(terms, "total", at._replace(text=item.grade)),
                )
                if not terms.totals:
                    continue
            yield item, terms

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
