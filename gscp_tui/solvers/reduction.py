"""Turns an instance into the problem that a solver sees, and assignments back and forth."""

from typing import Any

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.solvers.partial import Artificials, with_artificials, without_artificials
from gscp_tui.solvers.problem import prepare


class Reduction:
    def __init__(self, instance: Instance, partial: bool) -> None:
        self.instance, self.partial = instance, partial
        self.problem, self.units = prepare(instance, instance.p + 1 if partial else 1)
        self.artificials: Artificials | None = None
        if partial:
            self.artificials = with_artificials(self.problem, instance.largest_cover)
            self.problem = self.artificials.problem

    @property
    def is_settled(self) -> bool:
        """Whether the pins alone are the best cover."""
        return len(self.problem.needs.items) == 0

    def to_problem(self, assignment: Assignment) -> Assignment:
        free = assignment.keep(self.instance.pins[assignment.resources] == 0)
        return self.artificials.completed(free) if self.artificials else free

    def to_instance(self, assignment: Assignment) -> Assignment:
        if self.artificials:
            assignment = assignment.keep(assignment.resources < self.instance.n)
        return assignment + self.instance.pinned

    def rules_out_covers(self, bound: float) -> bool:
        """Whether this bound on the problem proves that the instance has no cover."""
        return bound == np.inf or (self.artificials is not None and bound > self.artificials.penalty - 1)

    def stats(self, stats: dict[str, float]) -> dict[str, float]:
        return {name: self.units.value(value) if _in_units(name) else value for name, value in stats.items()}

    def step(self, step: dict[str, Any]) -> dict[str, Any]:
        """A solver's account of a step, in the instance's terms."""
        for name, value in step.items():
            if _in_units(name) and value is not None:
                step[name] = self.units.values(np.asarray(value, float)).tolist()
        return without_artificials(step, self.instance.n) if self.partial else step


def _in_units(name: str) -> bool:
    return name.endswith(("_cost", "_fitness"))
