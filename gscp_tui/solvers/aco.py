"""The MAX-MIN Ant System (Stützle and Hoos, 2000), written on ``problem`` alone, as a user's would be."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np

from gscp_tui.errors import InputError

_MOST_PAIRS = 25_000_000
"""Each has a trail. A few tables of this size take a gigabyte."""
_P_BEST = 0.05
"""The chance that an ant builds the best cover again once the trails have converged. It sets their floor."""
_PATIENCE = 150
"""Generations without a better cover, after which the trails are reset."""


def ant_colony(
    problem: Any,
    rng: np.random.Generator,
    ants: Annotated[int, "Ants in each generation.", (1, 10_000)] = 10,
    alpha: Annotated[float, "Weight of the pheromone; 0 switches it off.", (0, 20)] = 1.0,
    beta: Annotated[float, "Weight of the needs met for the cost.", (0, 20)] = 2.0,
    evaporation: Annotated[float, "Share of the pheromone lost in a generation.", (0.001, 1)] = 0.2,
) -> Iterator[np.ndarray]:
    """An ant colony with local search, written as your own algorithm would be."""
    if problem.n * problem.m > _MOST_PAIRS:
        raise InputError(
            f"aco takes at most {_MOST_PAIRS:,} pairs of a resource and a group; use the solver auto"
        )
    if problem.start is not None:
        yield problem.start
    visibility = _cheapness(problem.costs) ** beta
    while True:
        pheromone = np.ones((problem.n, problem.m))
        best, best_score, idle = np.zeros(problem.n, int), (np.inf, np.inf), 0
        while idle < _PATIENCE:
            colony = problem.improve(_construct(problem, rng, ants, pheromone**alpha * visibility, beta))
            cost, missing = problem.evaluate(colony)
            yield colony

            ant, idle = np.lexsort((cost, missing))[0], idle + 1
            if (missing[ant], cost[ant]) < best_score:
                best, best_score, idle = colony[ant], (missing[ant], cost[ant]), 0
            _update(pheromone, best if rng.random() < 0.5 else colony[ant], evaporation)


def _cheapness(costs: np.ndarray) -> np.ndarray:
    """Near the inverse of each cost, at most 1, and 0 for a forbidden pair."""
    paid = costs[(costs > 0) & (costs < np.inf)]
    offset = np.quantile(paid, 0.001) if len(paid) else 1.0
    return offset / (costs + offset)


def _construct(
    problem: Any, rng: np.random.Generator, ants: int, attraction: np.ndarray, beta: float
) -> np.ndarray:
    """The ants staff one group after another, side by side.

    An ant adds a free resource j to group i with a chance in proportion to
    pheromone[j, i] ** alpha * (open needs that j meets / cost[j, i]) ** beta.
    """
    genes = np.zeros((ants, problem.n), int)
    for i in rng.permutation(problem.m):
        meets = problem.A[:, problem.B[i]].astype(np.float32)
        open_needs = np.ones((ants, meets.shape[1]), np.float32)
        while True:
            gain = open_needs @ meets.T * (genes == 0)
            wheel = (attraction[:, i] * (gain > 0) * gain.astype(float) ** beta).cumsum(axis=1)
            walking = np.flatnonzero(wheel[:, -1:] > 0)
            if not len(walking):
                break
            spin = rng.random(len(walking)) * wheel[walking, -1]
            chosen = (wheel[walking] > spin[:, None]).argmax(axis=1)
            genes[walking, chosen] = i + 1
            open_needs[walking] *= 1 - meets[chosen]
    return genes


def _update(pheromone: np.ndarray, genes: np.ndarray, evaporation: float) -> None:
    """All trails evaporate, and one ant lays its own. They stay between a floor and 1."""
    used = np.flatnonzero(genes)
    pheromone *= 1 - evaporation
    pheromone[used, genes[used] - 1] += evaporation
    each_choice = _P_BEST ** (1 / max(len(used), 1))
    floor = (1 - each_choice) / (each_choice * max(len(genes) / 2 - 1, 1))
    pheromone.clip(min(floor, 1), 1, out=pheromone)
