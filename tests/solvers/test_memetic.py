from dataclasses import replace

import numpy as np
import pytest

from gscp_tui import generate, solve
from gscp_tui.solvers.memetic.island import Individual, Island

HARD = {
    "capacity rows": {"groups": 20, "resources": 44, "kind": "tight"},
    "covering rows": {"groups": 5, "resources": 90, "kind": "wage", "skills": 90, "need_density": 0.9},
    "one group": {"groups": 1, "resources": 150, "kind": "unit", "skills": 80, "need_density": 1},
}


@pytest.mark.parametrize("name", HARD)
def test_the_number_of_jobs_does_not_change_a_run(name):
    instance = generate(feasible=True, **HARD[name])
    one, three = (solve(instance, "memetic", generations=45, population=12, jobs=jobs) for jobs in (1, 3))
    assert replace(one, seconds=0) == replace(three, seconds=0)
    assert (one.status, one.generations, one.evaluations) == ("feasible", 45, 180)
    assert 0 < one.bound < one.cost


def test_it_ends_early_on_a_proof():
    result = solve(generate(10, 60, feasible=True), "memetic", generations=10**6)
    assert result.status == "optimal"


def test_it_comes_within_a_percent_of_the_optimum_on_a_tight_instance():
    instance = generate(feasible=True, **HARD["capacity rows"])
    assert solve(instance, "memetic", generations=80).cost <= 1.01 * solve(instance).cost


def individual(cost, first):
    return Individual(cost, np.arange(first, first + 20))


def test_a_child_replaces_its_near_twin_and_not_the_dearest():
    island = Island(2, [individual(10, 0), individual(50, 100)])
    island.admit(individual(11, 1))
    assert [each.cost for each in island.members] == [10, 50]
    island.admit(individual(9, 1))
    assert [each.cost for each in island.members] == [9, 50]
    island.admit(individual(20, 200))
    assert [each.cost for each in island.members] == [9, 20]


def test_an_island_without_progress_starts_afresh():
    island = Island(2, [individual(10, 0), individual(50, 100)])
    assert sum(island.age() for _ in range(60)) == 1
    assert (island.members, island.restarts) == ([], 1)
