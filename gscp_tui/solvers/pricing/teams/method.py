"""The pricing method for a group under any rules (``search.py``)."""

from typing import Any

import numpy as np

from gscp_tui.solvers.kernels.jit import inner, kernel
from gscp_tui.solvers.pairs import EMPTY, FIRST_REAL, FORCED, FREE, Pairs, TeamRules
from gscp_tui.solvers.pricing.interface import BOUND, Pricer, bind_cheapest, bind_reduce
from gscp_tui.solvers.pricing.teams.candidates import take_given
from gscp_tui.solvers.pricing.teams.memory import (
    FIRST_ALIKE,
    NO_PHANTOM,
    TeamPricer,
    ask_sums,
    new_team_pricer,
)
from gscp_tui.solvers.pricing.teams.search import (
    cheapest_valid_team,
    is_wide,
    set_costs,
    tie_companions,
    without_lists,
)

_MOST_WORK = np.array([60_000, 1_200_000, 500_000, 4_000_000])
"""For each effort. Past it the search gives up: a worse team or a weaker bound, in place of a long wait."""


def method_for(pairs: Pairs, rules: TeamRules, pricer: Pricer) -> tuple[TeamPricer, tuple[int, ...]]:
    teams = new_team_pricer(pairs, rules, pricer)
    if rules.sides.size:
        from gscp_tui.solvers.pricing.teams.sums import entry_of

        teams.sums_entry[:] = entry_of(teams)
    return teams, _entries_of(teams, pricer)


@kernel
def _entries_of(teams: TeamPricer, pricer: Pricer) -> Any:
    return bind_cheapest(_cheapest, teams, pricer) + bind_reduce(_reduce, teams, pricer)


@inner
def _cheapest(
    teams: TeamPricer,
    pricer: Pricer,
    group: int,
    prices: np.ndarray,
    limit: float,
    effort: int,
    _has_given: bool,
) -> float:
    tally, own = pricer.tally[0], teams.tally[0]
    before = own.work
    set_costs(teams, group, pricer.states, prices)
    value = cheapest_valid_team(teams, group, limit, _MOST_WORK[effort])
    tally.size, tally.is_exact = own.size, own.work < before + _MOST_WORK[effort]
    tally.work += own.work - before + 100 + 4 * (teams.arrays.start[group + 1] - teams.arrays.start[group])
    return value


@inner
def _reduce(
    teams: TeamPricer,
    pricer: Pricer,
    group: int,
    prices: np.ndarray,
    cheapest: float,
    gap: float,
    exact: bool,
    reduced: np.ndarray,
) -> float:
    """The duals of the group's last LP give quick, weak ones. With ``exact``, a search then finds the rest of
    a team for a phantom of the pair, and so serves all pairs of one mask and the same amounts."""
    arrays, pair, tally, known = teams.arrays, teams.pair, teams.tally[0], teams.known
    first, limit, last_work = arrays.start[group], cheapest + gap, tally.work + 4 * _MOST_WORK[BOUND]
    own, tally.visit = reduced[first : arrays.start[group + 1]], tally.visit + 1
    set_costs(teams, group, pricer.states, prices)
    own[EMPTY], narrow = pair[EMPTY].cost, not is_wide(teams, group)
    staffed = pair[EMPTY].state != FORCED and (not teams.rules.has_lists or tie_companions(teams, group))
    bound = -np.inf if staffed else np.inf
    if staffed and narrow and not teams.rules.one_role[group]:
        bound = take_given(teams, group, NO_PHANTOM)[3]
    for j in range(FIRST_REAL, len(own)):
        own[j] = bound + (max(pair[j].reduced, 0.0) if abs(bound) + pair[j].reduced < np.inf else 0.0)
    for j in range(FIRST_REAL, len(own) if narrow and exact else 0):
        if pair[j].state == FREE and own[j] < limit:
            mask, cost = arrays.mask[first + j], pair[j].cost
            if teams.rules.sums[group]:
                mask = -int(ask_sums(teams, FIRST_ALIKE, group, j, 0))
            slot = known[(mask * 0x1E3779B97F4A7C15 >> 40) & (len(known) - 1)]
            fits = slot.mask == mask and slot.visit == tally.visit
            if (not fits or slot.limit <= slot.rest < limit - cost) and tally.work < last_work:
                tally.last_work, fits = tally.work + _MOST_WORK[BOUND] // 40, True
                slot.mask, slot.visit, slot.limit = mask, tally.visit, limit - cost
                slot.rest = without_lists(teams, group, limit - cost, j)
            own[j] = max(own[j], cost + slot.rest) if fits else own[j]
    for j in range(len(own)):
        own[j] = max(0.0, min(own[j], limit) - 1e-13 * abs(limit) - 1e-9 - cheapest)
    return 0.0
