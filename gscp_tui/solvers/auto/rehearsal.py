"""Calls every kernel of `auto` once, so that compiling or loading is over before the clock starts."""

from gscp_tui.solvers.auto.exact import master_for
from gscp_tui.solvers.auto.ledger import Ledger
from gscp_tui.solvers.auto.tree import Tree
from gscp_tui.solvers.local.rehearsal import rehearsed_relaxations


def rehearse() -> None:
    for relaxation in rehearsed_relaxations():
        ledger = Ledger(relaxation.pairs.problem)
        ledger.expect_at_most(100.0)
        master, tree = master_for(relaxation, 0), Tree(relaxation.pairs, ledger, 0.0)
        list(tree.solve_root(master))
        list(master.columns.reinvert())
