"""The relaxation of the capacity rows (``capacity.py``) for groups that take long to price.

It starts from the prices of the covering relaxation. Sweeps that move the prices only look briefly for a
better team; those that give a bound search to the end.
"""

from collections.abc import Generator

import numpy as np

from gscp_tui.solvers.relax.capacity import CapacityRelaxation, Columns
from gscp_tui.solvers.relax.covering import lagrangian_costs
from gscp_tui.solvers.relax.deep_pricing import DeepPricer, Priced
from gscp_tui.solvers.relax.pairs import FORBIDDEN, FORCED, FREE, Pairs
from gscp_tui.solvers.relax.relaxation import Relaxation, in_thread

_MOST_NEEDS = 1024
"""Of one group. Wider ones are not tried: masks and stacks grow with the width."""
MOST_WORK = 100_000_000
"""For one group: about a second. Past it the group's duals stand in, for a weaker bound."""
BRIEF_WORK = 150_000
"""For one group: a millisecond or two, in which the search usually meets its best team."""
_FIRST_STEP = 0.03
"""As a share of a need's cost: short, since the first prices are already good."""


class DeepRelaxation(CapacityRelaxation):
    def __init__(self, covering: Relaxation) -> None:
        super().__init__(covering.pairs)
        assert covering.need_duals is not None
        self.deep_pricer = DeepPricer(self.pairs, covering.need_duals)
        self.prices = covering.prices.copy()
        self._step = _FIRST_STEP * covering.unit
        self._states = self.pairs.initial_states()

    def _set_up(self) -> None:
        self._floor = np.zeros(len(self.prices))

    def can_price(self) -> Generator[None, None, bool]:
        """Whether the widest group is priced to the end."""
        group = int(self.pairs.needs.lengths().argmax())
        columns, limit = self._columns, np.inf
        pricing = price_group(self.deep_pricer, group, self._states, self.prices, limit, MOST_WORK, columns)
        return (yield from pricing).exact

    def reduced_costs(self, gap: float) -> Generator[None, None, tuple[float, np.ndarray]]:
        prices = self.prices
        bound, values = yield from self._evaluate(prices)
        return bound, dual_reduced_costs(self.deep_pricer, self._states, prices, values)

    def _sweep(self, order: np.ndarray, prices: np.ndarray, step: float) -> Generator[None, None, np.ndarray]:
        arrays, columns = self.pairs.arrays, self._columns._replace(value=np.zeros(len(self._order)))
        for group in order.tolist():
            team = columns.team(group)
            limit = (arrays.cost[team] + prices[arrays.resource[team]]).sum() if len(team) else np.inf
            work = BRIEF_WORK if step else MOST_WORK
            yield from price_group(self.deep_pricer, group, self._states, prices, limit, work, columns)
            prices[arrays.resource[columns.team(group)]] += step
        return columns.value


def deep_relaxation(relaxation: Relaxation) -> Generator[None, None, DeepRelaxation | None]:
    """The stronger relaxation to go on to from one of the covering rows, if the groups can be priced."""
    pairs = relaxation.pairs
    if relaxation.need_duals is None or pairs.needs.rows == 1 or pairs.widest > _MOST_NEEDS:
        return None
    deep = yield from in_thread(4 * len(pairs), lambda: DeepRelaxation(relaxation))
    return deep if (yield from deep.can_price()) else None


def price_group(
    pricer: DeepPricer,
    group: int,
    states: np.ndarray,
    prices: np.ndarray,
    limit: float,
    most_work: int,
    columns: Columns,
) -> Generator[None, None, Priced]:
    """Sets the group's value, and its column if a team is under the limit."""
    arrays = pricer.pairs.arrays
    own = slice(arrays.start[group], arrays.start[group + 1])
    cost = np.where(states[own] == FORBIDDEN, np.inf, arrays.cost[own] + prices[arrays.resource[own]])
    priced = yield from pricer.cheapest_team(group, cost, states[own] == FORCED, limit, most_work)
    columns.value[group] = priced.value
    if priced.team is not None:
        columns.size[group] = len(priced.team)
        columns.team(group)[:] = priced.team
    return priced


def dual_reduced_costs(
    pricer: DeepPricer, states: np.ndarray, prices: np.ndarray, cheapest: np.ndarray
) -> np.ndarray:
    """For each free pair, a bound on its group's teams with it, less ``cheapest``.

    With r = c + p - sum(u over its needs), such a team costs at least sum(u) + max(0, r) + the r of the
    forced pairs + the negative r of the free ones, for any duals u >= 0.
    """
    pairs: Pairs = pricer.pairs
    duals, group = pricer.need_duals, pairs.arrays.group
    reduced = lagrangian_costs(pairs, duals, np.zeros(len(prices))) + prices[pairs.arrays.resource]
    taken = np.where((states == FORCED) | ((states == FREE) & (reduced < 0)), reduced, 0.0)
    total = np.add.reduceat(duals, pairs.needs.start[:-1])
    least = total + np.bincount(group, taken, len(total)) - cheapest
    error = 1e-12 * (total + np.bincount(group, np.abs(taken), len(total)))
    return np.maximum((least - error)[group] + (1 - 1e-12) * np.maximum(reduced, 0.0), 0.0)
