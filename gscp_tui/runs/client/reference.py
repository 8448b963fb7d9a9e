"""A short run of `auto` that gives a genetic run something to be measured against.

It lives inside that run's folder, so it is not listed, is never ``last``, and is deleted with it.
"""

from gscp_tui.runs.client.launch import launch, starting
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import create_run
from gscp_tui.runs.store.records import RunStatus
from gscp_tui.solvers.catalog import DEFAULT_SOLVER
from gscp_tui.solvers.settings import Settings

SECONDS = 10


def start_reference(run: Run) -> None:
    """``OSError`` if it has one already."""
    settings = Settings(DEFAULT_SOLVER, {"time_limit": SECONDS, "jobs": 1})
    status = starting(RunStatus(state="queued"), paused=False)
    reference, lock = create_run(run.instance(), settings, status, path=run.files.reference)
    with lock:
        launch(reference, lock)
