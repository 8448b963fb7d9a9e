"""The refining procedure of Caprara, Fischetti and Toth (1999), with a dive in a first-order LP.

A cover of one group costs more than the bound by its pairs' reduced costs, and by the duals of the needs that
it covers twice. A step frees the pairs that answer for most of that, and dives: it solves the LP of what is
open, takes the pairs of the largest values, and repeats. Row weighting finishes the cover.
"""

from collections.abc import Generator

import numpy as np

from gscp_tui.solvers.bounds.covering import lagrangian_costs
from gscp_tui.solvers.bounds.relaxation import Fractional
from gscp_tui.solvers.bounds.sifting import STEPS, improved
from gscp_tui.solvers.core import core_of
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.guide import SLICE
from gscp_tui.solvers.local.packing import covering_model
from gscp_tui.solvers.local.partition import best_of_both
from gscp_tui.solvers.local.weighting import Weighting
from gscp_tui.solvers.pairs import NO_PAIRS, Pairs

_SHORTLIST, _CORE = 40, 5
"""Pairs a need that a dive prices, and that its LP holds. More find better LP solutions, more slowly."""
_FREED = 0.3, 0.7
"""The least and the most of a cover that a step frees. More reaches further, and less often as low."""
_TAKEN = 0.05
"""The share of an LP solution that is taken at a time. More dives faster, and more blindly."""
_NEARLY_ONE = 0.95
_NOISE = 0.5
"""Values are raised at random by up to this share. More varies the dives, and follows the LP less."""
_FEW_NEEDS, _LEAST_GAP = 80, 1.3
"""A dive ends at this many open needs, or this many mean duals below the cost to beat. More hands more to
row weighting, which is better than the LP at the last choices only."""
_WORK_PER_NEED = 15_000
"""Of that row weighting. More finishes better, and leaves fewer dives."""


def suits_refinement(pairs: Pairs) -> bool:
    """At equal costs and with few columns for each row, the LP's values are all alike and give no lead."""
    is_varied = len(pairs) > 2 * pairs.places or pairs.arrays.cost.min() < pairs.arrays.cost.max()
    return pairs.substitute is not None and is_varied


class Refinement:
    def __init__(self, pairs: Pairs, root: Fractional, start: np.ndarray, rng: np.random.Generator) -> None:
        """``root`` solves the LP. The first step completes ``start`` if that is no cover."""
        reduced = lagrangian_costs(pairs, root.duals, np.zeros(len(pairs.resources)))
        wanted = root.values > 0
        wanted[core_of(pairs, reduced, _SHORTLIST)] = wanted[start] = True
        self._kept = kept = wanted.nonzero()[0]
        self._pairs, self._reduced = pairs.keeping(kept), reduced[kept].clip(0)
        self._root, self._rng = root._replace(values=root.values[kept]), rng
        self._chosen = kept.searchsorted(start)
        self.cost = pairs.cost_of(start) if self._times_covered(self._chosen).all() else np.inf
        self.work = 0

    @property
    def cover(self) -> np.ndarray:
        return self._kept[self._chosen]

    def step(self) -> Generator[None, None, None]:
        """A new cover of the same cost takes the old one's place, so that steps move along a plateau."""
        if self.cost == np.inf:
            self._chosen = yield from self._dive(self._chosen)
        else:
            found = yield from self._dive(self._best_part())
            self._chosen = yield from best_of_both(self._pairs, self._chosen, found)
        self.cost = self._pairs.cost_of(self._chosen)
        self.work += SLICE

    def _times_covered(self, chosen: np.ndarray) -> np.ndarray:
        return np.bincount(self._pairs.covers.take(chosen).items, minlength=self._pairs.places)

    def _best_part(self) -> np.ndarray:
        chosen, rng = self._chosen, self._rng
        covers, wasted = self._pairs.covers.take(chosen), 1 - 1 / self._times_covered(chosen)
        wasted = np.add.reduceat((self._root.duals * wasted)[covers.items], covers.start[:-1])
        excess = self._reduced[chosen] + wasted
        excess += 2 * excess.mean() * rng.random(len(chosen))
        return np.sort(chosen[excess.argsort(kind="stable")[: int(len(chosen) * (1 - rng.uniform(*_FREED)))]])

    def _dive(self, taken: np.ndarray) -> Generator[None, None, np.ndarray]:
        pairs, runs = self._pairs, 2
        part, duals = pairs.after(taken), self._root.duals[self._times_covered(taken) == 0]
        values = np.zeros(pairs.problem.has.rows)
        values[_resources(pairs)] = self._root.values
        goal = self.cost - _LEAST_GAP * self._root.duals.mean()
        while part.places:
            resources = _resources(part)
            kept, solution = yield from improved(part, Fractional(values[resources], duals), _CORE, runs)
            values[resources], duals = solution
            self.work += runs * STEPS * int(part.covers.lengths()[kept].sum()) + 100 * len(part.covers.items)
            if part.places <= _FEW_NEEDS or part.offset + duals.sum() > goal:
                core = part.keeping(kept)
                return pairs.chosen_by(core.assignment((yield from self._finish(core, duals))))
            taken, covered = self._largest(part, solution.values)
            part, duals, runs = part.after(taken), duals[~covered], 1
        return pairs.chosen_by(part.settled)

    def _largest(self, part: Pairs, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Pairs of large values with no need in common, and a mask of their needs."""
        order = (-values * (1 + _NOISE * self._rng.random(len(values)))).argsort(kind="stable")
        offered = np.append(order[: 1 + int(_TAKEN * values.sum())], (values > _NEARLY_ONE).nonzero()[0])
        covers, first = part.covers.take(offered), np.full(part.places, len(offered), np.int32)
        np.minimum.at(first, covers.items, covers.owners())
        alone = np.minimum.reduceat(first[covers.items], covers.start[:-1]) == np.arange(len(offered))
        covered = np.zeros(part.places, bool)
        covered[covers.items[alone[covers.owners()]]] = True
        return np.sort(offered[alone]), covered

    def _finish(self, core: Pairs, duals: np.ndarray) -> Generator[None, None, np.ndarray]:
        search = Weighting(covering_model(core), NO_PAIRS, new_rng(int(self._rng.integers(2**62))), duals)
        best, cutoff, end = None, np.inf, self.work + _WORK_PER_NEED * core.places
        while best is None or self.work < end:
            work = min(SLICE, _WORK_PER_NEED * core.places)
            if (found := search.run(cutoff, work)) is not None:
                best, cutoff = found, core.cost_of(found) - 1
            self.work += work
            yield
        return best


def _resources(pairs: Pairs) -> np.ndarray:
    """The problem's resource of each pair."""
    return pairs.resources[pairs.arrays.resource]
