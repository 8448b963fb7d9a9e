"""The pricing problem: one group's cheapest team, min sum(c[j,i] + p[j] for j in T), a weighted set cover.

It is solved by depth-first branch and bound. The group's pairs are reduced to candidates, the cheapest pair
of each distinct mask of needs. Dual ascent gives each need k a dual u[k] such that every candidate's
reduced cost, c + p - sum(u[k] over its needs), is at least 0. So the open needs' duals bound the rest of a
cover. The search branches on the need with the fewest candidates, and drops each candidate whose reduced
cost fills the gap to the best cover.

A stored `memetic` run repeats only while the order of the candidates, and of every sum, stays as it is.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.kernels.jit import count_bits, inline, inner, lowest_bit
from gscp_tui.solvers.relax.pairs import PairArrays, Pairs

_SLOTS = 1 << 14
"""The size of the hash table of masks. A collision costs only a duplicate candidate."""
_QUICK_NODES = 150
"""A search that takes more nodes starts again with refined duals, which cost more than most searches do."""

LIST_ALL = -1e300
"""As ``enough``, asks ``search_candidates`` for every cover under the limit."""

_CANDIDATE = np.dtype([("mask", "i8"), ("cost", "f8"), ("pair", "i8")])
_LEVEL = np.dtype([("next", "i8"), ("stop", "i8"), ("end", "i8"), ("open", "i8"), ("bound", "f8")])
_TALLY = np.dtype([(name, "i8") for name in ("candidates", "first_pair", "size", "nodes", "cut_short")])


class Pricer(NamedTuple):
    """Working space for one thread."""

    candidates: np.ndarray
    stack: np.ndarray
    """The candidates still in play at each level of the search. Here ``cost`` is the reduced cost."""
    levels: np.ndarray
    slot: np.ndarray
    """Where the candidate of a mask probably is. Never cleared, so always checked."""
    within: np.ndarray
    """For each of the group's pairs that is a candidate, the cheapest cover listed with it."""
    dual: np.ndarray
    """Row 0 is each need's dual; the other rows are scratch."""
    team: np.ndarray
    """The pairs of the cover found."""
    tally: np.ndarray
    """One record: the number of candidates, the size of the team, and counts of the work done."""


def new_pricer(pairs: Pairs) -> Pricer:
    most = int(np.diff(pairs.arrays.start).max(initial=0)) + 1
    return Pricer(
        candidates=np.empty(most, _CANDIDATE),
        stack=np.empty(most * (pairs.widest + 2), _CANDIDATE),
        levels=np.empty(pairs.widest + 2, _LEVEL),
        slot=np.zeros(_SLOTS, np.int32),
        within=np.empty(most),
        dual=np.zeros((3, 64)),
        team=np.empty(most, np.int64),
        tally=np.zeros(1, _TALLY),
    )


@inline
def all_needs(arrays: PairArrays, group: int) -> int:
    return (1 << (arrays.need_start[group + 1] - arrays.need_start[group])) - 1


@inline
def dual_sum(dual: np.ndarray, mask: int) -> float:
    total = 0.0
    while mask:
        total += dual[0, lowest_bit(mask)]
        mask &= mask - 1
    return total


@inline
def slot_of(mask: int) -> int:
    return (mask ^ (mask >> 14) ^ (mask >> 28) ^ (mask >> 42)) & (_SLOTS - 1)


@inner
def gather_candidates(
    arrays: PairArrays, group: int, needs: int, price: np.ndarray, limit: float, pricer: Pricer
) -> None:
    """Keeps the cheapest pair for each distinct part of ``needs``, among the pairs under the limit."""
    candidates, slot, count = pricer.candidates, pricer.slot, 0
    for signed in range(arrays.start[group], arrays.start[group + 1]):
        pair = np.uint64(signed)
        cost = arrays.cost[pair] + price[np.uint32(arrays.resource[pair])]
        mask = arrays.mask[pair] & needs
        if cost < limit and mask:
            k = slot[slot_of(mask)]
            if k >= count or candidates[k].mask != mask:
                slot[slot_of(mask)] = count
                candidates[count].mask, candidates[count].cost, candidates[count].pair = mask, cost, signed
                count += 1
            elif cost < candidates[k].cost:
                candidates[k].cost, candidates[k].pair = cost, signed
    pricer.tally[0].candidates, pricer.tally[0].first_pair = count, arrays.start[group]


@inner
def initial_duals(needs: int, pricer: Pricer) -> float:
    """Sets each need's dual to the least cost per need among its candidates. Returns the total."""
    dual = pricer.dual
    for need in range(64):
        dual[0, need] = np.inf
    for k in range(pricer.tally[0].candidates):
        mask = pricer.candidates[k].mask
        share = pricer.candidates[k].cost / count_bits(mask)
        while mask:
            dual[0, lowest_bit(mask)] = min(dual[0, lowest_bit(mask)], share)
            mask &= mask - 1
    return dual_sum(dual, needs)


@inner
def raise_duals(needs: int, limit: float, pricer: Pricer) -> None:
    """Dual ascent: raises each dual in turn until a reduced cost is 0. Drops candidates over the limit."""
    dual, stack, count = pricer.dual, pricer.stack, 0
    gap = limit - dual_sum(dual, needs)
    for k in range(pricer.tally[0].candidates):
        candidate = pricer.candidates[k]
        reduced = candidate.cost - dual_sum(dual, candidate.mask)
        if reduced < gap:
            pricer.candidates[count] = candidate
            stack[count].mask, stack[count].cost = candidate.mask, reduced
            count += 1
    pricer.tally[0].candidates = count
    while needs:
        bit = needs & -needs
        needs ^= bit
        rise = gap
        for k in range(count):
            rise = min(rise, stack[k].cost if stack[k].mask & bit else np.inf)
        if 0 < rise < np.inf:
            dual[0, lowest_bit(bit)] += rise
            for k in range(count):
                stack[k].cost -= rise if stack[k].mask & bit else 0.0


@inner
def refine_duals(needs: int, limit: float, pricer: Pricer) -> None:
    """Moves the duals toward the LP's by subgradient steps, then scales them back to feasibility.

    The 40 steps start at 15% of the mean dual and shrink by 7% each: more would tighten the bound, at a pass
    over the candidates each. Averaging with the last direction, and the cap of 3 on a fall, damp zigzags.
    """
    dual, candidates, count = pricer.dual, pricer.candidates, pricer.tally[0].candidates
    step = 0.15 * dual_sum(dual, needs) / count_bits(needs)
    for need in range(64):
        dual[2, need] = 0.0
    for _ in range(40):
        for need in range(64):
            dual[1, need] = needs >> need & 1
        for k in range(count):
            mask = candidates[k].mask
            if candidates[k].cost < dual_sum(dual, mask):
                while mask:
                    dual[1, lowest_bit(mask)] -= 1
                    mask &= mask - 1
        for need in range(64):
            dual[2, need] = 0.5 * dual[2, need] + 0.5 * max(dual[1, need], -3.0)
            dual[0, need] = max(0.0, dual[0, need] + step * dual[2, need])
        step *= 0.93
    for k in range(count):
        mask = candidates[k].mask
        total = dual_sum(dual, mask)
        while mask and total > candidates[k].cost:
            dual[0, lowest_bit(mask)] *= candidates[k].cost / total
            mask &= mask - 1
    raise_duals(needs, limit, pricer)


@inline
def _open_level(pricer: Pricer, depth: int, first: int, end: int, needs: int, bound: float) -> bool:
    """Moves the candidates of the scarcest need to the front. False if some need has none."""
    stack = pricer.stack
    ones = twos = fours = eights = many = 0  # each need's number of candidates, in binary across these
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
def search_candidates(
    needs: int, limit: float, enough: float, most_nodes: int, pricer: Pricer
) -> tuple[float, bool]:
    """The cheapest cover under the limit, left in ``team``, or else the limit; and whether that is proven.

    It stops at a cover that costs less than ``enough``. With ``LIST_ALL`` it meets every minimal cover under
    the limit instead, and lowers ``within`` to each one's cost for the candidates in it.
    """
    stack, levels, dual, tally = pricer.stack, pricer.levels, pricer.dual, pricer.tally[0]
    bound, end = dual_sum(dual, needs), 0
    for k in range(tally.candidates):
        mask = pricer.candidates[k].mask & needs
        reduced = pricer.candidates[k].cost - dual_sum(dual, mask)
        if mask and bound + reduced < limit:
            stack[end].mask, stack[end].cost, stack[end].pair = mask, reduced, pricer.candidates[k].pair
            end += 1
    depth, first, last_node = -1, 0, tally.nodes + most_nodes
    while tally.nodes < last_node and limit >= enough:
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
        if needs == 0 and enough == LIST_ALL:
            for k in range(depth + 1):
                own = stack[levels[k].next - 1].pair - tally.first_pair
                pricer.within[own] = min(pricer.within[own], bound)
            tally.nodes += 1
            continue
        if needs == 0:
            limit, tally.size = bound, depth + 1
            for k in range(depth + 1):
                pricer.team[k] = stack[levels[k].next - 1].pair
            continue
        tally.nodes += 1
        first, end, gap = level.end, level.end, limit - bound
        for k in range(level.next, level.end):
            mask = stack[k].mask
            if mask & needs and stack[k].cost < gap:
                reduced = stack[k].cost + dual_sum(dual, mask & taken)
                stack[end].mask, stack[end].cost, stack[end].pair = mask & needs, reduced, stack[k].pair
                end += reduced < gap
    return limit, False


@inner
def cheapest_cover(
    arrays: PairArrays,
    group: int,
    needs: int,
    price: np.ndarray,
    limit: float,
    most_nodes: int,
    pricer: Pricer,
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
    gather_candidates(arrays, group, needs, price, limit, pricer)
    if initial_duals(needs, pricer) >= limit:
        return limit
    raise_duals(needs, limit, pricer)
    limit, proven = search_candidates(needs, limit, -np.inf, min(most_nodes, _QUICK_NODES), pricer)
    if not proven and most_nodes > _QUICK_NODES:
        refine_duals(needs, limit, pricer)
        limit, proven = search_candidates(needs, limit, -np.inf, most_nodes, pricer)
    tally.cut_short += not proven
    return limit if proven else min(limit, dual_sum(pricer.dual, needs))
