import json
import math
from itertools import product

import numpy as np
import pytest

from gscp_tui import InputError, load, solve
from gscp_tui.model.generator.generate import generate
from gscp_tui.solvers.ga.solver import Ga
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.oracle import build, small_instance
from tests.solvers.problems import prepare


def populations(instance, generations, **given):
    """The saved state after each generation."""
    solver = Ga(prepare(instance)[0], Settings("ga", given))
    for generation in range(1, generations + 1):
        solver.advance(math.inf, generation)
        yield solver.save()


@pytest.mark.parametrize("generations", [0, 1, 2, 25_000])
def test_a_generation_limit_is_met_exactly(generations):
    result = solve(load("sample:two-tours"), "ga", generations=generations, population=10)
    assert result.generations == generations
    assert result.evaluations == (1 + 9 * generations if generations else 0)


def test_a_seed_decides_the_run():
    instance = generate(10, 40)
    first, again, other = (solve(instance, "ga", seed=seed, generations=50).stats for seed in (1, 1, 2))
    assert first == again != other


def test_it_stops_on_a_stall_and_on_a_target():
    instance = load("sample:interpreters")
    assert "no progress in 30" in solve(instance, "ga", stall=30).ended
    result = solve(instance, "ga", target=3500)
    assert result.cost <= 3500 and "target" in result.ended


@pytest.mark.parametrize("sample", ["ward-shifts", "traffic-posts"])
def test_default_operators_reach_a_cover(sample):
    assert solve(load(f"sample:{sample}"), "ga", generations=2000).status == "feasible"


@pytest.mark.parametrize("skills", [1, 10, 64, 65, 700])
@pytest.mark.parametrize("kind", ["paper", "flat"])
def test_fitness_is_cost_plus_a_penalty_for_each_uncovered_need(skills, kind):
    instance = generate(5, 37, skills=skills, kind=kind, skill_density=0.1)
    costs = prepare(instance)[0].costs
    for state in populations(instance, 3, population=8, penalty=3):
        for genes, fitness in zip(state["genes"].astype(int), state["fitness"], strict=True):
            used = genes.nonzero()[0]
            covered = {(genes[j] - 1, s) for j in used for s in instance.has.row(j)}
            lacking = sum((i, s) not in covered for i in range(5) for s in instance.needs.row(i))
            assert fitness == costs.at(used, genes[used] - 1).sum() + 3 * costs.items.max() * lacking


@pytest.mark.parametrize(
    ("selection", "crossover"),
    list(product(["tournament", "roulette"], ["uniform", "one-point", "two-point"])),
)
def test_every_operator_improves_the_population(selection, crossover):
    states = list(populations(generate(8, 70), 80, selection=selection, crossover=crossover))
    assert states[-1]["fitness"].mean() < 0.6 * states[0]["fitness"].mean()


@pytest.mark.parametrize(("crossover", "switches"), [("one-point", 1), ("two-point", 2), ("uniform", 35)])
def test_a_child_switches_parent_as_its_crossover_says(crossover, switches):
    given = {"population": 2, "elite": 0, "tournament_size": 1, "mutation_rate": 0, "crossover_rate": 1}
    instance, counts = generate(900, 70, kind="unit"), []
    for seed in range(40):
        parents, children = (
            s["genes"] for s in populations(instance, 2, seed=seed, crossover=crossover, **given)
        )
        for child in children:
            assert ((child == parents[0]) | (child == parents[1])).all()
            counts.append(np.count_nonzero(np.diff((child == parents[0])[parents[0] != parents[1]])))
    assert switches <= max(counts) <= 1.4 * switches


@pytest.mark.parametrize("rate", [0, 0.1, 1])
def test_genes_mutate_at_the_given_rate(rate):
    given = {"population": 2, "elite": 1, "tournament_size": 100, "mutation_rate": rate}
    *_, state = populations(generate(3, 5000, kind="unit"), 2, **given)
    assert (state["genes"][0] != state["genes"][1]).mean() == pytest.approx(rate, rel=0.15)


def test_the_elite_are_the_fittest_of_the_generation_before():
    before, after = populations(generate(3, 9, kind="unit"), 2, elite=30)
    assert after["fitness"][:30].tolist() == sorted(before["fitness"])[:30]


def test_genes_take_every_allowed_group_and_no_forbidden_one():
    instance = build([[0]] * 4, [[0]] * 3, [[None, 1, None], [1, None, 2], 5, [None] * 3])
    for state in populations(instance, 3, mutation_rate=0.5):
        assert [set(column) for column in state["genes"].T.tolist()] == [{0, 2}, {0, 1, 3}, {0, 1, 2, 3}, {0}]


def test_a_huge_generation_can_be_cut_short_without_changing_it():
    problem, settings = prepare(generate(5, 3000, kind="flat"))[0], Settings("ga")
    whole, cut, slices = Ga(problem, settings), Ga(problem, settings), 0
    while whole.steps < 2:
        whole.advance(math.inf, 2)
    while cut.steps < 2:
        cut.advance(-math.inf, 2)
        slices += 1
    assert slices > 4
    assert np.array_equal(cut.save()["genes"], whole.save()["genes"])


def test_a_step_shows_the_fittest_and_the_spread():
    for seed in range(40):
        instance = small_instance(seed)
        search = Search(instance, Settings("ga", {"population": 5}))
        if search.ended:
            continue
        assert search.describe_step() == {}
        (row,) = search.advance(steps=1).rows
        step = json.loads(json.dumps(search.describe_step()))
        pairs = step["assigned"] + [[j, pin - 1] for j, pin in enumerate(instance.pins) if pin]
        covered = {(i, s) for j, i in pairs for s in instance.has.row(j)}
        needs = [(i, s) for i in range(instance.m) for s in instance.needs.row(i)]
        assert step["open_needs"] == [[i, s] for i, s in needs if (i, s) not in covered]
        assert step["spread_fitness"][::4] == pytest.approx([row["best"], row["worst"]])


def test_a_population_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match="use at most 50,000"):
        solve(generate(2, 5000), "ga", population=100_000)
