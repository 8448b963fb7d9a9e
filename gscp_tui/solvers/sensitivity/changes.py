"""The moves from one cover to another, without those that make no difference."""

from decimal import Decimal

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.difference import Move, moves_between
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import blocks
from gscp_tui.model.verify import plain_number, total_cost


def added(first: float, second: float) -> float:
    """The sum of the decimals written."""
    return plain_number(Decimal(repr(first)) + Decimal(repr(second)))


def moves(instance: Instance, old: Assignment, new: Assignment) -> list[Move]:
    return moves_between(*map(instance.named, (_only_in(old, new), _only_in(new, old))))


def with_fewer_moves(instance: Instance, old: Assignment, new: Assignment, resource: int) -> Assignment:
    """Undoes the changes that have no link to the resource and save nothing.

    Groups are linked by the resources that move between them, so each linked set can be undone alone.
    """
    changed = _only_in(old, new) + _only_in(new, old)
    links = Ragged(np.arange(len(changed) + 1), changed.resources).transposed(instance.n)
    links = Ragged(links.start, changed.groups[links.items])
    part = blocks(links.take((links.lengths() > 1).nonzero()[0]), instance.m)
    for other in np.setdiff1d(part[changed.groups], part[links.row(resource)]).tolist():
        undone = new.keep(part[new.groups] != other) + old.keep(part[old.groups] == other)
        if total_cost(instance, undone) <= total_cost(instance, new):
            new = undone
    return new


def _only_in(one: Assignment, other: Assignment) -> Assignment:
    return one.keep(~other.holds(one.resources, one.groups))
