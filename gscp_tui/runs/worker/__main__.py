"""The background process of one run: ``python -m gscp_tui.runs.worker LOCK FOLDER``."""

import os
import sys
from pathlib import Path

from gscp_tui.jobs.lock import Lock
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.worker.background import work
from gscp_tui.runs.worker.on_end import holding

if __name__ == "__main__":
    run = Run(Path(sys.argv[2]))
    with holding(run, handed := Lock.inherited(int(sys.argv[1]))):
        os.nice(5)  # keys are answered first, even with every core solving
        work(run, handed)
