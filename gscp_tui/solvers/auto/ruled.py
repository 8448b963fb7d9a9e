"""`auto` for an instance with rules: the same strategy on other kernels, with HiGHS as one more task."""

from collections.abc import Iterator

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.sets import union
from gscp_tui.solvers.auto.exact import master_for
from gscp_tui.solvers.auto.highs import DELAY, MOST_PAIRS, TURN
from gscp_tui.solvers.auto.incumbent import Incumbent
from gscp_tui.solvers.auto.neighbourhoods import Neighbourhoods, grown
from gscp_tui.solvers.auto.scheduler import Scheduler
from gscp_tui.solvers.auto.solver import Auto
from gscp_tui.solvers.auto.strategy import Strategy
from gscp_tui.solvers.auto.tree import Tree
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.events import Event, Note
from gscp_tui.solvers.local.guide import Guide
from gscp_tui.solvers.mip.solver import Mip
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.relax.pairs import MASK_BITS, Pairs
from gscp_tui.solvers.relax.relaxation import Relaxation, in_thread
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


class RuledStrategy(Strategy):
    _formulation: RuledFormulation
    _SIZE_NEEDS = 1
    _NEIGHBOURHOODS_SHARE = 1.0
    """Where resources are scarce, neighbourhoods found better covers than chains in the same time."""

    def _add_tasks(self, relaxation: Relaxation) -> None:
        """HiGHS starts at once where a group is too wide to price. Elsewhere most proofs come before it."""
        assert isinstance(relaxation, RuledRelaxation)
        pairs, scheduler = relaxation.pairs, self._schedulers[0]
        if len(pairs) <= MOST_PAIRS:
            wide = pairs.widest > MASK_BITS
            scheduler.add(
                "HiGHS", self._ask_mip(scheduler, relaxation, wide), 1.0, delay=0.0 if wide else DELAY
            )

    def _ask_mip(self, scheduler: Scheduler, relaxation: RuledRelaxation, wide: bool) -> Iterator[None]:
        """It gets most of the time where a group is too wide to price, and while there is no cover."""
        incumbent, reduction = self._incumbent, self._formulation.reduction
        try:
            highs = yield from in_thread(
                10**9, lambda: Mip(reduction, Settings("mip", {"jobs": 1, "seed": self._seed}))
            )
        except InputError:
            return
        incumbent.notes.append(Note(Event.HIGHS_JOINS))
        if incumbent.cover is not None:
            highs.offer(incumbent.cover)
        while highs.ending is None:
            highs.advance(clock() + TURN, 2**62)
            highs.suspend()
            if (found := highs.take_found()) is not None:
                incumbent.offer(found)
            incumbent.prove(highs.bound or 0.0)
            share = self._share_of_highs(highs.bound or None, len(relaxation.pairs), relaxation)
            scheduler.set_share("HiGHS", 5.0 if wide or incumbent.cover is None else share)
            yield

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
