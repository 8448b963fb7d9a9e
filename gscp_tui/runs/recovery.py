"""Rebuilds the search of a run that was stopped or killed.

A killed run has reported more than its last checkpoint holds. A repeatable solver silently does that work
again, and so arrives exactly where it was. Any other solver is handed the reported cover and bound.
"""

from dataclasses import dataclass, field

import numpy as np

from gscp_tui.model.result import Result
from gscp_tui.runs.arrays import mend_history, read_arrays
from gscp_tui.runs.folder import Run
from gscp_tui.runs.records import RunStatus
from gscp_tui.solvers.base import State
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings

REPEATABLE = ("ga", "memetic", "additive")
LONGEST_REPLAY = 300.0
"""With every checkpoint damaged, a run longer than this starts again from its best cover instead."""


@dataclass
class Recovered:
    """A search, and what the run had reported before it was made."""

    search: Search
    result: Result | None = None
    last_row: np.void | None = None
    steps: int = 0
    seconds: float = 0.0
    notes: list[str] = field(default_factory=list)


def recover(run: Run, settings: Settings, status: RunStatus) -> Recovered:
    """For a new run, a new search. The caller holds the lock."""
    history = mend_history(run.files.history)
    checkpoints = [path for path in (run.files.checkpoint, run.files.previous_checkpoint) if path.exists()]
    if not (len(history) or checkpoints or run.files.result.exists()):
        return Recovered(Search(run.instance(), settings, run.start_cover()))
    result = run.result(status)
    last_row = history[-1].copy() if len(history) else None
    # The history alone says how far to replay: after a power cut the status can be ahead of it.
    steps, seconds = (0, 0.0) if last_row is None else (int(last_row["step"]), float(last_row["seconds"]))
    repeatable = settings.solver in REPEATABLE
    if not repeatable:
        steps, seconds = max(steps, status.steps), max(seconds, result.seconds)
    notes = []
    for path in checkpoints:
        if search := _restored(run, settings, read_arrays(path), None if repeatable else (result, steps)):
            break
        notes.append(f"The checkpoint {path.name} is damaged; no cover or history is lost")
        path.unlink()
    else:
        if repeatable and seconds <= LONGEST_REPLAY:
            search = Search(run.instance(), settings, run.start_cover())
        else:
            notes.append("With no checkpoint, the search starts again from the best cover")
            search = _from_best(run, settings, result)
            search.restore(_moved_to(search.save(), steps))
            _keep_bound(search, result)
    return Recovered(search, result, last_row, steps, seconds, notes)


def _restored(
    run: Run, settings: Settings, state: State | None, reported: tuple[Result, int] | None
) -> Search | None:
    if state is None:
        return None
    search = _from_best(run, settings, reported[0]) if reported else Search(run.instance(), settings)
    try:
        search.restore(_moved_to(state, reported[1]) if reported else state)
    except (LookupError, ValueError, TypeError, RuntimeError):  # intact, but not this solver's
        search.suspend()
        return None
    if reported:
        _keep_bound(search, reported[0])
    return search


def _from_best(run: Run, settings: Settings, result: Result) -> Search:
    instance = run.instance()
    start = run.start_cover() if result.assignment is None else instance.encoded(result.assignment)
    return Search(instance, settings, start)


def _moved_to(state: State, steps: int) -> State:
    if "steps" not in state or state["steps"][0] >= steps:
        return state
    return state | {"steps": np.array([steps, steps])}


def _keep_bound(search: Search, result: Result) -> None:
    if result.bound is not None and result.status in ("feasible", "optimal"):
        search.bound = max(result.bound, search.bound or 0)
