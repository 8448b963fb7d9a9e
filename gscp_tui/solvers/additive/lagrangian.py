"""Fathoming by Lagrangian relaxation of the capacity rows, which sees groups compete for resources.

Each free resource j has a multiplier p[j] >= 0, and each open group takes its cheapest team at the costs
c[j,i] + p[j], as if it were alone. For any multipliers,

    L(p) = the node's cost + the sum of those teams' costs - sum(p[j] over the free resources)

is a bound. They move along the subgradient g[j] = takers[j] - 1 by Polyak's step, (best - L) / |g|^2.
"""

import numpy as np
from numba import uint32

from gscp_tui.solvers.additive.bounding import bar_tried
from gscp_tui.solvers.additive.state import MOST_NEEDS, OPEN, EnumerationTree
from gscp_tui.solvers.kernels.access import pair_cost
from gscp_tui.solvers.kernels.jit import inner, lowest_bit
from gscp_tui.solvers.problem import Problem

STEPS = 8
"""Subgradient steps at a node: more fathom more nodes, each more slowly. The next node goes on from there."""
STEP_FACTOR = 1.0
"""The share of the gap to the best cover that one change aims to close."""
ROUNDING = 1e-10
"""More than the share of a sum that floating point can get wrong."""


@inner
def lagrangian_bound(problem: Problem, tree: EnumerationTree) -> tuple[float, int]:
    """A bound on the node, and the work done. It stops as soon as that reaches the best cover's cost."""
    cursor, multipliers, priced, work = tree.cursor[0], tree.multipliers, tree.priced, 0
    bound = -np.inf
    for _ in range(STEPS):
        paid, multiplier_sum, norm = cursor.cost, 0.0, 0
        for resource in range(len(multipliers)):
            priced[resource].subgradient = -1
        for i in range(len(tree.groups)):
            if tree.groups[i].need >= 0:
                bar_tried(problem, tree, i, np.inf)
                price, looked = _cover_alone(problem, tree, i)
                bar_tried(problem, tree, i, 0.0)
                paid, work = paid + price, work + looked
        if paid == np.inf:
            return paid, work
        for resource in range(len(multipliers)):
            record = priced[resource]
            if tree.group_of[resource] or (record.subgradient < 0 and multipliers[resource] == 0):
                record.subgradient = 0
            else:
                multiplier_sum += multipliers[resource]
                norm += record.subgradient * record.subgradient
        work += len(multipliers)
        bound = max(
            bound, np.ceil(paid - multiplier_sum - ROUNDING * (paid + multiplier_sum))
        )  # costs are whole
        if bound >= cursor.best or norm == 0:
            break
        step = STEP_FACTOR * (cursor.best - paid + multiplier_sum) / norm
        for resource in range(len(multipliers)):
            multipliers[resource] = max(0.0, multipliers[resource] + step * priced[resource].subgradient)
    return bound, work


@inner
def _cover_alone(problem: Problem, tree: EnumerationTree, i: int) -> tuple[float, int]:
    """The cheapest cover of a group's first ``MOST_NEEDS`` open needs, and the work. A DP over subsets."""
    holders, needs, priced, sets = problem.holders, problem.needs, tree.priced, tree.sets
    count, work = 0, 0
    for need in range(needs.start[i], needs.start[i + 1]):
        if tree.covered_at[need] == OPEN and count < MOST_NEEDS:
            skill = tree.asked[count] = needs.items[need]
            for k in range(holders.start[skill], holders.start[skill + 1]):
                priced[uint32(holders.items[k])].covers |= 1 << count
            count += 1
    for resource in range(len(priced)):
        price = pair_cost(problem.costs, resource, i)
        priced[resource].price = price + tree.barred[resource] + tree.multipliers[resource]
    full = (1 << count) - 1
    for covered in range(full + 1):
        sets[covered].price = np.inf if covered else 0.0
    for covered in range(full):
        so_far = sets[covered].price
        if so_far < sets[full].price:
            skill = tree.asked[lowest_bit(~covered)]
            work += holders.start[skill + 1] - holders.start[skill]
            for k in range(holders.start[skill], holders.start[skill + 1]):
                record = priced[uint32(holders.items[k])]
                larger = sets[uint32(covered | record.covers)]
                if so_far + record.price < larger.price:
                    larger.price, larger.before, larger.resource = (
                        so_far + record.price,
                        covered,
                        holders.items[k],
                    )
    for resource in range(len(priced)):
        priced[resource].covers = 0
    covered = full if sets[full].price < np.inf else 0
    while covered:
        priced[sets[covered].resource].subgradient += 1
        covered = sets[covered].before
    return sets[full].price, work + full + len(priced)
