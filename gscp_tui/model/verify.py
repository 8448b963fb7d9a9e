"""Checks an assignment against the instance itself, sharing no code with the solvers."""

from collections.abc import Iterator
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance


class Breach(Enum):
    MISFIT = auto()
    CAPACITY = auto()
    PIN = auto()
    FORBIDDEN = auto()
    NEED = auto()


class Violation(NamedTuple):
    """One broken rule. An index that does not apply is -1."""

    breach: Breach
    group: int = -1
    resource: int = -1
    need: int = -1
    """A position in ``instance.needs.items``."""

    def text(self, instance: Instance) -> str:
        group = instance.groups[self.group] if self.group >= 0 else ""
        resource = instance.resources[self.resource] if self.resource >= 0 else ""
        match self.breach:
            case Breach.MISFIT:
                return "the assignment does not fit the instance"
            case Breach.CAPACITY:
                return f"{resource!r} is used twice"
            case Breach.PIN:
                return f"{resource!r} is pinned to {group!r}"
            case Breach.FORBIDDEN:
                return f"{resource!r} may not go to {group!r}"
            case Breach.NEED:
                return f"{group!r} lacks {instance.skills[instance.needs.items[self.need]]!r}"


def violations(instance: Instance, assignment: Assignment, partial: bool = False) -> Iterator[Violation]:
    """Every rule that the assignment breaks; none if it is a cover. ``partial`` allows open needs."""
    who, where = assignment.resources, assignment.groups
    if len(who) and (min(who.min(), where.min()) < 0 or who.max() >= instance.n or where.max() >= instance.m):
        yield Violation(Breach.MISFIT)
        return
    for j in (np.bincount(who) > 1).nonzero()[0].tolist():
        yield Violation(Breach.CAPACITY, resource=j)
    if len(pins := instance.pinned):
        lost = pins.keep(~assignment.holds(pins.resources, pins.groups))
        for j, i in sorted(zip(lost.resources.tolist(), lost.groups.tolist(), strict=True)):
            yield Violation(Breach.PIN, i, j)
    for k in np.isinf(instance.costs.at(who, where)).nonzero()[0]:
        yield Violation(Breach.FORBIDDEN, int(where[k]), int(who[k]))
    if not partial:
        for need in uncovered_needs(instance, assignment).tolist():
            yield Violation(Breach.NEED, int(instance.needs.start.searchsorted(need, "right")) - 1, need=need)


def first_violation(instance: Instance, assignment: Assignment, partial: bool = False) -> str | None:
    """In words; None if there is none."""
    violation = next(violations(instance, assignment, partial), None)
    return None if violation is None else violation.text(instance)


def uncovered_needs(instance: Instance, assignment: Assignment) -> np.ndarray:
    """The positions in ``instance.needs.items`` of the needs that the assignment leaves open."""
    brought = instance.has.take(assignment.resources)
    width = np.int64(len(instance.skills))
    supplied = np.append(
        (assignment.groups * width).repeat(brought.lengths()) + brought.items, instance.m * width
    )
    supplied.sort()
    wanted = instance.needs.owners() * width + instance.needs.items
    return (supplied[supplied.searchsorted(wanted)] != wanted).nonzero()[0]


def uncovered_by_name(instance: Instance, assignment: Assignment) -> dict[str, list[str]]:
    """The skills that each group is left without. Groups that lack nothing are left out."""
    open_needs = uncovered_needs(instance, assignment)
    lacking: dict[str, list[str]] = {}
    for i, s in zip(instance.needs.owners()[open_needs], instance.needs.items[open_needs], strict=True):
        lacking.setdefault(instance.groups[i], []).append(instance.skills[s])
    return lacking


def total_cost(instance: Instance, assignment: Assignment) -> float:
    """The costs added as the decimals that they were written as, so 0.1 and 0.2 make 0.3."""
    costs = instance.costs.at(assignment.resources, assignment.groups).tolist()
    if all(map(float.is_integer, costs)):
        return int(sum(costs))
    return plain_number(sum(map(Decimal, map(repr, costs)), Decimal(0)))


def plain_number(value: Decimal) -> float:
    """An ``int`` where the value is whole, so that it prints without a point."""
    return int(value) if value == value.to_integral_value() else float(value)
