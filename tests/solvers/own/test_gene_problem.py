"""What an own algorithm is given, against the rules as the oracle states them."""

import numpy as np
import pytest

from gscp_tui import InputError, from_arrays, generate
from gscp_tui.model.rules import Rule
from gscp_tui.solvers.own.problem import GeneProblem
from tests.oracle import build, small_instance
from tests.rules_oracle import Judge, ruled_instance

RULES = tuple(rule for rule in Rule if rule is not Rule.MAX_GROUPS)
DRAWS = {
    "plain": lambda seed: small_instance(seed, most_resources=7),
    "ruled": lambda seed: ruled_instance(seed, rules=RULES),
}


def judged(judge, genes):
    """The empty places and the cost; None where a rule is broken."""
    return judge.plan([np.flatnonzero(genes == i + 1).tolist() for i in range(judge.instance.m)])


def populations(kind, seeds=200):
    for seed in range(seeds):
        judge = Judge(instance := DRAWS[kind](seed))
        genes = np.random.default_rng(seed).integers(0, instance.m + 1, (24, instance.n))
        yield seed, judge, GeneProblem(instance, seed), genes


@pytest.mark.parametrize("kind", DRAWS)
def test_missing_is_zero_for_covers_only_and_counts_the_empty_places(kind):
    covers = broken = 0
    for seed, judge, problem, genes in populations(kind):
        genes = np.vstack([genes, problem.repair(genes[:8])])
        for individual, cost, missing in zip(genes, *problem.evaluate(genes), strict=True):
            if (value := judged(judge, individual)) is None:
                assert missing > 0 and np.isfinite(cost), seed
            else:
                assert (missing, cost) == (value[0], pytest.approx(float(value[1]))), seed
            assert problem.evaluate(individual) == (pytest.approx(cost), missing)
            covers, broken = covers + (missing == 0), broken + (value is None)
    assert covers > 400 and broken > 400


@pytest.mark.parametrize("kind", DRAWS)
def test_repair_trim_and_improve_never_spoil_a_cover(kind):
    solvable = repaired = optimal = 0
    for seed, judge, problem, genes in populations(kind):
        given, best = genes.copy(), judge.best()
        assert (problem.evaluate(problem.trim(genes))[1] <= problem.evaluate(genes)[1]).all(), seed
        mended = problem.repair(genes)
        cost, missing = problem.evaluate(mended)
        covers, cost = mended[missing == 0], cost[missing == 0]
        assert (genes == given).all() and (problem.repair(covers) == covers).all(), seed
        trimmed_cost, missing = problem.evaluate(trimmed := problem.trim(covers))
        assert not missing.any() and (trimmed_cost <= cost * (1 + 1e-12)).all(), seed
        for individual in trimmed[:2]:
            for j in np.flatnonzero(individual):
                fewer = np.where(np.arange(problem.n) == j, 0, individual)
                assert (judged(judge, fewer) or [1])[0] or individual[j] not in fewer, seed
        improved_cost, missing = problem.evaluate(problem.improve(covers))
        assert not missing.any() and (improved_cost <= trimmed_cost * (1 + 1e-12)).all(), seed
        if best:
            solvable, repaired = solvable + 1, repaired + bool(len(covers))
            optimal += bool(len(covers)) and improved_cost.min() == pytest.approx(float(best[1]))
    assert repaired > 0.97 * solvable > 50 and optimal > 0.93 * solvable


def test_repair_finds_covers_where_resources_barely_suffice():
    problem = GeneProblem(generate(20, 50, kind="tight", feasible=True))
    genes = np.random.default_rng(1).integers(0, 21, (20, 50))
    assert problem.evaluate(genes)[1].all() and (problem.evaluate(problem.repair(genes))[1] == 0).sum() >= 15


def test_the_arrays_are_the_instance_and_cannot_be_changed():
    given = {"A": [[1, 0], [1, 1], [0, 1]], "B": [[1, 1], [0, 1]], "c": [[1.5, np.inf], [3, 4], [5, 6]]}
    problem = GeneProblem(from_arrays(**given | {"c": [[1.5, None], [3, 4], [5, 6]]}))
    assert (problem.m, problem.n) == (2, 3)
    for array, wanted in zip((problem.A, problem.B, problem.costs), given.values(), strict=True):
        assert array.tolist() == wanted
        with pytest.raises(ValueError, match="read-only"):
            array[0, 0] = 0
    with pytest.raises(AttributeError):
        problem.m = 3
    assert GeneProblem(build([[0], [0]], [[0], [0]], [2, [None, 7]])).costs.tolist() == [[2, 2], [np.inf, 7]]


def test_genes_may_be_of_any_whole_type_and_each_individual_counts_once():
    problem = GeneProblem(build([[0], [0], [0]], [[0]], [2, 3, 4]))
    genes = np.array([[1, 0, 1], [0, 1, 0]])
    forms = [genes.tolist(), genes.astype(np.uint8), genes.astype(float), genes > 0, np.asfortranarray(genes)]
    for form in [*forms, np.broadcast_to(genes, genes.shape)]:
        assert problem.evaluate(form)[0].tolist() == [6, 3]
    problem.improve(genes)
    assert problem.evaluations == 12


@pytest.mark.parametrize("method", ["evaluate", "repair"])
@pytest.mark.parametrize(
    ("genes", "words"),
    [
        ([0, 1], r"the shape \(2,\); one individual has the shape \(3,\)"),
        (np.zeros((1, 1, 3), int), r"the shape \(1, 1, 3\)"),
        ([[0, 1, 0], [0]], "the individuals differ in shape"),
        (
            [[0, 0, 0], [0, 0, 2]],
            "gene 2 of individual 1 is 2; a gene is a whole number from 0, for no group, to m = 1",
        ),
        ([0, -1, 0], "gene 1 is -1"),
        ([0, 2**32, 0], "gene 1 is 4294967296"),
        ([0.5, 0, 0], "gene 0 is 0.5"),
        ([0, 0, np.nan], "gene 2 is nan"),
        (None, "whole numbers, not None"),
        (["a", "b", "c"], "whole numbers, not a list"),
    ],
)
def test_wrong_genes_are_named_every_time(method, genes, words):
    problem = GeneProblem(build([[0], [0], [0]], [[0]], [2, 3, 4]))
    for _ in range(2):
        with pytest.raises(InputError, match=words):
            getattr(problem, method)(genes)
