"""The greedy algorithm for set cover (Chvátal, 1979), with lazy evaluation (Minoux, 1978)."""

from collections.abc import Generator
from typing import Any

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import kernel
from gscp_tui.solvers.local.tournament import ABSENT, new_tournament, set_key, winner
from gscp_tui.solvers.pairs import Pairs

_SLICE = 500_000
"""Work between two yields: a few milliseconds."""


def greedy_cover(pairs: Pairs, weights: np.ndarray, start: np.ndarray) -> Generator[None, None, np.ndarray]:
    """Completes ``start`` to a cover of one group, by the least cost for each weight newly covered.

    The weights are positive. Ties go to the first pair, which keeps to any pattern in the numbering.
    """
    weights, taken = weights.astype(np.float64), np.zeros(len(pairs), bool)
    weights[pairs.covers.take(start).items], taken[start] = 0.0, True
    tree = new_tournament(np.zeros(len(pairs), np.int64))
    while not _take_best(pairs.covers, pairs.arrays.cost, weights, tree, taken, _SLICE):
        yield
    return taken.nonzero()[0]


@kernel
def _take_best(
    covers: Ragged, cost: np.ndarray, weights: np.ndarray, tree: np.ndarray, taken: np.ndarray, work: int
) -> bool:
    """Tells whether it is done. Keys are the bits of ratios, which order alike, and may be out of date."""
    while work > 0 and tree[1] != ABSENT:
        pair, gain = winner(tree), 0.0
        for k in range(covers.start[pair], covers.start[pair + 1]):
            gain += weights[covers.items[k]]
        key: Any = np.float64(cost[pair] / gain).view(np.int64) if gain > 0 else ABSENT
        if key == tree[1]:
            taken[pair], key = True, ABSENT
            for k in range(covers.start[pair], covers.start[pair + 1]):
                weights[covers.items[k]] = 0.0
        set_key(tree, pair, key)
        work -= 40 + covers.start[pair + 1] - covers.start[pair]
    return tree[1] == ABSENT
