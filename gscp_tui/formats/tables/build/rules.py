"""Sizes, limits, penalties, and who may be with whom: the fields of ``Rules`` that are not about skills."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables.amounts import Amounts
from gscp_tui.formats.tables.build.needs import Needs
from gscp_tui.formats.tables.entries import Entries
from gscp_tui.formats.tables.table import Column, Table
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE, DEFAULTS, MAX_COUNT

_Span = tuple[int | None, int | None]
_PEOPLE = f"a number of people up to {MAX_COUNT:,}"


def group_rules(groups: Entries, needs: Needs, options: ReadOptions) -> dict[str, Any]:
    places = [counts.total() + free for counts, free in zip(needs.counts, needs.open_seats, strict=True)]
    table = groups.table
    least: dict[int, int] = {}
    most: dict[int, int] = {}
    for role in ("size", "min_size", "max_size"):
        for i, (low, high) in groups.values(groups.table.having(role), _span, _PEOPLE).items():
            if low is not None and (role != "max_size" or low != high):
                least[i] = low
            if high is not None and (role != "min_size" or low != high):
                most[i] = high
    least |= {i: max(least.get(i, 0), places[i]) for i, free in enumerate(needs.open_seats) if free}
    for k, column, _ in groups.filled("size", "min_size", "max_size"):
        i = groups.owner[k]
        if least.get(i, 0) > most.get(i, ANY_SIZE):
            raise table.error(k, column, f"the least size, {least[i]}, is above the largest, {most[i]}")
    has_seats = bool(table.having("seats", "position")) and max(places, default=0) > 1
    one_role = dict.fromkeys(range(len(places)), has_seats) | groups.values(
        groups.table.having("one_role"), _mark, "yes or no"
    )
    fields: dict[str, Mapping[int, Any]] = {
        "min_size": least,
        "max_size": most,
        "one_role": one_role,
        "skip_cost": _penalties(groups, options),
    }
    return _arrays(fields, len(groups.names))


def resource_rules(resources: Entries, groups: int, lists: Mapping[str, list[list[int]]]) -> dict[str, Any]:
    """``lists`` holds what other sheets say under ``apart`` and ``together``."""

    def limit(text: str) -> int | None:
        number = max(1, groups) if cells.is_unlimited(text) else cells.whole(text)
        return number if number is None or number <= MAX_COUNT else None

    fields: dict[str, Mapping[int, Any]] = {
        "max_groups": resources.values(
            resources.table.having("max_groups"), limit, f"a number of groups up to {MAX_COUNT:,}"
        ),
        "required": resources.values(resources.table.having("required"), _mark, "yes or no"),
    }
    rules = _arrays(fields, len(resources.names))
    for role in ("apart", "together"):
        pairs: dict[frozenset[int], list[int]] = {}
        for k, column, value in resources.filled(role):
            for other in companions(
                resources, resources.syntax.parts(value), role, resources.table, k, column
            ):
                pairs.setdefault(frozenset((resources.owner[k], other)), [resources.owner[k], other])
        rules[role] = Ragged.of([pair for both, pair in pairs.items() if len(both) > 1] + lists.get(role, []))
    return rules


def companions(
    resources: Entries, names: list[str], role: str, table: Table, k: int, column: Column
) -> list[int]:
    found = [
        resources.named(name, table, k, column)
        for name in names
        if cells.mark(name) is not False or cells.key(name) in resources.index
    ]
    if role == "together" and None in found:
        text = f"{table.place(k, column)}: the plan does not honour being with someone who is left out"
        table.doubt(text, [f"alone:{'+'.join(names)}"], "leave out the others too")
    return [j for j in found if j is not None]


def _mark(text: str) -> bool | None:
    return cells.mark(text, beside_ticks=True)


def _span(text: str) -> _Span | None:
    span = (None, None) if cells.is_unlimited(text) else cells.span(text)
    return span if span and all((end or 0) <= MAX_COUNT for end in span) else None


def _penalties(groups: Entries, options: ReadOptions) -> dict[int, float]:
    columns = groups.table.having("skip_cost")
    amounts = Amounts(groups.table, columns, options.decimal)
    meaning = {
        text: value
        for column in columns
        for text, value in zip(column.values, amounts.values(column, may_forbid=True).tolist(), strict=True)
    }
    return groups.values(groups.table.having("skip_cost"), meaning.get, "a cost")


def _arrays(fields: Mapping[str, Mapping[int, Any]], length: int) -> dict[str, Any]:
    arrays = {}
    for name, values in fields.items():
        arrays[name] = np.full(length, DEFAULTS[name])
        arrays[name][list(values)] = list(values.values())
    return arrays
