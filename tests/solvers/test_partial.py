import itertools
from fractions import Fraction

import pytest

from gscp_tui import solve
from gscp_tui.solvers.catalog import SOLVERS
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.oracle import assert_sound, build, optimum, small_instance


def judged(instance, genes):
    """The needs left open and the cost, or None where a pin or a forbidden pair is broken."""
    cost, met = Fraction(0), set()
    for j, gene in enumerate(genes):
        row = instance.costs.row(j).tolist()
        price = row[gene - 1 if len(row) > 1 else 0] if gene else 0
        if price == float("inf") or instance.pins[j] not in (0, gene):
            return None
        cost += Fraction(repr(price))
        met |= {(gene - 1, s) for s in instance.has.row(j).tolist()}
    return sum((i, s) not in met for i in range(instance.m) for s in instance.needs.row(i).tolist()), float(
        cost
    )


def best_plan(instance):
    every = itertools.product(range(instance.m + 1), repeat=instance.n)
    return min(filter(None, (judged(instance, genes) for genes in every)))


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_partial_plan_leaves_the_fewest_needs_open_and_is_never_called_a_cover(solver):
    generational = SOLVERS[solver].step_name == "generation"
    limits = {"generations": 20} if generational else {}
    for seed in range(8 if solver == "mip" else 60):
        instance = small_instance(seed, most_groups=3, most_resources=4)
        result = solve(instance, solver, partial=True, jobs=1, **limits)
        found = (sum(map(len, result.uncovered.values())), result.cost)
        assert found == judged(instance, instance.assignment(result.assignment).genes(instance.n).tolist())
        assert found >= best_plan(instance) if generational else found == best_plan(instance)
        if result.uncovered:
            assert result.bound is None
            assert result.status == "infeasible" or (generational and result.status == "unknown")
            assert result.status == "unknown" or (result.reason and optimum(instance) is None)
        else:
            assert_sound(instance, result, optimum(instance))
            assert generational or result.status == "optimal"


def test_covering_one_more_need_outweighs_any_cost():
    instance = build([[0], [0, 1]], [[0, 1, 2]], [0, 10**12])
    result = solve(instance, "additive", partial=True)
    assert (result.status, result.cost, result.uncovered) == ("infeasible", 10**12, {"g0": ["s2"]})
    assert "no plan leaves fewer" in result.ended


def test_costs_too_large_for_exact_penalties_still_leave_the_fewest_open():
    instance = build([[s] for s in range(60)], [list(range(61))], [10**12 - s for s in range(60)])
    result = solve(instance, "additive", partial=True)
    assert (result.uncovered, result.cost) == ({"g0": ["s60"]}, 60 * 10**12 - 1770)
    assert "no plan leaves fewer" in result.ended


def test_a_target_cost_does_not_stop_at_a_plan_with_gaps():
    instance = build([[0], [1]], [[0, 1]], [5, 5])
    assert solve(instance, "additive", partial=True, target=6).uncovered == {}


@pytest.mark.parametrize("solver", ["ga", "additive"])
def test_a_partial_search_resumes(solver):
    instance = build([[0, 1], [0], [1, 2]], [[0, 1], [0, 2], [1]], [3, 4, 5])
    settings = Settings(solver, {"partial": True} | ({"generations": 12} if solver == "ga" else {}))
    search = Search(instance, settings)
    while not search.ended:
        search.advance(steps=1)
        assert all(j < instance.n for j, _ in search.describe_step().get("assigned", []))
        state, search = search.save(), Search(instance, settings)
        search.restore(state)
    assert (search.missing, search.cost) == best_plan(instance)
