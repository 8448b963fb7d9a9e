"""Row weighting, as in ``local/weighting.py``, with counts and packing rows.

It prices no team, so its steps stay cheap where teams are large. The packing rows always hold: a column that
overfills one pushes out its least useful holder.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inline, inner, kernel
from gscp_tui.solvers.kernels.rng import below
from gscp_tui.solvers.rules.packing import CoverAndPack

_COLUMN = np.dtype([("gain", "f4"), ("inverse_cost", "f4"), ("loss", "f4"), ("place", "i4"), ("moved", "i8")])
"""The weight that adding it would cover, and that dropping it would uncover; its place in ``chosen``."""
_ROW = np.dtype([("weight", "f4"), ("load", "i4"), ("side", "i4"), ("place", "i4")])
"""``side`` is the demand of a covering row, and the room of a packing row."""
_TALLY = np.dtype([(name, "i8") for name in ("chosen", "short", "step", "work", "best")] + [("cost", "f8")])
_SAMPLE, _MOST_RAISED = 200, 30
"""The most chosen columns to look at when dropping one, and rows whose weight rises in a step."""


class _State(NamedTuple):
    model: CoverAndPack
    candidates: Ragged
    holders: np.ndarray
    """Beside ``candidates.items``: a covering row's chosen columns come first."""
    packed: Ragged
    """The same for the packing rows."""
    column: np.ndarray
    covering: np.ndarray
    packing: np.ndarray
    chosen: np.ndarray
    short: np.ndarray
    best: np.ndarray
    tally: np.ndarray
    rng: np.ndarray


class PackedWeighting:
    def __init__(self, model: CoverAndPack, offset: float, start: np.ndarray, rng: np.ndarray) -> None:
        """``start`` are columns to begin with, which may be no cover."""
        columns, covers = len(model.cost), model.covers
        column, tally = np.zeros(columns, _COLUMN), np.zeros(1, _TALLY)
        covering, packing = np.zeros(len(model.demand), _ROW), np.zeros(len(model.room), _ROW)
        short, candidates = model.demand.nonzero()[0], covers.transposed(len(covering))
        covering["weight"], covering["side"], packing["side"] = 1, model.demand, model.room
        covering["place"][short], tally["short"] = np.arange(len(short)), len(short)
        column["gain"] = covers.lengths()
        column["inverse_cost"], column["place"] = 1 / (model.cost + 0.01), -1
        chosen, best = np.zeros((2, columns), np.int32)
        self._state = _State(
            model,
            candidates,
            candidates.items.copy(),
            model.packs.transposed(len(packing)),
            column,
            covering,
            packing,
            chosen,
            short,
            best,
            tally,
            rng,
        )
        self._start, self._offset = start.astype(np.int64), offset
        self._possible = bool((candidates.lengths() >= model.demand).all() and (model.room >= 0).all())
        """If not, a run finds nothing."""

    def run(self, cutoff: float, work: int) -> np.ndarray | None:
        """The columns of the cheapest cover found within the cutoff."""
        state, start, self._start = self._state, self._start, self._start[:0]
        if self._possible and _search(state, start, cutoff - self._offset, work):
            return state.best[: state.tally["best"][0]].copy()
        return None


@inline
def _shift(state: _State, row: int, gain: float, loss: float) -> None:
    """Changes the gain of a covering row's candidates, and the loss of its holders."""
    first, last = np.uint64(state.candidates.start[row]), np.uint64(state.candidates.start[row + 1])
    if gain:
        for k in range(first, last):
            state.column[np.uint32(state.candidates.items[k])].gain += np.float32(gain)
        state.tally[0].work += np.int64(last - first)
    if loss:
        for k in range(first, first + np.uint64(state.covering[row].load)):
            state.column[np.uint32(state.holders[k])].loss += np.float32(loss)
    state.tally[0].work += 15


@inline
def _take_out(items: np.ndarray, first: int, count: int, item: int) -> None:
    k = first
    while items[k] != item:
        k += 1
    items[k] = items[first + count - 1]


@inner
def _add(state: _State, column: int) -> None:
    tally, own, covers, packs = state.tally[0], state.column[column], state.model.covers, state.model.packs
    own.place, own.moved, own.loss, state.chosen[tally.chosen] = tally.chosen, tally.step, 0.0, column
    tally.chosen += 1
    tally.cost += state.model.cost[column]
    for k in range(covers.start[column], covers.start[column + 1]):
        index = covers.items[k]
        row = state.covering[index]
        if row.load == row.side - 1:
            tally.short -= 1
            last = state.short[row.place] = state.short[tally.short]
            state.covering[last].place = row.place
        _shift(state, index, -row.weight * (row.load == row.side - 1), -row.weight * (row.load == row.side))
        state.holders[state.candidates.start[index] + row.load] = column
        own.loss += row.weight * (row.load < row.side)
        row.load += 1
    for k in range(packs.start[column], packs.start[column + 1]):
        row = state.packing[packs.items[k]]
        state.packed.items[state.packed.start[packs.items[k]] + row.load] = column
        row.load += 1
    for k in range(packs.start[column], packs.start[column + 1]):
        while state.packing[packs.items[k]].load > state.packing[packs.items[k]].side:
            _drop(state, _weakest(state, packs.items[k], column))


@inner
def _drop(state: _State, column: int) -> None:
    tally, own, covers, packs = state.tally[0], state.column[column], state.model.covers, state.model.packs
    tally.chosen -= 1
    last = state.chosen[own.place] = state.chosen[tally.chosen]
    state.column[last].place = own.place
    own.place, own.moved = -1, tally.step
    tally.cost -= state.model.cost[column]
    for k in range(covers.start[column], covers.start[column + 1]):
        index = covers.items[k]
        row = state.covering[index]
        _take_out(state.holders, state.candidates.start[index], row.load, column)
        row.load -= 1
        if row.load == row.side - 1:
            state.short[tally.short], row.place = index, tally.short
            tally.short += 1
        _shift(state, index, row.weight * (row.load == row.side - 1), row.weight * (row.load == row.side))
    for k in range(packs.start[column], packs.start[column + 1]):
        row = state.packing[packs.items[k]]
        _take_out(state.packed.items, state.packed.start[packs.items[k]], row.load, column)
        row.load -= 1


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
        state.candidates,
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
                if state.packing[packs.items[at]].load >= state.packing[packs.items[at]].side:
                    value -= state.column[_weakest(state, packs.items[at], -1)].loss * own.inverse_cost / 2
            value -= 1e20 * (own.moved > max(recent, 0))
            if value > best_value or (value == best_value and own.moved < best_moved):
                best, best_value, best_moved = candidates.items[k], value, own.moved
    state.tally[0].work += candidates.start[row + 1] - candidates.start[row]
    return best


@inner
def _least_useful(state: _State) -> int:
    """The chosen column that covers the least weight for its cost, other than the one just added."""
    tally = state.tally[0]
    first = below(state.rng, tally.chosen - _SAMPLE + 1) if tally.chosen > _SAMPLE else 0
    best, best_value, best_moved = state.chosen[first], np.inf, 0
    for k in range(np.uint64(first), np.uint64(min(first + _SAMPLE, tally.chosen))):
        own = state.column[np.uint32(state.chosen[k])]
        value = own.loss * own.inverse_cost
        if value <= best_value and own.moved < tally.step and (value < best_value or own.moved < best_moved):
            best, best_value, best_moved = state.chosen[k], value, own.moved
    tally.work += min(_SAMPLE, tally.chosen) + 30
    return best


@kernel
def _search(state: _State, start: np.ndarray, cutoff: float, work: int) -> bool:
    tally, found = state.tally[0], False
    last_work = tally.work + work
    for column in start:
        _add(state, column)
    while cutoff >= 0 and tally.work < last_work:
        if tally.short == 0 and tally.cost <= cutoff:
            found, cutoff, tally.best = True, tally.cost - 1, tally.chosen
            for k in range(tally.chosen):
                state.best[k] = state.chosen[k]
            tally.work += tally.chosen
        tally.step += 1
        before = tally.chosen
        if tally.short:
            _add(state, _most_useful(state, state.short[below(state.rng, tally.short)]))
        while tally.chosen and tally.cost > cutoff:
            _drop(state, _least_useful(state))
        for k in range(max(0, tally.short - _MOST_RAISED), tally.short * (tally.chosen <= before)):
            state.covering[state.short[k]].weight += np.float32(1)
            _shift(state, state.short[k], 1.0, 1.0)
    return found
