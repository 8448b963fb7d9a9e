"""The dual simplex method (Lemke, 1954) with bounded variables: min c x, A x = 1, lower <= x <= upper.

The leaving row has the largest infeasibility^2 / weight: dual steepest edge (Forrest and Goldfarb, 1992),
with weights estimated between blocks. The entering column comes from the two-pass ratio test of Harris
(1973): the largest pivot among those whose ratio |reduced cost / pivot| is within a tolerance of the least.

Every column has two finite bounds, so any basis is made dual feasible by moving columns to the right
bound. That lets one basis carry on through new columns and branches. No proof rests on this code: it only
suggests prices, whose bound is computed afresh.
"""

import numpy as np

from gscp_tui.solvers.kernels.jit import fast_math, inline, inner, kernel, now
from gscp_tui.solvers.threads import PAUSE
from gscp_tui.solvers.tree.lp import (
    ALPHA,
    BASIC_LOWER,
    BASIC_UPPER,
    BASIC_VALUE,
    COLUMNS,
    COST,
    DUAL,
    ENTERING,
    FINAL_DUAL,
    LONGEST,
    LOWER,
    MOST_PENDING,
    MOVABLE,
    PENDING,
    REDUCED,
    RHO,
    ROWS,
    SCRATCH,
    SIDE,
    UPPER,
    VALUE,
    WEIGHT,
    Lp,
    add_scaled,
    apply_updates,
    exchange,
    is_unit,
    mark_unit_lines,
    solve_column,
    solve_row,
)

OPTIMAL, CUT_OFF, UNFINISHED, UNSTABLE = range(4)
_FEASIBLE = 1e-7
"""How far outside its bounds a value may lie. Less would chase rounding error."""
_SMALLEST_PIVOT = 1e-7
"""A smaller pivot would magnify the inverse's rounding error."""


@inner
def _give_slots(lp: Lp) -> None:
    """Sorts the columns that can move by length, and lays out their diagonals."""
    start, longer, longest = lp.diagonal_start[0], lp.diagonal_start[1], 0
    columns, column, movable = np.uint64(lp.tally[COLUMNS]), lp.column, 0
    for length in range(len(longer)):
        longer[length] = 0
    for c in range(columns):
        lp.picks[movable] = c
        movable += column[LOWER, c] < column[UPPER, c]
    for k in range(movable):
        length = np.int64(lp.start[lp.picks[k] + 1]) - lp.start[lp.picks[k]]
        longer[length - 1] += 1
        longest = max(longest, length)
    for length in range(longest - 1, 0, -1):
        longer[length - 1] += longer[length]
    for length in range(longest):
        start[length + 1] = start[length] + longer[length]
    for k in range(movable):
        pick = np.uint64(lp.picks[k])
        first, size = lp.start[pick], np.uint64(lp.start[pick + np.uint64(1)] - lp.start[pick])
        slot = longer[size]
        longer[size], lp.slot_of[pick], lp.column_in[slot] = slot + 1, slot, pick
        for entry in range(size):
            lp.diagonals[np.uint64(start[entry] + slot)] = lp.entries[first + entry]
    lp.tally[MOVABLE], lp.tally[LONGEST] = movable, longest


@fast_math
def _sum_by_slot(lp: Lp, of_row: np.ndarray) -> None:
    """Leaves in ALPHA each slot's sum over its rows. A loop for each column would be mispredicted."""
    start, alpha, rows = lp.diagonal_start[0], lp.slot[ALPHA], lp.diagonals
    if lp.is_weighted:
        for movable in range(lp.tally[MOVABLE]):
            alpha[movable] = _sum_of(lp, np.uint64(lp.column_in[movable]), of_row)
        return
    for slot in range(np.uint64(lp.tally[MOVABLE])):
        alpha[slot] = of_row[rows[slot]]
    for k in range(1, lp.tally[LONGEST], 3):
        full = np.uint64(start[k + 3] - start[k + 2] if k + 2 < lp.tally[LONGEST] else 0)
        a, b, c = np.uint64(start[k]), np.uint64(start[k + 1]), np.uint64(start[min(k + 2, len(start) - 1)])
        for slot in range(full):
            alpha[slot] += of_row[rows[a + slot]] + of_row[rows[b + slot]] + of_row[rows[c + slot]]
        for other in range(k, min(k + 2, lp.tally[LONGEST])):
            first = np.uint64(start[other])
            for slot in range(full, np.uint64(start[other + 1]) - first):
                alpha[slot] += of_row[rows[first + slot]]


@fast_math
def _correct_duals(lp: Lp, tolerance: float) -> None:
    """Makes the reduced costs of the basic columns 0."""
    rows, error, largest = np.uint64(lp.tally[ROWS]), lp.row[ENTERING], 0.0
    for position in range(rows):
        error[position] = lp.column[COST, lp.basis[position]] - _sum_of(
            lp, np.uint64(lp.basis[position]), lp.row[DUAL]
        )
        largest = max(largest, abs(error[position]))
    if largest > 0.1 * tolerance:
        mark_unit_lines(lp)
        for position in range(rows):
            c = lp.basis[position]
            if is_unit(lp, c):
                lp.row[DUAL, lp.entries[lp.start[c]]] += error[position]
        for r in range(rows):
            total = 0.0
            for position in range(np.uint64(0) if lp.row[SCRATCH, r] else rows):
                total += error[position] * lp.inverse[r, position]
            lp.row[DUAL, r] += total


@inline
def _sum_of(lp: Lp, c: np.uint64, of_row: np.ndarray) -> float:
    total = 0.0
    for k in range(lp.start[c], lp.start[c + np.uint64(1)]):
        total += lp.values[k] * of_row[lp.entries[k]]
    return total


@kernel
def prepare(lp: Lp, tolerance: float) -> None:
    """Takes up new columns and looser bounds: each column gets its reduced cost and its best bound."""
    _correct_duals(lp, tolerance)
    _give_slots(lp)
    _sum_by_slot(lp, lp.row[DUAL])
    for slot in range(np.uint64(lp.tally[MOVABLE])):
        c = lp.column_in[slot]
        reduced = lp.column[COST, c] - lp.slot[ALPHA, slot]
        side = -1.0 if lp.column[VALUE, c] >= lp.column[UPPER, c] else 1.0
        side = -side if side * reduced < -4 * tolerance else side
        lp.slot[REDUCED, slot], lp.slot[SIDE, slot] = (0.0, 0.0) if lp.basic[c] else (reduced, side)


@inner
def _settle_values(lp: Lp) -> float:
    """Puts each column that is not basic on its bound, and corrects the rest. Returns the objective."""
    rows, row, column, objective = np.uint64(lp.tally[ROWS]), lp.row, lp.column, 0.0
    for r in range(rows):
        row[RHO, r], row[BASIC_VALUE, r] = 1.0, column[VALUE, lp.basis[r]]
        row[BASIC_LOWER, r], row[BASIC_UPPER, r] = column[LOWER, lp.basis[r]], column[UPPER, lp.basis[r]]
    for c in range(np.uint64(lp.tally[COLUMNS])):
        column[VALUE, c] = column[LOWER, c]
    for slot in range(np.uint64(lp.tally[MOVABLE])):
        c = lp.column_in[slot]
        lp.slot[SIDE, slot] *= column[LOWER, c] < column[UPPER, c]
        if lp.slot[SIDE, slot] < 0:
            column[VALUE, c] = column[UPPER, c]
    _store_values(lp)
    for c in range(np.uint64(lp.tally[COLUMNS])):
        if column[VALUE, c] != 0:
            objective += column[COST, c] * column[VALUE, c]
            for k in range(lp.start[c], lp.start[c + np.uint64(1)]):
                row[RHO, lp.entries[k]] -= lp.values[k] * column[VALUE, c]
    for r in range(rows):
        if abs(row[RHO, r]) > 1e-10:
            add_scaled(row[BASIC_VALUE], row[RHO, r], lp.inverse[r], rows)
    for position in range(rows):
        c = lp.basis[position]
        objective += column[COST, c] * (row[BASIC_VALUE, position] - column[VALUE, c])
    return objective


@inner
def _store_values(lp: Lp) -> None:
    for position in range(np.uint64(lp.tally[ROWS])):
        lp.column[VALUE, lp.basis[position]] = lp.row[BASIC_VALUE, position]


@inline
def _excess(row: np.ndarray, position: int | np.uint64) -> float:
    value = row[BASIC_VALUE, position]
    return value - min(max(value, row[BASIC_LOWER, position]), row[BASIC_UPPER, position])


@inner
def _leaving(lp: Lp) -> int:
    """The position that is furthest out of bounds by steepest edge; -1 if none is."""
    rows, row, best, best_score = np.uint64(lp.tally[ROWS]), lp.row, -1, 0.0
    for position in range(rows):
        excess = _excess(row, position)
        row[SCRATCH, position] = (abs(excess) > _FEASIBLE) * excess * excess / row[WEIGHT, position]
    for position in range(rows):
        if row[SCRATCH, position] > best_score:
            best, best_score = int(np.int64(position)), row[SCRATCH, position]
    return best


@inner
def _entering(lp: Lp, sign: float, tolerance: float) -> int:
    """The slot of the largest pivot among the near-least ratios, or -1."""
    alpha, side, reduced = lp.slot[ALPHA], lp.slot[SIDE], lp.slot[REDUCED]
    most, picked = 1e300, 0
    for slot in range(np.uint64(lp.tally[MOVABLE])):
        pivot = sign * side[slot] * alpha[slot]
        if min(most * pivot - side[slot] * reduced[slot], pivot - _SMALLEST_PIVOT) >= 0:
            most = min(most, (max(side[slot] * reduced[slot], 0.0) + tolerance) / pivot)
            lp.picks[picked] = slot
            picked += 1
    best, largest = -1, 0.0
    for k in range(picked):
        pick = lp.picks[k]
        if abs(alpha[pick]) > largest and side[pick] * reduced[pick] <= most * abs(alpha[pick]):
            best, largest = pick, abs(alpha[pick])
    return best


@inner
def _move(lp: Lp, position: int, slot: int, excess: float, step: float) -> None:
    """The duals move by the step, and the slot's column takes the position."""
    row, column, rows = lp.row, lp.column, np.uint64(lp.tally[ROWS])
    c, left, change = lp.column_in[slot], lp.basis[position], excess / row[ENTERING, position]
    if step == 0:  # shift the cost, so that a slightly wrong sign does not come back
        column[COST, c] -= lp.slot[REDUCED, slot]
    add_scaled(lp.slot[REDUCED], -step, lp.slot[ALPHA], np.uint64(lp.tally[MOVABLE]))
    add_scaled(row[DUAL], step, row[RHO], rows)
    add_scaled(row[BASIC_VALUE], -change, row[ENTERING], rows)
    row[BASIC_VALUE, position] = column[VALUE, c] + change
    row[BASIC_LOWER, position], row[BASIC_UPPER, position] = column[LOWER, c], column[UPPER, c]
    column[VALUE, left] = column[UPPER if excess > 0 else LOWER, left]
    lp.slot[REDUCED, slot] = lp.slot[SIDE, slot] = 0.0
    if column[LOWER, left] < column[UPPER, left]:
        lp.slot[REDUCED, lp.slot_of[left]] = -step
        lp.slot[SIDE, lp.slot_of[left]] = -1.0 if excess > 0 else 1.0
    exchange(lp, position, int(np.int64(c)))


@kernel
def dual_simplex(lp: Lp, cutoff: float, tolerance: float, probe_pivots: int) -> tuple[int, float]:
    """The status and the dual objective. An infeasible LP is CUT_OFF, with duals that reach the cutoff.

    Since ``prepare``, bounds may only have narrowed. With ``probe_pivots`` it makes only that many, and the
    caller must put back all but the inverse.
    """
    row, pause = lp.row, now() + PAUSE
    objective, status, overshoot = _settle_values(lp), UNFINISHED, 0.0
    for _ in range(probe_pivots if probe_pivots else 1 << 60):
        if lp.tally[PENDING] == MOST_PENDING:
            apply_updates(lp)
            if now() > pause:
                break
        position = _leaving(lp)
        if position < 0 or objective >= cutoff:
            status = OPTIMAL if position < 0 else CUT_OFF
            break
        excess = _excess(row, np.uint64(position))
        sign = 1.0 if excess > 0 else -1.0
        solve_row(lp, position)
        _sum_by_slot(lp, row[RHO])
        slot = _entering(lp, sign, tolerance)
        step = np.inf if slot < 0 else max(0.0, sign * lp.slot[REDUCED, slot] / lp.slot[ALPHA, slot])
        if objective + step * abs(excess) >= cutoff:
            status, overshoot, objective = CUT_OFF, (cutoff - objective) / excess, cutoff
            break
        solve_column(lp, int(np.int64(lp.column_in[slot])))
        if abs(row[ENTERING, position] - lp.slot[ALPHA, slot]) > 1e-6 * abs(row[ENTERING, position]):
            status = UNSTABLE
            break
        objective += step * abs(excess)
        _move(lp, position, slot, excess, sign * step)
    if probe_pivots == 0:
        apply_updates(lp)
        _store_values(lp)
    lp.tally[PENDING] = 0
    for r in range(np.uint64(lp.tally[ROWS])):
        row[FINAL_DUAL, r] = row[DUAL, r] + overshoot * row[RHO, r]
    return status, objective
