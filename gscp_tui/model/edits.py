"""Changes to an instance in which resources and groups keep their places.

Each gives a new instance, or an ``InputError``. What-ifs go by name, and ``with_`` functions by index.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import UNPINNED, Instance
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.pay import is_away, is_unfit
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE, OF_NEEDS, rows_of_two
from gscp_tui.model.text import quoted


def pinned(instance: Instance, resource: str, group: str) -> Instance:
    """The resource goes to the group and is paid for. A forbidden pair cannot be pinned.

    A resource has one pin, so this replaces any other.
    """
    j, i = _index(instance.resources, resource, "resource"), _index(instance.groups, group, "group")
    if why := obstacle(instance, j, i):
        raise InputError(f"{quoted(resource)} cannot be pinned to {quoted(group)}: it {why}")
    return _with_pin(instance, j, i + 1)


def obstacle(instance: Instance, resource: int, group: int) -> str | None:
    """What rules out a pair whatever its stated cost, as the end of a sentence about the resource."""
    pair = np.array([resource]), np.array([group])
    if is_away(instance, *pair)[0]:
        return "is away then"
    return "lacks what every member must have" if is_unfit(instance, *pair)[0] else None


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
    """As in a file, the first times or hours turn a ``max_groups`` of one into any, and the last turn it
    back."""
    new = replace(instance.rules, **rules)
    if (is_timed := any(each is not None for each in (new.start, new.end, new.hours))) != instance.is_timed:
        before, after = (1, ANY_SIZE) if is_timed else (ANY_SIZE, 1)
        most = new.filled("max_groups", len(fields.get("resources", instance.resources)))
        new = replace(new, max_groups=np.where(most == before, after, most))
    if new.start is None and new.end is None and new.away is None:
        new = replace(new, dated=None)
    return replace(instance, rules=new, **fields)


def with_level(instance: Instance, resource: int, skill: int, level: float) -> Instance:
    """Level 0 takes the skill away."""
    new = [level] * bool(level)
    has, (levels,) = _with_items(instance.has, resource, skill, [(instance.levels, new)])
    return with_rules(instance, {"levels": levels}, has=has)


def with_needs(instance: Instance, group: int, skill: int, wanted: Sequence[Mapping[str, Any]]) -> Instance:
    """In place of all that the group needs of this skill. Each has its value for the fields of ``Rules``."""
    beside = [(instance.stated(name), [need[name] for need in wanted]) for name in OF_NEEDS]
    beside.append((np.arange(instance.p), list(range(instance.p, instance.p + len(wanted)))))
    needs, (*values, sources) = _with_items(instance.needs, group, skill, beside)
    also = _rows(instance.rules.also, instance.p) + [need["also"] for need in wanted]
    rules = dict(zip(OF_NEEDS, values, strict=True)) | {"also": rows_of_two(also, np.float64).take(sources)}
    return with_rules(instance, rules, needs=needs)


def has_terms(instance: Instance) -> np.ndarray:
    """For each need, whether it has ``"all"``, a ``max``, a ``total`` or a ``penalty``."""
    return instance.everyone | instance.is_soft | (instance.most < ANY_SIZE) | (instance.totals > 0)


def _rows(rows: Ragged | None, count: int) -> list[list[Any]]:
    return [[] for _ in range(count)] if rows is None else rows.lists()


def with_times(instance: Instance, group: int, span: tuple[int, int], dated: bool) -> Instance:
    """The span ``(0, 0)`` takes its times away."""
    start, end = instance.start.copy(), instance.end.copy()
    start[group], end[group] = span
    others = np.delete(instance.has_times, group).any() or instance.rules.away is not None
    kind = _kind_of_moments(instance, dated, others) if span != (0, 0) else {}
    return with_rules(instance, {"start": start, "end": end, **kind})


def with_away(instance: Instance, resource: int, spans: list[tuple[int, int]], dated: bool) -> Instance:
    away = _rows(instance.rules.away, instance.n)
    others = instance.has_times.any() or any(away[:resource] + away[resource + 1 :])
    away[resource] = spans
    kind = _kind_of_moments(instance, dated, others) if spans else {}
    return with_rules(instance, {"away": rows_of_two(away, np.int64), **kind})


def _kind_of_moments(instance: Instance, dated: bool, has_others: object) -> dict[str, Any]:
    if has_others and dated != instance.is_dated:
        kind = "dates" if instance.is_dated else "numbers of hours"
        raise InputError(f"the other times are {kind}, and an instance takes one kind")
    return {"dated": [dated]}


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
