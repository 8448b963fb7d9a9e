"""The arrays that hold the search: one path of the tree, in memory linear in the problem."""

import math
from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.problem import Problem

WAITING, BRANCHED, COVER, NO_CANDIDATE, SHORTAGE, BOUNDED = range(6)
"""What became of the node at hand."""
OPEN = -1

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
        ("floor", "<f8"),  # bounds every node still to come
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


class Tree(NamedTuple):
    cursor: np.ndarray
    levels: np.ndarray
    groups: np.ndarray
    outcomes: np.ndarray
    """How many nodes had each outcome."""
    genes: np.ndarray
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


def make_root(problem: Problem) -> Tree:
    needs, n, skills = problem.needs, problem.has.rows, problem.holders.rows
    tree = Tree(
        cursor=np.zeros(1, CURSOR),
        levels=np.zeros(min(n, len(needs.items)), LEVEL),
        groups=np.zeros(needs.rows, GROUP),
        outcomes=np.zeros(BOUNDED + 1, np.int64),
        genes=np.zeros(n, np.int32),
        covered_at=np.full(len(needs.items), OPEN),
        spare=problem.holders.lengths() - np.bincount(needs.items, minlength=skills),
        barred=np.zeros(n),
        cheapest=np.zeros(len(needs.items)),
        held=np.zeros(skills, np.bool_),
    )
    tree.groups["stale"], tree.groups["level"] = 1, -1
    tree.cursor["best"], tree.cursor["short_skill"] = math.inf, -1
    return tree
