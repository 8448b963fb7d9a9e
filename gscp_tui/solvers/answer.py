"""The best that is known in a search. Nothing unverified gets in."""

import math
from typing import NamedTuple

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Status
from gscp_tui.model.verify import first_violation, shortfall, total_cost
from gscp_tui.solvers.events import End
from gscp_tui.solvers.problem import cutoff_below
from gscp_tui.solvers.reduction import Reduction


class WrongAnswer(RuntimeError):
    """A solver claimed something that the verifier refutes."""


class Plan(NamedTuple):
    """A cover, or a partial plan that leaves ``missing`` places empty."""

    assignment: Assignment
    cost: float
    missing: int


class Verified(NamedTuple):
    plan: Plan
    units: float


def verified_plan(instance: Instance, assignment: Assignment, partial: bool, solver: str) -> Plan:
    if wrong := first_violation(instance, assignment, partial):
        raise WrongAnswer(f"the solver {solver} gave an invalid cover: {wrong}")
    missing = shortfall(instance, assignment).places if partial else 0
    return Plan(assignment, total_cost(instance, assignment), missing)


def status_of(infeasible: bool, cost: float | None, bound: float | None, missing: int) -> Status:
    if infeasible:
        return "infeasible"
    if cost is None or missing:
        return "unknown"
    return "optimal" if bound == cost else "feasible"


class Answer:
    """All in the instance's terms. ``assignment`` is a cover, or leaves ``missing`` places empty.

    It takes solutions and bounds after ``use_units``.
    """

    _reduction: Reduction

    def __init__(self, solver: str, partial: bool) -> None:
        self.assignment: Assignment | None = None
        self.cost: float | None = None
        self.bound: float | None = None
        self.missing = 0
        self.infeasible = False
        self.is_closed = False
        """Whether no solution has fewer units. That is a proof unless the costs were rounded too coarsely."""
        self._solver, self._partial = solver, partial
        self._units = math.inf
        """The least objective seen, in the problem's units."""
        self._no_plan = False
        """Whether even a partial plan is ruled out, as by more required resources than the teams hold."""

    @property
    def status(self) -> Status:
        return status_of(self.infeasible, self.cost, self.bound, self.missing)

    @property
    def proof(self) -> End | None:
        """What is proven, once no search could improve on it."""
        status = self.status
        if status == "optimal":
            return End.OPTIMAL
        if status == "infeasible" and (self._no_plan or not self._partial):
            return End.INFEASIBLE
        return End.BEST_PLAN if self.missing and self._is_proven else None

    @property
    def _is_proven(self) -> bool:
        return self.is_closed and self.cost is not None and self._reduction.units.can_prove(self.cost)

    def use_units(self, reduction: Reduction) -> None:
        self._reduction, self.is_closed = reduction, False
        self._units = math.inf if self.assignment is None else reduction.objective(self.assignment)

    def verified(self, found: Assignment) -> Verified:
        """A solution of the problem, without its redundant resources. Any thread may ask."""
        plan = self._plan(self._reduction.trimmed(found))
        return Verified(plan, self._reduction.objective(plan.assignment))

    def _plan(self, assignment: Assignment) -> Plan:
        return verified_plan(self._reduction.original, assignment, self._reduction.partial, self._solver)

    def take(self, verified: Verified) -> None:
        """Keeps it if it is the best so far."""
        (assignment, cost, missing), units = verified
        if self.cost is None or (missing, cost, units) < (self.missing, self.cost, self._units):
            self.assignment, self.cost, self.missing = assignment, cost, missing
            if missing or (self.bound or 0) > cost:  # it holds for covers only, or was stored in error
                self.bound = None
        self._units = min(self._units, units)

    def take_solution(self, found: Assignment) -> None:
        self.take(self.verified(found))

    def covers_among(self, solutions: list[Assignment]) -> list[Assignment]:
        """The best cover, and then the other solutions of the problem that leave no place empty, by cost."""
        if self.assignment is None or self.missing:
            return []
        others = (each for each in map(self._reduction.to_instance, solutions) if each != self.assignment)
        plans = sorted(map(self._plan, others), key=lambda plan: plan.cost)
        return [self.assignment, *(plan.assignment for plan in plans if not plan.missing)]

    def take_bound(self, units: float | None) -> None:
        """Takes a lower bound on the problem."""
        if units is None:
            return
        reduction = self._reduction
        if self.assignment is not None:
            self.is_closed = math.inf > units > cutoff_below(self._units, reduction.units.slack)
        if reduction.rules_out_covers(units):
            self._no_plan = units == math.inf
            if self.assignment is not None and (self._no_plan or not self.missing):
                raise WrongAnswer(f"the solver {self._solver} ruled out a cover that exists")
            self.bound, self.infeasible = None, True
        elif not (self.infeasible or self.missing):
            self._raise_bound(reduction.units.bound(max(units, 0)))

    def _raise_bound(self, bound: float) -> None:
        """Only a proof brings it up to the cost, though a smaller gap may be lost in a float's last digit."""
        if self.cost is None:
            self.bound = max(self.bound or 0, bound)
        elif bound > self.cost * (1 + 1e-15):
            raise WrongAnswer(f"the solver {self._solver} gave a bound above a cover's cost")
        elif self._is_proven or self.cost == 0:
            self.bound = self.cost
        else:
            self.bound = max(self.bound or 0, min(bound, math.nextafter(self.cost, 0)))
