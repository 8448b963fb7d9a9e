"""The pricing problem under every rule: one group's cheapest valid team, at costs that include prices.

Teams are sought without ``apart`` and ``together``. Where one breaks either, a branch and bound takes a
member that is at fault with all that follows from it, or leaves that member out.
"""

import numpy as np

from gscp_tui.solvers.kernels.jit import inline, inner
from gscp_tui.solvers.pairs import EMPTY, FIRST_REAL, FORBIDDEN, FORCED, FREE, MASK_BITS, SHORT
from gscp_tui.solvers.pricing.teams.greedy import cheapest_with_roles, some_multicover
from gscp_tui.solvers.pricing.teams.memory import HOPELESS, MENDS_A_SUM, NO_PHANTOM, TeamPricer, ask_sums
from gscp_tui.solvers.pricing.teams.multicover import cheapest_multicover

_EXTENDED = 25
"""As long as no team is known, the branches on lists may take up to this many times the work allowed."""


@inner
def set_costs(pricer: TeamPricer, group: int, states: np.ndarray, prices: np.ndarray) -> None:
    arrays, first = pricer.arrays, pricer.arrays.start[group]
    for j in range(arrays.start[group + 1] - first):
        own, k = pricer.pair[j], np.uint64(first + j)
        own.cost, own.state = arrays.cost[k] + prices[np.uint32(arrays.resource[k])], states[k]
        if own.cost == np.inf and own.state == FREE:
            own.state = FORBIDDEN


@inline
def is_wide(pricer: TeamPricer, group: int) -> bool:
    return pricer.arrays.need_start[group + 1] - pricer.arrays.need_start[group] > MASK_BITS


@inner
def cheapest_valid_team(pricer: TeamPricer, group: int, limit: float, work: int) -> float:
    """A lower bound, at most the limit. The cheapest team found under the limit goes to ``pricer.team``.

    The caller has set each pair's cost and state. A limit of ``inf`` comes back only if there is no team.
    """
    tally, pair, first = pricer.tally[0], pricer.pair, pricer.arrays.start[group]
    count, may_skip = pricer.arrays.start[group + 1] - first, pair[EMPTY].state in (FREE, FORCED)
    tally.size, tally.last_work = -1, tally.work + work
    for j in range(FIRST_REAL, count if may_skip else 0):
        may_skip &= pair[j].state != FORCED
    if may_skip and pair[EMPTY].cost < limit:
        pricer.team[0], tally.size, limit = first + EMPTY, 1, pair[EMPTY].cost
    if pair[EMPTY].state == FORCED or (pricer.rules.has_lists and not tie_companions(pricer, group)):
        return limit
    branches, depth, least, extended = pricer.branches, 0, np.inf, tally.work + _EXTENDED * work
    while True:
        bound = without_lists(pricer, group, limit, NO_PHANTOM)
        at_fault = _at_fault(pricer, group) if tally.trial_cost < limit and pricer.rules.has_lists else -1
        if at_fault < 0 and tally.trial_cost < limit and pricer.rules.sums[group]:
            at_fault = int(ask_sums(pricer, MENDS_A_SUM, group, 0, 0))
        if at_fault >= 0:
            branches[depth].pair, branches[depth].tried, branches[depth].bound = at_fault, 0, bound
            depth += 1
        elif at_fault != HOPELESS:
            least = min(least, bound)
            if tally.trial_cost < limit:
                limit = tally.trial_cost
                _keep_trial(pricer, group)
        while depth > 0:
            branch = branches[depth - 1]
            for j in range(FIRST_REAL, count):
                if pair[j].depth >= depth:
                    pair[j].state, pair[j].depth = FREE, 0
            branch.tried += 1
            if limit == np.inf and tally.work < extended:
                tally.last_work = max(tally.last_work, tally.work + work // 8)
            if branch.tried > 2 or branch.bound >= limit or tally.work > tally.last_work:
                least, depth = least if branch.tried > 2 else min(least, branch.bound), depth - 1
            elif _decide(pricer, group, branch.pair, FORCED if branch.tried == 1 else FORBIDDEN, depth):
                break
        if depth == 0:
            return min(least, limit)


@inner
def without_lists(pricer: TeamPricer, group: int, limit: float, phantom: int) -> float:
    """A lower bound on the teams with members. The trial team is the best found, or costs ``inf``.

    A wide group takes no phantom.
    """
    pricer.tally[0].trial_cost = np.inf
    if pricer.rules.one_role[group]:
        return cheapest_with_roles(pricer, group, phantom)
    if is_wide(pricer, group):
        return some_multicover(pricer, group)
    return cheapest_multicover(pricer, group, limit, phantom)


@inner
def tie_companions(pricer: TeamPricer, group: int) -> bool:
    """Gives companions their mean cost, and forbids them all if one is missing. False if one is forced."""
    pair, rules, possible = pricer.pair, pricer.rules, True
    resources = pricer.arrays.resource[pricer.arrays.start[group] : pricer.arrays.start[group + 1]]
    for turn in range(3):
        for j in range(FIRST_REAL, len(resources)):
            size = rules.block_size[resources[j]]
            if size > 1:
                block = pricer.by_block[rules.block[resources[j]]]
                if turn == 0 and pair[j].state != FORBIDDEN:
                    block.members, block.cost = block.members + 1, block.cost + pair[j].cost
                elif turn == 1 and block.members == size:
                    pair[j].cost = block.cost / size
                elif turn == 1:
                    possible, pair[j].state = possible and pair[j].state != FORCED, FORBIDDEN
                elif turn == 2:
                    block.members, block.cost = 0, 0.0
    return possible


@inner
def _at_fault(pricer: TeamPricer, group: int) -> int:
    """A member of the trial team without a companion, or with one to be apart from; -1 if there is none."""
    rules, at_fault = pricer.rules, -1
    for change in (1, 0, -1):
        for turn in range(pricer.tally[0].trial_size):
            j = pricer.pair[turn].trial
            resource = pricer.arrays.resource[pricer.arrays.start[group] + j]
            block = pricer.by_block[rules.block[resource]]
            block.members += change
            wrong = block.members < rules.block_size[resource]
            for k in range(rules.apart.start[resource], rules.apart.start[resource + 1]):
                pricer.by_list[rules.apart.items[k]] += change
                wrong |= pricer.by_list[rules.apart.items[k]] > 1
            at_fault = j if wrong and change == 0 else at_fault
    return at_fault


@inner
def _decide(pricer: TeamPricer, group: int, chosen: int, state: int, depth: int) -> bool:
    """Gives a pair and its companions the state, and keeps others apart from it. False on a conflict."""
    pair, rules, apart, possible = pricer.pair, pricer.rules, pricer.rules.apart, True
    resources = pricer.arrays.resource[pricer.arrays.start[group] : pricer.arrays.start[group + 1]]
    own = resources[chosen]
    for k in range(apart.start[own], apart.start[own + 1]):
        pricer.by_list[apart.items[k]] = state == FORCED
    for j in range(FIRST_REAL, len(resources)):
        wanted = state if rules.block[resources[j]] == rules.block[own] else FREE
        for k in range(apart.start[resources[j]], apart.start[resources[j] + 1]):
            if pricer.by_list[apart.items[k]] and j != chosen:
                possible, wanted = possible and wanted != FORCED, FORBIDDEN
        if wanted != FREE and pair[j].state == FREE:
            pair[j].state, pair[j].depth = wanted, depth
        possible &= (wanted == FREE) | (wanted == pair[j].state)
    for k in range(apart.start[own], apart.start[own + 1]):
        pricer.by_list[apart.items[k]] = 0
    pricer.tally[0].work += 10 * len(resources)
    return possible


@inner
def _keep_trial(pricer: TeamPricer, group: int) -> None:
    tally, first = pricer.tally[0], pricer.arrays.start[group]
    tally.size = max(1, tally.trial_size + tally.missing)
    pricer.team[0] = first + EMPTY
    for turn in range(tally.trial_size + tally.missing):
        pricer.team[turn] = first + (pricer.pair[turn].trial if turn < tally.trial_size else SHORT)
