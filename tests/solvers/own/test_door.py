"""A user's own algorithm, from Python."""

import functools
import threading
from typing import Annotated, Literal

import numpy as np
import pytest

import gscp_tui
from gscp_tui import InputError, generate, load, solve, verify
from gscp_tui.runs.store.index import find_run
from gscp_tui.solvers.own.naming import described, from_description, solver_named
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from gscp_tui.solvers.threads import wait_for_tasks
from tests.cli.running import called

INSTANCE = generate(4, 30, feasible=True)


def walk(problem, rng, size: int = 8, moves: int = 1):
    """Keeps a change that is no worse."""
    genes = rng.integers(0, problem.m + 1, (size, problem.n))
    cost, missing = problem.evaluate(genes)
    while True:
        yield genes
        trial = genes.copy()
        for _ in range(moves):
            trial[np.arange(size), rng.integers(problem.n, size=size)] = rng.integers(0, problem.m + 1, size)
        new_cost, new_missing = problem.evaluate(trial)
        kept = new_cost + 1e4 * new_missing <= cost + 1e4 * missing
        genes[kept], cost[kept], missing[kept] = trial[kept], new_cost[kept], new_missing[kept]


def named(value):
    return getattr(value, "__name__", None)


def test_its_best_cover_is_verified_and_a_seed_repeats():
    result = solve(INSTANCE, walk, generations=300, size=5, moves=2)
    assert (result.status, result.solver) == ("feasible", "test_door.py:walk")
    assert (result.generations, result.evaluations) == (300, 1500)
    assert verify(INSTANCE, result).cost == result.cost >= solve(INSTANCE).cost
    curves = [solve(INSTANCE, walk, generations=300, size=5, moves=2, seed=s).history["mean"] for s in (1, 2)]
    assert np.array_equal(curves[0], result.history["mean"]) and not np.array_equal(*curves)


def test_the_history_is_arrays_of_one_length_in_the_instance_s_costs():
    cents = gscp_tui.from_arrays(A=[[1]] * 3, B=[[1]], c=[1.25, 2.5, 5])

    def steps(problem, rng):
        yield from ([0, 0, 0], [[0, 1, 1], [0, 0, 0]], [1, 0, 0])

    result = solve(cents, steps)
    assert (result.cost, result.ended) == (1.25, "the algorithm returned")
    assert len({len(each) for each in result.history.values()}) == 1 and "history" not in result.to_dict()
    assert np.array_equal(result.history["cost"], [np.nan, 2.5, 1.25], equal_nan=True)
    assert result.history["best"].tolist() == [10, 7.5, 1.25] and result.history["feasible"].tolist() == [
        0,
        0.5,
        1,
    ]


@pytest.mark.parametrize(
    ("solver", "each_generation"), [(walk, 8), ("ga", 99), ("memetic", 4), ("aco", 10)], ids=named
)
def test_evaluations_limit_every_genetic_solver(solver, each_generation):
    result = solve(generate(10, 40, kind="wage", feasible=True), solver, evaluations=250)
    assert 250 <= result.evaluations < 250 + each_generation and result.ended == "reached 250 evaluations"
    assert result.history["evaluations"][-1] == result.evaluations
    assert ("local_searches" in result.stats) == (solver in ("memetic", "aco"))


def test_a_rule_that_genes_cannot_express_is_refused_by_name():
    with pytest.raises(InputError, match="does not take the rule max_groups"):
        solve(generate(3, 12, max_groups=2), walk)
    assert solve(generate(3, 20, max_count=2, feasible=True), walk, generations=500).status == "feasible"


@pytest.mark.parametrize("store", [False, True])
def test_its_exception_reaches_the_caller_with_the_best_cover(store):
    def failing(problem, rng):
        yield problem.improve(np.zeros(problem.n, int))
        yield 1 / 0

    with pytest.raises(ZeroDivisionError) as caught:
        solve(INSTANCE, failing, store=store)
    assert verify(INSTANCE, result := caught.value.result) and caught.traceback[-1].name == "failing"
    if store:
        assert (find_run(result.run).status().state, find_run(result.run).result().cost) == (
            "failed",
            result.cost,
        )


@pytest.mark.parametrize(
    ("yielded", "words"),
    [
        (
            np.zeros(29, int),
            r"test_door.py: the yield in line \d+, generation 2: the genes have the shape \(29,\)",
        ),
        (np.full(30, 5), "generation 2: gene 0 is 5"),
        (np.zeros((0, 30), int), "the population is empty"),
        (None, "not None"),
        ((np.zeros(30, int), 3.0), "the genes alone, not a tuple"),
    ],
)
def test_a_wrong_yield_is_named(yielded, words):
    def wrong(problem, rng):
        yield np.zeros(problem.n, int)
        yield yielded

    with pytest.raises(InputError, match=words):
        solve(INSTANCE, wrong)


def test_a_function_that_is_no_algorithm_is_told_why():
    for function, words in [
        (lambda problem, rng: None, "returned without a yield"),
        (lambda problem: None, "first two parameters"),
        (lambda problem, rng, target=3: None, "'target' has a name that gscp-tui uses"),
        (lambda problem, rng, other: None, "'other' needs a default"),
    ]:
        with pytest.raises(InputError, match=words):
            solve(INSTANCE, function)
    with pytest.raises(InputError, match="no setting 'move'; did you mean 'moves'"):
        solve(INSTANCE, walk, move=1)


def test_one_that_never_yields_ends_at_its_limit_and_is_interrupted():
    left = threading.Event()

    def endless(problem, rng):
        yield problem.repair(np.zeros(problem.n, int))
        try:
            while True:
                pass
        finally:
            left.set()

    result = solve(INSTANCE, endless, time_limit=0.3)
    wait_for_tasks()
    assert (result.status, result.ended) == ("feasible", "reached the time limit of 0.3 s") and left.wait(30)


def test_parameters_become_settings_and_outlast_storing():
    def tuned(
        problem,
        rng,
        size: int,
        rate: "Annotated[float, 'How often.', (0, 1)]" = 0.5,
        shift=-2,
        kind: Literal["one", "two"] = "one",
        depth: int | None = None,
        eager=False,
        operator=np.copy,
        generations: int = 3,
    ):
        seen.append((size, rate, shift, kind, depth, eager, operator, generations))
        while True:
            yield np.zeros(problem.n, int)

    seen, spec = [], solver_named(tuned)
    assert [each.name for each in spec.parameters[-6:]] == ["size", "rate", "shift", "kind", "depth", "eager"]
    assert from_description(spec.name, described(spec)) == spec
    assert solve(INSTANCE, tuned, size=2, shift=-7, kind="two").generations == 3
    assert solve(INSTANCE, functools.partial(tuned, operator=abs), size=1, generations=5).generations == 5
    assert seen == [(2, 0.5, -7, "two", None, False, np.copy, 3), (1, 0.5, -2, "one", None, False, abs, 5)]
    for given, words in [({}, "needs a value for 'size'"), ({"size": 1, "rate": 2}, "from 0 to 1, not 2")]:
        with pytest.raises(InputError, match=words):
            solve(INSTANCE, tuned, **given)


def test_it_can_be_stepped_and_looked_at():
    search = Search(INSTANCE, Settings.of(solver_named(walk)))
    while search.steps < 3:
        search.advance(steps=3 - search.steps)
    step, census = search.describe_step(), search.census()
    assert (step["generation"], step["population"], census.size, census.genes) == (3, 8, 8, 30)
    assert step["best_fitness"] == census.members[0].fitness == step["spread_fitness"][0]


def test_an_error_state_of_numpy_may_span_generations():
    def quiet(problem, rng):
        with np.errstate(divide="ignore"):
            yield from (problem.improve(np.zeros(problem.n, int)) for _ in range(20))

    assert solve(INSTANCE, quiet).ended == "the algorithm returned"


@pytest.mark.parametrize("solver", ["ga", walk], ids=named)
def test_solve_starts_from_a_result_names_genes_or_a_run(solver):
    best = solve(INSTANCE, store=True)
    genes = INSTANCE.assignment(best.assignment).genes(INSTANCE.n)
    for start in (best, best.assignment, genes, best.run):
        assert solve(INSTANCE, solver, start_from=start, generations=1).cost == best.cost
    with pytest.raises(InputError, match="the cover to start from is not valid"):
        solve(INSTANCE, solver, start_from=np.zeros(INSTANCE.n, int))


def test_a_limit_of_evaluations_that_cannot_be_reached_is_refused():
    def uncounted(problem, rng):
        while True:
            yield np.zeros(problem.n, int)

    with pytest.raises(InputError, match=r"never called problem\.evaluate"):
        solve(INSTANCE, uncounted, evaluations=50, generations=200)
    assert solve(INSTANCE, uncounted, generations=200).warnings is None


def test_a_forgotten_yield_is_told_at_the_limit():
    def forgetful(problem, rng):
        while True:
            problem.evaluate(np.zeros(problem.n, int))

    assert "before its first yield" in solve(INSTANCE, forgetful, time_limit=0.1).warnings[0]
    wait_for_tasks()


def test_the_algorithm_is_handed_a_start_that_it_may_change():
    def echo(problem, rng):
        if (genes := problem.start) is not None:
            genes[:] = 0
        starts.append(problem.start)
        yield np.zeros(problem.n, int)

    starts, best = [], solve(INSTANCE)
    solve(INSTANCE, echo), solve(INSTANCE, echo, start_from=best)
    assert starts[0] is None and verify(INSTANCE, starts[1]).cost == best.cost


@pytest.mark.parametrize("store", [False, True])
@pytest.mark.parametrize("solver", ["ga", walk], ids=named)
def test_a_callback_sees_each_better_cover_and_can_stop_the_search(solver, store):
    seen = []

    def callback(progress):
        seen.extend([progress.cost] * progress.improved)
        return len(seen) == 2

    result = solve(INSTANCE, solver, time_limit=600, callback=callback, store=store)
    assert (result.ended, result.cost) == ("stopped by the callback", seen[1]) and seen[0] > seen[1]
    assert (find_run(result.run).result().cost if store else result.run) == (result.cost if store else None)


def test_verify_names_all_that_is_wrong():
    instance = load("sample:interpreters")
    result = solve(instance)
    assert verify(instance, result).valid and verify(instance, result.assignment).cost == result.cost
    nobody = verify(instance, {})
    assert not nobody and nobody.cost == 0 and len(nobody.problems) == instance.p
    assert "no group 'x'" in verify(instance, {"x": []}).problems[0]
    assert not verify(instance, gscp_tui.Result.from_dict(result.to_dict() | {"cost": 1, "bound": 1}))


def test_the_template_solves_and_goes_on_from_a_start(tmp_path, capsys):
    path = tmp_path / "ours.py"
    assert called(capsys, "template", str(path))[0] == 0
    assert "--solver ours.py:evolve" in path.read_text() and called(capsys, "template", str(path))[0] == 2
    first = solve(INSTANCE, f"{path}:evolve", generations=200, size=50)
    assert first.evaluations == 10_000 and first.cost < 1.5 * solve(INSTANCE).cost
    assert solve(INSTANCE, str(path), generations=1, start_from=first).history["best"][0] == first.cost


def test_the_pheromone_helps_the_ants():
    instance = generate(12, 60, kind="wage", feasible=True)
    means = [
        solve(instance, "aco", generations=40, alpha=alpha).history["mean"][-10:].mean() for alpha in (0, 1)
    ]
    assert means[1] < 0.99 * means[0]
