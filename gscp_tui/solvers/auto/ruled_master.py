"""The Dantzig-Wolfe master under every rule. Only the pricing and the ranges of the resources' rows differ.

required[j] <= sum(y[T] over the teams with j) <= capacity[j]
"""

from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.solvers.auto.dantzig_wolfe import DantzigWolfeMaster
from gscp_tui.solvers.auto.lp import LOWER, UPPER
from gscp_tui.solvers.auto.master import Decisions
from gscp_tui.solvers.kernels.jit import kernel, now
from gscp_tui.solvers.relax.capacity import Columns
from gscp_tui.solvers.relax.pairs import FREE
from gscp_tui.solvers.relax.relaxation import PAUSE
from gscp_tui.solvers.rules.pairs import RuledPairs
from gscp_tui.solvers.rules.pricer import TeamPricer, new_team_pricer
from gscp_tui.solvers.rules.pricing import MOST_WORK, cheapest_team, set_costs
from gscp_tui.solvers.rules.relaxation import dues, keep_column, reduced_costs


class RuledMaster(DantzigWolfeMaster):
    pairs: RuledPairs
    _SMOOTHED_FROM = 4

    def _set_up(self) -> None:
        self._columns = Columns.empty(self.pairs.team_start)
        self._team_pricer = new_team_pricer(self.pairs)
        self._searches_left = 1
        self.pool.add_rows_for(self.pairs.required.nonzero()[0])

    def enter(self, decisions: Decisions) -> None:
        """Pricing reads the decisions as they are."""

    def require_resources(self, decisions: Decisions) -> None:
        index, column = self.pool.index, self.pool.lp.column
        present = (index.row_of >= 0).nonzero()[0]
        slacks = index.slack_of[index.row_of[present]]
        column[LOWER, slacks] = 1 - self.pairs.capacity[present]
        column[UPPER, slacks] = ~(decisions.must_use[present] | self.pairs.required[present])

    def _may_be_negative(self, decisions: Decisions) -> np.ndarray:
        return decisions.must_use | self.pairs.required

    def price(self, decisions: Decisions) -> Generator[None, None, tuple[float, int]]:
        rows = self.pool.rows
        priced = yield from super().price(decisions)
        if self.pool.rows > rows:
            self.require_resources(decisions)
        return priced

    def _find_columns(self, decisions: Decisions) -> Iterator[None]:
        done = 0
        while done < len(self._limits):
            done = _price(self._team_pricer, decisions.pair, self.prices, self._limits, done, self._columns)
            yield

    def _dues(self) -> np.ndarray:
        return dues(self.pairs, self.prices)

    def reduced_costs(
        self, decisions: Decisions, gap: float, exact: bool = True
    ) -> Generator[None, None, tuple[np.ndarray, np.ndarray]]:
        search, self._searches_left = self._searches_left > 0, self._searches_left - 1
        states, values = decisions.pair, self._columns.value
        reduced = yield from reduced_costs(self._team_pricer, states, self.prices, values, gap, search)
        free = (states == FREE).nonzero()[0]
        return free, reduced[free]


@kernel
def _price(
    pricer: TeamPricer,
    states: np.ndarray,
    prices: np.ndarray,
    limits: np.ndarray,
    done: int,
    columns: Columns,
) -> int:
    """Finds each group's cheapest team, if it is under the group's limit."""
    pause = now() + PAUSE
    for group in range(done, len(limits)):
        set_costs(pricer, group, states, prices)
        columns.value[group] = cheapest_team(pricer, group, limits[group], MOST_WORK)
        keep_column(pricer, group, columns)
        if now() > pause:
            return group + 1
    return len(limits)
