"""The dual simplex method against every basic solution, and its inverse against the basis."""

import itertools
import math

import numpy as np
import pytest

from gscp_tui.solvers.tree.lp import (
    COLUMNS,
    COST,
    FINAL_DUAL,
    LOWER,
    MOST_PENDING,
    PIVOTS,
    ROWS,
    UPPER,
    VALUE,
    new_lp,
    pivot_in,
    reset_basis,
)
from gscp_tui.solvers.tree.simplex import CUT_OFF, OPTIMAL, UNFINISHED, dual_simplex, prepare

TOLERANCE = 1e-9
ABOVE_ALL = 1e5


class Case:
    """A random LP, as a matrix and as an ``Lp``. Its first columns are the slacks of =, <= and >= rows."""

    def __init__(self, seed, rows, columns, density=0.5, kinds=((0, 0), (0, 1), (-5, 0))):
        self.rng = rng = np.random.default_rng(seed)
        self.matrix = np.hstack([np.eye(rows), rng.random((rows, columns)) < density])
        self.matrix[0, ~self.matrix.any(axis=0)] = 1
        self.cost = np.append(np.zeros(rows), rng.integers(0, rng.choice([3, 100]), columns))
        self.lp = lp = new_lp(rows, rows + columns, int(self.matrix.sum()))
        lp.tally[ROWS], lp.tally[COLUMNS] = self.matrix.shape
        lp.start[1:], lp.entries[:] = self.matrix.sum(axis=0).cumsum(), self.matrix.T.nonzero()[1]
        self.lower, self.upper = lp.column[LOWER], lp.column[UPPER]
        lp.column[COST], self.upper[:] = self.cost, 1
        self.lower[:rows], self.upper[:rows] = rng.choice(kinds, rows).T
        self.rows = rows
        reset_basis(lp, np.arange(rows))

    def solve(self, cutoff=ABOVE_ALL):
        status = UNFINISHED
        while status == UNFINISHED:
            prepare(self.lp, TOLERANCE)
            status, objective = dual_simplex(self.lp, cutoff, TOLERANCE, 0)
        return status, objective

    def branch(self):
        """Fixes a column at 0 or at 1, or frees it."""
        c = self.rng.integers(self.rows, len(self.cost))
        self.lower[c], self.upper[c] = self.rng.choice([(0, 0), (1, 1), (0, 1)])

    def optimum(self):
        """Over every basis, with the other columns at either bound; ``inf`` if none is feasible."""
        best, count = math.inf, len(self.cost)
        at_upper = np.array(list(itertools.product([False, True], repeat=count - self.rows)))
        for basis in map(list, itertools.combinations(range(count), self.rows)):
            if abs(np.linalg.det(self.matrix[:, basis])) > 0.5:
                rest, x = [c for c in range(count) if c not in basis], np.zeros((len(at_upper), count))
                x[:, rest] = np.where(at_upper, self.upper[rest], self.lower[rest])
                x[:, basis] = np.linalg.solve(self.matrix[:, basis], 1 - self.matrix @ x.T).T
                best = (x @ self.cost).min(initial=best, where=self.within_bounds(x))
        return best

    def within_bounds(self, x):
        return ((x > self.lower - 1e-6) & (x < self.upper + 1e-6)).all(axis=-1)

    def dual_bound(self):
        """The lower bound that the final duals prove."""
        duals = self.lp.row[FINAL_DUAL]
        reduced = self.cost - duals @ self.matrix
        return duals.sum() + np.minimum(reduced * self.lower, reduced * self.upper).sum()

    def assert_optimal(self, objective):
        x = self.lp.column[VALUE]
        assert self.within_bounds(x) and self.matrix @ x == pytest.approx(1)
        assert [x @ self.cost, self.dual_bound()] == pytest.approx([objective] * 2, abs=1e-5)

    def assert_inverse(self):
        product = self.lp.inverse[:, : self.rows].T @ self.matrix[:, self.lp.basis]
        assert np.abs(product - np.eye(self.rows)).max() < 1e-8


def large(seed):
    return Case(seed, 60, 300, density=0.06, kinds=((-5, 0), (-5, 0), (0, 0)))


def test_one_basis_carried_through_branches_finds_each_optimum_or_proves_there_is_none():
    statuses, fractional = set(), 0
    for seed in range(80):
        case = Case(seed, rows=3 + seed % 2, columns=5)
        for _ in range(3):
            best, (status, objective) = case.optimum(), case.solve()
            assert status == (CUT_OFF if best == math.inf else OPTIMAL)
            if status == OPTIMAL:
                assert objective == pytest.approx(best, abs=1e-6)
                case.assert_optimal(objective)
                fractional += np.abs(case.lp.column[VALUE] - case.lp.column[VALUE].round()).max() > 0.1
            else:
                assert case.dual_bound() >= ABOVE_ALL - 1e-3
            case.assert_inverse()
            statuses.add(status)
            case.branch()
    assert statuses == {OPTIMAL, CUT_OFF} and fractional


@pytest.mark.parametrize("seed", range(4))
def test_a_solve_over_several_blocks_of_pivots_ends_with_a_certificate(seed):
    case = large(seed)
    status, objective = case.solve()
    assert status == OPTIMAL and case.lp.tally[PIVOTS] > MOST_PENDING
    case.assert_optimal(objective)
    case.assert_inverse()


@pytest.mark.parametrize("seed", range(4))
def test_a_cutoff_below_the_optimum_is_proven_by_the_duals(seed):
    best, case = large(seed).solve()[1], large(seed)
    assert case.solve(best - 1)[0] == CUT_OFF
    assert best - 1 - 1e-6 <= case.dual_bound() <= best + 1e-6


def test_a_probe_gives_a_lower_bound_and_leaves_the_inverse_alone():
    best, case = large(1).solve()[1], large(1)
    before = case.lp.inverse.copy()
    prepare(case.lp, TOLERANCE)
    status, objective = dual_simplex(case.lp, ABOVE_ALL, TOLERANCE, MOST_PENDING)
    assert status == UNFINISHED and 0 < objective <= best
    assert (case.lp.inverse == before).all()


def test_reinverting_gives_the_same_basis_and_optimum():
    case = large(1)
    objective, lp = case.solve()[1], case.lp
    replaceable = ~lp.basic[: case.rows]
    before = reset_basis(lp, np.arange(case.rows))
    wanted, done = before[before >= case.rows].astype(np.int64), 0
    while done < len(wanted):
        done = pivot_in(lp, wanted, done, replaceable)
    assert sorted(lp.basis) == sorted(before)
    case.assert_inverse()
    assert case.solve() == (OPTIMAL, pytest.approx(objective))
