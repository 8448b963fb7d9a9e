"""The steps of ``local/guide.py`` for an instance with rules: a first cover, cores, and searches on them."""

from collections.abc import Generator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gscp_tui.model.sets import union
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.guide import GAP, NO_PAIRS, SLICE, Guide
from gscp_tui.solvers.relax.core import core_of
from gscp_tui.solvers.relax.pairs import MASK_BITS
from gscp_tui.solvers.relax.relaxation import in_thread
from gscp_tui.solvers.rules.chains import RuledChains
from gscp_tui.solvers.rules.pairs import RuledPairs
from gscp_tui.solvers.rules.parts import RuledByParts, suits_weighting
from gscp_tui.solvers.rules.relaxation import RuledRelaxation

_WEIGHTING = 0.75
"""Its share where pricing is slow. Only chains decide which groups are skipped."""


@dataclass(frozen=True)
class RuledGuide(Guide):
    """Its shortlist is all pairs."""

    pairs: RuledPairs
    weighting: float = 0.0
    """The share of the searches that are by row weighting."""

    def draw_core(self, rng: np.random.Generator, per_need: int) -> tuple[np.ndarray, float]:
        """A need gets more pairs by its count. Without reduced costs all are kept."""
        pairs = self.pairs
        if pairs.widest > MASK_BITS and not self.weighting:
            return self.shortlist, self.unit
        score = self.reduced_costs + self.unit * 10 ** rng.uniform(-2, -0.7) * rng.random(len(pairs))
        per_need = min(per_need + 2 * int(pairs.rules.counts.max()), int(np.diff(pairs.arrays.start).max()))
        core = core_of(pairs, score, per_need, (self.prices > 0) | pairs.required)
        scale = float(self.reduced_costs[core].mean()) if len(core) else 0.0
        return pairs.completed(core), max(scale, 0.1)

    def _begin(
        self, rng: np.random.Generator, start: np.ndarray
    ) -> tuple[np.ndarray, RuledPairs, RuledChains | RuledByParts]:
        by_weighting = (
            self.weighting > 0 and rng.random() < self.weighting and suits_weighting(self.pairs, start)
        )
        core, scale = self.draw_core(rng, int(8 * 6 ** rng.random() if by_weighting else rng.integers(4, 12)))
        core = union(core, start)
        pairs, stream = self.pairs.keeping(core), new_rng(int(rng.integers(2**62)))
        if by_weighting:
            return core, pairs, RuledByParts(pairs, core.searchsorted(start), rng, None)
        chains = RuledChains(
            pairs, self.prices, self.reduced_costs[core], scale, core.searchsorted(start), stream
        )
        return core, pairs, chains

    def any_cover(self, seed: int, effort: int) -> Generator[None, None, np.ndarray | None]:
        return any_ruled_cover(self.pairs, self.prices, seed, effort)


def ruled_guide_by(relaxation: RuledRelaxation, gap: float = np.inf) -> Generator[None, None, Guide]:
    pairs, prices, unit = relaxation.pairs, relaxation.prices, relaxation.unit
    is_slow = relaxation.prices_slowly()
    if not is_slow or relaxation.lp_reduced_costs is None:
        _, reduced = yield from relaxation.reduced_costs(min(gap, GAP / 3 * unit))
    weighting = _WEIGHTING * (is_slow and pairs.widest <= MASK_BITS)
    if is_slow and relaxation.lp_reduced_costs is not None:  # they may have come meanwhile
        reduced, weighting = relaxation.lp_reduced_costs, _WEIGHTING
    yield from in_thread(4 * len(pairs), lambda: pairs.covers)
    return RuledGuide(pairs, prices, None, unit, np.arange(len(pairs)), pairs, reduced, weighting)


def any_ruled_cover(
    pairs: RuledPairs, prices: np.ndarray, seed: int, effort: int
) -> Generator[None, None, np.ndarray | None]:
    """A quick cover among all pairs; None if the search gives up.

    Row weighting joins the chains once they have taken as long as it takes to set up. It ignores the
    costs, which draw it to members who fill few places.
    """
    costs = pairs.arrays.cost[pairs.real]
    scale = max(float(np.median(costs[:: 1 + len(costs) // 1000])) if len(costs) else 0.0, 1.0) / 4
    search = yield from in_thread(
        4 * len(pairs), lambda: RuledChains(pairs, prices, pairs.arrays.cost, scale, NO_PAIRS, new_rng(seed))
    )
    search.hurry()
    weighting, weighted, suits = None, 0, suits_weighting(pairs, NO_PAIRS)
    work = min(20_000 * pairs.places, SLICE)
    for _ in range(effort * (5 + (200 * len(pairs) + 100_000 * pairs.places) // work)):
        if (found := search.run(np.inf, work)) is not None:
            return found
        yield
        if suits and weighting is None and search.work_done > 2 * SLICE + 1000 * len(pairs):
            alike = replace(pairs, arrays=pairs.arrays._replace(cost=np.ones(len(pairs))))
            begin = partial(RuledByParts, alike, NO_PAIRS, np.random.default_rng(seed), None)
            weighting = yield from in_thread(40 * len(pairs), begin)
        while weighting is not None and weighted < search.work_done:
            weighted += work
            if (found := weighting.run(np.inf, work)) is not None:
                return found
            yield
    return None
