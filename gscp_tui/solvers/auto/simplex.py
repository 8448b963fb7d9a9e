"""A dual simplex method for the small 0/1 master LPs of the tree search.

Every row says that its columns add up to 1; a slack is an ordinary column with one entry. Every column has
two finite bounds, so any basis is made dual feasible by moving columns to the right bound. That lets one
basis carry on through new columns and branches. The inverse is dense, which is quickest up to a few
thousand rows. No proof rests on this code: it only suggests prices, whose bound is computed afresh.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.kernels.jit import inline, inner, kernel, now
from gscp_tui.solvers.relax.relaxation import PAUSE

OPTIMAL, CUT_OFF, UNFINISHED, UNSTABLE = range(4)
_FEASIBLE = 1e-7
_SMALLEST_PIVOT = 1e-7
_NOISE = 1e-11

ROWS, COLUMNS, PIVOTS = range(3)
"""Positions in ``Lp.count``."""
LOWER, UPPER, COST, VALUE, REDUCED, SIDE, ALPHA = range(7)
"""Lines of ``Lp.column``. SIDE is 1 at the lower bound, -1 at the upper, 0 when basic or fixed."""
DUAL, SHOWN, WEIGHT, RHO, ENTERING, TAU = range(6)
"""Lines of ``Lp.row``. SHOWN holds the duals that the last solve ended on."""


class Lp(NamedTuple):
    count: np.ndarray
    inverse: np.ndarray
    """``inverse[row, position]``: transposed, so that updates run along memory."""
    basis: np.ndarray
    """The column at each position."""
    row: np.ndarray
    column: np.ndarray
    basic: np.ndarray
    start: np.ndarray
    entries: np.ndarray
    """The rows of each column."""
    row_start: np.ndarray
    row_entries: np.ndarray
    """The columns of each row that can move; rebuilt by each solve."""
    picks: np.ndarray


def new_lp(rows: int, columns: int, entries: int) -> Lp:
    """An empty LP with room for this much."""
    stride = (rows + 7) // 8 * 8 | 8  # an odd number of cache lines, so that a column does not thrash
    return Lp(
        count=np.zeros(3, np.int64),
        inverse=np.zeros((rows, stride)),
        basis=np.zeros(rows, np.uint32),
        row=np.zeros((6, rows)),
        column=np.zeros((7, columns)),
        basic=np.zeros(columns, bool),
        start=np.zeros(columns + 1, np.uint32),
        entries=np.zeros(entries, np.uint32),
        row_start=np.zeros(rows + 2, np.uint32),
        row_entries=np.zeros(entries, np.uint32),
        picks=np.zeros(columns, np.uint32),
    )


@inner
def _prepare(lp: Lp, tolerance: float) -> float:
    """Puts each column on its best bound, and corrects duals and values for all changes and drift.

    Returns the objective.
    """
    rows, columns = np.uint64(lp.count[ROWS]), np.uint64(lp.count[COLUMNS])
    inverse, row, column, row_start = lp.inverse, lp.row, lp.column, lp.row_start
    for position in range(rows):
        error = _reduced_cost(lp, np.uint64(lp.basis[position]))
        if abs(error) > 0.1 * tolerance:
            for r in range(rows):
                row[DUAL, r] += error * inverse[r, position]
    for r in range(rows):
        row[RHO, r], row_start[r + 2] = 1.0, 0
    row_start[1] = 0
    for c in range(columns):
        column[REDUCED, c] = column[SIDE, c] = column[ALPHA, c] = 0.0
        movable = column[LOWER, c] < column[UPPER, c]
        if not lp.basic[c]:
            side = 0.0
            if movable:
                reduced = column[REDUCED, c] = _reduced_cost(lp, c)
                side = -1.0 if column[VALUE, c] >= column[UPPER, c] else 1.0
                side = -side if side * reduced < -4 * tolerance else side
            column[SIDE, c], column[VALUE, c] = side, column[UPPER if side < 0 else LOWER, c]
        if movable or column[VALUE, c] != 0:
            for k in range(lp.start[c], lp.start[c + 1]):
                row[RHO, lp.entries[k]] -= column[VALUE, c]
                row_start[lp.entries[k] + 2] += movable
    for r in range(rows):
        row_start[r + 2] += row_start[r + 1]
        row[ENTERING, r] = 0.0
    for r in range(rows):
        if abs(row[RHO, r]) > 1e-10:
            _add_inverse_row(lp, r, row[RHO, r])
    for position in range(rows):
        column[VALUE, lp.basis[position]] += row[ENTERING, position]
    objective = 0.0
    for c in range(columns):
        objective += column[COST, c] * column[VALUE, c]
        if column[LOWER, c] < column[UPPER, c]:
            for k in range(lp.start[c], lp.start[c + 1]):
                lp.row_entries[row_start[lp.entries[k] + 1]] = c
                row_start[lp.entries[k] + 1] += 1
    return objective


@inline
def _reduced_cost(lp: Lp, c: int) -> float:
    reduced = lp.column[COST, c]
    for k in range(lp.start[c], lp.start[c + 1]):
        reduced -= lp.row[DUAL, lp.entries[k]]
    return reduced


@inner
def _add_inverse_row(lp: Lp, r: np.uint64, times: float) -> None:
    source, target = lp.inverse[r], lp.row[ENTERING]
    for position in range(np.uint64(lp.count[ROWS])):
        target[position] += times * source[position]


@inner
def _leaving(lp: Lp) -> tuple[int, float]:
    """The position that is furthest out of bounds by steepest edge, and by how much; -1 if none is."""
    best, best_score, best_excess = -1, 0.0, 0.0
    for position in range(lp.count[ROWS]):
        c = lp.basis[position]
        value = lp.column[VALUE, c]
        excess = value - min(max(value, lp.column[LOWER, c]), lp.column[UPPER, c])
        if excess * excess > best_score * lp.row[WEIGHT, position] and abs(excess) > _FEASIBLE:
            best, best_score, best_excess = position, excess * excess / lp.row[WEIGHT, position], excess
    return best, best_excess


@inner
def _entering(lp: Lp, position: int, sign: float, tolerance: float) -> int:
    """Computes the pivot row, and picks the largest pivot among the near-least ratios; -1 if there is none."""
    alpha, side, reduced = lp.column[ALPHA], lp.column[SIDE], lp.column[REDUCED]
    for r in range(np.uint64(lp.count[ROWS])):
        lp.row[RHO, r] = lp.inverse[r, np.uint64(position)]
    for r in range(np.uint64(lp.count[ROWS])):
        rho = lp.row[RHO, r]
        if abs(rho) > _NOISE:
            for k in range(lp.row_start[r], lp.row_start[r + np.uint64(1)]):
                alpha[lp.row_entries[k]] += rho
    most, picked = 1e300, 0
    for c in range(np.uint64(lp.count[COLUMNS])):
        pivot = sign * side[c] * alpha[c]
        if (side[c] * reduced[c] <= most * pivot) & (pivot > _SMALLEST_PIVOT):
            most = min(most, (max(side[c] * reduced[c], 0.0) + tolerance) / pivot)
            lp.picks[picked] = c
            picked += 1
    best, largest = -1, 0.0
    for k in range(picked):
        pick = lp.picks[k]
        if abs(alpha[pick]) > largest and side[pick] * reduced[pick] <= most * abs(alpha[pick]):
            best, largest = np.int64(pick), abs(alpha[pick])
    return best


@inner
def _solve_column(lp: Lp, c: int) -> None:
    for position in range(lp.count[ROWS]):
        lp.row[ENTERING, position] = lp.row[TAU, position] = 0.0
    for k in range(lp.start[c], lp.start[c + 1]):
        _add_inverse_row(lp, np.uint64(lp.entries[k]), 1.0)


@inner
def _exchange(lp: Lp, position: int, c: int) -> None:
    """Updates the inverse and the exact steepest-edge weights, from RHO and ENTERING."""
    rows, entering, tau, weight = np.uint64(lp.count[ROWS]), lp.row[ENTERING], lp.row[TAU], lp.row[WEIGHT]
    scale, norm = 1 / entering[position], 0.0
    for r in range(rows):
        rho, line = lp.row[RHO, r], lp.inverse[r]
        if abs(rho) > _NOISE:
            norm += rho * rho
            factor = rho * scale
            for other in range(rows):
                tau[other] += rho * line[other]
                line[other] -= factor * entering[other]
            line[position] = factor
    for other in range(rows):
        ratio = entering[other] * scale
        weight[other] = max(weight[other] + ratio * (ratio * norm - 2 * tau[other]), 1e-4)
    weight[position] = max(norm * scale * scale, 1e-4)
    lp.basic[lp.basis[position]], lp.basic[c], lp.basis[position] = False, True, c
    lp.count[PIVOTS] += 1


@kernel
def dual_simplex(lp: Lp, cutoff: float, most_pivots: int, tolerance: float) -> tuple[int, float]:
    """The status and the dual objective. An infeasible LP is CUT_OFF, with duals that reach the cutoff."""
    row, column, pause = lp.row, lp.column, now() + PAUSE
    objective, status, overshoot = _prepare(lp, tolerance), UNFINISHED, 0.0
    for pivots in range(most_pivots):
        position, excess = _leaving(lp)
        if position < 0 or objective >= cutoff:
            status = OPTIMAL if position < 0 else CUT_OFF
            break
        sign = 1.0 if excess > 0 else -1.0
        c = _entering(lp, position, sign, tolerance)
        step = np.inf if c < 0 else max(0.0, sign * column[REDUCED, c] / column[ALPHA, c])
        if objective + step * abs(excess) >= cutoff:
            status, overshoot, objective = CUT_OFF, (cutoff - objective) / excess, cutoff
            break
        _solve_column(lp, c)
        pivot = row[ENTERING, position]
        if abs(pivot - column[ALPHA, c]) > 1e-6 * abs(pivot):
            status = UNSTABLE
            break
        objective += step * abs(excess)
        step *= sign
        if step == 0:  # shift the cost, so that a slightly wrong sign does not come back
            column[COST, c] -= column[REDUCED, c]
        reduced, alpha = column[REDUCED], column[ALPHA]
        for other in range(np.uint64(lp.count[COLUMNS])):
            reduced[other] -= step * alpha[other]
            alpha[other] = 0.0
        for r in range(np.uint64(lp.count[ROWS])):
            row[DUAL, r] += step * row[RHO, r]
            column[VALUE, lp.basis[r]] -= excess / pivot * row[ENTERING, r]
        left = lp.basis[position]
        column[VALUE, c] += excess / pivot
        column[VALUE, left] = column[UPPER if sign > 0 else LOWER, left]
        column[SIDE, left] = -sign if column[LOWER, left] < column[UPPER, left] else 0.0
        column[REDUCED, left], column[REDUCED, c], column[SIDE, c] = -step, 0.0, 0.0
        _exchange(lp, position, c)
        if pivots % 16 == 15 and now() > pause:
            break
    for r in range(np.uint64(lp.count[ROWS])):
        row[SHOWN, r] = row[DUAL, r] + overshoot * row[RHO, r]
    return status, objective


def reset_basis(lp: Lp, slacks: np.ndarray) -> np.ndarray:
    """Makes each row's slack basic, and returns the columns that were basic before."""
    rows = lp.count[ROWS]
    before = lp.basis[:rows].copy()
    lp.inverse[:rows, :rows] = 0.0
    lp.inverse[np.arange(rows), np.arange(rows)] = 1.0
    lp.basis[:rows], lp.row[WEIGHT, :rows], lp.row[DUAL, :rows] = slacks, 1.0, 0.0
    lp.basic[before] = False
    lp.basic[slacks] = True
    return before


@kernel
def pivot_in(lp: Lp, wanted: np.ndarray, done: int, replaceable: np.ndarray) -> int:
    """Brings columns into the basis at the replaceable positions. Returns how many are dealt with."""
    pause = now() + PAUSE
    for k in range(done, len(wanted)):
        _solve_column(lp, np.int64(wanted[k]))
        best, largest = -1, 1e-4
        for position in range(lp.count[ROWS]):
            if replaceable[position] and abs(lp.row[ENTERING, position]) > largest:
                best, largest = position, abs(lp.row[ENTERING, position])
        if best >= 0:
            for r in range(lp.count[ROWS]):
                lp.row[RHO, r] = lp.inverse[r, best]
            _exchange(lp, best, np.int64(wanted[k]))
            replaceable[best] = False
        if now() > pause:
            return k + 1
    return len(wanted)
