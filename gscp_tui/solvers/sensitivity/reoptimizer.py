"""Branch and price from the root's LP, with one resource left out or taken.

All questions share one master, so each starts with the columns, the basis and the fixing bounds at hand.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.bounds.relaxation import Relaxation
from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.pairs import FORBIDDEN, MASK_BITS, Pairs
from gscp_tui.solvers.presolve.steps import pairs_of, relax
from gscp_tui.solvers.problem import cutoff_below
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.sensitivity.variants import Stop
from gscp_tui.solvers.tree.branching import decide
from gscp_tui.solvers.tree.column_pool import TooLarge
from gscp_tui.solvers.tree.master import Decisions, Master
from gscp_tui.solvers.tree.masters import master_for
from gscp_tui.solvers.tree.search import Tree

Offer = Callable[[Assignment | None], Assignment | None]
"""Takes any cover that turns up, and gives the best one known that answers the question."""

_NO_CHOICE = -1
_FIXING_GAP = 6
"""Reduced costs are exact up to this many mean costs of a need. More rule out more pairs, and take longer."""


class _Cutoff(Incumbent):
    """Hands every cover on, and keeps the cutoff just below the best answer."""

    def __init__(self, reduction: Reduction, pairs: Pairs, offer: Offer) -> None:
        self.steps, self.cutoff = 0, pairs.offset + pairs.dearest
        self._reduction, self._offer = reduction, offer
        self._lower_to(offer(None))

    def offer(self, cover: Assignment) -> None:
        self._lower_to(self._offer(self._reduction.to_instance(cover)))

    def _lower_to(self, best: Assignment | None) -> None:
        if best is not None:
            cost = self._reduction.objective(best)
            self.cutoff = min(self.cutoff, cutoff_below(cost, self._reduction.units.slack))


class _Subtree(Tree):
    """What lies below one branch of the root."""

    def __init__(self, root: Tree, cutoff: _Cutoff, choice: int, take: bool) -> None:
        super().__init__(root.pairs, cutoff, root.root_bound)
        self.fixing_bounds[:] = root.fixing_bounds
        self._first_branch = choice, take

    def _decisions_at(self, node: Any) -> Decisions:
        decisions = super()._decisions_at(node)
        if self._first_branch[0] != _NO_CHOICE:
            decide(self.pairs, decisions, *self._first_branch)
        return decisions


class Reoptimizer:
    """Its bounds hold for the covers with no redundant resource, in the instance's costs."""

    def __init__(self, reduction: Reduction, root: Tree, master: Master) -> None:
        self._reduction, self._root, self._master = reduction, root, master
        self.prices = np.zeros(reduction.instance.n + 1)
        """The root's, which estimate how much each resource would be missed."""
        own = root.pairs.resources[root.pairs.resources <= reduction.instance.n]
        self.prices[own] = master.prices[: len(own)]

    @classmethod
    def at_root(cls, reduction: Reduction, stop: Stop, offer: Offer) -> "Reoptimizer | None":
        """None if the instance is too large for a tree, or its root is not solved in time."""
        relaxation = _relaxation(reduction)
        if relaxation is None or not _completes(relaxation.ascend(12), stop):
            return None
        pairs, gap = relaxation.pairs, _FIXING_GAP * relaxation.unit
        root = Tree(pairs, _Cutoff(reduction, pairs, offer), relaxation.bound)
        try:
            master = master_for(relaxation, 0)
            solved = _completes(root.solve_root(master, gap), stop)
        except TooLarge:
            return None
        return cls(reduction, root, master) if solved else None

    def bound(self, resource: int, take: bool, offer: Offer, stop: Stop) -> float:
        """Searches until told to stop. ``inf`` proves that nothing beats the best that ``offer`` knows."""
        root = self._root
        cutoff, least = _Cutoff(self._reduction, root.pairs, offer), math.inf
        for choice, bound in self._branches(resource, take):
            if bound <= cutoff.cutoff and not stop():
                tree = _Subtree(root, cutoff, choice, take)
                _completes(self._search(tree), stop)
                bound = max(bound, tree.bound)
            least = min(least, bound)
        return math.inf if least > cutoff.cutoff else self._reduction.units.bound(max(least, 0))

    def _branches(self, resource: int, take: bool) -> list[tuple[int, float]]:
        """Choices that together hold every answer, each with a bound, the most promising first."""
        root, pairs = self._root, self._root.pairs
        j = int(pairs.resources.searchsorted(resource))
        if j == len(pairs.resources) or pairs.resources[j] != resource:
            return [] if take else [(_NO_CHOICE, root.root_bound)]
        if not take:
            return [(len(pairs) + j, root.root_bound)]
        own = pairs.uses.row(j)
        own = own[pairs.states[own] != FORBIDDEN]
        bounds = np.maximum(root.fixing_bounds[own], root.root_bound)
        if len(own) > 1 and pairs.branchable[len(pairs) + j] and self._master.pool.index.row_of[j] >= 0:
            return [(len(pairs) + j, float(bounds.min()))]
        return [(int(own[k]), float(bounds[k])) for k in bounds.argsort(kind="stable")]

    def _search(self, tree: Tree) -> Iterator[None]:
        try:
            yield from tree.solve_root(self._master, 0.0)
            yield from tree.dive(self._master)
            yield from tree.explore(self._master)
        except TooLarge:
            return


def _relaxation(reduction: Reduction) -> Relaxation | None:
    """Without presolve, which would settle resources that may have to leave."""
    pairs, complete = (
        (None, False) if reduction.is_settled or not reduction.instance.m else pairs_of(reduction)
    )
    if pairs is None or not complete or (pairs.rules and pairs.widest > MASK_BITS):
        return None
    return relax(pairs)


def _completes(work: Iterator[None], stop: Stop) -> bool:
    return not any(stop() for _ in work)
