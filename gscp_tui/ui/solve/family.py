"""A child of the GA beside its parents, gene by gene."""

from collections.abc import Mapping
from typing import Any

from rich.text import Text

from gscp_tui.display.text import brief, plain
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import counted
from gscp_tui.ui.widgets.table import ColumnSpec, Row

_STYLES = ("cyan", "magenta")
_SCORES = {"fitness": "own_fitness", "cost": "assigned_cost", "unmet": "uncovered"}


class Family:
    def __init__(self, instance: Instance, step: Mapping[str, Any], crossover: str) -> None:
        self._instance, self._members = instance, step["family"]
        *self._parents, self._child = self._members
        self._genes, self._origins = step["genes_told"], step["from_parent"]
        titles = ["parent A", "parent B"] if len(self._parents) == 2 else ["parent A"]
        self.columns = [
            ColumnSpec("", 7, grow=2),
            *(ColumnSpec(t, 8, grow=1) for t in titles),
            ColumnSpec("child", 10, grow=1),
        ]
        made = f"{crossover} crossover" if len(self._parents) == 2 else "a copy"
        self.summary = f"{made}, {counted(step['mutations'], 'mutation')}"

    def rows(self) -> list[Row]:
        """A partial run's artificial resources have no names, and are left out."""
        scores = [self._score(label, key) for label, key in _SCORES.items()]
        genes = [self._gene(k, j) for k, j in enumerate(self._genes) if j < self._instance.n]
        untold = self._instance.n - len(genes)
        return [*scores, *genes, *([[Text(f"{untold:,} more", "dim")]] if untold else [])]

    def _score(self, label: str, key: str) -> Row:
        style = "bold" if label == "fitness" else ""
        return [Text(label, "dim"), *(Text(brief(each[key], 5), style) for each in self._members)]

    def _gene(self, k: int, j: int) -> Row:
        origin, gene = self._origins[k], self._child["genes"][k]
        parents = [
            plain(self._group(j, each["genes"][k]), _STYLES[p] if p == origin else "dim")
            for p, each in enumerate(self._parents)
        ]
        mutated = gene != self._parents[origin]["genes"][k]
        mark, style = ("*", "bold yellow") if mutated else ("AB"[origin], _STYLES[origin])
        return [plain(self._instance.resources[j]), *parents, plain(f"{mark} {self._group(j, gene)}", style)]

    def _group(self, j: int, gene: int) -> str:
        gene = self._instance.pins[j] or gene
        return self._instance.groups[gene - 1] if gene else "-"
