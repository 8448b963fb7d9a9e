"""Lagrangian relaxation of the capacity rows (Geoffrion, 1974): a resource may serve any number of groups.

The multiplier of resource j's row is its price, p[j] >= 0. The problem falls apart by group:

    z[i](p) = min over the teams T that cover group i of sum(c[j,i] + p[j] for j in T)
    L(p)    = sum(z[i](p) over i) - sum(p[j] over j)

L(p) is a lower bound for any prices. Its maximum is the optimum of the Dantzig-Wolfe master LP.
"""

from collections import deque
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import count_bits, kernel, now
from gscp_tui.solvers.relax.pairs import PairArrays, Pairs
from gscp_tui.solvers.relax.pricing import (
    LIST_ALL,
    Pricer,
    all_needs,
    cheapest_cover,
    dual_sum,
    gather_candidates,
    initial_duals,
    new_pricer,
    raise_duals,
    refine_duals,
    search_candidates,
    slot_of,
)
from gscp_tui.solvers.relax.relaxation import PAUSE, Relaxation, safe_bound

MOST_NODES = 20_000
"""Pricing a group gives up after this many nodes: a weaker bound, in place of a long wait."""
_SWEEPS, _ROUGH_SWEEPS = 4, 2
"""Sweeps whose prices are averaged in a round. More give a steadier direction, and fewer step changes."""
_KEPT_SWEEPS = 24
"""The last sweeps, whose covers start the master LP. More save pricing rounds there, and slow its pivots."""
_FIRST_STEP = 0.2
"""As a share of a chosen pair's mean cost. Too long a step overshoots; too short a one wastes rounds."""
_LISTED = 10
"""Nodes for each candidate in which a group's covers within the gap are listed, before that is given up."""
_REFINED_FROM = 15
"""Needs from which a group's search is large enough to repay subgradient steps on its duals."""


class Columns(NamedTuple):
    """A cover for each group, in ``pairs[start[i]:start[i] + size[i]]``; the size is -1 for none."""

    start: np.ndarray
    pairs: np.ndarray
    size: np.ndarray
    value: np.ndarray
    """A lower bound on the group's cheapest cover, prices included."""

    @classmethod
    def empty(cls, start: np.ndarray) -> "Columns":
        groups = len(start) - 1
        return cls(start, np.zeros(start[-1], np.int32), np.full(groups, -1), np.zeros(groups))

    def copy(self) -> "Columns":
        return Columns(self.start, self.pairs.copy(), self.size.copy(), self.value)

    def team(self, group: int) -> np.ndarray:
        return self.pairs[self.start[group] : self.start[group] + max(self.size[group], 0)]

    def members(self) -> np.ndarray:
        lengths = self.start[1:] - self.start[:-1]
        return self.pairs[np.arange(len(self.pairs)) < (self.start[:-1] + self.size).repeat(lengths)]


class CapacityRelaxation(Relaxation):
    def __init__(self, pairs: Pairs) -> None:
        super().__init__(pairs)
        self._set_up()
        self._step = 0.0
        self._unpriced = np.zeros(pairs.needs.rows)
        """Each group's value at no prices, once known. No prices make it less."""
        self._columns = Columns.empty(pairs.team_start)
        self._seen: deque[Columns] = deque(maxlen=_KEPT_SWEEPS)
        self._order = np.random.default_rng(0).permutation(pairs.needs.rows)
        if pairs.needs.rows > 2000:  # in runs, which keeps the reads of memory together
            self._order = self._order[np.arange(len(self._order)) // 64].argsort(kind="stable")

    def _set_up(self) -> None:
        self.pricer = new_pricer(self.pairs)
        self._floor = np.zeros(len(self.prices))
        """The least price of each resource."""

    def _dues(self, prices: np.ndarray) -> np.ndarray:
        """Each resource's term in the bound."""
        return prices

    def _lower(self, prices: np.ndarray, step: float) -> None:
        np.maximum(prices - step, 0.0, out=prices)

    def _price_some(
        self, order: np.ndarray, done: int, prices: np.ndarray, step: float, columns: Columns
    ) -> int:
        arrays, unpriced = self.pairs.arrays, self._unpriced
        return _price_in_turn(arrays, order, done, prices, step, unpriced, self.pricer, columns)

    def evaluate(self, duals: np.ndarray) -> Generator[None, None, float]:
        return (yield from self._evaluate(duals))[0]

    def _evaluate(self, prices: np.ndarray) -> Generator[None, None, tuple[float, np.ndarray]]:
        """The bound, and each group's part in it."""
        values = yield from self._sweep(self._order, prices, 0.0)
        self._seen.append(self._columns.copy())
        self._unpriced = self._unpriced if prices.any() else values
        bound = self.pairs.offset + safe_bound(values, self._dues(prices))
        if bound >= self.bound:
            self.bound, self.prices = bound, prices.copy()
        return bound, values

    def ascend_roughly(self, rounds: int) -> Iterator[None]:
        return self.ascend(rounds, _ROUGH_SWEEPS)

    def ascend(self, rounds: int, sweeps: int = _SWEEPS) -> Iterator[None]:
        """An incremental subgradient method (Nedic and Bertsekas, 2001), with momentum.

        In a sweep a price rises by one step whenever a group takes the resource, and then falls by one:
        p[j] = max(0, p[j] + step * (takers[j] - 1)). After each round the step is multiplied by
        0.85 + 0.4 * cos(angle between the last two moves), so it grows only while they agree well.
        A bound takes a sweep of its own, so only every third round is evaluated.
        """
        prices = self.prices.copy()
        bound, values = yield from self._evaluate(prices)
        if bound == np.inf:
            return
        step = self._step or _FIRST_STEP * max(values.sum() / max(1, self._columns.size.sum()), 1.0)
        last, direction = prices.copy(), np.zeros(len(prices))
        for done in range(1, rounds + 1):
            mean = np.zeros(len(prices))
            for _ in range(sweeps):
                yield from self._sweep(self._order, prices, step)
                self._lower(prices, step)
                mean += prices
                if rounds - done < 5:
                    self._seen.append(self._columns.copy())
            mean /= sweeps
            if done % 3 == 0 or done == rounds:
                yield from self.evaluate(mean)
            move = mean - last
            scale = np.sqrt((move * move).sum() * (direction * direction).sum())
            cosine = (move * direction).sum() / scale if scale else 0.0
            step = self._step = step * (0.85 + 0.4 * cosine)
            last, direction = mean, move
            np.maximum(prices + max(cosine, 0.0) * direction, self._floor, out=prices)

    def covers(self) -> Ragged:
        """The distinct covers of the last sweeps, which are good columns to start an LP from."""
        sizes = np.concatenate([columns.size for columns in self._seen])
        covers = Ragged.from_lengths(
            sizes[sizes > 0], np.concatenate([columns.members() for columns in self._seen])
        )
        mixed = (covers.items.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
        keys = np.add.reduceat((mixed ^ (mixed >> np.uint64(29))) * mixed, covers.start[:-1])
        return covers.take(np.unique(keys, return_index=True)[1])

    def reduced_costs(self, gap: float) -> Generator[None, None, tuple[float, np.ndarray]]:
        prices = self.prices
        bound, values = yield from self._evaluate(prices)
        needs = (1 << self.pairs.needs.lengths()) - 1
        reduced = yield from pair_reduced_costs(self.pairs.arrays, needs, prices, values, gap, self.pricer)
        return bound, reduced

    def nodes_to_price(self, groups: np.ndarray) -> int:
        before = self.pricer.tally["nodes"][0]
        for _ in self._sweep(groups, self.prices, 0.0):
            pass
        return int(self.pricer.tally["nodes"][0] - before)

    def _sweep(self, order: np.ndarray, prices: np.ndarray, step: float) -> Generator[None, None, np.ndarray]:
        """Returns the groups' values. They are this sweep's own, as another may run while it yields."""
        done, columns = 0, self._columns._replace(value=np.zeros(len(self._order)))
        while done < len(order):
            done = self._price_some(order, done, prices, step, columns)
            yield
        return columns.value


def pair_reduced_costs(
    arrays: PairArrays,
    needs: np.ndarray,
    prices: np.ndarray,
    cheapest: np.ndarray,
    gap: float,
    pricer: Pricer,
    exact: bool = True,
) -> Generator[None, None, np.ndarray]:
    """Each pair's reduced cost: its group's cheapest cover with the pair in it, less ``cheapest``.

    Prices are included. The result is never too high, and is cut off at ``gap``. Without ``exact`` a search
    ends at the first cover within the gap.
    """
    reduced, rest, done = np.zeros(arrays.start[-1]), np.zeros(len(pricer.candidates)), 0
    while done < len(needs):
        done = _fill_reduced_costs(arrays, needs, prices, cheapest, gap, exact, done, pricer, rest, reduced)
        yield
    return reduced


@kernel
def _price_in_turn(
    arrays: PairArrays,
    order: np.ndarray,
    done: int,
    price: np.ndarray,
    step: float,
    unpriced: np.ndarray,
    pricer: Pricer,
    columns: Columns,
) -> int:
    """Gives each group its cheapest cover and raises that cover's prices. Returns how many are done."""
    pause = now() + PAUSE
    for turn in range(done, len(order)):
        group = order[turn]
        first = columns.start[group]
        limit = np.inf if columns.size[group] < 0 else 0.0  # its last cover is the one to beat
        for k in range(first, first + columns.size[group]):
            limit += arrays.cost[columns.pairs[k]] + price[arrays.resource[columns.pairs[k]]]
        if limit <= unpriced[group]:
            columns.value[group], pricer.tally[0].size = limit, -1
        else:
            columns.value[group] = cheapest_cover(
                arrays, group, all_needs(arrays, group), price, limit, MOST_NODES, pricer
            )
        if pricer.tally[0].size >= 0:
            columns.size[group] = pricer.tally[0].size
            for k in range(columns.size[group]):
                columns.pairs[first + k] = pricer.team[k]
        for k in range(first, first + columns.size[group]):
            price[arrays.resource[columns.pairs[k]]] += step
        if turn % 4 == 3 and now() > pause:
            return turn + 1
    return len(order)


@kernel
def _fill_reduced_costs(
    arrays: PairArrays,
    open_needs: np.ndarray,
    price: np.ndarray,
    cheapest: np.ndarray,
    gap: float,
    exact: bool,
    done: int,
    pricer: Pricer,
    rest: np.ndarray,
    reduced: np.ndarray,
) -> int:
    """``rest`` is, for each candidate, a lower bound on covering the needs that it leaves open.

    Where few covers lie within the gap, one search lists them all. Otherwise there is a search for each
    candidate, so each gets a twentieth of the usual nodes, and a group the usual in all. Past that the
    duals stand in: a smaller reduced cost, which fixes fewer pairs.
    """
    pause = now() + PAUSE
    candidates, tally = pricer.candidates, pricer.tally[0]
    for group in range(done, len(cheapest)):
        needs, limit = open_needs[group], cheapest[group] + gap
        gather_candidates(arrays, group, needs, price, limit, pricer)
        if initial_duals(needs, pricer) < limit:
            raise_duals(needs, limit, pricer)
            if count_bits(needs) >= _REFINED_FROM:
                refine_duals(needs, limit, pricer)
        else:
            tally.candidates = 0
        for k in range(tally.candidates):
            pricer.within[candidates[k].pair - tally.first_pair] = limit
        listed = (
            tally.candidates > 0
            and search_candidates(needs, limit, LIST_ALL, _LISTED * tally.candidates, pricer)[1]
        )
        last_node = tally.nodes + MOST_NODES
        for k in range(tally.candidates):
            left = needs & ~candidates[k].mask
            rest[k] = dual_sum(pricer.dual, left)
            within = pricer.within[candidates[k].pair - tally.first_pair] - candidates[k].cost
            in_doubt = left != 0 and (exact or within + candidates[k].cost >= limit)
            if listed:
                rest[k] = max(rest[k], min(within, cheapest[group]))
            elif in_doubt and candidates[k].cost + rest[k] < limit and tally.nodes < last_node:
                room = limit - candidates[k].cost
                value, proven = search_candidates(
                    left, room, -np.inf if exact else room, MOST_NODES // 20, pricer
                )
                rest[k] = value if proven else rest[k]
            pricer.slot[slot_of(candidates[k].mask)] = k
        for pair in range(arrays.start[group], arrays.start[group + 1]):
            mask = arrays.mask[pair] & needs
            k = pricer.slot[slot_of(mask)]
            others = (
                rest[k]
                if k < tally.candidates and candidates[k].mask == mask
                else dual_sum(pricer.dual, needs ^ mask)
            )
            total = arrays.cost[pair] + price[arrays.resource[pair]] + others
            reduced[pair] = max(0.0, min(total, limit) - 1e-14 * abs(limit) - cheapest[group])
        if now() > pause:
            return group + 1
    return len(cheapest)
