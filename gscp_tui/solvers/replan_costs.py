"""The costs under which a replan's two searches see the instance.

Where several aims come in an order, each is weighted by more than all the later ones can add up to.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.costs import Costs
from gscp_tui.model.coverage import members_for_needs
from gscp_tui.model.earlier_plan import EarlierPlan
from gscp_tui.model.instance import MAX_COST, MAX_TOTAL, Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.verify import skipped
from gscp_tui.solvers.tariff import Tariff
from gscp_tui.solvers.units import Units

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
        tariff = Tariff.of(instance)
        self._room = min(MAX_COST, MAX_TOTAL / (max(instance.largest_cover, 1) + instance.m)) / 3
        whole, self.units = tariff.in_units(instance, tariff.flat(), self._room)
        self._whole = tariff.refilled(whole)
        self.may_leave_empty = bool(instance.skippable.any() or instance.is_soft.any())
        """Whether a group may be skipped, or a place left empty at its penalty."""
        self.change_weight = tariff.span(instance, whole < np.inf)(whole[whole < np.inf]) + 1
        """More than any cover costs, in ``units``."""

    def changes(self, assignment: Assignment) -> int:
        """Its new placements."""
        return int(np.count_nonzero(~self.old.holds(assignment.resources, assignment.groups)))

    @cached_property
    def tie_break(self) -> TieBreak | None:
        """None if nothing may be left empty, or if the costs leave no digits for it."""
        instance = self._instance
        if self.units.error or not self.may_leave_empty:
            return None
        teams = self._plan.teams()
        was_staffed = instance.skippable & np.array([group in teams for group in instance.groups], bool)
        for skip_weight in (instance.largest_cover + 1, 1):  # short of digits, a skip counts as one placement
            most = skip_weight * int(was_staffed.sum()) + instance.largest_cover
            if (weight := min(_MARGIN * (most + 1), int(self._room // self.change_weight))) > most:
                scaled = self._whole.refilled(self._whole.flat() * weight)
                charged = Tariff(
                    self._charged(scaled.pairs, 1), scaled.skips + skip_weight * was_staffed, scaled.charges
                )
                return TieBreak(self._with(charged), self.units, weight, most)
        return None

    def closest(self, cheapest: Assignment | None) -> Instance:
        """Each new placement costs extra: more than any whole cover, unless the user has set a price.

        Only the groups that the ``cheapest`` cover skips, and the places that it leaves empty, may stay
        empty.
        """
        instance, price = self._instance, self._plan.change_cost
        tariff = self._whole if price is None else Tariff.of(instance)
        tariff = tariff._replace(
            pairs=self._charged(tariff.pairs, self.change_weight if price is None else price)
        )
        most = min(MAX_COST, MAX_TOTAL / 2 / max(instance.largest_cover, 1))
        while price and tariff.pairs.dearest > most:
            tariff = tariff.refilled(tariff.flat() / 10)
        if cheapest is None:
            return self._with(tariff)
        closest = self._with(
            tariff._replace(skips=np.where(skipped(instance, cheapest), tariff.skips, np.inf))
        )
        return _with_places_filled(closest, members_for_needs(instance, cheapest))

    def _with(self, tariff: Tariff) -> Instance:
        instance = self._instance
        charges: dict[str, Any] = {} if tariff.charges is None else tariff.charges.as_rules(instance)
        rules = replace(instance.rules, skip_cost=tariff.skips, hourly_cost=None, **charges)
        return replace(instance, costs=tariff.pairs, rules=rules)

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


def _with_places_filled(instance: Instance, members: np.ndarray) -> Instance:
    """So many places of each need with a penalty must be filled. One that keeps some to spare becomes two
    needs."""
    filled = np.minimum(members, instance.counts) * instance.is_soft
    if not filled.any():
        return instance
    copies = 1 + ((filled > 0) & (filled < instance.counts))
    origin = np.arange(instance.p).repeat(copies)
    is_hard = (filled > 0)[origin] & (np.diff(origin, prepend=-1) > 0)
    left = instance.counts - filled * instance.one_role[instance.need_groups]
    rules = replace(
        instance.rules.for_needs(origin),
        counts=np.where(is_hard, filled[origin], left[origin]),
        penalties=np.where(is_hard, np.inf, instance.penalties[origin]),
    )
    needs = Ragged(np.append(0, copies.cumsum())[instance.needs.start], instance.needs.items[origin])
    return replace(instance, needs=needs, rules=rules)
