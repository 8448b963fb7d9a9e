"""The rows that plots are drawn from."""

from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.units import Units

HISTORY = np.dtype(
    [
        ("step", "<i8"),  # generations or nodes so far
        ("seconds", "<f8"),
        ("cost", "<f8"),  # of the best verified cover; here and below, NaN where there is none
        ("bound", "<f8"),
        ("best", "<f8"),  # the population's fitness: cost plus penalties
        ("mean", "<f8"),
        ("worst", "<f8"),
        ("feasible", "<f4"),  # the share of the population that are covers
        ("diversity", "<f4"),  # 0 when all individuals are alike, up to 1
    ]
)

ROWS_PER_DOUBLING = 2048
"""Beside every improvement, a history keeps this many evenly spaced steps between ``k`` and ``2 * k``."""


def blank_rows(count: int) -> np.ndarray:
    rows = np.zeros(count, HISTORY)
    for name in ("cost", "bound", "best", "mean", "worst", "feasible", "diversity"):
        rows[name] = np.nan
    return rows


NO_ROWS = blank_rows(0)


def summary_of(row: np.void) -> dict[str, float]:
    """A generation's row, as statistics."""
    return {
        **{f"{name}_fitness": float(row[name]) for name in ("best", "mean", "worst")},
        "feasible_share": round(float(row["feasible"]), 6),
        "diversity": round(float(row["diversity"]), 6),
    }


def next_kept_step(step: int) -> int:
    """The first step after this one that a history keeps even without an improvement."""
    stride = 1
    while step >= 2 * ROWS_PER_DOUBLING * stride:
        stride *= 2
    return (step // stride + 1) * stride


class Mark(NamedTuple):
    """Where a search stood at one moment."""

    steps: int
    seconds: float
    cost: float | None
    bound: float | None


class Timeline:
    """Makes the rows of each slice of work."""

    def __init__(self, units: Units) -> None:
        self.units = units
        self._next_row_at = 0.0

    def rows(self, own: np.ndarray | None, before: Mark, after: Mark, ended: bool) -> np.ndarray:
        """Completes the solver's ``own`` rows. Without any, gives one at each change and now and then."""
        if own is not None:
            return self._completed(own, before, after) if len(own) else own
        changed = (before.cost, before.bound) != (after.cost, after.bound)
        if not (changed or ended or after.seconds >= self._next_row_at):
            return NO_ROWS
        self._next_row_at = after.seconds * 1.002 + 0.1  # ever sparser, so that days fit in a few thousand
        row = blank_rows(1)
        row["step"], row["seconds"], row["cost"], row["bound"] = after
        return row

    def _completed(self, rows: np.ndarray, before: Mark, after: Mark) -> np.ndarray:
        """Spreads the slice's time over its rows. A new cover is always the last step of a slice."""
        steps_left, spent = after.steps - rows["step"], after.seconds - before.seconds
        rows["seconds"] = after.seconds - spent * steps_left / max(1, after.steps - before.steps)
        rows["cost"] = before.cost
        rows["cost"][steps_left == 0] = after.cost
        for name in ("bound", "best", "mean", "worst"):
            rows[name] = self.units.values(rows[name])
        return rows
