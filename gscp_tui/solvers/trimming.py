"""What stripping a cover of its redundant resources does, for a solver's account of a step."""

from typing import Any

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.kernels.trim import without_redundant
from gscp_tui.solvers.problem import Problem


def describe_trim(problem: Problem, cover: Assignment) -> dict[str, Any]:
    """The resources that the search takes out before it reports the cover, and the cost that is left."""
    kept = without_redundant(problem, cover)
    redundant = cover.resources[~kept.holds(cover.resources, cover.groups)]
    return {"redundant": redundant.tolist(), "trimmed_cost": problem.cost_of(kept)}
