"""The kernels behind ``problem.evaluate``.

A population is usually scored twice, as the algorithm evaluates it and as it yields it. So the scores are
kept beside a copy of the genes, and only the individuals that differ from it are scored again.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.ga.evolve import summarize
from gscp_tui.solvers.ga.fitness import Scorer, evaluate_by_bits, evaluate_by_lists
from gscp_tui.solvers.kernels.jit import inline, inner, kernel
from gscp_tui.solvers.own.teams import Teams, load, score_all

UNSCORED = -1
SOUND, WRONG_GENE, NEEDS_RULES = range(3)
"""How scoring ended."""


class Scores(NamedTuple):
    genes: np.ndarray
    cost: np.ndarray
    missing: np.ndarray
    fitness: np.ndarray

    @classmethod
    def blank(cls, size: int, length: int) -> "Scores":
        return cls(
            np.zeros((size, length), np.uint32), np.zeros(size), np.full(size, UNSCORED), np.zeros(size)
        )


Outcome = tuple[int, int, float]
"""How it ended; the cheapest cover's position, or -1; and the least fitness."""


@kernel
def is_same(population: np.ndarray, genes: np.ndarray) -> bool:
    """With so few arguments, a call costs a tenth of one to the other kernels."""
    k = 0
    while k < len(population) and not _differs(population[k], genes[k]):
        k += 1
    return k == len(population)


@inline
def _differs(genes: np.ndarray, kept: np.ndarray) -> bool:
    differing = 0
    for j in range(len(genes)):
        differing |= genes[j] ^ kept[j]
    return differing != 0


@kernel
def score_plainly(scorer: Scorer, population: np.ndarray, scores: Scores, penalty: float) -> Outcome:
    """For the paper's model with no pins. An individual with a forbidden pair is left to the other kernel."""
    ended = SOUND
    for k in range(len(population)):
        if not _take(population[k], scores, k, len(scorer.by_gene)):
            return WRONG_GENE, -1, np.inf
        if scores.missing[k] == UNSCORED:
            genes = scores.genes[k]
            cost, missing = (
                evaluate_by_bits(scorer, genes) if len(scorer.has_bits) else evaluate_by_lists(scorer, genes)
            )
            if cost < np.inf:
                scores.cost[k], scores.missing[k] = cost, missing
            else:
                ended = NEEDS_RULES
    return _ranked(scores, penalty) if ended == SOUND else (ended, -1, np.inf)


@kernel
def score_by_rules(teams: Teams, population: np.ndarray, scores: Scores, penalty: float) -> Outcome:
    for k in range(len(population)):
        if not _take(population[k], scores, k, len(teams.group)):
            return WRONG_GENE, -1, np.inf
        if scores.missing[k] == UNSCORED:
            load(teams, population[k])
            scores.missing[k], scores.cost[k] = score_all(teams)
    return _ranked(scores, penalty)


@inner
def _take(genes: np.ndarray, scores: Scores, k: int, alleles: int) -> bool:
    """Copies an individual if it is new. False if it has a gene that is out of range."""
    kept, largest = scores.genes[k], np.uint64(0)
    if scores.missing[k] == UNSCORED or _differs(genes, kept):
        scores.missing[k] = UNSCORED
        for j in range(len(genes)):
            kept[j], largest = genes[j], max(largest, np.uint64(genes[j]))
    return bool(largest < np.uint64(alleles))


@inner
def _ranked(scores: Scores, penalty: float) -> Outcome:
    cover, cheapest, least = -1, np.inf, np.inf
    for k in range(len(scores.cost)):
        scores.fitness[k] = scores.cost[k] + penalty * scores.missing[k]
        least = min(least, scores.fitness[k])
        if scores.missing[k] == 0 and scores.cost[k] < cheapest:
            cover, cheapest = k, scores.cost[k]
    return SOUND, cover, least


@kernel
def summarize_into(rows: np.ndarray, row: int, scores: Scores) -> None:
    summarize(scores.genes, scores.fitness, scores.missing, rows, row)
