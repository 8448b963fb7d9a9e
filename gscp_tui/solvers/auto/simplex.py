"""The dual simplex method (Lemke, 1954) with bounded variables: min c x, A x = 1, lower <= x <= upper.

The leaving row has the largest infeasibility^2 / weight: dual steepest edge (Forrest and Goldfarb, 1992),
with weights estimated between blocks. The entering column comes from the two-pass ratio test of Harris
(1973): the largest pivot among those whose ratio |reduced cost / pivot| is within a tolerance of the least.

Every column has two finite bounds, so any basis is made dual feasible by moving columns to the right
bound. That lets one basis carry on through new columns and branches. No proof rests on this code: it only
suggests prices, whose bound is computed afresh.
"""

import numpy as np

from gscp_tui.solvers.auto.lp import (
    ALPHA,
    COLUMNS,
    COST,
    DUAL,
    ENTERING,
    FINAL_DUAL,
    LOWER,
    MOST_PENDING,
    NOISE,
    PENDING,
    REDUCED,
    RHO,
    ROWS,
    SIDE,
    UPPER,
    VALUE,
    WEIGHT,
    Lp,
    add_scaled,
    apply_updates,
    exchange,
    solve_column,
    solve_row,
)
from gscp_tui.solvers.kernels.jit import inline, inner, kernel, now
from gscp_tui.solvers.relax.relaxation import PAUSE

OPTIMAL, CUT_OFF, UNFINISHED, UNSTABLE = range(4)
_FEASIBLE = 1e-7
"""How far outside its bounds a value may lie. Less would chase rounding error."""
_SMALLEST_PIVOT = 1e-7
"""A smaller pivot would magnify the inverse's rounding error."""


@inner
def _prepare(lp: Lp, tolerance: float) -> float:
    """Puts each column on its best bound, and corrects duals and values for all changes and drift.

    Returns the objective.
    """
    rows, columns = np.uint64(lp.tally[ROWS]), np.uint64(lp.tally[COLUMNS])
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
                reduced = column[REDUCED, c] = _reduced_cost(lp, np.uint64(c))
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
            add_scaled(row[ENTERING], row[RHO, r], inverse[r], rows)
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
def _reduced_cost(lp: Lp, c: np.uint64) -> float:
    reduced = lp.column[COST, c]
    for k in range(lp.start[c], lp.start[c + 1]):
        reduced -= lp.row[DUAL, lp.entries[k]]
    return reduced


@inner
def _leaving(lp: Lp) -> tuple[int, float]:
    """The position that is furthest out of bounds by steepest edge, and by how much; -1 if none is."""
    best, best_score, best_excess = -1, 0.0, 0.0
    for position in range(lp.tally[ROWS]):
        c = lp.basis[position]
        value = lp.column[VALUE, c]
        excess = value - min(max(value, lp.column[LOWER, c]), lp.column[UPPER, c])
        if excess * excess > best_score * lp.row[WEIGHT, position] and abs(excess) > _FEASIBLE:
            best, best_score, best_excess = position, excess * excess / lp.row[WEIGHT, position], excess
    return best, best_excess


@inner
def _entering(lp: Lp, position: int, sign: float, tolerance: float) -> int:
    """Computes the pivot row, and picks the largest pivot among the near-least ratios, or -1."""
    alpha, side, reduced = lp.column[ALPHA], lp.column[SIDE], lp.column[REDUCED]
    solve_row(lp, position)
    for r in range(np.uint64(lp.tally[ROWS])):
        rho = lp.row[RHO, r]
        if abs(rho) > NOISE:
            for k in range(lp.row_start[r], lp.row_start[r + np.uint64(1)]):
                alpha[lp.row_entries[k]] += rho
    most, picked = 1e300, 0
    for c in range(np.uint64(lp.tally[COLUMNS])):
        pivot = sign * side[c] * alpha[c]
        if (side[c] * reduced[c] <= most * pivot) & (pivot > _SMALLEST_PIVOT):
            most = min(most, (max(side[c] * reduced[c], 0.0) + tolerance) / pivot)
            lp.picks[picked] = c
            picked += 1
    best, largest = -1, 0.0
    for k in range(picked):
        pick = lp.picks[k]
        if abs(alpha[pick]) > largest and side[pick] * reduced[pick] <= most * abs(alpha[pick]):
            best, largest = pick, abs(alpha[pick])
    return best


@kernel
def dual_simplex(lp: Lp, cutoff: float, tolerance: float, probe_pivots: int) -> tuple[int, float]:
    """The status and the dual objective. An infeasible LP is CUT_OFF, with duals that reach the cutoff.

    With ``probe_pivots`` it makes only that many, and the caller must put back all but the inverse.
    """
    row, column, pause = lp.row, lp.column, now() + PAUSE
    objective, status, overshoot = _prepare(lp, tolerance), UNFINISHED, 0.0
    for _ in range(probe_pivots if probe_pivots else 1 << 60):
        if lp.tally[PENDING] == MOST_PENDING:
            apply_updates(lp)
            if now() > pause:
                break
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
        solve_column(lp, c)
        pivot = row[ENTERING, position]
        if abs(pivot - column[ALPHA, c]) > 1e-6 * abs(pivot):
            status = UNSTABLE
            break
        objective += step * abs(excess)
        step *= sign
        if step == 0:  # shift the cost, so that a slightly wrong sign does not come back
            column[COST, c] -= column[REDUCED, c]
        reduced, alpha = column[REDUCED], column[ALPHA]
        for other in range(np.uint64(lp.tally[COLUMNS])):
            reduced[other] -= step * alpha[other]
            alpha[other] = 0.0
        for r in range(np.uint64(lp.tally[ROWS])):
            row[DUAL, r] += step * row[RHO, r]
            column[VALUE, lp.basis[r]] -= excess / pivot * row[ENTERING, r]
        left = lp.basis[position]
        column[VALUE, c] += excess / pivot
        column[VALUE, left] = column[UPPER if sign > 0 else LOWER, left]
        column[SIDE, left] = -sign if column[LOWER, left] < column[UPPER, left] else 0.0
        column[REDUCED, left], column[REDUCED, c], column[SIDE, c] = -step, 0.0, 0.0
        exchange(lp, position, c)
    if probe_pivots == 0:
        apply_updates(lp)
    lp.tally[PENDING] = 0
    for r in range(np.uint64(lp.tally[ROWS])):
        row[FINAL_DUAL, r] = row[DUAL, r] + overshoot * row[RHO, r]
    return status, objective
