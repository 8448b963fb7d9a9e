"""The phrases that reasons are made of, in the user's names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from gscp_tui.model.diagnosis.relaxation import Bar, bars, skill_with_also
from gscp_tui.model.diagnosis.supply import Grades
from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import ANY_SIZE
from gscp_tui.model.text import counted, listed, shortened
from gscp_tui.model.times import DAY, HOUR, datetime_at

_MOST_CLAUSES = 8
MOST_NEEDS_TOLD = 40
MOST_SPELT_OUT = 12
_MOST_BARRED = 6
"""These four keep a reason short enough to read, at the cost of its detail."""


def joined(clauses: list[str]) -> str:
    return "; ".join(clauses[:_MOST_CLAUSES]) + (", and so on" if len(clauses) > _MOST_CLAUSES else "")


def named(names: Sequence[str], indices: Iterable[int]) -> str:
    return listed([names[k] for k in indices])


def subject(instance: Instance, indices: np.ndarray, one: str, many: str, of_groups: bool = False) -> str:
    """``"Ana and Ben are"``."""
    names = instance.groups if of_groups else instance.resources
    return f"{named(names, indices)} {one if len(indices) == 1 else many}"


def who_needs(groups: list[str], skills: list[str]) -> str:
    verb = {1: "needs", 2: "both need"}.get(len(groups), "all need")
    return f"{listed(groups)} {verb} {listed(skills)}"


def who_has(holders: list[str], what: str) -> str:
    if not holders:
        return f"no resource has {what}"
    return f"only {listed(holders)} {'has' if len(holders) == 1 else 'have'} {what}"


def at_level(instance: Instance, skill: int, level: float) -> str:
    """``"welding at level 4"``."""
    return _at_level(instance.skills[skill], level)


def _at_level(skill: str, level: float) -> str:
    return shortened(skill, 40) + (f" at level {level:.15g}" if level else "")


def _asked(instance: Instance, need: int) -> str:
    return _at_level(skill_with_also(instance, need), instance.need_levels[need])


def holders_needed(instance: Instance, need: int) -> str:
    count, what = instance.counts[need], _asked(instance, need)
    return f"{count:,} with {what}" if count > 1 else what


def at_most(instance: Instance, need: int) -> str:
    most = instance.most[need]
    return f"{f'at most {most:,}' if most else 'nobody'} with {_asked(instance, need)}"


def in_total(instance: Instance, need: int) -> str:
    return f"a total of {number(instance.totals[need])} in {_asked(instance, need)}"


def what_is_needed(instance: Instance, needs: Iterable[int], sized: Iterable[int] = ()) -> list[str]:
    """Of these needs, and the ``min_size`` of these groups. Groups that ask the same share a clause."""
    wanted, alike = defaultdict[int, list[str]](list), defaultdict(list)
    for k in needs:
        own = wanted[int(instance.need_groups[k])]
        if instance.counts[k]:
            own.append(holders_needed(instance, k))
        if instance.everyone[k]:
            own.append(f"{_asked(instance, k)} in every member")
        if instance.totals[k]:
            own.append(in_total(instance, k))
        if instance.most[k] < ANY_SIZE:
            own.append(at_most(instance, k))
    for i in sized:
        wanted[i].append(f"at least {counted(instance.min_size[i], 'member')}")
    for i in sorted(wanted):
        alike[tuple(wanted[i])].append(instance.groups[i])
    return [who_needs(groups, list(what)) for what, groups in alike.items()]


def who_is_able(
    grades: Grades, needs: np.ndarray, reaching: np.ndarray, stated: Instance, just_named: bool = True
) -> str:
    """The holders for these needs, and what keeps some away. ``reaching`` marks those not kept from all."""
    instance, wanted = grades.instance, np.unique(grades.of_needs[needs])[:MOST_NEEDS_TOLD]
    holders = grades.holders(wanted)
    many_barred = len(np.unique(holders.items[~reaching[holders.items]])) > _MOST_BARRED
    if many_barred:
        holders = holders.keep(reaching[holders.items])
    held_by = defaultdict(list)
    for grade, able in zip(wanted, holders.lists(), strict=True):
        held_by[tuple(sorted(able))].append(at_level(instance, grades.skills[grade], grades.levels[grade]))
    text = joined(
        [
            who_has(
                [instance.resources[j] for j in able],
                "it" if just_named and len(wanted) == 1 else listed(what, joint="or"),
            )
            for able, what in held_by.items()
        ]
    )
    told = needs[np.isin(grades.of_needs[needs], wanted)][:MOST_NEEDS_TOLD]
    rows = map(holders.row, wanted.searchsorted(grades.of_needs[told]))
    barred = who_is_barred(stated, zip(instance.need_groups[told].tolist(), rows, strict=True))
    return "of those who may go there, " * many_barred + text + (f"; but {joined(barred)}" if barred else "")


def who_is_barred(instance: Instance, wanted: Iterable[tuple[int, np.ndarray]]) -> list[str]:
    """The pins, forbidden pairs and other bars that keep these resources from these groups."""
    rows = list(wanted)
    who = np.concatenate([np.zeros(0, int), *(able for _, able in rows)])
    where = np.array([i for i, _ in rows], int).repeat([len(able) for _, able in rows])
    pins = instance.pins * (instance.max_groups == 1)
    barred, alike = _barred(instance, who, where), defaultdict(list)
    pinned = {j for j, _ in barred if pins[j]} | set(
        who[(pins[who] != 0) & (pins[who] != where + 1)].tolist()
    )
    rules = [(j, f"pinned to {shortened(instance.groups[pins[j] - 1])}") for j in pinned]
    nowhere = instance.costs.allowed_counts(instance.m) == 0 if barred else []
    for (j, bar), groups in barred.items():
        if j not in pinned:
            everywhere = instance.m > 1 and nowhere[j]
            rules.append((j, "forbidden for every group" if everywhere else _bar(instance, j, bar, groups)))
    for j, rule in sorted(rules):
        alike[rule].append(j)
    return [f"{subject(instance, np.array(own), 'is', 'are')} {rule}" for rule, own in alike.items()]


def kept_from(instance: Instance, resource: int, groups: np.ndarray) -> list[str]:
    """What keeps one resource from those of these groups that it is barred from."""
    name, barred = (
        shortened(instance.resources[resource]),
        _barred(instance, np.full(len(groups), resource), groups),
    )
    return [f"{name} is {_bar(instance, resource, bar, where)}" for (_, bar), where in barred.items()]


def _barred(instance: Instance, who: np.ndarray, where: np.ndarray) -> dict[tuple[int, Bar], dict[int, None]]:
    """The groups of each resource and bar. A pair counts under its first bar."""
    barred: dict[tuple[int, Bar], dict[int, None]] = defaultdict(dict)
    told = np.zeros(len(who), bool)
    for bar, mask in bars(instance, who, where):
        for j, i in zip(who[mask & ~told].tolist(), where[mask & ~told].tolist(), strict=True):
            barred[j, bar][i] = None
        told |= mask
    return barred


def _bar(instance: Instance, j: int, bar: Bar, groups: Iterable[int]) -> str:
    where, pin = named(instance.groups, sorted(groups)), shortened(instance.groups[instance.pins[j] - 1])
    match bar:
        case Bar.FORBIDDEN:
            return f"forbidden for {where}"
        case Bar.AWAY:
            return f"away during {where}"
        case Bar.UNFIT:
            return f"without a skill that every member of {where} needs"
        case Bar.MAX_HOURS:
            return f"limited to {hours(instance.max_hours[j])}, too few for {where}"
        case Bar.MAX_DAILY_HOURS:
            return f"limited to {hours(instance.max_daily_hours[j])} a day, too few for {where}"
        case Bar.PIN_OVERLAPS:
            return f"pinned to {pin}, which overlaps {where}"
        case Bar.PIN_LEAVES_NO_REST:
            return f"pinned to {pin}, too close to {where} for a rest of {hours(instance.rest[j])}"


def every_member(instance: Instance, groups: np.ndarray) -> list[str]:
    """What these groups ask of all their members."""
    if instance.rules.everyone is None:
        return []
    needs, alike = instance.needs.positions(groups), defaultdict(list)
    for i, own in zip(groups.tolist(), needs.keep(instance.everyone[needs.items]).lists(), strict=True):
        alike[listed([_asked(instance, k) for k in own])].append(i)
    told = [
        f"every member of {named(instance.groups, own)} needs {what}" for what, own in alike.items() if what
    ]
    return told[:_MOST_CLAUSES]


def kept_by_pins(instance: Instance, groups: np.ndarray) -> list[str]:
    """Of groups that every cover staffs."""
    kept = groups[instance.skippable[groups]]
    return [f"a pin keeps {named(instance.groups, kept)} from being skipped"] if len(kept) else []


def turn_limit(instance: Instance) -> str:
    if instance.rules.max_groups is None:
        return "no resource can go to two groups"
    return "no resource can go to more groups than its max_groups"


def single_roles(instance: Instance, groups: Iterable[int]) -> str:
    return f"in {named(instance.groups, groups)} each member fills only one place (one_role)"


def number(ticks: float) -> str:
    return f"{ticks / HOUR:,.6f}".rstrip("0").removesuffix(".") if ticks % 9 == 0 else f"{ticks / HOUR:,.2f}"


def hours(ticks: float) -> str:
    """``"7.5 hours"``, and ``"1 hour 20 minutes"`` where that is exact and a decimal is not."""
    whole, (minutes, finer) = int(ticks // HOUR), divmod(int(ticks % HOUR), HOUR // 60)
    if minutes % 3 and not finer:
        return f"{counted(whole, 'hour')} " * bool(whole) + counted(minutes, "minute")
    return "1 hour" if ticks == HOUR else f"{number(ticks)} hours"


def day(instance: Instance, ticks: int) -> str:
    """``"on Tuesday"``, or ``"in hours 24 to 48"``."""
    if instance.is_dated:
        return f"on {_date(instance, ticks)}"
    return f"in hours {number(ticks // DAY * DAY)} to {number(ticks // DAY * DAY + DAY)}"


def _date(instance: Instance, ticks: int) -> str:
    """The weekday, with as much of the date as it takes to tell the plan's days apart."""
    timed, date = instance.has_times, datetime_at(ticks)
    days = (instance.end[timed].max() - 1) // DAY - instance.start[timed].min() // DAY + 1
    return f"{date:%A}" + f" {date.day} {date:%B}" * int(days > 7) + f" {date.year}" * int(days > 365)


def _time(ticks: int) -> str:
    moment = datetime_at(ticks)
    return moment.time().isoformat("seconds" if moment.second else "minutes")


def shared_moment(instance: Instance, groups: np.ndarray) -> str:
    """``"on Tuesday at 14:00"`` or ``"at hour 38"``, if all these groups are under way then; else nothing."""
    if not len(groups) or not instance.has_times[groups].all():
        return ""
    if (moment := instance.start[groups].max()) >= instance.end[groups].min():
        return ""
    return f"{day(instance, moment)} at {_time(moment)}" if instance.is_dated else f"at hour {number(moment)}"


def at_moment(instance: Instance, groups: np.ndarray, text: str) -> str:
    return f"{moment}, {text}" if (moment := shared_moment(instance, groups)) else text


def period(instance: Instance, groups: np.ndarray) -> str:
    """From the first start of these groups to their last end."""
    start, end = instance.start[groups].min(), instance.end[groups].max()
    if not instance.is_dated:
        return f"from hour {number(start)} to {number(end)}"
    if start // DAY == end // DAY:
        return f"{day(instance, start)} from {_time(start)} to {_time(end)}"
    return f"from {_date(instance, start)} at {_time(start)} to {_date(instance, end)} at {_time(end)}"
