"""Pricing: the cheapest cover of one group, when each resource has a price on top of its cost.

The group's pairs are reduced to offers, the cheapest pair of each distinct mask. Each need gets a worth
such that no offer costs less than the worth of its needs, so the open needs' worth bounds the rest of a
cover. A depth-first search then covers the need with the fewest offers, and drops every offer whose
surplus over that bound rules it out.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.kernels.jit import count_bits, inline, inner, lowest_bit
from gscp_tui.solvers.relax.pairs import Menu, Pairs

_SLOTS = 1 << 14
_QUICK_NODES = 150
"""A search that takes more nodes than this is worth better worths and a second try."""

_OFFER = np.dtype([("mask", "i8"), ("cost", "f8"), ("pair", "i8")])
_LEVEL = np.dtype([("next", "i8"), ("stop", "i8"), ("end", "i8"), ("open", "i8"), ("bound", "f8")])
_TALLY = np.dtype([("offers", "i8"), ("size", "i8"), ("nodes", "i8"), ("cut_short", "i8")])


class Pricer(NamedTuple):
    """Working space for one thread."""

    offers: np.ndarray
    stack: np.ndarray
    """The offers still in play at each level of the search. Here ``cost`` is the surplus."""
    levels: np.ndarray
    slot: np.ndarray
    """Where the offer of a mask probably is. Never cleared, so always checked."""
    worth: np.ndarray
    """Row 0 is each need's worth; the other rows are scratch."""
    team: np.ndarray
    """The pairs of the cover found."""
    tally: np.ndarray
    """One record: the number of offers, the size of the team, and counts of the work done."""


def new_pricer(pairs: Pairs) -> Pricer:
    most = int(np.diff(pairs.menu.start).max(initial=0)) + 1
    return Pricer(
        offers=np.empty(most, _OFFER),
        stack=np.empty(most * (pairs.widest + 2), _OFFER),
        levels=np.empty(pairs.widest + 2, _LEVEL),
        slot=np.zeros(_SLOTS, np.int32),
        worth=np.zeros((3, 64)),
        team=np.empty(most, np.int64),
        tally=np.zeros(1, _TALLY),
    )


@inline
def all_needs(menu: Menu, group: int) -> int:
    return (1 << (menu.need_start[group + 1] - menu.need_start[group])) - 1


@inline
def worth_of(worth: np.ndarray, mask: int) -> float:
    total = 0.0
    while mask:
        total += worth[0, lowest_bit(mask)]
        mask &= mask - 1
    return total


@inline
def slot_of(mask: int) -> int:
    return (mask ^ (mask >> 14) ^ (mask >> 28) ^ (mask >> 42)) & (_SLOTS - 1)


@inner
def gather_offers(
    menu: Menu, group: int, needs: int, price: np.ndarray, limit: float, pricer: Pricer
) -> None:
    """Keeps the cheapest pair for each distinct part of ``needs``, among the pairs under the limit."""
    offers, slot, count = pricer.offers, pricer.slot, 0
    for signed in range(menu.start[group], menu.start[group + 1]):
        pair = np.uint64(signed)
        cost = menu.cost[pair] + price[np.uint32(menu.resource[pair])]
        mask = menu.mask[pair] & needs
        if cost < limit and mask:
            k = slot[slot_of(mask)]
            if k >= count or offers[k].mask != mask:
                slot[slot_of(mask)] = count
                offers[count].mask, offers[count].cost, offers[count].pair = mask, cost, signed
                count += 1
            elif cost < offers[k].cost:
                offers[k].cost, offers[k].pair = cost, signed
    pricer.tally[0].offers = count


@inner
def share_costs(needs: int, pricer: Pricer) -> float:
    """Sets each need's worth to its least share of an offer's cost. Returns the total."""
    worth = pricer.worth
    for need in range(64):
        worth[0, need] = np.inf
    for k in range(pricer.tally[0].offers):
        mask = pricer.offers[k].mask
        share = pricer.offers[k].cost / count_bits(mask)
        while mask:
            worth[0, lowest_bit(mask)] = min(worth[0, lowest_bit(mask)], share)
            mask &= mask - 1
    return worth_of(worth, needs)


@inner
def raise_worths(needs: int, limit: float, pricer: Pricer) -> None:
    """Raises each worth in turn as far as the offers allow. Offers that the limit rules out do not count."""
    worth, stack, count = pricer.worth, pricer.stack, 0
    room = limit - worth_of(worth, needs)
    for k in range(pricer.tally[0].offers):
        offer = pricer.offers[k]
        surplus = offer.cost - worth_of(worth, offer.mask)
        if surplus < room:
            pricer.offers[count] = offer
            stack[count].mask, stack[count].cost = offer.mask, surplus
            count += 1
    pricer.tally[0].offers = count
    while needs:
        bit = needs & -needs
        needs ^= bit
        rise = room
        for k in range(count):
            rise = min(rise, stack[k].cost if stack[k].mask & bit else np.inf)
        if 0 < rise < np.inf:
            worth[0, lowest_bit(bit)] += rise
            for k in range(count):
                stack[k].cost -= rise if stack[k].mask & bit else 0.0


@inner
def refine_worths(needs: int, limit: float, pricer: Pricer) -> None:
    """Moves the worths toward the LP's duals by subgradient steps, then scales them back to validity."""
    worth, offers, count = pricer.worth, pricer.offers, pricer.tally[0].offers
    step = 0.15 * worth_of(worth, needs) / count_bits(needs)
    for need in range(64):
        worth[2, need] = 0.0
    for _ in range(40):
        for need in range(64):
            worth[1, need] = needs >> need & 1
        for k in range(count):
            mask = offers[k].mask
            if offers[k].cost < worth_of(worth, mask):
                while mask:
                    worth[1, lowest_bit(mask)] -= 1
                    mask &= mask - 1
        for need in range(64):
            worth[2, need] = 0.5 * worth[2, need] + 0.5 * max(worth[1, need], -3.0)
            worth[0, need] = max(0.0, worth[0, need] + step * worth[2, need])
        step *= 0.93
    for k in range(count):
        mask = offers[k].mask
        total = worth_of(worth, mask)
        while mask and total > offers[k].cost:
            worth[0, lowest_bit(mask)] *= offers[k].cost / total
            mask &= mask - 1
    raise_worths(needs, limit, pricer)


@inline
def _open_level(pricer: Pricer, depth: int, first: int, end: int, needs: int, bound: float) -> bool:
    """Moves the offers of the scarcest need to the front. False if some need has no offer."""
    stack = pricer.stack
    ones = twos = fours = eights = many = 0  # each need's number of offers, in binary across these
    for k in range(first, end):
        mask = stack[k].mask
        carry, ones = ones & mask, ones ^ mask
        carry, twos = twos & carry, twos ^ carry
        carry, fours = fours & carry, fours ^ carry
        carry, eights = eights & carry, eights ^ carry
        many |= carry
    if needs & ~(ones | twos | fours | eights | many):
        return False
    scarcest = needs
    for digit in (many, eights, fours, twos, ones):
        if scarcest & ~digit:
            scarcest &= ~digit
    bit, stop = scarcest & -scarcest, first
    for k in range(first, end):
        if stack[k].mask & bit:
            _swap(stack, k, stop)
            stop += 1
    level = pricer.levels[depth]
    level.next, level.stop, level.end, level.open, level.bound = first, stop, end, needs, bound
    return True


@inline
def _swap(stack: np.ndarray, k: int, other: int) -> None:
    a, b = stack[k], stack[other]
    a.mask, a.cost, a.pair, b.mask, b.cost, b.pair = b.mask, b.cost, b.pair, a.mask, a.cost, a.pair


@inner
def search_offers(needs: int, limit: float, most_nodes: int, pricer: Pricer) -> tuple[float, bool]:
    """The cheapest cover under the limit, left in ``team``, or else the limit; and whether that is proven."""
    stack, levels, worth, tally = pricer.stack, pricer.levels, pricer.worth, pricer.tally[0]
    bound, end = worth_of(worth, needs), 0
    for k in range(tally.offers):
        mask = pricer.offers[k].mask & needs
        surplus = pricer.offers[k].cost - worth_of(worth, mask)
        if mask and bound + surplus < limit:
            stack[end].mask, stack[end].cost, stack[end].pair = mask, surplus, pricer.offers[k].pair
            end += 1
    depth, first, last_node = -1, 0, tally.nodes + most_nodes
    while tally.nodes < last_node:
        if needs:
            depth += _open_level(pricer, depth + 1, first, end, needs, bound)
            needs = 0
        if depth < 0:
            return limit, True
        level = levels[depth]
        least = level.next
        for k in range(level.next + 1, level.stop):
            least = k if stack[k].cost < stack[least].cost else least
        if least == level.stop or level.bound + stack[least].cost >= limit:
            depth -= 1
            continue
        _swap(stack, least, level.next)
        taken, bound = stack[level.next].mask, level.bound + stack[level.next].cost
        level.next += 1
        needs = level.open & ~taken
        if needs == 0:
            limit, tally.size = bound, depth + 1
            for k in range(depth + 1):
                pricer.team[k] = stack[levels[k].next - 1].pair
            continue
        tally.nodes += 1
        first, end, room = level.end, level.end, limit - bound
        for k in range(level.next, level.end):
            mask = stack[k].mask
            if mask & needs and stack[k].cost < room:
                surplus = stack[k].cost + worth_of(worth, mask & taken)
                stack[end].mask, stack[end].cost, stack[end].pair = mask & needs, surplus, stack[k].pair
                end += surplus < room
    return limit, False


@inner
def cheapest_cover(
    menu: Menu, group: int, needs: int, price: np.ndarray, limit: float, most_nodes: int, pricer: Pricer
) -> float:
    """A lower bound on covering these needs of the group, exact unless the nodes run out, at most ``limit``.

    The best cover found under the limit is left in ``team``; ``tally.size`` is -1 if there is none.
    Pairs that cover any of the needs must not cost less than 0 with their price.
    """
    tally = pricer.tally[0]
    tally.size = -1
    if limit <= 0:
        return limit
    if needs == 0:
        tally.size = 0
        return 0.0
    gather_offers(menu, group, needs, price, limit, pricer)
    if share_costs(needs, pricer) >= limit:
        return limit
    raise_worths(needs, limit, pricer)
    limit, proven = search_offers(needs, limit, min(most_nodes, _QUICK_NODES), pricer)
    if not proven and most_nodes > _QUICK_NODES:
        refine_worths(needs, limit, pricer)
        limit, proven = search_offers(needs, limit, most_nodes, pricer)
    tally.cut_short += not proven
    return limit if proven else min(limit, worth_of(pricer.worth, needs))
