"""Reading a problem inside kernels."""

import numpy as np

from gscp_tui.model.costs import Costs
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inline
from gscp_tui.solvers.problem import Problem


@inline
def pair_cost(costs: Costs, resource: int, group: int) -> float:
    first = costs.start[resource]
    span = costs.start[resource + 1] - first
    if len(costs.groups) == 0:
        return costs.items[first + group if span > 1 else first]
    low = first
    while span > 1:
        low += (span >> 1) * (costs.groups[low + (span >> 1)] <= group)
        span -= span >> 1
    return costs.items[low if costs.groups[low] == group else first]


def tiny_problem() -> Problem:
    """Two groups and three resources: enough to make a solver compile its kernels."""
    has = Ragged.of([[0], [0, 1], [1]])
    costs = Costs(*Ragged.of([[2], [3, 4], [2]], np.float64))
    return Problem(has, has.transposed(2), Ragged.of([[0, 1], [0, 1]]), costs, 0.0)
