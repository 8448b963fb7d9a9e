"""Pricing under the rules, against every team, at prices of either sign."""

import itertools

import numpy as np
import pytest

from gscp_tui.solvers.reduction import RuledReduction
from gscp_tui.solvers.relax.pairs import FREE
from gscp_tui.solvers.rules.presolve import ruled_pairs
from gscp_tui.solvers.rules.relaxation import RuledRelaxation, reduced_costs
from tests.oracle import finished
from tests.rules_oracle import Judge, ruled_instance


def team_values(judge, pairs, group, prices):
    """What each valid team of the group's listed pairs costs, in units and with prices."""
    reduction, own = pairs.reduction, (pairs.arrays.group == group) & pairs.real
    members = pairs.arrays.resource[own].tolist()
    for team in (each for size in range(len(members) + 1) for each in itertools.combinations(members, size)):
        if (value := judge.team(group, team)) and (reduction.partial or not value[0]):
            units = round(float(value[1]) / float(reduction.units.step))
            yield team, units + prices[list(team)].sum() + (reduction.penalty * value[0] if value[0] else 0)


@pytest.mark.parametrize("masks", [False, True])
@pytest.mark.parametrize("partial", [False, True])
def test_the_cheapest_team_and_the_reduced_costs_agree_with_enumeration(partial, masks):
    priced = by_masks = 0
    for seed in range(120):
        instance = ruled_instance(seed, most_groups=2, most_resources=9, most_skills=5, least=0.7)
        pairs = ruled_pairs(RuledReduction(instance, partial), masks)[0]
        if pairs is None:
            continue
        judge, relaxation = Judge(instance), RuledRelaxation(pairs)
        rng, scale = np.random.default_rng(seed), max(pairs.reduction.costs.dearest, 1.0)
        for low in (0.0, -1.0):  # the second round starts from the first one's duals and teams
            prices = np.append(rng.uniform(low, 1, instance.n) * scale, 0.0)
            values = finished(relaxation._sweep(np.arange(instance.m), prices, 0.0))
            teams = [dict(team_values(judge, pairs, group, prices)) for group in range(instance.m)]
            least = [min(each.values(), default=np.inf) for each in teams]
            assert values == pytest.approx(least, rel=1e-9, abs=1e-6 + 1e-12 * scale), seed
            by_masks += relaxation.team_pricer.by_masks.tally["candidates"][0] > 0
            if max(least) < np.inf:
                priced += 1
                reduced = finished(
                    reduced_costs(relaxation.team_pricer, pairs.states, prices, values, scale, True)
                )
                for pair in ((pairs.states == FREE) & pairs.real).nonzero()[0]:
                    group, resource = pairs.arrays.group[pair], pairs.arrays.resource[pair]
                    with_it = min(
                        (value for team, value in teams[group].items() if resource in team), default=np.inf
                    )
                    assert values[group] + reduced[pair] <= with_it + 1e-9 + 1e-14 * abs(with_it), seed
    assert priced > 80 and (by_masks > 20 if masks else by_masks == 0)
