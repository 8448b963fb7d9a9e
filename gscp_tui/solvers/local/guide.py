"""Turns a relaxation's duals and reduced costs into local searches on cores."""

from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from gscp_tui.model.sets import union
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.chains import Chains
from gscp_tui.solvers.local.parts import ByParts
from gscp_tui.solvers.local.weighting import Weighting
from gscp_tui.solvers.relax.core import core_of
from gscp_tui.solvers.relax.pairs import Pairs
from gscp_tui.solvers.relax.relaxation import Relaxation, in_thread

_SHORTLIST = 60
"""Pairs a need in the shortlist that every core is drawn from. More vary the cores, and slow a draw."""
GAP = 6
"""Reduced costs are told apart up to this many times the mean cost of a need. More takes longer to price."""
SLICE = 1_500_000
"""Work between two yields: a few milliseconds."""
NO_PAIRS = np.zeros(0, np.int64)


class Annealing(Protocol):
    temperature: float

    def run(self, cutoff: float, work: int) -> np.ndarray | None: ...


@dataclass(frozen=True)
class Guide:
    pairs: Pairs
    prices: np.ndarray
    need_duals: np.ndarray | None
    """None where groups are priced exactly."""
    unit: float
    shortlist: np.ndarray
    short: Pairs
    reduced_costs: np.ndarray
    """Of the shortlist's pairs."""

    def draw_core(self, rng: np.random.Generator, per_need: int) -> tuple[np.ndarray, float]:
        """A core, and its mean reduced cost. Noise of 1% to 20% of a need's cost makes each core differ."""
        noise = self.unit * 10 ** rng.uniform(-2, -0.7) * rng.random(len(self.short))
        core = core_of(self.short, self.reduced_costs + noise, per_need, self.prices > 0)
        return self.shortlist[core], max(float(self.reduced_costs[core].mean()), 0.1)

    def improve(
        self, rng: np.random.Generator, start: np.ndarray, cutoff: float, work: int
    ) -> Generator[np.ndarray | None, None, None]:
        """Searches a new core from these pairs, and yields each better cover's pairs, or None to pause.

        No one temperature or core size suits all instances, so each search draws its own. The temperature
        starts at 5% to 100% of the core's mean reduced cost, and falls in a straight line to 0.
        """
        core, pairs, search = yield from in_thread(
            len(self.short.covers.items), lambda: self._begin(rng, start)
        )
        temperature = 10 ** rng.uniform(-1.3, 0)
        for done in range(0, work, SLICE):
            if not isinstance(search, ByParts):
                search.temperature = temperature * (1 - done / work)
            found = search.run(cutoff, min(SLICE, work - done))
            if found is not None:
                cutoff = pairs.cost_of(found) - 1
            yield None if found is None else core[found]

    def any_cover(self, seed: int, effort: int) -> Generator[None, None, np.ndarray | None]:
        return any_cover(self.pairs, self.prices, self.need_duals, seed, effort)

    def _begin(
        self, rng: np.random.Generator, start: np.ndarray
    ) -> tuple[np.ndarray, Pairs, Annealing | ByParts]:
        """A core has 5 to 14 pairs a need for chains, and 6 to 30 for weighting, whose steps are cheaper."""
        core, scale = self.draw_core(
            rng, int(rng.integers(5, 15) if self.need_duals is None else 6 * 5 ** rng.random())
        )
        core = union(core, start)
        pairs, start = self.pairs.keeping(core), core.searchsorted(start)
        if self.need_duals is None:
            return core, pairs, Chains(pairs, self.prices, scale, start, new_rng(int(rng.integers(2**62))))
        return core, pairs, ByParts(pairs, start, rng, self.need_duals)


def guide_by(relaxation: Relaxation, gap: float = np.inf) -> Generator[None, None, Guide]:
    _, reduced = yield from relaxation.reduced_costs(min(gap, GAP * relaxation.unit))
    pairs, prices, need_duals, unit = (
        relaxation.pairs,
        relaxation.prices,
        relaxation.need_duals,
        relaxation.unit,
    )

    def build() -> Guide:
        shortlist, most = np.arange(len(pairs)), _SHORTLIST * len(pairs.needs.items)
        if need_duals is None and len(pairs) > max(most, 500_000):
            shortlist = (reduced < 0.99 * reduced.max()).nonzero()[0] if reduced.max() > unit else shortlist
        if len(shortlist) > most:
            score = reduced[shortlist] + 0.03 * unit * np.random.default_rng(0).random(len(shortlist))
            shortlist = shortlist[core_of(pairs.keeping(shortlist), score, _SHORTLIST, prices > 0)]
        short = pairs.keeping(shortlist)
        assert short.covers  # listed here, where the wait is allowed for
        return Guide(pairs, prices, need_duals, unit, shortlist, short, reduced[shortlist])

    return (yield from in_thread(4 * len(pairs), build))


def any_cover(
    pairs: Pairs, prices: np.ndarray, need_duals: np.ndarray | None, seed: int, effort: int = 1
) -> Generator[None, None, np.ndarray | None]:
    """A quick cover among all pairs; None if the search gives up. More effort also ignores the costs."""
    needs = len(pairs.needs.items)
    work = min(2000 * needs, SLICE)

    def begin() -> Chains | Weighting:
        if need_duals is None:
            scale = max(float(np.median(pairs.arrays.cost[:: 1 + len(pairs) // 1000])), 1.0) / 4
            return Chains(pairs, prices, scale, NO_PAIRS, new_rng(seed))
        if effort > 1:
            return Weighting(
                replace(pairs, arrays=pairs.arrays._replace(cost=np.ones(len(pairs)))),
                NO_PAIRS,
                new_rng(seed),
            )
        return Weighting(pairs, NO_PAIRS, new_rng(seed), need_duals)

    search = yield from in_thread(0 if need_duals is None else len(pairs.covers.items), begin)
    for _ in range(effort * (20 + (100 * len(pairs) + 500 * needs) // work)):
        if (found := search.run(np.inf, work)) is not None:
            return found
        yield
    return None
