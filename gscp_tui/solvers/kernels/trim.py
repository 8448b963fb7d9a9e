"""Takes the redundant resources out of a cover."""

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.access import tiny_problem
from gscp_tui.solvers.kernels.jit import kernel
from gscp_tui.solvers.problem import Problem


def without_redundant(problem: Problem, genes: np.ndarray) -> np.ndarray:
    """A copy of a cover in which every resource is needed. The dearest redundant ones go first."""
    genes = np.array(genes, np.int32)
    used = genes.nonzero()[0]
    members = used[np.lexsort((-problem.costs.at(used, genes[used] - 1), genes[used]))]
    _trim(problem.has, problem.needs, members, genes, np.zeros(problem.holders.rows, np.int64))
    return genes


def compile_kernels() -> None:
    without_redundant(tiny_problem(), np.array([1, 2, 1]))


@kernel
def _trim(has: Ragged, needs: Ragged, members: np.ndarray, genes: np.ndarray, tally: np.ndarray) -> None:
    """``tally`` is 0 for a skill that the group at hand does not need, else 1 plus its holders there."""
    first = 0
    while first < len(members):
        gene = genes[members[first]]
        for need in range(needs.start[gene - 1], needs.start[gene]):
            tally[needs.items[need]] = 1
        last = first
        while last < len(members) and genes[members[last]] == gene:
            for k in range(has.start[members[last]], has.start[members[last] + 1]):
                tally[has.items[k]] += tally[has.items[k]] > 0
            last += 1
        for position in range(first, last):
            resource = members[position]
            needed = False
            for k in range(has.start[resource], has.start[resource + 1]):
                needed |= tally[has.items[k]] == 2
            if not needed:
                genes[resource] = 0
                for k in range(has.start[resource], has.start[resource + 1]):
                    tally[has.items[k]] -= tally[has.items[k]] > 0
        for need in range(needs.start[gene - 1], needs.start[gene]):
            tally[needs.items[need]] = 0
        first = last
