"""Calls every kernel of `auto` and `memetic` once, so that no timed work waits for the compiler."""

from dataclasses import replace

import numpy as np

from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import Rules
from gscp_tui.solvers.bounds.capacity import CapacityRelaxation
from gscp_tui.solvers.bounds.covering import CoveringRelaxation
from gscp_tui.solvers.bounds.relaxation import Relaxation
from gscp_tui.solvers.bounds.sifting import SiftedRelaxation
from gscp_tui.solvers.core import core_of
from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.chains import Chains
from gscp_tui.solvers.local.first_cover import any_cover
from gscp_tui.solvers.local.partition import best_of_both
from gscp_tui.solvers.local.unicost import SwapRun
from gscp_tui.solvers.pairs import NO_PAIRS, Pairs
from gscp_tui.solvers.presolve.dominance import reduced
from gscp_tui.solvers.presolve.listing import without_forced
from gscp_tui.solvers.presolve.steps import pairs_of
from gscp_tui.solvers.presolve.transport import solve_transport
from gscp_tui.solvers.pricing.deep import method_for
from gscp_tui.solvers.pricing.groups import Pricing
from gscp_tui.solvers.reduction import PlainReduction, RuledReduction


def warm_up_searches() -> list[Relaxation]:
    pairs = _tiny_pairs([[0], [0, 1], [1], [0, 1]], [[0, 1]] * 2)
    without_forced(pairs)
    core_of(pairs, pairs.arrays.cost, 1)
    list(solve_transport(pairs))
    relaxations: list[Relaxation] = [by_group := CapacityRelaxation(pairs), CoveringRelaxation(pairs)]
    method_for(pairs, by_group.pricing.pricer, np.zeros(pairs.places))
    for relaxation in relaxations:
        list(relaxation.ascend(1))
        list(relaxation.reduced_costs(1.0))
        list(any_cover(pairs, relaxation.prices, relaxation.need_duals, 0))
    set_cover = reduced(_tiny_pairs([[0, 1], [1, 2], [0, 2]], [[0, 1, 2]]))
    assert set_cover is not None
    list(SiftedRelaxation(set_cover).ascend(1))
    run = SwapRun(set_cover, np.random.default_rng(0), NO_PAIRS, varied=False)
    next(run.search())
    list(best_of_both(set_cover, run.best, run.best))
    return relaxations


def warm_up_trees(relaxations: list[Relaxation]) -> None:
    """`memetic` has none, and so does not import them."""
    from gscp_tui.solvers.tree.masters import master_for
    from gscp_tui.solvers.tree.probing import Prober
    from gscp_tui.solvers.tree.search import Tree

    for relaxation in relaxations:
        incumbent, master = Incumbent(relaxation.pairs.reduction), master_for(relaxation, 0)
        incumbent.expect_at_most(100.0)
        list(Tree(relaxation.pairs, incumbent, 0.0).solve_root(master))
        list(master.pool.reinvert())
        Prober(master).gains(0, 1.0)


def warm_up_rules(with_time: bool) -> None:
    """Pricing's one further method, and for time its sums, the chains' ledger and belief propagation."""
    Pricing(_tiny_pairs([[0], [1]], [[0, 1]], Rules(one_role=np.ones(1, bool))))
    if with_time:
        pairs = _tiny_pairs([[0]], [[0]], Rules(hire_cost=np.ones(1), most=np.ones(1)))
        from gscp_tui.solvers.local.beliefs import believed_pairs

        list(believed_pairs(pairs, 1.0, 4, np.random.default_rng(0)))
        Chains(pairs, np.zeros(len(pairs.rows.most)), 1.0, NO_PAIRS, new_rng(0))


def _tiny_pairs(has: list[list[int]], needs: list[list[int]], rules: Rules | None = None) -> Pairs:
    names, costs = tuple("abcd"), Costs(*Ragged.of([[1]] * len(has), np.float64))
    pins = np.zeros(len(has), np.int32)
    instance = Instance(
        "", names[: len(has)], names[: len(needs)], names, Ragged.of(has), Ragged.of(needs), costs, pins
    )
    pairs = pairs_of(
        RuledReduction(replace(instance, rules=rules), False)
        if rules
        else PlainReduction(instance, False, None)
    )[0]
    assert pairs is not None
    return pairs
