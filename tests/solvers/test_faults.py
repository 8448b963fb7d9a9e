"""The cases on which set cover tools are known to go wrong, for every solver."""

from dataclasses import replace

import pytest

from gscp_tui import InputError, solve
from gscp_tui.solvers.catalog import SOLVERS
from tests.oracle import assert_sound, build, optimum

G = 10**9
CASES = {
    "one of each": (build([[0]], [[0]], [5]), 5),
    "no groups": (build([[0]], [], [5]), 0),
    "no resources": (build([], [[0]], []), None),
    "no resources and no needs": (build([], [[]], []), 0),
    "nothing at all": (build([], [], []), 0),
    "every resource is forced": (build([[0], [1], [2]], [[0, 1], [2]], [1, 2, 3]), 6),
    "every resource is pinned": (build([[0], []], [[0], []], [1, 2], pins=[1, 2]), 3),
    "the only capable one is free": (build([[0], [1]], [[0]], [0, 3]), 0),
    "all are free, and most redundant": (build([[0], [0, 1], [1], [0, 1]], [[0, 1]], [0] * 4), 0),
    "a cheap one turns redundant": (build([[0], [0, 1]], [[0, 1]], [1, 10]), 10),
    "huge costs one apart": (build([[0], [0], [0]], [[0], [0]], [[G + 1, G], [G, G + 1], G + 1]), 2 * G),
    "tenths": (build([[0], [1], [0, 1]], [[0, 1]], [0.1, 0.2, 0.31]), 0.3),
    "the largest costs": (build([[0], [1], [0, 1]], [[0, 1]], [10**12, 10**12, 10**12 - 1]), 10**12 - 1),
    "a resource is forbidden everywhere": (build([[0], [0], [0]], [[0], [0]], [[None, None], 2, 3]), 5),
    "the only one is forbidden": (build([[0]], [[0]], [[None]]), None),
    "a group is forbidden to all": (build([[0], [0]], [[0], [0]], [[1, None], [1, None]]), None),
    "a group without needs is forbidden to all": (build([[0]], [[0], []], [[1, None]]), 1),
}


def limits(solver):
    return {"jobs": 1} | ({"generations": 40} if SOLVERS[solver].step_name == "generation" else {})


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_edge_cases_get_the_right_answer(solver, case, partial):
    instance, best = CASES[case]
    assert optimum(instance) == best
    result = solve(instance, solver, partial=partial, **limits(solver))
    assert (result.status == "infeasible") == (best is None)
    if partial and best is None:
        assert result.uncovered
    else:
        assert result.cost == best
        assert_sound(instance, result, best)


@pytest.mark.parametrize("solver", SOLVERS)
def test_odd_names_come_back_unchanged(solver):
    names = ("[/x]", "\x1b[2J", "🙂漢字", "a" * 300)
    plain = build([[0], [1], [2], [3]], [[0], [1], [2], [3]], [1] * 4)
    result = solve(replace(plain, resources=names, groups=names, skills=names), solver, **limits(solver))
    assert result.assignment == {name: [name] for name in names}


@pytest.mark.parametrize("solver", [name for name, spec in SOLVERS.items() if spec.step_name == "node"])
def test_a_solver_s_own_proof_of_infeasibility_is_explained(solver):
    result = solve(build([[0, 1], [2], [2]], [[0, 2], [1], [2]], [1] * 3), solver, jobs=1)
    assert result.status == "infeasible"
    assert result.reason.startswith("g0 needs s0; g1 needs s1; only r0 has s0 or s1")


@pytest.mark.parametrize("cost", [-1, float("nan"), float("-inf"), 1.1e12])
def test_a_cost_out_of_range_is_refused(cost):
    with pytest.raises(InputError, match="resource 'r0': the cost"):
        build([[0]], [[0]], [cost])


def test_costs_whose_sum_would_lose_digits_are_refused():
    with pytest.raises(InputError, match="past the limit of 1e"):
        build([[0]] * 1001, [[0]] * 1001, [10**12] * 1001)
