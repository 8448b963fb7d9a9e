"""Any LP, solved roughly by the primal-dual hybrid gradient method (Chambolle and Pock, 2011).

    x' = clip(x - t * (c - A'y))        y' = clip(y + s * (b - A (2x' - x)))

The steps t and s are scaled by the entries of each column and row. Each iterate is reflected and drawn
towards the run's first, as in Halpern's iteration (Lu and Yang, 2024). It keeps no basis, so it suits any
number of rows. No proof rests on it: the bound of its duals is computed afresh.
"""

from collections.abc import Generator

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import kernel

NOW, MOST, COST, LEAST, _ANCHOR, _STEP, _ACTIVITY = range(7)
"""The lines of the variables and of the duals. A dual's ``COST`` is its row's side."""
_SLICE = 1_500_000
"""Entries of the matrix between two yields: a few milliseconds."""
ALL_ONES = np.zeros(0)
"""In place of a matrix's values."""


def new_lines(
    now: np.ndarray, most: np.ndarray | float, cost: np.ndarray, least: np.ndarray | float = 0.0
) -> np.ndarray:
    lines = np.zeros((7, len(now)))
    lines[NOW], lines[MOST], lines[COST], lines[LEAST] = now, most, cost, least
    return lines


def run_steps(
    entries: Ragged, values: np.ndarray, primal: np.ndarray, dual: np.ndarray, weight: float, steps: int
) -> Generator[None, None, float]:
    """``entries`` are each variable's rows, and ``weight`` is the primal step over the dual one.

    Returns the weight that would have balanced how far the two moved.
    """
    if len(values):
        of_column = np.bincount(entries.owners(), np.abs(values), entries.rows).clip(1)
        of_row = np.bincount(entries.items, np.abs(values), dual.shape[1]).clip(1)
    else:
        of_column, of_row = (
            entries.lengths().clip(1),
            np.bincount(entries.items, minlength=dual.shape[1]).clip(1),
        )
    primal[_STEP], dual[_STEP] = weight / of_column, 1 / (weight * of_row)
    primal[_ANCHOR], dual[_ANCHOR] = primal[NOW], dual[NOW]
    stride = 1 + _SLICE // (1 + len(entries.items))
    for done in range(0, steps, stride):
        _take_steps(entries, values, primal, dual, done, min(done + stride, steps), steps)
        yield
    moved, dual_moved = (
        (sizes * (lines[NOW] - lines[_ANCHOR]) ** 2).sum()
        for sizes, lines in ((of_column, primal), (of_row, dual))
    )
    return float(np.sqrt(moved / dual_moved)) if moved > 0 and dual_moved > 0 else weight


@kernel
def _take_steps(
    entries: Ragged,
    values: np.ndarray,
    primal: np.ndarray,
    dual: np.ndarray,
    first: int,
    end: int,
    steps: int,
) -> None:
    """A run's last step is a plain one, so that all is left within its range."""
    duals, activity, has_values = dual[NOW], dual[_ACTIVITY], len(values) > 0
    for step in range(first, end):
        is_last, pull = step == steps - 1, 1 / (step + 2)
        for j in range(primal.shape[1]):
            begin, stop = np.uint64(entries.start[j]), np.uint64(entries.start[j + 1])
            reduced = primal[COST, j]
            for k in range(begin, stop):
                paid = duals[np.uint32(entries.items[k])]
                reduced -= values[k] * paid if has_values else paid
            value = min(max(0.0, primal[NOW, j] - primal[_STEP, j] * reduced), primal[MOST, j])
            reflected = 2 * value - primal[NOW, j]
            if reflected != 0:
                for k in range(begin, stop):
                    activity[np.uint32(entries.items[k])] += (
                        values[k] * reflected if has_values else reflected
                    )
            primal[NOW, j] = value if is_last else reflected + pull * (primal[_ANCHOR, j] - reflected)
        for i in range(len(duals)):
            value = duals[i] + dual[_STEP, i] * (dual[COST, i] - activity[i])
            value = min(max(dual[LEAST, i], value), dual[MOST, i])
            reflected, activity[i] = 2 * value - duals[i], 0.0
            duals[i] = value if is_last else reflected + pull * (dual[_ANCHOR, i] - reflected)
