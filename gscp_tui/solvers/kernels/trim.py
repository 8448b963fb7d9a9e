"""Redundancy elimination: drops, dearest first, each resource whose needs its team covers without it."""

from typing import Any

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.access import tiny_problem
from gscp_tui.solvers.kernels.jit import kernel
from gscp_tui.solvers.problem import Problem


def without_redundant(problem: Problem, cover: Assignment) -> Assignment:
    """The cover with only resources that are needed. The dearest redundant ones go first."""
    order = np.lexsort((-problem.costs.at(cover.resources, cover.groups), cover.groups))
    kept, tally = np.ones(len(cover), bool), np.zeros(problem.holders.rows, np.int64)
    _trim(problem.has, problem.needs, cover.resources, cover.groups, order, tally, kept)
    return cover.keep(kept)


def describe_trim(problem: Problem, cover: Assignment) -> dict[str, Any]:
    """The resources that the search takes out before it reports the cover, and the cost that is left."""
    kept = without_redundant(problem, cover)
    redundant = cover.resources[~kept.holds(cover.resources, cover.groups)]
    return {"redundant": redundant.tolist(), "trimmed_cost": problem.cost_of(kept)}


def compile_kernels() -> None:
    without_redundant(tiny_problem(), Assignment.of([0, 1, 2], [0, 1, 0]))


@kernel
def _trim(
    has: Ragged,
    needs: Ragged,
    resources: np.ndarray,
    groups: np.ndarray,
    order: np.ndarray,
    tally: np.ndarray,
    kept: np.ndarray,
) -> None:
    """``tally`` is 0 for a skill that the group at hand does not need, else 1 plus its holders there."""
    first = 0
    while first < len(groups):
        group = groups[first]
        for need in range(needs.start[group], needs.start[group + 1]):
            tally[needs.items[need]] = 1
        last = first
        while last < len(groups) and groups[last] == group:
            for k in range(has.start[resources[last]], has.start[resources[last] + 1]):
                tally[has.items[k]] += tally[has.items[k]] > 0
            last += 1
        for position in range(first, last):
            resource = resources[order[position]]
            needed = False
            for k in range(has.start[resource], has.start[resource + 1]):
                needed |= tally[has.items[k]] == 2
            if not needed:
                kept[order[position]] = False
                for k in range(has.start[resource], has.start[resource + 1]):
                    tally[has.items[k]] -= tally[has.items[k]] > 0
        for need in range(needs.start[group], needs.start[group + 1]):
            tally[needs.items[need]] = 0
        first = last
