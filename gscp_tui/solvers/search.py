"""The one loop that drives any solver."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.alternatives import listed_covers
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.diagnosis import explanation, instant_proof
from gscp_tui.model.instance import Instance, require_instance
from gscp_tui.model.outcome import rule_outcomes
from gscp_tui.model.result import Result, Status
from gscp_tui.model.verify import first_violation, uncovered_by_name
from gscp_tui.solvers.answer import Answer
from gscp_tui.solvers.base import Solver, State, clock
from gscp_tui.solvers.catalog import DEFAULT_SOLVER
from gscp_tui.solvers.census import Census
from gscp_tui.solvers.events import End, Ending, Event, Note
from gscp_tui.solvers.first_run.compilation import Compilation, compilation_behind
from gscp_tui.solvers.history import NO_ROWS, Mark, Timeline
from gscp_tui.solvers.loading import load_interim, load_ranking, load_solver, load_trimmer
from gscp_tui.solvers.reduction import PlainReduction, RuledReduction
from gscp_tui.solvers.settings import Settings
from gscp_tui.solvers.stopping import Limits

SLICE = 0.05
"""Seconds of work between two looks at signals and commands."""
_MOST_PAIRS_TO_FILTER = 100_000
"""On larger instances a solver cannot prove parts infeasible within the time for a reason."""


@dataclass
class Progress:
    """What one slice of work brought."""

    rows: np.ndarray
    improved: bool = False
    notes: list[Note] = field(default_factory=list)


class Search:
    """One solver on one instance. Call ``advance`` until there is an ``ending``, then ``suspend``.

    Assigning to ``settings`` changes the limits and the solver's operators. A solver that is not compiled is
    waited for, unless its ``compilation`` is given: then the interim solver works until that is done.
    """

    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        start: Assignment | None = None,
        compilation: Compilation | None = None,
    ) -> None:
        self.compilation = compilation
        """None once the solver itself is at work."""
        solver = load_interim() if compilation else load_solver(settings.spec.variant(instance))
        solver = load_ranking() if settings["alternatives"] else solver
        began = clock()
        self._solver: Solver | None = None
        self._verifying = 0.0
        """Seconds that the last slice's cover took. A slow one lengthens the next slice."""
        self.instance, self.settings = instance, settings
        partial = bool(settings["partial"])
        self._reduction = reduction = (
            PlainReduction(instance, partial, None if compilation else load_trimmer())
            if instance.is_plain
            else RuledReduction(instance, partial)
        )
        self._timeline = Timeline(reduction.units)
        self._instant_proof = instant_proof(instance)
        self.answer = answer = Answer(reduction, settings.solver)
        answer.infeasible = self._instant_proof is not None
        if reduction.is_settled and not answer.infeasible:
            answer.take_solution(Assignment.of())
            answer.bound = answer.cost
        elif answer.proof is None:
            self._solver = solver.create(reduction, settings)
            if start is not None:
                self._start_from(start, self._solver)
        self.seconds = clock() - began

    def advance(self, seconds: float = SLICE, steps: int | None = None) -> Progress:
        """Works for about this long and at most this many steps; less if a better cover turns up."""
        solver, answer = self._solver, self.answer
        if solver is None or self.ending:
            return Progress(NO_ROWS)
        if self.compilation and self.compilation.is_done():
            solver = self._take_over(solver, self.compilation.variant)
        began, before, missing = clock(), self._mark(), answer.missing
        seconds, self._verifying = max(seconds, min(4 * self._verifying, 5 * seconds)), 0.0
        deadline = began + min(seconds, self._limits.seconds_left(self.seconds))
        last_step = self._limits.last_step(solver.last_progress)

        rows = solver.advance(deadline, last_step if steps is None else min(last_step, solver.steps + steps))
        if (found := solver.take_found()) is not None:
            found_at = clock()
            answer.take_solution(found)
            self._verifying = clock() - found_at
        answer.take_bound(solver.bound)

        self._count(clock() - began)
        rows = self._timeline.rows(rows, before, self._mark(), ended=self.ending is not None)
        return Progress(rows, (answer.cost, answer.missing) != (before.cost, missing), solver.take_notes())

    def run(self) -> "Search":
        try:
            while not self.ending:
                self.advance()
        finally:
            self.suspend()
        return self

    def suspend(self) -> None:
        """Stops the solver's threads and processes. Call it on a pause and at the end."""
        if self._solver:
            self._solver.suspend()

    @property
    def ending(self) -> Ending | None:
        """Why the search is over; None while it can go on."""
        solver, proof = self._solver, self.answer.proof
        ranks = self.settings["alternatives"] and not self.answer.infeasible
        if solver is None or (proof and (solver.ending or not ranks)):
            return Ending(proof or End.INFEASIBLE)
        cost = self.cost if self.status == "feasible" else None
        return self._limits.reached(cost, solver.steps, solver.last_progress, self.seconds) or solver.ending

    @property
    def ended(self) -> str | None:
        """The ending in words."""
        return None if (ending := self.ending) is None else str(ending)

    @property
    def settings(self) -> Settings:
        return self._settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._settings, self._limits = settings, Limits(settings)
        if self._solver:
            self._solver.steer(settings)

    @property
    def steps(self) -> int:
        return self._solver.steps if self._solver else 0

    @property
    def status(self) -> Status:
        return self.answer.status

    @property
    def cost(self) -> float | None:
        return self.answer.cost

    @property
    def bound(self) -> float | None:
        return self.answer.bound

    @property
    def missing(self) -> int:
        return self.answer.missing

    @property
    def reason(self) -> str | None:
        """Why no cover exists. The first look can take 0.3 s, which ``seconds`` leaves out."""
        return (self._instant_proof or self._explanation) if self.answer.infeasible else None

    def stats(self) -> dict[str, float]:
        return self._reduction.stats(self._solver.stats()) if self._solver else {}

    def describe_step(self) -> dict[str, Any]:
        return self._reduction.step(self._solver.describe_step()) if self._solver else {}

    def census(self) -> Census | None:
        census = self._solver.census() if self._solver else None
        return census and census.converted(self._reduction.units.value)

    def result(self) -> Result:
        stats, instance, best = self.stats(), self.instance, self.answer.assignment
        generational, partial = self.settings.spec.generational, self._reduction.partial
        return Result(
            status=self.status,
            cost=self.cost,
            bound=self.bound,
            solver=self.settings.solver,
            seed=self.settings["seed"],
            seconds=round(self.seconds, 6),
            assignment=None if best is None else instance.named(best),
            reason=self.reason,
            uncovered=uncovered_by_name(instance, best) if partial and best is not None else None,
            generations=self.steps if generational else None,
            evaluations=int(stats.pop("evaluations", 0)) if generational else None,
            ended=self.ended,
            stats=stats,
            warnings=list(instance.warnings) or None,
            **rule_outcomes(instance, best, partial),
            **self._alternatives(),
        )

    def save(self) -> State:
        """Everything that ``restore`` needs, beside the instance and the settings."""
        state = {"seconds": np.array(self.seconds)}
        if solver := self._solver:
            state["steps"] = np.array([solver.steps, solver.last_progress])
            state |= {f"solver.{name}": array for name, array in solver.save().items()}
            if solver.bound is not None:
                state["bound"] = np.array(float(solver.bound))
            if self.answer.assignment is not None:
                state |= self.answer.assignment.to_arrays("assignment")
        return state

    def restore(self, state: State) -> None:
        """Continues from a saved state, in a newly made search."""
        self.seconds = float(state["seconds"])
        if solver := self._solver:
            if (saved := Assignment.from_arrays(state, "assignment")) is not None:
                self.answer.take_solution(self._reduction.to_problem(saved))
            solver.steps, solver.last_progress = state["steps"].tolist()
            solver.bound = float(state["bound"]) if "bound" in state else None
            own = {name[7:]: array for name, array in state.items() if name.startswith("solver.")}
            best = self.answer.assignment
            solver.restore(own, None if best is None else self._reduction.to_problem(best))
            self.answer.take_bound(solver.bound)

    def _count(self, seconds: float) -> None:
        """The interim solver may use up a time limit only with a cover. Without one, half is kept back."""
        limit = self.settings["time_limit"]
        if self.compilation and self.cost is None and limit is not None:
            seconds = min(seconds, max(limit / 2 - self.seconds, 0.0))
        self.seconds += seconds

    def _take_over(self, interim: Solver, variant: str) -> Solver:
        """Hands the cover and the bound to the compiled solver, as a resume does."""
        interim.suspend()
        compiled, reduction = load_solver(variant), self._reduction
        if isinstance(reduction, PlainReduction):
            reduction.trim = load_trimmer()
        began, state = clock(), self.save()
        self._solver = solver = compiled.create(reduction, self.settings)
        self.compilation = None
        self.restore(state)
        solver.notes.append(Note(Event.TAKES_OVER, self.settings.solver))
        self.seconds += clock() - began
        return solver

    def _alternatives(self) -> dict[str, Any]:
        if not (wanted := self.settings["alternatives"]):
            return {}
        ranked, proven = self._solver.ranked() if self._solver else ([], True)
        covers = listed_covers(self.instance, self.answer.covers_among(ranked)[:wanted])
        return {"alternatives": covers, "alternatives_proven": proven or self.answer.infeasible}

    def _mark(self) -> Mark:
        return Mark(self.steps, self.seconds, self.answer.cost, self.answer.bound)

    def _start_from(self, start: Assignment, solver: Solver) -> None:
        if wrong := first_violation(self.instance, start, self._reduction.partial):
            raise InputError(f"the cover to start from is not valid: {wrong}")
        self.answer.take_solution(self._reduction.to_problem(start))
        assert self.answer.assignment is not None
        solver.offer(self._reduction.to_problem(self.answer.assignment))

    @cached_property
    def _explanation(self) -> str:
        instance = self.instance
        quick = self.settings.spec.starts_at_once or not instance.is_plain
        small = instance.n * instance.m <= _MOST_PAIRS_TO_FILTER
        return explanation(instance, self._refutes if quick and small else None)

    def _refutes(self, part: Instance, seconds: float) -> bool:
        if part.is_plain and not self.instance.is_plain:  # an idle rule keeps the variant that is compiled
            part = replace(part, rules=replace(part.rules, max_size=np.full(part.m, part.n)))
        settings = Settings(self.settings.solver, {"time_limit": seconds, "jobs": 1, "target": 0})
        if self.compilation is None:
            return Search(part, settings).run().status == "infeasible"
        search, deadline = Search(part, settings, compilation=self.compilation), clock() + seconds
        while not search.ending and clock() < deadline:  # its own clock may stand still
            search.advance(min(SLICE, deadline - clock()))
        search.suspend()
        return search.status == "infeasible"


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
    return Search(instance, settings, compilation=compilation_behind(instance, settings)).run().result()
