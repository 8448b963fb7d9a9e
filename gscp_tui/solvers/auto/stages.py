"""Which pairs HiGHS gets, and when it starts anew.

First come the pairs that a nearly whole LP solution uses, and then growing cores: the pairs of the least
reduced cost, and the incumbent's. A small model is solved many times as soon as the whole, and its cover lets
reduced-cost fixing rule out most of the rest. The last stage has all the pairs that fixing leaves.
"""

import math
from collections.abc import Iterator

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.sets import union
from gscp_tui.solvers.auto.parameters import Highs
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.bounds.boolean_lp import model_of
from gscp_tui.solvers.bounds.relaxation import Relaxation
from gscp_tui.solvers.events import Event, Note
from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.local.guide import GAP
from gscp_tui.solvers.mip.solver import Mip
from gscp_tui.solvers.pairs import NO_PAIRS
from gscp_tui.solvers.settings import Settings
from gscp_tui.solvers.threads import in_thread
from gscp_tui.solvers.tree.search import Tree


class Stages:
    def __init__(self, relaxation: Relaxation, incumbent: Incumbent, tuning: Highs, seed: int) -> None:
        self._relaxation, self._incumbent, self._tuning, self._seed = relaxation, incumbent, tuning, seed
        self._fixing = self._rank = np.full(len(relaxation.pairs), -np.inf)
        """For each pair, a bound on the covers that use it; and its order for a core."""
        self._ranked_at, self._fixed_at = -math.inf, math.inf
        """The bound that gave the order, and the gap at the last fixing."""
        self._members = 0.0
        self._support: np.ndarray | None = None
        self._core_size = math.inf if relaxation.pairs.rows.has_hires else 0.0
        """Of the last core; infinite once there will be no more. A pair's reduced cost says little about a
        hire, so there cores would only delay the cuts on the whole."""
        self._turns: Iterator[float | None] | None = None
        self._left_out = math.inf
        """The least bound of a pair that this stage lacks."""
        self._idle = 0.0
        self.seconds = 0.0
        """That HiGHS has had, in all stages."""
        self.is_core = False
        self.size = 0
        self.claimed = 0.0
        """HiGHS's bound on this stage's pairs."""
        self.finished = False

    @property
    def bound(self) -> float:
        return min(self.claimed, self._left_out)

    def learn_from_lp(self, bound: float, fixing: np.ndarray, values: np.ndarray) -> None:
        """Of the pairs that the LP uses, those with the larger values come first."""
        self._learn(bound, fixing, 0.1 * self._relaxation.unit * values)
        self._members = float(values.sum())
        if values[values > 0.9].sum() > 0.6 * self._members:
            self._support = values > 0.01

    def fix_pairs(self, tree: Tree | None, ascended: bool) -> Iterator[None]:
        """By the tree's root once it is solved. Until then by the relaxation, whenever its gap has halved.

        At a wide gap that only ranks the pairs, which pays with good prices on a model of moderate size.
        """
        relaxation = self._relaxation
        gap = max(self._incumbent.cutoff + 1 - relaxation.bound, 0.0)
        ranks = ascended and len(relaxation.pairs) <= self._tuning.most_pairs
        if tree is not None and tree.has_fixed and self._fixed_at > 0:
            self._learn(tree.root_bound, tree.fixing_bounds)
            self._fixed_at = 0.0
        elif gap < self._fixed_at / 2 and (ranks or gap < GAP * relaxation.unit):
            bound, reduced = yield from relaxation.reduced_costs(min(gap, GAP * relaxation.unit))
            self._learn(bound, bound + reduced)
            self._fixed_at = gap

    def _learn(self, bound: float, fixing: np.ndarray, merit: np.ndarray | float = 0.0) -> None:
        self._fixing = np.maximum(self._fixing, fixing)
        if bound > self._ranked_at + 1e-3 * self._relaxation.unit:
            ties = 1e-3 * np.random.default_rng(0).random(len(fixing))
            self._rank, self._ranked_at = fixing + ties - merit, bound

    def choose(self, most: int) -> bool:
        """A stage gives way to one of under half its size. False if too many pairs are left for any."""
        pairs, cover = self._relaxation.pairs, self._incumbent.cover
        kept = self._fixing <= self._incumbent.cutoff
        count, room = np.count_nonzero(kept), most if self._turns is None else self.size // 2
        members = self._members or (pairs.places if cover is None else len(cover) - len(pairs.settled))
        size = max(
            self._tuning.core_growth * self._core_size,
            self._tuning.first_core * members,
            self._tuning.least_core,
        )
        if self._support is not None:
            self._begin(self._support, None, is_core=True)
            self._support = None
        elif self._ranked_at > -math.inf and size < min(count / 1.5, room, self._tuning.most_core):
            self._core_size, core = size, np.zeros(len(kept), bool)
            core[np.where(kept, self._rank, np.inf).argpartition(int(size))[: int(size)]] = True
            self._begin(core, cover, is_core=True)
        elif count < room:
            self._begin(kept, cover, is_core=False)
        return self._turns is not None

    def _begin(self, kept: np.ndarray, cover: Assignment | None, is_core: bool) -> None:
        if self.seconds == 0:
            self._incumbent.notes.append(Note(Event.HIGHS_JOINS))
        self._left_out = float(self._fixing[~kept].min(initial=math.inf))
        self._turns, self._idle = self._turns_on(kept, cover), 0.0
        self.is_core, self.size, self.claimed = is_core, int(np.count_nonzero(kept)), 0.0

    def _turns_on(self, kept: np.ndarray, cover: Assignment | None) -> Iterator[float | None]:
        """Runs HiGHS on the pairs under a mask and those of the cover, and offers what it finds.

        After each turn it yields a bound on the covers made of those pairs; and None while it sets up.
        """
        pairs = self._relaxation.pairs
        known = NO_PAIRS if cover is None else pairs.chosen_by(cover)
        chosen, settings = union(kept.nonzero()[0], known), Settings("mip", {"jobs": 1, "seed": self._seed})
        model = yield from in_thread(40 * len(chosen), lambda: model_of(pairs, pairs.completed(chosen)))
        highs = Mip(pairs.reduction, settings, model)
        if cover is not None and pairs.is_cover(known):
            highs.offer(pairs.assignment(known))
        while highs.ending is None:
            highs.advance(clock() + self._tuning.turn, 2**62)
            highs.suspend()
            if (found := highs.take_found()) is not None:
                self._incumbent.offer(found)
            yield highs.bound or 0.0

    def take_turn(self) -> Iterator[None]:
        began, cost = clock(), self._incumbent.cost
        for claimed in self._turns or ():
            if claimed is not None:
                self.claimed = claimed
                break
            yield
            began = clock()
        else:
            self._turns, self.finished = None, not self.is_core
        self.seconds += (spent := clock() - began)
        self._idle = 0.0 if self._incumbent.cost < cost else self._idle + spent
        if self.is_core and self._idle > self._tuning.patience + self.size / self._tuning.pairs_a_second:
            self._turns, self._core_size = None, math.inf
