"""The solvers against exhaustive search, on instances that mix all rules with those of gscp/3."""

import math

import pytest

from gscp_tui import InputError, explain, from_dict, solve, to_dict
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.rules import Rule
from gscp_tui.model.verify import first_violation, shortfall, total_cost
from gscp_tui.solvers.auto.solver import Auto
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.schedule_oracle import Judge, assert_keeps_schedule, schedule


def cases(count, **kind):
    for seed in range(count):
        yield seed, Judge(document := schedule(seed, **kind)), from_dict(document)


def test_the_verifier_and_the_written_file_agree_with_the_oracle_on_every_plan():
    rules_in_covers = set()
    for seed, judge, read in cases(150, most_pairs=8):
        instance, plans, n = from_dict(to_dict(read)), judge.plans(partial=True), read.n
        for bits in range(0, 2 ** (n * instance.m), 1 + seed % 3):
            teams = tuple(tuple(j for j in range(n) if bits >> i * n + j & 1) for i in range(instance.m))
            plan = Assignment.of(
                [j for team in teams for j in team], [i for i, team in enumerate(teams) for _ in team]
            )
            assert (first_violation(instance, plan, partial=True) is None) == (teams in plans), (seed, teams)
            if value := plans.get(teams):
                assert (shortfall(instance, plan).places, total_cost(instance, plan)) == (
                    value[0],
                    float(value[1]),
                ), seed
                assert (first_violation(instance, plan) is None) == (value[0] == 0)
                rules_in_covers |= instance.uses if value[0] == 0 else set()
    assert rules_in_covers == set(Rule)


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize(("solver", "count"), [("auto", 300), ("mip", 100)])
def test_an_exact_solver_proves_what_exhaustive_search_finds(solver, count, partial, monkeypatch):
    """`auto` has to do without HiGHS, so that its own tree is judged."""
    monkeypatch.setattr(Auto, "strategy", Auto.strategy.without("HiGHS"))
    for seed, judge, instance in cases(count // (1 + partial), most_pairs=12 if partial else 16):
        search, best = Search(instance, Settings(solver, {"partial": partial})).run(), judge.best(partial)
        assert_keeps_schedule(judge, search.result(), best, partial)
        assert search.ending.proven, seed
        assert (search.missing, search.cost) == ((0, None) if best is None else (best[0], float(best[1]))), (
            seed
        )


@pytest.mark.parametrize("partial", [False, True])
def test_memetic_is_never_wrong_and_mostly_optimal(partial):
    hits = []
    for seed, judge, instance in cases(100, most_pairs=12):
        settings = Settings("memetic", {"partial": partial, "seed": seed, "generations": 2, "population": 4})
        search, best = Search(instance, settings).run(), judge.best(partial)
        assert_keeps_schedule(judge, search.result(), best, partial)
        hits += [] if best is None else [(search.missing, search.cost) == (best[0], float(best[1]))]
    assert sum(hits) > 0.95 * len(hits)


def test_alternatives_are_the_cheapest_covers_with_nobody_redundant():
    """Left out are groups that a member who meets no need would keep from being skipped."""
    for seed, judge, instance in cases(80, most_pairs=10):
        if (instance.skippable & (instance.places + instance.min_size == 0)).any():
            continue
        costs = sorted(
            float(cost) for teams, (_, cost) in judge.plans().items() if not judge.is_redundant(teams)
        )
        result = solve(instance, alternatives=4)
        assert [each["cost"] for each in result.alternatives] == costs[:4] and result.alternatives_proven, (
            seed
        )


def test_explain_gives_the_cost_of_losing_or_taking_each_resource():
    for seed, judge, instance in cases(60, most_pairs=10):
        if (best := judge.best()) is None or instance.together.rows or instance.rules.units is not None:
            continue
        for j, entry in enumerate(explain(instance, result := solve(instance))):
            if is_used := any(entry["resource"] in team for team in result.assignment.values()):
                gone = {"name": entry["resource"], "skills": {}, "cost": [None] * instance.m}
                other = Judge(
                    judge.document | {"resources": [*judge.resources[:j], gone, *judge.resources[j + 1 :]]}
                )
            plans = (other if is_used else judge).plans().items()
            least = min(
                (cost for teams, (_, cost) in plans if is_used or any(j in each for each in teams)),
                default=math.inf,
            )
            assert entry["extra"] == (None if least == math.inf else float(least - best[1])), (seed, j)


def test_a_replan_has_the_fewest_changes_and_leaves_no_more_empty_than_the_cheapest_cover():
    compared = 0
    for seed, judge, instance in cases(150, most_pairs=12):
        if not (plans := judge.plans()):
            continue
        old = sorted(plans)[seed % len(plans)][::-1]
        teams = {
            group: [judge.names[j] for j in team] for group, team in zip(instance.groups, old, strict=True)
        }
        result, cheapest = solve(instance, keep_close_to=teams), min(cost for _, cost in plans.values())
        assert plans[judge.teams(result.assignment)][1] >= cheapest and result.changes_proven, seed
        if instance.is_soft.any() or instance.skippable.any():
            at_most = max(
                total_cost(instance, instance.assignment(each["assignment"]))
                for each in solve(instance, alternatives=1).alternatives
            )
            assert result.bound == at_most == float(cheapest), seed
            continue
        changes, cost = min(
            (sum(len(set(new) - set(was)) for new, was in zip(each, old, strict=True)), cost)
            for each, (_, cost) in plans.items()
        )
        assert (result.changes, result.cost) == (changes, float(cost)), seed
        compared += 1
    assert compared > 20


def test_a_replan_never_leaves_a_place_empty_to_save_a_move():
    people = [{"name": name, "skills": ["aid"], "cost": 5} for name in ("Ben", "Cleo")]
    groups = [{"name": "Tour", "needs": [{"skill": "aid", "count": 3, "penalty": 40}]}]
    result = solve(from_dict({"resources": people, "groups": groups}), keep_close_to={"Tour": ["Ana", "Ben"]})
    assert (result.assignment, result.cost, result.changes) == ({"Tour": ["Ben", "Cleo"]}, 50, 1)


@pytest.mark.parametrize("solver", ["ga", "aco", "additive"])
def test_a_solver_names_the_rule_that_it_cannot_take(solver):
    instance = from_dict({"resources": [{"name": "Ana", "hire_cost": 3}], "groups": [{"name": "Tour"}]})
    with pytest.raises(InputError, match="does not take the rule hire_cost"):
        solve(instance, solver)
