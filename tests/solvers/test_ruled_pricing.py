"""Pricing under the rules, against every team, at prices of either sign."""

import itertools

import numpy as np
import pytest

from gscp_tui import from_dict, generate, solve, to_dict
from gscp_tui.solvers.bounds.capacity import CapacityRelaxation
from gscp_tui.solvers.pairs import FREE
from gscp_tui.solvers.pricing.groups import TEAMS, Columns, Pricing
from gscp_tui.solvers.pricing.interface import BOUND
from tests.oracle import finished
from tests.rules_oracle import Judge, ruled_instance
from tests.solvers.problems import plain_pairs, ruled_pairs


def team_values(judge, pairs, group, prices):
    """What each valid team of the group's listed pairs costs, in units and with prices."""
    reduction, own = pairs.reduction, (pairs.arrays.group == group) & pairs.real
    members = pairs.arrays.resource[own].tolist()
    for team in (each for size in range(len(members) + 1) for each in itertools.combinations(members, size)):
        if (value := judge.team(group, team)) and (reduction.partial or not value[0]):
            units = reduction.pair_costs(np.array(team, int), np.full(len(team), group)).sum()
            units += reduction.skip_costs[group] if reduction.instance.skippable[group] and not team else 0
            yield team, units + prices[list(team)].sum() + (reduction.penalty * value[0] if value[0] else 0)


@pytest.mark.parametrize("partial", [False, True])
def test_the_cheapest_team_and_the_reduced_costs_agree_with_enumeration(partial):
    priced = by_masks = mixed = 0
    for seed in range(120):
        instance = ruled_instance(seed, most_groups=2, most_resources=9, most_skills=5, least=0.7)
        pairs = ruled_pairs(instance, partial)
        if pairs is None:
            continue
        judge, pricing = Judge(pairs.reduction.instance), Pricing(pairs, at_nodes=True)
        columns, limits = Columns.empty(pairs.column_start), np.outer([-1, 1], [np.inf] * instance.m)
        rng, scale = np.random.default_rng(seed), max(pairs.reduction.costs.dearest, 1.0)
        pricing.restrict(pairs.states)
        is_spared = ~np.isin(np.arange(len(pairs)), pricing.pricer.origin[: pricing.pricer.arrays.start[-1]])
        is_spared = np.bincount(pairs.arrays.resource, is_spared)[:-1] > 0  # beside a pin, they meet no need
        for low in (0.0, -1.0):  # the second round starts from the first one's duals and teams
            prices = np.append(rng.uniform(low * (pairs.required[:-1] | ~is_spared), 1) * scale, 0.0)
            list(pricing.sweep(np.arange(instance.m), prices, columns, BOUND, limits))
            values = columns.value
            teams = [dict(team_values(judge, pairs, group, prices)) for group in range(instance.m)]
            least = [min(each.values(), default=np.inf) for each in teams]
            assert values == pytest.approx(least, rel=1e-9, abs=1e-6 + 1e-12 * scale), seed
            by_masks += TEAMS in pricing.memory and pricing.memory[TEAMS].by_masks.tally["candidates"][0] > 0
            mixed += len(pricing.memory) == 2
            if max(least) < np.inf:
                priced += 1
                reduced, found = np.zeros(len(pairs)), finished(pricing.reduced_costs(prices, values, scale))
                reduced[pricing.pricer.origin[: len(found)]] = found
                for pair in ((pairs.states == FREE) & pairs.real).nonzero()[0]:
                    group, resource = pairs.arrays.group[pair], pairs.arrays.resource[pair]
                    with_it = min(
                        (value for team, value in teams[group].items() if resource in team), default=np.inf
                    )
                    assert values[group] + reduced[pair] <= with_it + 1e-9 + 1e-14 * abs(with_it), seed
    assert priced > 80 and by_masks > 20 and (partial or mixed)


def wide_and_shared(seed, kind, **densities):
    """A plain instance of three wide groups, and the same with resources that may serve them all."""
    plain = generate(3, 150, skills=60, kind=kind, seed=seed, feasible=True, **densities)
    document = to_dict(plain) | {"format": "gscp/2"}
    for resource in document["resources"]:
        resource["max_groups"] = 3
    return plain, from_dict(document)


def test_masks_and_lps_in_turns_agree_with_plain_pricing_on_wide_groups():
    closers, compared = set(), 0
    for seed, (kind, has, needs) in enumerate(
        [("flat", 0.3, 0.4), ("unit", 0.2, 0.4), ("wage", 0.08, 0.6)] * 3
    ):
        plain, shared = wide_and_shared(seed, kind, skill_density=has, need_density=needs)
        exact = CapacityRelaxation(plain_pairs(plain))
        least = finished(exact.sweep(np.arange(3), exact.prices))
        pairs = ruled_pairs(shared)
        relaxation = CapacityRelaxation(pairs)
        for _ in range(2):
            values = finished(relaxation.sweep(np.arange(3), relaxation.prices))
            teams = np.array([pairs.arrays.cost[relaxation._columns.team(group)].sum() for group in range(3)])
            assert pairs.is_cover(relaxation._columns.members()) and (least <= teams + 1e-6).all(), seed
            assert (values <= least + 1e-6)[exact.pricing.is_exact].all(), seed
            compared += exact.pricing.is_exact.sum()
        closed = values > teams - 1e-6
        closers |= set(relaxation.pricing.memory[TEAMS].habits["by_lps"][closed].tolist())
    assert closers == {0, 1} and compared > 30


def test_a_rule_that_leaves_the_groups_plain_keeps_their_bound_exact():
    _, shared = wide_and_shared(1, "flat", skill_density=0.3, need_density=0.4)
    pairs = ruled_pairs(shared)
    relaxation = CapacityRelaxation(pairs)
    bound = pairs.reduction.units.bound(finished(relaxation.evaluate(relaxation.prices)))
    assert bound == solve(shared, jobs=1).cost
