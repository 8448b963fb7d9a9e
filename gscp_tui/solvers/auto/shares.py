"""Each task's share of a thread's time, by how much it promises. The bound's task starts with 1."""

import math

from gscp_tui.solvers.auto.board import Board, Milestone
from gscp_tui.solvers.auto.stages import Stages
from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.tree.search import Tree

_WIDE_GAP = 0.04
"""As a share of the cost. No proof is then in sight."""
_WIDE_GAP_WITH_ROWS = 0.03
"""The same for HiGHS under further rows, whose cuts raise the bound a little for a long time."""
_LEADING, _LEVEL = 5.0, 1.5
"""Of HiGHS, when its bound is above our own, and level with it."""


def of_tree(tree: Tree, incumbent: Incumbent) -> float:
    """It grows with the part of the root's gap that the tree has closed.

    It stays between 0.15 and 5, so that neither the tree nor the heuristics starve, until half of the gap is
    closed. A small root gap counts as progress for the first few nodes. A tree whose bound is far behind
    another's gets less.
    """
    root = tree.root_bound
    gap = max(incumbent.cutoff - root, 1.0)
    if tree.bound + 1 + 0.5 * gap < incumbent.bound:  # which is rounded up
        return 0.03
    closed = min(max(tree.bound - root, 0.0) / gap, 1.0)
    progress = closed + (gap < 0.1 * root) / (1 + tree.nodes / 8)
    progress = 0.3 if incumbent.cover is None else progress  # the tree alone can rule all out
    return min(max(10 * progress**1.5, 0.15), max(5.0, 20 * closed**2))


def of_local_search(gain: float, incumbent: Incumbent) -> float:
    """At a wide gap it grows with the recent gain."""
    cost = max(incumbent.cost, 1.0)
    if not incumbent.bound < (1 - _WIDE_GAP) * cost < math.inf:
        return 0.4
    return min(0.4 + 1000 * gain / cost, 3.0)


def of_neighbourhoods(own: float, recent: float) -> float:
    """Times their usual share, by their own part of the recent gains. While other searches gain often, those
    are the quicker; a tree pays once they stall."""
    return min(max((1 + 4 * own) / (1 + recent), 0.1), 2.0)


def of_highs(board: Board, stages: Stages) -> float:
    """By how far its bound is behind our own, as a part of our gap. Before its first LP there is only the
    size to go by.

    It gets most of the time while there is no cover. From the ascent to a tree's first branch nothing else
    closes a gap, so it gets more for a while.
    """
    incumbent, size = board.incumbent, max(stages.size * board.pairs.bulk, 1)
    own = max([board.relaxation.bound, *(tree.bound for tree in board.trees)])
    behind = (own - stages.claimed) / max(incumbent.cutoff + 1 - own, 1.0)
    if incumbent.cover is None:
        return _LEADING
    if not stages.claimed:
        share = min(_LEVEL, 30_000 / size) + 0.1
    else:
        share = _LEADING if stages.claimed >= own + 1 else 0.05 + _LEVEL * math.exp(-3 * max(behind, 0.0))
    share = (min(share, _LEVEL) if stages.is_core else share) * (3 if board.lp_is_tight else 1)
    if board.pairs.terms.exist:
        return _with_rows(board, stages, share, min(1, 4000 / size))
    if board.pairs.amounts.size and stages.claimed < own + 1:  # pricing sees a total's knapsack whole
        return share / 4
    if any(tree.nodes for tree in board.trees) or not (
        Milestone.ASCENDED in board.reached or board.lp_is_tight
    ):
        return share
    return max(share, 6 * min(1, 8000 / size) / (1 + stages.seconds / 2))


def _with_rows(board: Board, stages: Stages, share: float, smallness: float) -> float:
    """The tree is slow there, so on a small model HiGHS gets much at first, and then keeps a good share: its
    cuts see the knapsacks of hours, but only after seconds. At a wide gap the covers matter more."""
    incumbent = board.incumbent
    if incumbent.bound < (1 - _WIDE_GAP_WITH_ROWS) * incumbent.cost and stages.seconds > 0.5:
        return min(share, 0.7)
    return max(share, smallness * max(30 / (1 + 3 * stages.seconds), 2.5))
