"""The ``ga`` solver: sets up the population, and saves and describes it."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.solvers.base import PlainSolver, State
from gscp_tui.solvers.census import Census, census_of_genes
from gscp_tui.solvers.events import Event, Note
from gscp_tui.solvers.ga.evolve import TALLY, GaParameters, Population, evolve
from gscp_tui.solvers.ga.family import next_child
from gscp_tui.solvers.ga.fitness import make_scorer
from gscp_tui.solvers.ga.operators import CROSSOVERS, make_alleles
from gscp_tui.solvers.history import blank_rows, summary_of
from gscp_tui.solvers.kernels.access import tiny_problem
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.kernels.trim import describe_trim
from gscp_tui.solvers.memory import require_memory
from gscp_tui.solvers.problem import Problem, open_needs
from gscp_tui.solvers.settings import Settings

MOST_GENES = 250_000_000
"""Two generations of this many genes take 2 GB."""
_ROWS_PER_SLICE = 256
"""History rows that one call of the kernel can fill before it must return."""
_SCORES = ("cost", "uncovered", "fitness")


class Ga(PlainSolver):
    """Generation 1 is random; each later one is the elite plus mutated children."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem, settings)
        self._scorer = make_scorer(problem)
        self._alleles = make_alleles(problem)
        self._parameters = _parameters(problem, settings)
        self._next_change = 0
        self._rows = blank_rows(_ROWS_PER_SLICE)
        self._population = Population(
            *_generations(settings["population"], problem.has.rows),
            tally=np.array([(0, 0, 0, 0, np.inf, np.inf)], TALLY),
            summary=blank_rows(1),
            rng=new_rng(settings["seed"]).repeat(2),
        )
        self._tally = self._population.tally[0]

    @classmethod
    def check_memory(cls, instance: Instance, settings: Settings) -> None:
        super().check_memory(instance, settings)
        size, n = settings["population"], instance.n + instance.p * settings["partial"]
        if size * n > MOST_GENES:
            raise InputError(
                f"{size:,} individuals of {n:,} genes need too much memory; use at most {MOST_GENES // n:,}",
                place="population",
            )
        require_memory(8 * size * n, f"a population of {size:,}", "use a smaller one")

    @classmethod
    def compile(cls) -> None:
        cls(tiny_problem(), Settings("ga", {"population": 2})).advance(math.inf, 1)

    def advance(self, deadline: float, last_step: int) -> np.ndarray:
        if self.settings.changes:
            last_step = min(last_step, self._follow_changes())
        size = len(self._population.wheel)
        last_step = min(
            last_step, self.last_step_within_evaluations(size - self._parameters.elite * bool(self.steps))
        )
        had_cover = self._tally["record_cost"] < math.inf
        filled, cover = evolve(
            self._scorer, self._alleles, self._parameters, self._population, self._rows, deadline, last_step
        )
        self.steps, self.last_progress = int(self._tally["generation"]), int(self._tally["last_progress"])
        if cover >= 0:
            self.found = Assignment.from_genes(self._population.genes[self.steps & 1, cover])
            if not had_cover:
                self.notes.append(Note(Event.FIRST_FEASIBLE, self.steps))
        return self._rows[:filled].copy()

    def steer(self, settings: Settings) -> None:
        super().steer(settings)
        self._next_change = 0

    def _follow_changes(self) -> int:
        """Takes the operators of the next generation, and gives the step up to which they hold."""
        if self.steps >= self._next_change:
            later = (each.step for each in self.settings.changes if each.step > self.steps)
            self._next_change = min(later, default=2**62)
            settings = self.settings.at(self.steps)
            self._parameters = _parameters(self.problem, settings)
            if any(each.step == self.steps > 0 and "penalty" in each.after for each in self.settings.changes):
                self._rescore()
            self._resize(settings["population"])
            self._tally["made"] = 0  # a half-made generation is made again, as after a restore
            self._population.rng[0] = self._population.rng[1]
        return self._next_change

    def _rescore(self) -> None:
        """Under another penalty the old record says nothing."""
        population, side = self._population, self.steps & 1
        population.fitness[side] = (
            population.cost[side] + self._parameters.penalty * population.uncovered[side]
        )
        self._tally["record_fitness"] = population.fitness[side].min()

    def _resize(self, size: int) -> None:
        """A smaller population keeps the fittest. A larger one repeats them all, the fittest first."""
        old, side = self._population, self.steps & 1 if self.steps else 1
        if size != len(old.wheel):
            kept = np.resize(old.fitness[side].argsort(kind="stable"), size)
            self._population = Population(*_generations(size, old.genes.shape[2]), *old[-3:])
            for name in ("genes", *_SCORES):
                getattr(self._population, name)[side] = getattr(old, name)[side, kept]

    def census(self) -> Census | None:
        if not self.steps:
            return None
        population, side = self._population, self.steps & 1
        return census_of_genes(
            self.steps, population.genes[side], population.fitness[side], population.uncovered[side]
        )

    def offer(self, cover: Assignment) -> None:
        self._population.genes[1, 0] = cover.genes(self.problem.has.rows)
        self._tally["given"] = 1

    def stats(self) -> dict[str, float]:
        if not self.steps:
            return {"evaluations": 0}
        return {"evaluations": self.evaluations, **self._summary()}

    @property
    def evaluations(self) -> int:
        """The whole first generation, and of each later one all but the elite."""
        if not self.steps:
            return 0
        edges = sorted(
            {1, self.steps, *(each.step for each in self.settings.changes if 1 < each.step < self.steps)}
        )
        total = self.settings.at(0)["population"]
        for first, last in pairwise(edges):
            settings = self.settings.at(first)
            total += (last - first) * max(settings["population"] - settings["elite"], 1)
        return total

    def describe_step(self) -> dict[str, Any]:
        if not self.steps:
            return {}
        population, side = self._population, self.steps & 1
        fittest = population.fitness[side].argmin()
        genes = population.genes[side, fittest].astype(np.int64)
        used, needs = genes.nonzero()[0], self.problem.needs
        lacking = open_needs(self.problem, Assignment.from_genes(genes))
        return {
            "generation": self.steps,
            "assigned": np.column_stack([used, genes[used] - 1]).tolist(),
            "open_needs": np.column_stack([needs.owners(), needs.items])[lacking].tolist(),
            "assigned_cost": float(population.cost[side, fittest]),
            "spread_fitness": np.quantile(population.fitness[side], [0, 0.25, 0.5, 0.75, 1]).tolist(),
            "population": len(population.wheel),
            "distinct": len({individual.tobytes() for individual in population.genes[side]}),
            **self._summary(),
            **({} if lacking.any() else describe_trim(self.problem, Assignment.from_genes(genes))),
            **next_child(self._scorer, self._alleles, self._parameters, population),
        }

    def save(self) -> State:
        """The last complete generation. A half-made one is made again, from the same random numbers."""
        population, side = self._population, self.steps & 1 if self.steps else 1
        return {
            "genes": population.genes[side].astype(np.min_scalar_type(self.problem.needs.rows)),
            **{name: getattr(population, name)[side].copy() for name in _SCORES},
            "given": np.array(self._tally["given"]),
            "records": np.array([self._tally["record_fitness"], self._tally["record_cost"]]),
            "summary": np.array(population.summary[0].tolist(), float),
            "rng": population.rng[1:].copy(),
        }

    def restore(self, state: State, best: Assignment | None) -> None:
        self._resize(len(state["genes"]))
        population, side = self._population, self.steps & 1 if self.steps else 1
        for name in ("genes", *_SCORES):
            getattr(population, name)[side] = state[name]
        population.tally[0] = (self.steps, self.last_progress, 0, int(state["given"]), *state["records"])
        population.summary[0] = tuple(state["summary"])
        population.rng[:] = state["rng"]

    def _summary(self) -> dict[str, float]:
        return summary_of(self._population.summary[0])


def _generations(size: int, genes: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The arrays of a ``Population`` that have an entry for each individual."""
    cost, fitness = np.zeros((2, 2, size))
    return np.zeros((2, size, genes), np.uint32), cost, np.zeros((2, size), np.int64), fitness, np.zeros(size)


def _parameters(problem: Problem, settings: Settings) -> GaParameters:
    costs, n = problem.costs.items, problem.has.rows
    rate = 1 / max(n, 2) if settings["mutation_rate"] is None else settings["mutation_rate"]
    return GaParameters(
        tournament=settings["tournament_size"] if settings["selection"] == "tournament" else 0,
        crossover=CROSSOVERS[settings["crossover"]],
        crossover_rate=settings["crossover_rate"],
        mutation_spacing=math.inf if rate == 0 else 0.0 if rate == 1 else -1 / math.log1p(-rate),
        elite=min(settings["elite"], settings["population"] - 1),
        penalty=settings["penalty"] * float(costs.max(initial=1.0, where=costs < np.inf)),
        work=n + len(problem.needs.items) + len(problem.has.items) // 4,
    )
