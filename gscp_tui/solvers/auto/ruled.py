"""`auto` for an instance with rules: the same strategy on other kernels."""

from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.sets import union
from gscp_tui.solvers.auto.exact import master_for
from gscp_tui.solvers.auto.highs import MOST_PAIRS, lp_is_tight
from gscp_tui.solvers.auto.incumbent import Incumbent
from gscp_tui.solvers.auto.neighbourhoods import Neighbourhoods, grown
from gscp_tui.solvers.auto.probing import Prober
from gscp_tui.solvers.auto.ruled_highs import RuledBooleanForm
from gscp_tui.solvers.auto.solver import Auto
from gscp_tui.solvers.auto.stages import Stages
from gscp_tui.solvers.auto.strategy import Strategy
from gscp_tui.solvers.auto.tree import Tree
from gscp_tui.solvers.local.guide import Guide
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.relax.pairs import Pairs
from gscp_tui.solvers.relax.relaxation import Relaxation
from gscp_tui.solvers.rules import linear
from gscp_tui.solvers.rules.formulation import RuledFormulation, warm_up_rules
from gscp_tui.solvers.rules.pairs import RuledPairs
from gscp_tui.solvers.rules.relaxation import RuledRelaxation
from gscp_tui.solvers.settings import Settings


class RuledAuto(Auto):
    @classmethod
    def create(cls, reduction: Reduction, settings: Settings) -> "RuledAuto":
        return cls(RuledFormulation(reduction), settings, RuledStrategy)

    @classmethod
    def compile(cls) -> None:
        formulation, relaxation = warm_up_rules()
        incumbent = Incumbent(formulation)
        incumbent.expect_at_most(100.0)
        master = master_for(relaxation, 0)
        list(Tree(relaxation.pairs, incumbent, 0.0).solve_root(master))
        list(master.pool.reinvert())
        Prober(master).gains(0, 1.0)


class RuledStrategy(Strategy):
    _formulation: RuledFormulation
    _NEIGHBOURHOODS_SHARE = 1.0
    """Where resources are scarce, neighbourhoods found better covers than chains in the same time."""
    _FORM = RuledBooleanForm
    _SMALL_LP = 0
    """Under rules the root is often slow from rough prices."""

    def _is_lp_tight(self, relaxation: Relaxation) -> bool:
        """A group that takes too long to price has no stronger bound."""
        assert isinstance(relaxation, RuledRelaxation)
        return lp_is_tight(relaxation.pairs, sizes=1) or relaxation.prices_slowly()

    def _ascend_before_lp(self, relaxation: Relaxation) -> Generator[None, None, bool]:
        """A slow ascent waits for the prices of the rough LP. Without counts it then gets more time, as its
        first sweep usually passes HiGHS's bound by far."""
        assert isinstance(relaxation, RuledRelaxation)
        if self._suits_rough_lp(relaxation.pairs) and relaxation.prices_slowly():
            while relaxation.lp_reduced_costs is None and not self._incumbent.closed:
                self._schedulers[0].postpone("bound", 0.02)
                yield
            if relaxation.pairs.rules.counts.max() <= 1:
                self._schedulers[0].set_share("bound", 2.0)
        return (yield from super()._ascend_before_lp(relaxation))

    def _take_prices(self, relaxation: Relaxation, duals: np.ndarray, bound: float) -> Iterator[None]:
        """Where pricing is slow, they are not tried first."""
        assert isinstance(relaxation, RuledRelaxation)
        if relaxation.prices_slowly():
            relaxation.bound, relaxation.prices = bound, duals
        else:
            yield from super()._take_prices(relaxation, duals, bound)

    def _most_pairs_for_highs(self) -> int:
        """More while the other methods have found no cover, even with prices."""
        return linear.MOST_PAIRS if self._ascended and self._incumbent.cover is None else MOST_PAIRS

    def _suits_rough_lp(self, pairs: Pairs) -> bool:
        return len(pairs) <= (linear.MOST_PAIRS if self._lp_is_tight else MOST_PAIRS)

    def _share_of_highs(self, stages: Stages, relaxation: Relaxation) -> float:
        """It gets most of the time while there is no cover."""
        return 5.0 if self._incumbent.cover is None else super()._share_of_highs(stages, relaxation)

    def _new_neighbourhoods(self, rng: np.random.Generator) -> Neighbourhoods:
        return _RuledNeighbourhoods(self._incumbent, rng)


class _RuledNeighbourhoods(Neighbourhoods):
    """A part is made of whole groups."""

    def _cut_part(self, guide: Guide, cover: Assignment) -> Pairs | None:
        pairs, rng = guide.pairs, self._rng
        assert isinstance(pairs, RuledPairs)
        best = pairs.chosen_by(cover)
        if pairs.needs.rows < 3 or not pairs.is_cover(best):
            return None
        arrays, (near, core) = pairs.arrays, self._cores(guide, 1, 30)
        owner, members = np.full(len(pairs.resources), -1), rng.permutation(best[pairs.real[best]])
        owner[arrays.resource[members]] = arrays.group[members]
        sizes = np.bincount(arrays.group[members], minlength=pairs.needs.rows).clip(1)
        size = min(int(self._size), int(sizes.sum()) * 3 // 4)
        first = int(rng.integers(pairs.needs.rows))
        freed = grown(first, arrays.group[near], owner[arrays.resource[near]], sizes, size, rng)
        core = union(core, best)
        return pairs.keeping(core).within(freed, core.searchsorted(best))

    def _relax(self, part: Pairs) -> Relaxation:
        return RuledRelaxation(part)
