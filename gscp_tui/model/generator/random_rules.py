"""The generator's settings for rules, and the random draws of those that concern neither time nor needs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.generator.random_needs import NEED_PARAMETERS
from gscp_tui.model.generator.random_times import TIME_PARAMETERS, mean_cost
from gscp_tui.model.generator.shares import portion, some
from gscp_tui.model.instance import MAX_COST, Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.parameter import Parameter
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.reshaping import with_resources
from gscp_tui.model.rules import ANY_SIZE, MAX_COUNT, Rule, Rules, unit_name

_PARAMETERS = {
    Rule.LEVEL: Parameter("max_level", int, 1, "Skills and needs get a level from 1 to this.", 1, 1000),
    Rule.COUNT: Parameter("max_count", int, 1, "Each need gets a count from 1 to this.", 1, 1000),
    Rule.MIN_SIZE: Parameter("min_size", int, 0, "The fewest members of each group.", high=MAX_COUNT),
    Rule.MAX_SIZE: Parameter(
        "max_size", int, None, "The most members of each group.", 1, MAX_COUNT, default_rule="no limit"
    ),
    Rule.MAX_GROUPS: Parameter(
        "max_groups",
        int,
        None,
        "The most groups for each resource.",
        1,
        MAX_COUNT,
        default_rule="1, or any with times",
    ),
    Rule.REQUIRED: Parameter("required", float, 0, "Share of the resources that must be placed.", high=1),
    Rule.ONE_ROLE: Parameter("one_role", float, 0, "Share of the groups with one role a member.", high=1),
    Rule.SKIP_COST: Parameter("skippable", float, 0, "Share of the groups that have a skip cost.", high=1),
    Rule.APART: Parameter("apart", float, 0, "Share of the resources that are kept apart, in twos.", high=1),
    Rule.TOGETHER: Parameter("together", float, 0, "Share of the resources kept together, in twos.", high=1),
    Rule.UNITS: Parameter("units", int, 1, "Each resource comes in this many copies.", 1, MAX_COUNT),
}
RULE_PARAMETERS = tuple(_PARAMETERS.values())


def rules_drawn(values: Mapping[str, Any]) -> frozenset[Rule]:
    """Those that these settings of the generator ask for."""
    drawing: dict[Parameter, tuple[Rule, ...]] = (
        {each: (rule,) for rule, each in _PARAMETERS.items()} | TIME_PARAMETERS | NEED_PARAMETERS
    )
    given = (rules for each, rules in drawing.items() if values.get(each.name) not in (None, each.default))
    drawn = {rule for rules in given for rule in rules} - {Rule.MAX_GROUPS}
    most = values.get("max_groups") or (ANY_SIZE if Rule.START in drawn else 1)
    return frozenset(drawn | {Rule.MAX_GROUPS} if most > 1 else drawn)


def with_rules(instance: Instance, chosen: Mapping[str, Any], rng: np.random.Generator) -> Instance:
    """All but the rules that depend on a planted cover or on the costs."""
    m, n = instance.m, instance.n
    need_levels = rng.integers(1, chosen["max_level"], instance.p, endpoint=True)
    rules = Rules(
        levels=rng.integers(1, chosen["max_level"], len(instance.has.items), endpoint=True),
        need_levels=need_levels * (need_levels > 1),
        counts=rng.integers(1, chosen["max_count"], instance.p, endpoint=True),
        min_size=np.full(m, chosen["min_size"]),
        max_size=np.full(m, chosen["max_size"] or ANY_SIZE),
        max_groups=np.full(n, chosen["max_groups"]),
        required=some(rng, n, chosen["required"]),
        one_role=some(rng, m, chosen["one_role"]),
    )
    return replace(instance, rules=rules)


def with_skip_costs(instance: Instance, share: float, rng: np.random.Generator) -> Instance:
    """For each place, from a tenth of the mean cost to all of it, so that some groups pay and some do not."""
    if not share:
        return instance
    costs = (
        np.maximum(instance.places, instance.min_size) * mean_cost(instance) * rng.uniform(0.1, 1, instance.m)
    )
    costs = np.where(some(rng, instance.m, share), np.ceil(costs).clip(max=MAX_COST), np.inf)
    return replace(instance, rules=replace(instance.rules, skip_cost=costs))


def with_ties(
    instance: Instance, chosen: Mapping[str, Any], cover: Assignment, rng: np.random.Generator
) -> Instance:
    """``together`` and ``apart``, in twos, as many of those asked for as the cover keeps."""
    if not (chosen["together"] or chosen["apart"]):
        return instance
    n = instance.n
    where: list[tuple[int, ...]] = [()] * n
    for j, i in zip(cover.resources.tolist(), cover.groups.tolist(), strict=True):
        where[j] += (i,)
    waiting: dict[tuple[int, ...], int] = {}
    together = []
    for j in rng.permutation(n).tolist():
        if (other := waiting.pop(where[j], None)) is None:
            waiting[where[j]] = j
        else:
            together.append(sorted((other, j)))
    together = together[: portion(n / 2, chosen["together"])]
    tied = set(map(tuple, together))
    twos = np.sort(rng.permutation(n)[: n - n % 2].reshape(-1, 2)).tolist()
    apart = [(j, k) for j, k in twos if (j, k) not in tied and set(where[j]).isdisjoint(where[k])]
    apart = apart[: portion(n / 2, chosen["apart"])]
    return replace(
        instance, rules=replace(instance.rules, apart=Ragged.of(apart), together=Ragged.of(together))
    )


def with_units(instance: Instance, count: int, cover: Assignment) -> tuple[Instance, Assignment]:
    """The cover takes each first unit. A resource stays one if it has ties, or if its copies would have to
    work."""
    copied = ~instance.required & (instance.min_hours == 0)
    copied[np.append(instance.apart.items, instance.together.items).astype(np.int64)] = False
    copies = np.where(copied, count, 1)
    costs_and_skills = instance.costs.lengths() + instance.has.lengths()
    check_size(resources=int(copies.sum()), values=int(copies @ costs_and_skills))
    names = tuple(
        unit_name(name, k + 1) if is_copied else name
        for name, is_copied in zip(instance.resources, copied.tolist(), strict=True)
        for k in range(count if is_copied else 1)
    )
    first, units = copies.cumsum() - copies, np.zeros(len(names), np.int64)
    units[first[copied]] = count
    instance = with_resources(instance, np.arange(instance.n).repeat(copies), names, units)
    return instance, Assignment.of(first[cover.resources], cover.groups)
