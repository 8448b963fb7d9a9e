"""The solvers' own test of a cover. The verifier in ``model/verify.py`` shares no code with it."""

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.problem import Problem


def open_needs(problem: Problem, assignment: Assignment) -> np.ndarray:
    """The needs that the assignment leaves uncovered, as positions in ``problem.needs.items``."""
    brought, width = problem.has.take(assignment.resources), np.int64(problem.holders.rows)
    supplied = (assignment.groups * width).repeat(brought.lengths()) + brought.items
    return (~np.isin(problem.needs.owners() * width + problem.needs.items, supplied)).nonzero()[0]


def is_cover(problem: Problem, assignment: Assignment) -> bool:
    """Whether an assignment of allowed pairs covers every need, with no resource used twice."""
    used_once = np.bincount(assignment.resources).max(initial=0) <= 1
    return bool(used_once) and len(open_needs(problem, assignment)) == 0
