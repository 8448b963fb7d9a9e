"""Where each member fills one place, the problem is one of transportation from resources to needs.

It is solved by successive shortest paths (Tomizawa, 1971; Jonker and Volgenant, 1987): each place in turn
gets a resource along the path of least reduced cost, found by Dijkstra's method. No proof rests on it: the
bound of its prices is computed afresh.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numba import int64, uint32

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inline, kernel, now
from gscp_tui.solvers.relax.pairs import MASK_BITS, PairArrays, Pairs
from gscp_tui.solvers.relax.relaxation import PAUSE, safe_bound

_RESOURCE = np.dtype(
    [("price", "f8"), ("distance", "f8")]
    + [(name, "i4") for name in ("need", "arc", "from_need", "from_arc", "slot", "heap", "seen")]
)
"""``heap`` and ``seen`` are lists of resources, and only borrow these records."""
_NEED = np.dtype([("left", "i8"), ("visit", "i8"), ("entered_by", "i8")])
_UNSEEN, _SETTLED = -1, -2


class _Network(NamedTuple):
    start: np.ndarray
    resource: np.ndarray
    cost: np.ndarray
    """These list each need's candidates."""


def is_assignment(pairs: Pairs) -> bool:
    """Whether no pair covers two needs."""
    masks = pairs.arrays.mask
    if (np.bitwise_count(masks[:1000]) > 1).any() or (np.bitwise_count(masks) > 1).any():
        return False
    return pairs.widest <= MASK_BITS or len(pairs.covers.items) == len(pairs)


def solve_assignment(pairs: Pairs) -> Generator[None, None, tuple[float, np.ndarray | None]]:
    """A bound, sum(min(c + p) over each need's pairs) - sum(p), and an optimal cover if there is one."""
    candidates, arrays = pairs.candidates, pairs.arrays
    counts = np.ones(candidates.rows, np.int64)
    prices, chosen = yield from cheapest_transport(arrays, candidates, counts, len(pairs.resources))
    if chosen is None:
        return pairs.offset, None
    asked = (arrays.cost + prices[arrays.resource])[candidates.items]
    return pairs.offset + safe_bound(np.minimum.reduceat(asked, candidates.start[:-1]), prices), chosen


def cheapest_transport(
    arrays: PairArrays, candidates: Ragged, counts: np.ndarray, resources: int
) -> Generator[None, None, tuple[np.ndarray, np.ndarray | None]]:
    """``candidates`` are each need's pairs."""
    network = _Network(candidates.start, arrays.resource[candidates.items], arrays.cost[candidates.items])
    resource, need, done = np.zeros(resources, _RESOURCE), np.zeros(len(counts), _NEED), 0
    resource["need"], resource["slot"], need["left"] = -1, _UNSEEN, counts
    while 0 <= done < len(counts):
        done = _fill_places(network, resource, need, done)
        yield
    chosen = np.sort(candidates.items[resource["arc"][resource["need"] >= 0]]).astype(np.int64)
    return resource["price"].copy(), None if done < 0 else chosen


@inline
def _settle_in_heap(resource: np.ndarray, j: int, slot: int, size: int) -> None:
    """Puts a resource into a binary heap, moving up or down from this slot."""
    distance = resource[j].distance
    while slot > 0 and resource[resource[(slot - 1) >> 1].heap].distance > distance:
        above = resource[(slot - 1) >> 1].heap
        resource[slot].heap, resource[above].slot, slot = above, slot, (slot - 1) >> 1
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if (
            child + 1 < size
            and resource[resource[child + 1].heap].distance < resource[resource[child].heap].distance
        ):
            child += 1
        below = resource[child].heap
        if resource[below].distance >= distance:
            break
        resource[slot].heap, resource[below].slot, slot = below, slot, child
    resource[slot].heap, resource[j].slot = j, slot


@kernel
def _fill_places(network: _Network, resource: np.ndarray, need: np.ndarray, done: int) -> int:
    """Returns how many needs are full, or -1 if one cannot be filled.

    A need is entered through the nearest resource that fills it: they all cost the same with their prices.
    """
    pause = now() + PAUSE
    for source in range(done, len(need)):
        while need[source].left > 0:
            visit = source * 2**21 + need[source].left
            k, base, size, seen, end, nearest = source, 0.0, 0, 0, -1, np.inf
            need[source].visit = visit
            while True:
                for arc in range(np.uint64(network.start[k]), np.uint64(network.start[k + 1])):
                    j = uint32(network.resource[arc])
                    own = resource[j]
                    distance = base + network.cost[arc] + own.price
                    if (
                        distance < nearest
                        and own.slot != _SETTLED
                        and (own.slot == _UNSEEN or distance < own.distance)
                    ):
                        own.distance, own.from_need, own.from_arc = distance, k, arc
                        if own.need < 0:
                            end, nearest = int64(j), distance
                            continue
                        if own.slot == _UNSEEN:
                            resource[seen].seen, own.slot, seen, size = j, size, seen + 1, size + 1
                        _settle_in_heap(resource, j, own.slot, size)
                k = -1
                while k < 0 and size > 0 and resource[resource[0].heap].distance < nearest:
                    first, size = resource[0].heap, size - 1
                    if size:
                        _settle_in_heap(resource, resource[size].heap, 0, size)
                    own = resource[first]
                    own.slot = _SETTLED
                    if need[own.need].visit != visit:
                        k, base = own.need, own.distance - network.cost[own.arc] - own.price
                        need[k].visit, need[k].entered_by = visit, first
                if k < 0:
                    break
            if end < 0:
                return -1
            for turn in range(seen):
                own = resource[resource[turn].seen]
                own.price, own.slot = own.price + max(nearest - own.distance, 0.0), _UNSEEN
            while end >= 0:
                own = resource[end]
                own.need, own.arc = own.from_need, own.from_arc
                end = -1 if own.need == source else need[own.need].entered_by
            need[source].left -= 1
            if now() > pause:
                return source
    return len(need)
