"""Row weighting by parts, with and without rules, against exhaustive search."""

from dataclasses import replace

import numpy as np
import pytest

from gscp_tui import generate, solve
from gscp_tui.solvers.bounds.capacity import CapacityRelaxation
from gscp_tui.solvers.local import parts
from gscp_tui.solvers.local.first_cover import any_cover
from gscp_tui.solvers.local.parts import ByParts, suits_weighting
from gscp_tui.solvers.pairs import NO_PAIRS
from tests.oracle import finished
from tests.rules_oracle import Judge, assert_keeps_rules, ruled_instance
from tests.solvers.problems import plain_pairs, ruled_pairs


def descend(search, pairs, cost, size=None):
    """Each cover must be valid, and cheaper than the last. Returns the last cost."""
    search._size = size or search._size
    for _ in range(12):
        if (found := search.run(cost - 1, 20_000)) is not None:
            assert pairs.is_cover(found)
            assert pairs.cost_of(found) < cost
            cost = pairs.cost_of(found)
    return cost


def test_from_nothing_it_finds_the_optimum_under_the_rules():
    tried = reached = 0
    for seed in range(400):
        judge = Judge(ruled_instance(seed))
        if judge.instance.m == 0 or judge.instance.skippable.any():
            continue
        pairs, best = ruled_pairs(judge.instance), judge.best()
        if pairs is not None:
            cost = descend(ByParts(pairs, NO_PAIRS, np.random.default_rng(seed), None), pairs, np.inf)
            assert best is not None or cost == np.inf, seed
            if best is not None:
                tried += 1
                reached += cost < np.inf and pairs.reduction.units.value(cost) == pytest.approx(
                    float(best[1])
                )
    assert reached > 0.95 * tried > 50


@pytest.mark.parametrize("partial", [False, True])
def test_small_parts_keep_every_rule(monkeypatch, partial):
    monkeypatch.setattr(parts, "_PATIENCE", 1)
    gains = 0
    for seed in range(200):
        instance = ruled_instance(seed, most_groups=6, most_resources=24, least=0.5)
        pairs = ruled_pairs(instance, partial)
        if pairs is not None:
            prices = np.random.default_rng(seed).random(len(pairs.resources)) * pairs.arrays.cost.max() * 9
            if (start := finished(any_cover(pairs, prices, None, seed, 1))) is not None:
                assert suits_weighting(pairs, start)
                search = ByParts(pairs, start, np.random.default_rng(seed), None)
                search._idle = 10**9
                gains += descend(search, pairs, pairs.cost_of(start), size=2) < pairs.cost_of(start)
    assert gains > 20


def test_small_parts_improve_a_cover_without_rules(monkeypatch):
    monkeypatch.setattr(parts, "_PATIENCE", 1)
    for seed in range(10):
        instance = generate(groups=8, resources=120, skills=20, seed=seed, feasible=True)
        pairs, rng = plain_pairs(instance), np.random.default_rng(seed)
        start = ByParts(pairs, NO_PAIRS, rng, None).run(np.inf, 300 * len(pairs))
        dearer = replace(pairs, arrays=pairs.arrays._replace(cost=pairs.arrays.cost[::-1].copy()))
        search = ByParts(dearer, start, rng, np.ones(pairs.places))
        search._idle = 10**9
        assert descend(search, dearer, dearer.cost_of(start), size=6) < dearer.cost_of(start)


@pytest.mark.parametrize("solver", ["auto", "memetic"])
def test_the_solvers_stay_right_when_pricing_counts_as_slow(monkeypatch, solver):
    monkeypatch.setattr(CapacityRelaxation, "prices_slowly", lambda self: self.pairs.rules is not None)
    for seed in range(100):
        judge = Judge(ruled_instance(seed))
        limits = {"generations": 20} if solver == "memetic" else {}
        result, best = solve(judge.instance, solver=solver, jobs=1, **limits), judge.best()
        assert_keeps_rules(judge, result, best)
        assert best is None or result.cost == float(best[1]), seed


def test_groups_too_wide_to_price_get_a_bound_and_better_than_greedy_teams():
    shape = {"skills": 140, "skill_density": 0.15, "need_density": 0.5, "kind": "wage", "feasible": True}
    instance = generate(groups=4, resources=200, seed=1, max_groups=2, **shape)
    pairs = ruled_pairs(instance)
    greedy = pairs.cost_of(finished(any_cover(pairs, np.zeros(len(pairs.resources)), None, 0, 1)))
    result = solve(instance, solver="memetic", jobs=1, seed=1, generations=5)
    assert 0.6 * result.cost < result.bound <= result.cost < 0.95 * pairs.reduction.units.value(greedy)
