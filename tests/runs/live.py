"""Real workers in tests: waiting for them, killing them, and leaving none behind."""

import os
import signal
import time
from contextlib import suppress

import numpy as np

from gscp_tui.jobs.lock import is_held
from gscp_tui.model.generator.generate import generate
from gscp_tui.runs.client import control
from gscp_tui.runs.store.index import list_runs
from gscp_tui.solvers.settings import Settings

TIMEOUT = 180
ENDLESS = Settings("ga", {"time_limit": 900, "jobs": 1})


def roomy():
    """The GA finds a cover at once and improves it for long."""
    return generate(groups=12, resources=90, seed=3, feasible=True)


def until(holds, what=""):
    deadline = time.monotonic() + TIMEOUT
    while not (value := holds()):
        assert time.monotonic() < deadline, f"waited in vain for {what or holds}"
        time.sleep(0.01)
    return value


def status_when(run, holds):
    status = control.wait_until(run, lambda now: holds(now) or not now.active, TIMEOUT)
    assert holds(status), f"{status}\n{run.files.log.read_text()}"
    return status


def ended(run):
    status = status_when(run, lambda now: not now.active)
    until(lambda: not is_held(run.files.lock))
    return status


def solving(run, after=0):
    """Waits until the run has a cover and is past this step."""
    return status_when(run, lambda now: now.label == "running" and now.cost and now.steps > after)


def resting(run):
    return status_when(run, lambda now: now.label == "paused")


def kill(run, number=signal.SIGKILL):
    status = status_when(run, lambda now: now.pid or not now.active)
    if status.pid:
        with suppress(ProcessLookupError):
            os.kill(status.pid, number)
    return ended(run)


def stop_everything():
    runs = [listed.run for listed in list_runs() if listed.status.active]
    control.stop_all(runs)
    for run in runs:
        control.stop(run, wait=TIMEOUT)


def same_rows(one, other):
    names = [name for name in one.dtype.names if name != "seconds"]
    return len(one) == len(other) and all(np.array_equal(one[n], other[n], equal_nan=True) for n in names)


def log_of(run):
    return run.files.events.read_text()
