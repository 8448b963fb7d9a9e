"""Calls every kernel of `auto` once, so that compiling or loading is over before the clock starts."""

from gscp_tui.solvers.auto.exact import master_for
from gscp_tui.solvers.auto.highs import BooleanForm
from gscp_tui.solvers.auto.incumbent import Incumbent
from gscp_tui.solvers.auto.probing import Prober
from gscp_tui.solvers.auto.tree import Tree
from gscp_tui.solvers.formulation import Formulation
from gscp_tui.solvers.local.warm_up import warm_up_relaxations
from gscp_tui.solvers.relax.deep import DeepRelaxation
from gscp_tui.solvers.relax.rough_lp import RoughLp
from gscp_tui.solvers.relax.transport import solve_assignment


def warm_up() -> None:
    for relaxation in warm_up_relaxations():
        incumbent = Incumbent(Formulation(relaxation.pairs.problem))
        incumbent.expect_at_most(100.0)
        master, tree = master_for(relaxation, 0), Tree(relaxation.pairs, incumbent, 0.0)
        list(tree.solve_root(master))
        list(master.pool.reinvert())
        Prober(master).gains(0, 1.0)
        list(solve_assignment(relaxation.pairs))
        if relaxation.need_duals is not None:
            list(DeepRelaxation(relaxation).can_price())
            list(RoughLp(BooleanForm(relaxation, incumbent, 0).program()[0]).run())
