"""The ``cost`` and ``forbid`` of a document's resources."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.native.values import Entries, a_list, amount, amounts, position
from gscp_tui.formats.native.versions import FIRST, too_new
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.costs import ELSEWHERE, Costs
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import counted, quoted

MOST_SPREAD = 1_000_000
"""The most costs that ``forbid`` may add to the dense layout; with more, the layout is sparse."""


def read_costs(resources: Entries, group_at: dict[str, int], version: str) -> Costs:
    """Sparse if any cost is an object."""
    m, given = (
        len(group_at),
        [entry["cost"] if "cost" in entry else _default(entry) for entry in resources.values()],
    )
    rows = Ragged.from_lengths(*_values(resources, given, group_at, version))
    if version == FIRST:
        return Costs(*rows)
    forbidden = _forbidden(resources, group_at)
    spread = np.zeros(len(given), bool)
    spread[forbidden.resources] = True
    spread &= rows.lengths() == 1
    if dict in map(type, given) or np.count_nonzero(spread) * m > MOST_SPREAD:
        return _sparse(rows, _groups(resources, given, group_at, len(rows.items)), forbidden)
    copies = np.where(spread, m, 1)
    costs = Costs.dense(rows.lengths() * copies, rows.items.repeat(copies.repeat(rows.lengths())))
    costs.items[costs.start[forbidden.resources] + forbidden.groups] = np.inf
    return costs


def _default(entry: dict[str, Any]) -> int:
    return 0 if "hourly_cost" in entry or "hire_cost" in entry else 1


def _values(
    resources: Entries, given: list[Any], group_at: dict[str, int], version: str
) -> tuple[np.ndarray, np.ndarray]:
    """How many costs each resource has, and all of them."""
    lengths: list[int] = []
    values: list[Any] = []
    for name, cost in zip(resources, given, strict=True):
        if type(cost) is list:
            if len(cost) != len(group_at):
                raise InputError(
                    f"it has {counted(len(cost), 'cost')} for {counted(len(group_at), 'group')}",
                    place=f"resource {quoted(name)}",
                )
            row: Any = cost or [None]
        elif type(cost) is dict:
            if version == FIRST:
                raise too_new("an object of costs", f"resource {quoted(name)}")
            row = cost.values()
        elif cost is None:
            raise InputError(
                "the cost is null; give a number, or a list in which null forbids a group",
                place=f"resource {quoted(name)}",
            )
        else:
            row = [cost]
        lengths.append(len(row))
        values += row
    if (items := amounts(values)) is None:
        for name, cost in zip(resources, given, strict=True):
            _check_each(cost, group_at, f"resource {quoted(name)}")
    assert items is not None
    return np.array(lengths, np.int64), items


def _check_each(given: Any, groups: Iterable[str], place: str) -> None:
    if type(given) not in (list, dict):
        amount(given, "the cost", place)
    elif amounts(list(given.values()) if type(given) is dict else given) is None:
        for group, cost in given.items() if type(given) is dict else zip(groups, given, strict=True):
            if cost is not None:
                amount(cost, "the cost", f"{place}, group {quoted(group)}")


def _forbidden(resources: Entries, group_at: dict[str, int]) -> Assignment:
    who: list[int] = []
    where: list[int] = []
    for j, (name, entry) in enumerate(resources.items()):
        if "forbid" in entry:
            place = f"resource {quoted(name)}"
            names = a_list(entry["forbid"], "forbid", place)
            groups = {position(group, group_at, "group", "forbid names", place) for group in names}
            who += [j] * len(groups)
            where += groups
    return Assignment.of(who, where)


def _groups(resources: Entries, given: list[Any], group_at: dict[str, int], count: int) -> np.ndarray:
    """The group of each cost that is written; ``ELSEWHERE`` for a single number."""

    def of(cost: Any) -> Iterable[int]:
        if type(cost) is dict:
            return map(group_at.__getitem__, cost)
        return range(len(cost)) if type(cost) is list and cost else (ELSEWHERE,)

    try:
        return np.fromiter(chain.from_iterable(map(of, given)), np.int32, count)
    except KeyError:
        for name, cost in zip(resources, given, strict=True):
            for group in cost if type(cost) is dict else ():
                position(group, group_at, "group", "it has a cost for", f"resource {quoted(name)}")
        raise


def _sparse(rows: Ragged, where: np.ndarray, forbidden: Assignment) -> Costs:
    who, costs, single = rows.owners(), rows.items, where == ELSEWHERE
    elsewhere = np.full(rows.rows, np.inf)
    elsewhere[who[single]] = costs[single]
    listed = ~single & (costs < np.inf)
    if len(forbidden):
        listed &= ~forbidden.holds(who, where)
    excepted = forbidden.keep(elsewhere[forbidden.resources] < np.inf)
    return Costs.sparse(
        elsewhere,
        np.append(who[listed], excepted.resources),
        np.append(where[listed], excepted.groups),
        np.append(costs[listed], np.full(len(excepted), np.inf)),
    )
