"""Row weighting local search (after Gao, Yao, Weise and Li, 2015), on covering and packing rows.

The search stays just cheaper than the best cover, and minimises the weight of the rows that are short. A
column's merit is the weight that it alone covers, or would cover, divided by its cost. Each step adds the
column of most merit for a random short row, drops those of least merit until the cost fits, and adds 1 to the
weight of rows that are still short. A column that moved in the last two to four steps is tabu. The packing
rows always hold: a column that overfills one pushes out its least useful holder.

It prices no team, so its steps stay cheap where teams are large or groups wide.
"""

import numpy as np
from numba import int64

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.bundle import Bundle
from gscp_tui.solvers.kernels.jit import inline, inner, kernel
from gscp_tui.solvers.kernels.rng import below
from gscp_tui.solvers.local.packing import CoverAndPack
from gscp_tui.solvers.local.tournament import ABSENT, new_tournament, set_key, winner

_COLUMN = np.dtype([("gain", "f4"), ("inverse_cost", "f4"), ("loss", "f4"), ("place", "i4"), ("moved", "i8")])
"""The weight that adding it would cover, and that dropping it would uncover; its place in ``chosen``."""
_ROW = np.dtype([("weight", "f4"), ("load", "i4"), ("side", "i4"), ("place", "i4")])
"""``load`` counts its chosen columns. ``side`` is a covering row's demand, and a packing row's room left."""
_TALLY = np.dtype(
    [(name, "i8") for name in ("chosen", "short", "step", "work", "logged", "added")] + [("cost", "f8")]
)
_SAMPLE = 200
"""The most chosen columns to look at when dropping one: a worse choice, but quick in a cover of any size."""
_MANY_ROWS = 3000
"""Past this, a tournament finds the column to drop. It slows each move, but a sample would miss too often."""
_MOST_RAISED = 30
"""The most rows whose weight rises in a step, for the same reason."""
_FIRST_WEIGHT = 30
"""The weight of a row with the mean dual. More trusts the duals for longer, as a step adds only 1."""


class _State(Bundle):
    model: CoverAndPack
    holders: np.ndarray
    """Beside ``candidates.items``: a covering row's chosen columns come first."""
    packed: Ragged
    """The same for the packing rows."""
    column: np.ndarray
    covering: np.ndarray
    packing: np.ndarray
    chosen: np.ndarray
    short: np.ndarray
    merits: np.ndarray
    """A tournament of the chosen columns, by merit and then by age; empty if there are few rows."""
    best: np.ndarray
    """The best cover, as a mask."""
    log: np.ndarray
    """The columns that have moved since then."""
    is_logged: np.ndarray
    tally: np.ndarray
    rng: np.ndarray


class Weighting:
    def __init__(
        self, model: CoverAndPack, start: np.ndarray, rng: np.ndarray, duals: np.ndarray | None = None
    ) -> None:
        """``start`` are columns to begin with, which may be no cover. ``duals`` are of the covering rows."""
        columns, covers, short = len(model.cost), model.covers, model.demand.nonzero()[0]
        column, tally = np.zeros(columns, _COLUMN), np.zeros(1, _TALLY)
        covering, packing = np.zeros(len(model.demand), _ROW), np.zeros(len(model.room), _ROW)
        weights = 1 if duals is None else np.rint(_FIRST_WEIGHT * duals / max(duals.mean(), 1e-9)) + 1
        covering["weight"], covering["side"], packing["side"] = (
            weights,
            model.demand,
            model.room.clip(None, 2**30),
        )
        covering["place"][short], tally["short"], tally["added"] = np.arange(len(short)), len(short), -1
        column["gain"] = (
            covers.lengths()
            if duals is None
            else np.add.reduceat(covering["weight"][covers.items], covers.start[:-1])
        )
        column["inverse_cost"], column["place"] = 1 / (model.cost + 0.01), -1
        packed = Ragged.from_lengths(
            np.bincount(model.packs.items, minlength=len(packing)), np.empty_like(model.packs.items)
        )
        self._state = _State(
            model=model,
            holders=np.empty_like(model.candidates.items),
            packed=packed,
            column=column,
            covering=covering,
            packing=packing,
            chosen=np.empty(columns, np.int32),
            short=short,
            merits=new_tournament(np.full(columns, ABSENT))
            if len(short) > _MANY_ROWS
            else np.zeros(0, np.int64),
            best=np.zeros(columns, bool),
            log=np.empty(columns, np.int32),
            is_logged=np.zeros(columns, bool),
            tally=tally,
            rng=rng,
        )
        self._start = start.astype(np.int64)
        self._possible = bool((model.candidates.lengths() >= model.demand).all() and (model.room >= 0).all())
        """If not, a run finds nothing."""

    def run(self, cutoff: float, work: int) -> np.ndarray | None:
        """The columns of the cheapest cover found within the cutoff. A million work is about 1 ms."""
        state, start, self._start = self._state, self._start, self._start[:0]
        if self._possible and _search(state, start, cutoff - state.model.offset, work):
            return state.best.nonzero()[0]
        return None


@inner
def _rank(state: _State, column: int) -> None:
    """The bits of a merit order as it does. The column that was just added is not to be dropped."""
    own = state.column[column]
    merit, is_in = int64(np.float32(own.loss * own.inverse_cost).view(np.int32)), own.place >= 0
    set_key(
        state.merits,
        column,
        merit << 32 | own.moved & 0xFFFFFFFF if is_in and column != state.tally[0].added else ABSENT,
    )
    state.tally[0].work += 10


@inline
def _shift_gains(state: _State, row: np.uint32, change: np.float32) -> None:
    candidates = state.model.candidates
    first, last = np.uint64(candidates.start[row]), np.uint64(candidates.start[row + 1])
    for k in range(first, last):
        state.column[np.uint32(candidates.items[k])].gain += change
    state.tally[0].work += np.int64(last - first) + 10


@inline
def _shift_losses(state: _State, row: np.uint32, change: np.float32) -> None:
    first = np.uint64(state.model.candidates.start[row])
    for k in range(first, first + np.uint64(state.covering[row].load)):
        state.column[np.uint32(state.holders[k])].loss += change
        if len(state.merits):
            _rank(state, int64(state.holders[k]))


@inline
def _note_move(state: _State, column: int) -> None:
    if not state.is_logged[column]:
        state.is_logged[column], state.log[state.tally[0].logged] = True, column
        state.tally[0].logged += 1


@inline
def _take_out(items: np.ndarray, first: int, count: int, item: int) -> None:
    k = np.uint64(first)
    while items[k] != item:
        k += np.uint64(1)
    items[k] = items[np.uint64(first + count - 1)]


@inner
def _add(state: _State, column: int) -> None:
    tally, own, covers, packs = state.tally[0], state.column[column], state.model.covers, state.model.packs
    own.place, own.moved, own.loss, state.chosen[tally.chosen] = tally.chosen, tally.step, 0.0, column
    tally.chosen += 1
    tally.cost += state.model.cost[column]
    _note_move(state, column)
    for k in range(np.uint64(covers.start[column]), np.uint64(covers.start[column + 1])):
        index = np.uint32(covers.items[k])
        row = state.covering[index]
        if row.load == row.side - 1:
            tally.short -= 1
            last = state.short[row.place] = state.short[tally.short]
            state.covering[last].place = row.place
            _shift_gains(state, index, -row.weight)
        elif row.load == row.side:
            _shift_losses(state, index, -row.weight)
        state.holders[np.uint64(state.model.candidates.start[index] + row.load)] = column
        own.loss += row.weight * (row.load < row.side)
        row.load += 1
    for k in range(packs.start[column], packs.start[column + 1]):
        row = state.packing[packs.items[k]]
        state.packed.items[state.packed.start[packs.items[k]] + row.load] = column
        row.load, row.side = row.load + 1, row.side - state.model.sizes[k]
    for k in range(packs.start[column], packs.start[column + 1]):
        while state.packing[packs.items[k]].side < 0:
            _drop(state, _weakest(state, packs.items[k], column))


@inner
def _drop(state: _State, column: int) -> None:
    tally, own, covers, packs = state.tally[0], state.column[column], state.model.covers, state.model.packs
    tally.chosen -= 1
    last = state.chosen[own.place] = state.chosen[tally.chosen]
    state.column[last].place = own.place
    own.place, own.moved = -1, tally.step
    tally.cost -= state.model.cost[column]
    _note_move(state, column)
    if len(state.merits):
        _rank(state, column)
    for k in range(np.uint64(covers.start[column]), np.uint64(covers.start[column + 1])):
        index = np.uint32(covers.items[k])
        row = state.covering[index]
        _take_out(state.holders, state.model.candidates.start[index], row.load, column)
        row.load -= 1
        if row.load == row.side - 1:
            state.short[tally.short], row.place = index, tally.short
            tally.short += 1
            _shift_gains(state, index, row.weight)
        elif row.load == row.side:
            _shift_losses(state, index, row.weight)
    for k in range(packs.start[column], packs.start[column + 1]):
        row = state.packing[packs.items[k]]
        _take_out(state.packed.items, state.packed.start[packs.items[k]], row.load, column)
        row.load, row.side = row.load - 1, row.side + state.model.sizes[k]


@inner
def _weakest(state: _State, row: int, spared: int) -> int:
    """The holder of a packing row that covers the least weight."""
    first, weakest, least = state.packed.start[row], -1, np.inf
    for k in range(first, first + state.packing[row].load):
        holder = state.packed.items[k]
        if holder != spared and state.column[holder].loss < least:
            weakest, least = holder, state.column[holder].loss
    state.tally[0].work += 5 + state.packing[row].load
    return weakest


@inner
def _most_useful(state: _State, row: int) -> int:
    """The row's column that covers the most weight for its cost, net of half what it pushes out."""
    candidates, packs, recent = (
        state.model.candidates,
        state.model.packs,
        state.tally[0].step - 2 - below(state.rng, 3),
    )
    best, best_value, best_moved = -1, -np.inf, 0
    for k in range(np.uint64(candidates.start[row]), np.uint64(candidates.start[row + 1])):
        column = np.uint32(candidates.items[k])
        own = state.column[column]
        value = own.gain * own.inverse_cost
        if value >= best_value and own.place < 0:
            for at in range(packs.start[column], packs.start[column + 1]):
                if state.packing[packs.items[at]].side < state.model.sizes[at]:
                    value -= state.column[_weakest(state, packs.items[at], -1)].loss * own.inverse_cost / 2
            value -= 1e20 * (own.moved > max(recent, 0))
            if value > best_value or (value == best_value and own.moved < best_moved):
                best, best_value, best_moved = candidates.items[k], value, own.moved
    return best


@inner
def _least_useful(state: _State) -> int:
    """The chosen column that covers the least weight for its cost, other than the one just added."""
    tally = state.tally[0]
    if len(state.merits) and state.merits[1] != ABSENT:
        tally.work += 100
        return winner(state.merits)
    first = below(state.rng, tally.chosen - _SAMPLE + 1) if tally.chosen > _SAMPLE else 0
    best, best_value, best_moved = int64(state.chosen[first]), np.inf, 0
    for k in range(np.uint64(first), np.uint64(min(first + _SAMPLE, tally.chosen))):
        own = state.column[np.uint32(state.chosen[k])]
        value = own.loss * own.inverse_cost
        if value <= best_value and own.moved < tally.step and (value < best_value or own.moved < best_moved):
            best, best_value, best_moved = state.chosen[k], value, own.moved
    tally.work += min(_SAMPLE, tally.chosen) + 30
    return best


@kernel
def _search(state: _State, start: np.ndarray, cutoff: float, work: int) -> bool:
    tally, found, started = state.tally[0], False, 0
    last_work = tally.work + work
    while started < len(start) or (cutoff >= 0 and tally.work < last_work):
        before, added = tally.chosen, -1
        if started < len(start):
            added, started = start[started], started + 1
        else:
            if tally.short == 0 and tally.cost <= cutoff:
                found, cutoff = True, tally.cost - 1
                for moved in state.log[: tally.logged]:
                    state.best[moved], state.is_logged[moved] = state.column[moved].place >= 0, False
                tally.work, tally.logged = tally.work + min(tally.chosen, _SAMPLE), 0
            tally.step += 1
            if tally.short:
                added = _most_useful(state, state.short[below(state.rng, tally.short)])
        tally.added = added
        if added >= 0:
            _add(state, added)
        while tally.step and tally.chosen and tally.cost > cutoff:
            _drop(state, _least_useful(state))
        tally.added = -1
        if added >= 0 and len(state.merits):
            _rank(state, added)
        for k in range(
            max(0, tally.short - _MOST_RAISED), tally.short * (tally.step > 0 and tally.chosen <= before)
        ):
            row = np.uint32(state.short[k])
            state.covering[row].weight += np.float32(1)
            _shift_gains(state, row, np.float32(1))
            _shift_losses(state, row, np.float32(1))
    return found
