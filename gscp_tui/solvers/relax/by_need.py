"""The relaxation by need: each need gets a worth, and may then stay uncovered.

Each resource takes its pair of the most negative reduced cost, if any. Those reduced costs plus the sum
of the worths is a lower bound, at best that of the Boolean model's LP. It suits any number of needs.
"""

from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inner, kernel, now
from gscp_tui.solvers.relax.core import core_of
from gscp_tui.solvers.relax.pairs import Menu, Pairs
from gscp_tui.solvers.relax.relaxation import PAUSE, Relaxation, safe_bound

_STEPS = 25
"""Subgradient steps in a round."""
_CENTRE, _TRIAL, _HEADING, _LACK = range(4)
_PACE = np.dtype([("value", "f8"), ("factor", "f8"), ("misses", "i8")])


class NeedRelaxation(Relaxation):
    worths: np.ndarray

    def __init__(self, pairs: Pairs) -> None:
        super().__init__(pairs)
        worths, sizes = np.full(len(pairs.needs.items), np.inf), pairs.covers.lengths()
        np.minimum.at(worths, pairs.covers.items, (pairs.menu.cost / sizes).repeat(sizes))
        self.worths = worths
        self._vectors = np.zeros((4, len(worths)))
        self._vectors[_CENTRE] = worths
        self._rounds = 0
        self._pace = np.array([(0.0, 0.1, 0)], _PACE)

    def evaluate(self, duals: np.ndarray) -> Generator[None, None, float]:
        yield
        return self.weigh(duals)[0]

    def weigh(self, worths: np.ndarray) -> tuple[float, np.ndarray]:
        """The bound of these worths, and each pair's reduced cost with its resource's price added."""
        prices = np.zeros(len(self.pairs.resources))
        reduced = reduced_costs(self.pairs, worths, prices)
        bound = (
            self.pairs.offset
            + safe_bound(worths, prices)
            - 1e-15 * float(worths.sum()) * np.count_nonzero(prices)
        )
        if bound >= self.bound:
            self.bound, self.worths, self.prices = bound, worths.copy(), prices
        return bound, reduced + prices[self.pairs.menu.resource]

    def ascend(self, rounds: int) -> Iterator[None]:
        """The volume method: steps along a running mean of subgradients; after a while, on a core."""
        core, vectors, pace = self.pairs, self._vectors, self._pace
        taken, least = np.zeros(len(core.resources), np.int64), np.zeros(len(core.resources))
        for done in range(rounds):
            self._rounds += 1
            if done % 3 == 0:
                _, reduced = self.weigh(vectors[_CENTRE])
                if self._rounds > 9 and len(self.pairs) > 40 * len(self.worths):
                    core = self.pairs.keeping(core_of(self.pairs, reduced, 25))
            steps = 0
            while steps < _STEPS:
                steps = _climb(core.menu, core.covers, steps, vectors, pace, taken, least)
                yield
        self.weigh(vectors[_CENTRE])

    def penalties(self, room: float) -> Generator[None, None, tuple[float, np.ndarray]]:
        yield
        bound, penalty = self.weigh(self.worths)
        return bound, np.maximum(penalty - 1e-14 * float(self.worths.sum()), 0.0)


def reduced_costs(pairs: Pairs, worths: np.ndarray, gain: np.ndarray) -> np.ndarray:
    """Each pair's cost less its needs' worth. ``gain`` rises to the most that each resource can save."""
    reduced = np.empty(len(pairs))
    _reduce(pairs.menu, pairs.covers, worths, reduced, gain)
    return reduced


@kernel
def _reduce(menu: Menu, covers: Ragged, worths: np.ndarray, reduced: np.ndarray, gain: np.ndarray) -> None:
    for pair in range(len(reduced)):
        value = menu.cost[pair]
        for k in range(np.uint64(covers.start[pair]), np.uint64(covers.start[pair + 1])):
            value -= worths[np.uint32(covers.items[k])]
        reduced[pair] = value
        gain[menu.resource[pair]] = max(gain[menu.resource[pair]], -value)


@inner
def _try_worths(
    menu: Menu, covers: Ragged, vectors: np.ndarray, taken: np.ndarray, least: np.ndarray
) -> float:
    """The bound of the TRIAL worths. LACK becomes 1 minus the times that each need is covered."""
    worths, lack, total = vectors[_TRIAL], vectors[_LACK], 0.0
    for need in range(len(worths)):
        lack[need] = 1.0
        total += worths[need]
    for pair in range(len(menu.cost)):
        value, resource = menu.cost[pair], menu.resource[pair]
        for k in range(np.uint64(covers.start[pair]), np.uint64(covers.start[pair + 1])):
            value -= worths[np.uint32(covers.items[k])]
        if value < least[resource]:
            least[resource], taken[resource] = value, pair
    for pair in range(len(menu.cost)):
        resource = menu.resource[pair]
        if least[resource] < 0 and taken[resource] == pair:
            total += least[resource]
            least[resource] = 0.0
            for k in range(covers.start[pair], covers.start[pair + 1]):
                lack[covers.items[k]] -= 1
    return total


@kernel
def _climb(
    menu: Menu,
    covers: Ragged,
    done: int,
    vectors: np.ndarray,
    paces: np.ndarray,
    taken: np.ndarray,
    least: np.ndarray,
) -> int:
    """Goes on with a round, and returns how many of its steps are done. The first only takes stock."""
    pace, pause = paces[0], now() + PAUSE
    centre, trial, heading, lack = vectors[_CENTRE], vectors[_TRIAL], vectors[_HEADING], vectors[_LACK]
    for turn in range(done, _STEPS):
        norm = 1e-9
        for need in range(len(centre)):
            norm += heading[need] ** 2 if centre[need] > 0 or heading[need] > 0 else 0.0
        step = pace.factor * (0.1 * abs(pace.value) + 0.1) / max(norm, 0.1) if turn else 0.0
        for need in range(len(centre)):
            trial[need] = max(0.0, centre[need] + step * heading[need])
        value, agreement = _try_worths(menu, covers, vectors, taken, least), 0.0
        blend = 0.1 if norm > 1e-9 else 1.0
        for need in range(len(centre)):
            agreement += lack[need] * heading[need] if trial[need] > 0 else 0.0
            heading[need] += blend * (lack[need] - heading[need])
        if turn == 0 or value > pace.value:
            pace.value = value
            for need in range(len(centre)):
                centre[need] = trial[need]
            if turn:
                pace.factor, pace.misses = min(2.0, pace.factor * (1.1 if agreement >= 0 else 1.0)), 0
        else:
            pace.misses += 1
            if pace.misses % 14 == 0:
                pace.factor = max(1e-5, 0.66 * pace.factor)
        if now() > pause:
            return turn + 1
    return _STEPS
