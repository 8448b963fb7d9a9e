"""A run of the swap search, from a greedy start, with partition crossover to keep its gains.

On a large instance the search is always worse than its best in some places while it is better in others.
Crossing its columns with the best cover now and then keeps each local gain.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.greedy import greedy_cover
from gscp_tui.solvers.local.partition import best_of_both
from gscp_tui.solvers.local.swaps import Swaps
from gscp_tui.solvers.pairs import Pairs
from gscp_tui.solvers.threads import in_thread

SLICE = 400_000
"""Work between two yields: a few milliseconds."""
_FIRST_WEIGHT = 8
"""The mean weight of a row at first. More descends further before it explores, as a step adds only 1."""
_CROSSING_WORK = 12
"""Work between two crossovers, for each entry of the matrix. Less keeps more gains, and leaves less time."""
_LEAST_TO_CROSS = 200
"""Smaller covers seldom differ in separate parts, so only the search's own best is looked at."""
_MANY_RAISED = 30
"""Half the later runs raise this many weights at a time, from a higher start: that leaves a region sooner."""


def is_unicost(pairs: Pairs) -> bool:
    """Whether the swap search suits these pairs."""
    return pairs.substitute is not None and pairs.arrays.cost.min() == pairs.arrays.cost.max()


def greedy_start(pairs: Pairs, start: np.ndarray) -> Generator[None, None, np.ndarray]:
    """A greedy cover that favours the rows with few columns."""
    return greedy_cover(pairs, 1 / pairs.candidates.lengths(), start)


class SwapRun:
    def __init__(
        self, pairs: Pairs, rng: np.random.Generator, start: np.ndarray, varied: bool, raised: int = 1
    ) -> None:
        """``start`` may be no cover. A run that is not ``varied`` has the settings that suit most.

        ``raised`` is how many weights grow at a time.
        """
        self.best = start
        """A cover, once there is any ``work``."""
        self.work = 0
        self.work_to_best = 0
        self._pairs, self._rng, self._varied, self._raised = pairs, rng, varied, raised

    def search(self, work: float = math.inf) -> Iterator[None]:
        pairs, entries = self._pairs, len(self._pairs.covers.items)
        self.best = yield from greedy_start(pairs, self.best)
        swaps = yield from in_thread(entries, self._new_swaps)
        size = swaps.best_size
        while self.work < work:
            for _ in range(1 + _CROSSING_WORK * entries // SLICE):
                swaps.run(SLICE)
                self.work += SLICE
                yield
            if swaps.best_size < size:
                size = swaps.best_size
                yield from self._cross(swaps.best())
            if len(self.best) >= _LEAST_TO_CROSS:
                yield from self._cross(swaps.completed_from(self.best))

    def _new_swaps(self) -> Swaps:
        """Rows with few columns start heavier, and so do all where columns outnumber rows."""
        pairs, rng, raised = self._pairs, self._rng, self._raised
        mean, weights = _FIRST_WEIGHT * max(1.0, len(pairs) / pairs.places), 1 / pairs.candidates.lengths()
        if self._varied and rng.random() < 0.5:
            mean, raised = mean * _MANY_RAISED ** rng.random(), _MANY_RAISED
        weights = np.rint(mean / weights.mean() * weights)
        return Swaps(pairs, self.best, weights, raised, new_rng(int(rng.integers(2**62))))

    def _cross(self, cover: np.ndarray) -> Iterator[None]:
        child = yield from best_of_both(self._pairs, self.best, cover)
        if len(child) < len(self.best):
            self.work_to_best = self.work
        self.best = child
