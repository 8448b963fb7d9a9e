"""One group's cheapest team as a set multicover problem, which ``team_lp.py`` solves by LPs.

Where every open need lacks one member and the room cannot bind, it is plain set cover. The search by masks of
``mask_search.py`` then has far quicker nodes, and weaker ones. So the two take turns, beginning with the
one that closed the group's last search.
"""

import numpy as np

from gscp_tui.solvers.kernels.jit import count_bits, inner, lowest_bit
from gscp_tui.solvers.pricing.masks import search_by_masks
from gscp_tui.solvers.pricing.teams.candidates import gather, take_given
from gscp_tui.solvers.pricing.teams.memory import FIRST_SUM, TeamPricer
from gscp_tui.solvers.pricing.teams.team_lp import first_frame, keep_team, remember_duals, search_by_lps

_NODE_WORK = 200
"""What a node of the search by masks counts as."""
_FIRST_SHARE = 30_000
"""The least work of a turn. A turn starts afresh, so each round of two has 12 times the last one's."""
_FOR_A_BOUND = 2_000_000
"""From this much work on, each method's last turn gets all of it. Below, all turns share it."""


@inner
def cheapest_multicover(pricer: TeamPricer, group: int, limit: float, phantom: int) -> float:
    """A lower bound. A team under the limit becomes the trial team. The phantom is a member for nothing."""
    tally, candidates, need = pricer.tally[0], pricer.candidates, pricer.need
    given, room, still_open, bound = take_given(pricer, group, phantom)
    if room < 0:
        return np.inf
    if bound >= limit:
        return bound
    real, lost = gather(pricer, group, room, still_open, limit - bound)
    rows, count, room, bits = 0, real, min(room, real), still_open
    while bits:
        need[rows].row, rows, bits = lowest_bit(bits), rows + 1, bits & bits - 1
    for r in range(rows if pricer.rules.penalty < np.inf else 0):
        candidates[count].cost, candidates[count].mask = pricer.rules.penalty, 1 << need[r].row
        count += 1
    for number in range(tally.sums):
        if need[FIRST_SUM + number].left > 0 or pricer.rules.sides[group, number] <= 0:
            need[rows].row, rows = FIRST_SUM + number, rows + 1
    rows += 1
    dearest = _dearest(pricer, real, count)
    best, members, grace = min(limit - given, 2 * dearest + 1), tally.trial_size, 4 * real * (limit == np.inf)
    habit, budget, least = pricer.habits[group], tally.last_work - tally.work, -np.inf
    last_work, by_lps, share, turns = tally.last_work, habit.by_lps != 0, 2 * habit.work, 0
    in_turns = _is_set_cover(pricer, real, rows, room)
    remember = phantom < 0
    while True:
        began, share = tally.work, max(share, _FIRST_SHARE)
        if in_turns:
            most = budget if budget >= _FOR_A_BOUND else (last_work - began) // (2 - turns % 2)
            tally.last_work = began + max(_FIRST_SHARE, min(share, most))
        if by_lps or not in_turns:
            first_frame(pricer, real, count, rows, room)
            found = search_by_lps(pricer, group, real, count, rows, room, members, best, remember, grace)
        else:
            found = _search_by_masks(pricer, group, still_open, real, count, room, members, best, remember)
        least, best, turns = max(least, found), min(best, tally.trial_cost), turns + 1
        if not in_turns:
            break
        if tally.work < tally.last_work:
            if phantom < 0:
                habit.by_lps, habit.work = by_lps, tally.work - began
            break
        if (turns % 2 == 0 and share >= budget) if budget >= _FOR_A_BOUND else tally.work >= last_work:
            break
        by_lps, share, remember = not by_lps, share * (1 if turns % 2 else 12), remember and not by_lps
    tally.last_work = last_work
    tally.trial_cost += given
    least = np.inf if least > 1.5 * dearest + 0.5 else given + least
    return max(bound, min(least, limit, bound + max(lost, 0.0)))


@inner
def _is_set_cover(pricer: TeamPricer, real: int, rows: int, room: int) -> bool:
    plain = real > 0 and pricer.candidates[0].cost >= 0 and room >= min(real, rows - 1)
    for r in range(rows - 1):
        plain &= pricer.need[r].row < FIRST_SUM and pricer.need[pricer.need[r].row].left == 1
    return plain


@inner
def _dearest(pricer: TeamPricer, real: int, count: int) -> float:
    """What no team can exceed."""
    need, dearest = pricer.need, 0.0
    for j in range(count):
        dearest += max(pricer.candidates[j].cost, 0.0) * (1 if j < real else need[need[j - real].row].left)
    return dearest


@inner
def _search_by_masks(
    pricer: TeamPricer,
    group: int,
    needs: int,
    real: int,
    count: int,
    room: int,
    given: int,
    best: float,
    remember: bool,
) -> float:
    """As ``search_by_lps``. If it is cut short, all the work is spent."""
    tally, masks, value, own = pricer.tally[0], pricer.by_masks, pricer.frames, pricer.by_masks.tally[0]
    for j in range(count):
        copy, candidate = masks.candidates[j], pricer.candidates[j]
        copy.mask, copy.cost, copy.pair, value[j] = candidate.mask, candidate.cost, j, 0.0
    own.candidates, own.size, own.nodes, own.cut_short = count, -1, 0, 0
    nodes = (tally.last_work - tally.work) // _NODE_WORK
    least = search_by_masks(pricer.masks_entry[0], pricer.masks_entry[1], masks, (needs, best, nodes))
    spent = _NODE_WORK * (own.nodes + 1 + count // 8)
    tally.work = tally.last_work if own.cut_short else min(tally.work + spent, tally.last_work - 1)
    rows = count_bits(needs) + 1
    for r in range(rows - 1):
        remember &= masks.dual[0, pricer.need[r].row] < np.inf
    if remember:
        for r in range(rows - 1):
            pricer.need[pricer.need[r].row].dual = masks.dual[0, pricer.need[r].row]
        remember_duals(pricer, group, rows, 0.0)
    for k in range(own.size):
        value[masks.team[k]] = 1.0
    if own.size >= 0:
        keep_team(pricer, value, real, rows, room, given, best)
    return least - 1e-14 * least * (least < best)
