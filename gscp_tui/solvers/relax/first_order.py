"""The LP of set cover, solved roughly by the primal-dual hybrid gradient method (Chambolle and Pock, 2011).

    x' = max(0, x - t * (c - A'u))        u' = max(0, u + s * (1 - A (2x' - x)))

The steps t and s are scaled by the entries of each column and row. Each iterate is reflected and drawn
towards the run's first, as in Halpern's iteration (Lu and Yang, 2024). It keeps no basis, so it suits any
number of rows. No proof rests on it: the bound of its duals is computed afresh.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import kernel
from gscp_tui.solvers.relax.core import core_of
from gscp_tui.solvers.relax.covering import CoveringRelaxation, lagrangian_costs
from gscp_tui.solvers.relax.pairs import Pairs
from gscp_tui.solvers.relax.relaxation import in_thread

STEPS = 150
"""In a run. Fewer answer sooner, and more roughly."""
_PRIMAL_WEIGHT = 0.7
"""The primal step over the dual one, at a mean dual of 1. More settles the duals first, less the values."""
_SLICE = 1_500_000
"""Entries of the matrix between two yields: a few milliseconds."""
_CORE = 10
"""Pairs a need in the core of a run. More need fewer runs, and slow each."""
_MANY_NEEDS, _NEAR = 2000, 0.02
"""Past this many needs, an ascent ends at this relative gap. More refines sooner, from worse duals."""
_NOW, _ANCHOR, _STEP, _EXCESS = range(4)


class Fractional(NamedTuple):
    values: np.ndarray
    """Of the pairs."""
    duals: np.ndarray


class FirstOrderRelaxation(CoveringRelaxation):
    """For one group, where it nears the LP's optimum several times as soon as the volume algorithm."""

    def __init__(self, pairs: Pairs) -> None:
        super().__init__(pairs)
        self.fractional = Fractional(np.zeros(len(pairs)), self.need_duals)
        self.bound_and_reduced_costs(self.need_duals)
        assert pairs.candidates  # listed here, where the wait is allowed for

    def ascend(self, rounds: int) -> Iterator[None]:
        """Two rounds make a run. Where runs are long, it ends early once the values cost about the bound."""
        pairs = self.pairs
        for _ in range(0, rounds, 2):
            _, self.fractional = yield from improved(pairs, self.fractional, _CORE, 1)
            bound = yield from self.evaluate(self.fractional.duals)
            yield
            gap = abs(pairs.offset + (self.fractional.values * pairs.arrays.cost).sum() - bound)
            if pairs.places > _MANY_NEEDS and gap < _NEAR * (bound - pairs.offset):
                return


def improved(
    pairs: Pairs, start: Fractional, per_need: int, runs: int
) -> Generator[None, None, tuple[np.ndarray, Fractional]]:
    """A round of sifting. Returns the core that it worked on, which holds all pairs with a value."""

    def price() -> tuple[np.ndarray, Pairs]:
        reduced = lagrangian_costs(pairs, start.duals, np.zeros(len(pairs.resources)))
        wanted = start.values > 0
        wanted[core_of(pairs, reduced, per_need)] = True
        core = pairs.keeping(wanted.nonzero()[0])
        assert core.covers  # listed here, where the wait is allowed for
        return wanted.nonzero()[0], core

    kept, core = yield from in_thread(len(pairs.covers.items), price)
    covers, weight = core.covers, _PRIMAL_WEIGHT / max(float(start.duals.mean()), 1e-3)
    primal, dual = np.zeros((3, len(core))), np.zeros((4, core.places))
    primal[_NOW], primal[_STEP] = start.values[kept], weight / covers.lengths()
    dual[_NOW], dual[_STEP] = start.duals, 1 / (weight * np.bincount(covers.items))
    stride = 1 + _SLICE // len(covers.items)
    for _ in range(runs):
        primal[_ANCHOR], dual[_ANCHOR] = primal[_NOW], dual[_NOW]
        for done in range(0, STEPS, stride):
            _take_steps(covers, core.arrays.cost, primal, dual, done, min(done + stride, STEPS))
            yield
    values = np.zeros(len(pairs))
    values[kept] = primal[_NOW]
    return kept, Fractional(values, dual[_NOW])


@kernel
def _take_steps(
    covers: Ragged, cost: np.ndarray, primal: np.ndarray, dual: np.ndarray, first: int, end: int
) -> None:
    """A run's last step is a plain one, so that nothing is left negative."""
    duals, excess = dual[_NOW], dual[_EXCESS]
    for step in range(first, end):
        is_last, pull = step == STEPS - 1, 1 / (step + 2)
        for pair in range(len(cost)):
            begin, stop = np.uint64(covers.start[pair]), np.uint64(covers.start[pair + 1])
            reduced = cost[pair]
            for k in range(begin, stop):
                reduced -= duals[np.uint32(covers.items[k])]
            value = max(0.0, primal[_NOW, pair] - primal[_STEP, pair] * reduced)
            reflected = 2 * value - primal[_NOW, pair]
            if reflected != 0:
                for k in range(begin, stop):
                    excess[np.uint32(covers.items[k])] += reflected
            primal[_NOW, pair] = value if is_last else reflected + pull * (primal[_ANCHOR, pair] - reflected)
        for need in range(len(duals)):
            value = max(0.0, duals[need] + dual[_STEP, need] * (1 - excess[need]))
            reflected, excess[need] = 2 * value - duals[need], 0.0
            duals[need] = value if is_last else reflected + pull * (dual[_ANCHOR, need] - reflected)
