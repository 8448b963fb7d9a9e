"""A batch system signals every process of a job, in any order. The run is then interrupted, not finished."""

import os
import signal
from contextlib import suppress

import psutil
import pytest

from gscp_tui import generate
from gscp_tui.runs.client import control
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.events import End, Ending
from gscp_tui.solvers.mip.solver import Mip
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from gscp_tui.studies.perform import perform
from tests.runs.live import ENDLESS, ended, roomy, status_when, until

HARD = {"groups": 40, "resources": 150, "kind": "wide", "feasible": True}


@pytest.mark.parametrize(
    ("order", "number"),
    [("highs worker", signal.SIGTERM), ("worker highs", signal.SIGTERM), ("highs", signal.SIGKILL)],
)
def test_a_mip_run_is_interrupted_and_resumes(resume_here, order, number):
    run = control.start(generate(**HARD), Settings("mip", {"time_limit": 900, "jobs": 1}))
    worker = psutil.Process(status_when(run, lambda now: now.label == "running" and now.seconds).pid)
    processes = {"worker": [worker], "highs": until(worker.children)}
    for process in (each for name in order.split() for each in processes[name]):
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)
    before = ended(run)
    assert (before.state, before.ending) == ("interrupted", None)
    after = resume_here(run, more=0.01)
    assert (after.state, after.ending) == ("finished", End.TIME_LIMIT) and after.seconds > before.seconds


def test_a_solver_that_gives_up_under_a_signal_has_not_finished(monkeypatch):
    advance = Search.advance

    def signalled(search):
        os.kill(os.getpid(), signal.SIGTERM)
        progress = advance(search)
        monkeypatch.setattr(Search, "ending", Ending(End.NOTHING_LEFT))
        return progress

    monkeypatch.setattr(Search, "advance", signalled)
    outcome = solve_stored(roomy(), ENDLESS)
    assert (outcome.state, outcome.result.ended) == ("interrupted", "ended by SIGTERM")


@pytest.mark.parametrize(("deaths", "status"), [(1, "optimal"), (2, "failed")])
def test_a_trial_whose_highs_dies_is_no_measurement(monkeypatch, deaths, status):
    task = {
        "solver": "mip",
        "given": {"jobs": 1},
        "generate": {"groups": 3, "resources": 12, "feasible": True},
    }
    assert perform(task, None)["status"] == "optimal"
    advance, causes = Mip.advance, ["killed"] * deaths

    def dying(solver, *limits):
        if causes:
            solver.ending = Ending(End.HIGHS_DIED, causes.pop())
        else:
            advance(solver, *limits)

    monkeypatch.setattr(Mip, "advance", dying)
    assert perform(task, None)["status"] == status
