"""The ``additive`` solver: sets up the tree, reads its bound, and explains each node."""

import math
from typing import Any

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured, unstructured_to_structured

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.additive.fathoming import FATHOMING_TESTS
from gscp_tui.solvers.additive.state import (
    BOUNDED,
    BRANCHED,
    COVER,
    NO_CANDIDATE,
    OPEN,
    SHORTAGE,
    WAITING,
    make_root,
)
from gscp_tui.solvers.additive.trail import Trail
from gscp_tui.solvers.additive.tree import explore
from gscp_tui.solvers.base import PlainSolver, State
from gscp_tui.solvers.events import End, Ending
from gscp_tui.solvers.kernels.access import tiny_problem
from gscp_tui.solvers.kernels.trim import describe_trim, without_redundant
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.settings import Settings

_EXPLAINED = {
    BRANCHED: ("branched", None),
    COVER: ("cover", "cover"),
    NO_CANDIDATE: ("infeasible", "no_candidate"),
    SHORTAGE: ("infeasible", "skill_shortage"),
    BOUNDED: ("bound", "bound"),
}
"""A node's outcome, and the test that fathomed it."""
_BRANCHED = "Branched on the dearest open need of the group that has most left to pay."
_SAVED = {name: name for name in ("cursor", "levels", "groups", "outcomes", "covered_at", "spare", "barred")}
_SAVED |= {"genes": "group_of", "tolls": "multipliers"}
"""The tree's field for each key of a checkpoint."""


class Additive(PlainSolver):
    """Exact: the end of the tree proves the best cover optimal, or that there is none."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem, settings)
        self._tree = make_root(problem)
        self._cursor = self._tree.cursor[0]
        self._offered: Assignment | None = None
        self._trail: Trail | None = None

    @classmethod
    def compile(cls) -> None:
        cls(tiny_problem(), Settings("additive")).advance(math.inf, 1)

    def advance(self, deadline: float, last_step: int) -> None:
        cursor, best = self._cursor, self._cursor["best"]
        cursor["nodes"] = self.steps  # it may go on from a search in coarser units
        explore(self.problem, self._tree, deadline, last_step)
        self.steps = int(cursor["nodes"])
        if cursor["best"] < best:
            self.found = without_redundant(self.problem, Assignment.from_genes(self._tree.group_of))
            cursor["best"] = self.problem.cost_of(self.found)
        if cursor["outcome"] != WAITING:
            self.bound = float(min(cursor["best"], cursor["global_bound"]))
        if cursor["exhausted"]:
            self.ending = Ending(End.WHOLE_TREE)

    def offer(self, cover: Assignment) -> None:
        self._cursor["best"], self._offered = self.problem.cost_of(cover), cover

    def stats(self) -> dict[str, float]:
        outcomes = self._tree.outcomes.tolist()
        return {
            "nodes": self.steps,
            "branched": outcomes[BRANCHED],
            "fathomed_as_cover": outcomes[COVER],
            "fathomed_by_feasibility": outcomes[NO_CANDIDATE] + outcomes[SHORTAGE],
            "fathomed_by_bound": outcomes[BOUNDED],
            "depth": int(self._cursor["depth"]),
            "deepest": int(self._cursor["deepest"]),
        }

    def describe_step(self) -> dict[str, Any]:
        if not (node := self.describe_node()):
            return {}
        self._trail = self._trail or Trail(self._twin)
        return node | {"trail": self._trail.up_to(self)}

    def _twin(self) -> "Additive":
        twin = Additive(self.problem, self.settings)
        if self._offered is not None:
            twin.offer(self._offered)
        return twin

    def describe_node(self) -> dict[str, Any]:
        tree, cursor, needs = self._tree, self._cursor, self.problem.needs
        if cursor["outcome"] == WAITING:
            return {}
        outcome, test = _EXPLAINED[int(cursor["outcome"])]
        if cursor["outcome"] == SHORTAGE and cursor["short_skill"] < 0:
            test = "headcount"
        why = f"Fathomed: {FATHOMING_TESTS[test]}" if test else _BRANCHED
        if cursor["exhausted"]:
            outcome, test, why = "exhausted", None, "Every branch is fathomed: the search is complete."
        path = tree.levels[: cursor["depth"]]
        step = {
            "node": self.steps,
            "depth": len(path),
            "outcome": outcome,
            "test": test,
            "why": why,
            "assigned": np.column_stack([path["resource"], path["group"]]).tolist(),
            "open_needs": np.column_stack([needs.owners(), needs.items])[tree.covered_at == OPEN].tolist(),
            "assigned_cost": float(cursor["cost"]) if len(path) else 0.0,
            "bound_cost": _finite(cursor["best" if cursor["exhausted"] else "bound"]),
            "best_cost": _finite(cursor["best"]),
            "group": None,
            "skill": None,
            "resource": None,
        }
        if outcome == "cover":
            step |= describe_trim(self.problem, Assignment.from_genes(tree.group_of))
        return step if cursor["exhausted"] else step | self._subject()

    def _subject(self) -> dict[str, int]:
        """The group, skill and resource that the node's outcome is about."""
        outcome, i = self._cursor["outcome"], int(self._cursor["group"])
        if outcome == SHORTAGE and self._cursor["short_skill"] >= 0:
            return {"skill": int(self._cursor["short_skill"])}
        if outcome not in (BRANCHED, NO_CANDIDATE):
            return {}
        group = self._tree.groups[i]
        subject = {"group": i, "skill": int(self.problem.needs.items[group["need"]])}
        return subject | {"resource": int(group["resource"])} if outcome == BRANCHED else subject

    def save(self) -> State:
        arrays = {name: getattr(self._tree, field) for name, field in _SAVED.items()}
        return {
            name: np.array(structured_to_unstructured(array, np.float64) if array.dtype.names else array)
            for name, array in arrays.items()
        }

    def restore(self, state: State, best: Assignment | None) -> None:
        state = {"tolls": self._tree.multipliers} | state  # a checkpoint need not hold any
        for name, field in _SAVED.items():
            array = getattr(self._tree, field)
            array[:] = (
                unstructured_to_structured(state[name], array.dtype) if array.dtype.names else state[name]
            )


def _finite(value: float) -> float | None:
    return float(value) if value < math.inf else None
