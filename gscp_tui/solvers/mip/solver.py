"""`mip` as a solver: hands the Boolean model to HiGHS, and follows it as it works."""

import math
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.boolean import CHARGED, BooleanModel, boolean_model, least_variables
from gscp_tui.model.coverage import NO_ROLE, roles
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.verify import first_violation, incurred, skipped
from gscp_tui.solvers.base import Solver, clock
from gscp_tui.solvers.events import End, Ending
from gscp_tui.solvers.memory import require_memory
from gscp_tui.solvers.mip.precision import cheaper_than, safe_bound, scale_of
from gscp_tui.solvers.mip.process import HighsProcess
from gscp_tui.solvers.mip.program import Program
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.settings import Settings

_BYTES_A_VARIABLE, _BYTES_A_SKILL = 1000, 100
"""On the low side: by its first LP, both processes together were measured at 1,400 bytes a variable."""


def costs_of(model: BooleanModel, reduction: Reduction) -> np.ndarray:
    """Of each variable, in whole steps."""
    x, skip, empty = (model.variables[kind] for kind in ("x", "skip", "empty"))
    cost = np.zeros(len(model.cost))
    cost[x.span] = reduction.pair_costs(*x.indices)
    cost[skip.span] = reduction.skip_costs[skip.indices[0]]
    cost[empty.span] = reduction.penalty
    for kind, rates in zip(CHARGED, reduction.charges or (), strict=False):
        cost[model.variables[kind].span] = rates[model.variables[kind].indices[0]]
    return cost


class Mip(Solver):
    def __init__(self, reduction: Reduction, settings: Settings, model: BooleanModel | None = None) -> None:
        """With a ``model`` of some pairs, its bounds hold only for the covers made of those."""
        super().__init__(settings)
        self._reduction = reduction
        self._model = model or boolean_model(reduction.instance, useful_only=True, partial=reduction.partial)
        self._cost = costs_of(self._model, reduction)
        self.bound = 0.0
        self._best: Assignment | None = None
        """In the instance's terms."""
        self._best_cost = math.inf
        self._cutoff = math.inf
        """The program at hand holds only the solutions that cost less."""
        self._scale, self._earlier_steps = 1.0, 0
        self._process: HighsProcess | None = None

    @classmethod
    def create(cls, reduction: Reduction, settings: Settings) -> "Mip":
        return cls(reduction, settings)

    @classmethod
    def check_memory(cls, instance: Instance, settings: Settings) -> None:
        variables = least_variables(instance)
        try:
            check_size(variables=variables)
        except InputError as error:
            raise InputError(f"the Boolean model is too large ({error.cause}); use the solver auto") from None
        needed = _BYTES_A_VARIABLE * variables + _BYTES_A_SKILL * len(instance.has.items)
        require_memory(needed, "the Boolean model", "use the solver auto")

    @classmethod
    def compile(cls) -> None:
        process = HighsProcess()
        process.hear(60.0)
        process.give_back()

    def advance(self, deadline: float, last_step: int) -> None:
        if self._process is None:
            self._begin()
            return
        self._process.proceed()
        while self._process is not None:
            for message in self._process.hear(min(deadline - clock(), 1.0)):
                self._take(message)
            if (self.bound or 0.0) >= self._best_cost and clock() < deadline:
                continue  # its last message is due, and frees the process for the next search
            if self.found is not None or self.steps >= last_step or clock() >= deadline:
                break

    def _begin(self) -> None:
        model = self._model
        if len(model.cost) == 0:  # HiGHS takes no empty program
            self._take({"chosen": []})
            self.bound = self._best_cost
            return
        cost = np.where(self._cost < self._cutoff, self._cost, 0.0)
        self._scale = scale_of(cost)
        jobs, seed = np.array(self.settings["jobs"]), np.array(self.settings["seed"])
        matrix = *model.entries, model.values, model.lower, model.upper
        program = Program(cost / self._scale, model.ceiling, *matrix, self._known(), jobs, seed)
        self._process, self._earlier_steps = HighsProcess.take(), self.steps
        exact = self._cutoff < math.inf
        self._process.send(cheaper_than(program, self._cost, self._cutoff) if exact else program)

    def _known(self) -> np.ndarray:
        """The value of every variable in the best cover.

        Given only some, HiGHS searches for the rest, and reports that search's bound as the program's.
        """
        if (best := self._best) is None:
            return np.zeros(0)
        instance, model = self._reduction.instance, self._model
        x, skip, y, empty = (model.variables[kind] for kind in ("x", "skip", "y", "empty"))
        known = np.zeros(len(model.cost))
        known[x.span] = best.holds(*x.indices)
        known[skip.span] = skipped(instance, best)[skip.indices[0]]
        role = roles(instance, best)
        known[y.span] = Assignment.of(best.resources[role != NO_ROLE], role[role != NO_ROLE]).holds(
            *y.indices
        )
        for kind, amounts in zip(
            CHARGED, incurred(instance, best) if instance.uses_gscp_3 else (), strict=False
        ):
            known[model.variables[kind].span] = amounts[model.variables[kind].indices[0]]
        filled = np.bincount(
            model.entries.items, model.values * known[model.entries.owners()], len(model.lower)
        )
        known[empty.span] = np.maximum(model.lower - filled, 0)[empty.indices[0]].clip(
            0, model.ceiling[empty.span]
        )
        return known

    def _take(self, message: dict[str, Any]) -> None:
        reduction = self._reduction
        if "chosen" in message:
            assignment = self._model.assignment(np.array(message["chosen"], np.int64))
            valid = first_violation(reduction.instance, assignment, reduction.partial) is None
            if valid and (cost := reduction.objective(assignment)) < self._best_cost:
                self.found, self._best, self._best_cost = reduction.to_problem(assignment), assignment, cost
        if "nodes" in message:
            self.steps = self._earlier_steps + message["nodes"]
        if "bound" in message:
            bound = safe_bound(message["bound"], self._scale, len(self._cost), message.get("optimal", False))
            if 0 < bound < math.inf:
                self.bound = max(self.bound or 0.0, min(float(math.ceil(bound)), self._best_cost))
        if "end" in message:
            self._finish(message)

    def _finish(self, message: dict[str, Any]) -> None:
        if self._process is not None and "died" not in message:
            self._process.give_back()
        self._process = None
        if message.get("infeasible") and self._best_cost == self._cutoff:
            self.bound = self._cutoff
        elif message.get("solved") and (self.bound or 0) < self._best_cost < self._cutoff:
            self._cutoff = self._best_cost
            return
        self.ending = Ending(End.HIGHS_DIED if "died" in message else End.HIGHS, message["end"])

    def offer(self, cover: Assignment) -> None:
        self._best = self._reduction.to_instance(cover)
        self._best_cost = self._reduction.objective(self._best)

    def stats(self) -> dict[str, float]:
        return {"nodes": self.steps}

    def suspend(self) -> None:
        if self._process is not None:
            self._process.pause()
