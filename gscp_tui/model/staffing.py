"""Who fills which places in an answer."""

from functools import cached_property

import numpy as np

from gscp_tui.model import coverage, verify
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged


class Staffing:
    """A pair is a position in the assignment, and a need one in ``instance.needs.items``."""

    def __init__(self, instance: Instance, assignment: Assignment) -> None:
        self.instance, self.assignment = instance, assignment
        self.costs = instance.pair_costs.at(assignment.resources, assignment.groups)
        self.skipped = verify.skipped(instance, assignment)
        self.turns = np.bincount(assignment.resources, minlength=instance.n)
        """For each resource, the number of its groups."""

    def pairs_of(self, group: int) -> range:
        return range(*self.assignment.groups.searchsorted([group, group + 1]))

    def groups_of(self, resource: int) -> list[int]:
        return self.assignment.groups[self.assignment.resources == resource].tolist()

    def cost_of(self, group: int) -> float:
        if self.skipped[group]:
            return float(self.instance.skip_cost[group])
        pairs = self.pairs_of(group)
        return float(self.costs[pairs.start : pairs.stop].sum())

    @cached_property
    def fills(self) -> Ragged:
        """For each pair, the needs that it counts toward: in a ``one_role`` group, at most one."""
        instance, pairs = self.instance, self.assignment
        met = coverage.needs_met(instance, pairs.resources, pairs.groups)
        if instance.rules.one_role is None:
            return met
        role = coverage.roles(instance, pairs, met)[met.owners()]
        return met.keep(~instance.one_role[instance.need_groups[met.items]] | (met.items == role))

    def members_for(self, need: int) -> list[int]:
        return self.assignment.resources[self._filled_by.row(need)].tolist()

    @cached_property
    def shortfall(self) -> verify.Shortfall:
        return verify.shortfall(self.instance, self.assignment)

    @cached_property
    def _filled_by(self) -> Ragged:
        return self.fills.transposed(self.instance.p)
