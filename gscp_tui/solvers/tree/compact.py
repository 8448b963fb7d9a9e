"""The compact formulation: the Boolean model's LP, with a column x[j,i] for each pair.

    min sum(c[j,i] * x[j,i])    sum(x[j,i] over the pairs that cover need k) >= count[k]    (dual u[k])
                                sum(x[j,i] over i)                           <= 1           (dual -p[j])

It is solved by sifting: pairs enter when c[j,i] + p[j] - sum(u[k] over their needs) is negative. Each round
adds about half as many as there are needs; more would save rounds and slow the pivots.
"""

from collections.abc import Generator

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.bounds.covering import lagrangian_costs
from gscp_tui.solvers.bounds.relaxation import safe_bound
from gscp_tui.solvers.pairs import FORBIDDEN, FORCED, FREE, Pairs
from gscp_tui.solvers.pricing.groups import Columns
from gscp_tui.solvers.rows import Rows
from gscp_tui.solvers.tree.lp import FINAL_DUAL, LOWER, UPPER
from gscp_tui.solvers.tree.master import Decisions, Master


class CompactMaster(Master):
    columns_per_row, has_teams = 5, False

    def __init__(self, pairs: Pairs, first: np.ndarray, seed: int) -> None:
        """``first`` are the pairs that start as columns."""
        super().__init__(pairs, Rows(pairs.counts, pairs.candidates.lengths()), seed)
        count = len(pairs)
        self._singles = Columns(
            np.arange(count + 1), np.arange(count, dtype=np.int32), np.ones(count, np.int64), np.zeros(0)
        )
        self._reduced = np.zeros(count)
        self._error = 0.0
        self._add(first)

    def clone(self) -> Master:
        return CompactMaster(self.pairs, self.pool.members.items, self.seed)

    def add_teams(self, teams: Ragged) -> None:
        self._add(teams.items)

    def duals(self) -> np.ndarray:
        return np.maximum(self.pool.lp.row[FINAL_DUAL, : len(self.pairs.needs.items)], 0.0)

    def enter(self, decisions: Decisions) -> None:
        self._add(self._absent(decisions.pair == FORCED))

    def restrict(self, decisions: Decisions) -> None:
        members, column = self.pool.members, self.pool.lp.column
        state, real = decisions.pair[members.items], members.lengths().nonzero()[0]
        column[LOWER, real], column[UPPER, real] = state == FORCED, state != FORBIDDEN
        self.set_rows(decisions)

    def price(self, decisions: Decisions) -> Generator[None, None, tuple[float, int]]:
        yield
        duals = self.duals()
        self.prices = self.read_prices(decisions)
        reduced = (
            lagrangian_costs(self.pairs, duals, np.zeros(len(self.prices)))
            + self.prices[self.pairs.arrays.resource]
        )
        self._reduced, self._error = reduced, 1e-15 * float(duals.sum() + np.abs(self.prices).sum())
        paying = (reduced < 0) & (decisions.pair == FREE)
        taken = reduced[paying | (decisions.pair == FORCED)]
        bound = safe_bound(
            np.concatenate([duals * self.pairs.counts, taken]), self.prices
        ) - self._error * len(taken)
        better = self._absent(paying & (reduced < -2 * self.tolerance))
        most = 20 + len(duals) // 2
        if len(better) > most:
            better = better[reduced[better].argpartition(most)[:most]]
        self._add(better)
        return self.pairs.offset + bound, len(better)

    def reduced_costs(
        self, decisions: Decisions, gap: float, exact: bool = True
    ) -> Generator[None, None, tuple[np.ndarray, np.ndarray]]:
        yield
        free = (decisions.pair == FREE).nonzero()[0]
        return free, np.maximum(self._reduced[free] - 10 * self._error, 0.0)

    def _absent(self, wanted: np.ndarray) -> np.ndarray:
        wanted[self.pool.members.items] = False
        return wanted.nonzero()[0]

    def _add(self, pairs: np.ndarray) -> None:
        self.pool.add(pairs.astype(np.int64), self._singles, self.pairs.covers)
