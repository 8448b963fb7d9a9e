"""Calls every kernel of the relaxations and the local searches once, so that they are compiled or loaded."""

import numpy as np

from gscp_tui.model.costs import Costs
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.local.guide import any_cover
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.relax.capacity import CapacityRelaxation
from gscp_tui.solvers.relax.core import core_of
from gscp_tui.solvers.relax.covering import CoveringRelaxation
from gscp_tui.solvers.relax.pairs import useful_pairs
from gscp_tui.solvers.relax.relaxation import Relaxation


def warm_up_relaxations() -> list[Relaxation]:
    has = Ragged.of([[0], [0, 1], [1], [0, 1]])
    problem = Problem(
        has,
        has.transposed(2),
        Ragged.of([[0, 1]] * 2),
        Costs(*Ragged.of([[2], [3], [2], [5]], np.float64)),
        0.0,
    )
    pairs = useful_pairs(problem)[0]
    pairs.presolved()
    core_of(pairs, pairs.arrays.cost, 1)
    relaxations: list[Relaxation] = [CapacityRelaxation(pairs), CoveringRelaxation(pairs)]
    for relaxation in relaxations:
        for work in (
            relaxation.ascend(1),
            relaxation.reduced_costs(1.0),
            any_cover(pairs, relaxation.prices, relaxation.need_duals, 0),
        ):
            list(work)
    return relaxations
