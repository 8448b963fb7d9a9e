"""What one group's open needs must still cost, and which resources may be tried for them."""

import numpy as np
from numba import int64, uint32, uint64

from gscp_tui.model.costs import Costs
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.additive.state import OPEN, EnumerationTree
from gscp_tui.solvers.kernels.access import pair_cost
from gscp_tui.solvers.kernels.jit import inline, inner
from gscp_tui.solvers.problem import Problem


@inner
def bound_group(problem: Problem, tree: EnumerationTree, i: int) -> int:
    """Bounds a group by its dearest open need, looking one resource ahead. Returns the work done.

    Some candidate must cover that need, and each need that it leaves open then costs its cheapest candidate:
    min over its candidates j of (c[j,i] + max over the open needs k that j lacks of cheapest[k]).
    """
    has, holders, needs, group = problem.has, problem.holders, problem.needs, tree.groups[i]
    first, end, work, rarest = needs.start[i], needs.start[i + 1], 1, 0
    group.bound, group.need, group.price, group.stale = 0.0, -1, -1.0, 0
    for need in range(first, end):
        tree.cheapest[need] = 0.0
        if tree.covered_at[need] == OPEN:
            skill = needs.items[need]
            candidate, price = cheapest(holders, problem.costs, tree.barred, skill, i)
            tree.cheapest[need] = price
            count = holders.start[skill + 1] - holders.start[skill]
            work += count
            if price > group.price or (price == group.price and count < rarest):
                group.need, group.resource, group.price, rarest = need, candidate, price, count
    if group.need < 0:
        return work
    group.bound = np.inf
    skill = needs.items[group.need]
    for k in range(holders.start[skill], holders.start[skill + 1]):
        resource = uint32(holders.items[k])
        price = pair_cost(problem.costs, resource, i) + tree.barred[resource]
        if price < group.bound:
            for position in range(has.start[resource], has.start[resource + 1]):
                tree.held[has.items[position]] = True
            rest = 0.0
            for need in range(first, end):
                rest = max(rest, 0.0 if tree.held[needs.items[need]] else tree.cheapest[need])
            for position in range(has.start[resource], has.start[resource + 1]):
                tree.held[has.items[position]] = False
            group.bound = min(group.bound, price + rest)
            work += end - first
    return work


@inline
def cheapest(holders: Ragged, costs: Costs, barred: np.ndarray, skill: int, group: int) -> tuple[int, float]:
    """A need's cheapest candidate (the first of equals) and its cost; -1 and ``inf`` if it has none."""
    chosen, lowest = -1, np.inf
    for k in range(holders.start[skill], holders.start[skill + 1]):
        resource = uint32(holders.items[uint64(k)])
        price = pair_cost(costs, resource, group) + barred[resource]
        if price < lowest:
            chosen, lowest = int64(resource), price
    return chosen, lowest


@inner
def bar_tried(problem: Problem, tree: EnumerationTree, group: int, bar: float) -> None:
    """Bars from a group (``bar`` is ``inf``), or lets in again (0), what its levels have tried so far.

    Those are the candidates up to each level's own by cost and index, so no list is kept.
    """
    holders, depth = problem.holders, tree.groups[group].level
    while depth >= 0:
        level = tree.levels[depth]
        skill = problem.needs.items[level.need]
        for k in range(holders.start[skill], holders.start[skill + 1]):
            resource = uint32(holders.items[k])
            price = pair_cost(problem.costs, resource, group)
            if price < level.price or (price == level.price and resource <= level.resource):
                tree.barred[resource] = np.inf if tree.group_of[resource] else bar
        depth = level.earlier
