"""Every solver against exhaustive search, on instances that mix the rules of gscp/2."""

from dataclasses import replace

import numpy as np
import pytest

from gscp_tui import InputError, solve
from gscp_tui.model.rules import Rule
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.oracle import small_instance
from tests.rules_oracle import Judge, assert_keeps_rules, ruled_instance

EXACT = {"auto": 700, "mip": 250}
"""Each exact solver that takes every rule, and on how many instances to try it."""


def cases(count, partial=False, **kind):
    for seed in range(count):
        judge = Judge(ruled_instance(seed, **kind))
        yield seed, judge, judge.best(partial)


@pytest.mark.parametrize("solver", EXACT)
def test_an_exact_solver_proves_what_exhaustive_search_finds(solver):
    rules_in_covers = set()
    for seed, judge, best in cases(EXACT[solver]):
        result = solve(judge.instance, solver)
        assert result.status == ("infeasible" if best is None else "optimal"), seed
        assert_keeps_rules(judge, result, best)
        rules_in_covers |= judge.instance.uses if best else set()
    assert rules_in_covers == set(Rule)


@pytest.mark.parametrize("solver", EXACT)
def test_a_partial_plan_leaves_the_fewest_places_empty_at_the_least_cost(solver):
    for seed, judge, best in cases(EXACT[solver] // 2, partial=True):
        search = Search(judge.instance, Settings(solver, {"partial": True})).run()
        assert_keeps_rules(judge, search.result(), best, partial=True)
        assert search.ending.proven, seed
        assert (
            search.cost is None
            if best is None
            else (search.missing, search.cost) == (best[0], float(best[1]))
        )


@pytest.mark.parametrize("partial", [False, True])
def test_memetic_is_never_wrong_and_mostly_optimal(partial):
    hits = []
    for seed, judge, best in cases(150, partial):
        search = Search(
            judge.instance, Settings("memetic", {"partial": partial, "seed": seed, "generations": 3})
        )
        assert_keeps_rules(judge, search.run().result(), best, partial)
        if best is not None:
            hits.append((search.missing, search.cost) == (best[0], float(best[1])))
    assert sum(hits) > 0.95 * len(hits)


@pytest.mark.parametrize("solver", ["auto", "memetic", "mip"])
def test_every_early_stop_is_sound(solver):
    for _, judge, best in cases(70, most_groups=4, most_resources=8, least=0.7):
        search = Search(judge.instance, Settings(solver))
        for _ in range(6):
            search.advance(0.0, steps=1)
            assert_keeps_rules(judge, search.result(), best)
        search.suspend()


@pytest.mark.parametrize("solver", EXACT)
@pytest.mark.parametrize("partial", [False, True])
def test_a_poor_start_does_not_spoil_the_proof(solver, partial):
    for seed, judge, best in cases(70, partial):
        instance = judge.instance
        upside_down = np.where(
            instance.costs.items < np.inf, instance.costs.dearest - instance.costs.items, np.inf
        )
        poor = solve(
            replace(instance, costs=instance.costs._replace(items=upside_down.round())), partial=partial
        )
        if poor.assignment is not None:
            start = instance.assignment(poor.assignment)
            search = Search(instance, Settings(solver, {"partial": partial}), start).run()
            assert search.ending.proven and (search.missing, search.cost) == (best[0], float(best[1])), seed


@pytest.mark.parametrize("solver", ["auto", "memetic", "ga", "additive"])
@pytest.mark.parametrize("partial", [False, True])
def test_levels_need_no_other_solver(solver, partial):
    for seed, judge, best in cases(80, partial, rules=[Rule.LEVEL]):
        limits = {"generations": 30} if Settings(solver).spec.generational else {}
        search = Search(judge.instance, Settings(solver, {"partial": partial, **limits})).run()
        assert_keeps_rules(judge, search.result(), best, partial)
        assert limits or search.ending.proven, seed
        assert all(
            skill < len(judge.instance.skills) for _, skill in search.describe_step().get("open_needs", [])
        )


@pytest.mark.parametrize("solver", ["ga", "additive"])
def test_sparse_costs_change_nothing_in_the_papers_algorithms(solver):
    for seed in range(60):
        dense, limits = small_instance(seed), {"generations": 10} if solver == "ga" else {}
        one, other = (
            solve(each, solver, **limits) for each in (dense, replace(dense, costs=dense.costs.as_sparse()))
        )
        assert (one.cost, one.assignment) == (other.cost, other.assignment), seed


@pytest.mark.parametrize("solver", ["ga", "additive"])
@pytest.mark.parametrize("rule", [rule for rule in Rule if rule != Rule.LEVEL])
def test_the_papers_algorithms_refuse_other_rules_by_name(solver, rule):
    instance = next(each for seed in range(99) if (each := ruled_instance(seed, rules=[rule])).uses)
    with pytest.raises(
        InputError, match=f"{solver} does not take the rule {rule.value}; use the solver auto"
    ):
        solve(instance, solver)
