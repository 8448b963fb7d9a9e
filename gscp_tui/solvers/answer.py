"""The best that is known in a search. Nothing unverified gets in."""

import math

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.result import Status
from gscp_tui.model.verify import first_violation, shortfall, total_cost
from gscp_tui.solvers.events import End
from gscp_tui.solvers.problem import ROUNDED_TOLERANCE
from gscp_tui.solvers.reduction import Reduction


class WrongAnswer(RuntimeError):
    """A solver claimed something that the verifier refutes."""


class Answer:
    """All in the instance's terms. ``assignment`` is a cover, or leaves ``missing`` places empty."""

    def __init__(self, reduction: Reduction, solver: str) -> None:
        self.assignment: Assignment | None = None
        self.cost: float | None = None
        self.bound: float | None = None
        self.missing = 0
        self.infeasible = False
        self._reduction, self._solver = reduction, solver
        self._units = math.inf
        """The objective in the problem's units, where it does not follow from the cost."""
        self._best_possible = False
        self._no_plan = False
        """Whether even a partial plan is ruled out, as by more required resources than the teams hold."""

    @property
    def status(self) -> Status:
        if self.infeasible:
            return "infeasible"
        if self.cost is None or self.missing:
            return "unknown"
        return "optimal" if self.bound == self.cost else "feasible"

    @property
    def proof(self) -> End | None:
        """What is proven, once no search could improve on it."""
        status, rounded = self.status, self._reduction.units.error
        if status == "optimal":
            return End.OPTIMAL
        if status == "infeasible" and (self._no_plan or not self._reduction.partial):
            return End.INFEASIBLE
        if not self._best_possible:
            return None
        if self.missing:
            return End.BEST_PLAN_ROUNDED if rounded else End.BEST_PLAN
        return End.BEST_COVER_ROUNDED if rounded else End.BEST_COVER

    def take_solution(self, found: Assignment) -> None:
        """Keeps a solution of the problem, without its redundant resources, if it is the best so far."""
        reduction, instance = self._reduction, self._reduction.instance
        assignment = reduction.trimmed(found)
        if wrong := first_violation(instance, assignment, reduction.partial):
            raise WrongAnswer(f"the solver {self._solver} gave an invalid cover: {wrong}")
        cost = total_cost(instance, assignment)
        missing = shortfall(instance, assignment).places if reduction.partial else 0
        if self.cost is None or (missing, cost) < (self.missing, self.cost):
            self.assignment, self.cost, self.missing = assignment, cost, missing
            if missing:
                self.bound = None  # a bound on covers says nothing about this plan's cost
            if reduction.partial or reduction.units.error:
                self._units = reduction.objective(assignment)

    def covers_among(self, solutions: list[Assignment]) -> list[Assignment]:
        """The best cover, and then the other solutions of the problem that leave no place empty, by cost."""
        if self.assignment is None or self.missing:
            return []
        reduction, instance = self._reduction, self._reduction.instance
        others = [each for each in map(reduction.to_instance, solutions) if each != self.assignment]
        for other in others:
            if wrong := first_violation(instance, other, reduction.partial):
                raise WrongAnswer(f"the solver {self._solver} gave an invalid cover: {wrong}")
        covers = [each for each in others if not (reduction.partial and shortfall(instance, each).places)]
        return [self.assignment, *sorted(covers, key=lambda cover: total_cost(instance, cover))]

    def take_bound(self, units: float | None) -> None:
        """Takes a lower bound on the problem."""
        if units is None:
            return
        reduction = self._reduction
        self._best_possible = math.inf > units > self._units * (1 - 2 * reduction.units.slack) - 1
        if reduction.rules_out_covers(units):
            self._no_plan = units == math.inf
            if self.assignment is not None and (self._no_plan or not self.missing):
                raise WrongAnswer(f"the solver {self._solver} ruled out a cover that exists")
            self.bound, self.infeasible = None, True
        elif not (self.infeasible or self.missing):
            self._raise_bound(reduction.units.bound(max(units, 0)))

    def _raise_bound(self, bound: float) -> None:
        self.bound = bound if self.bound is None else max(self.bound, bound)
        if self.cost is not None:
            tolerance = ROUNDED_TOLERANCE * self.cost if self._reduction.units.error else 0
            if self.bound > self.cost * (1 + 1e-15) + tolerance:
                raise WrongAnswer(f"the solver {self._solver} gave a bound above a cover's cost")
            if self.bound >= self.cost - tolerance:
                self.bound = self.cost
