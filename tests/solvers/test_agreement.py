"""Every solver against exhaustive search."""

import pytest

from gscp_tui import solve
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.oracle import assert_sound, optimum, small_instance

EXACT = {"additive": 500, "auto": 500, "mip": 200}
"""Each exact solver, and on how many instances to try it."""
HEURISTIC = {"ga": 300, "memetic": 150, "aco": 40}


def cases(count, **size):
    for seed in range(count):
        instance = small_instance(seed, **size)
        yield seed, instance, optimum(instance)


@pytest.mark.parametrize("solver", EXACT)
def test_an_exact_solver_proves_what_exhaustive_search_finds(solver):
    statuses = set()
    for seed, instance, best in cases(EXACT[solver]):
        result = solve(instance, solver)
        assert result.status == ("infeasible" if best is None else "optimal"), seed
        assert_sound(instance, result, best)
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("solver", HEURISTIC)
def test_a_heuristic_is_never_wrong_and_mostly_optimal(solver):
    hits = []
    for seed, instance, best in cases(HEURISTIC[solver]):
        result = solve(instance, solver, seed=seed, generations=40)
        assert_sound(instance, result, best)
        if best is not None:
            hits.append(result.cost == best)
    assert sum(hits) > 0.9 * len(hits)


@pytest.mark.parametrize("solver", EXACT | HEURISTIC)
def test_every_early_stop_is_sound(solver):
    for _, instance, best in cases((EXACT | HEURISTIC)[solver] // 4, most_groups=3, most_resources=14):
        search = Search(instance, Settings(solver))
        for _ in range(25):
            search.advance(steps=1)
            assert_sound(instance, search.result(), best)
            if search.ended:
                break
        search.suspend()


@pytest.mark.parametrize("solver", EXACT | HEURISTIC)
def test_a_run_from_a_known_cover_is_never_worse(solver):
    for _, instance, best in cases((EXACT | HEURISTIC)[solver] // 5):
        rough = solve(instance, "ga", generations=3, population=10)
        if rough.assignment is None:
            continue
        limits = {"generations": 3} if solver in HEURISTIC else {}
        search = Search(instance, Settings(solver, limits), instance.assignment(rough.assignment))
        while not search.ended:
            search.advance()
        search.suspend()
        assert_sound(instance, search.result(), best)
        assert search.cost <= rough.cost
        assert solver in HEURISTIC or search.status == "optimal"
