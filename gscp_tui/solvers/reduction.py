"""Turns an instance into the problem that a solver sees, and assignments back and forth."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.charges import Charges
from gscp_tui.model.instance import MAX_TOTAL, Instance
from gscp_tui.model.redundancy import without_redundant
from gscp_tui.model.verify import decimal_sum, first_violation, incurred, shortfall, skipped, uncovered_needs
from gscp_tui.solvers.presolve.forced import forced_pairs, forced_skips, with_fewer_empty_places
from gscp_tui.solvers.presolve.partial import Artificials, with_artificials, without_artificials
from gscp_tui.solvers.problem import Problem, is_cover, problem_of
from gscp_tui.solvers.tariff import Tariff
from gscp_tui.solvers.units import Units

_WIDE = 1e6
"""Forced costs are looked for where the dearest cost is this many times the cheapest."""


class Reduction(ABC):
    """Costs are whole numbers of one unit. In a partial plan, each empty place costs ``penalty``.

    Only solutions up to the ``ceiling`` are of interest, so any dearer cost is lowered to just above it.
    """

    penalty = np.inf
    """More than any cover costs and the slack on top, so that no proof can overlook an empty place."""
    is_settled = False
    """Whether the pins alone are the best cover."""

    charges: Charges | None = None
    """Their rates, if the instance has any."""

    _settles_pins = False

    def __init__(
        self, original: Instance, partial: bool, ceiling: float = math.inf, binding: Instance | None = None
    ) -> None:
        """``binding`` is the instance without its idle rules, if they are to be left out."""
        self.original, self.partial, self.ceiling = original, partial, ceiling
        self.instance = instance = with_fewer_empty_places(binding or original, partial)
        """For the solvers. It has the original's covers, and its best partial plans."""
        tariff = Tariff.of(instance)
        values, forced = self._costs_in_play(tariff.flat())
        self._dearest_cost = float(values.max(initial=0.0, where=values < np.inf))
        if (cap := _cap(ceiling, forced)) < self._dearest_cost:
            values, self._dearest_cost = np.where(values < np.inf, np.minimum(values, cap), np.inf), cap
        places = int(instance.places.sum() + instance.min_size.sum()) if partial else 0
        whole, units = tariff.in_units(instance, values, MAX_TOTAL / (places + 1))
        self.units = replace(units, forced=forced)
        self.costs, self.skip_costs, self.charges = tariff.refilled(whole)

    def _costs_in_play(self, values: np.ndarray) -> tuple[np.ndarray, Decimal]:
        """The tariff's, with 0 for those that every plan pays; and the sum of those."""
        instance, costs = self.instance, self.instance.costs
        paid, skips = instance.pinned if self._settles_pins else Assignment.of(), np.zeros(instance.m, bool)
        dearest = values.max(initial=0.0, where=values < np.inf)
        pins = len(paid)
        if not instance.uses_gscp_3 and ((values < dearest / _WIDE) & (values > 0)).any():
            paid, skips = forced_pairs(instance, self.partial), forced_skips(instance, self.partial)
        self._takes_out_more = bool(len(paid) > pins or skips.any())
        if not (len(paid) or skips.any()):
            return values, Decimal(0)
        free = np.bincount(paid.resources, minlength=instance.n).astype(bool).repeat(costs.lengths())
        values = np.where(np.append(free, skips)[: len(values)] & (values < np.inf), 0.0, values)
        if self._settles_pins:
            values[: len(free)][instance.pins.repeat(costs.lengths()) > 0] = np.inf
        return values, decimal_sum([*costs.at(paid.resources, paid.groups), *instance.skip_cost[skips]])

    def fingerprint(self) -> np.ndarray:
        """The ceiling, and all else that a saved cost or bound depends on."""
        units, places = self.units, self.instance.places.sum() + self.instance.min_size.sum()
        tiers = [value for tier in units.tiers for value in tier]
        return np.array([self.ceiling, units.step, units.forced, self.penalty, places, *tiers], float)

    def has_fingerprint(self, saved: np.ndarray | None) -> bool:
        """A checkpoint with none has all costs but the pins' in their common step, or else in 15 digits."""
        if saved is not None:
            return np.array_equal(saved, self.fingerprint())
        units = self.units
        if units.error and (
            units.error < float(units.step) / 100 or self.instance.pins.any() or self.partial
        ):
            return False
        return not (self._takes_out_more or units.tiers or self.instance is not self.original)

    def is_finer_under(self, ceiling: float, times: float = 1.0) -> bool:
        """Whether the costs are rounded, and this ceiling would lower the dearest so many times."""
        return bool(self.units.error) and times * _cap(ceiling, self.units.forced) < self._dearest_cost

    @abstractmethod
    def pair_costs(self, resources: np.ndarray, groups: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def trimmed(self, found: Assignment) -> Assignment:
        """A solver's solution in the instance's terms, without its redundant resources."""

    def to_problem(self, assignment: Assignment) -> Assignment:
        return assignment

    def to_instance(self, assignment: Assignment) -> Assignment:
        return assignment

    def cost_of(self, solution: Assignment) -> float:
        """What a solver pays for this solution in its own terms."""
        return self.objective(solution)

    def is_solution(self, solution: Assignment) -> bool:
        return first_violation(self.instance, solution, self.partial) is None

    def quickly_trimmed(self, solution: Assignment) -> Assignment:
        """Without its redundant resources, if those are quick to find. Else that is left to the search."""
        return solution

    @cached_property
    def dearest(self) -> float:
        """No cover of the instance without a redundant resource costs more."""
        skips = float(self.skip_costs[self.instance.skippable].sum())
        charges = 0.0 if self.charges is None else self.charges.times(Charges.highest(self.instance))
        return self.costs.dearest * self.instance.largest_cover + skips + charges

    def cost_when_empty(self, groups: np.ndarray) -> float:
        """What ``objective`` counts for these groups if they have no members."""
        instance = self.instance
        otherwise = self.penalty * (instance.places + instance.min_size)[groups] if self.partial else 0.0
        if self.charges is not None:
            fines = self.charges.penalties * instance.counts
            otherwise = otherwise + np.bincount(instance.need_groups, fines, instance.m)[groups]
        return float(np.where(self.instance.skippable[groups], self.skip_costs[groups], otherwise).sum())

    def objective(self, assignment: Assignment) -> float:
        """What a solver pays for this assignment of the instance."""
        cost = self.pair_costs(assignment.resources, assignment.groups).sum()
        cost += self.skip_costs[skipped(self.instance, assignment)].sum()
        if self.charges is not None:
            cost += self.charges.times(incurred(self.instance, assignment))
        return float(
            cost + self.penalty * shortfall(self.instance, assignment).places if self.partial else cost
        )

    def rules_out_covers(self, bound: float) -> bool:
        """Whether this bound on the problem proves that the instance has no cover."""
        return bound == np.inf or bound > self.penalty - 1 - self.units.slack

    def stats(self, stats: dict[str, float]) -> dict[str, float]:
        return {name: self.units.value(value) if _in_units(name) else value for name, value in stats.items()}

    def step(self, step: dict[str, Any]) -> dict[str, Any]:
        """A solver's account of a step, in the instance's terms."""
        for name, value in step.items():
            if _in_units(name) and value is not None:
                step[name] = self.units.values(np.asarray(value, float)).tolist()
            elif name in ("trail", "family"):
                step[name] = [self.step(each) for each in value]
        return step


class PlainReduction(Reduction):
    """To the paper's model: pins are settled, levels become skills, and empty places artificial resources."""

    _settles_pins = True

    def __init__(
        self,
        original: Instance,
        partial: bool,
        trim: Callable[[Problem, Assignment], Assignment] | None,
        ceiling: float = math.inf,
        binding: Instance | None = None,
    ) -> None:
        super().__init__(original, partial, ceiling, binding)
        instance = self.instance
        self.problem = problem_of(instance, self.costs, self.units.slack)
        self.trim = trim
        """The compiled trimmer, once there is one."""
        self.is_settled = len(self.problem.needs.items) == 0
        self._artificials: Artificials | None = None
        if partial:
            self._artificials = with_artificials(self.problem, instance.largest_cover)
            self.problem, self.penalty = self._artificials.problem, self._artificials.penalty

    def pair_costs(self, resources: np.ndarray, groups: np.ndarray) -> np.ndarray:
        return np.where(self.instance.pins[resources], 0.0, self.problem.costs.at(resources, groups))

    def trimmed(self, found: Assignment) -> Assignment:
        if self.trim is None:
            return without_redundant(self.instance, self.to_instance(found))
        return self.to_instance(self.trim(self.problem, found))

    def cost_of(self, solution: Assignment) -> float:
        return self.problem.cost_of(solution)

    def is_solution(self, solution: Assignment) -> bool:
        return is_cover(self.problem, solution)

    def quickly_trimmed(self, solution: Assignment) -> Assignment:
        return solution if self.trim is None else self.trim(self.problem, solution)

    def to_problem(self, assignment: Assignment) -> Assignment:
        free = assignment.keep(self.instance.pins[assignment.resources] == 0)
        return self._artificials.completed(free) if self._artificials else free

    def to_instance(self, assignment: Assignment) -> Assignment:
        if self._artificials:
            assignment = assignment.keep(assignment.resources < self.instance.n)
        return assignment + self.instance.pinned

    def step(self, step: dict[str, Any]) -> dict[str, Any]:
        step = super().step(step)
        if self.instance.uses:  # a level's skill is numbered by the first need of it
            origin = np.append(np.arange(len(self.instance.skills)), self.instance.needs.items).tolist()
            if "open_needs" in step:
                step["open_needs"] = [[group, origin[skill]] for group, skill in step["open_needs"]]
            if step.get("skill") is not None:
                step["skill"] = origin[step["skill"]]
        return without_artificials(step, self.instance.n) if self.partial else step


class RuledReduction(Reduction):
    """Solvers read the rules from the instance, and answer in its terms."""

    def __init__(
        self, original: Instance, partial: bool, ceiling: float = math.inf, binding: Instance | None = None
    ) -> None:
        super().__init__(original, partial, ceiling, binding)
        if partial:
            self.penalty = self.dearest + 1 + self.units.slack

    def pair_costs(self, resources: np.ndarray, groups: np.ndarray) -> np.ndarray:
        return self.costs.at(resources, groups)

    def trimmed(self, found: Assignment) -> Assignment:
        return without_redundant(self.instance, found)


class LiteralReduction(Reduction):
    """Changes nothing, for an algorithm that proves nothing and reads the instance's own costs."""

    def __init__(self, original: Instance, partial: bool) -> None:
        self.original = self.instance = original
        self.partial, self.ceiling, self.units = partial, math.inf, Units(Decimal(1))
        self.penalty = original.dearest_cover + 1 if partial else math.inf
        self.costs, self.skip_costs = original.costs, original.skip_cost
        self.is_settled = original.is_plain and not len(uncovered_needs(original, original.pinned))

    def pair_costs(self, resources: np.ndarray, groups: np.ndarray) -> np.ndarray:
        return self.costs.at(resources, groups)

    def trimmed(self, found: Assignment) -> Assignment:
        """The solver trims what it finds."""
        return self.instance.pinned if self.is_settled else found


def _cap(ceiling: float, forced: Decimal) -> float:
    """A round cost that puts any solution which pays it above the ceiling."""
    if ceiling == math.inf:
        return ceiling
    in_play = 1.01 * max(ceiling - float(forced), 0.0) + 2 * math.ulp(ceiling)
    digit = Decimal(1).scaleb(math.floor(math.log10(max(in_play, 1e-290))))
    return float((Decimal(in_play) // digit + 1) * digit)


def _in_units(name: str) -> bool:
    return name.endswith(("_cost", "_fitness"))
