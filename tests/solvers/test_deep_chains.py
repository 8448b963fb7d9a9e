"""Ejection chains for groups that take long to price."""

import math
import pickle

import numpy as np
import pytest

from gscp_tui import generate, solve
from gscp_tui.solvers.bounds.capacity import deepened
from gscp_tui.solvers.local.guide import guide_by
from gscp_tui.solvers.pairs import NO_PAIRS
from gscp_tui.solvers.presolve.steps import relax
from tests.oracle import finished
from tests.solvers.problems import plain_pairs


def broad(seed):
    return generate(
        3, 24, kind="wage", skills=80, need_density=0.9, skill_density=0.4, feasible=True, seed=seed
    )


def guide_for(instance):
    relaxation = relax(plain_pairs(instance))
    list(relaxation.ascend(9))
    deep = finished(deepened(relaxation))
    list(deep.ascend(3))
    return finished(guide_by(relaxation)).by_group(deep), deep.bound


def covers(guide, start=NO_PAIRS):
    found = guide.improve(np.random.default_rng(1), start, math.inf, 30_000_000)
    return [each.tolist() for each in found if each is not None]


@pytest.mark.parametrize("seed", range(3))
def test_each_cover_is_valid_and_cheaper_than_the_last(seed):
    guide, bound = guide_for(instance := broad(seed))
    found = [np.array(each) for each in covers(guide)]
    costs = [guide.pairs.cost_of(each) for each in found]
    assert all(map(guide.pairs.is_cover, found))
    assert costs == sorted(set(costs), reverse=True)
    assert bound <= solve(instance).cost <= costs[-1]


def test_a_copy_sent_to_a_worker_searches_alike_and_completes_a_partial_start():
    guide, _ = guide_for(broad(0))
    start = np.array(covers(guide)[-1][1:])
    found = covers(guide, start)
    assert found == covers(pickle.loads(pickle.dumps(guide)), start)
    assert guide.pairs.is_cover(np.array(found[0]))
