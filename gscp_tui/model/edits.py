"""What-if changes. Each gives a new instance in which resources and groups keep their places."""

from dataclasses import replace

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.instance import UNPINNED, Instance
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import quoted


def pinned(instance: Instance, resource: str, group: str) -> Instance:
    """The resource goes to the group and is paid for. A forbidden pair cannot be pinned."""
    j, i = _index(instance.resources, resource, "resource"), _index(instance.groups, group, "group")
    return _with_pin(instance, j, i + 1)


def unpinned(instance: Instance, resource: str) -> Instance:
    return _with_pin(instance, _index(instance.resources, resource, "resource"), UNPINNED)


def forbidden(instance: Instance, resource: str, group: str) -> Instance:
    """The resource may not go to the group. A pin to that group is lifted."""
    j, i = _index(instance.resources, resource, "resource"), _index(instance.groups, group, "group")
    row = instance.costs.spread(j, instance.m)
    row[i] = np.inf
    return _with_costs(_with_pin(instance, j, UNPINNED) if instance.pins[j] == i + 1 else instance, j, row)


def left_out(instance: Instance, resource: str) -> Instance:
    """The resource may go nowhere. It stays listed, so that a reason for infeasibility can name it."""
    j = _index(instance.resources, resource, "resource")
    return _with_costs(_with_pin(instance, j, UNPINNED), j, np.array([np.inf]))


def _index(names: tuple[str, ...], name: str, kind: str) -> int:
    if name not in names:
        raise InputError(f"the instance has no {kind} {quoted(name)}{suggestion(name, names[:5000])}")
    return names.index(name)


def _with_pin(instance: Instance, j: int, pin: int) -> Instance:
    pins = instance.pins.copy()
    pins[j] = pin
    return replace(instance, pins=pins)


def _with_costs(instance: Instance, j: int, row: np.ndarray) -> Instance:
    return replace(instance, costs=instance.costs.with_row(j, row))
