"""Row weighting on a few groups at a time, while the others keep their teams.

On the whole problem a cheaper cover needs every group covered at once, which gets rarer the more groups
there are. On a part, each gain is kept.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gscp_tui.model.sets import union
from gscp_tui.model.verify import shortfall
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.packing import covering_model, ruled_model
from gscp_tui.solvers.local.weighting import Weighting
from gscp_tui.solvers.pairs import FORCED, FREE, Pairs, TeamRules

_PATIENCE = 120_000
"""Work without a gain, for each member, that ends a part. More finds more in each, and visits fewer."""
_WHOLE = 0.4
"""The share of the searches that never cut a part. They do better with unit costs, or few resources."""


def suits_weighting(pairs: Pairs, start: np.ndarray) -> bool:
    """With no cover to start from, it staffs every group in full. It knows no further rows and no sums."""
    if not pairs.is_unweighted:
        return False
    return pairs.rules is None or not pairs.reduction.partial or (len(start) > 0 and pairs.is_cover(start))


class Part(NamedTuple):
    search: Weighting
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

    def _cut(self, freed: np.ndarray) -> Part:
        pairs, cover, duals, stream = (
            self._pairs,
            self._cover,
            self._need_duals,
            new_rng(int(self._rng.integers(2**62))),
        )
        if pairs.rules is not None:
            return self._cut_under(pairs.rules, freed, stream)
        if freed.all():
            return Part(Weighting(covering_model(pairs), cover, stream, duals), lambda found: found)
        part = pairs.within(freed, cover)
        duals = None if duals is None else duals[freed[pairs.needs.owners()]]
        search = Weighting(covering_model(part), part.chosen_by(pairs.assignment(cover)), stream, duals)
        return Part(search, lambda found: pairs.chosen_by(part.assignment(found)))

    def _cut_under(self, rules: TeamRules, freed: np.ndarray, stream: np.ndarray) -> Part:
        """A group that is skipped or short keeps its team."""
        pairs, cost, is_cover = self._pairs, self._pairs.arrays.cost, self._cost < np.inf
        members = self._cover[pairs.real[self._cover]]
        freed = freed & self._are_staffed(members) if is_cover else freed
        free = freed[pairs.arrays.group] & pairs.real & (pairs.states == FREE)
        fixed = union(members[~free[members]], (pairs.states == FORCED).nonzero()[0])
        model, columns = ruled_model(pairs, rules, freed, fixed)
        start = np.isin(columns.items[columns.start[:-1]], members).nonzero()[0]
        offset = self._cost - cost[members[free[members]]].sum() if is_cover else cost[fixed].sum()
        search = Weighting(model._replace(offset=float(offset)), start, stream)
        return Part(search, lambda found: pairs.with_empty_teams(union(fixed, columns.take(found).items)))

    def _are_staffed(self, members: np.ndarray) -> np.ndarray:
        pairs, instance = self._pairs, self._pairs.reduction.instance
        staffed = (np.bincount(pairs.arrays.group[members], minlength=instance.m) > 0) | ~instance.skippable
        if pairs.reduction.partial:
            short = shortfall(instance, pairs.assignment(members))
            staffed &= short.sizes + np.bincount(instance.need_groups, short.needs, instance.m) == 0
        return staffed
