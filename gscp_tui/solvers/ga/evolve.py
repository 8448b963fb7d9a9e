"""The generation loop."""

from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.ga import operators
from gscp_tui.solvers.ga.fitness import Scorer, evaluate
from gscp_tui.solvers.ga.operators import TWO_POINT, UNIFORM, Alleles, copy_genes
from gscp_tui.solvers.history import next_kept_step
from gscp_tui.solvers.kernels.jit import inline, inner, kernel, now
from gscp_tui.solvers.kernels.rng import uniform

GRACE = 0.2
"""Seconds past the deadline after which a huge generation is left half made, to go on in the next slice."""
WORK_PER_LOOK = 1 << 16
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


class Rules(NamedTuple):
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
    rng: np.ndarray
    """The generator now, and as it was when the last generation was complete."""


_next_kept_step = inline(next_kept_step)


@kernel
def evolve(
    scorer: Scorer,
    alleles: Alleles,
    rules: Rules,
    population: Population,
    rows: np.ndarray,
    deadline: float,
    last_step: int,
) -> tuple[int, int]:
    """Makes generations; returns the rows filled, and the individual that is a new best cover or -1."""
    tally, size = population.tally[0], len(population.wheel)
    batch = 1 + WORK_PER_LOOK // rules.work
    filled = work = 0
    while True:
        while tally.made < size:
            _make_children(scorer, alleles, rules, population, min(size, tally.made + batch))
            if tally.made < size and now() > deadline + GRACE:
                return filled, -1
        kept = _next_kept_step(tally.generation) == tally.generation + 1
        cover = _close_generation(population)
        if kept or tally.last_progress == tally.generation:
            summarize(population, rows, filled)
            filled += 1
        if cover >= 0 or tally.generation >= last_step or filled == len(rows):
            return filled, cover
        work += size * rules.work
        if work >= WORK_PER_LOOK:
            work = 0
            if now() >= deadline:
                return filled, -1


@inner
def _make_children(scorer: Scorer, alleles: Alleles, rules: Rules, population: Population, end: int) -> None:
    tally, rng = population.tally[0], population.rng
    old = tally.generation & 1
    new = 1 - old
    parents, fitness = population.genes[old], population.fitness[old]
    if tally.generation and tally.made == 0:
        _inherit_elite(population, old, rules.elite)
        tally.made = rules.elite
        if not rules.tournament:
            operators.fill_wheel(fitness, population.wheel)
    for k in range(tally.made, end):
        child = population.genes[new, k]
        if tally.generation:
            _breed(rules, parents, fitness, population.wheel, child, rng)
            operators.mutate(alleles, child, rules.mutation_spacing, rng)
        elif k >= tally.given:
            operators.randomize(alleles, child, rng)
        cost, uncovered = evaluate(scorer, child)
        population.cost[new, k], population.uncovered[new, k] = cost, uncovered
        population.fitness[new, k] = cost + rules.penalty * uncovered
    tally.made = max(tally.made, end)


@inline
def _breed(
    rules: Rules,
    parents: np.ndarray,
    fitness: np.ndarray,
    wheel: np.ndarray,
    child: np.ndarray,
    rng: np.ndarray,
) -> None:
    mother = parents[_select(rules, fitness, wheel, rng)]
    if uniform(rng) >= rules.crossover_rate:
        copy_genes(mother, child)
        return
    father = parents[_select(rules, fitness, wheel, rng)]
    if rules.crossover == UNIFORM:
        operators.cross_uniformly(mother, father, child, rng)
    else:
        operators.cross_at_points(mother, father, child, rules.crossover == TWO_POINT, rng)


@inline
def _select(rules: Rules, fitness: np.ndarray, wheel: np.ndarray, rng: np.ndarray) -> int:
    if rules.tournament:
        return operators.tournament(fitness, rules.tournament, rng)
    return operators.roulette(wheel, rng)


@inline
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
        copy_genes(population.genes[old, chosen], population.genes[new, place])
        population.cost[new, place] = population.cost[old, chosen]
        population.uncovered[new, place] = population.uncovered[old, chosen]
        population.fitness[new, place] = lowest


@inline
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


@kernel
def summarize(population: Population, rows: np.ndarray, position: int) -> int:
    """Describes the population in one history row, and returns its fittest individual.

    Diversity is the share of the others' genes that differ from that individual's.
    """
    generation = population.tally[0].generation
    genes, fitness = population.genes[generation & 1], population.fitness[generation & 1]
    size, length = genes.shape
    fittest = covers = differing = 0
    total = worst = 0.0
    for k in range(size):
        fittest = k if fitness[k] < fitness[fittest] else fittest
        total += fitness[k]
        worst = max(worst, fitness[k])
        covers += population.uncovered[generation & 1, k] == 0
    best = genes[fittest]
    for k in range(size):
        other, count = genes[k], np.int32(0)
        for j in range(length):
            count = np.int32(count + (other[j] != best[j]))
        differing += count
    row = rows[position]
    row.step, row.best, row.mean, row.worst = generation, fitness[fittest], total / size, worst
    row.feasible, row.diversity = covers / size, differing / ((size - 1) * length)
    return fittest
