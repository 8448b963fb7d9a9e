"""Sizes, limits, penalties, and who may be with whom: the fields of ``Rules`` that are not about skills."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gscp_tui.formats import native
from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables.build.amounts import Amounts
from gscp_tui.formats.tables.build.entries import Entries, filled
from gscp_tui.formats.tables.build.hours import hour_limits, periods
from gscp_tui.formats.tables.build.needs import Needs
from gscp_tui.formats.tables.build.times import Times
from gscp_tui.formats.tables.table import SIZES, Spot, Table
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE, DEFAULTS, MAX_COUNT


def group_rules(groups: Entries, needs: Needs) -> dict[str, Any]:
    counted = (sum(n for need, n in counts.items() if need.terms.has_count) for counts in needs.counts)
    places = [count + free for count, free in zip(counted, needs.open_seats, strict=True)]
    table = groups.table
    least: dict[int, int] = {}
    most: dict[int, int] = {}
    for role in SIZES:
        sizes = groups.values(table.having(role), _span, f"a number of people up to {MAX_COUNT:,}")
        for i, (low, high) in sizes.items():
            if low is not None and (role != "max_size" or low != high):
                least[i] = low
            if high is not None and (role != "min_size" or low != high):
                most[i] = high
    least |= {i: max(least.get(i, 0), places[i]) for i, free in enumerate(needs.open_seats) if free}
    for at in filled(table.having(*SIZES)[:1]):
        if least.get(i := groups.owner[at.k], 0) > most.get(i, ANY_SIZE):
            table.refuse(at, f"the least size, {least[i]}, is above the largest, {most[i]}")
    has_seats = bool(table.having("seats", "position")) and max(places, default=0) > 1
    one_role = dict.fromkeys(range(len(places)), has_seats) | _marks(groups, "one_role")
    amounts, columns = Amounts(table, "skip_cost"), table.having("skip_cost")
    meaning = {t: cost for c in columns for t, cost in zip(c.values, amounts.values(c, True), strict=True)}
    skip_cost = groups.values(columns, meaning.get, "a cost")
    return _arrays(len(groups.names), min_size=least, max_size=most, one_role=one_role, skip_cost=skip_cost)


def resource_rules(resources: Entries, groups: int, further: list[Table], times: Times) -> dict[str, Any]:
    """A column of the resources ties pairs, and a row of a ``further`` table all whom it lists."""

    def limit(text: str) -> int | None:
        if cells.is_unlimited(text):
            return ANY_SIZE if times.is_timed or table.syntax.exact else max(1, groups)
        number = cells.whole(text)
        return number if number is None or number <= MAX_COUNT else None

    table = resources.table
    limits = resources.values(table.having("max_groups"), limit, f"a number of groups up to {MAX_COUNT:,}")
    for column in table.having("max_groups")[:1]:
        often = periods(table, column, times.days)
        limits = {j: min(int(most * often), ANY_SIZE) for j, most in limits.items()}
    if times.is_timed:
        limits = dict.fromkeys(range(len(resources.names)), ANY_SIZE) | limits
    hours = {role: found for role, found in hour_limits(resources, times.days).items() if found}
    rules = _arrays(len(resources.names), max_groups=limits, required=_marks(resources, "required"), **hours)
    for role in "apart", "together":
        ties: dict[object, list[int]] = {}
        for at in filled(table.having(role)):
            j = resources.owner[at.k]
            for other in _companions(resources, table, at):
                ties.setdefault(frozenset((j, other)), [j, other])
        ties = {both: pair for both, pair in ties.items() if pair[0] != pair[1]}
        for each in further:
            for at in filled(each.having(role)):
                ties.setdefault((each, at.k), []).extend(_companions(resources, each, at))
        rules[role] = Ragged.of([list(dict.fromkeys(tie)) for tie in ties.values()])
    return rules


def with_units(instance: Instance, resources: Entries) -> Instance:
    """Only a workbook of our own numbers a single unit."""
    table = resources.table
    units = resources.values(table.having("units"), cells.whole, "a number of units")
    if not (units := {j: count for j, count in units.items() if count > 1 or table.syntax.exact}):
        return instance
    document = native.to_dict(instance)
    for j, count in units.items():
        document["resources"][j]["units"] = count
    del document["format"]
    return replace(native.from_dict(document), name=instance.name)


def _companions(resources: Entries, table: Table, at: Spot) -> list[int]:
    found = resources.listed(table, at)
    if at.column.role == "together" and None in found:
        text = f"{table.place(at)}: the plan does not honour being with someone who is left out"
        table.doubt(text, ["alone:" + "+".join(resources.syntax.parts(at.text))], "leave out the others too")
    return [j for j in found if j is not None]


def _marks(entries: Entries, role: str) -> dict[int, bool]:
    return entries.values(entries.table.having(role), lambda text: cells.mark(text, True), "yes or no")


def _span(text: str) -> tuple[int | None, int | None] | None:
    span = (None, None) if cells.is_unlimited(text) else cells.span_in_date(text) or cells.span(text)
    return span if span and all((end or 0) <= MAX_COUNT for end in span) else None


def _arrays(length: int, **fields: Mapping[int, Any]) -> dict[str, Any]:
    arrays = {name: np.full(length, DEFAULTS[name]) for name in fields}
    for name, values in fields.items():
        arrays[name][list(values)] = list(values.values())
    return arrays
