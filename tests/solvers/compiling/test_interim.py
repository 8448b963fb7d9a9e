"""`auto` before its kernels are compiled, and as it takes over."""

import pytest

from gscp_tui import generate, load, solve
from gscp_tui.formats.samples import sample_paths
from gscp_tui.model.rules import PLAIN_RULES
from gscp_tui.model.verify import first_violation
from gscp_tui.solvers import search as search_module
from gscp_tui.solvers.compiling import interim
from gscp_tui.solvers.compiling.greedy import greedy_covers
from gscp_tui.solvers.events import End, Event
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.rules_oracle import Judge, assert_keeps_rules, ruled_instance
from tests.solvers.compiling.cold import cold_search

PLAIN_AND_RULED = ["sample:interpreters", "sample:harbour-crews"]


@pytest.fixture
def no_kernels(monkeypatch):
    monkeypatch.setattr(search_module, "load_solver", None)
    monkeypatch.setattr(search_module, "load_trimmer", None)


@pytest.fixture
def no_highs(monkeypatch):
    monkeypatch.setattr(interim, "_MOST_PAIRS", 0)


def until_a_cover(search):
    while search.cost is None:
        search.advance()
    return search


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize("kind", [{}, {"rules": tuple(sorted(PLAIN_RULES, key=str))}], ids=["rules", "plain"])
def test_it_agrees_with_exhaustive_search(no_kernels, kind, partial):
    for seed in range(40):
        judge = Judge(ruled_instance(seed, **kind))
        search = cold_search(judge.instance, partial=partial).run()
        assert search.ending.proven and search.result().solver == "auto", seed
        assert_keeps_rules(judge, search.result(), judge.best(partial), partial)


def test_the_greedy_rule_covers_every_sample_that_has_a_cover():
    for path in sample_paths():
        instance = load(path)
        covers = [each for each in greedy_covers(instance, False) if each is not None]
        assert [first_violation(instance, each) for each in covers] == [None] * (path.stem != "overbooked")


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize("name", PLAIN_AND_RULED)
def test_auto_takes_over_from_the_cover(no_highs, name, partial):
    search = until_a_cover(cold_search(load(name), partial=partial))
    cost, seconds, search.compilation.done = search.cost, search.seconds, True
    assert Event.TAKES_OVER in [note.event for note in search.advance().notes]
    assert search.compilation is None and search.cost <= cost and search.seconds > seconds
    assert (search.run().status, search.cost) == ("optimal", solve(load(name)).cost)


def test_auto_takes_over_from_the_bound_of_highs():
    search = cold_search(generate(20, 100, kind="wage", feasible=True))
    while not search.bound:
        search.advance()
    bound, search.compilation.done = search.bound, True
    search.advance(0.0)
    search.suspend()
    assert search._solver.bound and search.bound >= bound


def test_a_time_limit_holds_once_there_is_a_cover(no_kernels, no_highs):
    search = cold_search(load("sample:interpreters"), time_limit=0.3).run()
    assert (search.status, search.ending.kind) == ("feasible", End.TIME_LIMIT)


def test_without_a_cover_half_the_time_is_kept_for_auto(no_highs, monkeypatch):
    monkeypatch.setattr(interim, "greedy_covers", lambda *_: iter(()))
    search = cold_search(load("sample:two-tours"), time_limit=0.2)
    for _ in range(8):
        search.advance()
    assert (search.ending, search.seconds) == (None, pytest.approx(0.1))
    search.compilation.done, search.settings = True, search.settings.changed(time_limit=60)
    assert search.run().status == "optimal"


def test_a_step_is_taken_even_with_nothing_to_try(no_kernels, no_highs):
    search = until_a_cover(cold_search(load("sample:interpreters")))
    search.advance(0.0, steps=1)
    assert search.steps == 1


@pytest.mark.parametrize("name", PLAIN_AND_RULED)
def test_a_checkpoint_serves_with_and_without_kernels(no_highs, name):
    instance = load(name)
    first = until_a_cover(cold_search(instance))
    cold, warm = cold_search(instance), Search(instance, Settings())
    cold.restore(first.save() | {"solver.own": first.save()["steps"]})
    assert cold.cost == first.cost and "solver.own" in cold.save()
    warm.restore(first.save())
    assert warm.cost == first.cost and warm.run().status == "optimal"
