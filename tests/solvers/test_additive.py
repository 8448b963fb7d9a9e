import json
import math

import pytest

from gscp_tui import load, solve
from gscp_tui.model.generator.generate import generate
from gscp_tui.solvers.additive import state as additive_state
from gscp_tui.solvers.additive.solver import Additive
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.oracle import assert_sound, build, optimum
from tests.solvers.problems import prepare


def nodes(instance):
    search = Search(instance, Settings("additive"))
    while not search.ended:
        search.advance(steps=1)
        yield json.loads(json.dumps(search.describe_step()))


def test_deep_trees_agree_with_exhaustive_search(monkeypatch):
    for seed in range(60):
        kind = ("paper", "wage", "flat", "unit")[seed % 4]
        instance = generate(3, 16, kind=kind, skills=6, skill_density=0.25, need_density=0.6, seed=seed)
        best = optimum(instance)
        for lagrangian_from in (0, math.inf):
            monkeypatch.setattr(additive_state, "LAGRANGIAN_FROM", lagrangian_from)
            result = solve(instance, "additive")
            assert result.status in ("optimal", "infeasible")
            assert_sound(instance, result, best)


@pytest.mark.parametrize("costs", [{}, {"max_cost": 3}, {"min_cost": 10**9 - 3, "max_cost": 10**9}])
def test_scarce_resources_agree_with_exhaustive_search(costs, monkeypatch):
    monkeypatch.setattr(additive_state, "LAGRANGIAN_FROM", 0)
    statuses = set()
    for seed in range(40):
        instance = generate(4, 5 + seed % 3, skills=4, seed=seed, **costs)
        result = solve(instance, "additive")
        assert_sound(instance, result, optimum(instance))
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


def test_scarce_resources_agree_with_auto(monkeypatch):
    monkeypatch.setattr(additive_state, "LAGRANGIAN_FROM", 0)
    for seed in range(60):
        instance = generate(8, 11 + seed % 6, skills=8, seed=seed)
        ours, theirs = solve(instance, "additive"), solve(instance, "auto", jobs=1)
        assert (ours.status, ours.cost) == (theirs.status, theirs.cost)


def test_the_lagrangian_bound_holds_for_groups_with_more_needs_than_it_looks_at(monkeypatch):
    for seed in range(10):
        instance = generate(3, 18, skills=14, need_density=0.85, seed=seed)
        costs = set()
        for lagrangian_from in (0, math.inf):
            monkeypatch.setattr(additive_state, "LAGRANGIAN_FROM", lagrangian_from)
            costs.add(solve(instance, "additive").cost)
        assert len(costs) == 1


def test_a_head_count_fathoms_the_root():
    """Each skill has holders enough, but each group takes two of the three resources."""
    instance = build([[0, 1], [1, 2], [0, 2]], [[0, 1, 2], [0, 1, 2]], [1, 1, 1])
    root = next(nodes(instance))
    assert (root["node"], root["outcome"], root["skill"]) == (1, "infeasible", None)
    assert "too few resources" in root["why"]


def test_the_lagrangian_bound_shrinks_the_tree_and_is_resumed_exactly():
    instance, settings = generate(12, 27, feasible=True, seed=1), Settings("additive")
    whole, broken = solve(instance, "additive"), Search(instance, settings)
    assert additive_state.LAGRANGIAN_FROM < whole.stats["nodes"] < 20_000
    while not broken.ended:
        state, broken = broken.save(), Search(instance, settings)
        broken.restore(state)
        broken.advance(steps=97)
    assert (broken.cost, broken.steps) == (whole.cost, whole.stats["nodes"])


def test_every_node_is_counted_once():
    stats = solve(load("sample:ship-crew"), "additive").stats
    fathomed = [count for name, count in stats.items() if name.startswith("fathomed")]
    assert min(fathomed) > 0
    assert stats["nodes"] == stats["branched"] + sum(fathomed)


def test_each_step_is_one_node_and_its_reason_holds():
    instance = generate(4, 12, kind="tight", feasible=True, seed=2)
    steps = [step for step in nodes(instance) if step["outcome"] != "exhausted"]
    assert [step["node"] for step in steps] == list(range(1, len(steps) + 1))
    assert {step["outcome"] for step in steps} == {"branched", "cover", "infeasible", "bound"}
    assert len({frozenset(map(tuple, step["assigned"])) for step in steps}) == len(steps)
    for step, following in zip(steps, [*steps[1:], None], strict=True):
        covered = {(i, s) for j, i in step["assigned"] for s in instance.has.row(j)}
        needs = [(i, s) for i in range(instance.m) for s in instance.needs.row(i)]
        assert step["open_needs"] == [[i, s] for i, s in needs if (i, s) not in covered]
        assert step["assigned_cost"] == sum(instance.costs.row(j)[i] for j, i in step["assigned"])
        if step["outcome"] == "branched":
            assert [step["group"], step["skill"]] in step["open_needs"]
            assert following["assigned"] == [*step["assigned"], [step["resource"], step["group"]]]
        elif step["outcome"] == "bound":
            assert step["bound_cost"] >= step["best_cost"]
        else:
            assert (step["outcome"] == "cover") == (not step["open_needs"])


def test_it_proves_infeasibility_that_counting_misses():
    twice_needed = build([[0, 1]], [[0], [1]], [1])
    solver = Additive(prepare(twice_needed)[0], Settings("additive"))
    solver.advance(math.inf, 10)
    assert solver.bound == math.inf


def test_stopped_early_it_keeps_a_cover_and_a_bound():
    search = Search(generate(50, 200), Settings("additive"))
    while search.steps < 2000:
        search.advance(steps=2000 - search.steps)
    assert search.status == "feasible" and 0 < search.bound < search.cost


def test_its_memory_does_not_grow_with_the_pairs():
    instance = generate(1000, 5000, kind="flat")
    state = Additive(prepare(instance)[0], Settings("additive")).save()
    assert sum(array.size for array in state.values()) < 10 * (instance.n + instance.m + instance.p)
