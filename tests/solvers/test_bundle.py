"""Arrays by reference, and calls by address."""

import pickle

import numpy as np
import pytest
from numba import float64, int64

from gscp_tui import generate, solve
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.compiling.loading import load_solver
from gscp_tui.solvers.kernels.bundle import Bundle, indirect
from gscp_tui.solvers.kernels.jit import before_each_function, inner, kernel
from tests.rules_oracle import ruled_instance

bind, call = indirect(int64, float64)


class Own(Bundle):
    rows: Ragged
    grid: np.ndarray
    tally: np.ndarray
    share: float


class Shared(Bundle):
    count: int


@inner
def _total(own, shared, row, more):
    own.tally[0].calls += 1
    if shared.count < 0:
        raise ValueError
    return own.rows.items[own.rows.start[row]] + own.grid[1, 2] + own.share + shared.count + more


@kernel
def _entry(own, shared):
    return bind(_total, own, shared)


@kernel
def _call(entry, shared):
    return call(entry[0], entry[1], shared, (1, 1000.0))


def test_a_kernel_calls_a_function_whose_arrays_it_does_not_know():
    own = Own(Ragged.of([[1], [20]]), np.arange(6.0).reshape(2, 3), np.zeros(1, [("calls", "i8")]), 0.5)
    copy, shared = pickle.loads(pickle.dumps(own)), Shared(300)
    copy.grid[1, 2] = 7
    assert [_call(_entry(each, shared), shared) for each in (own, copy, own)] == [1325.5, 1327.5, 1325.5]
    assert (own.tally["calls"][0], copy.tally["calls"][0]) == (2, 1)
    with pytest.raises(RuntimeError):
        _call(_entry(own, shared), Shared(-1))


def test_an_array_with_gaps_is_refused():
    with pytest.raises(AssertionError):
        Shared(np.zeros(4)[::2])


@pytest.mark.parametrize("solver", ["auto", "memetic"])
def test_nothing_is_left_to_compile_in_a_run(solver):
    load_solver(f"{solver}-rules")
    wide = {"skills": 80, "need_density": 0.9, "feasible": True}
    larger = [
        generate(3, 60, **wide),
        generate(3, 90, max_count=2, **wide),
        generate(1, 90, max_count=2, **wide),
    ]
    larger += [generate(1, 200, **wide), generate(30, 66, kind="tight", feasible=True, max_size=4)]
    compiled = []
    with before_each_function(lambda: compiled.append(1)):
        for seed in range(60):
            solve(ruled_instance(seed), solver, time_limit=0.02, partial=seed % 2 == 0)
        for instance in larger:
            solve(instance, solver, time_limit=0.7)
    assert not compiled
