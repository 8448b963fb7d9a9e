"""An instance as the solvers see it: pins settled, and costs as whole numbers of one unit."""

import math
from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.presolve.levels import levels_as_skills


class Problem(NamedTuple):
    """Resources and groups keep their indices. A need is a position in ``needs.items``.

    A pinned resource has no skills and every pair forbidden here, and the needs that it covers are gone.
    """

    has: Ragged
    """Each resource's skills."""
    holders: Ragged
    """Each skill's resources, ascending."""
    needs: Ragged
    """Each group's needed skills."""
    costs: Costs
    """Whole numbers."""
    slack: float
    """As ``Units.slack``."""

    def cost_of(self, assignment: Assignment) -> float:
        return float(self.costs.at(assignment.resources, assignment.groups).sum())

    @property
    def largest_teams(self) -> np.ndarray:
        """As ``Instance.largest_teams``."""
        return self.needs.lengths()


def problem_of(instance: Instance, costs: Costs, slack: float) -> Problem:
    """``costs`` are in units already, and forbid the pairs of pinned resources."""
    has, needs, skills = levels_as_skills(instance)
    if instance.pins.any():
        pin, width = instance.pins[has.owners()], np.int64(skills)
        needs = needs.keep(~np.isin((needs.owners() + 1) * width + needs.items, pin * width + has.items))
        has = has.keep(pin == 0)
    return Problem(has, has.transposed(skills), needs, costs, float(slack))


def open_needs(problem: Problem, assignment: Assignment) -> np.ndarray:
    """The needs that the assignment leaves uncovered, as positions in ``problem.needs.items``."""
    brought, width = problem.has.take(assignment.resources), np.int64(problem.holders.rows)
    supplied = (assignment.groups * width).repeat(brought.lengths()) + brought.items
    return (~np.isin(problem.needs.owners() * width + problem.needs.items, supplied)).nonzero()[0]


def is_cover(problem: Problem, assignment: Assignment) -> bool:
    """Whether an assignment of allowed pairs covers every need, with no resource used twice.

    This is the solvers' own test. The verifier in ``model/verify.py`` shares no code with it.
    """
    used_once = np.bincount(assignment.resources).max(initial=0) <= 1
    return bool(used_once) and len(open_needs(problem, assignment)) == 0


def cutoff_below(cost: float, slack: float) -> float:
    """The most that a cover may cost to be worth finding, beside one of this cost.

    Rounded costs have more digits than a bound in floating point, so the last of them are left open.
    """
    return cost - 1 - min(slack, math.floor(1e-10 * cost))
