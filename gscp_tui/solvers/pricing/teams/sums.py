"""A group's sums (``presolve/sums.py``) in the search for its team.

Where the team is sought by LPs, each sum is a row of those. Its record follows the needs', from
``FIRST_SUM``. Elsewhere a team that misses a sum is branched on, like one that breaks a list.
"""

import numpy as np
from numba import int64

from gscp_tui.solvers.kernels.jit import inline, inner
from gscp_tui.solvers.pairs import FIRST_REAL, FREE
from gscp_tui.solvers.pricing.interface import among_all
from gscp_tui.solvers.pricing.teams.memory import FIRST_SUM, TeamPricer

KEPT, HOPELESS = -1, -2


@inline
def amount(pricer: TeamPricer, group: int, j: int, number: int) -> int:
    return pricer.amounts[among_all(pricer.origin, pricer.arrays.start[group] + j), number]


@inline
def has_cap(pricer: TeamPricer, group: int) -> bool:
    capped = False
    for number in range(pricer.rules.sums[group]):
        capped |= pricer.rules.sides[group, number] <= 0
    return capped


@inner
def open_sums(pricer: TeamPricer, group: int, given: int, phantom: int) -> float:
    """Notes what each sum still lacks beside the trial team and the phantom, and what each pair adds to that.

    The group's last duals come off the reduced costs. Returns their part in the bound, with that of the
    negative reduced costs.
    """
    pair, count, bound = pricer.pair, pricer.arrays.start[group + 1] - pricer.arrays.start[group], 0.0
    for number in range(pricer.rules.sums[group]):
        own, side = pricer.need[FIRST_SUM + number], pricer.rules.sides[group, number]
        own.left = side - (amount(pricer, group, phantom, number) if phantom >= 0 else 0)
        for turn in range(given):
            own.left = max(
                own.left - amount(pricer, group, int64(pair[turn].trial), number), 0 if side > 0 else side
            )
        own.left = max(own.left, 0) if side > 0 else own.left
        own.dual = pricer.sum_duals[group, number]
        bound += own.dual * own.left
        for j in range(FIRST_REAL, count):
            pricer.adds[j, number] = min(amount(pricer, group, j, number), max(own.left, 0))
            pair[j].reduced -= own.dual * pricer.adds[j, number]
    for j in range(FIRST_REAL, count):
        bound += min(pair[j].reduced, 0.0)
    pricer.tally[0].work += 4 * count * pricer.rules.sums[group]
    return bound


@inline
def adds_as_much(pricer: TeamPricer, one: int, other: int) -> bool:
    as_much = True
    for number in range(pricer.tally[0].sums):
        as_much &= pricer.adds[one, number] >= pricer.adds[other, number]
    return as_much


@inline
def places_in_sums(pricer: TeamPricer, j: int) -> int:
    """With this many members that add as much, a team has no use for the pair."""
    places = 0
    for number in range(pricer.tally[0].sums):
        if pricer.adds[j, number] > 0:
            places = max(places, -(-pricer.need[FIRST_SUM + number].left // pricer.adds[j, number]))
    return places


@inner
def mends_a_sum(pricer: TeamPricer, group: int) -> int:
    """A free pair whose change brings the trial team closer to a sum that it misses: the cheapest for its
    amount."""
    pair, size, count = (
        pricer.pair,
        pricer.tally[0].trial_size,
        pricer.arrays.start[group + 1] - pricer.arrays.start[group],
    )
    for number in range(pricer.rules.sums[group]):
        left, side = pricer.rules.sides[group, number], pricer.rules.sides[group, number]
        for turn in range(size):
            left = max(left - amount(pricer, group, int64(pair[turn].trial), number), min(side, 0))
        if left <= 0:
            continue
        for j in range(FIRST_REAL, count):
            pricer.adds[j, 0] = 1
        for turn in range(size):
            pricer.adds[pair[turn].trial, 0] = -1
        chosen, least = HOPELESS, np.inf
        for j in range(FIRST_REAL, count):
            gain = min(pricer.adds[j, 0] * amount(pricer, group, j, number), left)
            if gain > 0 and pair[j].state == FREE and pair[j].cost / gain < least:
                chosen, least = j, pair[j].cost / gain
        pricer.tally[0].work += 10 * count
        return chosen
    return KEPT
