"""A dual simplex method for the small 0/1 master LPs of the tree search.

Every row says that its columns add up to 1; a slack is an ordinary column with one entry. Every column has
two finite bounds, so any basis is made dual feasible by moving columns to the right bound. That lets one
basis carry on through new columns and branches.

The inverse is dense, which is quickest up to a few thousand rows. Pivots wait as rank-one updates and are
applied in blocks, so a probe of a few pivots never touches it. No proof rests on this code: it only
suggests prices, whose bound is computed afresh.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.kernels.jit import inline, inner, kernel, now
from gscp_tui.solvers.relax.relaxation import PAUSE

OPTIMAL, CUT_OFF, UNFINISHED, UNSTABLE = range(4)
_FEASIBLE = 1e-7
_SMALLEST_PIVOT = 1e-7
_NOISE = 1e-11
MOST_WAITING = 32

ROWS, COLUMNS, PIVOTS, WAITING = range(4)
"""Positions in ``Lp.tally``."""
LOWER, UPPER, COST, VALUE, REDUCED, SIDE, ALPHA = range(7)
"""Lines of ``Lp.column``. SIDE is 1 at the lower bound, -1 at the upper, 0 when basic or fixed."""
DUAL, SHOWN, WEIGHT, RHO, ENTERING = range(5)
"""Lines of ``Lp.row``. SHOWN holds the duals that the last solve ended on."""


class Lp(NamedTuple):
    tally: np.ndarray
    inverse: np.ndarray
    """``inverse[row, position]``: transposed, so that updates run along memory."""
    rhos: np.ndarray
    etas: np.ndarray
    """The true inverse is ``inverse`` less the outer products of the waiting rhos and etas."""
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
        tally=np.zeros(4, np.int64),
        inverse=np.zeros((rows, stride)),
        rhos=np.zeros((MOST_WAITING, stride)),
        etas=np.zeros((MOST_WAITING, stride)),
        basis=np.zeros(rows, np.uint32),
        row=np.zeros((5, rows)),
        column=np.zeros((7, columns)),
        basic=np.zeros(columns, bool),
        start=np.zeros(columns + 1, np.uint32),
        entries=np.zeros(entries, np.uint32),
        row_start=np.zeros(rows + 2, np.uint32),
        row_entries=np.zeros(entries, np.uint32),
        picks=np.zeros(columns + MOST_WAITING, np.int64),
    )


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
            _add(row[ENTERING], row[RHO, r], inverse[r], rows)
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
def _add(target: np.ndarray, times: float, source: np.ndarray, length: np.uint64) -> None:
    for k in range(length):
        target[k] += times * source[k]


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
    _solve_row(lp, position)
    for r in range(np.uint64(lp.tally[ROWS])):
        rho = lp.row[RHO, r]
        if abs(rho) > _NOISE:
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


@inner
def _solve_row(lp: Lp, position: int) -> None:
    rows = np.uint64(lp.tally[ROWS])
    for r in range(rows):
        lp.row[RHO, r] = lp.inverse[r, np.uint64(position)]
    for update in range(lp.tally[WAITING]):
        if abs(lp.etas[update, position]) > _NOISE:
            _add(lp.row[RHO], -lp.etas[update, position], lp.rhos[update], rows)


@inner
def _solve_column(lp: Lp, c: int) -> None:
    rows, entering = np.uint64(lp.tally[ROWS]), lp.row[ENTERING]
    for position in range(rows):
        entering[position] = 0.0
    for k in range(lp.start[c], lp.start[c + 1]):
        _add(entering, 1.0, lp.inverse[lp.entries[k]], rows)
    for update in range(lp.tally[WAITING]):
        times = 0.0
        for k in range(lp.start[c], lp.start[c + 1]):
            times -= lp.rhos[update, lp.entries[k]]
        if abs(times) > _NOISE:
            _add(entering, times, lp.etas[update], rows)


@inner
def _exchange(lp: Lp, position: int, c: int) -> None:
    """Queues the update that RHO and ENTERING give, and estimates the new steepest-edge weights."""
    rho, eta, weight = lp.rhos[lp.tally[WAITING]], lp.etas[lp.tally[WAITING]], lp.row[WEIGHT]
    scale, norm = 1 / lp.row[ENTERING, position], 0.0
    for r in range(np.uint64(lp.tally[ROWS])):
        rho[r], eta[r] = lp.row[RHO, r], lp.row[ENTERING, r] * scale
        norm += rho[r] * rho[r]
    for other in range(np.uint64(lp.tally[ROWS])):
        weight[other] = max(weight[other], eta[other] * eta[other] * norm)
    eta[position], weight[position] = 1 - scale, norm * scale * scale
    lp.basic[lp.basis[position]], lp.basic[c], lp.basis[position] = False, True, c
    lp.tally[PIVOTS] += 1
    lp.tally[WAITING] += 1


@inner
def _apply_updates(lp: Lp) -> None:
    """Folds the waiting updates into the inverse, four at a time. Many of them earn exact weights."""
    rows, waiting, weight, picks = np.uint64(lp.tally[ROWS]), lp.tally[WAITING], lp.row[WEIGHT], lp.picks
    for position in range(rows if waiting > 8 else np.uint64(0)):
        weight[position] = 1e-6
    for r in range(rows):
        line, count = lp.inverse[r], 0
        for update in range(waiting):
            picks[count] = update
            count += abs(lp.rhos[update, r]) > _NOISE
        for k in range(0, count - 3, 4):
            a, b, c, d = (
                lp.etas[picks[k]],
                lp.etas[picks[k + 1]],
                lp.etas[picks[k + 2]],
                lp.etas[picks[k + 3]],
            )
            ra, rb, rc, rd = (
                lp.rhos[picks[k], r],
                lp.rhos[picks[k + 1], r],
                lp.rhos[picks[k + 2], r],
                lp.rhos[picks[k + 3], r],
            )
            for position in range(rows):
                line[position] -= (ra * a[position] + rb * b[position]) + (
                    rc * c[position] + rd * d[position]
                )
        for k in range(count & ~3, count):
            _add(line, -lp.rhos[picks[k], r], lp.etas[picks[k]], rows)
        for position in range(rows if waiting > 8 else np.uint64(0)):
            weight[position] += line[position] * line[position]
    lp.tally[WAITING] = 0


@kernel
def dual_simplex(lp: Lp, cutoff: float, tolerance: float, probe_pivots: int) -> tuple[int, float]:
    """The status and the dual objective. An infeasible LP is CUT_OFF, with duals that reach the cutoff.

    With ``probe_pivots`` it makes only that many, and the caller must put back all but the inverse.
    """
    row, column, pause = lp.row, lp.column, now() + PAUSE
    objective, status, overshoot = _prepare(lp, tolerance), UNFINISHED, 0.0
    for _ in range(probe_pivots if probe_pivots else 1 << 60):
        if lp.tally[WAITING] == MOST_WAITING:
            _apply_updates(lp)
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
        _exchange(lp, position, c)
    if probe_pivots == 0:
        _apply_updates(lp)
    lp.tally[WAITING] = 0
    for r in range(np.uint64(lp.tally[ROWS])):
        row[SHOWN, r] = row[DUAL, r] + overshoot * row[RHO, r]
    return status, objective


def reset_basis(lp: Lp, slacks: np.ndarray) -> np.ndarray:
    """Makes each row's slack basic, and returns the columns that were basic before."""
    rows = lp.tally[ROWS]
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
        _solve_column(lp, wanted[k])
        best, largest = -1, 1e-4
        for position in range(lp.tally[ROWS]):
            if replaceable[position] and abs(lp.row[ENTERING, position]) > largest:
                best, largest = position, abs(lp.row[ENTERING, position])
        if best >= 0:
            _solve_row(lp, best)
            _exchange(lp, best, wanted[k])
            replaceable[best] = False
        if lp.tally[WAITING] == MOST_WAITING or k + 1 == len(wanted):
            _apply_updates(lp)
            if now() > pause:
                return k + 1
    return len(wanted)
