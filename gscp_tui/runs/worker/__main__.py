"""The background process of one run: ``python -m gscp_tui.runs.worker LOCK FOLDER``.

Its input is empty, or what ``launch`` has for the command of ``--on-end``.
"""

import os
import sys
from pathlib import Path

from gscp_tui.jobs.lock import Lock
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.worker.background import work
from gscp_tui.runs.worker.on_end import prepared
from gscp_tui.solvers.threads import exit_if_tasks_remain

if __name__ == "__main__":
    run, handed = Run(Path(sys.argv[2])), sys.stdin.buffer.read()
    with Lock.inherited(int(sys.argv[1])) as lock:
        os.nice(5)  # keys are answered first, even with every core solving
        status = work(run, lock)
        command = prepared(run, status, handed) if handed else None
    if command:  # with the lock free, so that it can resume or delete the run
        command()
    exit_if_tasks_remain(0)
