"""Hands a run to a new worker."""

from dataclasses import replace

from gscp_tui.jobs.lock import Lock
from gscp_tui.jobs.storage import drop_torn_line
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.journal import Journal
from gscp_tui.runs.store.records import Kind, LogLine, Report, RunStatus, State


def starting(status: RunStatus, paused: bool) -> RunStatus:
    state: State = "paused" if paused else "running"
    return replace(
        status, state=state, phase="starting", compiled=None, ending=None, ended=None, error=None, step={}
    )


def announce(run: Run, status: RunStatus, kind: Kind, text: str) -> None:
    """Sets the state of a run with no worker, and clears what the last one left. Needs the lock."""
    run.clear_leftovers()
    drop_torn_line(run.files.events)
    Journal(run).report(Report(status, [LogLine.now(status.seconds, kind, text)]))


def launch(run: Run, lock: Lock) -> None:
    run.hand_over(lock, "gscp_tui.runs.worker")
