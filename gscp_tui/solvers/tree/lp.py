"""A master LP, and the inverse of its basis.

Every row says that its columns add up to 1; a slack is an ordinary column with one entry, and no column is
empty. The inverse is dense, which is quickest up to a few thousand rows. Pivots
are kept as pending rank-one updates (the product form of the inverse) and applied in blocks, so a probe of a
few pivots never touches it:

    true inverse = stored inverse - sum(outer(rho, eta) over the pending pivots)
"""

from dataclasses import replace
from typing import Any

import numpy as np

from gscp_tui.solvers.kernels.bundle import Bundle
from gscp_tui.solvers.kernels.jit import fast_math, inline, inner, kernel, now
from gscp_tui.solvers.threads import PAUSE

NOISE = 1e-11
"""Entries below this are taken for rounding error and skipped, which keeps updates sparse."""
MOST_PENDING = 32
"""Pivots in a block, and in a probe. More save passes over the inverse, and slow each solve with it."""

ROWS, COLUMNS, PIVOTS, PENDING, MOVABLE, LONGEST = range(6)
"""Positions in ``Lp.tally``."""
LOWER, UPPER, COST, VALUE, KEY = range(5)
"""Lines of ``Lp.column``. KEY is a name that outlasts renumbering."""
REDUCED, SIDE, ALPHA = range(3)
"""Lines of ``Lp.slot``. SIDE is 1 at the lower bound, -1 at the upper, 0 when basic or fixed."""
DUAL, FINAL_DUAL, WEIGHT, RHO, ENTERING, BASIC_VALUE, BASIC_LOWER, BASIC_UPPER, SCRATCH = range(9)
"""Lines of ``Lp.row``. FINAL_DUAL holds the duals that the last solve ended on."""


class Lp(Bundle):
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
    values: np.ndarray
    is_weighted: bool
    """Whether any of those may be other than 1."""
    slot: np.ndarray
    column_in: np.ndarray
    slot_of: np.ndarray
    """A solve gives a slot to each column that can move, the longest first."""
    diagonal_start: np.ndarray
    diagonals: np.ndarray
    """Diagonal k has the k-th row of each slot that is so long (jagged diagonal storage)."""
    picks: np.ndarray


def new_lp(rows: int, columns: int, entries: int, is_weighted: bool = False) -> Lp:
    """An empty LP with room for this much."""
    stride = (rows + 7) // 8 * 8 | 8  # an odd number of cache lines, so that a column does not thrash
    return Lp(
        tally=np.zeros(6, np.int64),
        inverse=np.zeros((rows, stride)),
        rhos=np.zeros((MOST_PENDING, stride)),
        etas=np.zeros((MOST_PENDING, stride)),
        basis=np.zeros(rows, np.uint32),
        row=np.zeros((9, rows)),
        column=np.zeros((5, columns)),
        basic=np.zeros(columns, bool),
        start=np.zeros(columns + 1, np.uint32),
        entries=np.zeros(entries, np.uint32),
        values=np.ones(entries),
        is_weighted=is_weighted,
        slot=np.zeros((3, columns)),
        column_in=np.zeros(columns, np.uint32),
        slot_of=np.zeros(columns, np.uint32),
        diagonal_start=np.zeros((2, rows + 2), np.int64),
        diagonals=np.zeros(entries, np.uint16),
        picks=np.zeros(columns + MOST_PENDING, np.int64),
    )


def doubled(lp: Lp) -> Lp:
    """With twice the room for columns."""
    names = [
        "column",
        "basic",
        "start",
        "entries",
        "values",
        "slot",
        "column_in",
        "slot_of",
        "diagonals",
        "picks",
    ]
    wider: dict[str, Any] = {name: padded(getattr(lp, name)) for name in names}
    return replace(lp, **wider)


def padded(array: np.ndarray) -> np.ndarray:
    return np.concatenate([array, np.zeros_like(array)], axis=-1)


@fast_math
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
        add_scaled(entering, lp.values[k], lp.inverse[lp.entries[k]], rows)
    for update in range(lp.tally[PENDING]):
        times = 0.0
        for k in range(lp.start[c], lp.start[c + 1]):
            times -= lp.values[k] * lp.rhos[update, lp.entries[k]]
        if abs(times) > NOISE:
            add_scaled(entering, times, lp.etas[update], rows)


@fast_math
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


@inline
def is_unit(lp: Lp, c: int) -> bool:
    """Whether the column is a single 1."""
    return lp.start[c + 1] - lp.start[c] == 1 and lp.values[lp.start[c]] == 1


@inner
def mark_unit_lines(lp: Lp) -> None:
    """In SCRATCH: the rows with a basic column of their own, whose line of the inverse is a single 1."""
    for r in range(np.uint64(lp.tally[ROWS])):
        lp.row[SCRATCH, r] = 0.0
    for position in range(np.uint64(lp.tally[ROWS])):
        lp.row[SCRATCH, lp.entries[lp.start[lp.basis[position]]]] += is_unit(lp, lp.basis[position])


@fast_math
def _update_lines(lp: Lp, r: int, s: int) -> None:
    """Two lines and four updates at a time, since reading the etas takes longer than the arithmetic."""
    rows, picks, rhos, count = np.uint64(lp.tally[ROWS]), lp.picks, lp.rhos, 0
    line, other = lp.inverse[r], lp.inverse[s]
    for update in range(lp.tally[PENDING]):
        picks[count] = update
        count += max(abs(rhos[update, r]), abs(rhos[update, s])) > NOISE
    blocks = count & ~3 if r != s else 0
    for k in range(0, blocks, 4):
        a, b, c, d = picks[k], picks[k + 1], picks[k + 2], picks[k + 3]
        ra, rb, rc, rd = rhos[a, r], rhos[b, r], rhos[c, r], rhos[d, r]
        sa, sb, sc, sd = rhos[a, s], rhos[b, s], rhos[c, s], rhos[d, s]
        ea, eb, ec, ed = lp.etas[a], lp.etas[b], lp.etas[c], lp.etas[d]
        for position in range(rows):
            w, x, y, z = ea[position], eb[position], ec[position], ed[position]
            line[position] -= ra * w + rb * x + rc * y + rd * z
            other[position] -= sa * w + sb * x + sc * y + sd * z
    for k in range(blocks, count):
        add_scaled(line, -rhos[picks[k], r], lp.etas[picks[k]], rows)
        add_scaled(other, -rhos[picks[k], s], lp.etas[picks[k]], rows if r != s else np.uint64(0))


@fast_math
def apply_updates(lp: Lp) -> None:
    """Folds the pending updates into the inverse. Many of them earn exact weights."""
    rows, weight, touched, waiting = np.uint64(lp.tally[ROWS]), lp.row[WEIGHT], lp.row[ENTERING], -1
    weighed = rows if lp.tally[PENDING] > 8 else np.uint64(0)
    mark_unit_lines(lp)
    for position in range(weighed):
        weight[position] = 1e-6 + is_unit(lp, lp.basis[position])
    for r in range(rows):
        touched[r] = 0.0
    for update in range(lp.tally[PENDING]):
        for r in range(rows):
            touched[r] += abs(lp.rhos[update, r])
    for r in range(lp.tally[ROWS]):
        if touched[r] <= NOISE:
            _weigh(lp, r, weighed)
        elif waiting < 0:
            waiting = r
        else:
            _update_lines(lp, waiting, r)
            _weigh(lp, waiting, weighed)
            _weigh(lp, r, weighed)
            waiting = -1
    if waiting >= 0:
        _update_lines(lp, waiting, waiting)
        _weigh(lp, waiting, weighed)
    lp.tally[PENDING] = 0


@fast_math
def _weigh(lp: Lp, r: int, positions: np.uint64) -> None:
    line, weight = lp.inverse[r], lp.row[WEIGHT]
    for position in range(np.uint64(0) if lp.row[SCRATCH, r] else positions):
        weight[position] += line[position] * line[position]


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
