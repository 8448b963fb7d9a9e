"""Each search of `auto` alone, on schedules that are too large for exhaustive search, beside `mip`."""

import math
import random
from itertools import pairwise

import numpy as np

from gscp_tui import from_dict, solve
from gscp_tui.model.verify import first_violation
from gscp_tui.solvers.auto.neighbourhoods import Neighbourhoods
from gscp_tui.solvers.auto.solver import Auto
from gscp_tui.solvers.bounds.boolean_lp import BooleanLp
from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.beliefs import believed_pairs, suits_beliefs
from gscp_tui.solvers.local.chains import Chains
from gscp_tui.solvers.local.first_cover import any_cover
from gscp_tui.solvers.local.guide import guide_by
from gscp_tui.solvers.pairs import NO_PAIRS
from gscp_tui.solvers.presolve.steps import presolve
from gscp_tui.solvers.reduction import RuledReduction
from tests.oracle import finished
from tests.schedule_oracle import schedule


def solvable(seeds):
    """Each instance with its relaxation, and its optimum in the solvers' units."""
    for seed in seeds:
        instance = from_dict(schedule(seed, most_groups=12, most_pairs=150, most_resources=14))
        if instance.m > 3 and instance.uses_gscp_3 and (best := solve(instance, "mip", jobs=1)).assignment:
            reduction = RuledReduction(instance, False)
            least = reduction.objective(instance.assignment(best.assignment))
            yield seed, instance, finished(presolve(reduction)).relaxation, least


def test_bounds_hold_and_every_search_keeps_every_rule():
    reached, mended = [], 0
    for seed, instance, relaxation, least in solvable(range(150)):
        pairs, rng, lp = relaxation.pairs, np.random.default_rng(seed), BooleanLp(relaxation.pairs)
        list(lp.run())
        assert max(lp.bound, finished(relaxation.evaluate(lp.multipliers(relaxation)))) <= least, seed
        list(relaxation.ascend(9))
        assert relaxation.bound <= least, seed
        guide, incumbent = finished(guide_by(relaxation)), Incumbent(pairs.reduction)
        if (first := finished(any_cover(pairs, 0 * relaxation.prices, None, seed, 4))) is not None:
            incumbent.offer(pairs.assignment(first))
            before = incumbent.cost
            for _ in range(3):
                assert first_violation(instance, incumbent.cover) is None, seed
                list(Neighbourhoods(incumbent, rng).search_one(guide, incumbent.cover))
            assert first_violation(instance, incumbent.cover) is None, seed
            mended += incumbent.cost < before
        covers = [each for each in guide.improve(rng, NO_PAIRS, math.inf, 15_000_000) if each is not None]
        assert all(map(pairs.is_cover, covers)), seed
        reached.append(min(map(pairs.cost_of, covers), default=math.inf) == least)
    assert np.mean(reached) > 0.8 and len(reached) > 20 and mended > 0


def planted_shifts(seed, workers=12, spare=4):
    """Each worker's day is cut into tasks, of which anyone else can do a third."""
    rng, groups = random.Random(seed), []
    people = [{"name": f"w{j}", "skills": [], "hire_cost": 1} for j in range(workers + spare)]
    for owner in people[:workers]:
        cuts = [0, *sorted(rng.sample(range(1, 96), 6)), 96]
        for start, end in pairwise(cuts):
            groups.append({"name": (name := f"t{len(groups)}"), "needs": [name], "start": start, "end": end})
            for each in people:
                each["skills"] += [name] if each is owner or rng.random() < 0.35 else []
    return from_dict({"resources": rng.sample(people, len(people)), "groups": groups})


def test_beliefs_and_the_squeeze_find_a_planted_rota():
    found = 0
    for seed in range(5):
        presolved = finished(presolve(RuledReduction(planted_shifts(seed), False)))
        pairs = presolved.relaxation.pairs
        assert suits_beliefs(pairs) and presolved.bound == 12
        start = finished(believed_pairs(pairs, 12, 1000, np.random.default_rng(seed)))
        chains = Chains(pairs, np.zeros(len(pairs.rows.most)), 1.0, start, new_rng(seed), squeezes=True)
        cover = chains.run(math.inf, 20_000_000)
        assert pairs.is_cover(cover)
        found += pairs.cost_of(cover) == 12
    assert found >= 4


def test_auto_proves_a_planted_rota_without_highs(monkeypatch):
    monkeypatch.setattr(Auto, "strategy", Auto.strategy.without("HiGHS"))
    result = solve(planted_shifts(9), jobs=1)
    assert (result.status, result.cost) == ("optimal", 12)
