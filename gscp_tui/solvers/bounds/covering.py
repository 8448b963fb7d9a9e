"""Lagrangian relaxation of the covering rows: a need may stay uncovered. It suits any number of needs.

Need k has a dual u[k] >= 0. The problem falls apart by resource, each taking its best pair or none:

    c'[j,i] = c[j,i] - sum(u[k] over the needs k of group i that j covers)
    L(u)    = sum(count[k] * u[k] over k) + sum(min(0, min(c'[j,i] over i)) over j)

L(u) is a lower bound for any duals. Its maximum is the optimum of the Boolean model's LP.
"""

from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.bounds.relaxation import Relaxation, safe_bound
from gscp_tui.solvers.core import core_of
from gscp_tui.solvers.kernels.jit import inner, kernel, now
from gscp_tui.solvers.pairs import PairArrays, Pairs
from gscp_tui.solvers.threads import PAUSE

_STEPS = 25
"""Subgradient steps in a round."""
_BLEND = 0.1
"""The newest subgradient's weight in the direction. Less zigzags less, and turns more slowly."""
_MISSES = 14
"""Steps without a better bound after which the step shrinks. Fewer settle sooner, on a weaker bound."""
_CORE_AFTER, _CORE_FROM, _CORE_SIZE = 9, 40, 25
"""After 9 rounds, with over 40 pairs a need, steps look at each need's best 25: quicker, but only once
the duals are good enough to tell which those are."""
_CENTRE, _TRIAL, _DIRECTION, _SUBGRADIENT, _COUNT = range(5)
_STEP_CONTROL = np.dtype([("value", "f8"), ("factor", "f8"), ("misses", "i8")])


class CoveringRelaxation(Relaxation):
    need_duals: np.ndarray

    def __init__(self, pairs: Pairs) -> None:
        super().__init__(pairs)
        duals, sizes = np.full(len(pairs.needs.items), np.inf), pairs.covers.lengths()
        np.minimum.at(duals, pairs.covers.items, (pairs.arrays.cost / sizes).repeat(sizes))
        self.need_duals = duals
        self._vectors = np.zeros((5, len(duals)))
        self._vectors[_CENTRE], self._vectors[_COUNT] = duals, pairs.counts
        self._rounds = 0
        self._control = np.array([(0.0, 0.1, 0)], _STEP_CONTROL)

    def evaluate(self, duals: np.ndarray) -> Generator[None, None, float]:
        yield
        return self.bound_and_reduced_costs(duals)[0]

    def bound_and_reduced_costs(self, duals: np.ndarray) -> tuple[float, np.ndarray]:
        """L(u), and each pair's reduced cost c'[j,i] + p[j], where p[j] = max(0, -min(c'[j,i] over i))."""
        prices = np.zeros(len(self.pairs.resources))
        reduced = lagrangian_costs(self.pairs, duals, prices)
        bound = (
            self.pairs.offset
            + safe_bound(duals * self.pairs.counts, prices)
            - 1e-15 * float(duals.sum()) * np.count_nonzero(prices)
        )
        if bound >= self.bound:
            self.bound, self.need_duals, self.prices = bound, duals.copy(), prices
        return bound, reduced + prices[self.pairs.arrays.resource]

    def ascend(self, rounds: int) -> Iterator[None]:
        """The volume algorithm (Barahona and Anbil, 2000): steps along a running mean d of subgradients.

        The trial is max(0, u + f * 0.1 * (|L| + 1) / |d|^2 * d), where u is the best so far: a step that aims
        a tenth above L. The factor f grows by a tenth on a gain, up to 2, and falls by a third on misses.
        """
        core, vectors, control = self.pairs, self._vectors, self._control
        taken, least = np.zeros(len(core.resources), np.int64), np.zeros(len(core.resources))
        for done in range(rounds):
            self._rounds += 1
            if done % 3 == 0:
                _, reduced = self.bound_and_reduced_costs(vectors[_CENTRE])
                if self._rounds > _CORE_AFTER and len(self.pairs) > _CORE_FROM * self.pairs.places:
                    core = self.pairs.keeping(core_of(self.pairs, reduced, _CORE_SIZE))
            steps = 0
            while steps < _STEPS:
                steps = _volume_steps(core.arrays, core.covers, steps, vectors, control, taken, least)
                yield
        self.bound_and_reduced_costs(vectors[_CENTRE])

    def reduced_costs(self, gap: float) -> Generator[None, None, tuple[float, np.ndarray]]:
        yield
        bound, reduced = self.bound_and_reduced_costs(self.need_duals)
        return bound, np.maximum(reduced - 1e-14 * float(self.need_duals.sum()), 0.0)


def lagrangian_costs(pairs: Pairs, duals: np.ndarray, gain: np.ndarray) -> np.ndarray:
    """Each pair's c'[j,i]. ``gain`` rises to the most that each resource can save."""
    reduced = np.empty(len(pairs))
    _fill_costs(pairs.arrays, pairs.covers, duals, reduced, gain)
    return reduced


@kernel
def _fill_costs(
    arrays: PairArrays, covers: Ragged, duals: np.ndarray, reduced: np.ndarray, gain: np.ndarray
) -> None:
    for pair in range(len(reduced)):
        value = arrays.cost[pair]
        for k in range(np.uint64(covers.start[pair]), np.uint64(covers.start[pair + 1])):
            value -= duals[np.uint32(covers.items[k])]
        reduced[pair] = value
        gain[arrays.resource[pair]] = max(gain[arrays.resource[pair]], -value)


@inner
def _evaluate_trial(
    arrays: PairArrays, covers: Ragged, vectors: np.ndarray, taken: np.ndarray, least: np.ndarray
) -> float:
    """L of the TRIAL duals. SUBGRADIENT becomes each need's count less the times that it is covered."""
    duals, subgradient, total = vectors[_TRIAL], vectors[_SUBGRADIENT], 0.0
    for need in range(len(duals)):
        subgradient[need] = vectors[_COUNT, need]
        total += vectors[_COUNT, need] * duals[need]
    for pair in range(len(arrays.cost)):
        value, resource = arrays.cost[pair], arrays.resource[pair]
        for k in range(np.uint64(covers.start[pair]), np.uint64(covers.start[pair + 1])):
            value -= duals[np.uint32(covers.items[k])]
        if value < least[resource]:
            least[resource], taken[resource] = value, pair
    for pair in range(len(arrays.cost)):
        resource = arrays.resource[pair]
        if least[resource] < 0 and taken[resource] == pair:
            total += least[resource]
            least[resource] = 0.0
            for k in range(covers.start[pair], covers.start[pair + 1]):
                subgradient[covers.items[k]] -= 1
    return total


@kernel
def _volume_steps(
    arrays: PairArrays,
    covers: Ragged,
    done: int,
    vectors: np.ndarray,
    controls: np.ndarray,
    taken: np.ndarray,
    least: np.ndarray,
) -> int:
    """Goes on with a round, and returns how many of its steps are done. The first only takes stock."""
    control, pause = controls[0], now() + PAUSE
    centre, trial, direction, subgradient = (
        vectors[_CENTRE],
        vectors[_TRIAL],
        vectors[_DIRECTION],
        vectors[_SUBGRADIENT],
    )
    for turn in range(done, _STEPS):
        norm = 1e-9
        for need in range(len(centre)):
            norm += direction[need] ** 2 if centre[need] > 0 or direction[need] > 0 else 0.0
        step = control.factor * (0.1 * abs(control.value) + 0.1) / max(norm, 0.1) if turn else 0.0
        for need in range(len(centre)):
            trial[need] = max(0.0, centre[need] + step * direction[need])
        value, agreement = _evaluate_trial(arrays, covers, vectors, taken, least), 0.0
        blend = _BLEND if norm > 1e-9 else 1.0
        for need in range(len(centre)):
            agreement += subgradient[need] * direction[need] if trial[need] > 0 else 0.0
            direction[need] += blend * (subgradient[need] - direction[need])
        if turn == 0 or value > control.value:
            control.value = value
            for need in range(len(centre)):
                centre[need] = trial[need]
            if turn:
                control.factor, control.misses = (
                    min(2.0, control.factor * (1.1 if agreement >= 0 else 1.0)),
                    0,
                )
        else:
            control.misses += 1
            if control.misses % _MISSES == 0:
                control.factor = max(1e-5, 0.66 * control.factor)
        if now() > pause:
            return turn + 1
    return _STEPS
