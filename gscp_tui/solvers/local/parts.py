"""Row weighting on a few groups at a time, while the others keep their teams.

On the whole problem a cheaper cover needs every group covered at once, which gets rarer the more groups
there are. On a part, each gain is kept.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.weighting import Weighting
from gscp_tui.solvers.relax.pairs import Pairs

_PATIENCE = 120_000
"""Work without a gain, for each member, that ends a part. More finds more in each, and visits fewer."""
_WHOLE = 0.4
"""The share of the searches that never cut a part. They do better with unit costs, or few resources."""


class Search(Protocol):
    def run(self, cutoff: float, work: int) -> np.ndarray | None: ...


class Part(NamedTuple):
    search: Search
    """Its cutoffs are costs of the whole."""
    completed: Callable[[np.ndarray], np.ndarray]
    """The whole cover, from what the search found."""


class ByParts:
    """The first part is the whole. The others have 12 to 84 members, or more where cutting one out would
    take a good share of its time."""

    def __init__(
        self, pairs: Pairs, start: np.ndarray, rng: np.random.Generator, need_duals: np.ndarray | None
    ) -> None:
        """``start`` are pairs to begin with, which may be no cover."""
        self._pairs, self._rng, self._need_duals, self._cover = pairs, rng, need_duals, start
        self._cost = pairs.cost_of(start) if len(start) and pairs.is_cover(start) else np.inf
        self._cutting, self._idle = 500_000 + 40 * len(pairs), 0
        self._size = max(12 * 7 ** rng.random(), 3 * self._cutting / _PATIENCE)
        self._size = np.inf if pairs.needs.rows == 1 or rng.random() < _WHOLE else self._size
        self._part = self._cut(np.ones(pairs.needs.rows, bool))

    def run(self, cutoff: float, work: int) -> np.ndarray | None:
        """The pairs of a better cover within the cutoff. A million work is about a millisecond."""
        if self._idle > _PATIENCE * self._size and self._size < len(self._cover) and self._cost < np.inf:
            self._part, self._idle, work = self._cut(self._rivals()), 0, max(work - self._cutting, 1)
        self._idle += work
        if (found := self._part.search.run(self._cost - 1, work)) is None:
            return None
        self._cover, self._idle = self._part.completed(found), 0
        self._cost = self._pairs.cost_of(self._cover)
        return self._cover if self._cost <= cutoff else None

    def _rivals(self) -> np.ndarray:
        """A mask of groups: a random one, and mostly those that hold resources which it could use."""
        arrays, groups = self._pairs.arrays, self._pairs.needs.rows
        owner, first = np.full(len(self._pairs.resources), groups), self._rng.integers(groups)
        owner[arrays.resource[self._cover]] = arrays.group[self._cover]
        wanted = arrays.resource[arrays.start[first] : arrays.start[first + 1]]
        score = (np.bincount(owner[wanted], minlength=groups + 1)[:groups] + 0.1) * self._rng.random(
            groups
        ) ** 2
        score[first] = np.inf
        return score >= np.sort(score)[-max(1, round(self._size * groups / len(self._cover)))]

    def _stream(self) -> np.ndarray:
        return new_rng(int(self._rng.integers(2**62)))

    def _cut(self, freed: np.ndarray) -> Part:
        pairs, cover, duals = self._pairs, self._cover, self._need_duals
        if freed.all():
            return Part(Weighting(pairs, cover, self._stream(), duals), lambda found: found)
        part = pairs.after(cover[~freed[pairs.arrays.group[cover]]])
        duals = None if duals is None else duals[freed[pairs.needs.owners()]]
        search = Weighting(part, part.chosen_by(pairs.assignment(cover)), self._stream(), duals)
        return Part(search, lambda found: pairs.chosen_by(part.assignment(found)))
