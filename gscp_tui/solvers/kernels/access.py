"""Reading a problem inside kernels."""

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inline
from gscp_tui.solvers.problem import Problem


@inline
def pair_cost(costs: Ragged, resource: int, group: int) -> float:
    first = costs.start[resource]
    return costs.items[first + group if costs.start[resource + 1] - first > 1 else first]


def tiny_problem() -> Problem:
    """Two groups and three resources: enough to make a solver compile its kernels."""
    has = Ragged.of([[0], [0, 1], [1]])
    costs = Ragged.of([[2], [3, 4], [2]], np.float64)
    return Problem(has, has.transposed(2), Ragged.of([[0, 1], [0, 1]]), costs, 0.0)
