"""The Boolean model's LP: a row for each need and each shared resource, and a column for each pair."""

from collections.abc import Generator

import numpy as np

from gscp_tui.solvers.auto.lp import LOWER, SHOWN, UPPER
from gscp_tui.solvers.auto.master import FORBIDDEN, FORCED, FREE, Decisions, Master
from gscp_tui.solvers.relax.by_group import Teams
from gscp_tui.solvers.relax.by_need import reduced_costs
from gscp_tui.solvers.relax.pairs import Pairs
from gscp_tui.solvers.relax.relaxation import safe_bound


class NeedMaster(Master):
    columns_per_row = 5

    def __init__(self, pairs: Pairs, first: np.ndarray, seed: int) -> None:
        """``first`` are the pairs that start as columns."""
        super().__init__(
            pairs, -np.bincount(pairs.covers.items, minlength=len(pairs.needs.items)).astype(float), seed
        )
        count = len(pairs)
        self._singles = Teams(
            np.arange(count + 1), np.arange(count, dtype=np.int32), np.ones(count, np.int64), np.zeros(0)
        )
        self._reduced = np.zeros(count)
        self._error = 0.0
        self._add(first)

    def twin(self, seed: int) -> Master:
        return NeedMaster(self.pairs, self.columns.members.items, seed)

    def duals(self) -> np.ndarray:
        return np.maximum(self.columns.lp.row[SHOWN, : len(self.pairs.needs.items)], 0.0)

    def enter(self, decisions: Decisions) -> None:
        self._add(self._absent(decisions.pair == FORCED))

    def restrict(self, decisions: Decisions) -> None:
        members, column = self.columns.members, self.columns.lp.column
        state, real = decisions.pair[members.items], members.lengths().nonzero()[0]
        column[LOWER, real], column[UPPER, real] = state == FORCED, state != FORBIDDEN
        self.require_resources(decisions)

    def price(self, decisions: Decisions) -> Generator[None, None, tuple[float, int]]:
        yield
        worths = self.duals()
        self.prices = self.read_prices(decisions)
        reduced = (
            reduced_costs(self.pairs, worths, np.zeros(len(self.prices)))
            + self.prices[self.pairs.menu.resource]
        )
        self._reduced, self._error = reduced, 1e-15 * float(worths.sum() + np.abs(self.prices).sum())
        paying = (reduced < 0) & (decisions.pair == FREE)
        taken = reduced[paying | (decisions.pair == FORCED)]
        bound = safe_bound(np.concatenate([worths, taken]), self.prices) - self._error * len(taken)
        better = self._absent(paying & (reduced < -2 * self.tolerance))
        most = 20 + len(worths) // 2
        if len(better) > most:
            better = better[reduced[better].argpartition(most)[:most]]
        self._add(better)
        return self.pairs.offset + bound, len(better)

    def penalties(
        self, decisions: Decisions, room: float
    ) -> Generator[None, None, tuple[np.ndarray, np.ndarray]]:
        yield
        free = (decisions.pair == FREE).nonzero()[0]
        return free, np.maximum(self._reduced[free] - 10 * self._error, 0.0)

    def _absent(self, wanted: np.ndarray) -> np.ndarray:
        wanted[self.columns.members.items] = False
        return wanted.nonzero()[0]

    def _add(self, pairs: np.ndarray) -> None:
        self.columns.add(pairs.astype(np.int64), self._singles, self.pairs.covers)
