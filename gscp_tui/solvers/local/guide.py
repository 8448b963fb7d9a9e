"""Turns a relaxation's prices into local searches on cores."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.chains import Chains
from gscp_tui.solvers.local.weighting import Weighting
from gscp_tui.solvers.relax.core import core_of
from gscp_tui.solvers.relax.pairs import Pairs
from gscp_tui.solvers.relax.relaxation import Relaxation

_SHORTLIST = 60
"""Pairs for each need in the shortlist that every core is drawn from."""
SLICE = 1_500_000
"""Work between two yields: a few milliseconds."""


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
        self, rng: np.random.Generator, start: np.ndarray, cutoff: float, work: int, heat: float = 0.3
    ) -> Generator[np.ndarray | None, None, None]:
        """Searches a new core from these pairs, and yields each better cover's pairs, or None to pause."""
        by_group = self.worths is None
        core, scale = self.draw_core(rng, int(rng.integers(5, 15) if by_group else 6 * 5 ** rng.random()))
        core = np.union1d(core, start)
        pairs, start, stream = self.pairs.keeping(core), core.searchsorted(start), new_rng(int(rng.integers(2**62)))
        search = Chains(pairs, self.prices, scale, start, stream) if by_group else Weighting(pairs, start, stream, self.worths)
        for done in range(0, work, SLICE):
            found = search.run(cutoff, min(SLICE, work - done), heat * (1 - done / work))
            if found is not None:
                cutoff = pairs.cost_of(found) - 1
            yield None if found is None else core[found]


def guide_by(relaxation: Relaxation) -> Generator[None, None, Guide]:
    pairs, prices, unit = relaxation.pairs, relaxation.prices, relaxation.unit
    _, penalty = yield from relaxation.penalties(6 * unit)
    shortlist = np.arange(len(pairs))
    if len(pairs) > _SHORTLIST * len(pairs.needs.items):
        noise = 0.03 * unit * np.random.default_rng(0).random(len(pairs))
        yield
        shortlist = core_of(pairs, penalty + noise, _SHORTLIST, prices > 0)
        yield
    return Guide(pairs, prices, relaxation.worths, unit, shortlist, pairs.keeping(shortlist), penalty[shortlist])


def first_cover(relaxation: Relaxation, seed: int) -> Generator[None, None, np.ndarray | None]:
    """A quick cover among all pairs, with no prices to go by; None if a short search finds none."""
    pairs, nothing, work = relaxation.pairs, np.zeros(0, np.int64), 2000 * len(relaxation.pairs.needs.items)
    if relaxation.worths is None:
        scale = max(float(pairs.menu.cost[:: 1 + len(pairs) // 1000].mean()), 1.0) / 4
        search: Chains | Weighting = Chains(pairs, relaxation.prices, scale, nothing, new_rng(seed))
    else:
        search = Weighting(pairs, nothing, new_rng(seed), relaxation.worths)
    for _ in range(20 + 100 * len(pairs) // min(work, SLICE)):
        if (found := search.run(np.inf, min(work, SLICE))) is not None:
            return found
        yield
    return None
