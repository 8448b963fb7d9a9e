"""The relaxation by group: resources get prices, and may then serve any number of groups.

For any prices, the groups' cheapest covers minus the sum of the prices is a lower bound.
"""

from collections import deque
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import count_bits, kernel, now
from gscp_tui.solvers.relax.pairs import Menu, Pairs
from gscp_tui.solvers.relax.pricing import (
    Pricer,
    all_needs,
    cheapest_cover,
    gather_offers,
    new_pricer,
    raise_worths,
    refine_worths,
    search_offers,
    share_costs,
    slot_of,
    worth_of,
)
from gscp_tui.solvers.relax.relaxation import PAUSE, Relaxation, safe_bound

MOST_NODES = 20_000
"""Pricing a group gives up after this many nodes, with a weaker bound."""
_SWEEPS = 4


class Teams(NamedTuple):
    """A cover for each group, in ``pairs[start[i]:start[i] + size[i]]``; the size is -1 for none."""

    start: np.ndarray
    pairs: np.ndarray
    size: np.ndarray
    value: np.ndarray
    """A lower bound on the group's cheapest cover, prices included."""

    @classmethod
    def empty(cls, start: np.ndarray) -> "Teams":
        groups = len(start) - 1
        return cls(start, np.zeros(start[-1], np.int32), np.full(groups, -1), np.zeros(groups))

    def copy(self) -> "Teams":
        return Teams(self.start, self.pairs.copy(), self.size.copy(), self.value)

    def members(self) -> np.ndarray:
        lengths = self.start[1:] - self.start[:-1]
        return self.pairs[np.arange(len(self.pairs)) < (self.start[:-1] + self.size).repeat(lengths)]


class GroupRelaxation(Relaxation):
    def __init__(self, pairs: Pairs) -> None:
        super().__init__(pairs)
        self.pricer = new_pricer(pairs)
        self._step = 0.0
        self._teams = Teams.empty(pairs.team_start)
        self._seen: deque[Teams] = deque(maxlen=24)
        self._order = np.random.default_rng(0).permutation(pairs.needs.rows)

    def evaluate(self, duals: np.ndarray) -> Generator[None, None, float]:
        return (yield from self._evaluate(duals))[0]

    def _evaluate(self, prices: np.ndarray) -> Generator[None, None, tuple[float, np.ndarray]]:
        """The bound, and each group's part in it."""
        values = yield from self._sweep(self._order, prices, 0.0)
        self._seen.append(self._teams.copy())
        bound = self.pairs.offset + safe_bound(values, prices)
        if bound >= self.bound:
            self.bound, self.prices = bound, prices.copy()
        return bound, values

    def ascend(self, rounds: int) -> Iterator[None]:
        """Improves the prices as an auction would.

        In a sweep every price falls by one step, and rises by one whenever a group takes the resource.
        The step grows while the prices keep their heading from round to round, and else shrinks.
        """
        prices = self.prices.copy()
        bound, values = yield from self._evaluate(prices)
        if bound == np.inf:
            return
        step = self._step or 0.2 * max(values.sum() / max(1, self._teams.size.sum()), 1.0)
        last, heading = prices.copy(), np.zeros(len(prices))
        for done in range(1, rounds + 1):
            mean = np.zeros(len(prices))
            for _ in range(_SWEEPS):
                yield from self._sweep(self._order, prices, step)
                mean += np.maximum(prices - step, 0.0, out=prices)
                if rounds - done < 5:
                    self._seen.append(self._teams.copy())
            mean /= _SWEEPS
            if done % 3 == 0 or done == rounds:
                yield from self.evaluate(mean)
            move = mean - last
            scale = np.sqrt((move * move).sum() * (heading * heading).sum())
            agreement = (move * heading).sum() / scale if scale else 0.0
            step = self._step = step * (0.85 + 0.4 * agreement)
            last, heading = mean, move
            np.maximum(prices + max(agreement, 0.0) * heading, 0.0, out=prices)

    def covers(self) -> Ragged:
        """The distinct covers of the last sweeps, which are good columns to start an LP from."""
        sizes = np.concatenate([teams.size for teams in self._seen])
        covers = Ragged.from_lengths(
            sizes[sizes > 0], np.concatenate([teams.members() for teams in self._seen])
        )
        mixed = (covers.items.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
        keys = np.add.reduceat((mixed ^ (mixed >> np.uint64(29))) * mixed, covers.start[:-1])
        return covers.take(np.unique(keys, return_index=True)[1])

    def penalties(self, room: float) -> Generator[None, None, tuple[float, np.ndarray]]:
        prices = self.prices
        bound, values = yield from self._evaluate(prices)
        needs = (1 << self.pairs.needs.lengths()) - 1
        penalty = yield from penalise(self.pairs.menu, needs, prices, values, room, self.pricer)
        return bound, penalty

    def nodes_to_price(self, groups: np.ndarray) -> int:
        before = self.pricer.tally["nodes"][0]
        for _ in self._sweep(groups, self.prices, 0.0):
            pass
        return int(self.pricer.tally["nodes"][0] - before)

    def _sweep(self, order: np.ndarray, prices: np.ndarray, step: float) -> Generator[None, None, np.ndarray]:
        """Returns the groups' values. They are this sweep's own, as another may run while it yields."""
        done, teams = 0, self._teams._replace(value=np.zeros(len(self._order)))
        while done < len(order):
            done = _price_in_turn(self.pairs.menu, order, done, prices, step, self.pricer, teams)
            yield
        return teams.value


def penalise(
    menu: Menu, needs: np.ndarray, prices: np.ndarray, cheapest: np.ndarray, room: float, pricer: Pricer
) -> Generator[None, None, np.ndarray]:
    """How much dearer than ``cheapest`` its group's cover must be with each pair in it, up to ``room``."""
    penalty, rest, done = np.zeros(menu.start[-1]), np.zeros(len(pricer.offers)), 0
    while done < len(needs):
        done = _penalise(menu, needs, prices, cheapest, room, done, pricer, rest, penalty)
        yield
    return penalty


@kernel
def _price_in_turn(
    menu: Menu, order: np.ndarray, done: int, price: np.ndarray, step: float, pricer: Pricer, teams: Teams
) -> int:
    """Gives each group its cheapest cover and raises that cover's prices. Returns how many are done."""
    pause = now() + PAUSE
    for turn in range(done, len(order)):
        group = order[turn]
        first = teams.start[group]
        limit = np.inf if teams.size[group] < 0 else 0.0  # its last cover is the one to beat
        for k in range(first, first + teams.size[group]):
            limit += menu.cost[teams.pairs[k]] + price[menu.resource[teams.pairs[k]]]
        teams.value[group] = cheapest_cover(
            menu, group, all_needs(menu, group), price, limit, MOST_NODES, pricer
        )
        if pricer.tally[0].size >= 0:
            teams.size[group] = pricer.tally[0].size
            for k in range(teams.size[group]):
                teams.pairs[first + k] = pricer.team[k]
        for k in range(first, first + teams.size[group]):
            price[menu.resource[teams.pairs[k]]] += step
        if turn % 4 == 3 and now() > pause:
            return turn + 1
    return len(order)


@kernel
def _penalise(
    menu: Menu,
    open_needs: np.ndarray,
    price: np.ndarray,
    cheapest: np.ndarray,
    room: float,
    done: int,
    pricer: Pricer,
    rest: np.ndarray,
    penalty: np.ndarray,
) -> int:
    """``rest`` is, for each offer, a lower bound on covering the needs that it leaves open."""
    pause = now() + PAUSE
    offers, tally = pricer.offers, pricer.tally[0]
    for group in range(done, len(cheapest)):
        needs, limit = open_needs[group], cheapest[group] + room
        gather_offers(menu, group, needs, price, limit, pricer)
        if share_costs(needs, pricer) < limit:
            raise_worths(needs, limit, pricer)
            if count_bits(needs) > 14:
                refine_worths(needs, limit, pricer)
        else:
            tally.offers = 0
        last_node = tally.nodes + 5 * MOST_NODES
        for k in range(tally.offers):
            left = needs & ~offers[k].mask
            rest[k] = worth_of(pricer.worth, left)
            if left and offers[k].cost + rest[k] < limit and tally.nodes < last_node:
                value, proven = search_offers(left, limit - offers[k].cost, MOST_NODES // 20, pricer)
                rest[k] = value if proven else rest[k]
            pricer.slot[slot_of(offers[k].mask)] = k
        for pair in range(menu.start[group], menu.start[group + 1]):
            mask = menu.mask[pair] & needs
            k = pricer.slot[slot_of(mask)]
            others = (
                rest[k]
                if k < tally.offers and offers[k].mask == mask
                else worth_of(pricer.worth, needs ^ mask)
            )
            total = menu.cost[pair] + price[menu.resource[pair]] + others
            penalty[pair] = max(0.0, min(total, limit) - 1e-14 * abs(limit) - cheapest[group])
        if now() > pause:
            return group + 1
    return len(cheapest)
