"""What-if changes. Each gives a new instance in which resources and groups keep their places."""

from dataclasses import replace

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import UNPINNED, Instance
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import quoted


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
    """As if the resource were not there: its pin and ``required`` are lifted, and it holds no companion back.

    It stays listed with every pair forbidden, so that a reason for infeasibility can name it.
    """
    j = _index(instance.resources, resource, "resource")
    together = instance.together
    rules = replace(
        instance.rules,
        required=instance.required & (np.arange(instance.n) != j),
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


def with_idle_rule(instance: Instance) -> Instance:
    """With a rule that binds nothing, if it has none, so that the kernels for rules take it."""
    if not instance.is_plain:
        return instance
    return replace(instance, rules=replace(instance.rules, max_size=np.full(instance.m, instance.n)))
