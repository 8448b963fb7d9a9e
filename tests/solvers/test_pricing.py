"""Pricing and the Lagrangian bound, against every team of a group."""

import itertools
import math
import random

import numba
import numpy as np
import pytest

from gscp_tui.solvers.relax.capacity import CapacityRelaxation
from gscp_tui.solvers.relax.deep_pricing import DeepPricer
from gscp_tui.solvers.relax.pairs import useful_pairs
from gscp_tui.solvers.relax.pricing import _QUICK_NODES, cheapest_cover, new_pricer
from tests.oracle import build, finished
from tests.solvers.problems import prepare

NO_NODE_LIMIT = 10**9


@numba.njit
def _priced(arrays, group, needs, prices, limit, most_nodes, pricer):
    return cheapest_cover(arrays, group, needs, prices, limit, most_nodes, pricer)


def price(pairs, pricer, group, needs, prices, limit=math.inf, most_nodes=NO_NODE_LIMIT):
    """The value, and the team or None."""
    value = _priced(pairs.arrays, group, needs, prices, limit, most_nodes, pricer)
    size = pricer.tally["size"][0]
    return value, None if size < 0 else pricer.team[:size].tolist()


def small(seed):
    """Pairs and prices, with ties, zeros, forbidden pairs and groups that have no team."""
    rng = random.Random(seed)
    dearest = rng.choice([3, 100, 10**9])
    has = [rng.sample(range(7), rng.randint(1, 3)) for _ in range(rng.randint(6, 9))]
    needs = [rng.sample(range(7), rng.randint(1, 6)) for _ in range(2)]
    costs = [[None if rng.random() < 0.1 else rng.randint(0, dearest) for _ in needs] for _ in has]
    pairs = useful_pairs(prepare(build(has, needs, costs))[0])[0]
    return pairs, np.array([rng.choice([0, rng.uniform(0, dearest)]) for _ in pairs.resources], float)


def wide(seed):
    """One group, with many teams of nearly the same cost."""
    rng = random.Random(seed)
    has = [rng.sample(range(16), rng.randint(2, 4)) for _ in range(70)]
    costs = [100 * len(skills) + rng.randint(0, 30) for skills in has]
    pairs = useful_pairs(prepare(build(has, [list(range(16))], costs))[0])[0]
    return pairs, np.array([rng.uniform(0, 10) for _ in pairs.resources])


def every_need(pairs, group):
    return (1 << len(pairs.needs.row(group))) - 1


def cost_of(pairs, team, prices):
    return sum(pairs.arrays.cost[pair] + prices[pairs.arrays.resource[pair]] for pair in team)


def covers(pairs, team, needs):
    for pair in team:
        needs &= ~int(pairs.arrays.mask[pair])
    return needs == 0


def teams_of(pairs, group, needs, prices):
    """The cost of every set of the group's pairs that covers these needs."""
    own = range(*pairs.arrays.start[group : group + 2])
    subsets = (team for size in range(len(own) + 1) for team in itertools.combinations(own, size))
    return {team: cost_of(pairs, team, prices) for team in subsets if covers(pairs, team, needs)}


def cheapest_by_subsets_of_needs(pairs, prices):
    subsets = np.arange(every_need(pairs, 0) + 1)
    least = np.where(subsets == 0, 0.0, np.inf)
    for pair, mask in enumerate(pairs.arrays.mask):
        least = np.minimum(least, least[subsets & ~mask] + cost_of(pairs, [pair], prices))
    return least[-1]


def test_it_finds_the_cheapest_team_for_any_part_of_the_needs():
    without_team = set()
    for seed in range(150):
        pairs, prices = small(seed)
        pricer = new_pricer(pairs)
        for group in range(pairs.needs.rows):
            for needs in (every_need(pairs, group), every_need(pairs, group) & seed):
                best = min(teams_of(pairs, group, needs, prices).values(), default=math.inf)
                value, team = price(pairs, pricer, group, needs, prices)
                assert value == pytest.approx(best, rel=1e-12, abs=1e-9)
                assert (team is None) == (best == math.inf)
                if team is not None:
                    assert covers(pairs, team, needs) and len(team) <= needs.bit_count()
                    assert cost_of(pairs, team, prices) == pytest.approx(best, rel=1e-12)
                without_team.add(team is None)
    assert without_team == {True, False}


@pytest.mark.parametrize("width", [12, 13, 36, 37, 62])
def test_it_is_exact_at_every_width_of_its_masks(width):
    for seed in range(8):
        rng = random.Random(seed)
        has = [rng.sample(range(width), width * 3 // 5) for _ in range(10)]
        needs = [list(range(width)), rng.sample(range(width), 5)]
        pairs = useful_pairs(prepare(build(has, needs, [rng.randint(50, 99) for _ in has]))[0])[0]
        pricer, prices = new_pricer(pairs), np.zeros(len(pairs.resources))
        for group in (0, 1, 0):
            best = min(teams_of(pairs, group, every_need(pairs, group), prices).values(), default=math.inf)
            assert price(pairs, pricer, group, every_need(pairs, group), prices)[0] == pytest.approx(best)


def test_only_a_team_under_the_limit_is_returned():
    for seed in range(100):
        pairs, prices = small(seed)
        pricer, needs = new_pricer(pairs), every_need(pairs, 0)
        best = min(teams_of(pairs, 0, needs, prices).values(), default=1e12)
        assert price(pairs, pricer, 0, needs, prices, best - 0.01) == (best - 0.01, None)
        if best < 1e12:
            value, team = price(pairs, pricer, 0, needs, prices, best + 0.01)
            assert value == pytest.approx(best, rel=1e-12, abs=1e-9) and covers(pairs, team, needs)


def test_a_wide_group_is_exact_with_refined_duals_and_a_lower_bound_when_cut_short():
    refined = cut_short = 0
    for seed in range(12):
        pairs, prices = wide(seed)
        pricer, needs = new_pricer(pairs), every_need(pairs, 0)
        best = cheapest_by_subsets_of_needs(pairs, prices)
        value, team = price(pairs, pricer, 0, needs, prices)
        assert value == pytest.approx(best, rel=1e-12) and covers(pairs, team, needs)
        refined += pricer.tally["nodes"][0] > _QUICK_NODES
        for most_nodes in (3, _QUICK_NODES + 1):
            assert 0 < price(pairs, pricer, 0, needs, prices, most_nodes=most_nodes)[0] <= best + 1e-9
        cut_short += pricer.tally["cut_short"][0]
    assert refined and cut_short


@pytest.mark.parametrize("share", [0.01, 0.1, 10])
def test_the_bound_and_the_reduced_costs_follow_their_formulas(share):
    checked = 0
    for seed in range(60):
        pairs, prices = small(seed)
        teams = [teams_of(pairs, i, every_need(pairs, i), prices) for i in range(pairs.needs.rows)]
        if not all(teams):
            continue
        cheapest, relaxation = [min(each.values()) for each in teams], CapacityRelaxation(pairs)
        relaxation.prices, gap = prices, share * (sum(cheapest) + 1)
        bound, reduced = finished(relaxation.reduced_costs(gap))
        noise = 1e-10 * gap + 1e-8
        assert -noise <= bound - (sum(cheapest) - prices.sum()) <= 0
        for pair, i in enumerate(pairs.arrays.group):
            exact = min(cost for team, cost in teams[i].items() if pair in team) - cheapest[i]
            assert -noise <= reduced[pair] - min(exact, gap) <= 0
            checked += 1
    assert checked > 300


def deeply_priced(pairs, group, cost, forced, limit=math.inf, most_work=math.inf):
    search = DeepPricer(pairs, np.full(len(pairs.needs.items), 80.0)).cheapest_team(
        group, cost, forced, limit, most_work
    )
    try:
        while True:
            next(search)
    except StopIteration as end:
        return end.value


def test_deep_pricing_agrees_with_every_team_with_forced_pairs_and_negative_prices():
    for seed in range(200):
        (pairs, prices), rng = small(seed), np.random.default_rng(seed)
        prices *= np.where(rng.random(len(prices)) < 0.15, -1, 1)
        own = np.arange(*pairs.arrays.start[:2])
        forced, limit = rng.random(len(own)) < 0.1, rng.choice([math.inf, 2 * np.abs(prices).mean()])
        teams = teams_of(pairs, 0, every_need(pairs, 0), prices)
        best = min((cost for team, cost in teams.items() if set(own[forced]) <= set(team)), default=math.inf)
        cost = pairs.arrays.cost[own] + prices[pairs.arrays.resource[own]]
        value, team, exact = deeply_priced(pairs, 0, cost, forced, limit)
        assert exact and value == pytest.approx(min(best, limit), rel=1e-12, abs=1e-6)
        assert (
            teams[tuple(team)] == pytest.approx(best, rel=1e-12, abs=1e-6) if best < limit else team is None
        )


@pytest.mark.parametrize("seed", range(10))
def test_deep_pricing_agrees_with_quick_pricing_and_is_a_bound_when_cut_short(seed):
    pairs, prices = wide(seed)
    best = price(pairs, new_pricer(pairs), 0, every_need(pairs, 0), prices)[0]
    cost, forced = pairs.arrays.cost + prices[pairs.arrays.resource], np.zeros(len(pairs), bool)
    assert deeply_priced(pairs, 0, cost, forced).value == pytest.approx(best)
    short = deeply_priced(pairs, 0, cost, forced, most_work=1)
    assert not short.exact and 0.8 * best < short.value <= best
