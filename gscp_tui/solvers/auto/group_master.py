"""The Dantzig-Wolfe master: a row for each group and each resource, and a column for each group's cover."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.auto.columns import Meaning
from gscp_tui.solvers.auto.lp import (
    COLUMNS,
    SHOWN,
    UPPER,
    Lp,
)
from gscp_tui.solvers.auto.master import FORBIDDEN, FORCED, FREE, Decisions, Master
from gscp_tui.solvers.kernels.jit import kernel, now
from gscp_tui.solvers.relax.by_group import MOST_NODES, Teams, penalise
from gscp_tui.solvers.relax.pairs import Menu, Pairs
from gscp_tui.solvers.relax.pricing import Pricer, all_needs, cheapest_cover, new_pricer
from gscp_tui.solvers.relax.relaxation import PAUSE, safe_bound


class _Node(NamedTuple):
    """What is left to price at a node."""

    menu: Menu
    """The forced pairs, and the free ones that cover something beside them."""
    origin: np.ndarray
    """The index of each of those among all pairs."""
    given: np.ndarray
    """Whether it is forced, or pays to take at the last prices. Then it is in every cover."""
    needs: np.ndarray
    """Each group's needs that the given pairs leave open."""
    rest: np.ndarray
    """A lower bound on covering those."""


class GroupMaster(Master):
    columns_per_row = 14

    def __init__(self, pairs: Pairs, covers: Ragged, seed: int) -> None:
        """``covers`` are the first columns: each row is the pairs of one group's cover."""
        groups = pairs.needs.rows
        super().__init__(pairs, np.zeros(groups), seed)
        self._own_row = Ragged(np.arange(groups + 1), np.arange(groups, dtype=np.int32))
        self._teams = Teams.empty(pairs.menu.start)
        self._pricer = new_pricer(pairs)
        menu = Menu(*map(np.empty_like, pairs.menu))._replace(need_start=pairs.menu.need_start)
        origin, given = np.empty(len(pairs), np.int32), np.empty(len(pairs), bool)
        self._node = _Node(menu, origin, given, np.zeros(groups, np.int64), np.zeros(groups))
        self._limits = np.zeros(groups)
        rows = Ragged(np.arange(covers.rows + 1), pairs.menu.group[covers.items[covers.start[:-1]]])
        self.columns.add(np.arange(covers.rows), Teams(*covers, covers.lengths(), self._limits), rows)

    def twin(self, seed: int) -> Master:
        members = self.columns.members
        return GroupMaster(self.pairs, members.take(members.lengths().nonzero()[0]), seed)

    def duals(self) -> np.ndarray:
        return self.prices

    def enter(self, decisions: Decisions) -> None:
        _list_open_pairs(self.pairs.menu, decisions.pair, self._node)

    def restrict(self, decisions: Decisions) -> None:
        forced = np.bincount(self.pairs.menu.group[decisions.pair == FORCED], minlength=len(self._limits))
        _allow_columns(self.columns.lp, self.columns.meaning, decisions.pair, forced)
        self.require_resources(decisions)

    def price(self, decisions: Decisions) -> Generator[None, None, tuple[float, int]]:
        self.prices = prices = self.read_prices(decisions)
        teams, limits, columns = self._teams, self._limits, self.columns
        _find_limits(columns.lp, columns.meaning, self.pairs.menu, prices, 2 * self.tolerance, limits)
        done = 0
        while done < len(limits):
            done = _price(
                self.pairs.menu, self._node, decisions.pair, prices, limits, done, self._pricer, teams
            )
            yield
        better = (teams.size >= 0).nonzero()[0]
        columns.add(better, teams, self._own_row)
        return self.pairs.offset + safe_bound(teams.value, prices), len(better)

    def penalties(
        self, decisions: Decisions, room: float
    ) -> Generator[None, None, tuple[np.ndarray, np.ndarray]]:
        node = self._node
        penalty = yield from penalise(node.menu, node.needs, self.prices, node.rest, room, self._pricer)
        free = ~node.given[: len(penalty)]
        return node.origin[: len(penalty)][free], penalty[free]


@kernel
def _list_open_pairs(menu: Menu, state: np.ndarray, node: _Node) -> None:
    count = node.menu.start[0] = 0
    for group in range(len(node.needs)):
        first, last, covered = np.uint64(menu.start[group]), np.uint64(menu.start[group + 1]), 0
        for pair in range(first, last):
            covered |= menu.mask[pair] if state[pair] == FORCED else 0
        for pair in range(first, last):
            if state[pair] == FORCED or (state[pair] == FREE and menu.mask[pair] & ~covered):
                node.origin[count], node.menu.resource[count] = pair, menu.resource[pair]
                node.menu.cost[count], node.menu.mask[count] = menu.cost[pair], menu.mask[pair]
                count += 1
        node.menu.start[group + 1] = count


@kernel
def _allow_columns(lp: Lp, meaning: Meaning, state: np.ndarray, forced: np.ndarray) -> None:
    """A column is allowed if it has no forbidden pair, and all of its group's forced ones."""
    for c in range(lp.tally[COLUMNS]):
        if meaning.start[c] < meaning.start[c + 1]:
            faults = forced[lp.entries[lp.start[c]]]
            for k in range(meaning.start[c], meaning.start[c + 1]):
                faults += (state[meaning.members[k]] == FORBIDDEN) - (state[meaning.members[k]] == FORCED)
            lp.column[UPPER, c] = faults == 0


@kernel
def _find_limits(
    lp: Lp, meaning: Meaning, menu: Menu, price: np.ndarray, margin: float, limits: np.ndarray
) -> None:
    """A new cover must beat its group's dual, and any known cover: the LP may hold one at its upper bound."""
    for group in range(len(limits)):
        limits[group] = lp.row[SHOWN, group] - margin
    for c in range(lp.tally[COLUMNS]):
        if lp.column[UPPER, c] > 0 and meaning.start[c] < meaning.start[c + 1]:
            total = -margin
            for k in range(meaning.start[c], meaning.start[c + 1]):
                total += menu.cost[meaning.members[k]] + price[menu.resource[meaning.members[k]]]
            limits[lp.entries[lp.start[c]]] = min(limits[lp.entries[lp.start[c]]], total)


@kernel
def _price(
    whole: Menu,
    node: _Node,
    state: np.ndarray,
    price: np.ndarray,
    limits: np.ndarray,
    done: int,
    pricer: Pricer,
    teams: Teams,
) -> int:
    """Finds each group's cheapest cover, if it is under the group's limit."""
    pause, menu = now() + PAUSE, node.menu
    for group in range(done, len(limits)):
        needs, base, end = all_needs(whole, group), 0.0, teams.start[group]
        for pair in range(np.uint64(menu.start[group]), np.uint64(menu.start[group + 1])):
            cost = menu.cost[pair] + price[np.uint32(menu.resource[pair])]
            node.given[pair] = (cost < 0) | (state[np.uint32(node.origin[pair])] == FORCED)
            if node.given[pair]:
                needs, base, teams.pairs[end] = needs & ~menu.mask[pair], base + cost, node.origin[pair]
                end += 1
        node.needs[group] = needs
        node.rest[group] = cheapest_cover(menu, group, needs, price, limits[group] - base, MOST_NODES, pricer)
        teams.value[group] = base + node.rest[group]
        for k in range(pricer.tally[0].size):
            teams.pairs[end] = node.origin[pricer.team[k]]
            end += 1
        teams.size[group] = end - teams.start[group] if pricer.tally[0].size >= 0 else -1
        if group % 4 == 3 and now() > pause:
            return group + 1
    return len(limits)
