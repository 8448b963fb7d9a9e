"""The Dantzig-Wolfe master (1960): a column y[T] for each team T that covers a group.

    min sum(c[T] * y[T])    sum(y[T] over the teams of group i) = 1    (dual v[i])
                            sum(y[T] over the teams with j)    <= 1    (dual -p[j])

Pricing adds each group's team of least reduced cost, c[T] + sum(p[j] for j in T) - v[i], if that is
negative. Branches are on pairs and resources, so pricing stays a set cover.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.auto.column_pool import ColumnIndex
from gscp_tui.solvers.auto.lp import (
    COLUMNS,
    FINAL_DUAL,
    UPPER,
    Lp,
)
from gscp_tui.solvers.auto.master import Decisions, Master
from gscp_tui.solvers.kernels.jit import kernel, now
from gscp_tui.solvers.relax.capacity import MOST_NODES, Columns, pair_reduced_costs
from gscp_tui.solvers.relax.pairs import FORBIDDEN, FORCED, FREE, PairArrays, Pairs
from gscp_tui.solvers.relax.pricing import Pricer, all_needs, cheapest_cover, new_pricer
from gscp_tui.solvers.relax.relaxation import PAUSE, safe_bound

_SMOOTHING = 0.7
"""The best prices' weight. More gives better bounds early on, and more rounds at the end."""


class _Subproblem(NamedTuple):
    """What is left to price at a node."""

    arrays: PairArrays
    """The forced pairs, and the free ones that cover something beside them."""
    origin: np.ndarray
    """The index of each of those among all pairs."""
    given: np.ndarray
    """Whether it is forced, or pays to take at the last prices. Then it is in every cover."""
    needs: np.ndarray
    """Each group's needs that the given pairs leave open."""
    rest: np.ndarray
    """A lower bound on covering those."""


class DantzigWolfeMaster(Master):
    columns_per_row, has_teams = 10, True
    _SMOOTHED_FROM = 10
    """The round of a node from which prices are smoothed. Most nodes are done before, and quicker without."""

    def __init__(self, pairs: Pairs, covers: Ragged, seed: int, prices: np.ndarray) -> None:
        """``covers`` are the first columns, each the pairs of one group's cover. ``prices`` are good ones."""
        self._centre, self._centre_bound, self._rounds = prices, -np.inf, 0
        groups = pairs.needs.rows
        super().__init__(pairs, np.zeros(groups), seed)
        self._own_row = Ragged(np.arange(groups + 1), np.arange(groups, dtype=np.int32))
        self._set_up()
        self._limits = np.zeros(groups)
        self.add_teams(covers)

    def add_teams(self, teams: Ragged) -> None:
        rows = Ragged(np.arange(teams.rows + 1), self.pairs.arrays.group[teams.items[teams.start[:-1]]])
        self.pool.add(np.arange(teams.rows), Columns(*teams, teams.lengths(), self._limits), rows)

    def _set_up(self) -> None:
        pairs, groups = self.pairs, self.pairs.needs.rows
        self._columns = Columns.empty(pairs.arrays.start)
        self._pricer = new_pricer(pairs)
        arrays = PairArrays(*map(np.empty_like, pairs.arrays))._replace(need_start=pairs.arrays.need_start)
        origin, given = np.empty(len(pairs), np.int32), np.empty(len(pairs), bool)
        self._node = _Subproblem(arrays, origin, given, np.zeros(groups, np.int64), np.zeros(groups))

    def clone(self) -> Master:
        members = self.pool.members
        return type(self)(self.pairs, members.take(members.lengths().nonzero()[0]), self.seed, self._centre)

    def duals(self) -> np.ndarray:
        return self.prices

    def enter(self, decisions: Decisions) -> None:
        _list_open_pairs(self.pairs.arrays, decisions.pair, self._node)

    def restrict(self, decisions: Decisions) -> None:
        forced = np.bincount(self.pairs.arrays.group[decisions.pair == FORCED], minlength=len(self._limits))
        _allow_columns(self.pool.lp, self.pool.index, decisions.pair, forced)
        self.require_resources(decisions)

    def solve(
        self, decisions: Decisions, bound: float, cutoff: float, most_rounds: int | None = None
    ) -> Generator[None, None, float]:
        self._centre = np.where(self._may_be_negative(decisions), self._centre, self._centre.clip(0))
        self._centre_bound, self._rounds = -np.inf if self._rounds else bound, 0
        return super().solve(decisions, bound, cutoff, most_rounds)

    def price(self, decisions: Decisions) -> Generator[None, None, tuple[float, int]]:
        """Smoothing (Wentges, 1997): prices between the LP's and the best so far, while they give columns."""
        prices, self._rounds = self.read_prices(decisions), self._rounds + 1
        if self.solved and self._rounds > self._SMOOTHED_FROM:
            self._limits[:] = np.inf
            smoothed = _SMOOTHING * self._centre + (1 - _SMOOTHING) * prices
            if (priced := (yield from self._price_at(decisions, smoothed)))[1]:
                return priced
        self._limits[:] = self.pool.lp.row[FINAL_DUAL, : len(self._limits)] - 2 * self.tolerance
        return (yield from self._price_at(decisions, prices))

    def _price_at(self, decisions: Decisions, prices: np.ndarray) -> Generator[None, None, tuple[float, int]]:
        """A new cover must beat its group's limit, and any known cover: the LP may hold one at its bound."""
        self.prices, columns, pool = prices, self._columns, self.pool
        _lower_limits(pool.lp, pool.index, self.pairs.arrays, prices, 2 * self.tolerance, self._limits)
        yield from self._find_columns(decisions)
        better = (columns.size >= 0).nonzero()[0]
        pool.add(better, columns, self._own_row)
        bound = self.pairs.offset + safe_bound(columns.value, self._dues())
        if bound > self._centre_bound:
            self._centre, self._centre_bound = prices, bound
        return bound, len(better)

    def _find_columns(self, decisions: Decisions) -> Iterator[None]:
        done, arrays, node, limits = 0, self.pairs.arrays, self._node, self._limits
        while done < len(limits):
            done = _price(
                arrays, node, decisions.pair, self.prices, limits, done, self._pricer, self._columns
            )
            yield

    def _dues(self) -> np.ndarray:
        """Each resource's term in the bound."""
        return self.prices

    def reduced_costs(
        self, decisions: Decisions, gap: float, exact: bool = True
    ) -> Generator[None, None, tuple[np.ndarray, np.ndarray]]:
        node = self._node
        reduced = yield from pair_reduced_costs(
            node.arrays, node.needs, self.prices, node.rest, gap, self._pricer, exact
        )
        free = ~node.given[: len(reduced)]
        return node.origin[: len(reduced)][free], reduced[free]


@kernel
def _list_open_pairs(arrays: PairArrays, state: np.ndarray, node: _Subproblem) -> None:
    count = node.arrays.start[0] = 0
    for group in range(len(node.needs)):
        first, last, covered = np.uint64(arrays.start[group]), np.uint64(arrays.start[group + 1]), 0
        for pair in range(first, last):
            covered |= arrays.mask[pair] if state[pair] == FORCED else 0
        for pair in range(first, last):
            if state[pair] == FORCED or (state[pair] == FREE and arrays.mask[pair] & ~covered):
                node.origin[count], node.arrays.resource[count] = pair, arrays.resource[pair]
                node.arrays.cost[count], node.arrays.mask[count] = arrays.cost[pair], arrays.mask[pair]
                count += 1
        node.arrays.start[group + 1] = count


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
    lp: Lp, index: ColumnIndex, arrays: PairArrays, price: np.ndarray, margin: float, limits: np.ndarray
) -> None:
    for c in range(lp.tally[COLUMNS]):
        if lp.column[UPPER, c] > 0 and index.start[c] < index.start[c + 1]:
            total = -margin
            for k in range(index.start[c], index.start[c + 1]):
                total += arrays.cost[index.members[k]] + price[arrays.resource[index.members[k]]]
            limits[lp.entries[lp.start[c]]] = min(limits[lp.entries[lp.start[c]]], total)


@kernel
def _price(
    whole: PairArrays,
    node: _Subproblem,
    state: np.ndarray,
    price: np.ndarray,
    limits: np.ndarray,
    done: int,
    pricer: Pricer,
    columns: Columns,
) -> int:
    """Finds each group's cheapest cover, if it is under the group's limit."""
    pause, arrays = now() + PAUSE, node.arrays
    for group in range(done, len(limits)):
        needs, base, end = all_needs(whole, group), 0.0, columns.start[group]
        for pair in range(np.uint64(arrays.start[group]), np.uint64(arrays.start[group + 1])):
            cost = arrays.cost[pair] + price[np.uint32(arrays.resource[pair])]
            node.given[pair] = (cost < 0) | (state[np.uint32(node.origin[pair])] == FORCED)
            if node.given[pair]:
                needs, base, columns.pairs[end] = needs & ~arrays.mask[pair], base + cost, node.origin[pair]
                end += 1
        node.needs[group] = needs
        node.rest[group] = cheapest_cover(
            arrays, group, needs, price, limits[group] - base, MOST_NODES, pricer
        )
        columns.value[group] = base + node.rest[group]
        for k in range(pricer.tally[0].size):
            columns.pairs[end] = node.origin[pricer.team[k]]
            end += 1
        columns.size[group] = end - columns.start[group] if pricer.tally[0].size >= 0 else -1
        if group % 4 == 3 and now() > pause:
            return group + 1
    return len(limits)
