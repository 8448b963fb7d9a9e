"""Turns "leave the fewest needs uncovered, then pay the least" into an ordinary problem.

Every need gets a stand-in resource that meets it and costs more than any real plan. A stand-in in a
cover is a need left open, so no solver has to know about partial plans.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.problem import Problem

_MOST_EXTRA_COSTS = 2_000_000


@dataclass(frozen=True)
class StandIns:
    problem: Problem
    """The stand-in of need ``k`` follows the real resources, at place ``k``."""
    penalty: float
    """What one costs. A bound this high proves that there is no full cover."""

    def completed(self, genes: np.ndarray) -> np.ndarray:
        """The genes of real resources, followed by those of the stand-ins that they call for."""
        has, needs = self.problem.has, self.problem.needs
        used = genes.nonzero()[0]
        brought = has.take(used)
        width, wanted_by = np.int64(self.problem.holders.rows), needs.owners() + 1
        supplied = (genes[used] * width).repeat(brought.lengths()) + brought.items
        met = np.isin(wanted_by * width + needs.items, supplied)
        return np.concatenate([genes, np.where(met, 0, wanted_by)]).astype(np.int32)


def with_stand_ins(problem: Problem, largest_cover: int) -> StandIns:
    needs, costs = problem.needs, problem.costs
    p, m = len(needs.items), needs.rows
    penalty = float(costs.items.max(initial=0.0, where=costs.items < np.inf)) * largest_cover + 1
    if p * m <= _MOST_EXTRA_COSTS:  # tied to their groups, stand-ins are not interchangeable: an easier proof
        extra = np.full((p, m), np.inf)
        extra[np.arange(p), needs.owners()] = penalty
    else:
        extra = np.full((p, 1), penalty)
    has = _appended(problem.has, needs.items[:, None])
    wider = problem._replace(
        has=has, holders=has.transposed(problem.holders.rows), costs=_appended(costs, extra)
    )
    return StandIns(wider, penalty)


def without_stand_ins(step: dict[str, Any], resources: int) -> dict[str, Any]:
    """A solver's account of a step, naming real resources only."""
    if "assigned" in step:
        step["assigned"] = [pair for pair in step["assigned"] if pair[0] < resources]
    if (step.get("resource") or 0) >= resources:
        step["resource"] = None
    return step


def _appended(ragged: Ragged, rows: np.ndarray) -> Ragged:
    lengths = np.concatenate([ragged.lengths(), np.full(len(rows), rows.shape[1])])
    return Ragged.from_lengths(lengths, np.concatenate([ragged.items, rows.ravel()]))
