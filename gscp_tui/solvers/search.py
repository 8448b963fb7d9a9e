"""Drives any solver: instant proofs, limits, verification, history, and the result."""

import gc
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import import_module
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.diagnosis import explanation, instant_proof
from gscp_tui.model.instance import Instance, require_instance
from gscp_tui.model.result import Result, Status
from gscp_tui.model.verify import broken_rule, fault, total_cost, uncovered_by_name, uncovered_needs
from gscp_tui.solvers.base import Solver, State, clock
from gscp_tui.solvers.catalog import DEFAULT_SOLVER, SOLVERS
from gscp_tui.solvers.history import blank_rows
from gscp_tui.solvers.partial import StandIns, with_stand_ins, without_stand_ins
from gscp_tui.solvers.problem import ROUNDED_TOLERANCE, prepare
from gscp_tui.solvers.settings import LIMITS, Settings

SLICE = 0.05
"""Seconds of work between two looks at signals and commands."""
_NO_ROWS = blank_rows(0)


@cache
def load_solver(name: str) -> type[Solver]:
    """Imports a solver and compiles its kernels: seconds the first time after an install, then quick."""
    module, _, attribute = SOLVERS[name].location.partition(":")
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)  # the compiler makes millions of objects, and most of them last
    try:
        solver: type[Solver] = getattr(import_module(module), attribute)
        solver.compile()
        _trimmer()
    finally:
        gc.set_threshold(*thresholds)
    return solver


@cache
def _trimmer() -> Callable[..., np.ndarray]:
    module = import_module("gscp_tui.solvers.kernels.trim")
    module.compile_kernels()
    return module.without_redundant


@dataclass
class Progress:
    """What one slice of work brought."""

    rows: np.ndarray
    improved: bool = False
    notes: list[str] = field(default_factory=list)


class Search:
    """One solver on one instance. Call ``advance`` until ``ended`` is set, then ``suspend``.

    ``genes``, ``cost`` and ``bound`` are in the instance's terms, and ``genes`` is always verified: it is
    a cover, or with ``partial`` a plan that leaves ``missing`` needs open.
    Assigning to ``settings`` changes the limits.
    """

    def __init__(self, instance: Instance, settings: Settings, start: np.ndarray | None = None) -> None:
        solver = load_solver(settings.solver)
        began = clock()
        self.instance = instance
        self.settings = settings
        self.genes: np.ndarray | None = None
        self.cost: float | None = None
        self.bound: float | None = None
        self.missing = 0
        self._instant_proof = instant_proof(instance)
        self._infeasible = self._instant_proof is not None
        self._exhausted = False
        self._best_units = math.inf
        self._partial = bool(settings["partial"])
        self._problem, self._units = prepare(instance, instance.p + 1 if self._partial else 1)
        self._stand_ins: StandIns | None = None
        if self._partial:
            self._stand_ins = with_stand_ins(self._problem, instance.largest_cover)
            self._problem = self._stand_ins.problem
        self._solver: Solver | None = None
        self._next_row_at = 0.0
        if len(self._problem.needs.items) == 0:
            self._accept(np.zeros(instance.n, np.int32))
            self.bound = self.cost
        elif self._partial or not self._infeasible:
            self._solver = solver(self._problem, settings)
            if start is not None:
                self._start_from(start, self._solver)
        self.seconds = clock() - began

    @property
    def settings(self) -> Settings:
        return self._settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._settings = settings
        self._limits = {name: settings[name] for name in (*LIMITS, "target")}  # read several times a slice

    @property
    def steps(self) -> int:
        return self._solver.steps if self._solver else 0

    @property
    def status(self) -> Status:
        if self._infeasible:
            return "infeasible"
        if self.cost is None or self.missing:
            return "unknown"
        return "optimal" if self.bound == self.cost else "feasible"

    @property
    def reason(self) -> str | None:
        """Why no cover exists. The first look can take 0.3 s, which ``seconds`` leaves out."""
        return (self._instant_proof or self._explanation) if self._infeasible else None

    @cached_property
    def _explanation(self) -> str:
        starts_fast = self.settings.solver != "mip" and self.instance.n * self.instance.m <= 100_000
        return explanation(self.instance, self._refutes if starts_fast else None)

    def _refutes(self, part: Instance, seconds: float) -> bool:
        settings = Settings(self.settings.solver, {"time_limit": seconds, "jobs": 1, "target": 0})
        return _finished(Search(part, settings)).status == "infeasible"

    @property
    def ended(self) -> str | None:
        """Why the search is over, in words; None while it can go on."""
        limits = self._limits
        status = self.status
        if self._solver is None or status == "optimal" or (status == "infeasible" and not self._partial):
            return f"proven {status}"
        if self._exhausted:
            best = (
                "no plan leaves fewer needs uncovered, or as few for less"
                if self.missing
                else "no cover costs less"
            )
            return f"proven that {best}" + (
                ", to within the rounding of the costs" if self._units.error else ""
            )
        if status == "feasible" and limits["target"] is not None and self.cost <= limits["target"]:
            return "reached the target cost"
        if limits["generations"] is not None and self.steps >= limits["generations"]:
            return f"reached {limits['generations']:,} generations"
        if self.steps >= self._last_step(self._solver):
            return f"no progress in {limits['stall']:,} generations"
        if limits["time_limit"] is not None and self.seconds >= limits["time_limit"]:
            return f"reached the time limit of {limits['time_limit']:g} s"
        return self._solver.ended

    def advance(self, seconds: float = SLICE, steps: int | None = None) -> Progress:
        """Works for about this long and at most this many steps; less if a better cover turns up."""
        solver = self._solver
        if solver is None or self.ended:
            return Progress(_NO_ROWS)
        began, first_step, cost, bound = clock(), solver.steps, self.cost, self.bound
        missing = self.missing
        if self._limits["time_limit"] is not None:
            seconds = min(seconds, self._limits["time_limit"] - self.seconds)
        last_step = self._last_step(solver)
        rows = solver.advance(
            began + seconds, last_step if steps is None else min(last_step, first_step + steps)
        )
        if solver.found is not None:
            self._accept(solver.found)
            solver.found = None
        self._take_bound(solver.bound)
        spent = clock() - began
        self.seconds += spent
        if rows is None:
            rows = self._own_row(changed=(cost, bound) != (self.cost, self.bound))
        elif len(rows):
            self._finish_rows(rows, first_step, spent, cost)
        notes, solver.notes = solver.notes, []
        return Progress(rows, (self.cost, self.missing) != (cost, missing), notes)

    def stats(self) -> dict[str, float]:
        stats = self._solver.stats() if self._solver else {}
        return {
            name: self._units.value(value) if name.endswith(("_cost", "_fitness")) else value
            for name, value in stats.items()
        }

    def describe_step(self) -> dict[str, Any]:
        """The solver's account of its last step, with its costs in the instance's terms."""
        step = self._solver.describe_step() if self._solver else {}
        for name, value in step.items():
            if name.endswith(("_cost", "_fitness")) and value is not None:
                step[name] = self._units.values(np.asarray(value, float)).tolist()
        return without_stand_ins(step, self.instance.n) if self._partial else step

    def result(self) -> Result:
        stats = self.stats()
        generational = self.settings.spec.step_name == "generation"
        return Result(
            status=self.status,
            cost=self.cost,
            bound=self.bound,
            solver=self.settings.solver,
            seed=self.settings["seed"],
            seconds=round(self.seconds, 6),
            assignment=None if self.genes is None else self.instance.named(self.genes),
            reason=self.reason,
            uncovered=uncovered_by_name(self.instance, self.genes)
            if self._partial and self.genes is not None
            else None,
            generations=self.steps if generational else None,
            evaluations=int(stats.pop("evaluations", 0)) if generational else None,
            ended=self.ended,
            stats=stats,
        )

    def save(self) -> State:
        """Everything that ``restore`` needs, beside the instance and the settings."""
        state = {"seconds": np.array(self.seconds)}
        if solver := self._solver:
            state["steps"] = np.array([solver.steps, solver.last_progress])
            state |= {f"solver.{name}": array for name, array in solver.save().items()}
            if solver.bound is not None:
                state["bound"] = np.array(float(solver.bound))
            if self.genes is not None:
                state["genes"] = self.genes
        return state

    def restore(self, state: State) -> None:
        """Continues from a saved state, in a newly made search."""
        self.seconds = float(state["seconds"])
        if solver := self._solver:
            if "genes" in state:
                self._accept(self._unpinned(state["genes"]))
            solver.steps, solver.last_progress = state["steps"].tolist()
            solver.bound = float(state["bound"]) if "bound" in state else None
            own = {name[7:]: array for name, array in state.items() if name.startswith("solver.")}
            solver.restore(own, None if self.genes is None else self._unpinned(self.genes))
            self._take_bound(solver.bound)

    def suspend(self) -> None:
        """Stops the solver's threads and processes. Call it on a pause and at the end."""
        if self._solver:
            self._solver.suspend()

    def _start_from(self, genes: np.ndarray, solver: Solver) -> None:
        if wrong := (broken_rule if self._partial else fault)(self.instance, genes):
            raise InputError(f"the cover to start from is not valid: {wrong}")
        self._accept(self._unpinned(genes))
        assert self.genes is not None
        solver.offer(self._unpinned(self.genes))

    def _unpinned(self, genes: np.ndarray) -> np.ndarray:
        """The instance's genes as the solver sees them."""
        genes = np.where(self.instance.pins, 0, genes).astype(np.int32)
        return self._stand_ins.completed(genes) if self._stand_ins else genes

    def _last_step(self, solver: Solver) -> int:
        generations, stall = self._limits["generations"], self._limits["stall"]
        last = 2**62 if generations is None else generations
        return last if stall is None else min(last, solver.last_progress + stall)

    def _accept(self, found: np.ndarray) -> None:
        genes = _trimmer()(self._problem, found)[: self.instance.n] + self.instance.pins
        if wrong := (broken_rule if self._partial else fault)(self.instance, genes):
            raise RuntimeError(f"the solver {self.settings.solver} gave an invalid cover: {wrong}")
        cost = total_cost(self.instance, genes)
        missing = len(uncovered_needs(self.instance, genes)) if self._partial else 0
        if self.cost is None or (missing, cost) < (self.missing, self.cost):
            self.genes, self.cost, self.missing = genes, cost, missing
            if missing:
                self.bound = None  # a bound on covers says nothing about this plan's cost
            if self._partial or self._units.error:
                self._best_units = self._problem.cost_of(self._unpinned(genes))

    def _take_bound(self, units: float | None) -> None:
        if units is None:
            return
        self._exhausted = math.inf > units > self._best_units * (1 - 2 * self._problem.slack) - 1
        if units == math.inf or (self._stand_ins and units > self._stand_ins.penalty - 1):
            if self.genes is not None and not self.missing:
                raise RuntimeError(f"the solver {self.settings.solver} ruled out a cover that exists")
            self.bound = None
            self._infeasible = True
        elif not (self._infeasible or self.missing):
            bound = self._units.bound(max(units, 0))
            self.bound = bound if self.bound is None else max(self.bound, bound)
            if self.cost is not None:
                tolerance = ROUNDED_TOLERANCE * self.cost if self._units.error else 0
                if self.bound > self.cost * (1 + 1e-15) + tolerance:
                    raise RuntimeError(f"the solver {self.settings.solver} gave a bound above a cover's cost")
                if self.bound >= self.cost - tolerance:
                    self.bound = self.cost

    def _own_row(self, changed: bool) -> np.ndarray:
        if not (changed or self.seconds >= self._next_row_at or self.ended):
            return _NO_ROWS
        self._next_row_at = self.seconds * 1.002 + 0.1
        row = blank_rows(1)
        row["step"], row["seconds"], row["cost"], row["bound"] = (
            self.steps,
            self.seconds,
            self.cost,
            self.bound,
        )
        return row

    def _finish_rows(self, rows: np.ndarray, first_step: int, spent: float, old_cost: float | None) -> None:
        """Spreads the slice's time over its rows. A new cover is always the last step of a slice."""
        steps_left = self.steps - rows["step"]
        rows["seconds"] = self.seconds - spent * steps_left / max(1, self.steps - first_step)
        rows["cost"] = old_cost
        rows["cost"][steps_left == 0] = self.cost
        for name in ("bound", "best", "mean", "worst"):
            rows[name] = self._units.values(rows[name])


def solve(
    instance: Instance,
    solver: str = DEFAULT_SOLVER,
    time_limit: float | None = None,
    seed: int | None = None,
    **parameters: Any,
) -> Result:
    """Solves an instance in this process and stores nothing.

    ``parameters`` are the solver's own, such as ``jobs``, ``generations`` or ``population``.
    """
    require_instance(instance)
    settings = Settings(solver, {"time_limit": time_limit, "seed": seed, **parameters})
    return _finished(Search(instance, settings)).result()


def _finished(search: Search) -> Search:
    try:
        while not search.ended:
            search.advance()
    finally:
        search.suspend()
    return search
