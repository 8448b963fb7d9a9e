"""Runs on an empty kernel cache. The tests hold the compiler's lock, so nothing is compiled."""

import json

import pytest

from gscp_tui import generate, load, save
from gscp_tui.runs.client import control
from gscp_tui.runs.client.explaining import Explaining
from gscp_tui.solvers.catalog import SOLVERS
from gscp_tui.solvers.compiling import background
from gscp_tui.solvers.compiling.background import WAIT_VARIABLE
from gscp_tui.solvers.settings import Settings
from tests.cli.running import gscp
from tests.runs.live import ENDLESS, ended, resting, roomy, status_when, until
from tests.solvers.compiling.cold import being_compiled


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv(WAIT_VARIABLE, raising=False)


def test_one_child_compiles_all_solvers_and_then_none_is_needed(monkeypatch):
    errands = []
    monkeypatch.setattr(background, "start_compiler", lambda _errand, variants: errands.append(variants))
    background.compile_ahead()
    monkeypatch.setattr(background, "is_compiled", lambda _variant: True)
    background.compile_ahead()
    (variants,) = errands
    assert variants[:2] == ["ga", "auto"] and set(variants) == {*SOLVERS, "own"} - {"aco"}


def test_a_run_that_waits_shows_progress_and_can_be_stopped():
    with being_compiled("ga", 40):
        run = control.start(roomy(), ENDLESS)
        status = status_when(run, lambda now: now.waited > 0)
        assert (status.label, status.compiled, status.seconds) == ("compiling", 0.4, 0)
        control.stop(run)
        assert (ended(run).state, run.result().status) == ("stopped", "unknown")


def test_auto_solves_pauses_and_resumes_while_it_is_compiled():
    hard = generate(30, 150, kind="wage", feasible=True)
    with being_compiled("auto", 40):
        run = control.start(hard, Settings("auto", {"time_limit": 900, "jobs": 1}))
        first = status_when(run, lambda now: now.cost)
        assert (first.label, first.compiled) == ("running", 0.4)
        control.pause(run)
        resting(run)
        control.stop(run)
        stopped = ended(run)
        control.resume(run)
        assert status_when(run, lambda now: now.seconds > stopped.seconds).cost <= stopped.cost
        control.stop(run)
        ended(run)


def test_solve_says_when_its_time_ran_out_before_the_compile(tmp_path):
    save(generate(30, 150, kind="wage", feasible=True), path := tmp_path / "hard.json")
    with being_compiled("auto"):
        code, out, err = gscp("solve", path, "--time-limit", 0.3, "--json")
    assert (code, json.loads(out)["status"]) == (0, "feasible") and "compiled" in err


def test_explaining_tells_how_far_the_compile_is():
    with being_compiled("auto", 40):
        run = control.start(load("sample:two-tours"), Settings())
        assert ended(run).status == "optimal"
        explaining = Explaining(run, run.result())
        try:
            assert until(lambda: explaining.poll() and explaining.compiling)[0] == 0.4
        finally:
            explaining.close()
