"""Turns a relaxation's duals and reduced costs into local searches on cores."""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from gscp_tui.model.sets import union
from gscp_tui.solvers.bounds.capacity import CapacityRelaxation
from gscp_tui.solvers.bounds.relaxation import Relaxation
from gscp_tui.solvers.core import core_of
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.chains import Chains
from gscp_tui.solvers.local.parts import ByParts, suits_weighting
from gscp_tui.solvers.pairs import MASK_BITS, Pairs
from gscp_tui.solvers.threads import in_thread

_SHORTLIST = 60
"""Pairs a need in the shortlist that every core is drawn from. More vary the cores, and slow a draw."""
GAP = 6
"""Reduced costs are told apart up to this many times the mean cost of a need, and under rules a third of
that. More takes longer to price."""
SLICE = 1_500_000
"""Work between two yields: a few milliseconds."""
_WEIGHTING = 0.75
"""Its share under rules, where pricing is slow. Only chains decide which groups are skipped."""
_HIRE_SCALE = 0.35
"""The least scale of a search, as a share of the mean hire, since whole hires are traded."""
_DEEP_SLICES = 2
"""The least for each group in a search that prices deeply. Each has room for about one move."""


@dataclass(frozen=True)
class Guide:
    pairs: Pairs
    prices: np.ndarray
    need_duals: np.ndarray | None
    """Row weighting starts from them. Chains price deeply if there are any."""
    unit: float
    shortlist: np.ndarray
    short: Pairs
    reduced_costs: np.ndarray
    """Of the shortlist's pairs."""
    weighting: float
    """The share of the searches that are by row weighting. The rest are by chains."""

    def draw_core(self, rng: np.random.Generator, per_need: int) -> tuple[np.ndarray, float]:
        """A core, and its mean reduced cost. Noise of 1% to 20% of a need's cost makes each core differ."""
        if self.pairs.widest > MASK_BITS and self.need_duals is None and not self.weighting:
            return self.shortlist, self.unit  # there are no reduced costs to go by
        noise = self.unit * 10 ** rng.uniform(-2, -0.7) * rng.random(len(self.short))
        sought = (self.prices > 0) | self.pairs.required
        if (costs := self.pairs.rows.costs) is not None:
            sought[costs.owner[sought]] = True
        core = core_of(self.short, self.reduced_costs + noise, per_need, sought)
        total = float(self.reduced_costs[core[self.short.real[core]]].sum())
        hires = 0.0 if costs is None else costs.hire.sum() / max(np.count_nonzero(costs.hire), 1)
        return self.shortlist[core], max(total / max(len(core), 1), _HIRE_SCALE * hires, 0.1)

    def improve(
        self, rng: np.random.Generator, start: np.ndarray, cutoff: float, work: int
    ) -> Generator[np.ndarray | None, None, None]:
        """Searches a new core from these pairs, and yields each better cover's pairs, or None to pause.

        No one temperature or core size suits all instances, so each search draws its own. The temperature
        starts at 5% to 100% of the core's mean reduced cost, and falls in a straight line to 0. Where there
        are hires, a colder start than 50% would keep them as they are.
        """
        core, pairs, search = yield from in_thread(
            len(self.short.covers.items), lambda: self._begin(rng, start)
        )
        temperature = 10 ** rng.uniform(-0.3 if pairs.rows.has_hires else -1.3, 0)
        if isinstance(search, Chains) and self.need_duals is not None:
            work = max(work, _DEEP_SLICES * SLICE * pairs.needs.rows)
        for done in range(0, work, SLICE):
            if isinstance(search, Chains):
                search.temperature = temperature * (1 - done / work)
            found = search.run(cutoff, min(SLICE, work - done))
            if found is not None:
                cutoff = pairs.cost_of(found) - 1
            yield None if found is None else core[found]

    def by_group(self, deep: CapacityRelaxation) -> "Guide":
        """With the multipliers of the bound by group, for chains that price deeply."""
        return replace(self, prices=deep.prices, need_duals=deep.pricing.need_duals, weighting=0.0)

    def _begin(
        self, rng: np.random.Generator, start: np.ndarray
    ) -> tuple[np.ndarray, Pairs, Chains | ByParts]:
        """A core has 5 to 14 pairs a need for chains, and 6 to 30 for weighting, whose steps are cheaper.

        A hire pays only if it can take many groups, so with hires a core has at least 9.
        """
        by_weighting = rng.random() < self.weighting and suits_weighting(self.pairs, start)
        fewest = 9 if self.pairs.rows.has_hires else 5
        core, scale = self.draw_core(
            rng, int(6 * 5 ** rng.random() if by_weighting else rng.integers(fewest, 15))
        )
        core = union(core, start)
        pairs, start = self.pairs.keeping(core), core.searchsorted(start)
        if by_weighting:
            return core, pairs, ByParts(pairs, start, rng, self.need_duals)
        score = self.reduced_costs.take(self.shortlist.searchsorted(core), mode="clip")
        stream = new_rng(int(rng.integers(2**62)))
        return core, pairs, Chains(pairs, self.prices, scale, start, stream, score, self.need_duals)


def guide_by(relaxation: Relaxation, gap: float = np.inf) -> Generator[None, None, Guide]:
    """Reduced costs past the gap need not be told apart. Where pricing is slow, the Boolean LP's stand in."""
    pairs, is_slow = relaxation.pairs, relaxation.prices_slowly()
    if not is_slow or relaxation.lp_reduced_costs is None:
        _, reduced = yield from relaxation.reduced_costs(
            min(gap, GAP * relaxation.unit / (3 if pairs.rules else 1))
        )
    prices, need_duals, unit = relaxation.prices, relaxation.need_duals, relaxation.unit
    weighting = _WEIGHTING * (is_slow and pairs.widest <= MASK_BITS) if need_duals is None else 1.0
    if is_slow and relaxation.lp_reduced_costs is not None:  # they may have come meanwhile
        reduced, weighting = relaxation.lp_reduced_costs, _WEIGHTING

    def build() -> Guide:
        shortlist, most = np.arange(len(pairs)), len(pairs) if pairs.rules else _SHORTLIST * pairs.places
        if need_duals is None and len(pairs) > max(most, 500_000):
            shortlist = (reduced < 0.99 * reduced.max()).nonzero()[0] if reduced.max() > unit else shortlist
        if len(shortlist) > most:
            score = reduced[shortlist] + 0.03 * unit * np.random.default_rng(0).random(len(shortlist))
            shortlist = shortlist[core_of(pairs.keeping(shortlist), score, _SHORTLIST, prices > 0)]
        short = pairs if len(shortlist) == len(pairs) else pairs.keeping(shortlist)
        assert short.covers  # listed here, where the wait is allowed for
        return Guide(pairs, prices, need_duals, unit, shortlist, short, reduced[shortlist], weighting)

    return (yield from in_thread(4 * len(pairs), build))
