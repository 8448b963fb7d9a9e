"""Greedy teams: exact for a ``one_role`` group, and a heuristic for one with too many needs for an LP."""

import numpy as np

from gscp_tui.solvers.kernels.jit import inline, inner
from gscp_tui.solvers.pairs import FIRST_REAL, FORCED, FREE
from gscp_tui.solvers.pricing.interface import among_all
from gscp_tui.solvers.pricing.teams.memory import TeamPricer

_NO_SEAT, _SHUT, _VACANT = -1, -1, -2


@inline
def _met(pricer: TeamPricer, group: int, j: int) -> range:
    """Where the needs that a pair meets are listed."""
    pair = among_all(pricer.origin, pricer.arrays.start[group] + j)
    return range(pricer.covers.start[pair], pricer.covers.start[pair + 1])


@inline
def _need(pricer: TeamPricer, group: int, entry: int) -> int:
    """One of those, in the group's own numbering."""
    return pricer.covers.items[np.uint64(entry)] - pricer.arrays.need_start[group]


@inner
def _begin(pricer: TeamPricer, group: int) -> int:
    """Empties the team, and counts the needs. ``reduced`` becomes a cost, or ``inf`` if not on offer."""
    arrays, pair = pricer.arrays, pricer.pair
    first, needs = arrays.need_start[group], arrays.need_start[group + 1] - arrays.need_start[group]
    for k in range(needs):
        pricer.need[k].left = pricer.counts[first + k]
    for j in range(FIRST_REAL, arrays.start[group + 1] - arrays.start[group]):
        pair[j].reduced = pair[j].cost if pair[j].state == FREE else np.inf
    pricer.tally[0].trial_size = 0
    return needs


@inner
def _finish(pricer: TeamPricer, group: int, needs: int, phantom: int) -> float:
    tally, pair = pricer.tally[0], pricer.pair
    cost, missing = -pair[phantom].cost if phantom >= 0 else 0.0, 0
    for turn in range(tally.trial_size):
        cost += pair[pair[turn].trial].cost
    for k in range(needs):
        missing += max(pricer.need[k].left, 0)
    cost += pricer.rules.penalty * missing if missing else 0.0
    tally.trial_cost, tally.missing = (
        cost if tally.trial_size <= pricer.rules.room[group] else np.inf,
        missing,
    )
    return tally.trial_cost


@inner
def cheapest_with_roles(pricer: TeamPricer, group: int, phantom: int) -> float:
    """Makes the cheapest team the trial team, and returns its cost. The phantom is a member for nothing.

    The places that a team can fill are its rank in a transversal matroid, so adding the member that lowers
    the cost most, penalties included, is exact (Edmonds, 1971).
    """
    tally, pair, need, penalty = pricer.tally[0], pricer.pair, pricer.need, pricer.rules.penalty
    count = pricer.arrays.start[group + 1] - pricer.arrays.start[group]
    size = _begin(pricer, group) - 1
    _find_vacancies(pricer, group, size)
    for j in range(FIRST_REAL, count):
        if pair[j].state == FORCED or j == phantom:
            _seat(pricer, group, size, j)
    while tally.trial_size < pricer.rules.room[group]:
        anyone, filler, least, least_filling = -1, -1, np.inf, np.inf
        for j in range(FIRST_REAL, count):
            if pair[j].reduced < least_filling:
                if pair[j].reduced < least:
                    anyone, least = j, pair[j].reduced
                for entry in _met(pricer, group, j):
                    k = _need(pricer, group, entry)
                    if need[k].mover != _SHUT:
                        filler, least_filling = j, pair[j].reduced
        tally.work += 4 * count
        if filler >= 0 and least_filling - penalty < least:
            anyone, least = filler, least_filling - penalty
        if anyone < 0 or least >= (penalty if need[size].left > 0 else 0.0):
            break
        pair[anyone].reduced = np.inf
        _seat(pricer, group, size, anyone)
    return _finish(pricer, group, size + 1, phantom)


@inner
def _seat(pricer: TeamPricer, group: int, size: int, j: int) -> None:
    """Adds a member, and gives it a place if others can move over to make one."""
    tally, pair, need = pricer.tally[0], pricer.pair, pricer.need
    member, place = tally.trial_size, _NO_SEAT
    for entry in _met(pricer, group, j):
        k = _need(pricer, group, entry)
        place = k if need[k].mover != _SHUT else place
    pair[member].trial, pair[member].seat = j, place
    tally.trial_size += 1
    need[size].left -= 1
    if place != _NO_SEAT:
        while need[place].mover != _VACANT:
            pair[need[place].mover].seat = need[place].target
            place = need[place].target
        need[place].left -= 1
        _find_vacancies(pricer, group, size)


@inner
def _find_vacancies(pricer: TeamPricer, group: int, size: int) -> None:
    """For each need, whether a place is vacant, or which member can leave it along an augmenting path."""
    tally, pair, need = pricer.tally[0], pricer.pair, pricer.need
    for k in range(size + 1):
        need[k].mover = _VACANT if k < size and need[k].left > 0 else _SHUT
    grown = True
    while grown:
        grown = False
        for member in range(tally.trial_size):
            seat = pair[member].seat
            if seat != _NO_SEAT and need[seat].mover == _SHUT:
                for entry in _met(pricer, group, pair[member].trial):
                    k = _need(pricer, group, entry)
                    if need[k].mover != _SHUT and need[seat].mover == _SHUT:
                        need[seat].mover, need[seat].target, grown = member, k, True
        tally.work += 10 * tally.trial_size


@inner
def some_multicover(pricer: TeamPricer, group: int) -> float:
    """A trial team by the least cost for each place filled (Chvatal, 1979), and a weak lower bound.

    If that overfills the group, a second try counts members and not costs.
    """
    tally, pair, penalty = pricer.tally[0], pricer.pair, pricer.rules.penalty
    count, bound = pricer.arrays.start[group + 1] - pricer.arrays.start[group], 0.0
    for attempt in range(2):
        needs, bound = _begin(pricer, group), 0.0
        for j in range(FIRST_REAL, count):
            bound += pair[j].cost if pair[j].state == FORCED else min(pair[j].reduced, 0.0)
            if pair[j].state == FORCED:
                _join(pricer, group, j)
        while tally.trial_size < pricer.rules.room[group]:
            chosen, least = -1, np.inf
            for j in range(FIRST_REAL, count):
                if pair[j].reduced < np.inf:
                    places, cost = _places(pricer, group, j, 0), pair[j].reduced
                    score = -1.0 * places if attempt else cost / places if cost > 0 else cost - places
                    if score < least and cost < (penalty * places if places else 0.0):
                        chosen, least = j, score
            if chosen < 0:
                break
            _join(pricer, group, chosen)
        _drop_redundant(pricer, group)
        if _finish(pricer, group, needs, -1) < np.inf and not tally.missing:
            break
    return bound


@inline
def _places(pricer: TeamPricer, group: int, j: int, held: int) -> int:
    """The places that would be empty without this pair, which is a member if ``held`` is 1."""
    places, met = 0, _met(pricer, group, j)
    for entry in met:
        k = _need(pricer, group, entry)
        places += pricer.need[k].left + held > 0
    pricer.tally[0].work += 4 + 2 * len(met)
    return places


@inner
def _join(pricer: TeamPricer, group: int, j: int) -> None:
    tally = pricer.tally[0]
    pricer.pair[tally.trial_size].trial, pricer.pair[j].reduced = j, np.inf
    tally.trial_size += 1
    for entry in _met(pricer, group, j):
        k = _need(pricer, group, entry)
        pricer.need[k].left -= 1


@inner
def _drop_redundant(pricer: TeamPricer, group: int) -> None:
    tally, pair = pricer.tally[0], pricer.pair
    while True:
        member, dearest = -1, 0.0
        for turn in range(tally.trial_size):
            j = pair[turn].trial
            if pair[j].state == FREE and pair[j].cost >= dearest and not _places(pricer, group, j, 1):
                member, dearest = turn, pair[j].cost
        if member < 0:
            return
        for entry in _met(pricer, group, pair[member].trial):
            k = _need(pricer, group, entry)
            pricer.need[k].left += 1
        tally.trial_size -= 1
        pair[member].trial = pair[tally.trial_size].trial
