"""The one loop that drives any solver."""

import math
import time
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.alternatives import listed_covers
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.diagnosis.reasons import EXPLANATION_SECONDS, explanation, instant_proof
from gscp_tui.model.instance import Instance
from gscp_tui.model.outcome import rule_outcomes
from gscp_tui.model.result import Result, Status
from gscp_tui.model.verify import first_violation, total_cost, uncovered_by_name
from gscp_tui.solvers.answer import Answer
from gscp_tui.solvers.base import Solver, State, clock
from gscp_tui.solvers.base_search import SLICE, BaseSearch, Slice
from gscp_tui.solvers.catalog import SOLVERS, SolverSpec
from gscp_tui.solvers.census import Census
from gscp_tui.solvers.compiling.background import Compilation
from gscp_tui.solvers.compiling.loading import load_interim, load_ranking, load_solver, load_trimmer
from gscp_tui.solvers.events import End, Ending, Event, Note
from gscp_tui.solvers.history import NO_ROWS, Mark, Timeline
from gscp_tui.solvers.presolve.idle import without_idle_rules
from gscp_tui.solvers.reduction import LiteralReduction, PlainReduction, Reduction, RuledReduction
from gscp_tui.solvers.settings import Settings
from gscp_tui.solvers.stopping import Limits
from gscp_tui.solvers.threads import Task

_PATIENCE = 0.15
"""Seconds past its slice that work in a thread is waited for."""
LAST_GENERATION_SECONDS = 10.0
"""Seconds that a generation is waited for if it passes the limit on evaluations. A user's may never end."""
_FAR_FINER = 1000
"""Units this many times finer are worth a new start in the middle of a search."""
_MOST_PAIRS_TO_FILTER = 100_000
"""On larger instances a solver cannot prove parts infeasible within the time for a reason."""


class Search(BaseSearch):
    """One solver on one instance.

    A solver that is not compiled is waited for, unless its ``compilation`` is given: then the interim solver
    works until that is done.

    On a large instance one step can take seconds, and in a user's algorithm for ever. So there the work is
    done in a thread, and a search that ``is_busy`` with it still answers, and ends on time with what it had.
    """

    _reduction: Reduction

    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        start: Assignment | None = None,
        compilation: Compilation | None = None,
    ) -> None:
        super().__init__(instance, compilation)
        solver = load_interim() if compilation else load_solver(settings.variant(instance))
        self._kind = load_ranking() if settings["alternatives"] else solver
        began = clock()
        self._binding = binding = without_idle_rules(instance, settings["partial"])
        self._solver: Solver | None = None
        self._verifying = 0.0
        """Seconds that the last slice's cover took. A slow one lengthens the next slice."""
        self._in_threads, self._counted_at = _may_overrun(binding, settings.spec, bool(compilation)), began
        self._instant_proof: str | None = None
        self._task: Task[Callable[[], Slice]] | None = None
        self._suspending: Task[None] | None = None
        self._named: tuple[Assignment | None, dict[str, Any]] = None, {}
        self._stats: dict[str, float] = {}
        self.settings = settings
        self.answer = Answer(settings.solver, settings["partial"])
        wrong = None if start is None else first_violation(instance, start, settings["partial"])
        has_cover = not (start is None or wrong or settings["partial"])
        patience = math.inf if start is not None else self._limits.seconds_left(0.0)
        self._attend(partial(self._set_up, has_cover), patience)
        if start is not None and self._solver:
            if wrong:
                raise InputError(f"the cover to start from is not valid: {wrong}")
            self._start_from(start, self._solver)
        self.seconds = clock() - began

    def _advance(self, seconds: float, steps: int | None) -> Slice:
        if self._solver and not self.is_busy and self.compilation and self.compilation.is_done():
            self._take_over(self.compilation.variant)
        seconds = max(seconds, min(4 * self._verifying, 5 * seconds))
        seconds = min(seconds, self._limits.seconds_left(self.seconds))
        self._counted_at = clock()
        return self._attend(partial(self._work, self._mark(), clock() + seconds, steps), seconds)

    def close(self) -> None:
        """A user's algorithm that is still at work is interrupted."""
        if self._task is not None and self.settings.own:
            self._task.interrupt()
        self.suspend()

    def suspend(self) -> None:
        if self._solver and self._in_threads:
            self._suspending = Task(
                self._solver.suspend, self._suspending or self._task, bool(self.settings.own)
            )
            self._suspending.is_done_in(0.0 if self.is_busy else _PATIENCE)
        elif self._solver:
            self._solver.suspend()

    @property
    def is_busy(self) -> bool:
        return self._task is not None

    @property
    def ending(self) -> Ending | None:
        solver, proof = self._solver, self.answer.proof
        if self.is_busy:
            is_stuck = (
                self._task is not None and time.monotonic() - self._task.began > LAST_GENERATION_SECONDS
            )
            spent = self._limits.out_of_evaluations(self.evaluations) if is_stuck else None
            return self._limits.out_of_time(self.seconds) or spent or self._stopped
        ranks = self.settings["alternatives"] and not self.answer.infeasible
        if solver is None or (proof and (solver.ending or not ranks)):
            return Ending(proof or End.INFEASIBLE)
        cost = self.cost if self.status == "feasible" else None
        reached = self._limits.reached(cost, solver, self.seconds) or self._stopped
        if self.answer.is_closed and (solver.ending or not ranks):
            return reached or Ending(End.ROUNDING)
        return reached or solver.ending

    def _steer(self, settings: Settings) -> None:
        self._kind.check_memory(self.instance, settings)
        self._limits = Limits(settings)
        if self._solver and not self.is_busy:
            self._solver.steer(settings)

    @property
    def evaluations(self) -> int:
        return self._solver.evaluations if self._solver else 0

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
        """Why no cover exists. The first look can take under a second, which ``seconds`` leaves out."""
        return (self._instant_proof or self._explanation) if self.answer.infeasible else None

    def stats(self) -> dict[str, float]:
        if self._solver and not self.is_busy:
            self._stats = self._reduction.stats(self._solver.stats())
        elif self.evaluations:
            self._stats["evaluations"] = self.evaluations
        return dict(self._stats)

    def describe_step(self) -> dict[str, Any]:
        return self._reduction.step(self._solver.describe_step()) if self._solver and not self.is_busy else {}

    def census(self) -> Census | None:
        census = self._solver.census() if self._solver and not self.is_busy else None
        return census and census.converted(self._reduction.units.value)

    def result(self) -> Result:
        stats, generational = self.stats(), self.settings.spec.generational
        return Result(
            status=self.status,
            cost=self.cost,
            bound=self.bound,
            solver=self.settings.solver,
            seed=self.settings["seed"],
            seconds=round(self.seconds, 6),
            reason=self.reason,
            generations=self.steps if generational else None,
            evaluations=int(stats.pop("evaluations", 0)) if generational else None,
            ended=self.ended,
            stats=stats,
            warnings=self._warnings() or None,
            **self._by_name(),
            **self._alternatives(),
        )

    def _warnings(self) -> list[str]:
        ending, warnings = self.ending, list(self.instance.warnings)
        if (
            self.settings.own
            and not self.steps
            and ending
            and ending.kind in (End.TIME_LIMIT, End.EVALUATIONS)
        ):
            warnings.append(
                "the algorithm reached the limit before its first yield; only what it yields is kept"
            )
        return warnings

    def save(self) -> State:
        self._counted_at = clock()
        self._finish_task()
        state = {"seconds": np.array(self.seconds), "units": self._reduction.fingerprint()}
        if solver := self._solver:
            state["steps"] = np.array([solver.steps, solver.last_progress])
            state |= {f"solver.{name}": array for name, array in solver.save().items()}
            if solver.bound is not None:
                state["bound"] = np.array(float(solver.bound))
            if self.answer.assignment is not None:
                state |= self.answer.assignment.to_arrays("assignment")
        return state

    def restore(self, state: State) -> None:
        """Of a state in other units, as another version may have saved, only the cover is of use."""
        self._finish_task()
        self.seconds = float(state["seconds"])
        if not (solver := self._solver):
            return
        if "units" in state and (ceiling := float(state["units"][0])) != self._reduction.ceiling:
            solver = self._replace_solver(solver, self._reduced(ceiling))
        reduction, answer = self._reduction, self.answer
        if (saved := Assignment.from_arrays(state, "assignment")) is not None:
            answer.take_solution(reduction.to_problem(saved))
        self.steps, solver.last_progress = state["steps"].tolist()
        solver.steps = self.steps
        best = None if answer.assignment is None else reduction.to_problem(answer.assignment)
        if reduction.has_fingerprint(state.get("units")):
            solver.bound = float(state["bound"]) if "bound" in state else None
            solver.restore({name[7:]: state[name] for name in state if name.startswith("solver.")}, best)
            answer.take_bound(solver.bound)
        elif best is not None:
            solver.offer(best)

    def raise_bound(self, bound: float) -> None:
        self.answer.bound = max(bound, self.bound or 0)

    def _attend(self, work: Callable[[], Callable[[], Slice]], seconds: float) -> Slice:
        """Does the work, or waits a little over these seconds for it or for earlier work.

        Work changes only the solver. It returns the step that changes the search, for this thread to take.
        """
        if not self._in_threads:
            return work()()
        if self._task is None:
            self._task, self._suspending = Task(work, self._suspending, bool(self.settings.own)), None
        if self._task.is_done_in(seconds + _PATIENCE):
            return self._finish_task()
        self._count()
        return Slice(NO_ROWS)

    def _finish_task(self) -> Slice:
        task, self._task = self._task, None
        return Slice(NO_ROWS) if task is None else task.result()()

    def _set_up(self, has_cover: bool) -> Callable[[], Slice]:
        reduction, proof = self._reduced(math.inf), None if has_cover else instant_proof(self.instance)
        is_over = not reduction.partial if proof else reduction.is_settled
        solver = None if is_over else self._kind.create(reduction, self.settings)

        def begin() -> Slice:
            self._reduction, self._solver, self._instant_proof = reduction, solver, proof
            self._timeline, answer = Timeline(reduction.units), self.answer
            answer.use_units(reduction)
            answer.infeasible = proof is not None
            if is_over and not proof:
                answer.take_solution(Assignment.of())
                answer.bound = answer.cost
            return Slice(NO_ROWS)

        return begin

    def _work(self, before: Mark, deadline: float, steps: int | None) -> Callable[[], Slice]:
        solver, answer = self._solver, self.answer
        assert solver is not None
        last_step = self._limits.last_step(solver.last_progress)
        rows = solver.advance(deadline, last_step if steps is None else min(last_step, solver.steps + steps))
        found, found_at = solver.take_found(), clock()
        verified = None if found is None else answer.verified(found)
        verifying = clock() - found_at

        def take() -> Slice:
            missing, self._verifying, self.steps = answer.missing, verifying, solver.steps
            if verified is not None:
                answer.take(verified)
            answer.take_bound(solver.bound)
            notes = solver.take_notes()
            if solver.settings is not self.settings:
                solver.steer(self.settings)
            if self._reduction.units.error:
                self._refine(solver)
            self._count()
            made = self._timeline.rows(rows, before, self._mark(), ended=self.ending is not None)
            return Slice(made, (answer.cost, answer.missing) != (before.cost, missing), notes)

        return take

    def _by_name(self) -> dict[str, Any]:
        """The best assignment as a result has it. Kept, since finding roles is slow."""
        instance, best, is_partial = self.instance, self.answer.assignment, self.settings["partial"]
        if best is not None and best is not self._named[0]:
            named = {"assignment": instance.named(best), **rule_outcomes(instance, best, is_partial)}
            self._named = (
                best,
                named | ({"uncovered": uncovered_by_name(instance, best)} if is_partial else {}),
            )
        return self._named[1]

    def _reduced(self, ceiling: float) -> Reduction:
        instance, is_partial = self.instance, self.settings["partial"]
        if self.settings.spec.algorithm:
            return LiteralReduction(instance, is_partial)
        if (binding := self._binding).is_plain:
            trim = None if self.compilation else load_trimmer()
            return PlainReduction(instance, is_partial, trim, ceiling, binding)
        return RuledReduction(instance, is_partial, ceiling, binding)

    def _refine(self, solver: Solver) -> None:
        """Where costs are rounded, begins anew in finer units once the covers at hand rule out the dearest.

        That waits until the search in these units is over, unless they are far too coarse.
        """
        answer, reduction, wanted = self.answer, self._reduction, self.settings["alternatives"]
        if answer.assignment is None or answer.cost is None or not self.settings.spec.bounds:
            return
        is_over = answer.is_closed and (solver.ending or not wanted)
        kept = [reduction.to_instance(each) for each in solver.ranked()[0]] or [answer.assignment]
        if not is_over and (answer.missing or len(kept) < (wanted or 1)):
            return
        ceiling = max(total_cost(self.instance, each) for each in kept) if wanted else answer.cost
        if is_over and answer.proof and reduction.units.can_prove(ceiling):
            return
        if not reduction.is_finer_under(ceiling, 1 if is_over else _FAR_FINER):
            return
        solver = self._replace_solver(solver, self._reduced(ceiling))
        for each in kept:
            solver.offer(self._reduction.to_problem(each))

    def _replace_solver(self, old: Solver, reduction: Reduction) -> Solver:
        old.suspend()
        self._reduction, self._timeline.units = reduction, reduction.units
        self.answer.use_units(reduction)
        self._solver = solver = self._kind.create(reduction, self.settings)
        solver.steps, solver.last_progress = old.steps, old.last_progress
        return solver

    def _count(self) -> None:
        """The interim solver may use up a time limit only with a cover. Without one, half is kept back."""
        seconds, limit = clock() - self._counted_at, self.settings["time_limit"]
        if self.compilation and self.cost is None and limit is not None:
            seconds = min(seconds, max(limit / 2 - self.seconds, 0.0))
        self.seconds += seconds

    def _take_over(self, variant: str) -> None:
        """Hands the cover and the bound to the compiled solver, as a resume does."""
        self.suspend()
        self._kind, reduction = load_solver(variant), self._reduction
        if isinstance(reduction, PlainReduction):
            reduction.trim = load_trimmer()
        began, state = clock(), self.save()
        self._solver = solver = self._kind.create(reduction, self.settings)
        self.compilation = None
        self.restore(state)
        solver.notes.append(Note(Event.TAKES_OVER, self.settings.solver))
        self.seconds += clock() - began

    def _alternatives(self) -> dict[str, Any]:
        if not (wanted := self.settings["alternatives"]):
            return {}
        ranked, proven = self._solver.ranked() if self._solver else ([], not self.is_busy)
        covers = listed_covers(self.instance, self.answer.covers_among(ranked)[:wanted])
        proven = proven and all(self._reduction.units.can_prove(cover["cost"]) for cover in covers)
        return {"alternatives": covers, "alternatives_proven": proven or self.answer.infeasible}

    def _start_from(self, start: Assignment, solver: Solver) -> None:
        self.answer.take_solution(self._reduction.to_problem(start))
        assert self.answer.assignment is not None
        solver.offer(self._reduction.to_problem(self.answer.assignment))

    @cached_property
    def _explanation(self) -> str:
        instance = self.instance
        quick = self.settings.spec.starts_at_once or not instance.is_plain
        small = instance.n * instance.m <= _MOST_PAIRS_TO_FILTER
        seconds = min(EXPLANATION_SECONDS, max(self._limits.seconds_left(self.seconds), 0.3))
        return explanation(instance, self._refutes if quick and small else None, seconds)

    def _refutes(self, part: Instance, seconds: float) -> bool:
        settings = Settings(self.settings.solver, {"time_limit": seconds, "jobs": 1, "target": 0})
        if self.compilation is None:
            return Search(part, settings).run().status == "infeasible"
        search, deadline = Search(part, settings, compilation=self.compilation), clock() + seconds
        while not search.ending and clock() < deadline:  # its own clock may stand still
            search.advance(min(SLICE, deadline - clock()))
        search.suspend()
        return search.status == "infeasible"


def _may_overrun(instance: Instance, spec: SolverSpec, is_interim: bool) -> bool:
    """Whether a single step may take long enough to be worth a thread, which costs each slice 0.2 ms."""
    if spec.from_paper:  # their kernels watch the clock, so only setting up and verifying can be slow
        return len(instance.costs.items) + len(instance.has.items) + 20 * instance.n > 2_000_000
    size, places = (
        instance.n * instance.m + len(instance.has.items),
        instance.places.sum() + instance.min_size.sum(),
    )
    if spec.has_interim and not is_interim and not instance.uses:  # its long steps have threads of their own
        return size > 2_000_000 or max(instance.n, places) > 20_000
    is_large = size > 50_000 or max(instance.n, places) > 1000
    return is_large or spec is not SOLVERS.get(spec.name)
