"""Drops the rules that cannot bind, so that they cost neither time nor a compile.

What is left has the same covers without a redundant resource, and only those are ever reported.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import ANY_SIZE


def without_idle_rules(instance: Instance, partial: bool) -> Instance:
    if instance.uses_gscp_3:
        instance = replace(instance, rules=replace(instance.rules, **_idle_without_times(instance)))
    if instance.is_plain or instance.uses_gscp_3:
        return instance
    given, left = instance.rules.given(), dict[str, Any]()
    if "max_groups" in given or "apart" in given:
        allowed = instance.costs.allowed_counts(instance.m)
        left["max_groups"] = np.where(allowed > 1, instance.max_groups, 1)
        left["apart"] = instance.apart.keep(allowed[instance.apart.items] > 0)
    if "required" in given:
        left["required"] = instance.required & (instance.pins == 0)
    if "one_role" in given:
        has_choice = instance.has.lengths().max(initial=0) > 1 or "need_levels" in given
        left["one_role"] = instance.one_role & (instance.needs.lengths() > 1) & has_choice
    if "min_size" in given and not partial:  # in a partial plan, it adds to the empty places
        implied = np.zeros(instance.m, np.int64)
        np.maximum.at(implied, instance.need_groups, instance.counts)
        implied = np.where(instance.one_role, instance.places, implied)
        left["min_size"] = instance.min_size * (instance.min_size > implied)
    if "skip_cost" in given:
        left["skip_cost"] = np.where(instance.skippable, instance.skip_cost, np.inf)
    if "max_size" in given:
        left["max_size"] = np.where(instance.max_size < instance.useful_sizes, instance.max_size, ANY_SIZE)
    rules = replace(instance.rules, **left)
    kept = rules.to_arrays()
    if all(np.array_equal(array, kept.get(name, ())) for name, array in instance.rules.to_arrays().items()):
        return instance
    return replace(instance, rules=rules)


def _idle_without_times(instance: Instance) -> dict[str, Any]:
    """Units are resources already."""
    idle = ["units"]
    if not instance.has_times.any():
        idle += "away", "rest", "max_daily_hours", "dated"
    if not instance.hours.any():
        idle += "hourly_cost", "max_hours", "overtime_cost", "hours"
    return dict.fromkeys(idle) | ({"hours": instance.rules.hours} if instance.has_times.any() else {})
