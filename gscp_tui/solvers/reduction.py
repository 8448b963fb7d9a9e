"""Turns an instance into the problem that a solver sees, and assignments back and forth."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.redundancy import without_redundant
from gscp_tui.model.verify import shortfall, skipped
from gscp_tui.solvers.partial import Artificials, with_artificials, without_artificials
from gscp_tui.solvers.problem import Problem, Units, prepare, whole_costs


class Reduction(ABC):
    """Costs are whole numbers of one unit. In a partial plan, each empty place costs ``penalty``."""

    units: Units
    skip_costs: np.ndarray
    penalty = np.inf
    """More than any cover costs, so a bound this high proves that there is none."""
    is_settled = False
    """Whether the pins alone are the best cover."""

    def __init__(self, instance: Instance, partial: bool) -> None:
        self.instance, self.partial = instance, partial

    @abstractmethod
    def pair_costs(self, resources: np.ndarray, groups: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def trimmed(self, found: Assignment) -> Assignment:
        """A solver's solution in the instance's terms, without its redundant resources."""

    def to_problem(self, assignment: Assignment) -> Assignment:
        return assignment

    def to_instance(self, assignment: Assignment) -> Assignment:
        return assignment

    def objective(self, assignment: Assignment) -> float:
        """What a solver pays for this assignment of the instance."""
        cost = self.pair_costs(assignment.resources, assignment.groups).sum()
        cost += self.skip_costs[skipped(self.instance, assignment)].sum()
        return float(
            cost + self.penalty * shortfall(self.instance, assignment).places if self.partial else cost
        )

    def rules_out_covers(self, bound: float) -> bool:
        """Whether this bound on the problem proves that the instance has no cover."""
        return bound == np.inf or bound > self.penalty - 1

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

    def __init__(
        self, instance: Instance, partial: bool, trim: Callable[[Problem, Assignment], Assignment] | None
    ) -> None:
        super().__init__(instance, partial)
        self.problem, self.units = prepare(instance, instance.p + 1 if partial else 1)
        self.skip_costs, self.trim = instance.skip_cost, trim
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
    """Changes only the unit of cost. Solvers read the rules from the instance, and answer in its terms."""

    def __init__(self, instance: Instance, partial: bool) -> None:
        super().__init__(instance, partial)
        written = len(instance.costs.items)
        values = np.append(instance.costs.items, np.where(instance.skippable, instance.skip_cost, np.inf))
        headroom = int(instance.places.sum() + instance.min_size.sum()) + 1 if partial else 1
        whole, step, error = whole_costs(values, instance.dearest_cover * headroom)
        self.costs, self.skip_costs = instance.costs._replace(items=whole[:written]), whole[written:]
        self.units = Units(step, Decimal(0), error * (instance.largest_cover + instance.m))
        self.dearest = self.costs.dearest * instance.largest_cover + self.skip_costs[instance.skippable].sum()
        """No cover without a redundant resource costs more."""
        if partial:
            self.penalty = self.dearest + 1

    def pair_costs(self, resources: np.ndarray, groups: np.ndarray) -> np.ndarray:
        return self.costs.at(resources, groups)

    def cost_when_empty(self, groups: np.ndarray) -> float:
        """What ``objective`` counts for these groups if they have no members."""
        places = (self.instance.places + self.instance.min_size)[groups]
        otherwise = self.penalty * places if self.partial else 0.0
        return float(np.where(self.instance.skippable[groups], self.skip_costs[groups], otherwise).sum())

    def trimmed(self, found: Assignment) -> Assignment:
        return without_redundant(self.instance, found)


def _in_units(name: str) -> bool:
    return name.endswith(("_cost", "_fitness"))
