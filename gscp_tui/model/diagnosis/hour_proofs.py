"""Proofs that hours do not add up: too few in all or on one day, or a ``min_hours`` out of reach.

Sums are floats, which cannot overflow, so a shortage counts only if rounding cannot explain it.
"""

import numpy as np

from gscp_tui.model.diagnosis import wording
from gscp_tui.model.diagnosis.access import Access
from gscp_tui.model.diagnosis.group_proofs import ANYONE, GroupProofs, Places
from gscp_tui.model.diagnosis.relaxation import MOST_CELLS
from gscp_tui.model.rules import Rule
from gscp_tui.model.sets import distinct
from gscp_tui.model.text import counted, shortened
from gscp_tui.model.times import DAY

_MARGIN = 1 + 1e-9
_MOST_GRADES = 100
_UNTIMED = np.iinfo(np.int64).max
"""In place of a day, after all the others."""


def hour_proof(access: Access, groups: GroupProofs) -> str | None:
    stated = access.stated
    for j in (stated.min_hours > stated.max_hours).nonzero()[0].tolist():
        return f"{_must_work(access, j)}, but has a max_hours of {wording.number(stated.max_hours[j])}"
    is_limited = not stated.uses.isdisjoint((Rule.MIN_HOURS, Rule.MAX_HOURS, Rule.MAX_DAILY_HOURS))
    if not is_limited or stated.n * stated.m > MOST_CELLS:
        return None
    proofs = _HourProofs(access, groups)
    return proofs.min_hours() or proofs.shortage()


def _must_work(access: Access, j: int) -> str:
    stated = access.stated
    return f"{shortened(stated.resources[j])} must work {wording.hours(stated.min_hours[j])} (min_hours)"


class _HourProofs:
    def __init__(self, access: Access, groups: GroupProofs) -> None:
        self._access, self._groups = access, groups
        self._stated = stated = access.stated
        days = np.where(stated.has_times, stated.start // DAY, _UNTIMED)
        self._days, self._day_of = np.unique(days, return_inverse=True)
        order = self._day_of.argsort(kind="stable")
        hours = access.of_groups(order) * (stated.hours * (stated.max_size > 0))[order, None].astype(float)
        self._offered = np.add.reduceat(hours, self._day_of[order].searchsorted(np.arange(len(self._days))))
        """For each day and resource, the hours of the groups that it may join."""
        step = int(np.gcd.reduce(stated.hours, initial=0)) or 1
        a_day = np.where(self._days[:, None] == _UNTIMED, np.inf, stated.max_daily_hours // step * step)
        self._by_day = np.minimum(self._offered, a_day)
        self._by_count = stated.max_groups * hours.max(axis=0, initial=0)
        self._in_all = np.minimum(self._by_day.sum(axis=0), stated.max_hours // step * step)

    def min_hours(self) -> str | None:
        stated, offered = self._stated, self._offered.sum(axis=0)
        for j in (stated.min_hours > np.minimum(self._in_all, self._by_count) * _MARGIN).nonzero()[0]:
            if stated.min_hours[j] > offered[j]:
                name = shortened(stated.resources[j])
                why = f"the groups open to {name} take " + (
                    f"only {wording.hours(offered[j])}" if offered[j] else "no hours"
                )
                closed = (~self._access.of_resources(np.array([j]))[0]).nonzero()[0]
                why = wording.joined([why, *wording.kept_from(stated, j, closed)])
            elif stated.min_hours[j] > self._by_count[j]:
                most = counted(stated.max_groups[j], "group")
                why = f"can work at most {wording.hours(self._by_count[j])} in {most} (max_groups)"
            else:
                why = f"can work at most {wording.hours(self._in_all[j])} ({self._limits(np.array([j]))})"
            return f"{_must_work(self._access, j)}, but {why}"
        return None

    def shortage(self) -> str | None:
        """For each scarce skill and level, and for members of any kind: on each day, and then in all."""
        stated, grades, by_skill = self._stated, self._groups.grades, self._groups.places_by_skill()
        wanted = grades.of_needs[by_skill.needs]
        scarce = distinct(wanted)
        scarce = scarce[grades.balance.holders[scarce].argsort(kind="stable")]
        supply = np.vstack([self._by_day, self._in_all])
        for grade in scarce[: min(_MOST_GRADES, MOST_CELLS // max(supply.size, 1))].tolist():
            places = by_skill.take(((wanted >= grade) & (wanted < grades.ends[grade])).nonzero()[0])
            what = wording.at_level(self._access.instance, grades.skills[grade], grades.levels[grade])
            if reason := self._short(places, supply, grades.holders(np.array([grade])).items, what):
                return reason
        everyone, sizes = np.arange(stated.n), self._groups.fewest_members
        members = Places(np.full(stated.m, ANYONE), np.arange(stated.m), sizes, np.full(stated.m, stated.n))
        return self._short(members, supply, everyone, "")

    def _short(self, places: Places, supply: np.ndarray, able: np.ndarray, what: str) -> str | None:
        stated, days = self._stated, self._day_of[places.groups]
        hours = places.counts * stated.hours[places.groups].astype(float)
        demand = np.append(np.bincount(days, hours, len(self._days)), hours.sum())
        for k in (demand > supply[:, able].sum(axis=1) * _MARGIN).nonzero()[0].tolist():
            in_all = k == len(self._days)
            groups = distinct(places.groups[(hours > 0) & (in_all | (days == k))])
            able = np.sort(able[supply[k, able] > 0])
            needed = wording.hours(demand[k]) + (f" of {what}" if what else " of work")
            text = f"{wording.subject(stated, groups, 'takes', 'take', of_groups=True)} {needed}"
            if in_all or self._days[k] == _UNTIMED:
                text, limits = f"{text} in all", self._limits(able)
            else:
                text, limits = f"{wording.day(stated, self._days[k] * DAY)}, {text}", "max_daily_hours"
            who = wording.named(stated.resources, able) or "the resources"
            who += f", who {'has' if len(able) == 1 else 'have'} it," * bool(what)
            offer = f"can work only {wording.hours(supply[k, able].sum())} there" + f" ({limits})" * bool(
                limits
            )
            return wording.joined([f"{text}, but {who} {offer}", *wording.kept_by_pins(stated, groups)])
        return None

    def _limits(self, resources: np.ndarray) -> str:
        """The rules that hold these below the hours on offer."""
        by_day = self._by_day[:, resources].sum(axis=0)
        in_all = self._in_all[resources] < by_day
        daily = ~in_all & (by_day < self._offered[:, resources].sum(axis=0))
        return " and ".join(["max_hours"] * bool(in_all.any()) + ["max_daily_hours"] * bool(daily.any()))
