"""The covering relaxation of one group, raised by first-order steps on a core that is drawn anew each run."""

from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.solvers.bounds.covering import CoveringRelaxation, lagrangian_costs
from gscp_tui.solvers.bounds.first_order import ALL_ONES, NOW, new_lines, run_steps
from gscp_tui.solvers.bounds.relaxation import Fractional
from gscp_tui.solvers.core import core_of
from gscp_tui.solvers.pairs import Pairs
from gscp_tui.solvers.threads import in_thread

STEPS = 150
"""In a run. Fewer answer sooner, and more roughly."""
_PRIMAL_WEIGHT = 0.7
"""The primal step over the dual one, at a mean dual of 1. More settles the duals first, less the values."""
_CORE = 10
"""Pairs a need in the core of a run. More need fewer runs, and slow each."""
_MANY_NEEDS, _NEAR = 2000, 0.02
"""Past this many needs, an ascent ends at this relative gap. More refines sooner, from worse duals."""


class SiftedRelaxation(CoveringRelaxation):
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
    weight = _PRIMAL_WEIGHT / max(float(start.duals.mean()), 1e-3)
    primal = new_lines(start.values[kept], 1.0 if pairs.largest_count > 1 else np.inf, core.arrays.cost)
    dual = new_lines(start.duals, np.inf, pairs.counts)
    for _ in range(runs):
        yield from run_steps(core.covers, ALL_ONES, primal, dual, weight, STEPS)
    values = np.zeros(len(pairs))
    values[kept] = primal[NOW]
    return kept, Fractional(values, dual[NOW])
