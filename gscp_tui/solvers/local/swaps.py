"""Weighting-based tabu search with swaps, for one group at equal costs: the unicost set cover problem.

The weights are those of row weighting (Gao, Yao, Weise and Li, 2015), and the move is that of the solver
Root in PACE 2025. The search holds one column fewer than its best cover. A step draws an uncovered row, and
makes the swap of one of its columns for a chosen one that leaves the least weight uncovered. If that gains
nothing, uncovered rows grow heavier. No part of a step grows with the size of the cover.
"""

import numpy as np
from numba import int64

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.bundle import Bundle
from gscp_tui.solvers.kernels.jit import inline, inner, kernel
from gscp_tui.solvers.kernels.rng import below
from gscp_tui.solvers.local.tournament import ABSENT, new_tournament, set_key, winner
from gscp_tui.solvers.pairs import Pairs

_COLUMN = np.dtype(
    [
        ("loss", "i4"),  # of a chosen one: the weight that it alone covers
        ("state", "i2"),
        ("logged", "i2"),  # whether it is in ``log``
        ("moved", "i8"),  # the step when it was last added or dropped
    ]
)
_OUT, _IN, _JUST_IN = range(3)
_ROW = np.dtype([("weight", "i4"), ("count", "i4"), ("owner", "u4"), ("place", "i4")])
"""``owner`` is the sum of its chosen columns, modulo 2**32: the column itself if there is one."""
_TALLY = np.dtype(
    [(name, "i8") for name in ("size", "best", "uncovered", "logged", "step", "work", "newest", "raised")]
)
_MOST_TRIED = 500
"""The most columns of a row that a step tries. More choose better, in fewer steps."""
_LONG_ROW, _SCREEN = 40, 0.4
"""Of a row with more columns than this, a step may try only those whose gain is this far from their mean
to their best. More takes quicker steps, and misses more swaps that pay by what the two columns share."""
_MOST_LOSS = 2**30
"""Weights stop short of adding up to this in any column, so that a loss fits in half a key."""


class _SwapState(Bundle):
    covers: Ragged
    candidates: Ragged
    column: np.ndarray
    row: np.ndarray
    uncovered: np.ndarray
    losses: np.ndarray
    """A tournament of the columns that may be dropped, by loss and then by age."""
    best: np.ndarray
    """The best cover, as a mask."""
    log: np.ndarray
    """The columns that have moved since then."""
    scratch: np.ndarray
    gain: np.ndarray
    """The uncovered weight of each column of the row that was last screened."""
    tally: np.ndarray
    rng: np.ndarray
    most_weight: int


class Swaps:
    def __init__(
        self, pairs: Pairs, cover: np.ndarray, weights: np.ndarray, raised: int, rng: np.ndarray
    ) -> None:
        """``weights`` are the rows' first. At a local optimum, up to ``raised`` rows grow heavier by 1."""
        column, row, tally = np.zeros(len(pairs), _COLUMN), np.zeros(len(weights), _ROW), np.zeros(1, _TALLY)
        most_weight = _MOST_LOSS // int(pairs.covers.lengths().max())
        covered, owner = pairs.covers.take(cover), np.zeros(len(row), np.uint32)
        np.add.at(owner, covered.items, cover.astype(np.uint32)[covered.owners()])
        row["weight"], row["owner"] = weights.clip(1, most_weight), owner
        row["count"] = np.bincount(covered.items, minlength=len(row))
        alone = row["count"] == 1
        column["loss"] = np.bincount(owner[alone], row["weight"][alone], len(pairs))
        column["state"][cover] = _IN
        tally["size"], tally["best"], tally["raised"] = len(cover), len(cover), raised
        tally["step"], tally["newest"] = 10, -1
        best = column["state"] == _IN
        losses = new_tournament(np.where(best, column["loss"].astype(np.int64) << 32, ABSENT))
        uncovered, scratch, log = (np.zeros(size, np.uint32) for size in (len(row), len(row), len(pairs)))
        self._state = _SwapState(
            pairs.covers,
            pairs.candidates,
            column,
            row,
            uncovered,
            losses,
            best,
            log,
            scratch,
            np.zeros(len(pairs), np.int32),
            tally,
            rng,
            most_weight,
        )

    def run(self, work: int) -> None:
        """A million work is some five milliseconds."""
        _search(self._state, work)

    @property
    def best_size(self) -> int:
        return int(self._state.tally["best"][0])

    def best(self) -> np.ndarray:
        return self._state.best.nonzero()[0]

    def completed_from(self, cover: np.ndarray) -> np.ndarray:
        """The columns chosen now, and one of this cover for each row that they leave uncovered."""
        state = self._state
        chosen, offered = state.column["state"] != _OUT, np.zeros(len(state.column), bool)
        offered[cover] = True
        open_rows = state.candidates.take(state.uncovered[: state.tally["uncovered"][0]].astype(np.int64))
        open_rows = open_rows.keep(offered[open_rows.items])
        chosen[open_rows.items[open_rows.start[:-1]]] = True
        return chosen.nonzero()[0]


@inner
def _rank(state: _SwapState, index: int) -> None:
    column = state.column[index]
    key = int64(column.loss) << 32 | column.moved & 0xFFFFFFFF
    set_key(state.losses, index, key if column.state == _IN else ABSENT)


@inline
def _mark(state: _SwapState, index: int, now: int) -> None:
    tally, column = state.tally[0], state.column[index]
    column.state, column.moved = now, tally.step
    if not column.logged:
        column.logged, state.log[tally.logged] = 1, index
        tally.logged += 1


@inline
def _add(state: _SwapState, index: int) -> None:
    tally, covers, loss = state.tally[0], state.covers, 0
    for k in range(np.uint64(covers.start[index]), np.uint64(covers.start[index + 1])):
        row = state.row[np.uint32(covers.items[k])]
        if row.count == 0:
            tally.uncovered -= 1
            last = state.uncovered[row.place] = state.uncovered[tally.uncovered]
            state.row[last].place = row.place
            loss += row.weight
        elif row.count == 1:
            state.column[row.owner].loss -= row.weight
            _rank(state, int64(row.owner))
        row.count += 1
        row.owner += index
    state.column[index].loss = loss
    tally.size += 1
    _mark(state, index, _JUST_IN)


@inline
def _drop(state: _SwapState, index: int) -> None:
    tally, covers = state.tally[0], state.covers
    tally.size -= 1
    _mark(state, index, _OUT)
    _rank(state, index)
    for k in range(np.uint64(covers.start[index]), np.uint64(covers.start[index + 1])):
        row = state.row[np.uint32(covers.items[k])]
        row.count -= 1
        row.owner -= index
        if row.count == 0:
            state.uncovered[tally.uncovered], row.place = covers.items[k], tally.uncovered
            tally.uncovered += 1
        elif row.count == 1:
            state.column[row.owner].loss += row.weight
            _rank(state, int64(row.owner))
    tally.work += 2 * (covers.start[index + 1] - covers.start[index])


@inline
def _best_partner(state: _SwapState, index: int, partner: int) -> tuple[int, int]:
    """The column to drop for this one, and how the uncovered weight would change.

    It is the given one, of the least loss, unless another's falls lower for sharing rows with the new one.
    """
    tally, covers, scratch, found = state.tally[0], state.covers, state.scratch, np.uint64(0)
    for k in range(np.uint64(covers.start[index]), np.uint64(covers.start[index + 1])):
        scratch[found] = covers.items[k]
        found += np.uint64(state.row[np.uint32(covers.items[k])].count <= 1)
    gain, loss, moved = 0, state.column[partner].loss, state.column[partner].moved
    for k in range(found):
        row = state.row[scratch[k]]
        if row.count == 0:
            gain += row.weight
        else:
            owner = state.column[row.owner]
            owner.loss -= row.weight
            if owner.loss <= loss and owner.state == _IN and (owner.loss < loss or owner.moved < moved):
                partner, loss, moved = int64(row.owner), owner.loss, owner.moved
    for k in range(found):
        row = state.row[scratch[k]]
        state.column[row.owner].loss += row.weight * row.count
    tally.work += covers.start[index + 1] - covers.start[index] + 4 * int64(found)
    return partner, loss - gain


@inline
def _screen(state: _SwapState, row: int, recent: int) -> int:
    """The least gain worth trying among the row's columns; 0 where trying them all costs less than that."""
    tally, start, items, gain = state.tally[0], state.candidates.start, state.candidates.items, state.gain
    count = start[row + 1] - start[row]
    if count <= _LONG_ROW or tally.uncovered * len(gain) > 3 * min(count, _MOST_TRIED) * len(state.row):
        return 0
    for k in range(start[row], start[row + 1]):
        gain[np.uint32(items[k])] = 0
    for other in state.uncovered[: tally.uncovered]:
        weight = state.row[other].weight
        for at in range(np.uint64(start[other]), np.uint64(start[other + 1])):
            gain[np.uint32(items[at])] += weight
        tally.work += (start[other + 1] - start[other]) // 2
    total, most = 0, 0
    for k in range(start[row], start[row + 1]):
        index = np.uint32(items[k])
        total += gain[index]
        if gain[index] > most and state.column[index].moved < recent:
            most = gain[index]
    tally.work += 2 * count
    return int((1 - _SCREEN) * total / count + _SCREEN * most)


@inline
def _best_swap(state: _SwapState, row: int, cheapest: int) -> tuple[int, int, int]:
    """The column to add (-1 if all are tabu), the one to drop, and the change. Ties go to the oldest two."""
    tally, first = state.tally[0], state.candidates.start[row]
    count = state.candidates.start[row + 1] - first
    at = below(state.rng, count) if count > _MOST_TRIED else 0
    recent, pause = tally.step - 1 - below(state.rng, 2), tally.work + 1_000_000
    added, dropped, least, oldest = -1, -1, ABSENT, 0
    least_gain, tried = _screen(state, row, recent), 0
    for _ in range(count):
        index = int64(state.candidates.items[first + at])
        at = at + 1 if at + 1 < count else 0
        if (least_gain == 0 or state.gain[index] >= least_gain) and state.column[index].moved < recent:
            partner, change = _best_partner(state, index, cheapest)
            moved = state.column[index].moved + state.column[partner].moved
            if change < least or (change == least and moved < oldest):
                added, dropped, least, oldest = index, partner, change, moved
            tried += 1
            if tried == _MOST_TRIED or tally.work > pause:
                break
    return added, dropped, least


@inline
def _raise_weights(state: _SwapState) -> None:
    tally = state.tally[0]
    count = min(tally.raised, tally.uncovered)
    at = below(state.rng, tally.uncovered)
    for _ in range(count):
        row = state.row[state.uncovered[at]]
        row.weight = min(row.weight + 1, state.most_weight)
        at = at + 1 if at + 1 < tally.uncovered else 0
    tally.work += count


@inline
def _keep_best(state: _SwapState) -> None:
    tally = state.tally[0]
    for k in range(tally.logged):
        column = state.column[state.log[k]]
        state.best[state.log[k]], column.logged = column.state != _OUT, 0
    tally.best, tally.logged = tally.size, 0


@kernel
def _search(state: _SwapState, work: int) -> None:
    tally = state.tally[0]
    last_work = tally.work + work
    while tally.work < last_work and tally.best > 1:
        tally.step += 1
        tally.work += 50
        added, dropped, change = -1, -1, 0
        if state.losses[1] != ABSENT:
            dropped = winner(state.losses)
            if tally.uncovered:
                row = int64(state.uncovered[below(state.rng, tally.uncovered)])
                added, dropped, change = _best_swap(state, row, dropped)
        if tally.newest >= 0:
            state.column[tally.newest].state = _IN
            _rank(state, tally.newest)
        tally.newest = added
        if added >= 0:
            _add(state, added)
        if dropped >= 0:
            _drop(state, dropped)
        if tally.uncovered == 0:
            _keep_best(state)
        elif change >= 0:
            _raise_weights(state)
