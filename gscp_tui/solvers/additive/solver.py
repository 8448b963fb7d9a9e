"""The ``additive`` solver: sets up the tree, reads its bound, and explains each node."""

import math
from typing import Any

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured, unstructured_to_structured

from gscp_tui.solvers.additive.tree import (
    BOUNDED,
    BRANCHED,
    COVER,
    CURSOR,
    GROUP,
    LEVEL,
    NO_CANDIDATE,
    OPEN,
    SHORTAGE,
    WAITING,
    Tree,
    explore,
)
from gscp_tui.solvers.base import Solver, State
from gscp_tui.solvers.kernels.access import tiny_problem
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.settings import Settings

_EXPLAINED = {
    BRANCHED: ("branched", "Branched on the open need whose cheapest free resource is dearest."),
    COVER: ("cover", "Fathomed: every need is covered, more cheaply than before."),
    NO_CANDIDATE: ("infeasible", "Fathomed: no resource is left to try for an open need."),
    SHORTAGE: ("infeasible", "Fathomed: more groups still need a skill than free resources have it."),
    BOUNDED: ("bound", "Fathomed: the bound shows that it cannot beat the best cover."),
}
_SAVED = ("cursor", "levels", "groups", "outcomes", "genes", "covered_at", "spare", "barred")


class Additive(Solver):
    """Exact: the end of the tree proves the best cover optimal, or that there is none."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem, settings)
        needs, n, skills = problem.needs, problem.has.rows, problem.holders.rows
        self._tree = tree = Tree(
            cursor=np.zeros(1, CURSOR),
            levels=np.zeros(min(n, len(needs.items)), LEVEL),
            groups=np.zeros(needs.rows, GROUP),
            outcomes=np.zeros(BOUNDED + 1, np.int64),
            genes=np.zeros(n, np.int32),
            group_of=needs.owners().astype(np.int64),
            covered_at=np.full(len(needs.items), OPEN),
            spare=problem.holders.lengths() - np.bincount(needs.items, minlength=skills),
            barred=np.zeros(n),
            held=np.zeros(skills, np.bool_),
        )
        tree.groups["stale"], tree.groups["level"] = 1, -1
        self._cursor = tree.cursor[0]
        self._cursor["best"], self._cursor["short_skill"] = math.inf, -1

    @classmethod
    def compile(cls) -> None:
        cls(tiny_problem(), Settings("additive")).advance(math.inf, 1)

    def advance(self, deadline: float, last_step: int) -> None:
        cursor, best = self._cursor, self._cursor["best"]
        explore(self.problem, self._tree, deadline, last_step)
        self.steps = int(cursor["nodes"])
        if cursor["best"] < best:
            self.found = self._tree.genes.copy()
        if cursor["exhausted"]:
            self.bound, self.ended = float(cursor["best"]), "searched the whole tree"
        elif cursor["depth"]:  # the root's children come cheapest first, so this bounds all that are left
            root = self._tree.levels[0]
            self.bound = float(min(cursor["best"], root["others"] + root["price"]))
        elif self.steps:
            self.bound = float(min(cursor["best"], cursor["bound"]))

    def offer(self, genes: np.ndarray) -> None:
        self._cursor["best"] = self.problem.cost_of(genes)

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
        tree, cursor, needs = self._tree, self._cursor, self.problem.needs
        if cursor["outcome"] == WAITING:
            return {}
        outcome, why = _EXPLAINED[int(cursor["outcome"])]
        if cursor["exhausted"]:
            outcome, why = "exhausted", "Every branch is fathomed: the search is complete."
        path = tree.levels[: cursor["depth"]]
        step = {
            "node": self.steps,
            "depth": len(path),
            "outcome": outcome,
            "why": why,
            "assigned": np.column_stack([path["resource"], tree.group_of[path["need"]]]).tolist(),
            "open_needs": np.column_stack([tree.group_of, needs.items])[tree.covered_at == OPEN].tolist(),
            "assigned_cost": float(cursor["cost"]) if len(path) else 0.0,
            "bound_cost": _finite(cursor["best" if cursor["exhausted"] else "bound"]),
            "best_cost": _finite(cursor["best"]),
            "group": None,
            "skill": None,
            "resource": None,
        }
        return step if cursor["exhausted"] else step | self._subject()

    def _subject(self) -> dict[str, int]:
        """The group, skill and resource that the node's outcome is about."""
        outcome, need = self._cursor["outcome"], self._cursor["need"]
        if outcome == SHORTAGE:
            return {"skill": int(self._cursor["short_skill"])}
        if outcome not in (BRANCHED, NO_CANDIDATE):
            return {}
        group = int(self._tree.group_of[need])
        subject = {"group": group, "skill": int(self.problem.needs.items[need])}
        if outcome == BRANCHED:
            subject["resource"] = int(self._tree.groups[group]["resource"])
        return subject

    def save(self) -> State:
        arrays = {name: getattr(self._tree, name) for name in _SAVED}
        return {
            name: np.array(structured_to_unstructured(array, np.float64) if array.dtype.names else array)
            for name, array in arrays.items()
        }

    def restore(self, state: State, best: np.ndarray | None) -> None:
        for name in _SAVED:
            array = getattr(self._tree, name)
            array[:] = (
                unstructured_to_structured(state[name], array.dtype) if array.dtype.names else state[name]
            )


def _finite(value: float) -> float | None:
    return float(value) if value < math.inf else None
