"""An instance with rules as its useful pairs, and smaller problems cut from it.

Each group's first two pairs are artificial. ``EMPTY`` is its whole team when it has no member, at its skip
cost. ``SHORT`` is an empty place in a partial plan, and can be in a team many times. Each group's last need
is its ``min_size``, which anyone meets.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.sets import union
from gscp_tui.model.verify import first_violation, shortfall, skipped
from gscp_tui.solvers.reduction import RuledReduction
from gscp_tui.solvers.relax.pairs import FORBIDDEN, FORCED, FREE, PairArrays, Pairs

EMPTY, SHORT, FIRST_REAL = range(3)
"""Positions among a group's pairs."""
IMPLIED = 3
"""The state of an artificial pair that follows from the rest of the team, and is never decided."""


class TeamRules(NamedTuple):
    """What makes a team valid, as kernels read it."""

    counts: np.ndarray
    """For each need."""
    room: np.ndarray
    """For each group, the most members."""
    one_role: np.ndarray
    block: np.ndarray
    """For each resource, the first of those that it must be with."""
    block_size: np.ndarray
    apart: Ragged
    """Each resource's lists."""
    has_lists: bool
    penalty: float
    """For an empty place; ``inf`` unless the plan may be partial."""


@dataclass(frozen=True)
class RuledPairs(Pairs):
    """Resources keep the instance's numbers, and the artificial pairs have the one after them."""

    reduction: RuledReduction
    rules: TeamRules
    states: np.ndarray
    """Each pair's state before any branch. Pins are ``FORCED``."""
    capacity: np.ndarray
    """For each resource, the most groups. Of companions only the first is limited, or required."""
    required: np.ndarray

    @cached_property
    def real(self) -> np.ndarray:
        return self.arrays.resource < self.reduction.instance.n

    @cached_property
    def shared(self) -> np.ndarray:
        return (
            np.bincount(self.arrays.resource, minlength=len(self.resources)) > self.capacity
        ) | self.required

    @cached_property
    def places(self) -> int:
        return max(int(np.minimum(self.rules.counts, len(self.resources)).sum()), self.needs.rows)

    @cached_property
    def team_start(self) -> np.ndarray:
        """Pricing may add members that pay to have, so only ``max_size`` limits a team's buffer."""
        sizes = np.minimum(np.diff(self.arrays.start), self.rules.room + 1)
        if self.reduction.partial:
            sizes += np.add.reduceat(self.rules.counts, self.needs.start[:-1])
        return np.append(0, sizes.cumsum())

    @cached_property
    def dearest(self) -> float:
        reduction = self.reduction
        places = int(self.rules.counts.sum())
        return reduction.dearest + (reduction.penalty * places if reduction.partial else 0.0)

    def initial_states(self) -> np.ndarray:
        return self.states.copy()

    def force(self, states: np.ndarray, pair: int) -> None:
        states[pair] = FORCED
        resource = self.arrays.resource[pair]
        if (
            self.real[pair]
            and (states[rivals := self.uses.row(resource)] == FORCED).sum() >= self.capacity[resource]
        ):
            states[rivals[states[rivals] == FREE]] = FORBIDDEN

    @cached_property
    def branchable(self) -> np.ndarray:
        return np.append(self.states == FREE, self.shared & (self.capacity == 1))

    def cost_of(self, chosen: np.ndarray) -> float:
        return self.reduction.objective(self.assignment(chosen))

    def is_cover(self, chosen: np.ndarray) -> bool:
        """Or a valid partial plan, where that is asked for."""
        return (
            first_violation(self.reduction.instance, self.assignment(chosen), self.reduction.partial) is None
        )

    def is_final(self, chosen: np.ndarray) -> bool:
        """Not if a member more could fill an empty place, or save a skip cost."""
        instance, assignment = self.reduction.instance, self.assignment(chosen)
        short, undecided = shortfall(instance, assignment), ~np.isin(self.arrays.start[:-1] + EMPTY, chosen)
        lacking = short.sizes + np.bincount(instance.need_groups, short.needs, instance.m)
        return not (
            lacking[self.groups].any() or (skipped(instance, assignment)[self.groups] & undecided).any()
        )

    def assignment(self, chosen: np.ndarray) -> Assignment:
        return super().assignment(chosen[self.real[chosen]])

    def chosen_by(self, assignment: Assignment) -> np.ndarray:
        chosen = assignment.holds(self.arrays.resource, self.groups[self.arrays.group]) & self.real
        empty = self.arrays.start[:-1][np.bincount(self.arrays.group[chosen], minlength=self.needs.rows) == 0]
        chosen[empty + EMPTY] = self.states[empty + EMPTY] != FORBIDDEN
        return chosen.nonzero()[0]

    def merged(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The search that starts from them settles who keeps a resource."""
        return union(first, second)

    def completed(self, core: np.ndarray) -> np.ndarray:
        """These pairs, with the artificial ones, the pins, and all their companions."""
        kept = ~self.real | (self.states == FORCED)
        kept[core] = True
        tied = (self.rules.block_size[self.arrays.resource] > 1).nonzero()[0]
        if len(tied):
            keys = (
                self.arrays.group[tied] * np.int64(len(self.resources))
                + self.rules.block[self.arrays.resource[tied]]
            )
            kept[tied] = np.isin(keys, keys[kept[tied]])
        return kept.nonzero()[0]

    def keeping(self, kept: np.ndarray) -> "RuledPairs":
        """They must be ``completed``."""
        return replace(self, arrays=self.arrays.part(kept), states=self.states[kept])

    def within(self, freed: np.ndarray, cover: np.ndarray) -> "RuledPairs":
        """What is left to decide for the groups under this mask, when the others keep their teams."""
        arrays, groups = self.arrays, freed.nonzero()[0]
        outside = cover[~freed[arrays.group[cover]] & self.real[cover]]
        used = np.bincount(arrays.resource[outside], minlength=len(self.resources))
        capacity, settled = self.capacity - used, self.assignment(outside)
        kept = (freed[arrays.group] & (capacity[self.rules.block] > 0)[arrays.resource]).nonzero()[0]
        positions = self.needs.positions(groups)
        needs = Ragged(positions.start, self.needs.items[positions.items])
        group = (freed.cumsum(dtype=np.int32) - 1)[arrays.group[kept]]
        start = group.searchsorted(np.arange(len(groups) + 1))
        part = PairArrays(
            start, group, arrays.resource[kept], arrays.cost[kept], arrays.mask[kept], needs.start
        )
        rules = self.rules._replace(
            counts=self.rules.counts[positions.items],
            room=self.rules.room[groups],
            one_role=self.rules.one_role[groups],
        )
        own = self.groups[groups]
        return replace(
            self,
            needs=needs,
            arrays=part,
            groups=own,
            settled=settled,
            offset=self.reduction.objective(settled) - self.reduction.cost_when_empty(own),
            rules=rules,
            states=self.states[kept],
            capacity=capacity,
            required=self.required & (used == 0),
        )
