"""Row weighting local search (after Gao, Yao, Weise and Li, 2015), for any number of needs.

The search stays just cheaper than the best cover, and minimises the weight of the uncovered needs. A pair's
merit is the weight that it alone covers, or would cover, divided by its cost. Each step adds the pair of
most merit for a random uncovered need, drops those of least merit until the cost fits, and adds 1 to the
weight of needs that are still uncovered. A pair that moved in the last two to four steps is tabu.
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inline, inner, kernel
from gscp_tui.solvers.kernels.rng import below
from gscp_tui.solvers.local.tournament import ABSENT, new_tournament, set_key, winner
from gscp_tui.solvers.relax.pairs import Pairs

_PAIR = np.dtype(
    [
        ("score", "f4"),  # the weight that adding it would cover, or dropping it uncover
        ("inverse_cost", "f4"),  # 1 / cost
        ("moved", "i8"),  # the step when it was last added or dropped
        ("resource", "u4"),
        ("place", "i4"),  # in ``chosen``, or -1
        ("cost", "f8"),
    ]
)
_NEED = np.dtype([("weight", "f4"), ("count", "i4"), ("pairs", "u4"), ("place", "i4")])
"""``pairs`` is the XOR of the chosen pairs that cover it: the pair itself when there is one."""
_TALLY = np.dtype(
    [("chosen", "i8"), ("uncovered", "i8"), ("step", "i8"), ("work", "i8"), ("cost", "f8"), ("logged", "i8")]
)
_SAMPLE = 200
"""The most chosen pairs to look at when dropping one: a worse choice, but quick in a cover of any size."""
_MANY_NEEDS = 3000
"""Past this, a tournament finds the pair to drop. It slows each move, but a sample would miss too often."""
_MOST_RAISED = 30
"""The most needs whose weight rises in a step, for the same reason."""
_FIRST_WEIGHT = 30
"""The weight of a need with the mean dual. More trusts the duals for longer, as a step adds only 1."""


class _WeightingState(NamedTuple):
    covers: Ragged
    candidates: Ragged
    pair: np.ndarray
    need: np.ndarray
    owner: np.ndarray
    """Each resource's chosen pair, or -1."""
    chosen: np.ndarray
    uncovered: np.ndarray
    merits: np.ndarray
    """A tournament of the chosen pairs, by merit and then by age; empty if there are few needs."""
    best: np.ndarray
    """The best cover, as a mask."""
    log: np.ndarray
    """The pairs that have moved since then."""
    is_logged: np.ndarray
    tally: np.ndarray
    rng: np.ndarray


class Weighting:
    def __init__(
        self, pairs: Pairs, start: np.ndarray, rng: np.ndarray, need_duals: np.ndarray | None = None
    ) -> None:
        """``start`` are pairs to begin with, which may be no cover. Each need must have a pair."""
        needs = len(pairs.needs.items)
        pair, need = np.zeros(len(pairs), _PAIR), np.zeros(needs, _NEED)
        need["weight"] = (
            1
            if need_duals is None
            else np.rint(_FIRST_WEIGHT * need_duals / max(need_duals.mean(), 1e-9)) + 1
        )
        need["place"] = np.arange(needs)
        pair["cost"], pair["resource"], pair["place"] = pairs.arrays.cost, pairs.arrays.resource, -1
        pair["inverse_cost"] = 1 / (pairs.arrays.cost + 0.01)
        pair["score"] = np.add.reduceat(need["weight"][pairs.covers.items], pairs.covers.start[:-1])
        tally, owner = np.zeros(1, _TALLY), np.full(len(pairs.resources), -1, np.int32)
        tally["uncovered"] = needs
        chosen, log = np.zeros(len(owner), np.uint32), np.zeros(len(pairs), np.uint32)
        best, is_logged = np.zeros((2, len(pairs)), bool)
        merits = new_tournament(np.full(len(pairs), ABSENT)) if needs > _MANY_NEEDS else np.zeros(0, np.int64)
        uncovered = np.arange(needs, dtype=np.uint32)
        self._state = _WeightingState(
            pairs.covers,
            pairs.candidates,
            pair,
            need,
            owner,
            chosen,
            uncovered,
            merits,
            best,
            log,
            is_logged,
            tally,
            rng,
        )
        self._start = start.astype(np.int64)
        self._offset = pairs.offset

    def run(self, cutoff: float, work: int) -> np.ndarray | None:
        """The pairs of the cheapest cover found within the cutoff. A million work is about a millisecond."""
        start, self._start = self._start, self._start[:0]
        found = _search(self._state, start, cutoff - self._offset, work)
        return self._state.best.nonzero()[0] if found else None


@inner
def _rank(state: _WeightingState, pair: int) -> None:
    """The bits of a merit order as it does."""
    record = state.pair[pair]
    merit = int64(np.float32(record.score * record.inverse_cost).view(np.int32))
    set_key(state.merits, pair, merit << 32 | record.moved & 0xFFFFFFFF if record.place >= 0 else ABSENT)
    state.tally[0].work += 10


@inline
def _note_move(state: _WeightingState, pair: np.uint32) -> None:
    if not state.is_logged[pair]:
        state.is_logged[pair], state.log[state.tally[0].logged] = True, pair
        state.tally[0].logged += 1


@inner
def _add(state: _WeightingState, pair: np.uint32) -> None:
    tally, record, covers, candidates = state.tally[0], state.pair[pair], state.covers, state.candidates
    record.place, record.moved, state.owner[record.resource] = tally.chosen, tally.step, pair
    state.chosen[tally.chosen] = pair
    tally.chosen += 1
    tally.cost += record.cost
    score = record.score
    for k in range(covers.start[pair], covers.start[pair + 1]):
        index = np.uint32(covers.items[k])
        need = state.need[index]
        if need.count == 0:
            tally.uncovered -= 1
            last = state.uncovered[need.place] = state.uncovered[tally.uncovered]
            state.need[last].place = need.place
            _shift_scores(state, candidates, index, -need.weight)
        elif need.count == 1:
            state.pair[need.pairs].score -= need.weight
            if len(state.merits):
                _rank(state, int64(need.pairs))
        need.count += 1
        need.pairs ^= pair
    record.score = score
    _note_move(state, pair)


@inner
def _drop(state: _WeightingState, pair: np.uint32) -> None:
    tally, record, covers, candidates = state.tally[0], state.pair[pair], state.covers, state.candidates
    tally.chosen -= 1
    last = state.chosen[record.place] = state.chosen[tally.chosen]
    state.pair[last].place = record.place
    record.place, record.moved, state.owner[record.resource] = -1, tally.step, -1
    tally.cost -= record.cost
    score = record.score
    for k in range(covers.start[pair], covers.start[pair + 1]):
        index = np.uint32(covers.items[k])
        need = state.need[index]
        need.count -= 1
        need.pairs ^= pair
        if need.count == 0:
            state.uncovered[tally.uncovered], need.place = index, tally.uncovered
            tally.uncovered += 1
            _shift_scores(state, candidates, index, need.weight)
        elif need.count == 1:
            state.pair[need.pairs].score += need.weight
            if len(state.merits):
                _rank(state, int64(need.pairs))
    record.score = score
    _note_move(state, pair)
    if len(state.merits):
        _rank(state, int64(pair))


@inline
def _shift_scores(state: _WeightingState, candidates: Ragged, need: np.uint32, change: np.float32) -> None:
    first, last = np.uint64(candidates.start[need]), np.uint64(candidates.start[need + 1])
    for k in range(first, last):
        state.pair[np.uint32(candidates.items[k])].score += change
    state.tally[0].work += np.int64(last - first) + 10


@inner
def _most_useful(state: _WeightingState, need: np.uint32) -> int:
    """The need's pair that covers the most weight for its cost, net of what its resource covers now."""
    candidates, recent = state.candidates, state.tally[0].step - 2 - below(state.rng, 3)
    best, best_value, best_moved = 0, -np.inf, 0
    for k in range(np.uint64(candidates.start[need]), np.uint64(candidates.start[need + 1])):
        record = state.pair[np.uint32(candidates.items[k])]
        value = record.score * record.inverse_cost
        if value >= best_value:
            if state.owner[record.resource] >= 0:
                value -= state.pair[state.owner[record.resource]].score * record.inverse_cost / 2
            if record.moved > recent and record.moved > 0:
                value -= 1e20
            if value > best_value or (value == best_value and record.moved < best_moved):
                best, best_value, best_moved = candidates.items[k], value, record.moved
    return best


@inner
def _least_useful(state: _WeightingState) -> np.uint32:
    """The chosen pair that covers the least weight for its cost, other than the one just added."""
    tally = state.tally[0]
    if len(state.merits) and state.merits[1] != ABSENT:
        tally.work += 100
        return np.uint32(winner(state.merits))
    first = below(state.rng, tally.chosen - _SAMPLE + 1) if tally.chosen > _SAMPLE else 0
    best, best_value, best_moved = state.chosen[first], np.inf, 0
    for k in range(np.uint64(first), np.uint64(min(first + _SAMPLE, tally.chosen))):
        record = state.pair[state.chosen[k]]
        value = record.score * record.inverse_cost
        if (
            value <= best_value
            and record.moved < tally.step
            and (value < best_value or record.moved < best_moved)
        ):
            best, best_value, best_moved = state.chosen[k], value, record.moved
    tally.work += min(_SAMPLE, tally.chosen) + 30
    return best


@inner
def _raise_weights(state: _WeightingState) -> None:
    for k in range(max(0, state.tally[0].uncovered - _MOST_RAISED), state.tally[0].uncovered):
        need = state.need[state.uncovered[k]]
        need.weight += np.float32(1)
        _shift_scores(state, state.candidates, state.uncovered[k], np.float32(1))


@kernel
def _search(state: _WeightingState, start: np.ndarray, cutoff: float, work: int) -> bool:
    tally, found, started = state.tally[0], False, 0
    last_work = tally.work + work
    while cutoff >= 0 and (started < len(start) or tally.work < last_work):
        tally.step += 1
        pair = -1
        if started < len(start):
            if state.owner[state.pair[start[started]].resource] < 0:
                pair = start[started]
            started += 1
        elif tally.uncovered:
            pair = _most_useful(state, state.uncovered[below(state.rng, tally.uncovered)])
        dropped, added = False, pair
        while pair >= 0 or tally.cost > cutoff:
            victim = state.owner[state.pair[pair].resource] if pair >= 0 else _least_useful(state)
            if victim >= 0:
                _drop(state, np.uint32(victim))
                dropped = True
            if pair >= 0:
                _add(state, np.uint32(pair))
                pair = -1
            if started < len(start):
                break
        if added >= 0 and len(state.merits):
            _rank(state, added)
        if tally.uncovered == 0 and tally.cost <= cutoff:
            found, cutoff = True, tally.cost - 1
            for moved in state.log[: tally.logged]:
                state.best[moved], state.is_logged[moved] = state.pair[moved].place >= 0, False
            tally.logged = 0
            tally.work += min(tally.chosen, _SAMPLE)
        elif dropped:
            _raise_weights(state)
    return found
