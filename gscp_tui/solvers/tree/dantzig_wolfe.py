"""The Dantzig-Wolfe master (1960): a column y[T] for each valid team T of a group.

    min sum(c[T] * y[T])                sum(y[T] over the teams of group i)  = 1          (dual v[i])
                            least[j] <= sum(a[j,T] * y[T] over all teams)   <= most[j]    (dual -p[j])

A team's weight in a shared row is a[j,T]. Pricing adds each group's team of least reduced cost, c[T] +
sum(a[j,T] * p[j]) - v[i], if that is negative. Branches are on pairs and resources, so pricing stays the same
kind of problem. Each hire, and each way in which a row may be passed, is a column of its own. Once the teams
are whole these are too, so they are never branched on.
"""

from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.bounds.relaxation import safe_bound
from gscp_tui.solvers.kernels.jit import kernel
from gscp_tui.solvers.pairs import FORBIDDEN, FORCED, FREE, Pairs
from gscp_tui.solvers.pricing.groups import DEEP, MASKS, TEAMS, Columns, Pricing
from gscp_tui.solvers.pricing.interface import BOUND, STEP, Pricer, priced_cost
from gscp_tui.solvers.rows import Rows
from gscp_tui.solvers.tree.column_pool import ColumnIndex
from gscp_tui.solvers.tree.lp import COLUMNS, FINAL_DUAL, UPPER, Lp
from gscp_tui.solvers.tree.master import Decisions, Master

_SMOOTHING = 0.7
"""The best prices' weight. More gives better bounds early on, and more rounds at the end."""
_TRUSTED = 0.1
"""The most that smoothed prices differ from the best in the mean, as a share of a place's cost. While the LP
is infeasible its own are far off, and their columns would be of no use."""
_INFEASIBLE_ROUNDS = 2
"""A node's first rounds take those all the same, as they close most nodes whose LP is infeasible."""
_STALE = 0.02
"""The best prices of another node give way to any whose bound is at most this share below this node's."""
_SMOOTHED_FROM = {MASKS: 10, TEAMS: 4, DEEP: 0}
"""The round of a node from which prices are smoothed. Where pricing is quick, most nodes are done before."""
_DEEP_DIVE = 40, 4
"""The pace and the backtracks of a dive where groups are priced deeply."""


class DantzigWolfeMaster(Master):
    columns_per_row, has_teams = 10, True

    def __init__(
        self,
        pairs: Pairs,
        covers: Ragged,
        seed: int,
        prices: np.ndarray,
        unit: float,
        need_duals: np.ndarray | None,
    ) -> None:
        """``covers`` are the first columns, each the pairs of one group's cover. ``prices`` are good ones."""
        groups = pairs.needs.rows
        super().__init__(pairs, Rows(np.ones(groups, np.int64), np.ones(groups, np.int64)), seed)
        self._centre, self._centre_bound, self._rounds = prices, -np.inf, 0
        self._pricing, self._columns = (
            Pricing(pairs, need_duals, at_nodes=True),
            Columns.empty(pairs.column_start),
        )
        self._smoothed_from = min(_SMOOTHED_FROM[method] for method in self._pricing.memory)
        if DEEP in self._pricing.memory:
            self.dive_pace, self.dive_backtracks = _DEEP_DIVE
        self._own_row = Ragged(np.arange(groups + 1), np.arange(groups, dtype=np.int32))
        self._groups, self._no_bounds, self._limits = (
            np.arange(groups),
            np.full(groups, -np.inf),
            np.zeros(groups),
        )
        self._unit, self._next_whole = unit, 0
        self.add_teams(covers)

    def add_teams(self, teams: Ragged) -> None:
        rows = Ragged(np.arange(teams.rows + 1), self.pairs.arrays.group[teams.items[teams.start[:-1]]])
        self.pool.add(np.arange(teams.rows), Columns(*teams, teams.lengths(), self._limits), rows)

    def clone(self) -> Master:
        members = self.pool.members
        covers = members.take(members.lengths().nonzero()[0])
        return DantzigWolfeMaster(
            self.pairs, covers, self.seed, self._centre, self._unit, self._pricing.need_duals
        )

    def duals(self) -> np.ndarray:
        return self.prices

    def enter(self, decisions: Decisions) -> None:
        self._pricing.restrict(decisions.pair)

    def restrict(self, decisions: Decisions) -> None:
        forced = np.bincount(self.pairs.arrays.group[decisions.pair == FORCED], minlength=len(self._limits))
        _allow_columns(self.pool.lp, self.pool.index, decisions.pair, forced)
        self.set_rows(decisions)

    def solve(
        self, decisions: Decisions, bound: float, cutoff: float, most_rounds: int | None = None
    ) -> Generator[None, None, float]:
        self._rows = self.rows_at(decisions)
        self._centre = self._rows.clipped(self._centre)
        self._centre_bound, self._rounds = bound - (_STALE * abs(bound) if self._rounds else 0.0), 0
        return super().solve(decisions, bound, cutoff, most_rounds)

    def price(self, decisions: Decisions) -> Generator[None, None, tuple[float, int]]:
        """Smoothing (Wentges, 1997): prices between the LP's and the best so far, while they give columns."""
        prices, self._rounds = self.read_prices(decisions), self._rounds + 1
        if self._rounds > (self._smoothed_from if self.solved else _INFEASIBLE_ROUNDS):
            self._limits[:], away = np.inf, prices - self._centre
            weight = min(1 - _SMOOTHING, _TRUSTED * self._unit / max(float(np.abs(away).mean()), 1e-9))
            smoothed = self._centre + weight * away
            if (priced := (yield from self._price_at(smoothed)))[1]:
                return priced
        self._limits[:] = self.pool.lp.row[FINAL_DUAL, : len(self._limits)] - 2 * self.tolerance
        return (yield from self._price_at(prices))

    def _price_at(self, prices: np.ndarray) -> Generator[None, None, tuple[float, int]]:
        """A new cover must beat its group's limit, and any known cover: the LP may hold one at its bound."""
        self.prices, columns, pool = prices, self._columns, self.pool
        _lower_limits(pool.lp, pool.index, self._pricing.pricer, prices, 2 * self.tolerance, self._limits)
        yield from self._find_columns()
        better = (columns.size >= 0).nonzero()[0]
        pool.add(better, columns, self._own_row)
        bound = self.pairs.offset + safe_bound(columns.value, self._rows.dues(prices))
        if bound > self._centre_bound:
            self._centre, self._centre_bound = prices, bound
        return bound, len(better)

    def _find_columns(self) -> Iterator[None]:
        """Where pricing is deep, brief searches find most columns. Whole ones, which give the bound, get at
        most half of the work until the brief ones find nothing."""
        pricing, columns, limits = self._pricing, self._columns, (self._no_bounds, self._limits)
        columns.size[:], is_deep = -1, DEEP in pricing.memory
        yield from pricing.sweep(self._groups, self.prices, columns, STEP if is_deep else BOUND, limits)
        if not is_deep or self.is_hurried:
            return
        if (self.solved and pricing.work >= self._next_whole) or (columns.size < 0).all():
            before = pricing.work
            yield from pricing.sweep((~pricing.is_exact).nonzero()[0], self.prices, columns, BOUND, limits)
            self._next_whole = 2 * pricing.work - before

    def reduced_costs(
        self, decisions: Decisions, gap: float, exact: bool = True
    ) -> Generator[None, None, tuple[np.ndarray, np.ndarray]]:
        reduced = yield from self._pricing.reduced_costs(self.prices, self._columns.value, gap, exact)
        free = self._pricing.pricer.states[: len(reduced)] == FREE
        return self._pricing.pricer.origin[: len(reduced)][free], reduced[free]


@kernel
def _allow_columns(lp: Lp, index: ColumnIndex, state: np.ndarray, forced: np.ndarray) -> None:
    """A column is allowed if it has no forbidden pair, and all of its group's forced ones."""
    for c in range(lp.tally[COLUMNS]):
        if index.start[c] < index.start[c + 1]:
            violations = forced[lp.entries[lp.start[c]]]
            for k in range(index.start[c], index.start[c + 1]):
                violations += (state[index.members[k]] == FORBIDDEN) - (state[index.members[k]] == FORCED)
            lp.column[UPPER, c] = violations == 0


@kernel
def _lower_limits(
    lp: Lp, index: ColumnIndex, pricer: Pricer, prices: np.ndarray, margin: float, limits: np.ndarray
) -> None:
    for c in range(lp.tally[COLUMNS]):
        if lp.column[UPPER, c] > 0 and index.start[c] < index.start[c + 1]:
            total = -margin
            for k in range(index.start[c], index.start[c + 1]):
                total += priced_cost(pricer, index.members[k], prices)
            limits[lp.entries[lp.start[c]]] = min(limits[lp.entries[lp.start[c]]], total)
