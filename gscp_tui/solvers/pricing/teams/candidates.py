"""Narrows a group's pairs down to those that could be in its cheapest team."""

import numpy as np

from gscp_tui.solvers.kernels.jit import count_bits, inline, inner, lowest_bit
from gscp_tui.solvers.pairs import FIRST_REAL, FORCED, FREE
from gscp_tui.solvers.pricing.teams.memory import (
    ADDS_AS_MUCH,
    MOST_CANDIDATES,
    OPEN_SUMS,
    TeamPricer,
    ask_sums,
)


@inner
def take_given(pricer: TeamPricer, group: int, phantom: int) -> tuple[float, int, int, float]:
    """Starts a team with the forced pairs, and with those of negative cost if there is room for all.

    Returns its cost, the room left, the open needs as a mask, and the Lagrangian bound of the group's last
    duals u (and w for the room), with each pair's reduced cost r noted:

        cost + sum(u[k] * left[k]) - w * room + sum(min(0, r[j])),  r[j] = c[j] + w - sum(u[k] for k met by j)
    """
    arrays, pair, need, tally = pricer.arrays, pricer.pair, pricer.need, pricer.tally[0]
    masks, first_need = arrays.mask[arrays.start[group] : arrays.start[group + 1]], arrays.need_start[group]
    needs, room = arrays.need_start[group + 1] - first_need, pricer.rules.room[group]
    roomy, cost, size = room >= len(masks) - FIRST_REAL + (phantom >= 0), 0.0, 0
    roomy, tally.sums = roomy and not pricer.has_cap[group], pricer.rules.sums[group]
    for k in range(needs):
        need[k].left = pricer.counts[first_need + k]
    for j in range(FIRST_REAL, len(masks)):
        if (pair[j].state == FORCED) | (roomy & (pair[j].state == FREE) & (pair[j].cost < 0)):
            pair[size].trial, cost, size = j, cost + pair[j].cost, size + 1
    for turn in range(size + (phantom >= 0)):
        bits = masks[pair[turn].trial if turn < size else phantom]
        while bits:
            need[lowest_bit(bits)].left -= 1
            bits &= bits - 1
    tally.trial_size, room = size, room - size - (phantom >= 0)
    size_dual = 0.0 if roomy else pricer.duals[len(pricer.counts) + group]
    still_open, bound = 0, cost - size_dual * room
    for k in range(needs):
        if need[k].left > 0:
            need[k].dual = pricer.duals[first_need + k]
            still_open, bound = still_open | 1 << k, bound + need[k].dual * need[k].left
    gained = 0.0
    for j in range(FIRST_REAL, len(masks)):
        reduced = np.inf
        if (pair[j].state == FREE) & ~(roomy & (pair[j].cost < 0)):
            reduced, bits = pair[j].cost + size_dual, masks[j] & still_open
            while bits:
                reduced -= need[np.uint64(lowest_bit(bits))].dual
                bits &= bits - 1
            gained += min(reduced, 0.0)
        pair[j].reduced = reduced
    bound += ask_sums(pricer, OPEN_SUMS, group, size, phantom) if tally.sums else gained
    tally.work += 10 * len(masks)
    return cost, room, still_open, bound


@inner
def gather(pricer: TeamPricer, group: int, room: int, still_open: int, gap: float) -> tuple[int, float]:
    """Lists, cheapest first, the pairs whose reduced cost is under ``gap`` and that are not dominated.

    A pair dominates a later one if it meets all its open needs, and adds as much to each sum. Some cheapest
    team holds every pair that dominates a member, so a pair with as many such as it has places to offer is
    never needed. Returns the number listed, and the least reduced cost of those for which there was no space.
    """
    arrays, pair, candidates = pricer.arrays, pricer.pair, pricer.candidates
    masks, count, lost = arrays.mask[arrays.start[group] : arrays.start[group + 1]], 0, np.inf
    for j in range(FIRST_REAL, len(masks)):
        if pair[j].reduced < gap:
            mask, cost = masks[j] & still_open, pair[j].cost
            spare, bits = room if cost < 0 else min(room, pair[j].seat if pricer.tally[0].sums else 0), mask
            while bits:
                spare = max(spare, min(room, pricer.need[np.uint64(lowest_bit(bits))].left))
                bits &= bits - 1
            place = 0
            while spare > 0 and place < count and _comes_first(candidates[place], cost, mask):
                spare -= mask & ~candidates[place].mask == 0 and adds_as_much(
                    pricer, candidates[place].pair, j
                )
                place += 1
            pricer.tally[0].work += 10 + 2 * place
            if spare > 0:
                count = _insert(pricer, count, place, cost, mask, j, spare)
            if count > MOST_CANDIDATES:
                count, lost = count - 1, min(lost, pair[candidates[count - 1].pair].reduced)
    return count, lost


@inline
def adds_as_much(pricer: TeamPricer, one: int, other: int) -> bool:
    return pricer.tally[0].sums == 0 or ask_sums(pricer, ADDS_AS_MUCH, 0, one, other) > 0


@inline
def _comes_first(candidate: np.void, cost: float, mask: int) -> bool:
    if candidate["cost"] == cost:
        return count_bits(candidate["mask"]) >= count_bits(mask)
    return candidate["cost"] < cost


@inline
def _insert(pricer: TeamPricer, count: int, place: int, cost: float, mask: int, pair: int, spare: int) -> int:
    """Inserts a candidate, and drops the later ones that it leaves with no place to offer."""
    candidates, end, covering, new = pricer.candidates, place, mask, pair
    for k in range(place, count):
        later = candidates[np.uint64(k)]
        cost_k, mask_k, pair_k = later.cost, later.mask, later.pair
        spare_k = later.spare - (mask_k & ~covering == 0 and adds_as_much(pricer, new, pair_k))
        if spare_k > 0:
            slot = candidates[np.uint64(end)]
            slot.cost, slot.mask, slot.pair, slot.spare = cost, mask, pair, spare
            cost, mask, pair, spare, end = cost_k, mask_k, pair_k, spare_k, end + 1
    slot = candidates[np.uint64(end)]
    slot.cost, slot.mask, slot.pair, slot.spare = cost, mask, pair, spare
    return end + 1
