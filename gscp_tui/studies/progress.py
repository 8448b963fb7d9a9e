"""A trial's progress: when it found each better cover."""

import numpy as np

from gscp_tui.studies.measures import Record

MOST_COVERS = 100

Cover = tuple[float, int | None, float]
"""Seconds, evaluations and cost. Only genetic solvers count evaluations."""


def stored_progress(covers: list[Cover]) -> dict[str, list]:
    """Of very many covers it keeps the first to pass each of some levels, which crowd toward the last cost.

    So the curve is never better than it was, and which covers it has does not depend on the clock.
    """
    if len(covers) > MOST_COVERS:
        above = np.array([cost - covers[-1][2] for _, _, cost in covers[:-1]])
        levels = np.geomspace(above[0], above[-1], MOST_COVERS - 1)
        covers = [covers[k] for k in np.unique([*np.searchsorted(-above, -levels), len(above)])]
    return {name: [each[k] for each in covers] for k, name in enumerate(("seconds", "evaluations", "cost"))}


def costs_at(record: Record, axis: str, moments: np.ndarray) -> np.ndarray:
    """The best cost after so many seconds or evaluations: infinite before a cover, and for a failed trial."""
    if record["status"] == "failed":
        return np.full(len(moments), np.inf)
    progress = record["progress"]
    return np.array([np.inf, *progress["cost"]])[np.searchsorted(progress[axis], moments, side="right")]


def has_progress(record: Record, axis: str) -> bool:
    """Not where the solver counts no evaluations, an earlier release ran the trial, or it is damaged."""
    progress = record.get("progress")
    if not isinstance(progress, dict) or not isinstance(record.get(axis), int | float):
        return False
    at, costs = progress.get(axis), progress.get("cost")
    if not (isinstance(at, list) and isinstance(costs, list) and len(at) == len(costs)):
        return False
    return all(isinstance(value, int | float) for value in at + costs)
