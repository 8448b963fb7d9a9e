"""The rough LP and HiGHS on cores, against exhaustive search. Small instances end before their turn."""

import threading

import pytest

from gscp_tui import generate, solve
from gscp_tui.solvers.auto import highs, proof, stages
from gscp_tui.solvers.bounds.boolean_lp import BooleanLp
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.oracle import assert_sound, knotty, optimum
from tests.rules_oracle import Judge, assert_keeps_rules, ruled_instance
from tests.solvers.problems import change_strategy, ruled_pairs

SEEDS = 120


@pytest.fixture
def begun(monkeypatch):
    """Leaves `auto` only those two, with tiny cores. For each stage, tells whether it was a core."""
    kinds, begin = [], stages.Stages._begin

    def recorded(self, kept, cover, is_core):
        kinds.append(is_core)
        begin(self, kept, cover, is_core)

    monkeypatch.setattr(stages.Stages, "_begin", recorded)
    others = "by group", "prices", "local search", "neighbourhoods"
    change_strategy(monkeypatch, without=others, highs={"least_core": 2, "first_core": 0.7})
    for name in ("_branch", "_ascend_before_lp"):
        monkeypatch.setattr(proof, name, lambda *_: iter(()))
    monkeypatch.setattr(highs, "suits_boolean_lp", lambda board: board.pairs.needs.rows > 1)
    return kinds


@pytest.mark.parametrize(("jobs", "seeds"), [(1, SEEDS), (2, 30)])
def test_they_prove_what_exhaustive_search_finds(begun, jobs, seeds):
    for seed in range(seeds):
        instance = knotty(seed)
        result, best = solve(instance, jobs=jobs), optimum(instance)
        assert_sound(instance, result, best)
        if best is None or best < 10**6:  # past that, HiGHS's word is no proof
            assert result.status == ("infeasible" if best is None else "optimal"), seed
    assert set(begun) == {True, False}


@pytest.mark.parametrize("partial", [False, True])
def test_they_prove_it_under_every_rule(begun, partial):
    for seed in range(SEEDS):
        judge = Judge(ruled_instance(seed))
        search = Search(judge.instance, Settings("auto", {"partial": partial, "jobs": 1})).run()
        best = judge.best(partial)
        assert_keeps_rules(judge, search.result(), best, partial)
        assert search.ending.proven, seed
        assert best is None or (search.missing, search.cost) == (best[0], float(best[1])), seed
    assert set(begun) == {True, False}


@pytest.mark.parametrize("rules", [{"min_size": 2, "required": 0.3}, {"together": 0.3, "skippable": 0.5}])
def test_the_rough_lp_comes_close_from_below_and_fixes_no_pair_of_an_optimum(rules):
    for seed in range(5):
        instance = generate(6, 60, skills=20, skill_density=0.05, feasible=True, seed=seed, **rules)
        pairs, best = ruled_pairs(instance), solve(instance, "mip")
        lp, used = BooleanLp(pairs), pairs.chosen_by(instance.assignment(best.assignment))
        cost = pairs.cost_of(used)
        for _ in range(8):
            list(lp.run())
            assert lp.bound + lp.reduced_costs()[used].max() <= cost
        assert lp.bound > 0.9 * cost
        assert (lp.bound + lp.reduced_costs() > cost).any()


def test_with_two_jobs_highs_has_its_turns_in_the_other_thread(begun, monkeypatch):
    threads, take_turn = set(), stages.Stages.take_turn

    def recorded(self):
        threads.add(threading.current_thread())
        return take_turn(self)

    monkeypatch.setattr(stages.Stages, "take_turn", recorded)
    for seed in range(20):
        solve(knotty(seed), jobs=2)
    assert threads and threading.current_thread() not in threads
