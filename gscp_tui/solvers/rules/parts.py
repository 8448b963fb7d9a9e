"""``local/parts.py`` under rules. A group that is skipped or short keeps its team."""

import numpy as np

from gscp_tui.model.sets import union
from gscp_tui.model.verify import shortfall
from gscp_tui.solvers.local.parts import ByParts, Part
from gscp_tui.solvers.relax.pairs import FORBIDDEN, FORCED, FREE
from gscp_tui.solvers.rules.packing import cover_and_pack
from gscp_tui.solvers.rules.pairs import EMPTY, RuledPairs
from gscp_tui.solvers.rules.weighting import PackedWeighting


def suits_weighting(pairs: RuledPairs, start: np.ndarray) -> bool:
    """Without a cover to start from, it staffs every group in full."""
    if pairs.reduction.partial or _pays_when_empty(pairs).any():
        return len(start) > 0 and pairs.is_cover(start)
    return True


def _pays_when_empty(pairs: RuledPairs) -> np.ndarray:
    """The groups that need no member, but have a skip cost. No covering row says that."""
    instance = pairs.reduction.instance
    return instance.skippable & (instance.places + instance.min_size == 0)


class RuledByParts(ByParts):
    _pairs: RuledPairs

    def _cut(self, freed: np.ndarray) -> Part:
        pairs, group, is_cover = self._pairs, self._pairs.arrays.group, self._cost < np.inf
        members = self._cover[pairs.real[self._cover]]
        freed = freed & self._movable(members) if is_cover else freed
        free = freed[group] & pairs.real & (pairs.states == FREE)
        fixed = union(members[~free[members]], (pairs.states == FORCED).nonzero()[0])
        model, columns = cover_and_pack(pairs, freed, fixed)
        start = np.isin(columns.items[columns.start[:-1]], members).nonzero()[0]
        offset = (
            self._cost - pairs.arrays.cost[members[free[members]]].sum()
            if is_cover
            else pairs.arrays.cost[fixed].sum()
        )

        def completed(found: np.ndarray) -> np.ndarray:
            chosen = np.append(fixed, columns.take(found).items)
            empty = pairs.arrays.start[:-1][np.bincount(group[chosen], minlength=len(freed)) == 0] + EMPTY
            return union(chosen, empty[pairs.states[empty] != FORBIDDEN])

        return Part(PackedWeighting(model, offset, start, self._stream()), completed)

    def _movable(self, members: np.ndarray) -> np.ndarray:
        pairs, instance = self._pairs, self._pairs.reduction.instance
        staffed = np.bincount(pairs.arrays.group[members], minlength=instance.m) > 0
        movable = (staffed | ~instance.skippable) & ~_pays_when_empty(pairs)
        if pairs.reduction.partial:
            short = shortfall(instance, pairs.assignment(members))
            movable &= short.sizes + np.bincount(instance.need_groups, short.needs, instance.m) == 0
        return movable
