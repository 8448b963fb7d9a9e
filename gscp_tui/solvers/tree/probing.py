"""Strong branching: the LP's objective in both branches of a choice, after a few pivots.

It is an estimate, since nothing is priced.
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from gscp_tui.solvers.kernels.jit import inner, kernel
from gscp_tui.solvers.pairs import PairArrays
from gscp_tui.solvers.tree.column_pool import ColumnIndex
from gscp_tui.solvers.tree.lp import LOWER, MOST_PENDING, MOVABLE, PIVOTS, UPPER, Lp
from gscp_tui.solvers.tree.master import Master
from gscp_tui.solvers.tree.simplex import dual_simplex


class _Saved(NamedTuple):
    """All that a probe changes."""

    basis: np.ndarray
    basic: np.ndarray
    row: np.ndarray
    column: np.ndarray
    slot: np.ndarray


class Prober:
    """For the node that the master has just solved."""

    def __init__(self, master: Master) -> None:
        lp, rows, count = master.pool.lp, master.pool.rows, len(master.pool)
        views = lp.basis[:rows], lp.basic[:count], lp.row[:, :rows], lp.column[:, :count], lp.slot[:, :count]
        self._master, self._saved = master, _Saved(*(view.copy() for view in views))

    def gains(self, choice: int, most: float) -> tuple[float, float]:
        """Of leaving it out, and of taking it."""
        master, pool = self._master, self._master.pool
        base, arrays = master.objective - master.pairs.offset, master.pairs.arrays
        down, up = _probe(
            pool.lp, pool.index, self._saved, arrays, choice, master.has_teams, base + most, master.tolerance
        )
        return max(down - base, 0.0), max(up - base, 0.0)


@kernel
def _probe(
    lp: Lp,
    index: ColumnIndex,
    saved: _Saved,
    arrays: PairArrays,
    choice: int,
    has_teams: bool,
    limit: float,
    tolerance: float,
) -> tuple[float, float]:
    pivots, down, up = lp.tally[PIVOTS], 0.0, 0.0
    for take in range(2):
        _narrow(lp, index, arrays, choice, take == 1, has_teams)
        down, up = up, dual_simplex(lp, limit, tolerance, int64(MOST_PENDING))[1]
        for position in range(len(saved.basis)):
            lp.basis[position] = saved.basis[position]
        for c in range(len(saved.basic)):
            lp.basic[c] = saved.basic[c]
        _put_back(lp.row, saved.row)
        _put_back(lp.column, saved.column)
        _put_back(lp.slot, saved.slot)
    lp.tally[PIVOTS] = pivots
    return down, up


@inner
def _put_back(lines: np.ndarray, saved: np.ndarray) -> None:
    for line in range(np.uint64(saved.shape[0])):
        for k in range(np.uint64(saved.shape[1])):
            lines[line, k] = saved[line, k]


@inner
def _narrow(lp: Lp, index: ColumnIndex, arrays: PairArrays, choice: int, take: bool, has_teams: bool) -> None:
    """Sets the bounds that ``branching.decide`` and ``Master.restrict`` would."""
    is_pair, column = choice < len(arrays.cost), lp.column
    resource = np.int64(arrays.resource[choice]) if is_pair else choice - len(arrays.cost)
    row = index.row_of[resource]
    if take and not is_pair:
        if row >= 0:
            column[UPPER, index.slack_of[row]] = 0.0
        return
    group = np.int64(arrays.group[choice]) if take and has_teams else -1
    bars_rivals = not is_pair or (take and row >= 0 and column[LOWER, index.slack_of[row]] == 0)
    for slot in range(np.uint64(lp.tally[MOVABLE])):
        c, holds, uses = np.uint64(lp.column_in[slot]), False, False
        first, end = np.uint64(index.start[c]), np.uint64(index.start[c + np.uint64(1)])
        for k in range(first, end):
            holds |= index.members[k] == choice
            uses |= arrays.resource[np.uint32(index.members[k])] == resource
        if holds and take:
            column[LOWER, c] = not has_teams
        elif holds or (uses and bars_rivals) or (first < end and lp.entries[lp.start[c]] == group):
            column[UPPER, c] = 0.0
