"""A generational genetic algorithm (Holland, 1975) with elitism: the generation loop."""

from typing import NamedTuple

import numpy as np
from numba import int32, int64

from gscp_tui.solvers.ga import operators
from gscp_tui.solvers.ga.fitness import Scorer, evaluate_by_bits, evaluate_by_lists
from gscp_tui.solvers.ga.operators import TWO_POINT, UNIFORM, Alleles
from gscp_tui.solvers.history import next_kept_step
from gscp_tui.solvers.kernels.jit import inline, inner, kernel, now
from gscp_tui.solvers.kernels.rng import uniform

GRACE = 0.2
"""Seconds past the deadline after which a huge generation is left half made, to go on in the next slice."""
WORK_PER_CLOCK_CHECK = 1 << 16
"""About how many genes are handled between two looks at the clock."""

TALLY = np.dtype(
    [
        ("generation", "<i8"),  # the first is the random population
        ("last_progress", "<i8"),
        ("made", "<i8"),  # individuals of the next generation so far
        ("given", "<i8"),  # individuals of the first generation that are not random
        ("record_fitness", "<f8"),
        ("record_cost", "<f8"),  # of the cheapest individual so far that was a cover
    ]
)


class GaParameters(NamedTuple):
    tournament: int
    """0 selects by roulette."""
    crossover: int
    crossover_rate: float
    mutation_spacing: float
    elite: int
    penalty: float
    work: int
    """Roughly what one individual takes, in genes."""


class Population(NamedTuple):
    """Generation ``g`` is at index ``g % 2`` of the first four arrays, and its children are at the other."""

    genes: np.ndarray
    cost: np.ndarray
    uncovered: np.ndarray
    fitness: np.ndarray
    wheel: np.ndarray
    tally: np.ndarray
    summary: np.ndarray
    """One history row, for the generation at which the last slice ended."""
    rng: np.ndarray
    """The generator now, and as it was when the last generation was complete."""


_next_kept_step = inline(next_kept_step)


@kernel
def evolve(
    scorer: Scorer,
    alleles: Alleles,
    parameters: GaParameters,
    population: Population,
    rows: np.ndarray,
    deadline: float,
    last_step: int,
) -> tuple[int, int]:
    """Makes generations; returns the rows filled, and the individual that is a new best cover or -1."""
    tally, rng, wheel = population.tally[0], population.rng, population.wheel
    filled, work, late = int64(0), 0, -np.inf
    while True:
        old = tally.generation & 1
        parents, fitness, new = population.genes[old], population.fitness[old], 1 - old
        if tally.generation and tally.made == 0:
            _inherit_elite(population, old, parameters.elite)
            tally.made = parameters.elite
            if not parameters.tournament:
                operators.fill_wheel(fitness, wheel)
        for k in range(tally.made, len(wheel)):
            child = population.genes[new, k]
            if tally.generation:
                _breed(parameters, parents, fitness, wheel, child, rng)
                operators.mutate(alleles, child, parameters.mutation_spacing, rng)
            elif k >= tally.given:
                operators.randomize(alleles, child, rng)
            cost, uncovered = (
                evaluate_by_bits(scorer, child) if len(scorer.has_bits) else evaluate_by_lists(scorer, child)
            )
            population.cost[new, k], population.uncovered[new, k] = cost, uncovered
            population.fitness[new, k] = cost + parameters.penalty * uncovered
            work += parameters.work
            if work >= WORK_PER_CLOCK_CHECK:
                work, late = 0, now() - deadline
                if late > GRACE:
                    tally.made = k + 1
                    return filled, -1
        kept = _next_kept_step(tally.generation) == tally.generation + 1
        cover = _close_generation(population)
        kept |= tally.last_progress == tally.generation
        leaving = late >= 0 or cover >= 0 or tally.generation >= last_step or filled + 1 == len(rows)
        if kept or leaving:
            side = tally.generation & 1
            genes, uncovered = population.genes[side], population.uncovered[side]
            summarize(genes, population.fitness[side], uncovered, population.summary, int64(0))
            population.summary[0].step = tally.generation
            rows[filled] = population.summary[0]
            filled += kept
        if leaving:
            return filled, cover


@inline
def _breed(
    parameters: GaParameters,
    parents: np.ndarray,
    fitness: np.ndarray,
    wheel: np.ndarray,
    child: np.ndarray,
    rng: np.ndarray,
) -> None:
    if parameters.tournament:
        first = operators.tournament(fitness, parameters.tournament, rng)
        second = operators.tournament(fitness, parameters.tournament, rng)
    else:
        first, second = operators.roulette(wheel, rng), operators.roulette(wheel, rng)
    mother = parents[first]
    father = parents[second if uniform(rng) < parameters.crossover_rate else first]
    if parameters.crossover == UNIFORM:
        operators.cross_uniformly(mother, father, child, rng)
    else:
        operators.cross_at_points(mother, father, child, parameters.crossover == TWO_POINT, rng)


@inner
def _inherit_elite(population: Population, old: int, elite: int) -> None:
    """Copies the fittest in order. Of equals the later goes first, so that the elite can drift."""
    fitness, new = population.fitness[old], 1 - old
    floor, previous = -1.0, 0
    for place in range(elite):
        lowest, chosen = np.inf, 0
        for k in range(len(fitness)):
            if fitness[k] <= lowest and (fitness[k] > floor or (fitness[k] == floor and k < previous)):
                lowest, chosen = fitness[k], k
        floor, previous = lowest, chosen
        for j in range(population.genes.shape[2]):
            population.genes[new, place, j] = population.genes[old, chosen, j]
        population.cost[new, place] = population.cost[old, chosen]
        population.uncovered[new, place] = population.uncovered[old, chosen]
        population.fitness[new, place] = lowest


@inner
def _close_generation(population: Population) -> int:
    """Makes the children the population; returns the one that is a new best cover, or -1."""
    tally = population.tally[0]
    tally.generation += 1
    tally.made = 0
    population.rng[1] = population.rng[0]
    side, cover = tally.generation & 1, -1
    for k in range(len(population.wheel)):
        if population.fitness[side, k] < tally.record_fitness:
            tally.record_fitness, tally.last_progress = population.fitness[side, k], tally.generation
        if (population.cost[side, k] < tally.record_cost) & (population.uncovered[side, k] == 0):
            tally.record_cost, tally.last_progress = population.cost[side, k], tally.generation
            cover = k
    return cover


@inner
def summarize(genes: np.ndarray, fitness: np.ndarray, missing: np.ndarray, rows: np.ndarray, at: int) -> None:
    """Fills a history row. Diversity is the share of the others' genes that differ from the fittest's."""
    size, length = genes.shape
    fittest = covers = differing = 0
    total = worst = 0.0
    for k in range(size):
        fittest = k if fitness[k] < fitness[fittest] else fittest
        total += fitness[k]
        worst = max(worst, fitness[k])
        covers += missing[k] == 0
    best = genes[fittest]
    for k in range(size):
        other, count = genes[k], int32(0)
        for j in range(length):
            count = int32(count + (other[j] != best[j]))
        differing += count
    row = rows[at]
    row.best, row.mean, row.worst = fitness[fittest], total / size, worst
    row.feasible, row.diversity = covers / size, differing / max((size - 1) * length, 1)
