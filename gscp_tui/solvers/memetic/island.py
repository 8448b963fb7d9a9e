"""One island of a memetic algorithm (Moscato, 1989): a steady-state population of locally optimal covers.

Each generation breeds one child by tournament selection, group-wise crossover, mutation, repair and local
search. Replacement is by crowding, with the distance 1 - 2 |A & B| / (|A| + |B|) between sets of pairs.
"""

from collections.abc import Generator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gscp_tui.model.sets import union
from gscp_tui.solvers.local.first_cover import any_cover
from gscp_tui.solvers.local.guide import Guide
from gscp_tui.solvers.local.partition import best_of_both
from gscp_tui.solvers.pairs import NO_PAIRS

_WORK_PER_NEED = 8000
"""The length of a child's local search. More gives better children, and fewer generations."""
_MOST_DOUBLINGS = 4
"""Each restart doubles that length, up to this many times, so that generations keep coming."""
_TOO_CLOSE = 0.1
"""Individuals nearer than this compete for one place. More keeps an island diverse, and slows its descent."""
_PATIENCE = 25
"""An island starts afresh after this many children for each place without a new best of its own."""


class Individual(NamedTuple):
    cost: float
    pairs: np.ndarray
    """Ascending positions among the presolved pairs."""


def distance(one: Individual, other: Individual) -> float:
    """The share of their pairs that two individuals do not have in common."""
    common = len(np.intersect1d(one.pairs, other.pairs, assume_unique=True))
    return 1 - 2 * common / max(len(one.pairs) + len(other.pairs), 1)


@dataclass
class Island:
    size: int
    members: list[Individual] = field(default_factory=list)
    """Cheapest first."""
    idle: int = 0
    restarts: int = 0

    def breed(self, guide: Guide, rng: np.random.Generator) -> Generator[None, None, Individual | None]:
        """A repaired and improved child; None if no cover came of it. The island is left as it is."""
        start = NO_PAIRS
        if len(self.members) >= self.size:
            first = rng.integers(self.size, size=2).min()
            second = (first + rng.integers(1, self.size)) % self.size
            start = yield from _child_of(guide, self.members[first], self.members[second], rng)
        work = _WORK_PER_NEED * max(guide.pairs.places, 20) << min(self.restarts, _MOST_DOUBLINGS)
        best = None
        for found in guide.improve(rng, start, np.inf, min(work, 10**9)):
            best = best if found is None else found
            yield
        if best is None and len(start) == 0:  # the core may hold no cover
            seed, effort = int(rng.integers(2**62)), 2 << min(self.restarts, _MOST_DOUBLINGS)
            best = yield from any_cover(guide.pairs, guide.prices, guide.need_duals, seed, effort)
        return None if best is None else Individual(guide.pairs.cost_of(best), best)

    def admit(self, child: Individual) -> None:
        """The child takes the place of those too close to it if it is no dearer, else of the dearest."""
        if not self.members or child.cost < self.members[0].cost:
            self.idle = 0
        close = [
            len(self.members) >= self.size and distance(child, each) < _TOO_CLOSE for each in self.members
        ]
        if any(close):
            rival = close.index(True)
            if child.cost > self.members[rival].cost:
                return
            del self.members[rival]
        self.members = sorted([child, *self.members], key=lambda each: each.cost)[: self.size]

    def age(self) -> bool:
        """Counts a generation, and tells whether the island started afresh, with longer searches."""
        self.idle += 1
        if self.idle <= _PATIENCE * self.size:
            return False
        self.members, self.idle, self.restarts = [], 0, self.restarts + 1
        return True


def _child_of(
    guide: Guide, first: Individual, second: Individual, rng: np.random.Generator
) -> Generator[None, None, np.ndarray]:
    """In plain set cover, partition crossover comes first. Its child is taken if it beats both parents."""
    if guide.pairs.substitute is not None:
        child = yield from best_of_both(guide.pairs, first.pairs, second.pairs)
        if guide.pairs.cost_of(child) < min(first.cost, second.cost):
            return child
    return _cross(guide, first.pairs, second.pairs, rng)


def _cross(guide: Guide, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Passes on each group's whole cover from one parent, mostly the one where it is cheaper with prices.

    Where both want a resource, the search settles who keeps it. A single group has no such parts: it
    keeps the pairs that the parents share, and half of the others. A few pairs are lost as a mutation.
    """
    arrays, groups = guide.pairs.arrays, guide.pairs.needs.rows
    if groups == 1:
        pairs, counts = np.unique(np.concatenate([first, second]), return_counts=True)
        child = pairs[(counts == 2) | (rng.random(len(pairs)) < 0.5)]
    else:
        one, other = (
            np.bincount(
                arrays.group[pairs], arrays.cost[pairs] + guide.prices[arrays.resource[pairs]], groups
            )
            for pairs in (first, second)
        )
        noise = (np.abs(one - other).mean() + 1e-3) * rng.uniform(0.1, 1.5)
        from_second = other - one < noise * rng.standard_normal(groups)
        child = union(first[~from_second[arrays.group[first]]], second[from_second[arrays.group[second]]])
    return child[rng.random(len(child)) * len(child) >= 1]
