"""The master LP between nodes: taking up a stored basis, and probing a branch."""

import math

import numpy as np
import pytest

from gscp_tui import generate
from gscp_tui.solvers.bounds.capacity import CapacityRelaxation
from gscp_tui.solvers.bounds.covering import CoveringRelaxation
from gscp_tui.solvers.presolve.listing import without_forced
from gscp_tui.solvers.tree.branching import decide, shares_of
from gscp_tui.solvers.tree.lp import PIVOTS
from gscp_tui.solvers.tree.master import Decisions
from gscp_tui.solvers.tree.masters import master_for
from gscp_tui.solvers.tree.probing import Prober
from tests.oracle import finished
from tests.solvers.problems import plain_pairs

CUTOFF = 1e6


def fractional_roots(relaxation):
    """Masters with their root solved, and its fractional choices."""
    shape = {"kind": "wage", "skills": 10, "skill_density": 0.3, "need_density": 0.55, "feasible": True}
    roots = []
    for seed in range(30):
        pairs = without_forced(plain_pairs(generate(12, 36, seed=seed, **shape)))
        relaxed = relaxation(pairs)
        list(relaxed.ascend(3))
        master = master_for(relaxed, 0)
        finished(master.solve(Decisions.none(pairs), relaxed.bound, CUTOFF))
        choices, shares = shares_of(pairs, *master.taken())
        if len(choices := choices[abs(shares - 0.5) < 0.49]):
            roots.append((master, choices))
    assert len(roots) > 4
    return roots


def branch(master, choice, take):
    decisions = Decisions.none(master.pairs)
    decide(master.pairs, decisions, int(choice), take)
    return decisions


def solve_without_pricing(master, decisions):
    """The objective, and how many pivots it took."""
    master.restrict(decisions)
    before = master.pool.lp.tally[PIVOTS]
    finished(master._run_simplex(CUTOFF))
    return master.objective, master.pool.lp.tally[PIVOTS] - before


@pytest.mark.parametrize("relaxation", [CapacityRelaxation, CoveringRelaxation])
def test_another_thread_takes_up_a_basis_whose_teams_it_lacks(relaxation):
    lacked = 0
    for master, choices in fractional_roots(relaxation):
        other, decisions = master.clone(), branch(master, choices[0], False)
        finished(master.solve(decisions, 0, CUTOFF))
        objective, basis = solve_without_pricing(master, decisions)[0], master.pool.basis()
        lacked += other.pool.lacking(basis).rows
        finished(other.resume(basis))
        taken_up = other.pool.basis()
        assert taken_up.keys[taken_up.basic].tolist() == basis.keys[basis.basic].tolist()
        assert solve_without_pricing(other, decisions)[0] == pytest.approx(objective, abs=0.02)
    assert lacked


def test_a_basis_taken_up_again_needs_no_pivot():
    for master, choices in fractional_roots(CapacityRelaxation):
        root = Decisions.none(master.pairs)
        objective, basis = solve_without_pricing(master, root)[0], master.pool.basis()
        assert solve_without_pricing(master, branch(master, choices[0], True))[1] > 0
        finished(master.resume(basis))
        assert solve_without_pricing(master, root) == (pytest.approx(objective, abs=0.02), 0)


@pytest.mark.parametrize("relaxation", [CapacityRelaxation, CoveringRelaxation])
def test_a_probe_gains_no_more_than_its_branch_and_leaves_the_lp_as_it_was(relaxation):
    gains = []
    for master, choices in fractional_roots(relaxation):
        root = Decisions.none(master.pairs)
        objective = solve_without_pricing(master, root)[0]
        prober, tried = Prober(master), choices[[0, -1]]
        probed = [prober.gains(int(choice), CUTOFF - objective) for choice in tried]
        assert solve_without_pricing(master, root) == (pytest.approx(objective), 0)
        for choice, both in zip(tried, probed, strict=True):
            for take, gain in enumerate(both):
                true = solve_without_pricing(master, branch(master, choice, bool(take)))[0] - objective
                assert gain <= true + 0.02
                gains.append(math.isclose(gain, true, abs_tol=0.02))
    assert np.mean(gains) > 0.3
