"""Checks an assignment against the instance itself, sharing no code with the solvers."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.charges import Charges
from gscp_tui.model.coverage import levels_for_totals, members_for_needs, needs_met
from gscp_tui.model.instance import Instance
from gscp_tui.model.pay import is_away
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import counted
from gscp_tui.model.times import exact_hours, hours_of
from gscp_tui.model.workload import clashes, daily_hours, hours_worked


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
    AWAY = auto()
    CLASH = auto()
    MIN_HOURS = auto()
    MAX_HOURS = auto()
    MAX_DAILY_HOURS = auto()
    ALL = auto()
    MAX = auto()


class Violation(NamedTuple):
    """One broken rule. An index that does not apply is -1."""

    breach: Breach
    group: int = -1
    resource: int = -1
    need: int = -1
    """A position in ``instance.needs.items``."""
    other: int = -1
    """The resource that ``resource`` must be apart from, or together with."""
    earlier: int = -1
    """The group that ``group`` clashes with."""

    def text(self, instance: Instance) -> str:
        group = instance.groups[self.group] if self.group >= 0 else ""
        resource, other = (instance.resources[j] if j >= 0 else "" for j in (self.resource, self.other))
        skill = instance.skills[instance.needs.items[self.need]] if self.need >= 0 else ""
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
                return f"{group!r} lacks {skill!r}"
            case Breach.MIN_SIZE:
                return f"{group!r} has fewer than {counted(instance.min_size[self.group], 'member')}"
            case Breach.AWAY:
                return f"{resource!r} is away during {group!r}"
            case Breach.CLASH if instance.start[self.group] < instance.end[self.earlier]:
                return f"{resource!r} is in {instance.groups[self.earlier]!r} and {group!r} at the same time"
            case Breach.CLASH:
                rest, earlier = _hours(instance.rest[self.resource]), instance.groups[self.earlier]
                return f"{resource!r} has less than {rest} of rest between {earlier!r} and {group!r}"
            case Breach.MIN_HOURS:
                return f"{resource!r} works less than {_hours(instance.min_hours[self.resource])}"
            case Breach.MAX_HOURS:
                return f"{resource!r} works more than {_hours(instance.max_hours[self.resource])}"
            case Breach.MAX_DAILY_HOURS:
                limit = _hours(instance.max_daily_hours[self.resource])
                return f"{resource!r} works more than {limit} on the day of {group!r}"
            case Breach.ALL:
                return f"every member of {group!r} needs {skill!r}, and {resource!r} does not qualify"
            case Breach.MAX:
                return f"{group!r} has more than {counted(instance.most[self.need], 'member')} with {skill!r}"


def _hours(ticks: int) -> str:
    return "1 hour" if (hours := hours_of(ticks)) == 1 else f"{hours:g} hours"


class Shortfall(NamedTuple):
    """The places that an assignment leaves empty. A skipped group has none, nor has a need with a penalty."""

    needs: np.ndarray
    """For each need, the members that it lacks; and one more if it is short of its ``total``."""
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
    if instance.uses_gscp_3:
        yield from _time_violations(instance, assignment)
        yield from _member_violations(instance, assignment)
    if not partial:
        for need in uncovered_needs(instance, assignment).tolist():
            yield Violation(Breach.NEED, int(instance.need_groups[need]), need=need)
        if instance.uses and instance.min_size.any():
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


def _time_violations(instance: Instance, assignment: Assignment) -> Iterator[Violation]:
    who, where = assignment.resources, assignment.groups
    for k in is_away(instance, who, where).nonzero()[0]:
        yield Violation(Breach.AWAY, int(where[k]), int(who[k]))
    for j, earlier, later in clashes(instance, assignment):
        yield Violation(Breach.CLASH, later, j, earlier=earlier)
    worked = hours_worked(instance, assignment)
    for j in (worked > instance.max_hours).nonzero()[0].tolist():
        yield Violation(Breach.MAX_HOURS, resource=j)
    for j in (worked < instance.min_hours).nonzero()[0].tolist():
        yield Violation(Breach.MIN_HOURS, resource=j)
    if instance.rules.max_daily_hours is not None:
        who, where = who[instance.has_times[where]], where[instance.has_times[where]]
        day, sums = daily_hours(instance, who, where)
        for k in np.unique(day, return_index=True)[1]:
            if sums[day[k]] > instance.max_daily_hours[who[k]]:
                yield Violation(Breach.MAX_DAILY_HOURS, int(where[k]), int(who[k]))


def _member_violations(instance: Instance, assignment: Assignment) -> Iterator[Violation]:
    """Of ``"all"`` and ``max``, which look at every member whatever its role."""
    if instance.rules.everyone is None and instance.rules.most is None:
        return
    met = needs_met(instance, assignment.resources, assignment.groups)
    meeting, groups = np.bincount(met.items, minlength=instance.p), instance.need_groups
    for need in (meeting > instance.most).nonzero()[0].tolist():
        yield Violation(Breach.MAX, int(groups[need]), need=need)
    sizes = np.bincount(assignment.groups, minlength=instance.m)
    for need in (instance.everyone & (meeting < sizes[groups])).nonzero()[0].tolist():
        fit = assignment.resources[met.owners()[met.items == need]]
        for j in np.setdiff1d(assignment.team(groups[need]), fit).tolist():
            yield Violation(Breach.ALL, int(groups[need]), j, need)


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


def unfilled(instance: Instance, assignment: Assignment) -> np.ndarray:
    """For each need, with a penalty or without, the members that it lacks for its count."""
    lacking = np.maximum(instance.counts - members_for_needs(instance, assignment), 0)
    return lacking * ~skipped(instance, assignment)[instance.need_groups]


def short_totals(instance: Instance, assignment: Assignment) -> np.ndarray:
    """For each need, the ticks by which its members' levels fall short of its ``total``."""
    if instance.rules.totals is None:
        return instance.totals
    lacking = np.maximum(instance.totals - levels_for_totals(instance, assignment), 0).astype(np.int64)
    return lacking * ~skipped(instance, assignment)[instance.need_groups]


def _need_shortfall(instance: Instance, assignment: Assignment) -> np.ndarray:
    if instance.uses and not instance.uses_gscp_3:
        return unfilled(instance, assignment)
    if instance.uses:
        return unfilled(instance, assignment) * ~instance.is_soft + (short_totals(instance, assignment) > 0)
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
    if instance.uses_gscp_3:
        return as_decimal(sum(split_cost(instance, assignment).values(), Fraction(0)))
    costs = instance.costs.at(assignment.resources, assignment.groups).tolist()
    if instance.rules.skip_cost is not None:
        costs += instance.skip_cost[skipped(instance, assignment)].tolist()
    return Decimal(sum(costs)) if all(map(float.is_integer, costs)) else decimal_sum(costs)


def incurred(instance: Instance, assignment: Assignment) -> Charges:
    """How many of each charge it has."""
    over = (hours_worked(instance, assignment) - instance.target_hours) // instance.hour_step
    is_hired = np.bincount(assignment.resources, minlength=instance.n).clip(0, 1)
    empty = (
        np.zeros(instance.p, np.int64) if instance.rules.penalties is None else unfilled(instance, assignment)
    )
    return Charges(empty * instance.is_soft, is_hired, over.clip(0), (-over).clip(0))


def split_cost(instance: Instance, assignment: Assignment) -> dict[str, Fraction]:
    """``Result.costs``, exactly."""
    charges, step = incurred(instance, assignment), exact_hours(instance.hour_step)
    stated = instance.costs.at(assignment.resources, assignment.groups)
    hourly = _product(instance.hourly_cost, hours_worked(instance, assignment)) * exact_hours(1)
    over, under = (
        _product(instance.overtime_cost, charges.overtime),
        _product(instance.undertime_cost, charges.undertime),
    )
    return {
        "pay": _product(*np.unique(stated, return_counts=True))
        + hourly
        + _product(instance.hire_cost, charges.hires),
        "off_target": (over + under) * step,
        "empty_places": _product(instance.penalties, charges.penalties),
        "skipped": _product(instance.skip_cost, skipped(instance, assignment)),
    }


def _product(rates: np.ndarray, times: np.ndarray) -> Fraction:
    """The sum of their products, with each rate as the decimal written."""
    paid = (rates != 0) & (times != 0)
    terms = zip(rates[paid].tolist(), times[paid].tolist(), strict=True)
    return Fraction(sum((int(rate) if rate.is_integer() else Fraction(repr(rate))) * k for rate, k in terms))


def as_decimal(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator


def decimal_sum(costs: Iterable[float]) -> Decimal:
    return sum(map(Decimal, map(str, costs)), Decimal(0))


def plain_number(value: Decimal) -> float:
    """An ``int`` where the value is whole, so that it prints without a point."""
    return int(value) if value == value.to_integral_value() else float(value)
