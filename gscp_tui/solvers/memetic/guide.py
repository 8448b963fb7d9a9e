"""What `memetic` works out once before its first generation: a first cover, the prices, and the guide."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from gscp_tui.solvers.bounds.boolean_lp import BooleanLp
from gscp_tui.solvers.bounds.capacity import deepened
from gscp_tui.solvers.bounds.relaxation import Fractional, Relaxation
from gscp_tui.solvers.local.first_cover import any_cover
from gscp_tui.solvers.local.guide import SLICE, Guide, guide_by
from gscp_tui.solvers.local.refinement import Refinement, suits_refinement
from gscp_tui.solvers.local.unicost import SwapRun, is_unicost
from gscp_tui.solvers.pairs import NO_PAIRS
from gscp_tui.solvers.threads import in_thread

_PRICE_ROUNDS = 39
"""Rounds of Lagrangian ascent. No LP improves the prices later, so there are more than `auto` makes."""
_LP_RUNS, _MOST_PAIRS_FOR_LP = 7, 1_000_000
"""Of the Boolean LP, which comes first where pricing is slow. On more pairs it would come too late."""
_DEEP_ROUNDS = 3
"""Rounds of ascent with deep pricing. They are few, because each one is slow."""
_SWAPS_SHARE, _REFINED_SHARE = 0.7, 0.5
"""The children that get the swap search where refinement suits too, and those of the rest that get
refinement. What is left gets row weighting on a core."""
_FIRST_WORK = 100
"""Of the swap search on the first cover, for each entry of the matrix. More gives a better cover to show
until the first generation, which takes long on a large instance, and delays it."""
_SWAP_WORK = 2
"""What a unit of the swap search's work counts for, as it takes longer than one of the other searches."""


@dataclass(frozen=True)
class SetCoverGuide(Guide):
    """Children also get the searches of plain set cover."""

    root: Fractional

    def improve(
        self, rng: np.random.Generator, start: np.ndarray, cutoff: float, work: int
    ) -> Generator[np.ndarray | None, None, None]:
        pairs, size = self.pairs, len(self.pairs.covers.items)
        if is_unicost(pairs) and (rng.random() < _SWAPS_SHARE or not suits_refinement(pairs)):
            run = SwapRun(pairs, rng, start, varied=True)
            yield from run.search(work // _SWAP_WORK)
            found = run.best
        elif rng.random() < _REFINED_SHARE:
            refinement = yield from in_thread(size, lambda: Refinement(pairs, self.root, start, rng))
            yield from refinement.step()
            while refinement.work < work:
                yield from refinement.step()
            found = refinement.cover
        else:
            yield from super().improve(rng, start, cutoff, work)
            return
        yield found if pairs.cost_of(found) <= cutoff else None


def first_cover(relaxation: Relaxation, seed: int) -> Generator[None, None, np.ndarray | None]:
    if is_unicost(pairs := relaxation.pairs):
        run = SwapRun(pairs, np.random.default_rng(seed), NO_PAIRS, varied=False)
        yield from run.search(min(_FIRST_WORK * len(pairs.covers.items), 10**8))
        return run.best
    found = yield from any_cover(pairs, relaxation.prices, relaxation.need_duals, seed)
    if found is not None:
        relaxation.expect_cost(pairs.cost_of(found))
    return found


def set_prices(relaxation: Relaxation) -> Iterator[None]:
    if relaxation.prices_slowly() and len(pairs := relaxation.pairs) <= _MOST_PAIRS_FOR_LP:
        lp = yield from in_thread(40 * len(pairs), lambda: BooleanLp(pairs))
        for _ in range(_LP_RUNS):
            yield from lp.run()
        relaxation.bound, relaxation.prices = max(relaxation.bound, lp.bound), lp.multipliers(relaxation)
        relaxation.lp_reduced_costs = lp.reduced_costs()
        if relaxation.prices_slowly():
            return
    yield from relaxation.ascend(_PRICE_ROUNDS)


def best_guide_by(relaxation: Relaxation) -> Generator[None, None, tuple[Guide, float]]:
    """A guide that may take seconds to set up, and the best bound."""
    guide = yield from guide_by(relaxation)
    if relaxation.pairs.substitute is not None:
        return SetCoverGuide(**vars(guide), root=relaxation.fractional), relaxation.bound
    if (deep := (yield from deepened(relaxation))) is None:
        return guide, relaxation.bound
    yield from deep.ascend(_DEEP_ROUNDS)
    return (yield from _better_of([guide, guide.by_group(deep)])), max(relaxation.bound, deep.bound)


def _better_of(guides: list[Guide]) -> Generator[None, None, Guide]:
    """The first whose search from nothing ends cheapest, with about a deep move's work for each group."""
    costs = []
    for guide in guides:
        costs.append(math.inf)
        for found in guide.improve(
            np.random.default_rng(0), NO_PAIRS, math.inf, 2 * SLICE * min(guide.pairs.needs.rows, 100)
        ):
            costs[-1] = costs[-1] if found is None else guide.pairs.cost_of(found)
            yield
    return guides[int(np.argmin(costs))]
