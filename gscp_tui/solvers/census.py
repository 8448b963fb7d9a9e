"""A small picture of a population: some of its individuals, and where each differs from the fittest."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

MOST_INDIVIDUALS = 32
MOST_ISLANDS = 64
_MOST_STRETCHES = 256


class Member(NamedTuple):
    fitness: float
    is_cover: bool
    island: int
    """From 1; 0 where there are none."""
    differs: str
    """The genes that are not the fittest's, as ``in_ninths`` writes them."""


class IslandFigures(NamedTuple):
    best: float | None
    restarts: int
    migrations: int
    """Migrants that have come to it."""
    idle: int
    """Generations since its best last fell."""


@dataclass(frozen=True)
class Census:
    step: int
    size: int
    genes: int
    """One for each resource."""
    used: str
    """The resources that the fittest uses, as ``in_ninths`` writes them."""
    members: tuple[Member, ...]
    """Evenly spaced by rank; island by island where there are islands."""
    islands: tuple[IslandFigures, ...] = ()

    def converted(self, value: Callable[[float], float]) -> "Census":
        """With every fitness in another unit."""
        members = (each._replace(fitness=value(each.fitness)) for each in self.members)
        islands = (
            each if each.best is None else each._replace(best=value(each.best)) for each in self.islands
        )
        return replace(self, members=tuple(members), islands=tuple(islands))


def census_of_genes(step: int, genes: np.ndarray, fitness: np.ndarray, missing: np.ndarray) -> Census:
    chosen = fitness.argsort(kind="stable")[spaced(len(fitness))]
    genes = genes[chosen]
    members = (
        Member(float(fitness[k]), not missing[k], 0, differs)
        for k, differs in zip(chosen, in_ninths(genes != genes[0]), strict=True)
    )
    return Census(step, len(fitness), genes.shape[1], in_ninths(genes[:1] > 0)[0], tuple(members))


def spaced(count: int, most: int = MOST_INDIVIDUALS) -> np.ndarray:
    """At most this many of the positions below ``count``, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def in_ninths(flags: np.ndarray) -> list[str]:
    """For each row, a digit for each stretch of genes: the ninths of it that are set, rounded up."""
    genes = flags.shape[1]
    stretches = min(genes, _MOST_STRETCHES)
    first = np.arange(stretches) * genes // stretches
    counts = np.add.reduceat(flags, first, axis=1, dtype=np.int32)
    digits = -(-9 * counts // np.diff(first, append=genes)) + ord("0")
    return [row.tobytes().decode() for row in digits.astype(np.uint8)]
