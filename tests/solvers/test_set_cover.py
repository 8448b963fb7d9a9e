import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from gscp_tui import solve
from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.bounds.sifting import SiftedRelaxation
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local import refinement, weighting
from gscp_tui.solvers.local.greedy import greedy_cover
from gscp_tui.solvers.local.packing import covering_model
from gscp_tui.solvers.local.partition import best_of_both
from gscp_tui.solvers.local.swaps import Swaps
from gscp_tui.solvers.pairs import NO_PAIRS
from gscp_tui.solvers.presolve import dominance
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.oracle import COST_KINDS, assert_sound, build, finished, optimum
from tests.solvers.problems import plain_pairs, prepare


def small(seed, kind=None):
    rng = random.Random(seed)
    rows, draw = rng.randint(3, 9), COST_KINDS[kind or rng.choice(list(COST_KINDS))]
    has = [sorted(rng.sample(range(rows), rng.randint(2, 3))) for _ in range(rng.randint(3, 14))]
    return build(has, [sorted({row for each in has for row in each})], [draw(rng) for _ in has])


def torus(side):
    """Domination of a grid that wraps around. If 5 divides the side, a fifth of the cells suffice."""
    steps = [(0, 0), (0, 1), (1, 0), (0, -1), (-1, 0)]
    cells = itertools.product(range(side), repeat=2)
    has = [sorted((x + dx) % side * side + (y + dy) % side for dx, dy in steps) for x, y in cells]
    return build(has, [range(side**2)], [1] * side**2)


def any_cover(pairs, rng):
    start = (rng.random(len(pairs)) < 0.3).nonzero()[0]
    return finished(greedy_cover(pairs, 0.01 + rng.random(pairs.places), start))


@pytest.mark.parametrize("cut_short", [False, True])
def test_the_reductions_keep_the_optimum_and_turn_any_cover_into_one_no_dearer(cut_short, monkeypatch):
    for seed in range(120):
        if cut_short:
            monkeypatch.setattr(dominance, "_WORK_PER_ENTRY", 0)
            monkeypatch.setattr(dominance, "_SLICE", 200 + 3 * seed)
            monkeypatch.setattr(dominance, "_MOST_WORK", 200 + 3 * seed)
        instance = small(seed)
        pairs, units = plain_pairs(instance), prepare(instance)[1]
        rest = dominance.reduced(pairs)
        left = build(rest.covers.lists(), [range(rest.places)], rest.arrays.cost.tolist())
        assert units.value(rest.offset + optimum(left)) == optimum(instance)
        cover = any_cover(pairs, np.random.default_rng(seed))
        chosen = rest.chosen_by(pairs.assignment(cover))
        assert rest.is_cover(chosen) and rest.cost_of(chosen) <= pairs.cost_of(cover)


def test_no_reduction_is_left_to_make():
    for seed in range(120):
        rest = dominance.reduced(plain_pairs(small(seed)))
        rows, columns = (list(map(set, each.lists())) for each in (rest.candidates, rest.covers))
        assert all(len(row) > 1 for row in rows)
        assert not any(one <= other for one, other in itertools.permutations(rows, 2))
        priced = itertools.permutations(zip(columns, rest.arrays.cost, strict=True), 2)
        assert not any(one <= other and cost >= rival for (one, cost), (other, rival) in priced)


def test_the_swap_search_holds_only_covers_and_reaches_the_optimum():
    for seed in range(100):
        pairs = plain_pairs(instance := small(seed, "unit"))
        everything = np.arange(len(pairs))
        swaps = Swaps(pairs, everything, np.ones(pairs.places), 1 + seed % 3, new_rng(seed))
        for work in (100, 400, 100_000):
            swaps.run(work)
            assert pairs.is_cover(swaps.best()) and len(swaps.best()) == swaps.best_size
            assert pairs.is_cover(swaps.completed_from(everything))
        assert swaps.best_size == optimum(instance)


def test_the_swap_search_screens_long_rows_and_still_finds_a_planted_cover():
    rng = np.random.default_rng(0)
    has = [sorted(rng.choice(60, 12, replace=False).tolist()) for _ in range(400)]
    has += [range(first, first + 12) for first in range(0, 60, 12)]
    pairs = plain_pairs(build(has, [range(60)], [1] * len(has)))
    swaps = Swaps(pairs, np.arange(len(pairs)), np.full(60, 8), 1, new_rng(0))
    swaps.run(20_000_000)
    assert pairs.is_cover(swaps.best()) and swaps.best_size == 5


def test_row_weighting_with_a_tournament_reaches_the_optimum(monkeypatch):
    monkeypatch.setattr(weighting, "_MANY_ROWS", 0)
    for seed in range(60):
        pairs = plain_pairs(instance := small(seed, "fives"))
        found = weighting.Weighting(covering_model(pairs), NO_PAIRS, new_rng(seed)).run(np.inf, 500_000)
        assert pairs.is_cover(found)
        assert prepare(instance)[1].value(pairs.cost_of(found)) == optimum(instance)


def test_the_first_order_method_reaches_the_lp_bound():
    relaxation = SiftedRelaxation(plain_pairs(build([[0, 1], [1, 2], [0, 2]], [range(3)], [3, 4, 5])))
    list(relaxation.ascend(6))
    assert 5.999 < relaxation.bound <= 6
    assert relaxation.fractional.values == pytest.approx([0.5] * 3, abs=1e-3)


@pytest.mark.parametrize("few_needs", [0, 80])
def test_refinement_holds_only_covers_and_never_gets_worse(few_needs, monkeypatch):
    monkeypatch.setattr(refinement, "_FEW_NEEDS", few_needs)
    for seed in range(40):
        pairs, rng = plain_pairs(instance := small(seed)), np.random.default_rng(seed)
        list((relaxation := SiftedRelaxation(pairs)).ascend(2))
        assert prepare(instance)[1].bound(relaxation.bound) <= optimum(instance)
        walk = refinement.Refinement(pairs, relaxation.fractional, any_cover(pairs, rng)[seed % 2 :], rng)
        for _ in range(2):
            before = walk.cost
            list(walk.step())
            assert pairs.is_cover(walk.cover) and pairs.cost_of(walk.cover) == walk.cost <= before


def test_partition_crossover_gives_a_cover_no_dearer_than_either_parent():
    for seed in range(120):
        pairs, rng = plain_pairs(small(seed)), np.random.default_rng(seed)
        parents = any_cover(pairs, rng), any_cover(pairs, rng)
        child = finished(best_of_both(pairs, *parents))
        assert pairs.is_cover(child) and pairs.cost_of(child) <= min(map(pairs.cost_of, parents))


def test_partition_crossover_takes_the_better_side_of_each_part():
    pairs = plain_pairs(build([[0, 1], [0], [1], [2, 3], [2], [3]], [range(4)], [1] * 6))
    assert finished(best_of_both(pairs, np.array([0, 4, 5]), np.array([1, 2, 3]))).tolist() == [0, 3]


def test_the_greedy_cover_takes_the_least_cost_for_each_row():
    pairs = plain_pairs(build([[0, 1, 2], [0, 1], [2], [0]], [range(3)], [9, 2, 3, 2]))
    cover = finished(greedy_cover(pairs, np.ones(3), NO_PAIRS))
    assert pairs.assignment(cover).resources.tolist() == [1, 2]


@pytest.mark.parametrize("solver", ["auto", "memetic"])
def test_a_start_with_dominated_columns_leads_to_the_optimum(solver):
    for seed in range(40):
        instance = small(seed, "unit" if seed % 2 else None)
        best, start = optimum(instance), Assignment.of(range(instance.n), [0] * instance.n)
        result = Search(instance, Settings(solver, {"jobs": 1, "target": best}), start).run().result()
        assert_sound(instance, result, best)
        assert result.cost == best


def test_a_row_with_no_column_is_left_out_of_a_partial_plan():
    instance = build([[0, 1], [1, 2], [0, 2], [0]], [range(4)], [1] * 4)
    assert solve(instance).status == "infeasible"
    assert solve(instance, partial=True).cost == 2


@pytest.mark.parametrize("jobs", [1, 2])
def test_auto_finds_the_perfect_domination_of_a_torus(jobs):
    result = solve(torus(30), jobs=jobs)
    assert (result.status, result.cost) == ("optimal", 180)


def test_memetic_repeats_and_resumes_exactly_with_the_swap_search():
    instance, settings = torus(8), Settings("memetic", {"generations": 8, "population": 4, "jobs": 1})
    first, second = Search(instance, settings), Search(instance, settings)
    while first.steps < 4:
        first.advance(steps=1)
    second.restore(first.save())
    for name, array in first.run().save().items():
        assert name == "seconds" or np.array_equal(array, second.run().save()[name])
    assert replace(first.result(), seconds=0) == replace(second.result(), seconds=0)
