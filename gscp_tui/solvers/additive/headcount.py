"""Fathoming by head count: whether the free resources can go round the open groups.

An open group takes at least two more resources, unless one covers all its open needs alone. With fewer than
two for each, enough groups must be matched to such resources, each to its own. So a node is infeasible if

    free resources < 2 * open groups - size of a maximum bipartite matching (found by augmenting paths)
"""

import numpy as np
from numba import uint32

from gscp_tui.solvers.additive.bounding import bar_tried
from gscp_tui.solvers.additive.state import OPEN, EnumerationTree
from gscp_tui.solvers.kernels.access import pair_cost
from gscp_tui.solvers.kernels.jit import inline, inner
from gscp_tui.solvers.problem import Problem

MOST_WORK = 1 << 16
"""About how many candidates a node may look at. Past that the node passes: a larger tree, of quick nodes."""
NOBODY = -1


@inner
def count_heads(problem: Problem, tree: EnumerationTree, open_groups: int) -> tuple[bool, int]:
    """Whether the free resources are proven too few, and the work done."""
    wanted = 2 * open_groups - (tree.skilled - tree.cursor[0].depth)
    if wanted <= 0:
        return False, 0
    for resource in range(len(tree.matching)):
        tree.matching[resource].mate = tree.matching[resource].search = NOBODY
    untried, work = open_groups, len(tree.matching)
    for i in range(len(tree.groups)):
        if wanted == 0 or wanted > untried or work > MOST_WORK:
            break
        if tree.groups[i].need >= 0:
            matched, work = _match(problem, tree, i, work)
            wanted -= matched
            untried -= 1
    return wanted > untried, work


@inner
def _match(problem: Problem, tree: EnumerationTree, first: int, work: int) -> tuple[bool, int]:
    """Looks breadth first for an augmenting path from a group. Out of work, it takes one for granted."""
    holders, matching = problem.holders, tree.matching
    i, left, last = first, NOBODY, NOBODY  # ``left`` is the resource that group ``i`` would give up
    head = NOBODY
    while work <= MOST_WORK:
        skill, free = problem.needs.items[tree.groups[i].need], NOBODY
        bar_tried(problem, tree, i, np.inf)
        for k in range(holders.start[skill], holders.start[skill + 1]):
            resource = uint32(holders.items[k])
            entry = matching[resource]
            if entry.search != first and _covers_alone(problem, tree, resource, i):
                entry.search, entry.after, entry.next = first, left, NOBODY
                if entry.mate == NOBODY:
                    free = holders.items[k]
                    break
                if head == NOBODY:
                    head = holders.items[k]
                else:
                    matching[last].next = holders.items[k]
                last = holders.items[k]
        bar_tried(problem, tree, i, 0.0)
        work += holders.start[skill + 1] - holders.start[skill]
        if free != NOBODY:
            while free != NOBODY:
                after = matching[free].after
                matching[free].mate = first if after == NOBODY else matching[after].mate
                free = after
            return True, work
        if head == NOBODY:
            return False, work
        i, left, head = matching[head].mate, head, matching[head].next
    return True, work


@inline
def _covers_alone(problem: Problem, tree: EnumerationTree, resource: int, group: int) -> bool:
    has, needs = problem.has, problem.needs
    if pair_cost(problem.costs, resource, group) + tree.barred[resource] == np.inf:
        return False
    for k in range(has.start[resource], has.start[resource + 1]):
        tree.held[has.items[k]] = True
    alone = True
    for need in range(needs.start[group], needs.start[group + 1]):
        alone &= tree.covered_at[need] != OPEN or tree.held[needs.items[need]]
    for k in range(has.start[resource], has.start[resource + 1]):
        tree.held[has.items[k]] = False
    return alone
