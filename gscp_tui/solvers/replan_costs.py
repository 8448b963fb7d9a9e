"""The costs under which a replan's two searches see the instance.

Where several aims come in an order, each is weighted by more than all the later ones can add up to.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.costs import Costs
from gscp_tui.model.earlier_plan import EarlierPlan
from gscp_tui.model.instance import MAX_COST, MAX_TOTAL, Instance
from gscp_tui.solvers.units import Units, cover_span, in_units

_MARGIN = 8
"""How many times more than all tie-breaks a unit of cost counts, where the digits allow.

A bound can then still be rounded up to a whole unit, which often proves the cost long before the ties.
"""


class TieBreak(NamedTuple):
    """Ranks covers by cost, then by the groups that they newly skip, then by their new placements."""

    instance: Instance
    units: Units
    weight: int
    """Of one of those units."""
    most: int
    """That the skips and placements of a cover without a redundant resource can add."""

    def real_bound(self, bound: float) -> float:
        return self.units.bound(max(-((self.most - math.ceil(bound)) // self.weight), 0))


class ReplanCosts:
    def __init__(self, instance: Instance, plan: EarlierPlan) -> None:
        self._instance, self._plan = instance, plan
        self.old = plan.matched(instance)
        values = np.append(instance.costs.items, np.where(instance.skippable, instance.skip_cost, np.inf))
        allowed, written = values < np.inf, len(instance.costs.items)
        members = max(instance.largest_cover, 1)
        span = cover_span(int(np.count_nonzero(allowed[:written])), members)
        self._room = min(MAX_COST, MAX_TOTAL / (members + instance.m)) / 3
        whole, self.units = in_units(values[allowed], span, self._room)
        values[allowed] = whole
        self._pairs, self._skips = instance.costs._replace(items=values[:written]), values[written:]
        self.change_weight = span(whole) + 1
        """More than any cover costs, in ``units``."""

    def changes(self, assignment: Assignment) -> int:
        """Its new placements."""
        return int(np.count_nonzero(~self.old.holds(assignment.resources, assignment.groups)))

    @cached_property
    def tie_break(self) -> TieBreak | None:
        """None if no group can be skipped, or if the costs leave no digits for it."""
        instance = self._instance
        if self.units.error or not instance.skippable.any():
            return None
        teams = self._plan.teams()
        was_staffed = instance.skippable & np.array([group in teams for group in instance.groups], bool)
        for skip_weight in (instance.largest_cover + 1, 1):  # short of digits, a skip counts as one placement
            most = skip_weight * int(was_staffed.sum()) + instance.largest_cover
            if (weight := min(_MARGIN * (most + 1), int(self._room // self.change_weight))) > most:
                pairs = self._charged(self._pairs._replace(items=self._pairs.items * weight), 1)
                skips = self._skips * weight + skip_weight * was_staffed
                return TieBreak(self._with(pairs, skips), self.units, weight, most)
        return None

    def closest(self, may_skip: np.ndarray) -> Instance:
        """Each new placement costs extra: more than any whole cover, unless the user has set a price."""
        instance, price = self._instance, self._plan.change_cost
        if price is None:
            pairs, skips = self._charged(self._pairs, self.change_weight), self._skips
        else:
            pairs, skips = self._charged(instance.costs, price), instance.skip_cost
            most = min(MAX_COST, MAX_TOTAL / 2 / max(instance.largest_cover, 1))
            while price and pairs.dearest > most:
                pairs, skips = pairs._replace(items=pairs.items / 10), skips / 10
        return self._with(pairs, np.where(may_skip, skips, np.inf))

    def _with(self, pairs: Costs, skips: np.ndarray) -> Instance:
        instance = self._instance
        return replace(instance, costs=pairs, rules=replace(instance.rules, skip_cost=skips))

    def _charged(self, costs: Costs, price: float) -> Costs:
        """With the price added to every pair but the old ones."""
        old = self.old.keep(costs.at(self.old.resources, self.old.groups) < np.inf)
        paid = costs.at(old.resources, old.groups)
        if not costs.is_sparse and (costs.lengths()[old.resources] == self._instance.m).all():
            items = costs.items + price
            items[costs.start[old.resources] + old.groups] = paid
            return costs._replace(items=items)
        sparse = costs.as_sparse()
        who = np.arange(sparse.rows).repeat(sparse.lengths())
        listed = (sparse.groups >= 0) & ~old.holds(who, sparse.groups)
        return Costs.sparse(
            sparse.items[sparse.start[:-1]] + price,
            np.append(who[listed], old.resources),
            np.append(sparse.groups[listed], old.groups),
            np.append(sparse.items[listed] + price, paid),
        )
