"""A group's sums (``presolve/sums.py``) in the search for its team.

Where the team is sought by LPs, each sum is a row of those. Its record follows the needs', from
``FIRST_SUM``. Elsewhere a team that misses a sum is branched on, like one that breaks a list.
"""

from typing import Any

import numpy as np
from numba import int64

from gscp_tui.solvers.kernels.jit import inline, inner, kernel
from gscp_tui.solvers.pairs import FIRST_REAL, FREE
from gscp_tui.solvers.pricing.interface import among_all
from gscp_tui.solvers.pricing.teams.memory import (
    ADDS_AS_MUCH,
    FIRST_ALIKE,
    FIRST_SUM,
    HOPELESS,
    KEPT,
    OPEN_SUMS,
    TeamPricer,
    bind_sums,
)


@kernel
def entry_of(pricer: TeamPricer) -> Any:
    return bind_sums(_answer, pricer, pricer)


@inner
def _answer(pricer: TeamPricer, _same: TeamPricer, asked: int, group: int, first: int, second: int) -> float:
    if asked == ADDS_AS_MUCH:
        return 1.0 if adds_as_much(pricer, first, second) else 0.0
    if asked == OPEN_SUMS:
        return open_sums(pricer, group, first, second)
    return first_alike(pricer, group, first) if asked == FIRST_ALIKE else mends_a_sum(pricer, group)


@inline
def _amount(pricer: TeamPricer, group: int, j: int, number: int) -> int:
    return pricer.amounts[among_all(pricer.origin, pricer.arrays.start[group] + j), number]


@inner
def first_alike(pricer: TeamPricer, group: int, j: int) -> int:
    """The first pair with its mask and its amounts."""
    first = pricer.arrays.start[group]
    for other in range(FIRST_REAL, j):
        same = pricer.arrays.mask[first + other] == pricer.arrays.mask[first + j]
        for number in range(pricer.rules.sums[group] if same else 0):
            same &= _amount(pricer, group, j, number) == _amount(pricer, group, other, number)
        if same:
            return other
    return j


@inner
def open_sums(pricer: TeamPricer, group: int, given: int, phantom: int) -> float:
    """Notes what each sum still lacks beside the trial team and the phantom, and what each pair adds to that.

    The group's last duals come off the reduced costs. Returns their part in the bound, with that of the
    negative reduced costs.
    """
    pair, count, bound = pricer.pair, pricer.arrays.start[group + 1] - pricer.arrays.start[group], 0.0
    for number in range(pricer.rules.sums[group]):
        own, side = pricer.need[FIRST_SUM + number], pricer.rules.sides[group, number]
        own.left = side - (_amount(pricer, group, phantom, number) if phantom >= 0 else 0)
        for turn in range(given):
            own.left = max(
                own.left - _amount(pricer, group, int64(pair[turn].trial), number), 0 if side > 0 else side
            )
        own.left = max(own.left, 0) if side > 0 else own.left
        own.dual = pricer.sum_duals[group, number]
        bound += own.dual * own.left
        for j in range(FIRST_REAL, count):
            pricer.adds[j, number] = min(_amount(pricer, group, j, number), max(own.left, 0))
            pair[j].reduced -= own.dual * pricer.adds[j, number]
    for j in range(FIRST_REAL, count):
        bound += min(pair[j].reduced, 0.0)
        pair[j].seat = min(_places_in_sums(pricer, j), count)
    pricer.tally[0].work += 4 * count * pricer.rules.sums[group]
    return bound


@inline
def adds_as_much(pricer: TeamPricer, one: int, other: int) -> bool:
    as_much = True
    for number in range(pricer.tally[0].sums):
        as_much &= pricer.adds[one, number] >= pricer.adds[other, number]
    return as_much


@inline
def _places_in_sums(pricer: TeamPricer, j: int) -> int:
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
            left = max(left - _amount(pricer, group, int64(pair[turn].trial), number), min(side, 0))
        if left <= 0:
            continue
        for j in range(FIRST_REAL, count):
            pricer.adds[j, 0] = 1
        for turn in range(size):
            pricer.adds[pair[turn].trial, 0] = -1
        chosen, least = HOPELESS, np.inf
        for j in range(FIRST_REAL, count):
            gain = min(pricer.adds[j, 0] * _amount(pricer, group, j, number), left)
            if gain > 0 and pair[j].state == FREE and pair[j].cost / gain < least:
                chosen, least = j, pair[j].cost / gain
        pricer.tally[0].work += 10 * count
        return chosen
    return KEPT
