"""A small population of covers that breeds one child a generation."""

from collections.abc import Generator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.local.guide import NO_PAIRS, Guide, any_cover

_WORK_PER_NEED = 8000
_MOST_DOUBLINGS = 4
_TOO_CLOSE = 0.1
"""Individuals nearer than this compete for one place, which keeps an island diverse."""
_PATIENCE = 25
"""An island starts afresh after this many children for each place without a new best of its own."""


class Individual(NamedTuple):
    cost: float
    pairs: np.ndarray
    """Ascending positions among the presolved pairs."""


def distance(one: Individual, other: Individual) -> float:
    """The share of their pairs that two individuals do not have in common."""
    common = len(np.intersect1d(one.pairs, other.pairs, assume_unique=True))
    return 1 - 2 * common / (len(one.pairs) + len(other.pairs))


@dataclass
class Island:
    places: int
    members: list[Individual] = field(default_factory=list)
    """Cheapest first."""
    idle: int = 0
    restarts: int = 0

    def breed(self, guide: Guide, rng: np.random.Generator) -> Generator[None, None, Individual | None]:
        """A repaired and improved child; None if no cover came of it. The island is left as it is."""
        start = NO_PAIRS
        if len(self.members) >= self.places:
            first = rng.integers(self.places, size=2).min()
            second = (first + rng.integers(1, self.places)) % self.places
            start = _cross(guide, self.members[first].pairs, self.members[second].pairs, rng)
        work = _WORK_PER_NEED * max(len(guide.pairs.needs.items), 20) << min(self.restarts, _MOST_DOUBLINGS)
        best = None
        for found in guide.improve(rng, start, np.inf, min(work, 10**9)):
            best = best if found is None else found
            yield
        if best is None and len(start) == 0:  # the core may hold no cover
            seed, effort = int(rng.integers(2**62)), 2 << min(self.restarts, _MOST_DOUBLINGS)
            best = yield from any_cover(guide.pairs, guide.prices, guide.worths, seed, effort)
        return None if best is None else Individual(guide.pairs.cost_of(best), best)

    def admit(self, child: Individual) -> None:
        """The child takes the place of those too close to it if it is no dearer, else of the dearest."""
        if not self.members or child.cost < self.members[0].cost:
            self.idle = 0
        close = [
            len(self.members) >= self.places and distance(child, each) < _TOO_CLOSE for each in self.members
        ]
        if any(close):
            rival = close.index(True)
            if child.cost > self.members[rival].cost:
                return
            del self.members[rival]
        self.members = sorted([child, *self.members], key=lambda each: each.cost)[: self.places]

    def age(self) -> bool:
        """Counts a generation, and tells whether the island started afresh, with longer searches."""
        self.idle += 1
        if self.idle <= _PATIENCE * self.places:
            return False
        self.members, self.idle, self.restarts = [], 0, self.restarts + 1
        return True


def _cross(guide: Guide, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Passes on each group's whole cover from one parent, mostly the one where it is cheaper with prices.

    Where both want a resource, the second parent's group keeps it. A single group has no such parts: it
    keeps the pairs that the parents share, and half of the others. A few pairs are lost as a mutation.
    """
    menu, groups = guide.pairs.menu, guide.pairs.needs.rows
    if groups == 1:
        pairs, counts = np.unique(np.concatenate([first, second]), return_counts=True)
        child = pairs[(counts == 2) | (rng.random(len(pairs)) < 0.5)]
    else:
        one, other = (
            np.bincount(menu.group[pairs], menu.cost[pairs] + guide.prices[menu.resource[pairs]], groups)
            for pairs in (first, second)
        )
        noise = (np.abs(one - other).mean() + 1e-3) * rng.uniform(0.1, 1.5)
        from_second = other - one < noise * rng.standard_normal(groups)
        second = second[from_second[menu.group[second]]]
        taken = np.zeros(len(guide.prices), bool)
        taken[menu.resource[second]] = True
        child = np.union1d(first[~from_second[menu.group[first]] & ~taken[menu.resource[first]]], second)
    return child[rng.random(len(child)) * len(child) >= 1]
