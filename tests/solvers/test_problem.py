from decimal import Decimal
from math import inf, pi

import pytest

from tests.oracle import build
from tests.solvers.problems import prepare


@pytest.mark.parametrize(
    ("costs", "whole", "step"),
    [
        ([0.1, 0.25, 0], [2, 5, 0], "0.05"),
        ([500, 1500, [None]], [1, 3, inf], "500"),
        ([10**9, 10**9 + 1, 7], [10**9, 10**9 + 1, 7], "1"),
        ([0, 0, 0], [0, 0, 0], "1"),
    ],
)
def test_costs_become_whole_numbers_of_their_largest_step(costs, whole, step):
    problem, units = prepare(build([[0]] * 3, [[0]], costs))
    assert (problem.costs.items.tolist(), units.step, problem.slack) == (whole, Decimal(step), 0)


def test_rounded_costs_never_give_a_bound_above_the_truth():
    problem, units = prepare(build([[0], [1], [2]], [[0, 1, 2]], costs := [2000 / 3, 1000 / 7, 100 * pi]))
    assert problem.slack > 0
    assert sum(costs) - 1e-9 < units.bound(problem.costs.items.sum()) <= sum(costs)


def test_a_pin_is_paid_for_and_takes_its_needs_away():
    problem, units = prepare(build([[0], [0, 1]], [[0, 1], [0]], [2.5, 1], pins=[1, 0]))
    assert (problem.needs.items.tolist(), problem.costs.row(0).tolist()) == ([1, 0], [inf])
    assert units.value(problem.costs.items[1]) == 3.5
