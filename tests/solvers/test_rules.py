"""Every solver against exhaustive search, on instances that mix the rules of gscp/2."""

from dataclasses import replace

import numpy as np
import pytest

from gscp_tui import InputError, generate, solve
from gscp_tui.model.rules import RULES_OF_GSCP_2, Rule
from gscp_tui.solvers.events import Event
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.oracle import small_instance
from tests.rules_oracle import Judge, assert_keeps_rules, ruled_instance

EXACT = {"auto": 500, "mip": 120}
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
    assert rules_in_covers == set(RULES_OF_GSCP_2)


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
    improved = 0
    for seed, judge, best in cases(70, partial):
        instance = judge.instance
        upside_down = np.where(
            instance.costs.items < np.inf, instance.costs.dearest - instance.costs.items, np.inf
        )
        poor = solve(
            replace(instance, costs=instance.costs._replace(items=upside_down.round())), partial=partial
        )
        assert (poor.assignment is None) == (best is None), seed
        if best is not None:
            start = instance.assignment(poor.assignment)
            search = Search(instance, Settings(solver, {"partial": partial}), start)
            first_cost = search.cost
            assert search.run().ending.proven, seed
            assert (search.missing, search.cost) == (best[0], float(best[1])), seed
            improved += first_cost > search.cost
    assert improved >= 5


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


@pytest.mark.parametrize("seed", range(16))
def test_auto_agrees_with_mip_on_medium_instances(seed):
    instance = ruled_instance(seed, most_groups=6, most_resources=36, most_skills=6, least=0.6)
    ours, theirs = (Search(instance, Settings(name, {"partial": seed % 2 == 1})).run() for name in EXACT)
    assert ours.ending.proven and theirs.ending.proven
    assert (ours.status, ours.missing, ours.cost) == (theirs.status, theirs.missing, theirs.cost)


@pytest.mark.parametrize("solver", ["auto", "memetic"])
def test_groups_with_too_many_needs_for_a_mask(solver):
    hits = []
    for seed in range(8):
        rules = [rule for rule in Rule if rule != Rule.ONE_ROLE]
        judge = Judge(ruled_instance(seed, 2, 6, 260, rules, least=0.95))
        assert judge.instance.needs.lengths().max() > 62
        limits = {"generations": 3} if solver == "memetic" else {}
        search, best = (
            Search(judge.instance, Settings(solver, {"partial": True, **limits})).run(),
            judge.best(True),
        )
        assert_keeps_rules(judge, search.result(), best, partial=True)
        hits.append(best is None or (search.missing, search.cost) == (best[0], float(best[1])))
    assert sum(hits) >= (8 if solver == "auto" else 6)


def test_highs_joins_where_a_group_is_too_wide_to_price():
    instance = generate(2, 70, skills=70, skill_density=0.2, need_density=1, max_count=2, feasible=True)
    search, events = Search(instance, Settings("auto")), set()
    while not search.ending:
        events |= {note.event for note in search.advance().notes}
    assert Event.HIGHS_JOINS in events
    assert (search.status, search.cost) == ("optimal", solve(instance, "mip").cost)


def test_teams_of_roles_alone_are_solved_as_a_transportation_problem():
    for seed in range(12):
        instance = generate(8, 50, skills=6, max_count=2, max_level=2, one_role=1, feasible=True, seed=seed)
        ours = Search(instance, Settings("auto")).run()
        assert (ours.status, ours.cost) == ("optimal", solve(instance, "mip").cost)
        assert ours._solver.board.tree is None


def test_memetic_repeats_and_resumes_exactly_under_rules():
    rules = {"max_count": 2, "min_size": 2, "max_size": 6, "max_groups": 2, "required": 0.1, "skippable": 0.3}
    instance = generate(14, 50, kind="wage", apart=0.2, together=0.2, feasible=True, **rules)

    def run(generations, jobs, state=None):
        search = Search(
            instance, Settings("memetic", {"generations": generations, "jobs": jobs, "population": 4})
        )
        if state:
            search.restore(state)
        return search.run()

    whole, resumed = run(8, 1), run(8, 2, run(4, 1).save())
    assert whole.steps == resumed.steps == 8
    one, other = whole.save(), resumed.save()
    assert one.keys() == other.keys() and all(
        np.array_equal(one[key], other[key]) for key in one.keys() - {"seconds"}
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
@pytest.mark.parametrize("rule", [rule for rule in RULES_OF_GSCP_2 if rule != Rule.LEVEL])
def test_the_papers_algorithms_refuse_other_rules_by_name(solver, rule):
    instance = next(each for seed in range(99) if (each := ruled_instance(seed, rules=[rule])).uses)
    with pytest.raises(
        InputError, match=f"{solver} does not take the rule {rule.value}; use the solver auto"
    ):
        solve(instance, solver)
