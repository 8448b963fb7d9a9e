"""The first steps on any problem: listing its pairs, reducing them, and choosing a relaxation."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.bounds.capacity import CapacityRelaxation
from gscp_tui.solvers.bounds.covering import CoveringRelaxation
from gscp_tui.solvers.bounds.relaxation import Relaxation
from gscp_tui.solvers.bounds.sifting import SiftedRelaxation
from gscp_tui.solvers.memory import require_memory
from gscp_tui.solvers.pairs import EMPTY, FIRST_REAL, FORBIDDEN, FORCED, MASK_BITS, Pairs
from gscp_tui.solvers.presolve.dominance import reduced
from gscp_tui.solvers.presolve.listing import useful_pairs, without_forced
from gscp_tui.solvers.presolve.shared_rows import busiest_moment
from gscp_tui.solvers.presolve.team_rules import ruled_pairs
from gscp_tui.solvers.presolve.transport import is_transport, solve_transport
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.reduction import PlainReduction, Reduction
from gscp_tui.solvers.threads import in_thread

_BYTES_A_PLACE = 32
"""A team lists each of its empty places, and a search keeps several copies."""


class Presolved(NamedTuple):
    relaxation: Relaxation | None
    """None if presolve has left nothing to decide."""
    cover: Assignment | None
    """The cover that presolve found, if any."""
    complete: bool
    """Whether every useful pair is there. If not, the relaxation's bounds prove nothing."""
    bound: float


def require_room(reduction: Reduction) -> None:
    if reduction.partial and not isinstance(reduction, PlainReduction):
        places = int(reduction.instance.places.sum() + reduction.instance.min_size.sum())
        advice = "lower the counts and sizes that cannot be filled, or use the solver mip"
        require_memory(_BYTES_A_PLACE * places, f"a partial plan of {places:,} places", advice)


def pairs_of(reduction: Reduction) -> tuple[Pairs | None, bool]:
    """None if there is plainly no cover; and whether all useful pairs are there."""
    if isinstance(reduction, PlainReduction):
        return useful_pairs(reduction, reduction.problem)
    return ruled_pairs(reduction)


def presolve(reduction: Reduction, keeps_all: bool = False) -> Generator[None, None, Presolved]:
    """It keeps one cheapest cover; with ``keeps_all``, every cover that has no redundant resource."""
    instance = reduction.instance
    if instance.m == 0:
        if not reduction.is_solution(nobody := Assignment.of()):
            return Presolved(None, None, True, np.inf)
        return Presolved(None, nobody, True, reduction.cost_of(nobody))
    if isinstance(reduction, PlainReduction):
        size = int(reduction.problem.holders.lengths()[reduction.problem.needs.items].sum())
    else:
        size = 4 * int(instance.costs.allowed_counts(instance.m).sum()) * (1 + 4 * instance.is_timed)
    presolved = yield from in_thread(
        size * (10 if instance.m == 1 else 1), lambda: _presolve(reduction, keeps_all)
    )
    if presolved.relaxation is None:
        return presolved
    pairs = presolved.relaxation.pairs
    if (yield from in_thread(size, lambda: is_transport(pairs))):
        bound, chosen = yield from solve_transport(pairs)
        if chosen is not None and (pairs.rules is None or pairs.is_cover(chosen)):
            presolved = presolved._replace(cover=pairs.assignment(chosen))
        if presolved.complete:
            presolved = presolved._replace(bound=bound)
    return presolved


def _presolve(reduction: Reduction, keeps_all: bool) -> Presolved:
    pairs, complete = pairs_of(reduction)
    is_one_group, is_plain = (
        reduction.instance.m == 1 and not keeps_all,
        isinstance(reduction, PlainReduction),
    )
    if pairs is not None and pairs.rules is not None:
        relaxation = CapacityRelaxation(pairs)
        if not (_is_multicover(pairs) and relaxation.prices_slowly()):
            return Presolved(relaxation, None, complete, busiest_moment(reduction))
        given = (pairs.states == FORCED) | pairs.required[pairs.arrays.resource]
        pairs = pairs.after(given.nonzero()[0])
    if pairs is not None:
        pairs = reduced(pairs) if is_one_group and is_plain else without_forced(pairs)
    if pairs is None:
        return Presolved(None, None, complete, np.inf if complete else 0.0)
    bound = pairs.offset if complete else _dearest_needs(pairs.problem) if is_plain else 0.0
    if len(pairs.counts) == 0:
        return Presolved(None, pairs.settled, complete, bound)
    return Presolved(SiftedRelaxation(pairs) if is_one_group else relax(pairs), None, complete, bound)


def _is_multicover(pairs: Pairs) -> bool:
    """Whether it is one group, with no rules but counts and members that it must have."""
    rules = pairs.rules
    if rules is None or pairs.needs.rows > 1 or not pairs.is_unweighted or pairs.reduction.partial:
        return False
    if rules.has_lists or rules.one_role[0]:
        return False
    is_placed = pairs.required[pairs.arrays.resource].sum() == pairs.required.sum()
    return bool(is_placed and rules.room[0] >= len(pairs) - FIRST_REAL and pairs.states[EMPTY] == FORBIDDEN)


def _dearest_needs(problem: Problem) -> float:
    """A bound that needs no pairs: each group pays at least for the cheapest holder of any one need."""
    least = np.minimum.reduceat(problem.costs.items, problem.costs.start[:-1])
    of_skill, of_group = np.full(problem.holders.rows, np.inf), np.zeros(problem.needs.rows)
    np.minimum.at(of_skill, problem.has.items, least[problem.has.owners()])
    np.maximum.at(of_group, problem.needs.owners(), of_skill[problem.needs.items])
    return float(of_group.sum())


def relax(pairs: Pairs) -> Relaxation:
    """Relaxes the shared rows, for the stronger bound, unless masks would be slow to price the groups."""
    if pairs.rules is None and (pairs.needs.rows == 1 or pairs.widest > MASK_BITS):
        return CoveringRelaxation(pairs)
    relaxation = CapacityRelaxation(pairs)
    return relaxation if pairs.rules is not None or relaxation.suits_masks() else CoveringRelaxation(pairs)
