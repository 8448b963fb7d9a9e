"""Rebuilds the search of a run that was stopped or killed.

A killed run has reported more than its last checkpoint holds. A repeatable solver silently does that work
again, and so arrives exactly where it was. Any other solver is handed the reported cover and bound.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.result import Result
from gscp_tui.runs.store.arrays import mend_history, read_arrays
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.records import RunStatus
from gscp_tui.runs.wording import duration
from gscp_tui.solvers.base import State
from gscp_tui.solvers.base_search import BaseSearch
from gscp_tui.solvers.compiling.background import Compilation
from gscp_tui.solvers.replan import search_for
from gscp_tui.solvers.settings import Settings


@dataclass
class Recovered:
    """A search, and what the run had reported before it was made."""

    search: BaseSearch
    result: Result | None = None
    last_row: np.void | None = None
    """The end of the history, which a repeatable search must first catch up with."""
    notes: list[str] = field(default_factory=list)


def recover(
    run: Run, settings: Settings, status: RunStatus, compilation: Compilation | None = None
) -> Recovered:
    """For a new run, a new search. The caller holds the lock."""

    def new_search(start: Assignment | None = None) -> BaseSearch:
        return search_for(run.instance(), settings, start, compilation)

    history = mend_history(run.files.history)
    if not (len(history) or run.files.result.exists() or _checkpoints(run)):
        return Recovered(new_search(run.start_cover()))
    result, notes = run.result(status), list[str]()
    if settings.spec.repeats_exactly:
        # The history alone says how far to replay: after a power cut the status can be ahead of it.
        last_row = history[-1].copy() if len(history) else None
        search = _restored(run, new_search, notes)
        if search is None:
            search = new_search(run.start_cover())
            notes.append(f"With no checkpoint, {duration(result.seconds)} of work is repeated first")
        return Recovered(search, result, last_row, notes)

    start = run.start_cover() if result.assignment is None else run.instance().assignment(result.assignment)
    steps = max(status.steps, int(history["step"].max(initial=0)))
    reached = steps, int(status.used["evaluations"])
    search = _restored(run, lambda: new_search(start), notes, reached)
    if search is None:
        search = new_search(start)
        search.restore(_moved_to(search.save(), *reached))
    search.seconds = max(search.seconds, result.seconds, float(history["seconds"].max(initial=0)))
    if result.bound is not None:
        search.raise_bound(result.bound)
    return Recovered(
        search, None if settings.close_to else result, None, notes
    )  # a dearer plan can be closer


def _checkpoints(run: Run) -> list[Path]:
    return [path for path in (run.files.checkpoint, run.files.previous_checkpoint) if path.exists()]


def _restored(
    run: Run, new_search: Callable[[], BaseSearch], notes: list[str], reached: tuple[int, int] = (0, 0)
) -> BaseSearch | None:
    """The search of the newest sound checkpoint. A damaged one is removed, or it would displace that."""
    for path in _checkpoints(run):
        if (state := read_arrays(path)) is not None:
            search = new_search()
            try:
                search.restore(_moved_to(state, *reached))
                return search
            except (LookupError, ValueError, TypeError, RuntimeError):  # intact, but not this solver's
                search.suspend()
        notes.append(f"The file {path.name} is damaged; no cover or history is lost")
        path.unlink()
    return None


def _moved_to(state: State, steps: int, evaluations: int) -> State:
    """The counts go on from what was last reported."""
    if state.get("solver.evaluations", evaluations) < evaluations:
        state = state | {"solver.evaluations": np.array(evaluations)}
    if "steps" not in state or state["steps"][0] >= steps:
        return state
    return state | {"steps": np.array([steps, steps])}
