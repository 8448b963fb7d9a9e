"""The arrays that hold the search: one path of the tree, in memory linear in the problem."""

import math
from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.problem import Problem

WAITING, BRANCHED, COVER, NO_CANDIDATE, SHORTAGE, BOUNDED = range(6)
"""What became of the node at hand."""
OPEN = -1
LAGRANGIAN_FROM = 1000
"""The node from which the Lagrangian bound is tried. A smaller tree is done sooner without it."""
LAGRANGIAN_UP_TO = 1 << 12
"""The most pairs with which it is tried: each step looks at every pair."""
MOST_NEEDS = 8
"""How many of a group's open needs it looks at. Each one more tightens it, and doubles its work."""

LEVEL = np.dtype(
    [
        ("group", "<i8"),
        ("need", "<i8"),
        ("resource", "<i8"),  # the candidate being tried
        ("price", "<f8"),  # its cost
        ("cost", "<f8"),  # of the parent's partial assignment
        ("bound", "<f8"),  # the parent's
        ("others", "<f8"),  # that bound without this group's part; plus the price, it bounds the child
        ("earlier", "<i8"),  # the nearest level above that branched in the same group, or -1
    ]
)
CURSOR = np.dtype(
    [
        ("depth", "<i8"),
        ("outcome", "<i8"),
        ("group", "<i8"),  # the one branched in, or the one that cannot be covered
        ("short_skill", "<i8"),  # one with fewer free holders than open needs, or -1
        ("cost", "<f8"),
        ("bound", "<f8"),
        ("global_bound", "<f8"),  # bounds every node still to come
        ("best", "<f8"),
        ("exhausted", "<i8"),
        ("nodes", "<i8"),
        ("deepest", "<i8"),
    ]
)
GROUP = np.dtype(
    [
        ("bound", "<f8"),  # on what its open needs will cost
        ("need", "<i8"),  # the open need to branch on, or -1
        ("resource", "<i8"),  # that need's cheapest candidate
        ("price", "<f8"),  # that candidate's cost
        ("stale", "<i8"),  # whether the four above must be worked out again
        ("level", "<i8"),  # the deepest level that branched in this group, or -1
    ]
)
MATCHING = np.dtype(
    [
        ("mate", "<i8"),  # the group that this resource would cover alone, or -1
        ("search", "<i8"),  # the last group whose search for a mate reached it
        ("after", "<i8"),  # the resource before it on that search's path, or -1
        ("next", "<i8"),  # the resource behind it in that search's queue, or -1
    ]
)
PRICED = np.dtype(
    [
        ("price", "<f8"),  # of a resource to the group at hand, with its multiplier
        ("covers", "<i8"),  # a bit for each of that group's needs that it covers; 0 between uses
        ("subgradient", "<i8"),  # how many groups took it, less one
    ]
)
SET = np.dtype(
    [
        ("price", "<f8"),  # of the cheapest way to cover this set of needs
        ("resource", "<i8"),  # the last one on that way
        ("before", "<i8"),  # the set covered without it
    ]
)


class EnumerationTree(NamedTuple):
    cursor: np.ndarray
    levels: np.ndarray
    groups: np.ndarray
    outcomes: np.ndarray
    """How many nodes had each outcome."""
    group_of: np.ndarray
    """The paper's encoding: 0 for a free resource, else its group plus 1."""
    covered_at: np.ndarray
    """The level that covered each need, or ``OPEN``."""
    spare: np.ndarray
    """For each skill, its free holders less the open needs for it."""
    barred: np.ndarray
    """``inf`` for a resource that is taken or may not join the group at hand, else 0."""
    cheapest: np.ndarray
    """Scratch: the cost of each open need's cheapest candidate."""
    held: np.ndarray
    """Scratch, by skill: all false between uses."""
    matching: np.ndarray
    """Scratch, by resource: the head count's matching."""
    skilled: int
    """How many resources have a skill."""
    multipliers: np.ndarray
    """The Lagrangian multiplier of each resource, at least 0."""
    lagrangian_from: float
    """The node from which the Lagrangian bound is tried, or ``inf``."""
    priced: np.ndarray
    """Scratch, by resource."""
    asked: np.ndarray
    """Scratch: the skill that each bit of a set stands for."""
    sets: np.ndarray
    """Scratch, by set of needs."""


def make_root(problem: Problem) -> EnumerationTree:
    needs, n, skills = problem.needs, problem.has.rows, problem.holders.rows
    tree = EnumerationTree(
        cursor=np.zeros(1, CURSOR),
        levels=np.zeros(min(n, len(needs.items)), LEVEL),
        groups=np.zeros(needs.rows, GROUP),
        outcomes=np.zeros(BOUNDED + 1, np.int64),
        group_of=np.zeros(n, np.int32),
        covered_at=np.full(len(needs.items), OPEN),
        spare=problem.holders.lengths() - np.bincount(needs.items, minlength=skills),
        barred=np.zeros(n),
        cheapest=np.zeros(len(needs.items)),
        held=np.zeros(skills, np.bool_),
        matching=np.zeros(n, MATCHING),
        skilled=int(np.count_nonzero(problem.has.lengths())),
        multipliers=np.zeros(n),
        lagrangian_from=float(LAGRANGIAN_FROM) if n * needs.rows <= LAGRANGIAN_UP_TO else math.inf,
        priced=np.zeros(n, PRICED),
        asked=np.zeros(MOST_NEEDS, np.int64),
        sets=np.zeros(1 << MOST_NEEDS, SET),
    )
    tree.groups["stale"], tree.groups["level"] = 1, -1
    tree.cursor["best"], tree.cursor["short_skill"] = math.inf, -1
    return tree
