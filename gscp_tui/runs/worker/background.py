"""A run in a process of its own, which outlives the terminal."""

import os
import sys
import traceback
from contextlib import suppress

from gscp_tui.errors import InputError
from gscp_tui.jobs.commands import Commands
from gscp_tui.jobs.lock import Lock
from gscp_tui.jobs.process import nice_own_session
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.journal import BackgroundJournal, claim_format
from gscp_tui.runs.store.records import RunStatus
from gscp_tui.runs.wording import cause_of
from gscp_tui.runs.worker.loop import RunLoop
from gscp_tui.runs.worker.recovery import Recovered, recover
from gscp_tui.solvers.compiling.background import compilation_behind
from gscp_tui.solvers.own.algorithm import AlgorithmError


def work(run: Run, lock: Lock) -> RunStatus:
    """Gives the status that the run ended with, even if that could not be stored."""
    status = run.status()
    commands = Commands(run.files.commands, paused=status.state == "paused")
    loop = RunLoop(BackgroundJournal(run), commands, status)
    is_reference = run.id == run.files.reference.name

    def once_loaded() -> Recovered:
        if is_reference:
            os.nice(19)  # no sooner, since other runs may be waiting for what it compiles
        nice_own_session()  # no sooner, so that the run starts promptly on a busy machine
        return recover(run, settings, status, behind)

    with commands.from_signals():
        try:
            settings = run.info().settings
            claim_format(run)
            instance = run.instance()
            # A reference run is kept for good, and one that starts paused is there to be stepped through.
            behind = None if is_reference or commands.paused else compilation_behind(instance, settings)
            loop.run(settings.variant(instance), once_loaded, waits=not behind)
        except Exception as error:
            cause = str(error) if isinstance(error, InputError) else cause_of(error)
            if not run.path.exists():
                cause = f"the run {run.id} has been deleted"
            lock.leave_note(cause)  # on a full disk, the only word that gets out
            own = error.traceback if isinstance(error, AlgorithmError) else ""
            with suppress(OSError):
                print(own or traceback.format_exc(), file=sys.stderr)
            with suppress(OSError):
                loop.fail(cause, own)
    return loop.status
