"""Fathoming by tolls: a bound that sees groups compete for the same resources.

Each free resource carries a toll, and each group takes its cheapest cover, tolls included, as if it were
alone. No assignment pays a toll twice, so those covers less every toll once are a bound, whatever the tolls.
Between tries they rise on the resources that several groups took, and fall on those that none took.
"""

import numpy as np
from numba import uint32

from gscp_tui.solvers.additive.bounding import bar_tried
from gscp_tui.solvers.additive.state import MOST_NEEDS, OPEN, Tree
from gscp_tui.solvers.kernels.access import pair_cost
from gscp_tui.solvers.kernels.jit import inner, lowest_bit
from gscp_tui.solvers.problem import Problem

TRIES = 8
"""How often a node may change the tolls. The next node goes on from there."""
STRIDE = 1.0
"""The share of the gap to the best cover that one change aims to close."""
ROUNDING = 1e-10
"""More than the share of a sum that floating point can get wrong."""


@inner
def bound_by_tolls(problem: Problem, tree: Tree) -> tuple[float, int]:
    """A bound on the node, and the work done. It stops as soon as that reaches the best cover's cost."""
    cursor, tolls, bids, work = tree.cursor[0], tree.tolls, tree.bids, 0
    bound = -np.inf
    for _ in range(TRIES):
        paid, refund, spread = cursor.cost, 0.0, 0
        for resource in range(len(tolls)):
            bids[resource].excess = -1
        for i in range(len(tree.groups)):
            if tree.groups[i].need >= 0:
                bar_tried(problem, tree, i, np.inf)
                price, looked = _cover_alone(problem, tree, i)
                bar_tried(problem, tree, i, 0.0)
                paid, work = paid + price, work + looked
        if paid == np.inf:
            return paid, work
        for resource in range(len(tolls)):
            bid = bids[resource]
            if tree.genes[resource] or (bid.excess < 0 and tolls[resource] == 0):
                bid.excess = 0
            else:
                refund += tolls[resource]
                spread += bid.excess * bid.excess
        work += len(tolls)
        bound = max(bound, np.ceil(paid - refund - ROUNDING * (paid + refund)))  # costs are whole
        if bound >= cursor.best or spread == 0:
            break
        step = STRIDE * (cursor.best - paid + refund) / spread
        for resource in range(len(tolls)):
            tolls[resource] = max(0.0, tolls[resource] + step * bids[resource].excess)
    return bound, work


@inner
def _cover_alone(problem: Problem, tree: Tree, i: int) -> tuple[float, int]:
    """The cheapest cover of a group's first ``MOST_NEEDS`` open needs, built up set by set, and the work."""
    holders, needs, bids, sets = problem.holders, problem.needs, tree.bids, tree.sets
    count, work = 0, 0
    for need in range(needs.start[i], needs.start[i + 1]):
        if tree.covered_at[need] == OPEN and count < MOST_NEEDS:
            skill = tree.asked[count] = needs.items[need]
            for k in range(holders.start[skill], holders.start[skill + 1]):
                bids[uint32(holders.items[k])].covers |= 1 << count
            count += 1
    for resource in range(len(bids)):
        price = pair_cost(problem.costs, resource, i)
        bids[resource].price = price + tree.barred[resource] + tree.tolls[resource]
    full = (1 << count) - 1
    for covered in range(full + 1):
        sets[covered].price = np.inf if covered else 0.0
    for covered in range(full):
        so_far = sets[covered].price
        if so_far < sets[full].price:
            skill = tree.asked[lowest_bit(~covered)]
            work += holders.start[skill + 1] - holders.start[skill]
            for k in range(holders.start[skill], holders.start[skill + 1]):
                bid = bids[uint32(holders.items[k])]
                larger = sets[uint32(covered | bid.covers)]
                if so_far + bid.price < larger.price:
                    larger.price, larger.before, larger.resource = (
                        so_far + bid.price,
                        covered,
                        holders.items[k],
                    )
    for resource in range(len(bids)):
        bids[resource].covers = 0
    covered = full if sets[full].price < np.inf else 0
    while covered:
        bids[sets[covered].resource].excess += 1
        covered = sets[covered].before
    return sets[full].price, work + full + len(bids)
