"""Softer needs as the engine sees them.

An empty place with a penalty is filled by a stand-in: an artificial resource that meets only that need, at
the penalty's cost. A ``total`` or a ``max`` is a sum over a team, which must reach its side. Since stand-ins
are no members, a size that pricing would count them in becomes such a sum too.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.model.coverage import needs_met, shares_of_totals
from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import ANY_SIZE
from gscp_tui.model.times import HOUR
from gscp_tui.solvers.memory import require_memory
from gscp_tui.solvers.reduction import Reduction


class StandIns(NamedTuple):
    groups: np.ndarray
    costs: np.ndarray
    needs: np.ndarray
    """The need that each meets; or -1, and then it adds an amount to one of its group's sums."""
    sums: np.ndarray
    amounts: np.ndarray


class Sums:
    """A limit from above has negative amounts, and a side of 0 or less."""

    def __init__(self, reduction: Reduction) -> None:
        self._reduction, self._instance = reduction, (instance := reduction.instance)
        groups, may_be_short = instance.need_groups, reduction.partial
        self.has_stand_ins = np.zeros(instance.m, bool)
        self.has_stand_ins[groups[instance.is_soft | ((instance.totals > 0) & may_be_short)]] = True
        self.sums_size = self.has_stand_ins & instance.one_role & (instance.min_size > 0)
        """The groups whose ``min_size`` is no need."""
        is_implied = instance.min_size <= np.bincount(groups, instance.hard_counts, instance.m)
        self._totals, self._caps = instance.totals.nonzero()[0], (instance.most < ANY_SIZE).nonzero()[0]
        self._small = (self.sums_size & (may_be_short | ~is_implied)).nonzero()[0]
        self._large = (self.has_stand_ins & (instance.max_size < instance.n)).nonzero()[0]
        self._groups = np.concatenate([groups[self._totals], groups[self._caps], self._small, self._large])
        order = self._groups.argsort(kind="stable")
        self._places = np.zeros(len(order), np.int64)
        self._places[order] = np.arange(len(order)) - self._groups[order].searchsorted(self._groups[order])
        self.counts = np.bincount(self._groups, minlength=instance.m)
        self._steps = _steps_of_totals(instance)
        self.sides = np.zeros((instance.m, self.counts.max(initial=0)), np.int64)
        self.sides[self._groups, self._places] = np.concatenate(
            [
                (instance.totals // self._steps)[self._totals],
                -instance.most[self._caps],
                instance.min_size[self._small],
                -instance.max_size[self._large],
            ]
        )

    def _parts(self, values: np.ndarray) -> list[np.ndarray]:
        """Those of the totals, the caps, the least sizes and the largest."""
        return np.split(values, np.cumsum([len(self._totals), len(self._caps), len(self._small)]))

    def stand_ins(self) -> StandIns:
        """In a partial plan, one also makes up for a whole total, or for a member too few."""
        instance, reduction = self._instance, self._reduction
        needs = np.arange(instance.p).repeat(instance.counts * instance.is_soft)
        penalties = np.zeros(0) if reduction.charges is None else reduction.charges.penalties[needs]
        totals, _, small, _ = self._parts(np.arange(len(self._groups)))
        short = (
            np.append(totals, small.repeat(instance.min_size[self._small]))
            if reduction.partial
            else totals[:0]
        )
        groups, places = self._groups[short], self._places[short]
        amounts = np.where(short < len(totals), self.sides[groups, places], 1)
        return StandIns(
            np.append(instance.need_groups[needs], groups).astype(np.int32),
            np.append(penalties, np.full(len(short), reduction.penalty)),
            np.append(needs, np.full(len(short), -1)),
            *(np.pad(each, (len(needs), 0)) for each in (places, amounts)),
        )

    def amounts(self, who: np.ndarray, where: np.ndarray, stand_ins: StandIns) -> np.ndarray:
        """What each pair adds to each sum of its group. Stand-ins are numbered after the artificial
        resource."""
        instance, width = self._instance, self.sides.shape[1]
        require_memory(16 * len(who) * width, "the sums of max and total", "use the solver mip")
        amounts = np.zeros((len(who) * (width > 0), width), np.int64)
        if not width:
            return amounts
        real = ((who < instance.n) & (self.counts > 0)[where]).nonzero()[0]
        met = needs_met(instance, who[real], where[real])
        pair, need, (totals, caps, small, large) = real[met.owners()], met.items, self._parts(self._places)
        at = instance.totals[need] > 0
        shares = shares_of_totals(instance, who[pair[at]], need[at]) // self._steps[need[at]]
        amounts[pair[at], totals[self._totals.searchsorted(need[at])]] = shares
        at = instance.most[need] < ANY_SIZE
        amounts[pair[at], caps[self._caps.searchsorted(need[at])]] = -1
        for groups, places, amount in (self._small, small, 1), (self._large, large, -1):
            members = real[np.isin(where[real], groups)]
            amounts[members, places[groups.searchsorted(where[members])]] = amount
        pair = (who > instance.n).nonzero()[0]
        own = who[pair] - instance.n - 1
        amounts[pair, stand_ins.sums[own]] = stand_ins.amounts[own]
        return amounts


def _steps_of_totals(instance: Instance) -> np.ndarray:
    """For each need, ticks that divide its total and all that a holder can add to it."""
    if instance.rules.totals is None:
        return np.ones(instance.p, np.int64)
    steps, summed = np.zeros(len(instance.skills), np.int64), np.zeros(len(instance.skills), np.int64)
    np.gcd.at(steps, instance.needs.items, instance.totals)
    np.maximum.at(summed, instance.needs.items, instance.totals)
    shares = np.rint(np.minimum(instance.levels * HOUR, summed[instance.has.items])).astype(np.int64)
    np.gcd.at(steps, instance.has.items, shares)
    return steps[instance.needs.items].clip(1)


def fewest_for_totals(instance: Instance) -> np.ndarray:
    """For each need, no fewer members can reach its total."""
    best = np.zeros(len(instance.skills))
    np.maximum.at(best, instance.has.items, instance.levels)
    shares = np.rint(np.minimum(best[instance.needs.items] * HOUR, instance.totals)).astype(np.int64)
    return np.minimum(-(-instance.totals // shares.clip(1)), instance.n + 1)
