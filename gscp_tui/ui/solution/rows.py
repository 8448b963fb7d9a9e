"""An answer laid out as rows: each group with its resources, then the resources that are not used."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial

import numpy as np
from rich.text import Text

from gscp_tui.display import rule_text
from gscp_tui.display.text import number, plain
from gscp_tui.model.difference import Move
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.model.sensitivity import Sensitivity
from gscp_tui.model.staffing import Staffing
from gscp_tui.model.text import counted, listed
from gscp_tui.ui.solution.details import about_group, about_resource
from gscp_tui.ui.solution.sensitivities import sensitivity_style
from gscp_tui.ui.widgets.reader import Paragraph
from gscp_tui.ui.widgets.table import ColumnSpec, Row

HEADING = -1
"""In place of a resource, in the row that names a group."""


class CoverRows:
    """Rows are made on demand, so any size shows at once. Group ``m`` holds the unused resources."""

    def __init__(self, instance: Instance, result: Result, moves: Sequence[Move] = ()) -> None:
        """``moves`` are those that led here from another answer."""
        self.instance, self.result = instance, result
        self._came_from = {(move.resource, move.after): move.before for move in moves}
        self._explained: tuple[int | None, list[Paragraph]] = (None, [])
        self.assignment = pairs = instance.assignment(result.assignment or {})
        self.staffing = Staffing(instance, pairs)
        self.sensitivities: Mapping[str, Sensitivity] = {}
        self._unused = (self.staffing.turns == 0).nonzero()[0]
        self.arrange(by_sensitivity=False)

    def arrange(self, by_sensitivity: bool) -> None:
        """By sensitivity no row is a group's: the irreplaceable come first, then the dearest to lose."""
        self._by_sensitivity, m, pairs, unused = (
            by_sensitivity,
            self.instance.m,
            self.assignment,
            self._unused,
        )
        headings = np.arange(m if by_sensitivity else 0, m + (len(unused) > 0))
        groups = np.concatenate([headings, pairs.groups, np.full(len(unused), m)])
        resources = np.concatenate([np.full(len(headings), HEADING), pairs.resources, unused])
        order = groups.argsort(kind="stable")
        if by_sensitivity:
            keys = list(map(self._rank, groups.tolist(), resources.tolist()))
            order = np.array(sorted(order.tolist(), key=keys.__getitem__), np.int64)
        self._groups, self._resources, self._pairs = groups[order], resources[order], order - len(headings)

    def _rank(self, i: int, j: int) -> tuple[object, ...]:
        sensitivity = None if j == HEADING else self.sensitivities.get(self.instance.resources[j])
        return i == self.instance.m, j != HEADING, sensitivity is None, sensitivity and sensitivity.rank

    def columns(self, width: int) -> list[ColumnSpec]:
        """For a table this wide: the names get what they need, up to a share of it."""
        longest = max(map(len, self.instance.resources[:1000] + self.instance.groups[:1000]), default=0)
        amounts = [len(sensitivity.amount) + 1 for sensitivity in self.sensitivities.values()]
        return [
            ColumnSpec(
                "resource" if self._by_sensitivity else "group / resource",
                min(max(16, longest + 2), width * 2 // 5),
            ),
            ColumnSpec("cost", max(4, len(number(self.result.cost)) + 1), right=True),
            ColumnSpec(
                "extra cost " * bool(amounts),
                min(width // 3, max(13, *amounts)) if amounts else 0,
                right=True,
            ),
            ColumnSpec("covers", 6, grow=1),
        ]

    def __len__(self) -> int:
        return len(self._groups)

    def at(self, row: int) -> tuple[int | None, int | None]:
        """The row's group and resource."""
        i, j = int(self._groups[row]), int(self._resources[row])
        return None if i == self.instance.m else i, None if j == HEADING else j

    def row_of(self, group: int | None, resource: int | None) -> int:
        """A resource's row in this group, or else its first."""
        in_group = self._groups == (self.instance.m if group is None else group)
        if resource is None:
            return int(in_group.argmax())
        return int(((self._resources == resource) * (1 + in_group)).argmax())

    def names(self) -> list[str]:
        """Of each row, to search in."""
        groups, resources = (*self.instance.groups, "Not used"), self.instance.resources
        rows = zip(self._groups.tolist(), self._resources.tolist(), strict=True)
        return [groups[i] if j == HEADING else f"{resources[j]}  ({groups[i]})" for i, j in rows]

    def row(self, row: int) -> Row:
        i, j = self.at(row)
        instance, staffing = self.instance, self.staffing
        if j is None and i is None:
            return [Text("Not used", "bold"), "", "", Text(counted(len(self) - row - 1, "resource"), "dim")]
        if j is None:
            assert i is not None
            cost = Text(number(staffing.cost_of(i)), "bold")
            return [plain(instance.groups[i], "bold"), cost, "", self._staffed(i)]
        name = plain(f"  {instance.resources[j]}", "dim" if i is None else "")
        sensitivity = self.sensitivities.get(instance.resources[j])
        extra = Text(f"{sensitivity.amount} ", sensitivity_style(sensitivity)) if sensitivity else ""
        if i is None:
            held = rule_text.positions(instance.has, j)
            skills = plain(rule_text.with_commas(held, partial(rule_text.holding_name, instance)), "dim")
            return [name, "", extra, Text.assemble(self._marks(j, i), skills)]
        pair, where = self._pairs[row], plain(f"{instance.groups[i]}: " * self._by_sensitivity)
        brings = Text.assemble(where, self._marks(j, i), self._brings(pair))
        return [name, number(staffing.costs[pair]), extra, brings]

    def details(self, row: int, sensitivity: Sequence[Paragraph] = ()) -> list[Paragraph]:
        """Who covers each need of the row's group, and the worth, skills and costs of its resource."""
        i, j = self.at(row)
        if self._explained[0] != i:
            self._explained = i, [] if i is None else about_group(self.staffing, i)
        resource = [] if j is None else about_resource(self.instance, j, self.staffing.groups_of(j))
        resource[1:1] = [*sensitivity, Text()] if sensitivity and resource else []
        parts = [part for part in (resource, self._explained[1]) if part]
        return [line for k, part in enumerate(parts) for line in [Text()] * bool(k) + part]

    def _staffed(self, i: int) -> Text:
        """What the group needs and, under rules, how much of that it has. What it lacks comes first."""
        instance, staffing = self.instance, self.staffing
        needs = np.array(rule_text.positions(instance.needs, i), np.int64)
        asked = rule_text.with_commas(needs, partial(rule_text.need_text, instance)) or "nothing"
        if staffing.skipped[i]:
            return Text.assemble(("skipped", "bold yellow"), plain(f"; needs {asked}", "dim"))
        short = staffing.shortfall.needs[needs] > 0 if self.result.uncovered else np.zeros(len(needs), bool)
        if instance.is_plain and short.any():
            names = [rule_text.need_name(instance, need) for need in needs[short]]
            return plain(f"lacks {listed(names, rule_text.MOST_NAMES)}", "bold red")
        if instance.is_plain:
            return plain(f"needs {asked}", "dim")
        parts = [
            (rule_text.with_commas(needs[short], self._filled), True),
            (rule_text.with_commas(needs[~short], self._filled), False),
            (self._size(i), bool(staffing.shortfall.sizes[i])),
            ("one role each" if instance.one_role[i] else "", False),
        ]
        parts.sort(key=lambda part: not part[1])
        shown = [plain(words, "bold red" if lacking else "dim") for words, lacking in parts if words]
        return Text("; ", "dim").join(shown or [Text("needs nothing", "dim")])

    def _filled(self, need: int) -> str:
        count, missing = self.instance.counts[need], self.staffing.shortfall.needs[need]
        return f"{count - missing:,} of {count:,} {rule_text.need_name(self.instance, need)}"

    def _size(self, i: int) -> str:
        sizes = rule_text.size_range(self.instance, i)
        return sizes and f"{counted(len(self.staffing.pairs_of(i)), 'member')} ({sizes})"

    def _brings(self, pair: int) -> Text:
        """The skills that count in its group, at its own levels; in a ``one_role`` group, its role."""
        instance, needs = self.instance, self.staffing.fills.row(pair)
        j, i = self.assignment.resources[pair], self.assignment.groups[pair]
        if not len(needs):
            return Text("" if instance.is_plain else "fills no place", "dim")
        if instance.one_role[i]:
            return plain(f"as {rule_text.need_name(instance, needs[0])}", "green")
        held = instance.has.start[j] + np.isin(instance.has.row(j), instance.needs.items[needs]).nonzero()[0]
        return plain(rule_text.with_commas(held, partial(rule_text.holding_name, instance)), "green")

    def _marks(self, j: int, i: int | None) -> Text:
        instance, turns = self.instance, self.staffing.turns[j]
        marks = ["pinned"] * bool(i is not None and instance.pins[j] == i + 1)
        marks += ["left out"] * bool(self._nowhere[j])
        marks += [f"in {turns:,} groups"] * bool(turns > 1)
        if (move := (instance.resources[j], None if i is None else instance.groups[i])) in self._came_from:
            marks.append(f"was in {self._came_from[move]}" if self._came_from[move] else "new")
        return plain(f"({', '.join(marks)}) " if marks else "", "bold yellow")

    @cached_property
    def _nowhere(self) -> np.ndarray:
        return self.instance.costs.allowed_counts(self.instance.m) == 0
