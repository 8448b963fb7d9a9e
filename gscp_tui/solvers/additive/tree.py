"""Depth-first implicit enumeration (Balas, 1965), one node at a time.

A node is a partial assignment. It branches on one open need, with a child for each free resource that could
cover it, cheapest first. A child may not use its elder siblings' pairs, so no assignment is met twice.
A node is fathomed when it is a cover, cannot become one, or its cost plus its groups' bounds reaches the best
cover's cost.
"""

import numpy as np
from numba import int64, uint32

from gscp_tui.solvers.additive.bounding import bar_tried, bound_group, cheapest
from gscp_tui.solvers.additive.headcount import count_heads
from gscp_tui.solvers.additive.lagrangian import lagrangian_bound
from gscp_tui.solvers.additive.state import (
    BOUNDED,
    BRANCHED,
    COVER,
    NO_CANDIDATE,
    OPEN,
    SHORTAGE,
    WAITING,
    EnumerationTree,
)
from gscp_tui.solvers.kernels.access import pair_cost
from gscp_tui.solvers.kernels.jit import inner, kernel, now
from gscp_tui.solvers.problem import Problem

GRACE = 0.2
"""Seconds past the deadline after which a huge node is left half bounded, to go on in the next slice."""
WORK_PER_CLOCK_CHECK = 1 << 14
"""About how many candidates are compared between two looks at the clock."""


@kernel
def explore(problem: Problem, tree: EnumerationTree, deadline: float, last_node: int) -> None:
    """Visits nodes until a limit, a new best cover, or the proof."""
    cursor, work, late = tree.cursor[0], 0, -np.inf
    while True:
        if cursor.outcome != WAITING:
            if cursor.outcome == BRANCHED:
                _open_level(tree)
            elif not _backtrack(problem, tree):
                cursor.exhausted, cursor.global_bound = 1, np.inf
                return
            _assign(problem, tree, int64(1))  # a bare 1 would compile a second copy
            cursor.outcome = WAITING
        for i in range(len(tree.groups) if cursor.short_skill < 0 else 0):
            if tree.groups[i].stale:
                bar_tried(problem, tree, i, np.inf)
                work += bound_group(problem, tree, i)
                bar_tried(problem, tree, i, 0.0)
                if work >= WORK_PER_CLOCK_CHECK:
                    work, late = 0, now() - deadline
                    if late > GRACE:
                        return
        work += _judge(problem, tree)
        if work >= WORK_PER_CLOCK_CHECK:
            work, late = 0, now() - deadline
        if (
            late >= 0
            or cursor.outcome == COVER
            or cursor.global_bound >= cursor.best
            or cursor.nodes >= last_node
        ):
            return


@inner
def _judge(problem: Problem, tree: EnumerationTree) -> int:
    """Fathoms the node, or picks the group to branch in: the one with the highest bound. Returns the work."""
    cursor = tree.cursor[0]
    bound, highest, cursor.group = cursor.cost, -1.0, -1
    open_groups, work = 0, 0
    for i in range(len(tree.groups)):
        group = tree.groups[i]
        bound += group.bound
        open_groups += group.need >= 0
        if group.need >= 0 and group.bound > highest:
            cursor.group, highest = i, group.bound
    cursor.bound = bound
    if cursor.short_skill >= 0:
        cursor.outcome, cursor.bound = SHORTAGE, np.inf
    elif bound == np.inf:
        cursor.outcome = NO_CANDIDATE
    elif bound >= cursor.best:
        cursor.outcome = BOUNDED
    elif cursor.group < 0:
        cursor.outcome, cursor.best = COVER, bound
    else:
        too_few, work = count_heads(problem, tree, open_groups)
        cursor.outcome = BRANCHED
        if too_few:
            bound = np.inf
            cursor.outcome, cursor.bound = SHORTAGE, bound
        elif cursor.nodes >= tree.lagrangian_from and cursor.best < np.inf:
            lagrangian, looked = lagrangian_bound(problem, tree)
            work += looked
            if lagrangian >= cursor.best:
                cursor.outcome, cursor.bound = BOUNDED, lagrangian
    root = tree.levels[0]  # its children come cheapest first, so the one at hand bounds those that are left
    cursor.global_bound = max(root.bound, root.others + root.price) if cursor.depth else bound
    tree.outcomes[cursor.outcome] += 1
    cursor.nodes += 1
    cursor.deepest = max(cursor.deepest, cursor.depth)
    return work + len(tree.groups)


@inner
def _open_level(tree: EnumerationTree) -> None:
    """Picks the first child of a branched node."""
    cursor = tree.cursor[0]
    level, group = tree.levels[cursor.depth], tree.groups[cursor.group]
    level.group, level.need, level.resource, level.price = (
        cursor.group,
        group.need,
        group.resource,
        group.price,
    )
    level.cost, level.bound, level.others = cursor.cost, cursor.bound, cursor.bound - group.bound
    level.earlier, group.level = group.level, cursor.depth
    cursor.depth += 1


@inner
def _backtrack(problem: Problem, tree: EnumerationTree) -> bool:
    """Takes pairs back until a level has a next candidate that could beat the best. False if none has."""
    cursor = tree.cursor[0]
    while cursor.depth:
        level = tree.levels[cursor.depth - 1]
        _assign(problem, tree, int64(-1))
        if max(level.bound, level.others + level.price) < cursor.best:
            skill = problem.needs.items[level.need]
            bar_tried(problem, tree, level.group, np.inf)
            resource, price = cheapest(problem.holders, problem.costs, tree.barred, skill, level.group)
            bar_tried(problem, tree, level.group, 0.0)
            if resource >= 0:
                level.resource, level.price = resource, price
                return True
        tree.groups[level.group].level = level.earlier
        cursor.depth -= 1
    return False


@inner
def _assign(problem: Problem, tree: EnumerationTree, sign: int) -> None:
    """Gives the deepest level's resource to its group (sign 1), or takes it back (-1)."""
    has, needs, cursor, give = problem.has, problem.needs, tree.cursor[0], sign > 0
    depth = cursor.depth - 1
    level = tree.levels[depth]
    resource, group = uint32(level.resource), level.group
    tree.group_of[resource] = group + 1 if give else 0
    tree.barred[resource] = np.inf if give else 0.0
    cursor.cost, cursor.short_skill = level.cost + level.price, -1
    for k in range(has.start[resource], has.start[resource + 1]):
        tree.held[has.items[k]] = True
    for need in range(needs.start[group], needs.start[group + 1]):
        if tree.held[needs.items[need]] and tree.covered_at[need] == (OPEN if give else depth):
            tree.covered_at[need] = depth if give else OPEN
            tree.spare[needs.items[need]] += sign
    for k in range(has.start[resource], has.start[resource + 1]):
        skill = has.items[k]
        tree.held[skill] = False
        tree.spare[skill] -= sign
        if tree.spare[skill] < 0:
            cursor.short_skill = skill
    for i in range(len(tree.groups)):  # a resource dearer than a group's bound has no part in it
        tree.groups[i].stale |= pair_cost(problem.costs, resource, i) <= tree.groups[i].bound
    tree.groups[group].stale = 1
