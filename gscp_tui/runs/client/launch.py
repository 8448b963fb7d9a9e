"""Hands a run to a new worker."""

import json
import os
from dataclasses import asdict, replace

from gscp_tui.jobs.lock import Lock
from gscp_tui.jobs.storage import drop_torn_line
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.journal import Journal
from gscp_tui.runs.store.permissions import take_permissions
from gscp_tui.runs.store.records import Kind, LogLine, Report, RunStatus, State


def starting(status: RunStatus, paused: bool) -> RunStatus:
    state: State = "paused" if paused else "running"
    return replace(
        status,
        state=state,
        phase="starting",
        compiled=None,
        ending=None,
        ended=None,
        error=None,
        traceback="",
        step={},
    )


def announce(run: Run, status: RunStatus, kind: Kind, text: str) -> None:
    """Sets the state of a run with no worker, and clears what the last one left. Needs the lock."""
    run.clear_leftovers()
    drop_torn_line(run.files.events)
    Journal(run).report(Report(status, [LogLine.now(status.seconds, kind, text)]))


def launch(run: Run, lock: Lock) -> None:
    """The worker is handed all that ``--on-end`` needs, since the folder may be gone before it can look."""
    info = run.info()
    permissions = take_permissions(run.path, info.created)
    if permissions.environment is None:
        permissions = replace(permissions, environment=dict(os.environ))
    handed = {"orders": asdict(permissions), "info": info.to_dict() | {"name": info.name}}
    run.hand_over(lock, "gscp_tui.runs.worker", json.dumps(handed).encode() if permissions.on_end else b"")
