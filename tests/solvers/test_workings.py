"""What a step tells beyond itself is true of the run, and telling it changes nothing."""

import json

import numpy as np
import pytest

from gscp_tui import from_dict, generate
from gscp_tui.solvers.additive.trail import MOST_NODES
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings


def advanced(search, steps):
    while search.steps < steps and not search.ending:
        search.advance(steps=steps - search.steps)
    return json.loads(json.dumps(search.describe_step()))


def own_pair(step):
    return step["node"], step["depth"], step["test"], step["bound_cost"], step["assigned"][-1:]


def test_the_trail_holds_the_nodes_that_single_steps_show():
    instance = generate(12, 27, feasible=True)
    watched = Search(instance, Settings("additive"))
    nodes = [own_pair(advanced(watched, k)) for k in range(1, 261)]
    assert [own_pair(node) for node in advanced(watched, 260)["trail"][-MOST_NODES:]] == nodes[-MOST_NODES:]
    assert [
        own_pair(node) for node in advanced(Search(instance, Settings("additive")), 90)["trail"]
    ] == nodes[:90]

    late = Search(instance, Settings("additive"))
    path = advanced(late, 250)["assigned"]
    trail = advanced(late, 260)["trail"]
    assert [pair for node in trail[: len(path) + 1] for pair in node["assigned"]] == path
    assert [own_pair(node) for node in trail[len(path) :]] == nodes[249:]
    plain = Search(instance, Settings("additive")).run()
    assert (watched.run().steps, late.run().steps) == (plain.steps, plain.steps)


def test_a_cover_names_the_resources_that_are_taken_out():
    resources = [
        {"name": "a", "skills": ["x"], "cost": 0.5},
        {"name": "b", "skills": ["x", "y", "z"], "cost": 3},
    ]
    resources += [{"name": "c", "skills": ["y"], "cost": 2}, {"name": "d", "skills": ["z"], "cost": 1}]
    search = Search(
        from_dict({"resources": resources, "groups": [{"name": "g", "needs": list("xyz")}]}),
        Settings("additive"),
    )
    covers = [node for node in advanced(search, 99)["trail"] if node["outcome"] == "cover"]
    assert covers[-1]["trimmed_cost"] == search.cost == 3
    costs = [each["cost"] for each in resources]
    assert all(
        n["assigned_cost"] - sum(costs[j] for j in n["redundant"]) == n["trimmed_cost"] for n in covers
    )


@pytest.mark.parametrize(
    "given", [{}, {"selection": "roulette", "crossover": "two-point"}, {"elite": 0, "crossover": "one-point"}]
)
def test_the_child_that_is_shown_is_in_the_next_generation(given):
    instance = generate(6, 40, feasible=True)
    settings = Settings("ga", {"population": 30, "generations": 12, **given})
    search = Search(instance, settings)
    step = advanced(search, 1)
    while not search.ending:
        before, told = search.save()["solver.genes"], step
        *parents, child = told["family"]
        step = advanced(search, search.steps + 1)
        assert search.save()["solver.genes"][child["individual"]].tolist() == child["genes"]
        assert [before[each["individual"]].tolist() for each in parents] == [
            each["genes"] for each in parents
        ]
        crossed = np.choose(told["from_parent"], [each["genes"] for each in parents])
        assert (crossed != child["genes"]).sum() == told["mutations"] > 0
        assert given == {} or np.count_nonzero(np.diff(told["from_parent"])) <= 2
    assert search.stats() == Search(instance, settings).run().stats()
