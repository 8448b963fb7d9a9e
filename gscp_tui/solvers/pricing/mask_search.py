"""A small weighted set cover on bit masks: one group's cheapest team, min sum(c[j,i] + p[j] for j in T).

It is solved by depth-first branch and bound. The group's pairs are reduced to candidates, the cheapest pair
of each distinct mask of needs. Dual ascent gives each need k a dual u[k] such that every candidate's
reduced cost, c + p - sum(u[k] over its needs), is at least 0. So the open needs' duals bound the rest of a
cover. The search branches on the need with the fewest candidates, and drops each candidate whose reduced
cost fills the gap to the best cover.

Its loops avoid branches on the data, which are mispredicted nearly every time.
"""

import numpy as np

from gscp_tui.solvers.kernels.bundle import Bundle
from gscp_tui.solvers.kernels.jit import count_bits, inline, inner, lowest_bit
from gscp_tui.solvers.pairs import PairArrays

_SLOTS = 1 << 14
"""The size of the hash table of masks. A collision costs only a duplicate candidate."""
_QUICK_NODES = 150
"""A search that takes more nodes starts again with refined duals, which cost more than most searches do."""

LIST_ALL = -1e300
"""As ``enough``, asks ``search_candidates`` for every cover under the limit."""

_WIDE, _SUMS = 3, 4
"""Rows of ``MaskSearch.dual``: whether there are over 12 needs; and the sums over each set of six needs."""
_UNLESS_COVERED = np.array([np.inf, 0.0])

_CANDIDATE = np.dtype([("mask", "i8"), ("cost", "f8"), ("pair", "i8")])
_LEVEL = np.dtype([("next", "i8"), ("stop", "i8"), ("end", "i8"), ("open", "i8"), ("bound", "f8")])
_TALLY = np.dtype([(name, "i8") for name in ("candidates", "first_pair", "size", "nodes", "cut_short")])


class MaskSearch(Bundle):
    """Working space for one thread."""

    candidates: np.ndarray
    stack: np.ndarray
    """The candidates still in play at each level of the search. Here ``cost`` is the reduced cost."""
    levels: np.ndarray
    slot: np.ndarray
    """Where the candidate of a mask probably is. Never cleared, so always checked. The last is a sink."""
    least: np.ndarray
    """The cost to beat for each mask, where a group has many more pairs than masks."""
    within: np.ndarray
    """For each of the group's pairs that is a candidate, the cheapest cover listed with it."""
    rest: np.ndarray
    """For each candidate, a lower bound on covering the needs that it leaves open."""
    needs: np.ndarray
    """Of each group."""
    dual: np.ndarray
    """Row 0 is each need's dual, and the next two are scratch."""
    team: np.ndarray
    """The pairs of the cover found."""
    tally: np.ndarray
    """One record: the number of candidates, the size of the team, and counts of the work done."""


def new_search(most: int, widest: int, needs: np.ndarray) -> MaskSearch:
    """For groups of fewer than ``most`` pairs, and of up to ``widest`` needs."""
    return MaskSearch(
        candidates=np.empty(most, _CANDIDATE),
        stack=np.empty(most * (widest + 2), _CANDIDATE),
        levels=np.empty(widest + 2, _LEVEL),
        slot=np.zeros(_SLOTS + 1, np.int32),
        least=np.empty(most),
        within=np.empty(most),
        rest=np.empty(most),
        needs=needs,
        dual=np.zeros((_SUMS + 11, 64)),
        team=np.empty(most, np.int64),
        tally=np.zeros(1, _TALLY),
    )


@inline
def dual_sum(dual: np.ndarray, mask: int) -> float:
    """Looked up six needs at a time, as a loop over a few bits is mispredicted nearly every time."""
    total = dual[_SUMS, mask & 63] + dual[_SUMS + 1, mask >> 6 & 63]
    if dual[_WIDE, 0]:
        for part in range(2, 6):
            total += dual[_SUMS + part, mask >> 6 * part & 63]
        for part in range(6, 11 if mask >> 36 else 6):
            total += dual[_SUMS + part, mask >> 6 * part & 63]
    return total


@inner
def _tabulate(dual: np.ndarray, needs: int) -> None:
    """Call it when the duals have changed."""
    dual[_WIDE, 0] = needs >> 12
    for part in range(11 if needs >> 12 else 2):
        size, need = np.uint64(1), 6 * part
        while size <= np.uint64(needs >> 6 * part & 63):
            for k in range(size):
                dual[_SUMS + part, size + k] = dual[_SUMS + part, k] + dual[0, need]
            size, need = size + size, need + 1


@inline
def slot_of(mask: int) -> int:
    return (mask ^ (mask >> 14) ^ (mask >> 28) ^ (mask >> 42)) & (_SLOTS - 1)


@inner
def gather_candidates(
    arrays: PairArrays, group: int, needs: int, price: np.ndarray, limit: float, search: MaskSearch
) -> None:
    """Keeps the cheapest pair for each distinct part of ``needs``, among the pairs under the limit."""
    candidates, slot, stack, under = search.candidates, search.slot, search.stack, np.uint64(0)
    least, first, end = search.least, arrays.start[group], arrays.start[group + 1]
    listed = needs if needs < min((end - first) // 2, _SLOTS) else 0
    for entry in range(np.uint64(listed + 1)):
        least[entry] = limit
    for pair in range(np.uint64(first), np.uint64(end)):
        cost = arrays.cost[pair] + price[np.uint32(arrays.resource[pair])]
        if cost < least[np.uint64(arrays.mask[pair] & listed)]:
            least[np.uint64(arrays.mask[pair] & listed)] = cost if listed else limit
            stack[under].cost, stack[under].pair = cost, pair
            under += np.uint64(1)
    count = np.uint64(0)
    for j in range(under):
        cost, mask = stack[j].cost, arrays.mask[np.uint64(stack[j].pair)] & needs
        k = np.uint64(slot[slot_of(mask)])
        is_new = (k >= count) | (candidates[k].mask != mask)
        k += (count - k) * np.uint64(is_new)
        own, cheaper = candidates[k], np.int64(is_new | (cost < candidates[k].cost))
        source = stack[j] if cheaper else own
        own.mask, own.cost, own.pair = mask, source.cost, source.pair
        slot[slot_of(mask) if mask else _SLOTS] = k
        count += np.uint64(is_new & (mask != 0))
    search.tally[0].candidates, search.tally[0].first_pair = count, first


@inner
def initial_duals(needs: int, search: MaskSearch) -> float:
    """Sets each need's dual to the least cost per need among its candidates. Returns the total."""
    dual, stack, count, left = search.dual, search.stack, np.uint64(search.tally[0].candidates), needs
    for k in range(count):
        candidate = search.candidates[k]
        stack[k].mask, stack[k].cost = candidate.mask, candidate.cost / count_bits(candidate.mask)
    while left:
        dual[0, lowest_bit(left)] = _least_cost(stack, count, lowest_bit(left))
        left &= left - 1
    _tabulate(dual, needs)
    return dual_sum(dual, needs)


@inline
def _least_cost(stack: np.ndarray, count: np.uint64, need: int) -> float:
    """Among the entries that cover the need."""
    least = np.inf
    for k in range(count):
        cost = stack[k].cost + _UNLESS_COVERED[stack[k].mask >> need & 1]
        least = cost if cost < least else least
    return least


@inner
def raise_duals(needs: int, limit: float, search: MaskSearch) -> None:
    """Dual ascent: raises each dual in turn until a reduced cost is 0. Drops candidates over the limit."""
    dual, stack, count, left = search.dual, search.stack, np.uint64(0), needs
    gap = limit - dual_sum(dual, needs)
    for k in range(np.uint64(search.tally[0].candidates)):
        candidate = search.candidates[k]
        reduced = candidate.cost - dual_sum(dual, candidate.mask)
        stack[count].mask, stack[count].cost = candidate.mask, reduced
        search.candidates[count] = candidate
        count += np.uint64(reduced < gap)
    search.tally[0].candidates = count
    while left:
        need, left = lowest_bit(left), left & (left - 1)
        rise = min(gap, _least_cost(stack, count, need))
        if 0 < rise < np.inf:
            dual[0, need] += rise
            for k in range(count):
                stack[k].cost -= rise * (stack[k].mask >> need & 1)
    _tabulate(dual, needs)


@inner
def refine_duals(needs: int, limit: float, search: MaskSearch) -> None:
    """Moves the duals toward the LP's by subgradient steps, then scales them back to feasibility.

    The 40 steps start at 15% of the mean dual and shrink by 7% each: more would tighten the bound, at a pass
    over the candidates each. Averaging with the last direction, and the cap of 3 on a fall, damp zigzags.
    """
    dual, candidates, count = search.dual, search.candidates, search.tally[0].candidates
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
        _tabulate(dual, needs)
    for k in range(count):
        mask = candidates[k].mask
        total = dual_sum(dual, mask)
        while mask and total > candidates[k].cost:
            dual[0, lowest_bit(mask)] *= candidates[k].cost / total
            mask &= mask - 1
        if mask == 0:
            _tabulate(dual, needs)
    raise_duals(needs, limit, search)


@inline
def _open_level(search: MaskSearch, depth: int, first: int, end: int, needs: int, bound: float) -> bool:
    """Moves the candidates of the scarcest need to the front. False if some need has none."""
    stack = search.stack
    ones = twos = fours = eights = many = 0  # each need's number of candidates, in binary across these
    for k in range(np.uint64(first), np.uint64(end)):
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
    need, stop = lowest_bit(scarcest), first
    for k in range(np.uint64(first), np.uint64(end)):
        covers = stack[k].mask >> need & 1
        _swap(stack, np.uint64(k), np.uint64(stop))
        stop += covers
    level = search.levels[depth]
    level.next, level.stop, level.end, level.open, level.bound = first, stop, end, needs, bound
    return True


@inline
def _swap(stack: np.ndarray, k: np.uint64, other: np.uint64) -> None:
    a, b = stack[k], stack[other]
    a.mask, a.cost, a.pair, b.mask, b.cost, b.pair = b.mask, b.cost, b.pair, a.mask, a.cost, a.pair


@inner
def search_candidates(
    needs: int, limit: float, enough: float, most_nodes: int, search: MaskSearch
) -> tuple[float, bool]:
    """The cheapest cover under the limit, left in ``team``, or else the limit; and whether that is proven.

    It stops at a cover that costs less than ``enough``. With ``LIST_ALL`` it meets every minimal cover under
    the limit instead, and lowers ``within`` to each one's cost for the candidates in it.
    """
    stack, levels, dual, tally = search.stack, search.levels, search.dual, search.tally[0]
    bound, end = dual_sum(dual, needs), 0
    for k in range(np.uint64(tally.candidates)):
        mask, entry = search.candidates[k].mask & needs, stack[np.uint64(end)]
        reduced = search.candidates[k].cost - dual_sum(dual, mask)
        entry.mask, entry.cost, entry.pair = mask, reduced, search.candidates[k].pair
        end += (mask != 0) & (bound + reduced < limit)
    depth, first, last_node = -1, 0, tally.nodes + most_nodes
    while tally.nodes < last_node and limit >= enough:
        if needs:
            depth += _open_level(search, depth + 1, first, end, needs, bound)
            needs = 0
        if depth < 0:
            return limit, True
        level = levels[depth]
        least, cost = level.next, np.inf
        for k in range(np.uint64(level.next), np.uint64(level.stop)):
            least += (np.int64(k) - least) * (stack[k].cost < cost)
            cost = stack[k].cost if stack[k].cost < cost else cost
        if level.bound + cost >= limit:
            depth -= 1
            continue
        _swap(stack, np.uint64(least), np.uint64(level.next))
        taken, bound = stack[level.next].mask, level.bound + stack[level.next].cost
        level.next += 1
        needs = level.open & ~taken
        if needs == 0 and enough == LIST_ALL:
            for k in range(depth + 1):
                own = stack[levels[k].next - 1].pair - tally.first_pair
                search.within[own] = min(search.within[own], bound)
            tally.nodes += 1
            continue
        if needs == 0:
            limit, tally.size = bound, depth + 1
            for k in range(depth + 1):
                search.team[k] = stack[levels[k].next - 1].pair
            continue
        tally.nodes += 1
        first, end, gap = level.end, level.end, limit - bound
        for k in range(np.uint64(level.next), np.uint64(level.end)):
            mask, entry = stack[k].mask, stack[np.uint64(end)]
            reduced = stack[k].cost + dual_sum(dual, mask & taken)
            entry.mask, entry.cost, entry.pair = mask & needs, reduced, stack[k].pair
            end += (reduced < gap) & (mask & needs != 0)
    return limit, False


@inner
def cheapest_of_candidates(needs: int, limit: float, most_nodes: int, search: MaskSearch) -> float:
    """A lower bound on covering the needs, exact unless the nodes run out, and at most ``limit``.

    The best cover found under the limit is left in ``team``. No candidate may cost less than 0.
    """
    if initial_duals(needs, search) >= limit:
        return limit
    raise_duals(needs, limit, search)
    limit, proven = search_candidates(needs, limit, -np.inf, min(most_nodes, _QUICK_NODES), search)
    if not proven and most_nodes > _QUICK_NODES:
        refine_duals(needs, limit, search)
        limit, proven = search_candidates(needs, limit, -np.inf, most_nodes, search)
    search.tally[0].cut_short += not proven
    return limit if proven else min(limit, dual_sum(search.dual, needs))
