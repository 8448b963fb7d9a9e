"""The Dantzig-Wolfe master for groups that take long to price (``relax/deep.py``)."""

from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.auto.dantzig_wolfe import DantzigWolfeMaster
from gscp_tui.solvers.auto.master import Decisions, Master
from gscp_tui.solvers.relax.capacity import Columns
from gscp_tui.solvers.relax.deep import BRIEF_WORK, MOST_WORK, dual_reduced_costs, price_group
from gscp_tui.solvers.relax.deep_pricing import DeepPricer
from gscp_tui.solvers.relax.pairs import FREE, Pairs


class DeepMaster(DantzigWolfeMaster):
    """Brief searches find most columns. Whole ones, which give the bound, get at most half of the work
    until the brief ones find nothing."""

    _SMOOTHED_FROM = 0
    dive_pace, dive_backtracks = 40, 4
    hurried = False
    """Whether to leave out whole searches, as a dive can."""

    def __init__(
        self, pairs: Pairs, covers: Ragged, seed: int, need_duals: np.ndarray, prices: np.ndarray
    ) -> None:
        self._deep_pricer = DeepPricer(pairs, need_duals)
        super().__init__(pairs, covers, seed, prices)

    def _set_up(self) -> None:
        self._columns = Columns.empty(self.pairs.arrays.start)
        self._next_whole = 0

    def clone(self) -> Master:
        members = self.pool.members
        covers = members.take(members.lengths().nonzero()[0])
        return DeepMaster(self.pairs, covers, self.seed, self._deep_pricer.need_duals, self._centre)

    def enter(self, decisions: Decisions) -> None:
        """Pricing reads the decisions as they are."""

    def _find_columns(self, decisions: Decisions) -> Iterator[None]:
        pricer, columns = self._deep_pricer, self._columns
        columns.size[:] = -1
        unfinished = yield from self._search(decisions, list(range(len(self._limits))), BRIEF_WORK)
        due = (self.solved and pricer.work >= self._next_whole) or (columns.size < 0).all()
        if due and not self.hurried:
            before = pricer.work
            yield from self._search(decisions, unfinished, MOST_WORK)
            self._next_whole = 2 * pricer.work - before

    def _search(self, decisions: Decisions, groups: list[int], work: int) -> Generator[None, None, list[int]]:
        """Returns the groups whose search was cut short."""
        unfinished = []
        for group in groups:
            priced = yield from price_group(
                self._deep_pricer,
                group,
                decisions.pair,
                self.prices,
                self._limits[group],
                work,
                self._columns,
            )
            unfinished += [] if priced.exact else [group]
        return unfinished

    def reduced_costs(
        self, decisions: Decisions, gap: float, exact: bool = True
    ) -> Generator[None, None, tuple[np.ndarray, np.ndarray]]:
        yield
        free = (decisions.pair == FREE).nonzero()[0]
        reduced = dual_reduced_costs(self._deep_pricer, decisions.pair, self.prices, self._columns.value)
        return free, reduced[free]
