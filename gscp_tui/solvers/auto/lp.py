"""A master LP, and the inverse of its basis.

Every row says that its columns add up to 1; a slack is an ordinary column with one entry. The inverse is
dense, which is quickest up to a few thousand rows. Pivots are kept as pending rank-one updates (the product
form of the inverse) and applied in blocks, so a probe of a few pivots never touches it:

    true inverse = stored inverse - sum(outer(rho, eta) over the pending pivots)
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.kernels.jit import inner, kernel, now
from gscp_tui.solvers.relax.relaxation import PAUSE

NOISE = 1e-11
"""Entries below this are taken for rounding error and skipped, which keeps updates sparse."""
MOST_PENDING = 32
"""Pivots in a block, and in a probe. More save passes over the inverse, and slow each solve with it."""

ROWS, COLUMNS, PIVOTS, PENDING = range(4)
"""Positions in ``Lp.tally``."""
LOWER, UPPER, COST, VALUE, REDUCED, SIDE, ALPHA, KEY = range(8)
"""Lines of ``Lp.column``. SIDE is 1 at the lower bound, -1 at the upper, 0 when basic or fixed. KEY is a
name that outlasts renumbering."""
DUAL, FINAL_DUAL, WEIGHT, RHO, ENTERING = range(5)
"""Lines of ``Lp.row``. FINAL_DUAL holds the duals that the last solve ended on."""


class Lp(NamedTuple):
    tally: np.ndarray
    inverse: np.ndarray
    """``inverse[row, position]``: transposed, so that updates run along memory."""
    rhos: np.ndarray
    etas: np.ndarray
    """The true inverse is ``inverse`` less the outer products of the pending rhos and etas."""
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
        rhos=np.zeros((MOST_PENDING, stride)),
        etas=np.zeros((MOST_PENDING, stride)),
        basis=np.zeros(rows, np.uint32),
        row=np.zeros((5, rows)),
        column=np.zeros((8, columns)),
        basic=np.zeros(columns, bool),
        start=np.zeros(columns + 1, np.uint32),
        entries=np.zeros(entries, np.uint32),
        row_start=np.zeros(rows + 2, np.uint32),
        row_entries=np.zeros(entries, np.uint32),
        picks=np.zeros(columns + MOST_PENDING, np.int64),
    )


@inner
def add_scaled(target: np.ndarray, times: float, source: np.ndarray, length: np.uint64) -> None:
    for k in range(length):
        target[k] += times * source[k]


@inner
def solve_row(lp: Lp, position: int) -> None:
    rows = np.uint64(lp.tally[ROWS])
    for r in range(rows):
        lp.row[RHO, r] = lp.inverse[r, np.uint64(position)]
    for update in range(lp.tally[PENDING]):
        if abs(lp.etas[update, position]) > NOISE:
            add_scaled(lp.row[RHO], -lp.etas[update, position], lp.rhos[update], rows)


@inner
def solve_column(lp: Lp, c: int) -> None:
    rows, entering = np.uint64(lp.tally[ROWS]), lp.row[ENTERING]
    for position in range(rows):
        entering[position] = 0.0
    for k in range(lp.start[c], lp.start[c + 1]):
        add_scaled(entering, 1.0, lp.inverse[lp.entries[k]], rows)
    for update in range(lp.tally[PENDING]):
        times = 0.0
        for k in range(lp.start[c], lp.start[c + 1]):
            times -= lp.rhos[update, lp.entries[k]]
        if abs(times) > NOISE:
            add_scaled(entering, times, lp.etas[update], rows)


@inner
def exchange(lp: Lp, position: int, c: int) -> None:
    """Queues the update that RHO and ENTERING give, and estimates the new steepest-edge weights."""
    rho, eta, weight = lp.rhos[lp.tally[PENDING]], lp.etas[lp.tally[PENDING]], lp.row[WEIGHT]
    scale, norm = 1 / lp.row[ENTERING, position], 0.0
    for r in range(np.uint64(lp.tally[ROWS])):
        rho[r], eta[r] = lp.row[RHO, r], lp.row[ENTERING, r] * scale
        norm += rho[r] * rho[r]
    for other in range(np.uint64(lp.tally[ROWS])):
        weight[other] = max(weight[other], eta[other] * eta[other] * norm)
    eta[position], weight[position] = 1 - scale, norm * scale * scale
    lp.basic[lp.basis[position]], lp.basic[c], lp.basis[position] = False, True, c
    lp.tally[PIVOTS] += 1
    lp.tally[PENDING] += 1


@inner
def apply_updates(lp: Lp) -> None:
    """Folds the pending updates into the inverse, four at a time. Many of them earn exact weights."""
    rows, pending, weight, picks = np.uint64(lp.tally[ROWS]), lp.tally[PENDING], lp.row[WEIGHT], lp.picks
    for position in range(rows if pending > 8 else np.uint64(0)):
        weight[position] = 1e-6
    for r in range(rows):
        line, count = lp.inverse[r], 0
        for update in range(pending):
            picks[count] = update
            count += abs(lp.rhos[update, r]) > NOISE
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
            add_scaled(line, -lp.rhos[picks[k], r], lp.etas[picks[k]], rows)
        for position in range(rows if pending > 8 else np.uint64(0)):
            weight[position] += line[position] * line[position]
    lp.tally[PENDING] = 0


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
        solve_column(lp, wanted[k])
        best, largest = -1, 1e-4
        for position in range(lp.tally[ROWS]):
            if replaceable[position] and abs(lp.row[ENTERING, position]) > largest:
                best, largest = position, abs(lp.row[ENTERING, position])
        if best >= 0:
            solve_row(lp, best)
            exchange(lp, best, wanted[k])
            replaceable[best] = False
        if lp.tally[PENDING] == MOST_PENDING or k + 1 == len(wanted):
            apply_updates(lp)
            if now() > pause:
                return k + 1
    return len(wanted)
