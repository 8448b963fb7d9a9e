"""The nodes that led to the one at hand, for someone who is stepping.

The search keeps only its path. So a twin of it visits the same nodes again, one at a time, when asked.
"""

import math
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gscp_tui.solvers.additive.solver import Additive

MOST_NODES = 200
_PAIRS_TO_REVISIT = 20_000_000
"""Nodes times pairs. A twin that is further behind than this skips ahead, and the trail starts anew."""
_FEWEST_REVISITED = 10


class Trail:
    def __init__(self, new_twin: Callable[[], "Additive"]) -> None:
        """``new_twin`` gives a solver as the search's own was before its first node."""
        self._new_twin, self._twin = new_twin, new_twin()
        self._nodes: deque[dict[str, Any]] = deque(maxlen=MOST_NODES)

    def up_to(self, solver: "Additive") -> list[dict[str, Any]]:
        """The last nodes in order, after the ancestors of the first. Each has only its own pair."""
        twin, pairs = self._twin, solver.problem.has.rows * solver.problem.needs.rows
        if solver.steps - twin.steps <= min(MOST_NODES, max(_FEWEST_REVISITED, _PAIRS_TO_REVISIT // pairs)):
            while twin.steps < solver.steps and not twin.ending:
                twin.advance(math.inf, twin.steps + 1)
                self._note(twin)
        if twin.steps != solver.steps or (
            not solver.ending and twin.describe_node() != solver.describe_node()
        ):
            self._skip_to(solver)
        if not self._nodes:
            return []
        path = self._nodes[0]["assigned"]
        ancestors = [{"depth": depth, "assigned": path[:depth][-1:]} for depth in range(len(path))]
        return ancestors + [node | {"assigned": node["assigned"][-1:]} for node in self._nodes]

    def _skip_to(self, solver: "Additive") -> None:
        self._twin = twin = self._new_twin()
        twin.restore(solver.save(), None)
        twin.steps = solver.steps
        self._nodes.clear()
        self._note(twin)

    def _note(self, twin: "Additive") -> None:
        if (node := twin.describe_node()) and node["outcome"] != "exhausted":
            self._nodes.append({key: node[key] for key in node if key != "open_needs"})
