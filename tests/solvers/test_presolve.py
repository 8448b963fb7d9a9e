"""What is settled before a search, against exhaustive search."""

import random
from dataclasses import replace

import numpy as np
import pytest

from gscp_tui import from_dict, generate, solve, to_dict
from gscp_tui.model.rules import Rule
from gscp_tui.solvers.auto.solver import Auto
from gscp_tui.solvers.bounds.capacity import CapacityRelaxation
from gscp_tui.solvers.presolve.idle import without_idle_rules
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.rules_oracle import Judge, all_covers, assert_keeps_rules, irredundant, ruled_instance
from tests.solvers.problems import change_strategy


def test_dropping_idle_rules_keeps_every_irredundant_cover_and_the_best_partial_plan():
    dropped = set()
    for seed in range(300):
        instance = ruled_instance(seed, most_resources=6)
        if (binding := without_idle_rules(instance, False)) is not instance:
            dropped |= instance.uses - binding.uses
            assert irredundant(binding, all_covers(binding)) == irredundant(instance, all_covers(instance)), (
                seed
            )
            assert Judge(without_idle_rules(instance, True)).best(True) == Judge(instance).best(True), seed
    assert dropped >= {Rule.MAX_SIZE, Rule.MIN_SIZE, Rule.MAX_GROUPS, Rule.ONE_ROLE, Rule.SKIP_COST}


@pytest.mark.parametrize("idle", [{"max_size": 99}, {"min_size": 1}])
@pytest.mark.parametrize("solver", ["auto", "memetic"])
def test_an_instance_with_an_idle_rule_takes_the_plain_path(solver, idle):
    plain = generate(8, 120, seed=1, feasible=True)
    document = to_dict(plain) | {"format": "gscp/2"}
    instance = from_dict(document | {"groups": [group | idle for group in document["groups"]]})
    limits = {"generations": 3} if solver == "memetic" else {}
    settings = Settings(solver, {"jobs": 1, "seed": 1, **limits})
    assert not instance.is_plain and settings.variant(instance) == solver
    ours, theirs = (Search(each, settings).run().result() for each in (instance, plain))
    assert (ours.cost, ours.bound) == (theirs.cost, theirs.bound)


def test_a_size_that_adds_empty_places_is_kept_for_a_partial_plan():
    plain = generate(3, 20, seed=1, feasible=True)
    instance = replace(plain, rules=replace(plain.rules, min_size=np.ones(3, int)))
    assert Settings("auto", {"partial": True}).variant(instance) == "auto-rules"


@pytest.mark.parametrize("solver", ["auto", "memetic"])
def test_one_group_with_counts_is_solved_as_a_covering_problem(monkeypatch, solver):
    monkeypatch.setattr(CapacityRelaxation, "prices_slowly", lambda self: self.pairs.rules is not None)
    rules, as_covering = (Rule.COUNT, Rule.COUNT, Rule.LEVEL, Rule.MIN_SIZE, Rule.REQUIRED), 0
    for seed in range(150):
        judge = Judge(ruled_instance(seed, 1, 12, 7, rules, least=0.8))
        limits = {"generations": 10} if solver == "memetic" else {}
        search, best = Search(judge.instance, Settings(solver, {"jobs": 1, **limits})).run(), judge.best()
        assert_keeps_rules(judge, search.result(), best)
        assert best is None or search.cost == float(best[1]), seed
        if isinstance(auto := search._solver, Auto) and hasattr(auto.board, "relaxation"):
            assert search.ending.proven, seed
            as_covering += auto.board.pairs.rules is None and auto.board.pairs.largest_count > 1
    assert solver == "memetic" or as_covering > 20


def test_a_wide_multicover_is_proven_by_the_tree(monkeypatch):
    change_strategy(monkeypatch, without=["HiGHS"])
    shape, nodes = (
        {"skills": 70, "skill_density": 0.12, "need_density": 1, "max_count": 3, "feasible": True},
        0,
    )
    for seed in range(4):
        search = Search(instance := generate(1, 150, seed=seed, **shape), Settings("auto", {"jobs": 1})).run()
        assert (search.status, search.cost) == ("optimal", solve(instance, "mip").cost)
        nodes += sum(tree.nodes for tree in search._solver.board.trees)
    assert nodes


def test_tasks_for_workers_with_room_for_several_are_solved_as_a_flow():
    for seed in range(60):
        rng = random.Random(seed)
        people = [
            {"name": f"r{j}", "skills": rng.sample("abc", 2), "max_groups": rng.randint(2, 9)}
            for j in range(8)
        ]
        tasks = [{"name": f"g{i}", "needs": [rng.choice("abc")]} for i in range(35)]
        for person in people:
            person["cost"] = [rng.randint(1, rng.choice([3, 50])) for _ in tasks]
        search = Search(instance := from_dict({"resources": people, "groups": tasks}), Settings("auto")).run()
        best = solve(instance, "mip")
        assert (search.status, search.cost) == (best.status, best.cost), seed
        assert best.cost is None or not hasattr(search._solver.board, "relaxation")


def test_teams_of_roles_that_must_be_apart_agree_with_exhaustive_search():
    for seed in range(150):
        instance = ruled_instance(seed, 3, 8, 3, (Rule.APART, Rule.COUNT), least=0.7)
        judge = Judge(replace(instance, rules=replace(instance.rules, one_role=np.ones(instance.m, bool))))
        result, best = solve(judge.instance, jobs=1), judge.best()
        assert_keeps_rules(judge, result, best)
        assert result.status == ("infeasible" if best is None else "optimal"), seed
