"""An answer laid out as rows: each group with its resources, then the resources that are not used."""

from collections.abc import Mapping

import numpy as np
from rich.text import Text

from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.model.text import counted, listed
from gscp_tui.ui.text import number, plain
from gscp_tui.ui.widgets.reader import Paragraph
from gscp_tui.ui.widgets.table import ColumnSpec, Row

HEADING = -1
"""In place of a resource, in the row that names a group."""
_MOST_NAMES = 40
_MOST_DETAILS = 600


class CoverRows:
    """Rows are made on demand, so any size shows at once. Group ``m`` holds the unused resources."""

    def __init__(
        self, instance: Instance, result: Result, was: Mapping[str, str | None] | None = None
    ) -> None:
        """``was`` tells where each resource that a what-if change moved had been."""
        self.instance, self._result, self._was = instance, result, was or {}
        self._explained: tuple[int | None, list[Paragraph]] = (None, [])
        self.assignment = pairs = instance.assignment(result.assignment or {})
        m, unused = instance.m, (np.bincount(pairs.resources, minlength=instance.n) == 0).nonzero()[0]
        self._costs = np.zeros(instance.n)
        self._costs[pairs.resources] = instance.costs.at(pairs.resources, pairs.groups)
        headings = np.arange(m + (len(unused) > 0))
        groups = np.concatenate([headings, pairs.groups, np.full(len(unused), m)])
        order = groups.argsort(kind="stable")
        self._groups = groups[order]
        self._resources = np.concatenate([np.full(len(headings), HEADING), pairs.resources, unused])[order]

    def columns(self, width: int) -> list[ColumnSpec]:
        """For a table this wide: the names get what they need, up to a share of it."""
        longest = max(map(len, self.instance.resources[:1000] + self.instance.groups[:1000]), default=0)
        return [
            ColumnSpec("group / resource", min(max(16, longest + 2), width * 2 // 5)),
            ColumnSpec("cost", max(4, len(number(self._result.cost)) + 1), right=True),
            ColumnSpec("", 0),
            ColumnSpec("covers", 6, grow=1),
        ]

    def __len__(self) -> int:
        return len(self._groups)

    def at(self, row: int) -> tuple[int | None, int | None]:
        """The row's group and resource."""
        i, j = int(self._groups[row]), int(self._resources[row])
        return None if i == self.instance.m else i, None if j == HEADING else j

    def row_of(self, group: int | None, resource: int | None) -> int:
        if resource is not None:
            return int((self._resources == resource).argmax())
        return int(self._groups.searchsorted(self.instance.m if group is None else group))

    def names(self) -> list[str]:
        """Of each row, to search in."""
        groups, resources = (*self.instance.groups, "Not used"), self.instance.resources
        rows = zip(self._groups.tolist(), self._resources.tolist(), strict=True)
        return [groups[i] if j == HEADING else f"{resources[j]}  ({groups[i]})" for i, j in rows]

    def row(self, row: int) -> Row:
        i, j = self.at(row)
        instance = self.instance
        if j is None and i is None:
            return [Text("Not used", "bold"), "", "", Text(counted(len(self) - row - 1, "resource"), "dim")]
        if j is None:
            assert i is not None
            lacking = (self._result.uncovered or {}).get(instance.groups[i])
            needs = plain(f"lacks {listed(lacking, _MOST_NAMES)}", "bold red") if lacking else self._needs(i)
            total = number(self._costs[self._team(i)].sum())
            return [plain(instance.groups[i], "bold"), Text(total, "bold"), "", needs]
        name = plain(f"  {instance.resources[j]}", "dim" if i is None else "")
        skills = plain(self._skills(self._brings(j, i)), "dim" if i is None else "green")
        return [name, "" if i is None else number(self._costs[j]), "", Text.assemble(self._marks(j), skills)]

    def _needs(self, i: int) -> Text:
        return plain(f"needs {self._skills(self.instance.needs.row(i)) or 'nothing'}", "dim")

    def _marks(self, j: int) -> Text:
        marks = ["pinned"] * bool(self.instance.pins[j])
        marks += ["left out"] * bool(np.isinf(self.instance.costs.row(j)).all())
        if (name := self.instance.resources[j]) in self._was:
            marks.append(f"was in {self._was[name]}" if self._was[name] else "new")
        return plain(f"({', '.join(marks)}) " if marks else "", "bold yellow")

    def _team(self, i: int) -> np.ndarray:
        return self._resources[self._groups.searchsorted(i) + 1 : self._groups.searchsorted(i + 1)]

    def _brings(self, j: int, i: int | None) -> np.ndarray:
        has = self.instance.has.row(j)
        if i is None:
            return has
        needed = np.zeros(len(self.instance.skills), bool)
        needed[self.instance.needs.row(i)] = True
        return has[needed[has]]

    def _skills(self, skills: np.ndarray) -> str:
        shown = ", ".join(self.instance.skills[skill] for skill in skills[:_MOST_NAMES])
        return shown + (f" and {len(skills) - _MOST_NAMES:,} more" if len(skills) > _MOST_NAMES else "")

    def details(self, row: int) -> list[Paragraph]:
        """Who covers each need of the row's group, and the skills and costs of its resource."""
        i, j = self.at(row)
        if self._explained[0] != i:
            self._explained = i, [] if i is None else self._who_covers(i)
        parts = [part for part in ([] if j is None else self._about(j), self._explained[1]) if part]
        return [line for k, part in enumerate(parts) for line in [Text()] * bool(k) + part]

    def _who_covers(self, i: int) -> list[Paragraph]:
        instance, team = self.instance, self._team(i)
        brought, needs = instance.has.take(team), instance.needs.row(i)
        owners = team[brought.owners()]
        lines: list[Paragraph] = [Text.assemble(plain(instance.groups[i], "bold"), " needs")]
        width = min(14, max((len(instance.skills[skill]) for skill in needs[:_MOST_DETAILS]), default=0))
        for skill in needs[:_MOST_DETAILS]:
            names = listed([instance.resources[j] for j in owners[brought.items == skill]])
            who = plain(names, "green") if names else Text("nobody", "bold red")
            lines.append((plain(f"{instance.skills[skill]:<{width}}  "), who))
        if len(needs) > _MOST_DETAILS:
            lines.append(Text(f"and {counted(len(needs) - _MOST_DETAILS, 'more need')}", "dim"))
        return lines

    def _about(self, j: int) -> list[Paragraph]:
        instance, costs = self.instance, self.instance.costs.row(j)
        allowed = costs[costs < np.inf]
        price = (
            " to ".join(dict.fromkeys(map(number, (allowed.min(), allowed.max())))) if len(allowed) else "-"
        )
        lines: list[Paragraph] = [
            plain(instance.resources[j], "bold"),
            (Text("has    ", "dim"), plain(self._skills(instance.has.row(j)) or "no skill")),
            (Text("costs  ", "dim"), Text(price)),
        ]
        if len(allowed) < len(costs):
            barred = (
                listed([instance.groups[i] for i in np.flatnonzero(costs == np.inf)]) if len(allowed) else ""
            )
            lines.append((Text("not in ", "dim"), plain(barred or "any group", "yellow")))
        return lines
