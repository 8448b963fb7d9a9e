"""The kernels behind ``problem.repair``, ``problem.trim`` and ``problem.improve``."""

import numpy as np
from numba import int64

from gscp_tui.solvers.kernels.access import pair_cost
from gscp_tui.solvers.kernels.jit import inline, inner, kernel
from gscp_tui.solvers.kernels.rng import below, uniform
from gscp_tui.solvers.own.teams import NOBODY, Teams, assess, load, move, score_all, score_team, undo

REPAIR, TRIM, IMPROVE = range(3)
_FREE_ONLY, _CHEAPEST, _AT_RANDOM = range(3)
"""Whether and how a team takes members from other teams."""
_TURNS = 12
"""For each group, in a repair. Each turn may leave another group short."""
_PASSES = 30
"""Of the local search, which usually ends within five."""


@kernel
def mend(teams: Teams, population: np.ndarray, task: int) -> None:
    """Changes each individual in place."""
    for k in range(len(population)):
        load(teams, population[k])
        if task != TRIM and score_all(teams)[0]:
            _repair(teams)
        if task != REPAIR:
            _trim_all(teams)
        if task == IMPROVE:
            _improve(teams)
        for j in range(population.shape[1]):
            population[k, j] = teams.resource[j].gene


@inner
def _trim_all(teams: Teams) -> None:
    for gene in range(1, len(teams.group)):
        teams.tally[0].moves = 0
        _trim(teams, gene)


@inner
def _trim(teams: Teams, gene: int) -> None:
    """Drops the members that no place and no rule keeps, the dearest first. It skips no group."""
    group, has, skill, tally = teams.group[gene], teams.has, teams.skill, teams.tally[0]
    count, least = _rank(teams, gene), max(group.min_size, group.skip_cost < np.inf)
    empty = assess(teams, gene)[0]
    for turn in range(count):
        j = teams.ranked[turn].resource
        resource = teams.resource[j]
        if resource.gene != gene or resource.block_pin or resource.block_required:
            continue
        if group.size - resource.block_size < least:
            continue
        if group.one_role or resource.block_size > 1:
            moves, size = tally.moves, group.size
            move(teams, j, int64(0))
            if group.size + resource.block_size != size or assess(teams, gene)[0] > empty:
                undo(teams, moves)
                assess(teams, gene)
            continue
        needed = False
        for k in range(has.start[j], has.start[j + 1]):
            needed |= skill[has.items[k]].needed == tally.team and skill[has.items[k]].left >= 0
        if not needed:
            move(teams, j, int64(0))
            for k in range(has.start[j], has.start[j + 1]):
                skill[has.items[k]].left += 1


@inner
def _rank(teams: Teams, gene: int) -> int:
    """Lists a team's members from the dearest down (Shell's sort), and counts them."""
    ranked, count, j = teams.ranked, 0, teams.group[gene].first
    while j != NOBODY:
        ranked[count].resource, ranked[count].cost = j, pair_cost(teams.costs, j, gene - 1)
        count, j = count + 1, int64(teams.resource[j].next)
    gap = count
    while gap > 1:
        gap = max(gap * 5 // 11, 1)
        for last in range(gap, count):
            while last >= gap and ranked[last - gap].cost < ranked[last].cost:
                a, b = ranked[last - gap], ranked[last]
                a.cost, a.resource, b.cost, b.resource = b.cost, b.resource, a.cost, a.resource
                last -= gap
    return count


@inline
def _price(teams: Teams, j: int, gene: int) -> float:
    """Of a resource and its companions in the team last assessed; ``inf`` if they may not join it."""
    resource, price = teams.resource[j], 0.0
    if resource.block_pin or teams.group[gene].size + resource.block_size > teams.group[gene].max_size:
        return np.inf
    for _ in range(resource.block_size):
        price += pair_cost(teams.costs, j, gene - 1)
        for k in range(teams.apart.start[j], teams.apart.start[j + 1]):
            price = np.inf if teams.listed[teams.apart.items[k]] == teams.tally[0].team else price
        j = int64(teams.resource[j].companion)
    return price


@inner
def _choose(teams: Teams, gene: int, barred: int, taking: int, premium: float) -> int:
    """For the scarcest open need, the holder of the least cost for each place filled (Chvatal, 1979)."""
    holders, has, skill, team = teams.holders, teams.has, teams.skill, teams.tally[0].team
    first, end, anyone = 0, len(teams.resource), True
    for need in range(teams.needs.start[gene - 1], teams.needs.start[gene]):
        own = teams.needs.items[need]
        if skill[own].left > 0 and (anyone or holders.start[own + 1] - holders.start[own] < end - first):
            first, end, anyone = holders.start[own], holders.start[own + 1], False
    chosen, least, most_places = NOBODY, np.inf, max(teams.needs.start[gene] - teams.needs.start[gene - 1], 1)
    for position in range(first, end):
        j = position if anyone else int64(holders.items[position])
        resource = teams.resource[j]
        if resource.leader == barred or resource.gene == gene or (resource.gene and taking == _FREE_ONLY):
            continue
        price = _price(teams, j, gene) + premium
        if resource.gene and taking == _AT_RANDOM:
            price += teams.tally[0].dearest * (2 + 4 * uniform(teams.rng))
        if price < least * most_places:
            places = 0
            for k in range(has.start[j], has.start[j + 1]):
                places += skill[has.items[k]].needed == team and skill[has.items[k]].left > 0
            price /= 1 if teams.group[gene].one_role else max(places, 1)
            if price < least:
                chosen, least = j, price
    return chosen


@inner
def _fill(teams: Teams, gene: int, barred: int, taking: int, premium: float) -> bool:
    """Adds members until no place is empty; False if it cannot. It takes at most two of the cheapest."""
    taken = 0
    while assess(teams, gene)[0]:
        j = _choose(
            teams, gene, barred, _FREE_ONLY if taking == _CHEAPEST and taken == 2 else taking, premium
        )
        if j == NOBODY:
            return False
        taken += teams.resource[j].gene != 0
        move(teams, j, gene)
    return True


@inner
def _empty(teams: Teams, gene: int) -> None:
    """Leaves only those who are pinned."""
    for turn in range(_rank(teams, gene)):
        j = teams.ranked[turn].resource
        if teams.resource[j].gene == gene and not teams.resource[j].block_pin:
            move(teams, j, int64(0))


@inner
def _place(teams: Teams, j: int) -> None:
    """Puts a required resource where it costs least. It opens a skipped group only if it must."""
    chosen, least = 0, np.inf
    for gene in range(1, len(teams.group)):
        group = teams.group[gene]
        opening = 1e30 if group.size == 0 and group.skip_cost < np.inf else 0.0
        price = pair_cost(teams.costs, j, gene - 1) + opening
        if price < least:
            assess(teams, gene)
            price = _price(teams, j, gene) + opening
        if price < least:
            chosen, least = gene, price
    if chosen:
        move(teams, j, chosen)


@inner
def _keep_rules(teams: Teams) -> None:
    """Follows the pins and the leaders of companions, and takes out whoever breaks a team's rules."""
    tally = teams.tally[0]
    for j in range(len(teams.resource)):
        resource, tally.moves = teams.resource[j], 0
        if resource.leader == j and (resource.block_pin or resource.block_size > 1):
            move(teams, j, int64(resource.block_pin or resource.gene))
    for gene in range(1, len(teams.group)):
        tally.moves = 0
        if assess(teams, gene)[1]:
            _trim(teams, gene)
            _evict(teams, gene)


@inner
def _evict(teams: Teams, gene: int) -> None:
    """Takes out each member without whom the team breaks fewer rules, the dearest first."""
    for turn in range(_rank(teams, gene)):
        j, moves, broken = teams.ranked[turn].resource, teams.tally[0].moves, assess(teams, gene)[1]
        if broken == 0:
            return
        if teams.resource[j].gene == gene and not teams.resource[j].block_pin:
            move(teams, j, int64(0))
            if assess(teams, gene)[1] >= broken:
                undo(teams, moves)


@inner
def _repair(teams: Teams) -> None:
    """Fills the groups in random order from the free resources. Where those run out, it trims all teams, and
    then takes members from other groups, which get another turn."""
    _keep_rules(teams)
    tally, group, m = teams.tally[0], teams.group, len(teams.group) - 1
    for k in range(m):
        other = below(teams.rng, k + 1)
        group[k].queue, group[k + 1].queued = group[other].queue, 1
        group[other].queue = k + 1
    head, tail, taking, nobody = 0, m, int64(_FREE_ONLY), int64(NOBODY)
    while head < _TURNS * m:
        tally.moves = 0
        if head == tail:
            for j in range(len(teams.resource) if tally.unplaced else 0):
                if teams.resource[j].required and not teams.resource[j].gene:
                    _place(teams, j)
        else:
            gene = group[head % m].queue
            head, group[gene].queued, optional = head + 1, 0, group[gene].skip_cost < np.inf
            if not score_team(teams, gene)[0]:
                continue
            if not _fill(teams, gene, nobody, int64(_FREE_ONLY), 0.0):
                if taking == _FREE_ONLY:
                    taking = int64(_AT_RANDOM)
                    _trim_all(teams)
                tally.moves = 0
                if not _fill(teams, gene, nobody, _FREE_ONLY if optional else taking, tally.dearest):
                    _empty(teams, gene)
                    if not optional or group[gene].size:  # again from nothing, for a smaller team
                        _fill(teams, gene, nobody, taking, 10 * tally.dearest * uniform(teams.rng))
                if group[gene].size:
                    _trim(teams, gene)
        for k in range(tally.moves):
            for changed in (teams.moves[k].gene, teams.resource[teams.moves[k].resource].gene):
                if changed and not group[changed].queued and score_team(teams, int64(changed))[0]:
                    group[tail % m].queue, group[changed].queued, tail = changed, 1, tail + 1
        if head == tail and not (tally.unplaced and tally.moves):
            break
    for j in range(len(teams.resource) if tally.unplaced else 0):
        tally.moves = 0
        if teams.resource[j].required and not teams.resource[j].gene:
            _place(teams, j)


@inner
def _improve(teams: Teams) -> None:
    """Replaces one member at a time, and opens or skips whole groups, until none of that helps."""
    score_all(teams)
    tally = teams.tally[0]
    for _ in range(_PASSES):
        improved = False
        for j in range(len(teams.resource)):
            for taking in range(_FREE_ONLY, _CHEAPEST + 1):
                if teams.resource[j].gene and not teams.resource[j].block_pin:
                    tally.moves, unplaced = 0, tally.unplaced
                    _replace(teams, j, taking)
                    improved |= _keep_if_better(teams, unplaced)
        for gene in range(1, len(teams.group)):
            if teams.group[gene].skip_cost < np.inf:
                tally.moves, unplaced = 0, tally.unplaced
                if teams.group[gene].size:
                    _empty(teams, gene)
                elif _fill(teams, gene, int64(NOBODY), int64(_FREE_ONLY), 0.0):
                    _trim(teams, gene)
                improved |= _keep_if_better(teams, unplaced)
        if not improved:
            return


@inner
def _replace(teams: Teams, j: int, taking: int) -> None:
    """A team that loses a member to this one is filled from the free resources: a short ejection chain."""
    gene = int64(teams.resource[j].gene)
    move(teams, j, int64(0))
    _fill(teams, gene, int64(teams.resource[j].leader), taking, 0.0)
    moves = teams.tally[0].moves
    _trim(teams, gene)
    for k in range(moves):
        loser = int64(teams.moves[k].gene)
        if loser and loser != gene and score_team(teams, loser)[0]:
            _fill(teams, loser, int64(NOBODY), int64(_FREE_ONLY), 0.0)
            _trim(teams, loser)
    if teams.resource[j].block_required and not teams.resource[j].gene:
        _place(teams, j)


@inner
def _keep_if_better(teams: Teams, unplaced: int) -> bool:
    """Keeps the moves if they leave less missing, or as much for less. ``unplaced`` is from before them."""
    tally = teams.tally[0]
    missing, saved, paid = tally.unplaced - unplaced, 0.0, 0.0
    for keeping in (False, True):
        tally.stamp += 1
        stamp = tally.stamp
        for k in range(tally.moves):
            for gene in (teams.moves[k].gene, teams.resource[teams.moves[k].resource].gene):
                group = teams.group[gene]
                if gene and group.seen != stamp:
                    lacks, cost = score_team(teams, int64(gene))
                    missing, saved, paid = (
                        missing + lacks - group.missing,
                        saved + group.cost - cost,
                        paid + cost,
                    )
                    group.seen = stamp
                    if keeping:
                        group.missing, group.cost = lacks, cost
        if not (keeping or missing < 0 or (missing == 0 and saved > 1e-13 * paid)):
            undo(teams, int64(0))
            return False
    return True
