"""Calls every kernel of the relaxations and the local searches once, so that they are compiled or loaded."""

import numpy as np

from gscp_tui.model.costs import Costs
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.local.guide import NO_PAIRS, any_cover
from gscp_tui.solvers.local.partition import best_of_both
from gscp_tui.solvers.local.unicost import SwapRun
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.relax.capacity import CapacityRelaxation
from gscp_tui.solvers.relax.choice import relax
from gscp_tui.solvers.relax.core import core_of
from gscp_tui.solvers.relax.covering import CoveringRelaxation
from gscp_tui.solvers.relax.dominance import reduced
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
    _warm_up_set_cover()
    return relaxations


def _warm_up_set_cover() -> None:
    has = Ragged.of([[0, 1], [1, 2], [0, 2]])
    costs = Costs(*Ragged.of([[1]] * 3, np.float64))
    pairs = reduced(useful_pairs(Problem(has, has.transposed(3), Ragged.of([[0, 1, 2]]), costs, 0.0))[0])
    assert pairs is not None
    list(relax(pairs).ascend(1))
    run = SwapRun(pairs, np.random.default_rng(0), NO_PAIRS, varied=False)
    next(run.search())
    list(best_of_both(pairs, run.best, run.best))
