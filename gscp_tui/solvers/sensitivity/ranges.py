"""For each resource, the best cover known that does the opposite with it, and a bound on such covers."""

import math

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.outcome import rule_outcomes
from gscp_tui.model.redundancy import without_redundant
from gscp_tui.model.sensitivity import Sensitivity
from gscp_tui.model.verify import exact_cost, first_violation, plain_number, total_cost
from gscp_tui.solvers.answer import WrongAnswer
from gscp_tui.solvers.sensitivity.changes import added, moves, with_fewer_moves
from gscp_tui.solvers.sensitivity.variants import Variant
from gscp_tui.solvers.units import ROUNDED_TOLERANCE


class Ranges:
    """A cover found for one resource counts for all that it fits. Nothing unverified gets in."""

    def __init__(self, instance: Instance, cover: Assignment) -> None:
        self._instance, self._cover = instance, cover
        self._cost = total_cost(instance, cover)
        self._groups: list[tuple[str, ...]] = [()] * instance.n
        for j, i in zip(cover.resources.tolist(), cover.groups.tolist(), strict=True):
            self._groups[j] += (instance.groups[i],)
        self.best, self.best_cost = cover, self._cost
        self.used = np.bincount(cover.resources, minlength=instance.n) > 0
        self.lifts_rules = self.used & (
            (instance.pins > 0) | instance.required | instance.wants_hours | (instance.block_sizes > 1)
        )
        """Those whose loss lifts a rule, so that the instance's bounds do not hold without them."""
        self.low, self.high = np.zeros(instance.n), np.full(instance.n, np.inf)
        self.changed = np.ones(instance.n, bool)
        """Since ``sensitivity`` was last asked."""
        self.covers: dict[int, Assignment] = {}

    def is_proven(self, j: int) -> bool:
        return bool(self.low[j] >= self.high[j])

    def offer(self, cover: Assignment) -> None:
        """Takes a cover of the instance itself."""
        cost = _verified_cost(self._instance, cover)
        if cost < self.best_cost:
            self.best, self.best_cost = cover, cost
        present = np.bincount(cover.resources, minlength=self._instance.n) > 0
        for j in ((present != self.used) & (cost < self.high)).nonzero()[0].tolist():
            self._keep(j, cover, cost)

    def offer_for(self, variant: Variant, cover: Assignment | None) -> None:
        if cover is None:
            return
        if not self.lifts_rules[variant.resource]:
            self.offer(cover)
        elif (cost := _verified_cost(variant.instance, cover)) < self.high[variant.resource]:
            self._keep(variant.resource, cover, cost)

    def prove(self, j: int, bound: float) -> None:
        """Records that no cover below this beats the best one known."""
        if (bound := min(bound, self.high[j])) > self.low[j]:
            self.low[j], self.changed[j] = bound, True

    def prove_all(self, bound: float) -> None:
        """Takes a bound on the instance itself."""
        raised = ~self.lifts_rules & (self.low < bound)
        self.low[raised], self.changed[raised] = bound, True

    def sensitivity(self, j: int) -> Sensitivity:
        instance, low = self._instance, float(self.low[j])
        name, groups = instance.resources[j], self._groups[j]
        self.changed[j] = False
        if j not in self.covers:
            bound = None if low == math.inf else added(low, -self._cost)
            return Sensitivity(resource=name, groups=groups, extra=None, bound=bound)
        variant = (
            instance if groups and not self.lifts_rules[j] else Variant(instance, j, not groups).instance
        )
        cover = with_fewer_moves(instance, self._cover, without_redundant(variant, self.covers[j]), j)
        cost = _verified_cost(variant, cover)
        self._keep(j, cover, cost)
        self.changed[j] = False
        extra = plain_number(exact_cost(variant, cover) - exact_cost(instance, self._cover))
        skipped = (
            rule_outcomes(instance, cover, False)["skipped"] if instance.rules.skip_cost is not None else None
        )
        return Sensitivity(
            resource=name,
            groups=groups,
            extra=extra,
            bound=extra if self.is_proven(j) else min(added(low, -self._cost), extra),
            moves=tuple(sorted(moves(instance, self._cover, cover), key=lambda move: move.resource != name)),
            skipped=None if skipped is None else tuple(skipped),
        )

    def _keep(self, j: int, cover: Assignment, cost: float) -> None:
        if cost < self.low[j] * (1 - ROUNDED_TOLERANCE):
            raise WrongAnswer(f"a cover costs less than the bound for {self._instance.resources[j]!r}")
        self.covers[j], self.high[j], self.changed[j] = cover, cost, True


def _verified_cost(instance: Instance, cover: Assignment) -> float:
    if wrong := first_violation(instance, cover):
        raise WrongAnswer(f"the search for a resource's worth gave an invalid cover: {wrong}")
    return total_cost(instance, cover)
