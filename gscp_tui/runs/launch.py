"""Hands a run to a new worker."""

from dataclasses import replace

from gscp_tui.runs.folder import Run
from gscp_tui.runs.journal import Journal
from gscp_tui.runs.lock import Lock
from gscp_tui.runs.process import spawn
from gscp_tui.runs.records import Kind, LogLine, Report, RunStatus, State
from gscp_tui.runs.storage import drop_drafts, drop_torn_line, write_json
from gscp_tui.runs.wording import cause_of
from gscp_tui.solvers.settings import Settings


def starting(status: RunStatus, paused: bool) -> RunStatus:
    state: State = "paused" if paused else "running"
    return replace(status, state=state, phase="starting", ended=None, error=None, step={})


def announce(run: Run, status: RunStatus, kind: Kind, text: str) -> None:
    """Sets the state of a run with no worker, and clears what the last one left. Needs the lock."""
    drop_drafts(run.path)
    drop_torn_line(run.files.events)
    run.files.commands.unlink(missing_ok=True)
    Journal(run).report(Report(status, [LogLine.now(status.seconds, kind, text)]))


def change_settings(run: Run, settings: Settings) -> None:
    """Needs the lock."""
    write_json(run.files.info, replace(run.info(), settings=settings).to_dict())


def launch(run: Run, lock: Lock) -> None:
    """The worker takes over the lock, so the run never looks dead in between."""
    lock.leave_note("")
    try:
        spawn("gscp_tui.runs.worker", [run.path], log=run.files.log, lock=lock)
    except OSError as error:
        if again := Lock.acquire(run.files.lock):
            with again:
                again.leave_note(cause_of(error))
        raise
