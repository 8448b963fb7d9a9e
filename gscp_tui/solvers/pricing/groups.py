"""Prices all groups of some pairs, each by the quickest method that takes it."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.kernels.bundle import Bundle
from gscp_tui.solvers.kernels.jit import kernel, now
from gscp_tui.solvers.pairs import EMPTY, FIRST_REAL, FORBIDDEN, FORCED, PairArrays, Pairs
from gscp_tui.solvers.pricing import deep, masks
from gscp_tui.solvers.pricing.interface import TALLY, Pricer, cheapest_team, fill_reduced_costs, priced_cost
from gscp_tui.solvers.rows import terms_of
from gscp_tui.solvers.threads import PAUSE

MASKS, DEEP, TEAMS = range(3)
"""The methods: ``masks.py``, ``deep.py`` and ``teams/``."""
ALWAYS_EASY = 16
"""Masks price a set cover of at most this many needs quickly, whatever its costs."""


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


class Pricing:
    """For one thread. With ``need_duals`` to start from, the wide groups are priced deeply."""

    def __init__(self, pairs: Pairs, need_duals: np.ndarray | None = None, at_nodes: bool = False) -> None:
        """With ``at_nodes`` it has room for ``restrict``, which must then come first."""
        self.pairs, self.method = pairs, _methods(pairs, need_duals is not None)
        self.need_duals = None if need_duals is None else need_duals.copy()
        """Each deep group's last."""
        arrays, origin, used = (
            pairs.arrays,
            np.empty(len(pairs) * at_nodes, np.int32),
            set(self.method.tolist()),
        )
        if at_nodes:
            arrays = PairArrays(*map(np.empty_like, arrays))._replace(need_start=arrays.need_start)
        elif pairs.terms.exist:
            arrays = arrays._replace(cost=arrays.cost.copy())
        team = np.empty(np.diff(pairs.column_start).max() + 1, np.int64)
        entries, self._tally = np.zeros((3, 4), np.int64), np.zeros(1, TALLY)
        self.pricer = pricer = Pricer(
            arrays,
            pairs.states.copy(),
            origin,
            pairs.arrays,
            pairs.terms,
            self.method,
            entries,
            team,
            self._tally,
        )
        self.memory: dict[int, Bundle] = {}
        """Of each method in use."""
        if MASKS in used:
            self.memory[MASKS], entries[MASKS] = masks.method_for(pairs, pricer)
        if DEEP in used and self.need_duals is not None:
            self.memory[DEEP], entries[DEEP] = deep.method_for(pairs, pricer, self.need_duals)
        if TEAMS in used and pairs.rules is not None:
            from gscp_tui.solvers.pricing.teams.method import method_for

            self.memory[TEAMS], entries[TEAMS] = method_for(pairs, pairs.rules, pricer)
        self.is_exact = np.ones(pairs.needs.rows, bool)
        """Whether each group's last search was not cut short."""
        self._paused_in: Columns | None = None
        """Only the sweep that paused a search may go on with it."""

    @property
    def work(self) -> int:
        return int(self._tally["work"][0])

    @property
    def nodes(self) -> int:
        """Of the searches by masks."""
        return int(self._tally["nodes"][0])

    def restrict(self, states: np.ndarray) -> None:
        """Leaves out the forbidden pairs, which in a tree are most."""
        artificial = 0 if self.pairs.rules is None else FIRST_REAL
        _list_open_pairs(self.pricer, states, artificial, self.pairs.required)

    def sweep(
        self,
        groups: np.ndarray,
        prices: np.ndarray,
        columns: Columns,
        effort: int,
        limits: tuple[np.ndarray, np.ndarray],
        step: float = 0.0,
    ) -> Iterator[None]:
        """Sets each group's value, and its column if a team beats both the one there and the upper limit.

        The lower limits are known bounds. The prices of each group's column then rise by the step.
        """
        done, has_given = 0, self.pairs.has_given or len(self.pricer.origin) > 0
        sweep = _Sweep(groups, *limits, self.pairs.pace if step else prices, self.is_exact)
        while done < len(groups):
            if self._paused_in is not columns:
                self._tally["is_paused"], self._paused_in = False, columns
            done = _price_in_turn(self.pricer, sweep, done, prices, step, effort, has_given, columns)
            yield

    def reduced_costs(
        self, prices: np.ndarray, cheapest: np.ndarray, gap: float, exact: bool = True
    ) -> Generator[None, None, np.ndarray]:
        """For each of the pricer's free pairs, its group's cheapest team with it, less ``cheapest``."""
        reduced, done = np.zeros(self.pricer.arrays.start[-1]), 0
        while done < len(cheapest):
            self._paused_in = None
            done = _reduce_in_turn(self.pricer, done, prices, cheapest, gap, exact, reduced)
            yield
        return reduced


def _methods(pairs: Pairs, goes_deep: bool) -> np.ndarray:
    """Masks take a group whose teams are just the set covers of its needs."""
    rules, arrays, widths = pairs.rules, pairs.arrays, pairs.needs.lengths()
    if rules is None:
        return np.where(goes_deep & (widths > ALWAYS_EASY), DEEP, MASKS).astype(np.int8)
    first = arrays.start[:-1]
    plain = (widths <= ALWAYS_EASY + 1) & (np.maximum.reduceat(pairs.counts, pairs.needs.start[:-1]) == 1)
    plain &= (rules.room >= np.diff(arrays.start) - FIRST_REAL) & (pairs.states[first + EMPTY] == FORBIDDEN)
    plain &= ~rules.one_role & (rules.penalty == np.inf) & (rules.sums == 0)
    if rules.has_lists and plain.any():
        listed = (rules.block_size > 1) | (rules.apart.lengths() > 0)
        plain &= ~np.logical_or.reduceat(listed[arrays.resource], first)
    return np.where(plain, MASKS, TEAMS).astype(np.int8)


class _Sweep(NamedTuple):
    groups: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    pace: np.ndarray
    is_exact: np.ndarray


@kernel
def _list_open_pairs(pricer: Pricer, states: np.ndarray, artificial: int, required: np.ndarray) -> None:
    """A set cover also loses the pairs that add nothing to its forced ones, unless a row may want them."""
    arrays, node = pricer.whole, pricer.arrays
    count = node.start[0] = 0
    for group in range(len(pricer.method)):
        first, last, covered = np.uint64(arrays.start[group]), np.uint64(arrays.start[group + 1]), 0
        for pair in range(
            first, last if pricer.method[group] == MASKS and not len(pricer.terms.start) else first
        ):
            covered |= arrays.mask[pair] if states[pair] == FORCED else 0
        for pair in range(first, last):
            if states[pair] == FORBIDDEN and pair >= first + np.uint64(artificial):
                continue
            resource, mask = arrays.resource[pair], arrays.mask[pair]
            if mask & ~covered or mask == 0 or states[pair] == FORCED or required[resource]:
                pricer.origin[count], pricer.states[count] = pair, states[pair]
                node.resource[count], node.cost[count], node.mask[count] = resource, arrays.cost[pair], mask
                count += 1
        node.start[group + 1] = count


@kernel
def _price_in_turn(
    pricer: Pricer,
    sweep: _Sweep,
    done: int,
    prices: np.ndarray,
    step: float,
    effort: int,
    has_given: bool,
    columns: Columns,
) -> int:
    """Returns how many groups are done."""
    pause, tally, terms = now() + PAUSE, pricer.tally[0], pricer.terms
    for turn in range(done, len(sweep.groups)):
        group = sweep.groups[turn]
        first = columns.start[group]
        limit = np.inf if columns.size[group] < 0 else 0.0
        for k in range(first, first + columns.size[group]):
            limit += priced_cost(pricer, columns.pairs[k], prices)
        limit, tally.size, tally.is_exact = min(limit, sweep.upper[group]), -1, True
        if limit > sweep.lower[group]:
            limit = cheapest_team(pricer, group, prices, limit, effort, has_given)
        if tally.is_paused:
            return turn
        columns.value[group], sweep.is_exact[group] = limit, tally.is_exact
        if tally.size >= 0:
            columns.size[group] = tally.size
            for k in range(tally.size):
                columns.pairs[first + k] = pricer.team[k]
        for k in range(first, first + columns.size[group] * (step != 0)):
            pair = columns.pairs[k]
            prices[pricer.whole.resource[pair]] += step * sweep.pace[pricer.whole.resource[pair]]
            for at in terms_of(terms, pair):
                prices[terms.rows[at]] += step * terms.weights[at] * sweep.pace[terms.rows[at]]
        if now() > pause:
            return turn + 1
    return len(sweep.groups)


@kernel
def _reduce_in_turn(
    pricer: Pricer,
    done: int,
    prices: np.ndarray,
    cheapest: np.ndarray,
    gap: float,
    exact: bool,
    reduced: np.ndarray,
) -> int:
    pause = now() + PAUSE
    for group in range(done, len(cheapest)):
        fill_reduced_costs(pricer, group, prices, cheapest[group], gap, exact, reduced)
        if now() > pause:
            return group + 1
    return len(cheapest)
