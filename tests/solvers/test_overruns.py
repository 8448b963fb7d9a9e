"""A step that outlasts the time limit is not waited for, and what cannot fit in memory is refused."""

import subprocess
import sys
import threading

import pytest

from gscp_tui import InputError, generate, solve
from gscp_tui.runs.client import control
from gscp_tui.runs.store.index import find_run
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers import memory, search
from gscp_tui.solvers.compiling.loading import load_solver
from gscp_tui.solvers.events import End
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from gscp_tui.solvers.threads import wait_for_tasks

LARGE = generate(4, 1200, feasible=True)


@pytest.fixture
def stuck(monkeypatch):
    """Makes a function wait, from its call of this number on, until the event is set."""
    released = threading.Event()
    monkeypatch.setattr(search, "_may_overrun", lambda *_: True)

    def stick(owner, name, first_call=1):
        work, calls = getattr(owner, name), []

        def waiting(*args):
            calls.append(None)
            assert len(calls) < first_call or released.wait(60)
            return work(*args)

        monkeypatch.setattr(owner, name, waiting)
        return released

    yield stick
    released.set()
    wait_for_tasks()


def test_the_limit_ends_a_search_that_is_still_setting_up(stuck):
    stuck(search, "instant_proof")
    result = solve(LARGE, time_limit=0.05, alternatives=2)
    assert (result.status, result.ended) == ("unknown", "reached the time limit of 0.05 s")
    assert not result.alternatives_proven


def test_a_search_that_ends_in_a_long_step_keeps_its_cover_and_can_go_on(stuck):
    released = stuck(load_solver("ga"), "advance", first_call=3)
    stopped = Search(LARGE, Settings("ga", {"time_limit": 0.5, "generations": 12})).run()
    assert stopped.is_busy and stopped.ending.kind is End.TIME_LIMIT and stopped.result().status == "feasible"
    released.set()
    stopped.settings = stopped.settings.changed(time_limit=600)
    assert stopped.run().result().assignment == solve(LARGE, "ga", generations=12).assignment


def test_a_stored_run_that_ends_in_a_long_step_can_be_resumed(stuck):
    stuck(load_solver("ga"), "advance", first_call=3)
    outcome = solve_stored(LARGE, Settings("ga", {"time_limit": 0.5}))
    run = find_run(outcome.result.run)
    assert (outcome.state, run.result().cost) == ("finished", outcome.result.cost)
    control.resume(run, more=0.2)
    while run.status().has_worker:
        threading.Event().wait(0.05)
    assert run.status().state == "finished" and run.result().cost < outcome.result.cost


def test_a_long_step_of_auto_on_a_large_instance_is_not_waited_for(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(load_solver("auto"), "advance", lambda *_: released.wait(60) and None)
    result = solve(generate(2, 21_000), time_limit=0.1)
    assert result.ended == "reached the time limit of 0.1 s" and not released.is_set()
    released.set()
    wait_for_tasks()


def test_the_program_does_not_wait_for_work_that_it_gave_up():
    script = (
        "import sys, threading; from gscp_tui.solvers.threads import Task;"
        "from gscp_tui.cli.main import main; Task(threading.Event().wait);"
        "sys.argv[1:] = ['runs']; sys.exit(main())"
    )
    assert subprocess.run([sys.executable, "-c", script], timeout=60, capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("solver", "given", "words"),
    [
        ("mip", {}, "the Boolean model needs at least 0.3 GB of memory, and 0.2 GB can be had"),
        ("ga", {"population": 40_000}, "a population of 40,000 needs at least 0.3 GB"),
    ],
)
def test_what_cannot_fit_in_memory_is_refused(monkeypatch, solver, given, words):
    monkeypatch.setattr(memory, "usable_memory", lambda: 2e8)
    with pytest.raises(InputError, match=words):
        solve(generate(300, 1000, kind="flat"), solver, **given)


def test_a_limit_on_the_process_counts_as_its_memory():
    script = (
        "import resource; from gscp_tui.solvers.memory import usable_memory;"
        "resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)); print(usable_memory())"
    )
    assert 0 < int(subprocess.check_output([sys.executable, "-c", script])) <= 10**9
