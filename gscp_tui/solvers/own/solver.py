"""A user's generator as a solver: each thing that it yields is one generation."""

import contextvars
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.verify import first_violation, uncovered_needs
from gscp_tui.solvers.base import Solver, State, clock
from gscp_tui.solvers.census import Census, census_of_genes
from gscp_tui.solvers.events import End, Ending, Event, Note
from gscp_tui.solvers.history import blank_rows, next_kept_step, summary_of
from gscp_tui.solvers.kernels.access import tiny_problem
from gscp_tui.solvers.own.algorithm import AlgorithmError
from gscp_tui.solvers.own.problem import GeneProblem
from gscp_tui.solvers.own.scoring import Scores, is_same, score_by_rules, summarize_into
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.settings import Settings

_ROWS_PER_SLICE = 2048
_PLANS_TRIED = 5
_UNCOUNTED_GENERATIONS = 100
"""An algorithm that has evaluated nothing by then is taken never to do so."""
_DONE = object()


class Own(Solver):
    """The generator cannot be saved. After a restore it is called anew, with the best cover as its start."""

    def __init__(self, instance: Instance, settings: Settings) -> None:
        super().__init__(settings)
        settings.check_ready()
        self._instance, self._problem = instance, GeneProblem(instance, settings["seed"])
        self._generations: Iterator[Any] | None = None
        self._context = contextvars.copy_context()
        """Slices run in different threads, and a ``with np.errstate()`` may span several."""
        self._scores: Scores | None = None
        """Of the last generation. The generator is at rest whenever they are read."""
        self._rows = blank_rows(_ROWS_PER_SLICE)
        self._summary: dict[str, float] = {}
        self._least_fitness = self._least_cost = self._best_cost = math.inf
        """The last two are of a cover as it was yielded, and once it was trimmed."""
        self._best_plan = math.inf, math.inf
        self._next_kept = 0
        self._failure: AlgorithmError | None = None

    @classmethod
    def create(cls, reduction: Reduction, settings: Settings) -> "Own":
        return cls(reduction.original, settings)

    @classmethod
    def compile(cls) -> None:
        has, _, needs, costs, _ = tiny_problem()
        names = tuple("abc"), tuple("de"), tuple("fg")
        problem, genes = (
            GeneProblem(Instance("", *names, has, needs, costs, np.zeros(3, np.int32))),
            np.ones((1, 3), np.int64),
        )
        scores = problem._score(problem.improve(genes))[0]
        score_by_rules(problem._teams, genes, scores, 1.0)
        summarize_into(blank_rows(1), 0, scores)
        is_same(genes, scores.genes)

    @property
    def evaluations(self) -> int:
        return self._problem.evaluations

    def advance(self, deadline: float, last_step: int) -> np.ndarray:
        """A failure is raised by the next call, so that what came before it is kept."""
        if self._failure is not None:
            raise self._failure
        return self._context.run(self._advance, deadline, last_step)

    def _advance(self, deadline: float, last_step: int) -> np.ndarray:
        problem, filled, most = self._problem, 0, self.settings["evaluations"] or math.inf
        wants_plans, steps = self.settings["partial"], self._rows["step"]
        while True:
            try:
                population = self._next_generation()
                if population is None:
                    self.ending = Ending(End.RETURNED)
                    break
                scores, cover, least = self._scored(population)
            except (Exception, SystemExit) as error:
                if self.settings.own is None:  # one of ours
                    raise
                self._failure = error if isinstance(error, AlgorithmError) else AlgorithmError(error)
                self._scores = None
                break
            self.steps, self._scores = self.steps + 1, scores
            if least < self._least_fitness:
                self._least_fitness, self.last_progress = least, self.steps
            if cover >= 0 and scores.cost[cover] < self._least_cost:
                self._take_cover(population[cover], scores.cost[cover])
            elif wants_plans and self._least_cost == math.inf:
                self._take_plan(population, scores)
            kept = self.steps >= self._next_kept or self.last_progress == self.steps
            leaving = self.found is not None or self.steps >= last_step or problem.evaluations >= most
            leaving = leaving or clock() >= deadline or filled + 1 == _ROWS_PER_SLICE
            if kept or leaving:
                summarize_into(self._rows, filled, scores)
                steps[filled], self._next_kept = self.steps, next_kept_step(self.steps)
                filled += kept
            if leaving:
                self._summary = summary_of(self._rows[filled - kept])
                return self._rows[:filled].copy()
        self._summary = summary_of(self._rows[filled - 1]) if filled else self._summary
        return self._rows[:filled].copy()

    def _next_generation(self) -> Any:
        """None once the generator has returned."""
        if self._generations is None:
            self._generations = self._called()
        if (yielded := next(self._generations, _DONE)) is _DONE:
            self._scores = None  # its last evaluations may have replaced them
            return None
        try:
            population = self._problem._population(yielded)[0]
        except InputError as error:
            raise self._at_yield(error.cause) from None
        if not len(population):
            raise self._at_yield("the population is empty")
        if not self.evaluations and self.steps >= _UNCOUNTED_GENERATIONS and self.settings["evaluations"]:
            raise self._at_yield(
                "it has never called problem.evaluate, so it cannot reach its limit of evaluations; "
                "call that, or limit the time or the generations instead"
            )
        return population

    def _scored(self, population: np.ndarray) -> tuple[Scores, int, float]:
        try:
            return self._problem._score(population)
        except InputError as error:
            raise self._at_yield(error.cause) from None

    def _called(self) -> Iterator[Any]:
        settings, spec = self.settings, self.settings.spec
        assert spec.algorithm is not None and spec.signature is not None
        names = (each.name for each in spec.signature.parameters)
        given = {name: settings[name] for name in names if name in settings.given or name == "seed"}
        rng = np.random.default_rng([settings["seed"], self.steps] if self.steps else settings["seed"])
        generations = spec.algorithm.loaded(self._problem, rng, **given)
        if not isinstance(generations, Iterator):
            raise InputError(
                "it returned without a yield; an algorithm yields each generation", file=spec.name
            )
        return generations

    def _at_yield(self, cause: str) -> InputError:
        generator: Any = self._generations
        while hasattr(getattr(generator, "gi_yieldfrom", None), "gi_frame"):
            generator = generator.gi_yieldfrom
        frame, place = getattr(generator, "gi_frame", None), f"generation {self.steps + 1:,}"
        if frame is None:
            return InputError(cause, file=self.settings.solver, place=place)
        return InputError(
            cause, file=frame.f_code.co_filename, place=f"the yield in line {frame.f_lineno}, {place}"
        )

    def _take_cover(self, genes: np.ndarray, cost: float) -> None:
        if self._least_cost == math.inf and self._problem.start is None:
            self.notes.append(Note(Event.FIRST_FEASIBLE, self.steps))
        self._least_cost, self.last_progress = cost, self.steps
        genes = self._problem.trim(genes)
        used = genes.nonzero()[0]
        paid = self._instance.costs.at(used, genes[used] - 1).sum()
        if paid < self._best_cost or self._instance.rules.skip_cost is not None:
            self._best_cost, self.found = paid, Assignment.from_genes(genes)

    def _take_plan(self, population: np.ndarray, scores: Scores) -> None:
        """The best of the first few that break no rule, since a broken rule counts as missing too."""
        for k in np.lexsort((scores.cost, scores.missing))[:_PLANS_TRIED]:
            if (score := (scores.missing[k], scores.cost[k])) >= self._best_plan:
                return
            plan = Assignment.from_genes(self._problem.trim(population[k]))
            if first_violation(self._instance, plan, partial=True) is None:
                self._best_plan, self.found, self.last_progress = score, plan, self.steps

    def offer(self, cover: Assignment) -> None:
        genes = cover.genes(self._instance.n).astype(np.int64)
        self._problem._start = genes
        self.found = Assignment.from_genes(self._problem.trim(genes))

    def stats(self) -> dict[str, float]:
        searches = {"local_searches": count} if (count := self._problem._local_searches) else {}
        stats = {"evaluations": self.evaluations, **searches, **self._summary}
        if self._scores is not None and len(self._scores.cost) == 1:  # one individual cannot converge
            stats.pop("diversity", None)
        return stats

    def census(self) -> Census | None:
        if (scores := self._scores) is None or not self._instance.n:
            return None
        return census_of_genes(self.steps, scores.genes, scores.fitness, scores.missing)

    def describe_step(self) -> dict[str, Any]:
        if (scores := self._scores) is None:
            return {}
        instance, fittest = self._instance, scores.fitness.argmin()
        assignment = Assignment.from_genes(scores.genes[fittest])
        lacking = uncovered_needs(instance, assignment)
        return {
            "generation": self.steps,
            "assigned": sorted(np.column_stack([assignment.resources, assignment.groups]).tolist()),
            "open_needs": np.column_stack([instance.need_groups, instance.needs.items])[lacking].tolist(),
            "assigned_cost": float(scores.cost[fittest]),
            "spread_fitness": np.quantile(scores.fitness, [0, 0.25, 0.5, 0.75, 1]).tolist(),
            "population": len(scores.cost),
            "distinct": len({individual.tobytes() for individual in scores.genes}),
            **self._summary,
        }

    def save(self) -> State:
        return {
            "evaluations": np.array(self.evaluations),
            "local_searches": np.array(self._problem._local_searches),
        }

    def restore(self, state: State, best: Assignment | None) -> None:
        super().restore(state, best)
        self._problem._evaluations = int(state["evaluations"])
        self._problem._local_searches = int(state["local_searches"])
