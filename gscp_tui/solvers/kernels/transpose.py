"""``Ragged.transposed`` by counting sort, which is several times as quick on a large matrix."""

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import kernel

_SLICE = 500_000
"""Items in one call of the kernel: a few milliseconds."""


def transposed(ragged: Ragged, columns: int) -> Ragged:
    result = Ragged.from_lengths(np.bincount(ragged.items, minlength=columns), np.empty_like(ragged.items))
    place, done = result.start.copy(), 0
    while done < ragged.rows:
        done = _spread(ragged, done, place, result.items)
    return result


@kernel
def _spread(ragged: Ragged, row: int, place: np.ndarray, items: np.ndarray) -> int:
    """Goes on from this row, and returns how many are done."""
    pause = ragged.start[row] + _SLICE
    while row < len(ragged.start) - 1 and ragged.start[row] < pause:
        for k in range(ragged.start[row], ragged.start[row + 1]):
            items[place[ragged.items[k]]] = row
            place[ragged.items[k]] += 1
        row += 1
    return row
