"""Lagrangian relaxation of the resources' rows, which here read required[j] <= groups of j <= capacity[j].

    L(p) = sum(z[i](p) over i) - sum(p[j] * (capacity[j] if p[j] > 0 else required[j]) over j)

Only a required resource can have a negative price.
"""

from collections.abc import Generator

import numpy as np

from gscp_tui.solvers.kernels.jit import inner, kernel, now
from gscp_tui.solvers.relax.capacity import CapacityRelaxation, Columns
from gscp_tui.solvers.relax.pairs import FORCED, FREE, MASK_BITS
from gscp_tui.solvers.relax.relaxation import PAUSE
from gscp_tui.solvers.rules.candidates import take_given
from gscp_tui.solvers.rules.pairs import EMPTY, FIRST_REAL, RuledPairs
from gscp_tui.solvers.rules.pricer import NO_PHANTOM, TeamPricer, new_team_pricer
from gscp_tui.solvers.rules.pricing import (
    MOST_WORK,
    cheapest_team,
    is_wide,
    set_costs,
    tie_companions,
    without_lists,
)

_KNOWN = np.dtype([("mask", "i8"), ("group", "i8"), ("rest", "f8"), ("limit", "f8")])
_KNOWN_BITS = 11
"""Of the table of what the rest of a team costs, by mask. A collision costs only a second search."""


def dues(pairs: RuledPairs, prices: np.ndarray) -> np.ndarray:
    """Each resource's term in the bound."""
    return prices * np.where(prices > 0, pairs.capacity, 1)


class RuledRelaxation(CapacityRelaxation):
    pairs: RuledPairs

    def _set_up(self) -> None:
        """A required resource is paid for anyway, so its price starts at minus its least cost."""
        pairs = self.pairs
        self.team_pricer = new_team_pricer(pairs)
        self._tried: np.ndarray | None = None
        self._slow = False
        self._floor = np.where(pairs.required, -np.inf, 0.0)
        if (theirs := pairs.required[pairs.arrays.resource]).any():
            least = np.full(len(self.prices), np.inf)
            np.minimum.at(least, pairs.arrays.resource[theirs], pairs.arrays.cost[theirs])
            self.prices = np.where(least < np.inf, -least, 0.0)
            if theirs.mean() > 0.5:  # teams then cost next to nothing, which is no scale for a step
                above = pairs.arrays.cost[theirs] + self.prices[pairs.arrays.resource[theirs]]
                self._step = 0.05 * max(float(above.mean()), 1.0)

    @property
    def unit(self) -> float:
        total = self.bound - self.pairs.offset + float(np.abs(dues(self.pairs, self.prices)).sum())
        return max(total, 1.0) / self.pairs.places

    def prices_slowly(self) -> bool:
        """Whether the widest group is too wide to price, or takes half the work allowed at these prices.

        Those with roles are always quick.
        """
        if self.pairs.widest > MASK_BITS:
            return True
        if self._tried is not self.prices:
            tally, self._tried = self.team_pricer.tally, self.prices
            before = int(tally["work"][0])
            widths = self.pairs.needs.lengths() * ~self.pairs.rules.one_role
            list(self._sweep(widths.argmax(keepdims=True), self.prices, 0.0))
            self._slow = int(tally["work"][0]) - before > MOST_WORK // 2
        return self._slow

    def expect_empty_places(self) -> None:
        """Prices may then have to rise to the penalty, which steps the size of a cost would not reach."""
        self._step = max(self._step, 0.03 * self.pairs.reduction.penalty)

    def _dues(self, prices: np.ndarray) -> np.ndarray:
        return dues(self.pairs, prices)

    def _lower(self, prices: np.ndarray, step: float) -> None:
        above = np.maximum(prices - step * self.pairs.capacity, 0.0)
        prices[:] = np.where(self.pairs.required & (prices < step), prices - step, above)

    def _price_some(
        self, order: np.ndarray, done: int, prices: np.ndarray, step: float, columns: Columns
    ) -> int:
        pairs = self.pairs
        return _price_in_turn(
            self.team_pricer, pairs.states, pairs.shared, order, done, prices, step, columns
        )

    def reduced_costs(self, gap: float) -> Generator[None, None, tuple[float, np.ndarray]]:
        prices = self.prices
        bound, values = yield from self._evaluate(prices)
        return bound, (
            yield from reduced_costs(self.team_pricer, self.pairs.states, prices, values, gap, True)
        )


def reduced_costs(
    pricer: TeamPricer, states: np.ndarray, prices: np.ndarray, cheapest: np.ndarray, gap: float, search: bool
) -> Generator[None, None, np.ndarray]:
    """For each free pair, its group's cheapest team with it, less ``cheapest``: never too high, nor over
    ``gap``. Without ``search`` only the duals of each group's LP are used, which is quick and weaker."""
    reduced, known, done = np.zeros(len(states)), np.zeros(1 << _KNOWN_BITS if search else 0, _KNOWN), 0
    while done < len(cheapest):
        done = _fill_reduced_costs(pricer, states, prices, cheapest, gap, done, known, reduced)
        yield
    return reduced


@inner
def keep_column(pricer: TeamPricer, group: int, columns: Columns) -> None:
    columns.size[group] = pricer.tally[0].size
    for k in range(columns.size[group]):
        columns.pairs[columns.start[group] + k] = pricer.team[k]


@kernel
def _price_in_turn(
    pricer: TeamPricer,
    states: np.ndarray,
    shared: np.ndarray,
    order: np.ndarray,
    done: int,
    prices: np.ndarray,
    step: float,
    columns: Columns,
) -> int:
    """Gives each group its cheapest team and raises that team's prices. Returns how many are done."""
    pause, arrays = now() + PAUSE, pricer.arrays
    for turn in range(done, len(order)):
        group = order[turn]
        first = columns.start[group]
        limit = np.inf if columns.size[group] < 0 else 0.0  # its last team is the one to beat
        for k in range(first, first + columns.size[group]):
            limit += arrays.cost[columns.pairs[k]] + prices[arrays.resource[columns.pairs[k]]]
        set_costs(pricer, group, states, prices)
        columns.value[group] = cheapest_team(pricer, group, limit, MOST_WORK // (8 if step else 1))
        if pricer.tally[0].size >= 0:
            keep_column(pricer, group, columns)
        for k in range(first, first + columns.size[group]):
            prices[arrays.resource[columns.pairs[k]]] += step * shared[arrays.resource[columns.pairs[k]]]
        if now() > pause:
            return turn + 1
    return len(order)


@kernel
def _fill_reduced_costs(
    pricer: TeamPricer,
    states: np.ndarray,
    prices: np.ndarray,
    cheapest: np.ndarray,
    gap: float,
    done: int,
    known: np.ndarray,
    reduced: np.ndarray,
) -> int:
    """A search finds the rest of a team for a phantom of the pair, and so serves all pairs of one mask."""
    pause, arrays, pair, tally = now() + PAUSE, pricer.arrays, pricer.pair, pricer.tally[0]
    for group in range(done, len(cheapest)):
        first, limit, last_work = arrays.start[group], cheapest[group] + gap, tally.work + 4 * MOST_WORK
        own = reduced[first : arrays.start[group + 1]]
        set_costs(pricer, group, states, prices)
        own[EMPTY], narrow = pair[EMPTY].cost, not is_wide(pricer, group)
        staffed = pair[EMPTY].state != FORCED and (
            not pricer.rules.has_lists or tie_companions(pricer, group)
        )
        bound = -np.inf if staffed else np.inf
        if staffed and narrow and not pricer.rules.one_role[group]:
            bound = take_given(pricer, group, NO_PHANTOM)[3]
        for j in range(FIRST_REAL, len(own)):
            own[j] = bound + (max(pair[j].reduced, 0.0) if abs(bound) + pair[j].reduced < np.inf else 0.0)
        for j in range(FIRST_REAL, len(own) if narrow and len(known) else 0):
            if pair[j].state == FREE and own[j] < limit:
                mask, cost = arrays.mask[first + j], pair[j].cost
                slot = known[(mask * 0x1E3779B97F4A7C15 >> 40) & (len(known) - 1)]
                fits = slot.mask == mask and slot.group == group
                if (not fits or slot.limit <= slot.rest < limit - cost) and tally.work < last_work:
                    tally.last_work, fits = tally.work + MOST_WORK // 40, True
                    slot.mask, slot.group, slot.limit = mask, group, limit - cost
                    slot.rest = without_lists(pricer, group, limit - cost, j)
                own[j] = max(own[j], cost + slot.rest) if fits else own[j]
        for j in range(len(own)):
            own[j] = max(0.0, min(own[j], limit) - 1e-13 * abs(limit) - 1e-9 - cheapest[group])
        if now() > pause:
            return group + 1
    return len(cheapest)
