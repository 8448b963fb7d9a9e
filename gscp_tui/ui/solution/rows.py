"""An answer laid out as rows: each group with its resources, then the resources that are not used."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial

import numpy as np
from rich.text import Text

from gscp_tui.display import rule_text, time_text
from gscp_tui.display.text import number, plain
from gscp_tui.model.difference import Move
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.model.rules import ANY_SIZE
from gscp_tui.model.sensitivity import Sensitivity
from gscp_tui.model.staffing import Staffing
from gscp_tui.model.text import counted, listed
from gscp_tui.model.times import hours_of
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
            told = Text("; ", "dim").join(filter(None, [Text(time_text.when(instance, i)), self._staffed(i)]))
            return [plain(instance.groups[i], "bold"), cost, "", told]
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

    def details(
        self, i: int | None, j: int | None, sensitivity: Sequence[Paragraph] = (), group_first: bool = False
    ) -> list[Paragraph]:
        """Who covers each need of the group, and the worth, skills and costs of the resource."""
        if self._explained[0] != i:
            self._explained = i, [] if i is None else about_group(self.staffing, i)
        resource = [] if j is None else about_resource(self.staffing, j)
        resource[1:1] = [*sensitivity, Text()] if sensitivity and resource else []
        parts = [part for part in (resource, self._explained[1]) if part]
        if group_first:
            parts.reverse()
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
        penalised = (staffing.unfilled[needs] > 0) & instance.is_soft[needs]
        parts = [
            (rule_text.with_commas(needs[short], self._filled), "bold red"),
            (rule_text.with_commas(needs[penalised], self._filled), "bold yellow"),
            (rule_text.with_commas(needs[~short & ~penalised], self._filled), "dim"),
            (self._size(i), "bold red" if staffing.shortfall.sizes[i] else "dim"),
            ("one role each" if instance.one_role[i] else "", "dim"),
        ]
        parts.sort(key=lambda part: part[1] == "dim")
        shown = [plain(words, style) for words, style in parts if words]
        return Text("; ", "dim").join(shown or [Text("needs nothing", "dim")])

    def _filled(self, need: int) -> str:
        instance, staffing, name = self.instance, self.staffing, rule_text.need_name(self.instance, need)
        count, missing, members = instance.counts[need], staffing.unfilled[need], staffing.meeting(need)
        terms = [f"at most {instance.most[need]:,}"] * bool(instance.most[need] < ANY_SIZE)
        if total := instance.totals[need]:
            levels = instance.level_of(members, np.full(len(members), instance.needs.items[need]))
            terms.append(f"total {number(levels.sum())} of {number(hours_of(total))}")
        if instance.everyone[need]:
            words = f"all {name}"
        elif terms and not missing:
            words = f"{len(members):,} {name}"
        else:
            words = f"{count - missing:,} of {count:,} {name}"
        if missing and instance.is_soft[need]:
            terms.append(f"penalty {number(missing * instance.penalties[need])}")
        return words + f" ({', '.join(terms)})" * bool(terms)

    def _size(self, i: int) -> str:
        sizes = rule_text.size_range(self.instance, i) or "at least 1" * bool(
            self.staffing.shortfall.sizes[i]
        )
        return sizes and f"{counted(len(self.staffing.pairs_of(i)), 'member')} ({sizes})"

    def _brings(self, pair: int) -> Text:
        """The skills that count in its group, at its own levels; in a ``one_role`` group, its role."""
        instance, needs = self.instance, self.staffing.fills.row(pair)
        j, i = self.assignment.resources[pair], self.assignment.groups[pair]
        if not len(needs):
            return Text("" if instance.is_plain else "fills no place", "dim")
        if instance.one_role[i] and len(roles := needs[instance.counts[needs] > 0]):
            return plain(f"as {rule_text.need_name(instance, roles[0])}", "green")
        held = instance.has.start[j] + np.isin(instance.has.row(j), instance.needs.items[needs]).nonzero()[0]
        return plain(rule_text.with_commas(held, partial(rule_text.holding_name, instance)), "green")

    def _marks(self, j: int, i: int | None) -> Text:
        instance, turns = self.instance, self.staffing.turns[j]
        marks = ["pinned"] * bool(i is not None and instance.pins[j] == i + 1)
        marks += ["left out"] * bool(self._nowhere[j])
        marks += [f"in {turns:,} groups"] * bool(turns > 1 and not instance.is_timed)
        if (move := (instance.resources[j], None if i is None else instance.groups[i])) in self._came_from:
            marks.append(f"was in {self._came_from[move]}" if self._came_from[move] else "new")
        return plain(f"({', '.join(marks)}) " if marks else "", "bold yellow")

    @cached_property
    def _nowhere(self) -> np.ndarray:
        return self.instance.costs.allowed_counts(self.instance.m) == 0
