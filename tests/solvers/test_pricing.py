"""Pricing and the Lagrangian bound, against every team of a group."""

import itertools
import math
import random

import numpy as np
import pytest

from gscp_tui.solvers.bounds.capacity import CapacityRelaxation
from gscp_tui.solvers.pairs import FORBIDDEN, FORCED, FREE
from gscp_tui.solvers.pricing import deep
from gscp_tui.solvers.pricing.groups import DEEP, MASKS, Columns, Pricing
from gscp_tui.solvers.pricing.interface import BOUND, MOVE, STEP
from tests.oracle import build, finished
from tests.solvers.problems import plain_pairs


def priced(pricing, group, prices, limit=math.inf, effort=BOUND):
    """The value, and the team or None."""
    columns, groups = Columns.empty(pricing.pairs.column_start), pricing.pairs.needs.rows
    limits = np.full(groups, -np.inf), np.full(groups, float(limit))
    list(pricing.sweep(np.array([group]), prices, columns, effort, limits))
    return columns.value[group], None if columns.size[group] < 0 else sorted(columns.team(group).tolist())


@pytest.fixture
def by(monkeypatch):
    """Gives a ``Pricing`` that takes this method for all groups."""

    def pricing(method, pairs, at_nodes=False):
        monkeypatch.setattr("gscp_tui.solvers.pricing.groups.ALWAYS_EASY", 0)
        made = Pricing(pairs, np.full(len(pairs.counts), 80.0) if method == DEEP else None, at_nodes)
        assert list(made.memory) == [method]
        return made

    return pricing


def small(seed):
    """Pairs and prices, with ties, zeros, forbidden pairs and groups that have no team."""
    rng = random.Random(seed)
    dearest = rng.choice([3, 100, 10**9])
    has = [rng.sample(range(7), rng.randint(1, 3)) for _ in range(rng.randint(6, 9))]
    needs = [rng.sample(range(7), rng.randint(1, 6)) for _ in range(2)]
    costs = [[None if rng.random() < 0.1 else rng.randint(0, dearest) for _ in needs] for _ in has]
    pairs = plain_pairs(build(has, needs, costs))
    return pairs, np.array([rng.choice([0, rng.uniform(0, dearest)]) for _ in pairs.resources], float)


def wide(seed):
    """One group, with many teams of nearly the same cost."""
    rng = random.Random(seed)
    has = [rng.sample(range(16), rng.randint(2, 4)) for _ in range(70)]
    costs = [100 * len(skills) + rng.randint(0, 30) for skills in has]
    pairs = plain_pairs(build(has, [list(range(16))], costs))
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


@pytest.mark.parametrize("method", [MASKS, DEEP])
def test_it_agrees_with_every_team_at_any_node_and_prices_of_either_sign(by, method):
    without_team = set()
    for seed in range(200):
        (pairs, prices), rng = small(seed), np.random.default_rng(seed)
        prices *= np.where(rng.random(len(prices)) < 0.15 * (seed % 2), -1, 1)
        states = rng.choice([FREE, FORBIDDEN, FORCED], len(pairs), p=[0.85, 0.1, 0.05]).astype(np.int8)
        states[(prices[pairs.arrays.resource] < 0) & (states == FORCED)] = FREE
        pricing, limit = by(method, pairs, at_nodes=True), rng.choice([math.inf, 2 * np.abs(prices).mean()])
        pricing.restrict(states)
        for group in range(pairs.needs.rows):
            listed = pricing.pricer.origin[slice(*pricing.pricer.arrays.start[group : group + 2])]
            forced = set(((states == FORCED) & (pairs.arrays.group == group)).nonzero()[0])
            teams = teams_of(pairs, group, every_need(pairs, group), prices)
            allowed = {
                team: cost
                for team, cost in teams.items()
                if forced <= set(team) and FORBIDDEN not in states[list(team)]
            }
            best = min((cost for team, cost in allowed.items() if set(team) <= set(listed)), default=math.inf)
            assert (prices < 0).any() or best == min(allowed.values(), default=math.inf)
            value, team = priced(pricing, group, prices, limit)
            assert value == pytest.approx(min(best, limit), rel=1e-12, abs=1e-6) and pricing.is_exact[group]
            assert (team is None) == (best >= limit)
            assert team is None or allowed[tuple(team)] == pytest.approx(best, rel=1e-12, abs=1e-6)
            without_team.add(team is None)
    assert without_team == {True, False}


@pytest.mark.parametrize("width", [6, 7, 12, 13, 36, 37, 62])
def test_it_is_exact_at_every_width_of_its_masks(width):
    for seed in range(8):
        rng = random.Random(seed)
        has = [rng.sample(range(width), width * 3 // 5) for _ in range(10)]
        needs = [list(range(width)), rng.sample(range(width), 5)]
        pairs = plain_pairs(build(has, needs, [rng.randint(50, 99) for _ in has]))
        pricing, prices = Pricing(pairs), np.zeros(len(pairs.resources))
        for group in (0, 1, 0):
            best = min(teams_of(pairs, group, every_need(pairs, group), prices).values(), default=math.inf)
            assert priced(pricing, group, prices)[0] == pytest.approx(best)


def test_only_a_team_under_the_limit_is_returned():
    for seed in range(100):
        pairs, prices = small(seed)
        pricing, needs = Pricing(pairs), every_need(pairs, 0)
        best = min(teams_of(pairs, 0, needs, prices).values(), default=1e12)
        assert priced(pricing, 0, prices, best - 0.01) == (best - 0.01, None)
        if best < 1e12:
            value, team = priced(pricing, 0, prices, best + 0.01)
            assert value == pytest.approx(best, rel=1e-12, abs=1e-9) and covers(pairs, team, needs)


@pytest.mark.parametrize("method", [MASKS, DEEP])
def test_a_wide_group_is_priced_exactly(by, method):
    for seed in range(12):
        pairs, prices = wide(seed)
        value, team = priced(by(method, pairs), 0, prices)
        assert value == pytest.approx(cheapest_by_subsets_of_needs(pairs, prices), rel=1e-12)
        assert covers(pairs, team, every_need(pairs, 0)) and cost_of(pairs, team, prices) == pytest.approx(
            value
        )


def hard(seed):
    rng = random.Random(seed)
    has = [rng.sample(range(36), rng.randint(3, 7)) for _ in range(250)]
    pairs = plain_pairs(
        build(has, [list(range(36))], [100 * len(skills) + rng.randint(0, 60) for skills in has])
    )
    return pairs, np.zeros(len(pairs.resources))


def test_a_search_that_is_cut_short_gives_a_bound_and_one_that_pauses_goes_on(by):
    cut_short, paused = {MASKS: 0, DEEP: 0}, 0
    for seed in range(6):
        pairs, prices = hard(seed)
        best, team = priced(whole := by(DEEP, pairs), 0, prices)
        assert whole.is_exact[0] and cost_of(pairs, team, prices) == pytest.approx(best)
        paused += whole.memory[DEEP].tally["work"][0] > deep._SLICE
        for method, effort in ((MASKS, MOVE), (DEEP, STEP)):
            brief = by(method, pairs)
            assert 0.8 * best < priced(brief, 0, prices, effort=effort)[0] <= best + 1e-6
            cut_short[method] += not brief.is_exact[0]
    assert all(cut_short.values()) and paused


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


def test_deep_reduced_costs_are_never_too_high(by):
    positive = 0
    for seed in range(100):
        pairs, prices = small(seed)
        teams = [teams_of(pairs, i, every_need(pairs, i), prices) for i in range(pairs.needs.rows)]
        if all(teams):
            pricing = by(DEEP, pairs)
            cheapest = np.array([priced(pricing, i, prices)[0] for i in range(pairs.needs.rows)])
            reduced = finished(pricing.reduced_costs(prices, cheapest, math.inf))
            for pair, i in enumerate(pairs.arrays.group):
                assert (
                    cheapest[i] + reduced[pair]
                    <= min(cost for team, cost in teams[i].items() if pair in team) + 1e-6
                )
            positive += np.count_nonzero(reduced)
    assert positive > 100
