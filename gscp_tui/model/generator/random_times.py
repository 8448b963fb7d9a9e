"""The generator's settings for time and pay, and their random draws."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.parameter import Parameter
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import Rule
from gscp_tui.model.times import DAY, HOUR, ticks_at

_FIRST_DAY = ticks_at(datetime(2027, 3, 1))
"""A Monday."""
_FIRST_SHIFT = 6 * HOUR
_WEEK = 7
_LIMITS = ("min_hours", "max_hours", "max_daily_hours", "rest", "target_hours")


def _hours(name: str, meaning: str) -> Parameter:
    return Parameter(name, float, None, meaning, high=100_000, default_rule="none")


_DAYS = Parameter(
    "days",
    int,
    None,
    "Gives the groups times, over this many days.",
    1,
    3650,
    default_rule="7 if hours matter",
)
_SHIFT_HOURS = Parameter(
    "shift_hours", int, None, "Groups are shifts of this length.", 1, 24, default_rule="tours of 1 to 6 hours"
)
_OF_TIME = {
    _DAYS: (),
    _SHIFT_HOURS: (),
    _hours("min_hours", "The fewest hours of each resource."): (Rule.MIN_HOURS,),
    _hours("max_hours", "The most hours of each resource."): (Rule.MAX_HOURS,),
    _hours("max_daily_hours", "The most hours of each resource on one day."): (Rule.MAX_DAILY_HOURS,),
    _hours("rest", "The fewest hours between two groups of a resource."): (Rule.REST,),
    _hours("target_hours", "Each hour above or below this costs a resource more."): (
        Rule.TARGET_HOURS,
        Rule.OVERTIME_COST,
        Rule.UNDERTIME_COST,
    ),
    Parameter("days_off", float, 0, "Chance that a resource is away on a day.", high=1): (Rule.AWAY,),
    Parameter("hourly_cost", int, 0, "Pay for an hour, from half of this to this.", high=10**6): (
        Rule.HOURLY_COST,
    ),
}
TIME_PARAMETERS: dict[Parameter, tuple[Rule, ...]] = {
    **{parameter: (Rule.START, *rules) for parameter, rules in _OF_TIME.items()},
    Parameter("hire_cost", int, 0, "Paid once for each resource that is used.", high=10**9): (
        Rule.HIRE_COST,
    ),
}
"""Each, with the rules that it draws."""


def with_times(instance: Instance, chosen: Mapping[str, Any], rng: np.random.Generator) -> Instance:
    """The groups, in the order of their starts and spread evenly over the days; and the limits on hours."""
    m, days = instance.m, chosen["days"] or _WEEK
    if shift := chosen["shift_hours"]:
        day, turn = np.divmod(np.arange(m) * (days * (24 // shift)) // m, 24 // shift)
        start, length = day * DAY + _FIRST_SHIFT + turn * shift * HOUR, np.full(m, shift * HOUR)
    else:
        start = np.sort(np.arange(m) * days // m * DAY + rng.integers(16, 32, m, endpoint=True) * (HOUR // 2))
        length = rng.integers(1, 6, m, endpoint=True) * HOUR
    fields: dict[str, Any] = {
        "start": _FIRST_DAY + start,
        "end": _FIRST_DAY + start + length,
        "dated": [True],
    }
    fields |= {
        name: np.full(instance.n, round(chosen[name] * HOUR)) for name in _LIMITS if chosen[name] is not None
    }
    return replace(instance, rules=replace(instance.rules, **fields))


def with_days_off_and_pay(
    instance: Instance, chosen: Mapping[str, Any], cover: Assignment, rng: np.random.Generator
) -> Instance:
    """An hour off target costs half of what an hour's work costs on average, and at least 1."""
    n, most = instance.n, chosen["hourly_cost"]
    fields: dict[str, Any] = {
        "hourly_cost": rng.integers((most + 1) // 2, most, n, endpoint=True),
        "hire_cost": np.full(n, chosen["hire_cost"]),
    }
    if chosen["target_hours"] is not None:
        an_hour = fields["hourly_cost"].mean() + mean_cost(instance) * HOUR / instance.hours.mean()
        fields["overtime_cost"] = fields["undertime_cost"] = np.full(n, max(1, round(an_hour / 2)))
    if chosen["days_off"]:
        fields["away"] = _days_off(instance, chosen, cover, rng)
    return replace(instance, rules=replace(instance.rules, **fields))


def _days_off(
    instance: Instance, chosen: Mapping[str, Any], cover: Assignment, rng: np.random.Generator
) -> Ragged:
    """None falls on a day on which the cover has the resource at work."""
    days = chosen["days"] or _WEEK
    check_size(values=instance.n * days)
    is_off = np.zeros((instance.n, days + 2), bool)  # the last shifts run past the last day
    is_off[:, :days] = rng.random((instance.n, days)) < chosen["days_off"]
    for moments in instance.start, instance.end - 1:
        is_off[cover.resources, (moments[cover.groups] - _FIRST_DAY) // DAY] = False
    start = _FIRST_DAY + is_off.nonzero()[1] * DAY
    return Ragged.from_lengths(is_off.sum(axis=1), np.stack([start, start + DAY], axis=1))


def mean_cost(instance: Instance) -> float:
    """Of an allowed pair, with a hire."""
    costs = instance.pair_costs.items
    allowed = costs < np.inf
    return float(costs.mean(where=allowed) if allowed.any() else 0) + float(instance.hire_cost.mean())
