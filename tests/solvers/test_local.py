import numpy as np
import pytest

from gscp_tui import generate
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.chains import Chains
from gscp_tui.solvers.local.packing import covering_model
from gscp_tui.solvers.local.weighting import Weighting
from gscp_tui.solvers.pairs import NO_PAIRS
from tests.solvers.problems import plain_pairs

SEARCHES = {
    "chains": lambda pairs, start: Chains(pairs, np.zeros(len(pairs.resources)), 50.0, start, new_rng(1)),
    "weighting": lambda pairs, start: Weighting(covering_model(pairs), start, new_rng(1)),
}


@pytest.fixture
def pairs():
    return plain_pairs(generate(30, 80, kind="tight", min_cost=1, feasible=True))


@pytest.mark.parametrize("name", SEARCHES)
def test_each_cover_is_valid_and_within_the_cutoff(name, pairs):
    search, costs = SEARCHES[name](pairs, NO_PAIRS), [np.inf]
    for _ in range(300):
        if (found := search.run(costs[-1] - 1, 20_000)) is not None:
            assert pairs.is_cover(found)
            assert pairs.cost_of(found) < costs[-1]
            costs.append(pairs.cost_of(found))
    assert len(costs) > 2


@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize("cutoff", [-1.0, 0.0])
def test_a_cutoff_that_nothing_can_meet_finds_nothing(name, cutoff, pairs):
    start = SEARCHES["chains"](pairs, NO_PAIRS).run(np.inf, 10**6)
    assert SEARCHES[name](pairs, start).run(cutoff, 10**5) is None
