"""The ejection chains of ``chains.py`` for groups that take long to price (``relax/deep.py``).

A move takes milliseconds here, so the chain is plain Python around the pricer.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from gscp_tui.solvers.local.guide import NO_PAIRS, Guide
from gscp_tui.solvers.relax.deep import DeepRelaxation
from gscp_tui.solvers.relax.deep_pricing import DeepPricer

_LONGEST_CHAIN = 5
"""Past this many groups a move may take only free resources."""
_WORK_PER_MOVE = 3_000_000
"""A move's length in the units of the other searches. A search makes at least one move for two groups."""


@dataclass(frozen=True)
class DeepGuide(Guide):
    """Its prices and duals are those of the bound by group."""

    def improve(
        self, rng: np.random.Generator, start: np.ndarray, cutoff: float, work: int
    ) -> Generator[np.ndarray | None, None, None]:
        chains, moves = _Chains(self, rng, start), max(work // _WORK_PER_MOVE, self.pairs.needs.rows // 2)
        if not (yield from chains.complete()):
            yield from super().improve(rng, start, cutoff, work)
            return
        temperature = self.unit * 10 ** rng.uniform(-1.5, -0.5)
        for left in range(moves, -1, -1):
            if (cost := self.pairs.cost_of(chosen := chains.chosen())) <= cutoff:
                cutoff = cost - 1
                yield chosen
            if left:
                yield from chains.move(temperature * left / moves)


class _Chains:
    def __init__(self, guide: DeepGuide, rng: np.random.Generator, start: np.ndarray) -> None:
        assert guide.need_duals is not None
        self._guide, self._rng, self._arrays = guide, rng, guide.pairs.arrays
        self._pricer = DeepPricer(guide.pairs, guide.need_duals)
        self._teams = np.split(start, start.searchsorted(self._arrays.start[1:-1]))
        self._owner = np.full(len(guide.prices), -1)
        self._owner[self._arrays.resource[start]] = self._arrays.group[start]
        self._most_work = int(10 ** rng.uniform(5, 6))
        """For pricing one group. Each search draws its own, as none suits all."""

    def chosen(self) -> np.ndarray:
        return np.concatenate(self._teams)

    def complete(self) -> Generator[None, None, bool]:
        """Covers the groups that the start does not, from the free resources."""
        pairs = self._guide.pairs
        covered = np.bincount(pairs.covers.take(self.chosen()).items, minlength=pairs.places) > 0
        waiting = (~np.logical_and.reduceat(covered, pairs.needs.start[:-1])).nonzero()[0]
        for group in waiting.tolist():
            self._release(group)
        locked = np.zeros(len(self._owner), bool)
        for group in self._rng.permutation(waiting).tolist():
            if (yield from self._cover(group, -1, math.inf, 1.0, locked)) is None:
                return False
        return True

    def move(self, temperature: float) -> Generator[None, None, None]:
        """One group is priced anew, one time in three with a random pair of the core in its team."""
        guide, rng, arrays = self._guide, self._rng, self._arrays
        teams, owner, cost = list(self._teams), self._owner.copy(), arrays.cost[self.chosen()].sum()
        penalty, discount = guide.unit * math.exp(-1 - 4 * rng.random()), min(1.0, 1.5 * rng.random())
        queue, forced = [int(rng.integers(len(teams)))], -1
        if rng.random() < 1 / 3:
            drawn = rng.integers(len(guide.shortlist), size=8)
            forced = int(guide.shortlist[drawn[guide.reduced_costs[drawn].argmin()]])
            queue = [int(arrays.group[forced])]
        self._release(queue[0])
        locked = np.zeros(len(owner), bool)
        for group in queue:
            asked = penalty * len(queue) if len(queue) < _LONGEST_CHAIN else math.inf
            if (evicted := (yield from self._cover(group, forced, asked, discount, locked))) is None:
                break
            queue += evicted
        else:
            if arrays.cost[self.chosen()].sum() <= cost - temperature * math.log(1 - rng.random()):
                return
        self._teams, self._owner = teams, owner

    def _release(self, group: int) -> None:
        self._owner[self._arrays.resource[self._teams[group]]] = -1
        self._teams[group] = NO_PAIRS

    def _cover(
        self, group: int, forced: int, penalty: float, discount: float, locked: np.ndarray
    ) -> Generator[None, None, list[int] | None]:
        """Gives the group a team and locks its members. Returns the groups that lost one; None on failure."""
        arrays = self._arrays
        own = np.arange(arrays.start[group], arrays.start[group + 1])
        resources = arrays.resource[own]
        prices = self._guide.prices[resources]
        cost = arrays.cost[own] + np.where(self._owner[resources] >= 0, prices + penalty, prices * discount)
        cost[locked[resources]] = np.inf
        priced = yield from self._pricer.cheapest_team(group, cost, own == forced, np.inf, self._most_work)
        if priced.team is None:
            return None
        members = arrays.resource[priced.team]
        evicted = sorted(set(self._owner[members].tolist()) - {-1})
        for other in evicted:
            self._release(other)
        self._teams[group], self._owner[members], locked[members] = priced.team, group, True
        return evicted


def deep_guide(guide: Guide, relaxation: DeepRelaxation) -> DeepGuide:
    need_duals = relaxation.deep_pricer.need_duals.copy()
    return replace(DeepGuide(**vars(guide)), prices=relaxation.prices, need_duals=need_duals)


def better_of(guides: list[Guide]) -> Generator[None, None, Guide]:
    """The first whose search from nothing ends cheapest, with about a move's work for each group."""
    costs = []
    for guide in guides:
        costs.append(math.inf)
        work = _WORK_PER_MOVE * min(guide.pairs.needs.rows, 100)
        for found in guide.improve(np.random.default_rng(0), NO_PAIRS, math.inf, work):
            costs[-1] = costs[-1] if found is None else guide.pairs.cost_of(found)
            yield
    return guides[int(np.argmin(costs))]
