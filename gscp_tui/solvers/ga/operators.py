"""Tournament and roulette-wheel selection; uniform, one-point and two-point crossover; random-reset mutation.

No operator ever gives a resource a forbidden group.
"""

import math
from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inline, inner
from gscp_tui.solvers.kernels.rng import below, random_bits, uniform
from gscp_tui.solvers.problem import Problem

UNIFORM, ONE_POINT, TWO_POINT = range(3)
CROSSOVERS = {"uniform": UNIFORM, "one-point": ONE_POINT, "two-point": TWO_POINT}


class Alleles(NamedTuple):
    """The genes that each resource may have: 0, and the groups that are not forbidden."""

    groups: np.ndarray
    """How many groups each resource may join."""
    listed: Ragged
    """Their genes, for resources that have some pair forbidden; an empty row for the others."""


def make_alleles(problem: Problem) -> Alleles:
    costs, m = problem.costs, problem.needs.rows
    counts = costs.allowed_counts(m)
    limited = costs._replace(items=np.where((counts < m).repeat(costs.lengths()), costs.items, np.inf))
    genes = limited.allowed(m)[1] + np.int64(1) if (counts < m).any() else np.zeros(0, np.int64)
    return Alleles(counts, Ragged.from_lengths(counts * (counts < m), genes))


@inline
def _allele(alleles: Alleles, resource: int, choice: int) -> int:
    first = alleles.listed.start[resource]
    if choice and alleles.listed.start[resource + 1] > first:
        return alleles.listed.items[first + choice - 1]
    return choice


@inner
def randomize(alleles: Alleles, child: np.ndarray, rng: np.ndarray) -> None:
    for j in range(len(child)):
        child[j] = _allele(alleles, j, below(rng, alleles.groups[j] + 1))


@inline
def tournament(fitness: np.ndarray, size: int, rng: np.ndarray) -> int:
    """The fittest of a few individuals drawn with replacement."""
    winner = below(rng, len(fitness))
    for _ in range(size - 1):
        rival = below(rng, len(fitness))
        winner = rival if fitness[rival] < fitness[winner] else winner
    return winner


@inner
def fill_wheel(fitness: np.ndarray, wheel: np.ndarray) -> None:
    """Running totals of each individual's share: its lead over the worst, plus one unit of cost."""
    worst = total = 0.0
    for k in range(len(fitness)):
        worst = max(worst, fitness[k])
    for k in range(len(fitness)):
        total += worst - fitness[k] + 1.0
        wheel[k] = total


@inner
def roulette(wheel: np.ndarray, rng: np.ndarray) -> int:
    ball = uniform(rng) * wheel[-1]
    low, high = 0, len(wheel) - 1
    while low < high:
        middle = (low + high) >> 1
        if wheel[middle] > ball:
            high = middle
        else:
            low = middle + 1
    return low


@inline
def cross_uniformly(mother: np.ndarray, father: np.ndarray, child: np.ndarray, rng: np.ndarray) -> None:
    """Takes each gene from either parent. The blocks have a fixed length so that they vectorize."""
    whole = len(child) & ~31
    for block in range(0, whole, 32):
        coins = np.uint32(random_bits(rng))
        for k in range(32):
            j = np.uint64(block + k)
            hers, his = mother[j], father[j]
            child[j] = his if coins & np.uint32(1 << k) else hers
    coins = np.uint32(random_bits(rng))
    for k in range(len(child) - whole):
        j = np.uint64(whole + k)
        hers, his = mother[j], father[j]
        child[j] = hers ^ ((hers ^ his) & -((np.int64(coins) >> k) & 1))


@inner
def cross_at_points(
    mother: np.ndarray, father: np.ndarray, child: np.ndarray, two_points: bool, rng: np.ndarray
) -> None:
    """Takes the father's genes from one cut to another, or to the end."""
    cut = 1 + below(rng, len(child) - 1)
    other = 1 + below(rng, len(child)) if two_points else len(child)
    first, end = (cut, other) if cut < other else (other, cut)
    for j in range(len(child)):
        hers, his = mother[j], father[j]
        child[j] = his if first <= j < end else hers


@inline
def mutate(alleles: Alleles, child: np.ndarray, spacing: float, rng: np.ndarray) -> None:
    """Gives each gene another value by chance, jumping from one such gene to the next.

    ``spacing`` is ``-1 / log(1 - rate)``: the jumps are geometric.
    """
    j = -1
    while True:
        jump = -math.log(1.0 - uniform(rng)) * spacing
        if not jump < len(child) - 1 - j:
            return
        j += 1 + int(jump)
        gene = _allele(alleles, j, below(rng, alleles.groups[j]))
        child[j] = gene if gene != child[j] else _allele(alleles, j, alleles.groups[j])
