"""A core problem (Caprara, Fischetti and Toth, 1999): each need's few pairs of least reduced cost.

The searches look only there.
"""

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import kernel
from gscp_tui.solvers.pairs import Pairs


def core_of(pairs: Pairs, score: np.ndarray, per_need: int, sought: np.ndarray | None = None) -> np.ndarray:
    """The lowest-scoring pairs of each need, and of each resource under the ``sought`` mask.

    Needs get two more for each further member that any of them asks for.
    """
    core = np.zeros(len(pairs) + 1, bool)
    if pairs.largest_count > 1:
        per_need = min(per_need + 2 * (pairs.largest_count - 1), int(np.diff(pairs.arrays.start).max()))
    core[least_of(pairs.covers, len(pairs.needs.items), score, per_need)] = True
    if sought is not None and pairs.needs.rows > 1:
        resources = Ragged(np.arange(len(pairs) + 1), pairs.arrays.resource)
        core[
            least_of(resources, len(pairs.resources), score, (per_need + 1) // 2)[
                sought[: len(pairs.resources)]
            ]
        ] = True
    return pairs.completed(core[:-1].nonzero()[0])


def least_of(keys: Ragged, count: int, score: np.ndarray, per_key: int) -> np.ndarray:
    """For each key, the lowest-scoring rows that hold it; ``len(score)`` where there are too few."""
    chosen = np.full((count, per_key), len(score))
    _keep_least(keys, score, np.full((count, per_key), np.inf), chosen)
    return chosen


@kernel
def _keep_least(covers: Ragged, score: np.ndarray, least: np.ndarray, chosen: np.ndarray) -> None:
    """Each row of ``least`` stays in descending order."""
    for pair in range(len(score)):
        for k in range(covers.start[pair], covers.start[pair + 1]):
            need, place = covers.items[k], 0
            if score[pair] < least[need, 0]:
                while place + 1 < least.shape[1] and score[pair] < least[need, place + 1]:
                    least[need, place], chosen[need, place] = least[need, place + 1], chosen[need, place + 1]
                    place += 1
                least[need, place], chosen[need, place] = score[pair], pair
