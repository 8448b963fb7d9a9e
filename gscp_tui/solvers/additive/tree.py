"""Depth-first implicit enumeration, one node at a time, in memory linear in the problem.

A node is a partial assignment. It branches on one open need, with a child for each free resource that could
cover it, cheapest first. A child may not use its elder siblings' pairs, so no assignment is met twice.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.kernels.access import pair_cost
from gscp_tui.solvers.kernels.jit import inline, inner, kernel, now
from gscp_tui.solvers.problem import Problem

WAITING, BRANCHED, COVER, NO_CANDIDATE, SHORTAGE, BOUNDED = range(6)
"""What became of the node at hand."""
OPEN = -1
GRACE = 0.2
"""Seconds past the deadline after which a huge node is left half judged, to go on in the next slice."""
WORK_PER_LOOK = 1 << 14
"""About how many candidates are compared between two looks at the clock."""

LEVEL = np.dtype(
    [
        ("need", "<i8"),
        ("resource", "<i8"),  # the candidate being tried
        ("price", "<f8"),  # its cost
        (
            "others",
            "<f8",
        ),  # the parent's bound without this group's part; plus the price, it bounds the child
        ("cost", "<f8"),  # of the parent's partial assignment
        ("earlier", "<i8"),  # the nearest level above that branched in the same group, or -1
    ]
)
CURSOR = np.dtype(
    [
        ("depth", "<i8"),
        ("outcome", "<i8"),
        ("need", "<i8"),  # the one branched on, or the one without a candidate
        ("short_skill", "<i8"),  # one with fewer free holders than open needs, or -1
        ("cost", "<f8"),
        ("bound", "<f8"),
        ("best", "<f8"),
        ("exhausted", "<i8"),
        ("nodes", "<i8"),
        ("deepest", "<i8"),
        ("work", "<i8"),
    ]
)
GROUP = np.dtype(
    [
        ("price", "<f8"),  # over its open needs, the dearest of their cheapest candidates; 0 with none open
        ("need", "<i8"),  # that need, or -1
        ("resource", "<i8"),  # that candidate
        ("holders", "<i8"),  # how many resources have that skill at all
        ("stale", "<i8"),  # whether the four above must be worked out again
        ("level", "<i8"),  # the deepest level that branched in this group, or -1
    ]
)


class Tree(NamedTuple):
    cursor: np.ndarray
    levels: np.ndarray
    groups: np.ndarray
    outcomes: np.ndarray
    """How many nodes had each outcome."""
    genes: np.ndarray
    group_of: np.ndarray
    """Each need's group."""
    covered_at: np.ndarray
    """The level that covered each need, or ``OPEN``."""
    spare: np.ndarray
    """For each skill, its free holders less the open needs for it."""
    barred: np.ndarray
    """Scratch: ``inf`` for a resource that is taken or may not join the group at hand, else 0."""
    held: np.ndarray
    """Scratch, by skill: all false between uses."""


@kernel
def explore(problem: Problem, tree: Tree, deadline: float, last_node: int) -> None:
    """Visits nodes until a limit, a new best cover, the root's next child, or the end of the tree."""
    cursor = tree.cursor[0]
    while True:
        if cursor.outcome != WAITING:
            if not _move_on(problem, tree):
                cursor.exhausted = 1
                return
            cursor.outcome = WAITING
        if cursor.short_skill < 0 and not _refresh_groups(problem, tree, deadline + GRACE):
            return
        _judge(tree)
        if cursor.outcome == COVER or cursor.depth <= 1 or cursor.nodes >= last_node:
            return
        if cursor.work >= WORK_PER_LOOK:
            cursor.work = 0
            if now() >= deadline:
                return


@inline
def _judge(tree: Tree) -> None:
    """Fathoms the node, or picks the need to branch on: the dearest, then the one for the rarest skill."""
    cursor, groups = tree.cursor[0], tree.groups
    cursor.need, cursor.bound = -1, np.inf
    if cursor.short_skill >= 0:
        cursor.outcome = SHORTAGE
    else:
        bound, price, holders = cursor.cost, -1.0, 0
        for i in range(len(groups)):
            group = groups[i]
            bound += group.price
            if group.need >= 0 and _harder(group.price, group.holders, price, holders):
                cursor.need, price, holders = group.need, group.price, group.holders
        cursor.bound = bound
        if bound == np.inf:
            cursor.outcome = NO_CANDIDATE
        elif bound >= cursor.best:
            cursor.outcome = BOUNDED
        elif cursor.need < 0:
            cursor.outcome, cursor.best = COVER, bound
        else:
            cursor.outcome = BRANCHED
    tree.outcomes[cursor.outcome] += 1
    cursor.nodes += 1
    cursor.deepest = max(cursor.deepest, cursor.depth)
    cursor.work += len(groups)


@inline
def _harder(price: float, holders: int, other_price: float, other_holders: int) -> bool:
    return price > other_price or (price == other_price and holders < other_holders)


@inline
def _move_on(problem: Problem, tree: Tree) -> bool:
    """Goes to the first child of a branched node, else to the next sibling up the tree. False at the end."""
    cursor = tree.cursor[0]
    if cursor.outcome == BRANCHED:
        level, group = tree.levels[cursor.depth], tree.groups[tree.group_of[cursor.need]]
        level.need, level.resource, level.price = cursor.need, group.resource, group.price
        level.others, level.cost, level.earlier = cursor.bound - group.price, cursor.cost, group.level
        group.level = cursor.depth
        cursor.depth += 1
    else:
        while cursor.depth and not _next_sibling(problem, tree):
            cursor.depth -= 1
            level = tree.levels[cursor.depth]
            tree.groups[tree.group_of[level.need]].level = level.earlier
        if cursor.depth == 0:
            return False
    _assign(problem, tree, True)
    return True


@inline
def _next_sibling(problem: Problem, tree: Tree) -> bool:
    """Takes back the deepest level's pair, and picks its next candidate if one could still beat the best."""
    cursor = tree.cursor[0]
    level = tree.levels[cursor.depth - 1]
    _assign(problem, tree, False)
    if level.others + level.price >= cursor.best:
        return False
    group = tree.group_of[level.need]
    _bar_tried(problem, tree, group, True)
    tree.barred[level.resource] = np.inf
    resource, price, _ = _cheapest(problem, tree, level.need, group)
    tree.barred[level.resource] = 0.0
    _bar_tried(problem, tree, group, False)
    level.resource, level.price = resource, price
    return resource >= 0


@inner
def _assign(problem: Problem, tree: Tree, give: bool) -> None:
    """Gives the deepest level's resource to its group, or takes it back."""
    has, needs, cursor = problem.has, problem.needs, tree.cursor[0]
    depth = cursor.depth - 1
    level = tree.levels[depth]
    resource, group, sign = level.resource, tree.group_of[level.need], 1 if give else -1
    tree.genes[resource] = group + 1 if give else 0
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
    for i in range(len(tree.groups)):  # a dearer resource is no need's cheapest candidate there
        tree.groups[i].stale |= pair_cost(problem.costs, resource, i) <= tree.groups[i].price
    tree.groups[group].stale = 1


@inline
def _refresh_groups(problem: Problem, tree: Tree, deadline: float) -> bool:
    """Works out each stale group's part of the bound. False if the deadline came first."""
    cursor = tree.cursor[0]
    for i in range(len(tree.groups)):
        group = tree.groups[i]
        if not group.stale:
            continue
        group.price, group.need, group.resource, group.holders, group.stale = 0.0, -1, -1, 0, 0
        _bar_tried(problem, tree, i, True)
        for need in range(problem.needs.start[i], problem.needs.start[i + 1]):
            if tree.covered_at[need] == OPEN:
                resource, price, holders = _cheapest(problem, tree, need, i)
                if group.need < 0 or price > group.price:
                    group.price, group.need, group.resource = price, need, resource
                    group.holders = holders
        _bar_tried(problem, tree, i, False)
        if cursor.work >= 16 * WORK_PER_LOOK:
            cursor.work = WORK_PER_LOOK
            if now() > deadline:
                return False
    return True


@inner
def _cheapest(problem: Problem, tree: Tree, need: int, group: int) -> tuple[int, float, int]:
    """A need's cheapest candidate (the first of equals) or -1, its cost, and how many hold the skill."""
    holders, skill = problem.holders, problem.needs.items[need]
    chosen, lowest = -1, np.inf
    for k in range(holders.start[skill], holders.start[skill + 1]):
        resource = np.uint32(holders.items[k])
        price = pair_cost(problem.costs, resource, group) + tree.barred[resource]
        if price < lowest:
            chosen, lowest = holders.items[k], price
    count = holders.start[skill + 1] - holders.start[skill]
    tree.cursor[0].work += count
    return chosen, lowest, count


@inner
def _bar_tried(problem: Problem, tree: Tree, group: int, bar: bool) -> None:
    """Bars from a group, or lets in again, the elder siblings of every level that branched in it.

    They are the candidates that come before the level's own by cost and index, so no list is kept.
    """
    holders, depth = problem.holders, tree.groups[group].level
    while depth >= 0:
        level = tree.levels[depth]
        skill = problem.needs.items[level.need]
        for k in range(holders.start[skill], holders.start[skill + 1]):
            resource = np.uint32(holders.items[k])
            price = pair_cost(problem.costs, resource, group)
            if price < level.price or (price == level.price and resource < level.resource):
                tree.barred[resource] = np.inf if bar or tree.genes[resource] else 0.0
        depth = level.earlier
