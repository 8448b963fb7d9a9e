"""Checks an assignment against the instance itself, sharing no code with the solvers."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.coverage import members_for_needs
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import counted


class Breach(Enum):
    MISFIT = auto()
    CAPACITY = auto()
    PIN = auto()
    FORBIDDEN = auto()
    REQUIRED = auto()
    MAX_SIZE = auto()
    APART = auto()
    TOGETHER = auto()
    NEED = auto()
    MIN_SIZE = auto()


class Violation(NamedTuple):
    """One broken rule. An index that does not apply is -1."""

    breach: Breach
    group: int = -1
    resource: int = -1
    need: int = -1
    """A position in ``instance.needs.items``."""
    other: int = -1
    """The resource that ``resource`` must be apart from, or together with."""

    def text(self, instance: Instance) -> str:
        group = instance.groups[self.group] if self.group >= 0 else ""
        resource, other = (instance.resources[j] if j >= 0 else "" for j in (self.resource, self.other))
        match self.breach:
            case Breach.MISFIT:
                return "the assignment does not fit the instance"
            case Breach.CAPACITY if self.group < 0 and (most := instance.max_groups[self.resource]) > 1:
                return f"{resource!r} is in more than {most} groups"
            case Breach.CAPACITY:
                return f"{resource!r} is used twice"
            case Breach.PIN:
                return f"{resource!r} is pinned to {group!r}"
            case Breach.FORBIDDEN:
                return f"{resource!r} may not go to {group!r}"
            case Breach.REQUIRED:
                return f"{resource!r} must be placed"
            case Breach.MAX_SIZE:
                return f"{group!r} has more than {counted(instance.max_size[self.group], 'member')}"
            case Breach.APART:
                return f"{resource!r} and {other!r} must be apart, but both are in {group!r}"
            case Breach.TOGETHER:
                return f"{resource!r} is in {group!r} without {other!r}"
            case Breach.NEED:
                return f"{group!r} lacks {instance.skills[instance.needs.items[self.need]]!r}"
            case Breach.MIN_SIZE:
                return f"{group!r} has fewer than {counted(instance.min_size[self.group], 'member')}"


class Shortfall(NamedTuple):
    """The places that an assignment leaves empty. A skipped group has none."""

    needs: np.ndarray
    """For each need, the members that it lacks."""
    sizes: np.ndarray
    """For each group, the members that it lacks for its ``min_size``."""

    @property
    def places(self) -> int:
        return int(self.needs.sum() + self.sizes.sum())


def violations(instance: Instance, assignment: Assignment, partial: bool = False) -> Iterator[Violation]:
    """Every rule that the assignment breaks; none if it is a cover. ``partial`` allows empty places."""
    who, where = assignment.resources, assignment.groups
    if len(who) and (min(who.min(), where.min()) < 0 or who.max() >= instance.n or where.max() >= instance.m):
        yield Violation(Breach.MISFIT)
        return
    used = np.bincount(who, minlength=instance.n)
    for j in (used > instance.max_groups).nonzero()[0].tolist():
        yield Violation(Breach.CAPACITY, resource=j)
    if len(pins := instance.pinned):
        lost = pins.keep(~assignment.holds(pins.resources, pins.groups))
        for j, i in sorted(zip(lost.resources.tolist(), lost.groups.tolist(), strict=True)):
            yield Violation(Breach.PIN, i, j)
    for k in np.isinf(instance.costs.at(who, where)).nonzero()[0]:
        yield Violation(Breach.FORBIDDEN, int(where[k]), int(who[k]))
    if instance.uses:
        yield from _rule_violations(instance, assignment, used)
    if not partial:
        for need in uncovered_needs(instance, assignment).tolist():
            yield Violation(Breach.NEED, int(instance.need_groups[need]), need=need)
        if instance.rules.min_size is not None:
            for i in _size_shortfall(instance, assignment).nonzero()[0].tolist():
                yield Violation(Breach.MIN_SIZE, i)


def _rule_violations(instance: Instance, assignment: Assignment, used: np.ndarray) -> Iterator[Violation]:
    who, where, rules = assignment.resources, assignment.groups, instance.rules
    for k in ((np.diff(assignment.keys()) == 0) & (used <= instance.max_groups)[who[1:]]).nonzero()[0]:
        yield Violation(Breach.CAPACITY, int(where[k]), int(who[k]))
    for j in (instance.required & (used == 0)).nonzero()[0].tolist():
        yield Violation(Breach.REQUIRED, resource=j)
    for i in (np.bincount(where, minlength=instance.m) > instance.max_size).nonzero()[0].tolist():
        yield Violation(Breach.MAX_SIZE, i)
    if rules.apart is None and rules.together is None:
        return
    groups_of: dict[int, set[int]] = {}
    for j, i in zip(who.tolist(), where.tolist(), strict=True):
        groups_of.setdefault(j, set()).add(i)
    for members in _with_used(instance.apart, used, 2):
        first_in: dict[int, int] = {}
        for j in members:
            for i in sorted(groups_of.get(j, ())):
                if first_in.setdefault(i, j) != j:
                    yield Violation(Breach.APART, i, first_in[i], other=j)
    for first, *others in _with_used(instance.together, used, 1):
        for j in others:
            for present, absent in ((first, j), (j, first)):
                for i in sorted(groups_of.get(present, set()) - groups_of.get(absent, set())):
                    yield Violation(Breach.TOGETHER, i, present, other=absent)


def _with_used(lists: Ragged, used: np.ndarray, least: int) -> list[list[int]]:
    """The lists of which at least this many members are in some group."""
    return lists.take((lists.keep(used[lists.items] > 0).lengths() >= least).nonzero()[0]).lists()


def first_violation(instance: Instance, assignment: Assignment, partial: bool = False) -> str | None:
    """In words; None if there is none."""
    violation = next(violations(instance, assignment, partial), None)
    return None if violation is None else violation.text(instance)


def skipped(instance: Instance, assignment: Assignment) -> np.ndarray:
    """For each group, whether it is left empty at its ``skip_cost``."""
    return instance.skippable & (np.bincount(assignment.groups, minlength=instance.m) == 0)


def shortfall(instance: Instance, assignment: Assignment) -> Shortfall:
    return Shortfall(_need_shortfall(instance, assignment), _size_shortfall(instance, assignment))


def uncovered_needs(instance: Instance, assignment: Assignment) -> np.ndarray:
    """The positions in ``instance.needs.items`` of the needs that the assignment leaves open."""
    return _need_shortfall(instance, assignment).nonzero()[0]


def _need_shortfall(instance: Instance, assignment: Assignment) -> np.ndarray:
    if instance.uses:
        lacking = np.maximum(instance.counts - members_for_needs(instance, assignment), 0)
        return lacking * ~skipped(instance, assignment)[instance.need_groups]
    brought, width = instance.has.take(assignment.resources), np.int64(len(instance.skills))
    supplied = np.append(
        (assignment.groups * width).repeat(brought.lengths()) + brought.items, instance.m * width
    )
    supplied.sort()
    wanted = instance.need_groups * width + instance.needs.items
    return (supplied[supplied.searchsorted(wanted)] != wanted).astype(np.int64)


def _size_shortfall(instance: Instance, assignment: Assignment) -> np.ndarray:
    lacking = np.maximum(instance.min_size - np.bincount(assignment.groups, minlength=instance.m), 0)
    return lacking * ~skipped(instance, assignment)


def uncovered_by_name(instance: Instance, assignment: Assignment) -> dict[str, list[str]]:
    """The skills that each group is short of. Groups that lack nothing are left out.

    The list of a group that is only below its ``min_size`` is empty.
    """
    lacking: dict[int, dict[str, None]] = {}
    short = shortfall(instance, assignment)
    for need in short.needs.nonzero()[0].tolist():
        lacking.setdefault(int(instance.need_groups[need]), {})[
            instance.skills[instance.needs.items[need]]
        ] = None
    for i in short.sizes.nonzero()[0].tolist():
        lacking.setdefault(i, {})
    return {instance.groups[i]: list(lacking[i]) for i in sorted(lacking)}


def total_cost(instance: Instance, assignment: Assignment) -> float:
    return plain_number(exact_cost(instance, assignment))


def exact_cost(instance: Instance, assignment: Assignment) -> Decimal:
    """The costs, with those of skipped groups, added as the decimals written: 0.1 and 0.2 make 0.3."""
    costs = instance.costs.at(assignment.resources, assignment.groups).tolist()
    if instance.rules.skip_cost is not None:
        costs += instance.skip_cost[skipped(instance, assignment)].tolist()
    return Decimal(sum(costs)) if all(map(float.is_integer, costs)) else decimal_sum(costs)


def decimal_sum(costs: Iterable[float]) -> Decimal:
    return sum(map(Decimal, map(str, costs)), Decimal(0))


def plain_number(value: Decimal) -> float:
    """An ``int`` where the value is whole, so that it prints without a point."""
    return int(value) if value == value.to_integral_value() else float(value)
