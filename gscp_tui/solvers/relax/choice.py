"""The first steps on any problem: listing its pairs, presolve, and choosing the relaxation that suits it."""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.relax.capacity import CapacityRelaxation
from gscp_tui.solvers.relax.covering import CoveringRelaxation
from gscp_tui.solvers.relax.dominance import ReducedPairs
from gscp_tui.solvers.relax.first_order import FirstOrderRelaxation
from gscp_tui.solvers.relax.pairs import MASK_BITS, Pairs, useful_pairs
from gscp_tui.solvers.relax.relaxation import Relaxation, in_thread

_ALWAYS_EASY = 16
"""Groups of at most this many needs are priced quickly whatever the costs, so no trial is made."""
_EASY_NODES = 2500
"""The mean nodes to price a wide group, past which many quick weak bounds beat a few slow strong ones."""

Reduce = Callable[[Pairs], Pairs | None]
"""Gives what is left to decide, or None if there is no cover."""


class Presolved(NamedTuple):
    relaxation: Relaxation | None
    """None if presolve has left nothing to decide."""
    cover: Assignment | None
    """The cover that presolve then found, if any."""
    complete: bool
    """Whether every useful pair is there. If not, the relaxation's bounds prove nothing."""
    bound: float


def presolve(problem: Problem, reduce: Reduce = Pairs.presolved) -> Generator[None, None, Presolved]:
    size = problem.holders.lengths()[problem.needs.items].sum()
    return in_thread(size if reduce is Pairs.presolved else 10 * size, lambda: _presolve(problem, reduce))


def _presolve(problem: Problem, reduce: Reduce) -> Presolved:
    everything, complete = useful_pairs(problem)
    pairs = reduce(everything)
    if pairs is None:
        return Presolved(None, None, complete, np.inf if complete else 0.0)
    bound = pairs.offset if complete else _dearest_needs(problem)
    if len(pairs.needs.items) == 0:
        return Presolved(None, pairs.settled, complete, bound)
    return Presolved(relax(pairs), None, complete, bound)


def _dearest_needs(problem: Problem) -> float:
    """A bound that needs no pairs: each group pays at least for the cheapest holder of any one need."""
    least = np.minimum.reduceat(problem.costs.items, problem.costs.start[:-1])
    of_skill, of_group = np.full(problem.holders.rows, np.inf), np.zeros(problem.needs.rows)
    np.minimum.at(of_skill, problem.has.items, least[problem.has.owners()])
    np.maximum.at(of_group, problem.needs.owners(), of_skill[problem.needs.items])
    return float(of_group.sum())


def relax(pairs: Pairs) -> Relaxation:
    """Relaxes the capacity rows, for the stronger bound, if the six widest groups are priced quickly."""
    if isinstance(pairs, ReducedPairs):
        return FirstOrderRelaxation(pairs)
    if pairs.needs.rows == 1 or pairs.widest > MASK_BITS:
        return CoveringRelaxation(pairs)
    relaxation = CapacityRelaxation(pairs)
    if pairs.widest > _ALWAYS_EASY:
        widest = np.argsort(-pairs.needs.lengths(), kind="stable")[:6]
        if relaxation.nodes_to_price(widest) > _EASY_NODES * len(widest):
            return CoveringRelaxation(pairs)
    return relaxation
