"""The rows that plots are drawn from."""

import numpy as np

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


def next_kept_step(step: int) -> int:
    """The first step after this one that a history keeps even without an improvement."""
    stride = 1
    while step >= 2 * ROWS_PER_DOUBLING * stride:
        stride *= 2
    return (step // stride + 1) * stride
