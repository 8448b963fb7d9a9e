"""The rough LP and HiGHS on cores, against exhaustive search. Small instances end before their turn."""

import numpy as np
import pytest

from gscp_tui import generate, solve
from gscp_tui.model.boolean import boolean_model
from gscp_tui.solvers.auto import stages
from gscp_tui.solvers.auto.ruled import RuledStrategy
from gscp_tui.solvers.auto.strategy import Strategy
from gscp_tui.solvers.mip.program import Program
from gscp_tui.solvers.relax.rough_lp import RoughLp
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.oracle import assert_sound, knotty, optimum
from tests.rules_oracle import Judge, assert_keeps_rules, ruled_instance

SEEDS = 120


@pytest.fixture
def begun(monkeypatch):
    """Leaves `auto` only those two, with tiny cores. For each stage, tells whether it was a core."""
    kinds, begin = [], stages.Stages._begin

    def recorded(self, kept, cover, is_core):
        kinds.append(is_core)
        begin(self, kept, cover, is_core)

    monkeypatch.setattr(stages.Stages, "_begin", recorded)
    monkeypatch.setattr(stages, "_LEAST_CORE", 2)
    monkeypatch.setattr(stages, "_FIRST_CORE", 0.7)
    for name in ("_branch", "_guide_by", "_price_deeply"):
        monkeypatch.setattr(Strategy, name, lambda *_: iter(()))
    for strategy in (Strategy, RuledStrategy):
        monkeypatch.setattr(strategy, "_ascend_before_lp", lambda *_: iter(()))
        monkeypatch.setattr(strategy, "_suits_rough_lp", lambda _, pairs: pairs.needs.rows > 1)
    return kinds


def test_they_prove_what_exhaustive_search_finds(begun):
    for seed in range(SEEDS):
        instance = knotty(seed)
        result, best = solve(instance, jobs=1), optimum(instance)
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
        model, best = boolean_model(instance), solve(instance, "mip")
        matrix = *model.entries, model.values, model.lower, model.upper
        lp = RoughLp(Program(model.cost, model.ceiling, *matrix, *[np.zeros(0)] * 3))
        used = instance.assignment(best.assignment).holds(*model.variables["x"].indices)
        for _ in range(8):
            list(lp.run())
            assert lp.fixing_bounds[: len(used)][used].max() <= best.cost
        assert lp.bound > 0.9 * best.cost
        assert (lp.fixing_bounds > best.cost).any()
