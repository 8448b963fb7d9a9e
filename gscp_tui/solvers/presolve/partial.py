"""Turns "leave the fewest needs uncovered, then pay the least" into an ordinary problem.

Every need gets an artificial resource that meets it and costs more than any real plan. One in a cover
is a need left open (the big-M method), so no solver has to know about partial plans.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.costs import ELSEWHERE, Costs
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.problem import Problem, open_needs

_MOST_EXTRA_COSTS = 2_000_000


@dataclass(frozen=True)
class Artificials:
    problem: Problem
    """The artificial resource of need ``k`` follows the real resources, at place ``k``."""
    penalty: float
    """What one costs. A bound this high proves that there is no full cover."""

    def completed(self, real: Assignment) -> Assignment:
        """The real resources, and the artificial ones that they call for."""
        has, wanted_by = self.problem.has, self.problem.needs.owners()
        lacking = open_needs(self.problem, real)
        return real + Assignment.of(has.rows - len(wanted_by) + lacking, wanted_by[lacking])


def with_artificials(problem: Problem, largest_cover: int) -> Artificials:
    needs, costs = problem.needs, problem.costs
    p, m = len(needs.items), needs.rows
    penalty = costs.dearest * largest_cover + 1 + problem.slack
    if costs.is_sparse:  # tied to their groups, they are not interchangeable: an easier proof
        items = _appended(Ragged(costs.start, costs.items), np.tile([np.inf, penalty], (p, 1)))
        groups = np.column_stack([np.full(p, ELSEWHERE, np.int32), needs.owners()])
        costs = Costs(*items, np.append(costs.groups, groups))
    else:
        tied = p * m <= _MOST_EXTRA_COSTS
        extra = np.full((p, m if tied else 1), np.inf)
        extra[np.arange(p), needs.owners() if tied else 0] = penalty
        costs = Costs(*_appended(Ragged(costs.start, costs.items), extra))
    has = _appended(problem.has, needs.items[:, None])
    wider = problem._replace(has=has, holders=has.transposed(problem.holders.rows), costs=costs)
    return Artificials(wider, penalty)


def without_artificials(step: dict[str, Any], resources: int) -> dict[str, Any]:
    """A solver's account of a step, naming real resources only."""
    if "assigned" in step:
        step["assigned"] = [pair for pair in step["assigned"] if pair[0] < resources]
    if (step.get("resource") or 0) >= resources:
        step["resource"] = None
    return step


def _appended(ragged: Ragged, rows: np.ndarray) -> Ragged:
    lengths = np.concatenate([ragged.lengths(), np.full(len(rows), rows.shape[1])])
    return Ragged.from_lengths(lengths, np.concatenate([ragged.items, rows.ravel()]))
