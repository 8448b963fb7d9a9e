"""The pricing method for a group whose teams are the set covers of up to 62 needs (``mask_search.py``)."""

from typing import Any

import numpy as np
from numba import float64, int64

from gscp_tui.solvers.kernels.bundle import indirect
from gscp_tui.solvers.kernels.jit import count_bits, inner, kernel
from gscp_tui.solvers.pairs import FORCED, MASK_BITS, Pairs
from gscp_tui.solvers.pricing.interface import STEP, Pricer, bind_cheapest, bind_reduce
from gscp_tui.solvers.pricing.mask_search import (
    LIST_ALL,
    MaskSearch,
    cheapest_of_candidates,
    dual_sum,
    gather_candidates,
    initial_duals,
    new_search,
    raise_duals,
    refine_duals,
    search_candidates,
    slot_of,
)

_MOST_NODES = 20_000
"""Pricing a group gives up after this many nodes: a weaker bound, in place of a long wait."""
_NODES_OF_A_MOVE = 300
"""A move needs a good team quickly, and no proof that it is the best."""
_LISTED = 10
"""Nodes for each candidate in which a group's covers within the gap are listed, before that is given up."""
_REFINED_FROM = 15
"""Needs from which a group's search is large enough to repay subgradient steps on its duals."""

_bind_search, search_by_masks = indirect(int64, float64, int64)
"""``cheapest_of_candidates``, for a method that lists its own."""


def method_for(pairs: Pairs, pricer: Pricer) -> tuple[MaskSearch, tuple[int, ...]]:
    widths = pairs.needs.lengths().clip(0, MASK_BITS)
    needs = (1 << widths - (pairs.counts[pairs.needs.start[1:] - 1] == 0)) - 1  # the last may be a size of 0
    search = new_search(int(np.diff(pairs.arrays.start).max()) + 1, int(widths.max()), needs)
    return search, entries_of(search, pricer)[:4]


@kernel
def entries_of(search: MaskSearch, pricer: Pricer) -> Any:
    """The method's, and then those for ``search_by_masks``."""
    own = bind_cheapest(_cheapest, search, pricer) + bind_reduce(_reduce, search, pricer)
    return own + _bind_search(_search, search, search)


@inner
def _search(search: MaskSearch, _same: MaskSearch, needs: int, limit: float, most_nodes: int) -> float:
    return cheapest_of_candidates(needs, limit, most_nodes, search)


@inner
def _take_given(pricer: Pricer, group: int, needs: int, prices: np.ndarray) -> tuple[int, float]:
    """Starts the team with the pairs that are forced or pay to take. Returns the open needs, and its cost."""
    arrays, size, base = pricer.arrays, 0, 0.0
    for pair in range(np.uint64(arrays.start[group]), np.uint64(arrays.start[group + 1])):
        cost = arrays.cost[pair] + prices[np.uint32(arrays.resource[pair])]
        if (cost < 0) | (pricer.states[pair] == FORCED):
            needs, base, pricer.team[size] = needs & ~arrays.mask[pair], base + cost, pair
            size += 1
    pricer.tally[0].size = size
    return needs, base


@inner
def _cheapest(
    search: MaskSearch,
    pricer: Pricer,
    group: int,
    prices: np.ndarray,
    limit: float,
    effort: int,
    has_given: bool,
) -> float:
    tally, own, needs, base = pricer.tally[0], search.tally[0], search.needs[group], 0.0
    tally.size = 0
    if has_given:
        needs, base = _take_given(pricer, group, needs, prices)
    if base >= limit or needs == 0:
        tally.size = tally.size if base < limit else -1
        return min(base, limit)
    own.size, own.nodes, own.cut_short = -1, 0, 0
    gather_candidates(pricer.arrays, group, needs, prices, limit - base, search)
    rest = cheapest_of_candidates(
        needs, limit - base, _NODES_OF_A_MOVE if effort < STEP else _MOST_NODES, search
    )
    for k in range(own.size):
        pricer.team[tally.size + k] = search.team[k]
    tally.size, tally.is_exact = tally.size + own.size if own.size >= 0 else -1, not own.cut_short
    tally.nodes += own.nodes
    tally.work += (60 + 3 * own.nodes) * own.candidates
    return base + rest


@inner
def _reduce(
    search: MaskSearch,
    pricer: Pricer,
    group: int,
    prices: np.ndarray,
    whole: float,
    gap: float,
    exact: bool,
    reduced: np.ndarray,
) -> float:
    """Where few covers lie within the gap, one search lists them all. Otherwise there is a search for each
    candidate, so each gets a twentieth of the usual nodes, and a group the usual in all. Past that the
    duals stand in: a smaller reduced cost, which fixes fewer pairs.
    """
    arrays, candidates, rest, tally = pricer.arrays, search.candidates, search.rest, search.tally[0]
    needs, base = _take_given(pricer, group, search.needs[group], prices)
    cheapest = whole - base
    limit = cheapest + gap
    gather_candidates(arrays, group, needs, prices, limit, search)
    if initial_duals(needs, search) < limit:
        raise_duals(needs, limit, search)
        if count_bits(needs) >= _REFINED_FROM:
            refine_duals(needs, limit, search)
    else:
        tally.candidates = 0
    for k in range(tally.candidates):
        search.within[candidates[k].pair - tally.first_pair] = limit
    listed = (
        tally.candidates > 0
        and search_candidates(needs, limit, LIST_ALL, _LISTED * tally.candidates, search)[1]
    )
    last_node = tally.nodes + _MOST_NODES
    for k in range(tally.candidates):
        left = needs & ~candidates[k].mask
        rest[k] = dual_sum(search.dual, left)
        within = search.within[candidates[k].pair - tally.first_pair] - candidates[k].cost
        in_doubt = left != 0 and (exact or within + candidates[k].cost >= limit)
        if listed:
            rest[k] = max(rest[k], min(within, cheapest))
        elif in_doubt and candidates[k].cost + rest[k] < limit and tally.nodes < last_node:
            room = limit - candidates[k].cost
            value, proven = search_candidates(
                left, room, -np.inf if exact else room, _MOST_NODES // 20, search
            )
            rest[k] = value if proven else rest[k]
        search.slot[slot_of(candidates[k].mask)] = k
    for pair in range(arrays.start[group], arrays.start[group + 1]):
        mask = arrays.mask[pair] & needs
        k = search.slot[slot_of(mask)]
        others = (
            rest[k]
            if k < tally.candidates and candidates[k].mask == mask
            else dual_sum(search.dual, needs ^ mask)
        )
        total = arrays.cost[pair] + prices[arrays.resource[pair]] + others
        reduced[pair] = max(0.0, min(total, limit) - 1e-14 * (abs(limit) + abs(base)) - cheapest)
    return 0.0
