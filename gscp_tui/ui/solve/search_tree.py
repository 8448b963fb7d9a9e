"""The nodes of additive's trail, drawn as a tree."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from rich.text import Text

from gscp_tui.display.text import FAINT, brief, plain
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import shortened
from gscp_tui.ui.widgets.table import ColumnSpec, Row

Node = Mapping[str, Any]
_LEAVES = {"no_candidate": "nobody left", "skill_shortage": "skill short", "headcount": "too few"}
_LEAST_LABEL = 14


class SearchTree:
    """Nodes come depth first, so a node's parent is the last before it that is one level higher."""

    def __init__(self, instance: Instance, trail: Sequence[Node]) -> None:
        self._instance, self.nodes = instance, trail
        self._parents: list[int] = []
        self._has_younger = [False] * len(trail)
        path: list[int] = []
        for k, node in enumerate(trail):
            if node["depth"] < len(path):
                self._has_younger[path[node["depth"]]] = True
            del path[node["depth"] :]
            self._parents.append(path[-1] if path else -1)
            path.append(k)
        widest = max((_verdict(node).cell_len for node in trail), default=0)
        self.columns = [ColumnSpec(width=10, grow=1), ColumnSpec(width=widest, right=True)]

    def path(self, k: int) -> list[int]:
        """From the root to this node."""
        path = [k]
        while self._parents[path[-1]] >= 0:
            path.append(self._parents[path[-1]])
        return path[::-1]

    def step(self, k: int) -> Node:
        """The node with its whole partial assignment."""
        return {
            **self.nodes[k],
            "assigned": [pair for each in self.path(k) for pair in self.nodes[each]["assigned"]],
        }

    def row(self, k: int) -> Row:
        return [partial(self._branch, k), _verdict(self.nodes[k])]

    def _branch(self, k: int, width: int) -> Text:
        node, above = self.nodes[k], self.path(k)[1:-1]
        lines = "".join("│" if self._has_younger[each] else " " for each in above)
        if len(lines) > (room := max(1, width - _LEAST_LABEL - 2)):
            lines = "…" + lines[len(lines) - room + 1 :]
        if not node["depth"]:
            return Text("start", "bold")
        label = "leave it open"
        for j, i in node["assigned"]:
            label = f"{shortened(self._instance.resources[j], 20)} → {self._instance.groups[i]}"
        return Text.assemble((lines + ("├ " if self._has_younger[k] else "└ "), FAINT), plain(label))


def _verdict(node: Node) -> Text:
    match node.get("outcome"):
        case "cover":
            return Text(f"cover {brief(node['assigned_cost'], 5)}", "bold green")
        case "bound":
            return Text(f"{brief(node['bound_cost'], 5)} >= {brief(node['best_cost'], 5)}", "yellow")
        case "infeasible":
            return Text(_LEAVES.get(node["test"], "infeasible"), "red")
    return Text()
