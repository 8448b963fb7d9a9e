"""Turns a relaxation's prices into local searches on cores."""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.chains import Chains
from gscp_tui.solvers.local.weighting import Weighting
from gscp_tui.solvers.relax.core import core_of
from gscp_tui.solvers.relax.pairs import Pairs
from gscp_tui.solvers.relax.relaxation import Relaxation, patiently

_SHORTLIST = 60
"""Pairs for each need in the shortlist that every core is drawn from."""
_ROOM = 6
"""Penalties are told apart up to this many times the average cost of a need."""
_SLICE = 1_500_000
"""Work between two yields: a few milliseconds."""
NO_PAIRS = np.zeros(0, np.int64)


@dataclass(frozen=True)
class Guide:
    pairs: Pairs
    prices: np.ndarray
    worths: np.ndarray | None
    """None where groups are priced exactly."""
    unit: float
    shortlist: np.ndarray
    short: Pairs
    penalty: np.ndarray
    """Of the shortlist's pairs."""

    def draw_core(self, rng: np.random.Generator, per_need: int) -> tuple[np.ndarray, float]:
        """A core with its ties broken at random, and its mean penalty."""
        noise = self.unit * 10 ** rng.uniform(-2, -0.7) * rng.random(len(self.short))
        core = core_of(self.short, self.penalty + noise, per_need, self.prices > 0)
        return self.shortlist[core], max(float(self.penalty[core].mean()), 0.1)

    def improve(
        self, rng: np.random.Generator, start: np.ndarray, cutoff: float, work: int
    ) -> Generator[np.ndarray | None, None, None]:
        """Searches a new core from these pairs, and yields each better cover's pairs, or None to pause."""
        core, pairs, search = yield from patiently(
            len(self.short.covers.items), lambda: self._begin(rng, start)
        )
        heat = 10 ** rng.uniform(-1.3, 0)
        for done in range(0, work, _SLICE):
            if isinstance(search, Chains):
                search.heat = heat * (1 - done / work)
            found = search.run(cutoff, min(_SLICE, work - done))
            if found is not None:
                cutoff = pairs.cost_of(found) - 1
            yield None if found is None else core[found]

    def _begin(
        self, rng: np.random.Generator, start: np.ndarray
    ) -> tuple[np.ndarray, Pairs, Chains | Weighting]:
        core, scale = self.draw_core(
            rng, int(rng.integers(5, 15) if self.worths is None else 6 * 5 ** rng.random())
        )
        core = np.union1d(core, start)
        pairs, start, stream = (
            self.pairs.keeping(core),
            core.searchsorted(start),
            new_rng(int(rng.integers(2**62))),
        )
        if self.worths is None:
            return core, pairs, Chains(pairs, self.prices, scale, start, stream)
        return core, pairs, Weighting(pairs, start, stream, self.worths)


def guide_by(relaxation: Relaxation) -> Generator[None, None, Guide]:
    _, penalty = yield from relaxation.penalties(_ROOM * relaxation.unit)
    pairs, prices, worths, unit = relaxation.pairs, relaxation.prices, relaxation.worths, relaxation.unit

    def build() -> Guide:
        shortlist, room = np.arange(len(pairs)), _SHORTLIST * len(pairs.needs.items)
        if worths is None and len(pairs) > max(room, 500_000):
            shortlist = (penalty < 0.99 * penalty.max()).nonzero()[0] if penalty.max() > unit else shortlist
        if len(shortlist) > room:
            score = penalty[shortlist] + 0.03 * unit * np.random.default_rng(0).random(len(shortlist))
            shortlist = shortlist[core_of(pairs.keeping(shortlist), score, _SHORTLIST, prices > 0)]
        short = pairs.keeping(shortlist)
        assert short.covers  # listed here, where the wait is allowed for
        return Guide(pairs, prices, worths, unit, shortlist, short, penalty[shortlist])

    return (yield from patiently(4 * len(pairs), build))


def any_cover(
    pairs: Pairs, prices: np.ndarray, worths: np.ndarray | None, seed: int, effort: int = 1
) -> Generator[None, None, np.ndarray | None]:
    """A quick cover among all pairs; None if the search gives up. More effort also ignores the costs."""
    needs = len(pairs.needs.items)
    work = min(2000 * needs, _SLICE)

    def begin() -> Chains | Weighting:
        if worths is None:
            scale = max(float(np.median(pairs.menu.cost[:: 1 + len(pairs) // 1000])), 1.0) / 4
            return Chains(pairs, prices, scale, NO_PAIRS, new_rng(seed))
        if effort > 1:
            return Weighting(
                replace(pairs, menu=pairs.menu._replace(cost=np.ones(len(pairs)))), NO_PAIRS, new_rng(seed)
            )
        return Weighting(pairs, NO_PAIRS, new_rng(seed), worths)

    search = yield from patiently(0 if worths is None else len(pairs.covers.items), begin)
    for _ in range(effort * (20 + (100 * len(pairs) + 500 * needs) // work)):
        if (found := search.run(np.inf, work)) is not None:
            return found
        yield
    return None
