"""Changes the limits and the operators of a run that has begun."""

import json
from collections.abc import Mapping
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.runs import wording
from gscp_tui.runs.client.control import lock_unless_live, storing, wait_until
from gscp_tui.runs.client.launch import announce
from gscp_tui.runs.client.limits import reached
from gscp_tui.runs.store.arrays import read_arrays
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.journal import write_settings
from gscp_tui.runs.store.records import RunStatus
from gscp_tui.solvers.settings import Settings


def steer(run: Run, values: Mapping[str, Any], wait: float = 10.0) -> Settings | None:
    """The settings once they are stored; None if the worker is still to take them. None unsets a value."""
    before, status = run.info().settings, run.status()
    if (wanted := before.steered(values, status.steps, status.seconds)) is before:
        return before
    change = wanted.changes[-1].after
    _check(run, wanted, status, change)
    with storing():
        if status.has_worker:
            run.send(f"set {json.dumps(change)}")
            wait_until(run, lambda now: not now.has_worker or run.info().settings == wanted, wait)
        if (stored := run.info().settings) == wanted:
            return stored
        if (lock := lock_unless_live(run)) is None:
            return None if status.has_worker else steer(run, values, wait)
        with lock:
            status = run.status_with_no_worker()
            _check(run, wanted, status, change)
            before = run.info().settings
            if (stored := before.steered(change, _furthest_step(run, status), status.seconds)) is not before:
                write_settings(run, stored)
                announce(run, status, "note", wording.change(stored))
            return stored


def _check(run: Run, wanted: Settings, status: RunStatus, change: Mapping[str, Any]) -> None:
    if status.final:
        raise InputError(f"the run {run.id} has finished ({status.ended}); no change can improve it")
    if not change.keys() - set(wanted.spec.operators):
        return
    if status.state == "finished":
        raise InputError(f"the run {run.id} has finished; to give it new limits, resume it")
    for name in reached(wanted, status):
        raise InputError(
            f"the run {run.id} is past {wording.setting(name, wanted[name])} already; "
            "limits count from its start, and 'stop' ends it now"
        )


def _furthest_step(run: Run, status: RunStatus) -> int:
    """After a power cut any of the three can be ahead, and a step that was made must stay as it was."""
    saved = (read_arrays(run.files.checkpoint) or {}).get("steps", [0])
    return max(status.steps, int(run.history()["step"].max(initial=0)), int(saved[0]))
