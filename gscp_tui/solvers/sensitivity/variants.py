"""The instance without one resource, or with it for certain, in a form that ``auto`` solves."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.costs import Costs
from gscp_tui.model.edits import left_out
from gscp_tui.model.instance import Instance
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.sensitivity.changes import added
from gscp_tui.solvers.settings import Settings

Stop = Callable[[], bool]
"""Whether the time is up."""

_GROUPS_TO_JOIN = 3
"""The cheapest groups that a repair offers to a resource. More find better covers, more slowly."""


class Solved(NamedTuple):
    cover: Assignment | None
    bound: float
    """``inf`` if there is nothing better than ``cover``."""
    is_final: bool
    """Whether the search has nothing more to give."""


class Variant:
    def __init__(self, original: Instance, resource: int, taken: bool) -> None:
        self._original, self.resource, self.taken = original, resource, taken
        self.costs = original.pair_costs.spread(resource, original.m)
        self.cheapest = float(self.costs.min(initial=math.inf))

    @cached_property
    def instance(self) -> Instance:
        """The variant in so many words, to verify covers by."""
        original, j = self._original, self.resource
        if not self.taken:
            return left_out(original, original.resources[j])
        required = original.required | (np.arange(original.n) == j)
        return replace(original, rules=replace(original.rules, required=required))

    def joined(self, cover: Assignment) -> Assignment:
        """With the resource in its cheapest group, if it is in none. Under rules that need not be a cover."""
        if self.resource in cover.resources:
            return cover
        return cover + Assignment.of([self.resource], [int(self.costs.argmin())])

    def solve(self, stop: Stop, start: Assignment | None, known_bound: float) -> Solved:
        instance, paid = self._for_solver
        search = searched(instance, stop, start, max(added(known_bound, -paid), 0))
        bound = math.inf if search.answer.proof else added(search.bound or 0, paid)
        return Solved(self._completed(search.answer.assignment), bound, search.answer.is_closed)

    def repair(self, stop: Stop, cover: Assignment) -> Assignment | None:
        """Offers the groups affected to the resources with room to spare. The rest stay or leave."""
        instance = self._for_solver[0]
        if self.taken:
            groups = self.costs.argsort(kind="stable")[:_GROUPS_TO_JOIN]
        else:
            groups = cover.groups[cover.resources == self.resource]
        spare = (np.bincount(cover.resources, minlength=instance.n) < instance.max_groups).nonzero()[0]
        offered = Assignment.of(spare.repeat(len(groups)), np.tile(groups, len(spare)))
        pairs = cover + offered.keep(~cover.holds(offered.resources, offered.groups))
        who, where = pairs.resources, pairs.groups
        costs = Costs.sparse(np.full(instance.n, np.inf), who, where, instance.costs.at(who, where))
        return self._completed(searched(replace(instance, costs=costs), stop).answer.assignment)

    def _completed(self, cover: Assignment | None) -> Assignment | None:
        return self.joined(cover) if cover is not None and self.taken else cover

    @cached_property
    def _for_solver(self) -> tuple[Instance, float]:
        """An instance for no more kernels than the original, and what it leaves out of every cost.

        In the paper's model a resource is taken for certain by paying its least cost in advance.
        """
        original = self._original
        if original.is_plain and self.taken:
            rest = [cost if cost == math.inf else added(cost, -self.cheapest) for cost in self.costs.tolist()]
            costs = original.costs.with_row(self.resource, np.array(rest, np.float64))
            return replace(original, costs=costs), self.cheapest
        return self.instance, 0


def searched(
    instance: Instance, stop: Stop, start: Assignment | None = None, target: float | None = None
) -> Search:
    search = Search(instance, Settings("auto", {"time_limit": 10**9, "jobs": 1, "target": target}), start)
    try:
        while not (search.ending or stop()):
            search.advance(0.01)
    finally:
        search.suspend()
    return search
