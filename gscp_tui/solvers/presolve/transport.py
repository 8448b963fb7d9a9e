"""Where each member fills one place, the problem is one of transportation from resources to needs.

It is solved by successive shortest paths (Tomizawa, 1971; Jonker and Volgenant, 1987): each place in turn
gets a resource along the path of least reduced cost, found by Dijkstra's method. No proof rests on it: the
bound of its prices is computed afresh.

The flow knows nothing of ``apart``. Where it breaks that, it is solved anew without the pairs at fault.
"""

from collections.abc import Generator

import numpy as np
from numba import int64, uint32

from gscp_tui.model.assignment import pair_keys
from gscp_tui.solvers.bounds.relaxation import safe_bound
from gscp_tui.solvers.kernels.bundle import Bundle
from gscp_tui.solvers.kernels.jit import inline, kernel, now
from gscp_tui.solvers.kernels.transpose import transposed
from gscp_tui.solvers.pairs import MASK_BITS, Pairs
from gscp_tui.solvers.threads import PAUSE

_RESOURCE = np.dtype(
    [("price", "f8"), ("distance", "f8")]
    + [(name, "i4") for name in ("first", "load", "room", "from_need", "from_arc", "slot", "heap", "seen")]
)
"""Its places begin at ``first``. The lists ``heap`` and ``seen`` only borrow these records."""
_PLACE = np.dtype([("need", "i4"), ("arc", "i4")])
_NEED = np.dtype([("left", "i8"), ("visit", "i8"), ("entered_by", "i8")])
_UNSEEN, _SETTLED = -1, -2
_MOST_FLOWS, _MOST_PAIRS_TO_PART = 16, 200_000
"""In search of a cover that keeps ``apart``. More would delay the other searches."""


class _Network(Bundle):
    start: np.ndarray
    head: np.ndarray
    cost: np.ndarray
    """These list each need's arcs, one to each of its candidates."""
    resource: np.ndarray
    need: np.ndarray
    place: np.ndarray
    """Those that each resource fills."""


def is_transport(pairs: Pairs) -> bool:
    """Whether the needs and ``apart`` alone decide the teams, and no member counts toward two."""
    masks, rules, instance = pairs.arrays.mask, pairs.rules, pairs.reduction.instance
    if rules is None and (np.bitwise_count(masks[:1000]) > 1).any():
        return False
    met = pairs.covers.lengths() if pairs.widest > MASK_BITS else np.bitwise_count(masks)
    if rules is None:
        return bool((met == 1).all())
    sizes_fit = (instance.min_size <= instance.places) & (instance.places <= instance.max_size)
    if (
        pairs.has_given
        or not pairs.is_unweighted
        or instance.together.rows
        or instance.skippable.any()
        or not sizes_fit.all()
    ):
        return False
    if rules.has_lists and len(pairs) > _MOST_PAIRS_TO_PART:
        return False
    if (pairs.rows.most[:-1] == 1).all():
        return bool((rules.one_role[pairs.arrays.group] | (met <= 2)).all())  # one need, and the size
    return bool((met <= 2).all() and (instance.counts == 1).all())


def solve_transport(pairs: Pairs) -> Generator[None, None, tuple[float, np.ndarray | None]]:
    """A bound, and a cover if one is found. Without ``apart`` it is optimal, and none is missed."""
    allowed, arrays = np.ones(len(pairs), bool), pairs.arrays
    bound, chosen = yield from _cheapest_flow(pairs, allowed)
    if pairs.rules is None or not pairs.rules.has_lists:
        return bound, chosen
    for _ in range(_MOST_FLOWS):
        if chosen is None:
            break
        barred = np.bincount(arrays.resource[~allowed], minlength=len(pairs.resources))
        chosen = chosen[(-barred[arrays.resource[chosen]]).argsort(kind="stable")]  # the most barred may stay
        lists = pairs.rules.apart.take(arrays.resource[chosen])
        members, is_later = chosen[lists.owners()], np.ones(len(lists.items), bool)
        is_later[np.unique(pair_keys(lists.items, arrays.group[members]), return_index=True)[1]] = False
        if not is_later.any():
            return bound, np.sort(chosen)
        allowed[members[is_later]] = False
        _, chosen = yield from _cheapest_flow(pairs, allowed)
    return bound, None


def _cheapest_flow(
    pairs: Pairs, allowed: np.ndarray
) -> Generator[None, None, tuple[float, np.ndarray | None]]:
    counts, arrays, rows = pairs.counts.copy(), pairs.arrays, pairs.rows
    if pairs.rules is None:
        arcs = pairs.candidates
    else:
        counts[pairs.needs.start[1:] - 1] = 0
        covers = pairs.covers
        arcs = transposed(
            covers.keep((counts[covers.items] > 0) & allowed.repeat(covers.lengths())), len(counts)
        )
    resource, need = np.zeros(len(pairs.resources), _RESOURCE), np.zeros(len(counts), _NEED)
    room = rows.most.clip(0, len(counts))
    if room.sum() > len(resource):
        room = np.minimum(room, np.bincount(arrays.resource, minlength=len(resource)))
    resource["room"], resource["first"], resource["slot"], need["left"] = (
        room,
        room.cumsum() - room,
        _UNSEEN,
        counts,
    )
    place = np.full(room.sum(), -1, _PLACE)
    network = _Network(
        arcs.start, arrays.resource[arcs.items], arrays.cost[arcs.items], resource, need, place
    )
    done = 0
    while 0 <= done < len(counts):
        done = _fill_places(network, done)
        yield
    if done < 0:
        return pairs.offset, None
    place, prices = place[place["need"] >= 0], resource["price"].copy()
    asked, duals = network.cost + prices[network.head], np.zeros(len(counts))
    np.maximum.at(duals, place["need"], asked[place["arc"]])
    asked -= duals.repeat(arcs.lengths())
    bound = safe_bound(np.append(duals * counts, asked[asked < 0]), rows.dues(prices))
    return pairs.offset + bound, np.sort(arcs.items[place["arc"]]).astype(np.int64)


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
def _fill_places(network: _Network, done: int) -> int:
    """Returns how many needs are full, or -1 if one cannot be filled.

    A need is entered through the nearest resource that fills it: they all cost the same with their prices.
    That holds if either every need or every resource has one place.
    """
    pause, resource, need, place = now() + PAUSE, network.resource, network.need, network.place
    for source in range(done, len(need)):
        while need[source].left > 0:
            visit = source * 2**21 + need[source].left
            k, base, size, seen, end, nearest = source, 0.0, 0, 0, -1, np.inf
            need[source].visit, through, at, stop = visit, 0, 0, 0
            while k >= 0:
                for arc in range(np.uint64(network.start[k]), np.uint64(network.start[k + 1])):
                    j = uint32(network.head[arc])
                    own = resource[j]
                    distance = base + network.cost[arc] + own.price
                    if (
                        distance < nearest
                        and own.slot != _SETTLED
                        and (own.slot == _UNSEEN or distance < own.distance)
                    ):
                        own.distance, own.from_need, own.from_arc = distance, k, arc
                        if own.load < own.room:
                            end, nearest = int64(j), distance
                            continue
                        if own.slot == _UNSEEN:
                            resource[seen].seen, own.slot, seen, size = j, size, seen + 1, size + 1
                        _settle_in_heap(resource, j, own.slot, size)
                k = -1
                while k < 0:
                    if at < stop and resource[through].distance < nearest:
                        own, held = resource[through], place[at]
                        if need[held.need].visit != visit:
                            k, base = held.need, own.distance - network.cost[held.arc] - own.price
                            need[k].visit, need[k].entered_by = visit, at
                        at += 1
                    elif size > 0 and resource[resource[0].heap].distance < nearest:
                        through, size = resource[0].heap, size - 1
                        if size:
                            _settle_in_heap(resource, resource[size].heap, 0, size)
                        own = resource[through]
                        own.slot, at, stop = _SETTLED, own.first, own.first + own.load
                    else:
                        break
            if end < 0:
                return -1
            for turn in range(seen):
                own = resource[resource[turn].seen]
                own.price, own.slot = own.price + max(nearest - own.distance, 0.0), _UNSEEN
            own = resource[end]
            at, own.load = own.first + own.load, own.load + 1
            while True:
                place[at].need, place[at].arc = own.from_need, own.from_arc
                if own.from_need == source:
                    break
                at = need[own.from_need].entered_by
                own = resource[network.head[place[at].arc]]
            need[source].left -= 1
            if now() > pause:
                return source
    return len(need)
