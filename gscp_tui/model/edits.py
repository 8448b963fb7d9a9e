"""Changes to an instance in which resources and groups keep their places.

Each gives a new instance, or an ``InputError``. What-ifs go by name, and ``with_`` functions by index.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import UNPINNED, Instance
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import quoted

Need = tuple[int, float]
"""A count and a least level."""


def pinned(instance: Instance, resource: str, group: str) -> Instance:
    """The resource goes to the group and is paid for. A forbidden pair cannot be pinned.

    A resource has one pin, so this replaces any other.
    """
    j, i = _index(instance.resources, resource, "resource"), _index(instance.groups, group, "group")
    return _with_pin(instance, j, i + 1)


def unpinned(instance: Instance, resource: str) -> Instance:
    return _with_pin(instance, _index(instance.resources, resource, "resource"), UNPINNED)


def forbidden(instance: Instance, resource: str, group: str) -> Instance:
    """The resource may not go to the group. A pin to that group is lifted."""
    j, i = _index(instance.resources, resource, "resource"), _index(instance.groups, group, "group")
    instance = _with_pin(instance, j, UNPINNED) if instance.pins[j] == i + 1 else instance
    return replace(instance, costs=_without_pair(instance.costs, j, i, instance.m))


def left_out(instance: Instance, resource: str) -> Instance:
    """As if the resource were not there: it is owed no place and no hours, and holds no companion back.

    It stays listed with every pair forbidden, so that a reason for infeasibility can name it.
    """
    j = _index(instance.resources, resource, "resource")
    together, others = instance.together, np.arange(instance.n) != j
    rules = replace(
        instance.rules,
        required=instance.required & others,
        min_hours=instance.min_hours * others,
        undertime_cost=instance.undertime_cost * others,
        together=together.keep(together.items != j),
    )
    costs = instance.costs.with_row(j, np.array([np.inf]))
    return replace(_with_pin(instance, j, UNPINNED), costs=costs, rules=rules)


def _index(names: tuple[str, ...], name: str, kind: str) -> int:
    if name not in names:
        raise InputError(f"the instance has no {kind} {quoted(name)}{suggestion(name, names[:5000])}")
    return names.index(name)


def _with_pin(instance: Instance, j: int, pin: int) -> Instance:
    pins = instance.pins.copy()
    pins[j] = pin
    return replace(instance, pins=pins)


def _without_pair(costs: Costs, j: int, i: int, m: int) -> Costs:
    if not costs.is_sparse:
        row = costs.spread(j, m)
        row[i] = np.inf
        return costs.with_row(j, row)
    first, end = costs.start[j : j + 2]
    at = first + costs.groups[first:end].searchsorted(i)
    if at < end and costs.groups[at] == i:
        items = costs.items.copy()
        items[at] = np.inf
        return costs._replace(items=items)
    start = costs.start + (np.arange(len(costs.start)) > j)
    return Costs(start, np.insert(costs.items, at, np.inf), np.insert(costs.groups, at, i))


def with_rules(instance: Instance, rules: dict[str, Any], **fields: Any) -> Instance:
    return replace(instance, rules=replace(instance.rules, **rules), **fields)


def with_level(instance: Instance, resource: int, skill: int, level: float) -> Instance:
    """Level 0 takes the skill away."""
    new = [level] * bool(level)
    has, (levels,) = _with_items(instance.has, resource, skill, [(instance.levels, new)])
    return with_rules(instance, {"levels": levels}, has=has)


def with_needs(instance: Instance, group: int, skill: int, wanted: Sequence[Need]) -> Instance:
    """In place of all that the group needs of this skill."""
    beside: list[tuple[np.ndarray, Sequence[float]]] = [
        (instance.counts, [need[0] for need in wanted]),
        (instance.need_levels, [need[1] for need in wanted]),
    ]
    needs, (counts, levels) = _with_items(instance.needs, group, skill, beside)
    return with_rules(instance, {"counts": counts, "need_levels": levels}, needs=needs)


def _with_items(
    rows: Ragged, row: int, skill: int, beside: Sequence[tuple[np.ndarray, Sequence[float]]]
) -> tuple[Ragged, list[np.ndarray]]:
    """Replaces a row's items of this skill. Each array beside the items comes with its new values."""
    old, count = rows.start[row] + np.flatnonzero(rows.row(row) == skill), len(beside[0][1])
    at = old[0] if len(old) else rows.start[row + 1]
    items, *others = (
        np.insert(np.delete(array, old), at, np.asarray(new, array.dtype))
        for array, new in [(rows.items, [skill] * count), *beside]
    )
    return Ragged(rows.start + (count - len(old)) * (np.arange(rows.rows + 1) > row), items), others


def with_cost(instance: Instance, resource: int, group: int | None, cost: float) -> Instance:
    """``inf`` forbids. With no group, the cost holds wherever the resource may go, or else everywhere."""
    row = instance.costs.spread(resource, instance.m)
    allowed = row < np.inf
    row[group if group is not None else allowed if allowed.any() else slice(None)] = cost
    return replace(
        instance, costs=instance.costs.with_row(resource, row[:1] if (row == row[0]).all() else row)
    )


def with_rule(instance: Instance, rule: str, row: int, value: float) -> Instance:
    """``rule`` is a field of ``Rules`` with a value for each resource, or for each group."""
    values = instance.stated(rule).copy()
    values[row] = value
    return with_rules(instance, {rule: values})


def with_companions(instance: Instance, rule: str, resource: int, others: Sequence[int]) -> Instance:
    """Those that the resource is ``apart`` from, or ``together`` with. The others keep their own ties."""
    lists: Ragged = getattr(instance, rule)
    kept = lists.keep(lists.items != resource).lists()
    return with_rules(instance, {rule: Ragged.of(kept + [[resource, other] for other in others])})
