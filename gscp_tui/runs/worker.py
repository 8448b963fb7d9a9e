"""The background process of one run: ``python -m gscp_tui.runs.worker LOCK FOLDER``."""

import os
import sys
import traceback
from contextlib import suppress
from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.runs.commands import Inbox
from gscp_tui.runs.folder import Run
from gscp_tui.runs.journal import BackgroundJournal
from gscp_tui.runs.lock import Lock
from gscp_tui.runs.loop import RunLoop
from gscp_tui.runs.orders import Orders
from gscp_tui.runs.process import nice_own_session
from gscp_tui.runs.recovery import Recovered, recover
from gscp_tui.runs.wording import cause_of


def work(run: Run, lock: Lock) -> None:
    status = run.status()
    orders = Orders(Inbox(run.files.commands), paused=status.state == "paused")
    loop = RunLoop(BackgroundJournal(run), orders, status)

    def once_loaded() -> Recovered:
        nice_own_session()  # no sooner, so that the run starts promptly on a busy machine
        return recover(run, settings, status)

    with orders.from_signals():
        try:
            settings = run.info().settings
            loop.run(settings.solver, once_loaded)
        except Exception as error:
            cause = str(error) if isinstance(error, InputError) else cause_of(error)
            lock.leave_note(cause)  # on a full disk, the only word that gets out
            with suppress(OSError):
                traceback.print_exc()
            with suppress(OSError):
                loop.fail(cause)


if __name__ == "__main__":
    with Lock.inherited(int(sys.argv[1])) as handed:
        os.nice(5)  # keys are answered first, even with every core solving
        work(Run(Path(sys.argv[2])), handed)
