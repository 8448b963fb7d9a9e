"""Who fills which places in an answer."""

from functools import cached_property

import numpy as np

from gscp_tui.model import coverage, verify
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.times import HOUR
from gscp_tui.model.workload import hours_worked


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
        """With its empty places. Hires and hours off target belong to no group."""
        if self.skipped[group]:
            return float(self.instance.skip_cost[group])
        pairs = self.pairs_of(group)
        return float(self.costs[pairs.start : pairs.stop].sum() + self._penalties[group])

    def charges_of(self, resource: int) -> tuple[float, float]:
        """What it costs beyond its pairs: for its hire, and for its hours off target."""
        instance = self.instance
        over = (self.worked[resource] - instance.target_hours[resource]) / HOUR
        rate = (instance.overtime_cost if over > 0 else instance.undertime_cost)[resource]
        return float(instance.hire_cost[resource]) * bool(self.turns[resource]), float(rate * abs(over))

    @cached_property
    def worked(self) -> np.ndarray:
        """Each resource's hours, in ticks."""
        return hours_worked(self.instance, self.assignment)

    @cached_property
    def fills(self) -> Ragged:
        """For each pair, the needs that it counts toward. Under ``one_role`` it fills one place at most."""
        instance, met = self.instance, self._met
        if instance.rules.one_role is None:
            return met
        role = coverage.roles(instance, self.assignment, met)[met.owners()]
        is_role = instance.one_role[instance.need_groups] & (instance.counts > 0)
        return met.keep(~is_role[met.items] | (met.items == role))

    def members_for(self, need: int) -> list[int]:
        return self.assignment.resources[self._filled_by.row(need)].tolist()

    def meeting(self, need: int) -> np.ndarray:
        """The members that count toward its ``max`` and its ``total``, whatever their roles."""
        return self.assignment.resources[self._met_by.row(need)]

    @cached_property
    def unfilled(self) -> np.ndarray:
        """For each need, with a penalty or without, the members that it lacks for its count."""
        return verify.unfilled(self.instance, self.assignment)

    @cached_property
    def short_totals(self) -> np.ndarray:
        return verify.short_totals(self.instance, self.assignment)

    @cached_property
    def empty_places(self) -> np.ndarray:
        """For each group, the empty places that a cover would fill."""
        return self._by_group(self.shortfall.needs).astype(np.int64) + self.shortfall.sizes

    @cached_property
    def penalised_places(self) -> np.ndarray:
        """For each group, the places that are empty at a penalty."""
        return self._by_group(self.unfilled * self.instance.is_soft).astype(np.int64)

    @cached_property
    def shortfall(self) -> verify.Shortfall:
        return verify.shortfall(self.instance, self.assignment)

    def _by_group(self, of_needs: np.ndarray) -> np.ndarray:
        return np.bincount(self.instance.need_groups, of_needs, self.instance.m)

    @cached_property
    def _penalties(self) -> np.ndarray:
        instance = self.instance
        if instance.rules.penalties is None:
            return np.zeros(instance.m)
        return self._by_group(np.where(instance.is_soft, instance.penalties, 0) * self.unfilled)

    @cached_property
    def _met(self) -> Ragged:
        return coverage.needs_met(self.instance, self.assignment.resources, self.assignment.groups)

    @cached_property
    def _met_by(self) -> Ragged:
        return self._met.transposed(self.instance.p)

    @cached_property
    def _filled_by(self) -> Ragged:
        return self.fills.transposed(self.instance.p)
