"""The paper's three matrices, with the rules beside them and a cover marked in them."""

from functools import cached_property

import numpy as np

from gscp_tui.display import rule_text, time_text
from gscp_tui.display.text import number
from gscp_tui.model import edits
from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import Rule
from gscp_tui.model.text import listed
from gscp_tui.ui.instance import typed, typed_needs
from gscp_tui.ui.instance.fields import COST_FIELDS, GROUP_FIELDS, RESOURCE_FIELDS
from gscp_tui.ui.instance.matrix import EMPTY, FORBIDDEN, PENALISED, PINNED, SHORT, Matrix
from gscp_tui.ui.widgets.grid import Cell


def _longest(values: np.ndarray) -> int:
    """Of the first few and the largest, as they are shown."""
    finite = values[:200][values[:200] < np.inf]
    return max(map(len, map(number, [*finite, values.max(initial=0, where=values < np.inf)])))


class SkillMatrix(Matrix):
    ROWS, ITEMS, AFTER = "resource", "skill", RESOURCE_FIELDS
    MEANING = "Its level in the skill: 1 if there are no levels. Blank or 0: it lacks the skill."

    @cached_property
    def _item_width(self) -> int:
        return _longest(self.instance.levels)

    def _levels(self, row: int) -> dict[int, float]:
        held = slice(*self.instance.has.start[row : row + 2])
        return dict(
            zip(self.instance.has.items[held].tolist(), self.instance.levels[held].tolist(), strict=True)
        )

    def _counting(self, row: int) -> set[int]:
        """The skills with which it fills a place."""
        if not (self.staffing and self.in_cover[row]):
            return set()
        needs = self.staffing.fills.take(np.flatnonzero(self.staffing.assignment.resources == row)).items
        return set(self.instance.needs.items[needs].tolist())

    def _cells(self, row: int, items: list[int]) -> list[Cell]:
        levels, counting = self._levels(row), self._counting(row)
        return [
            Cell(number(levels[s]), *(self._mark if s in counting else ())) if s in levels else EMPTY
            for s in items
        ]

    def _values(self, item: int) -> np.ndarray:
        values, held = np.full(self.instance.n, np.inf), self.instance.has.items == item
        values[self.instance.has.owners()[held]] = -self.instance.levels[held]
        return values

    def _text(self, row: int, item: int) -> str:
        return typed.written(level) if (level := self._levels(row).get(item)) else ""

    def _edited(self, row: int, item: int, text: str) -> Instance:
        return edits.with_level(self.instance, row, item, typed.amount(text, "level", 0.0))

    def _described(self, row: int, item: int) -> str:
        level = self._levels(row).get(item)
        graded = f" at level {number(level)}" if level and Rule.LEVEL in self.instance.uses else ""
        counts = ", and fills a place with it" * (item in self._counting(row))
        return f"{self.names[row]} {'has' if level else 'lacks'} {self.items[item]}{graded}{counts}."


class NeedMatrix(Matrix):
    ROWS, ITEMS, AFTER = "group", "skill", GROUP_FIELDS
    MEANING = typed_needs.FORMS

    @cached_property
    def _item_width(self) -> int:
        instance = self.instance
        if instance.rules.need_levels is None:
            return _longest(instance.counts)
        cells = instance.need_groups * np.int64(len(instance.skills)) + instance.needs.items
        most = np.unique(cells, return_counts=True)[1].max()
        return int(most * (_longest(instance.counts) + _longest(instance.need_levels) + 2) - 1)

    def _width_of(self, item: int) -> int:
        return max(self._item_width, self._widths_with_terms.get(item, 0))

    @cached_property
    def _widths_with_terms(self) -> dict[int, int]:
        """Of the skills with needs beyond a count and a level, by the first few of those."""
        instance, also = self.instance, self.instance.rules.also
        needs = (edits.has_terms(instance) | (also is not None and also.lengths() > 0)).nonzero()[0]
        widths: dict[int, int] = {}
        for skill in np.unique(instance.needs.items[needs])[:200].tolist():
            groups = instance.need_groups[needs[instance.needs.items[needs] == skill][:10]]
            widths[skill] = max(len(self._text(group, skill)) for group in groups.tolist())
        return widths

    def _needs(self, row: int) -> dict[int, list[int]]:
        by_skill: dict[int, list[int]] = {}
        for need, skill in enumerate(
            self.instance.needs.row(row).tolist(), int(self.instance.needs.start[row])
        ):
            by_skill.setdefault(skill, []).append(need)
        return by_skill

    def _needs_text(self, needs: list[int]) -> str:
        return typed_needs.needs_text(self.instance, needs)

    def _cells(self, row: int, items: list[int]) -> list[Cell]:
        by_skill = self._needs(row)
        return [self._cell(row, by_skill[skill]) if skill in by_skill else EMPTY for skill in items]

    def _cell(self, row: int, needs: list[int]) -> Cell:
        if self.staffing is None or self.staffing.skipped[row]:
            return Cell(self._needs_text(needs))
        if self.staffing.shortfall.needs[needs].any():
            return Cell(self._needs_text(needs), SHORT, "bold red")
        empty = self.staffing.unfilled[needs].any()
        return Cell(self._needs_text(needs), *((PENALISED, "yellow") if empty else self._mark))

    def _values(self, item: int) -> np.ndarray:
        needed = self.instance.needs.items == item
        groups, m = self.instance.need_groups[needed], self.instance.m
        places = np.bincount(groups, self.instance.counts[needed], m)
        return np.where(np.bincount(groups, minlength=m), -places, np.inf)

    def _text(self, row: int, item: int) -> str:
        return self._needs_text(self._needs(row).get(item, []))

    def _edited(self, row: int, item: int, text: str) -> Instance:
        return edits.with_needs(self.instance, row, item, typed_needs.needs_from(text, self.instance, item))

    def _about_row(self, row: int) -> str:
        where = []
        if staffing := self.staffing:
            team = listed([self.instance.resources[j] for j in staffing.assignment.team(row)])
            where = ["is skipped" if staffing.skipped[row] else f"has {team or 'nobody'}"]
        return " ".join([self.names[row], *where]) + "."

    def _described(self, row: int, item: int) -> str:
        if not (needs := self._needs(row).get(item)):
            return f"{self.names[row]} does not need {self.items[item]}."
        parts = [rule_text.need_text(self.instance, need) for need in needs]
        for k, need in enumerate(needs if self.staffing else ()):
            members = self.staffing.members_for(need) if self.staffing else []
            parts[k] += f": {listed([self.instance.resources[j] for j in members]) or 'nobody'}"
        return f"{self.names[row]} needs {'; '.join(parts)}."


class CostMatrix(Matrix):
    ROWS, ITEMS, BEFORE = "resource", "group", COST_FIELDS
    MEANING = "What the resource costs in the group, before hourly pay. Blank: the pair is forbidden."
    BLANK = "forbidden"

    @cached_property
    def _item_width(self) -> int:
        return _longest(self.instance.pair_costs.items)

    def _groups(self, row: int) -> list[int]:
        return self.staffing.groups_of(row) if self.staffing and self.in_cover[row] else []

    def _cells(self, row: int, items: list[int]) -> list[Cell]:
        costs, groups = (
            self.instance.pair_costs.spread(row, self.instance.m)[items].tolist(),
            self._groups(row),
        )
        marks = dict.fromkeys(groups, self._mark) | {
            int(self.instance.pins[row]) - 1: (PINNED, "bold magenta")
        }
        return [
            Cell(number(cost), *marks.get(i, ())) if cost < np.inf else Cell(FORBIDDEN, " ", "dim red")
            for i, cost in zip(items, costs, strict=True)
        ]

    def _values(self, item: int) -> np.ndarray:
        return self.instance.pair_costs.at(np.arange(self.instance.n), np.full(self.instance.n, item))

    def _text(self, row: int, item: int) -> str:
        cost = self.instance.costs.spread(row, self.instance.m)[item]
        return typed.written(cost) if cost < np.inf else ""

    def toggled(self, row: int, column: int) -> str | None:
        """A forbidden pair is allowed at the resource's one cost; if it has none, the cost must be typed."""
        if self.field(column):
            return None
        return "" if self.text(row, column) else COST_FIELDS[0].text(self.instance, row) or None

    def _edited(self, row: int, item: int, text: str) -> Instance:
        return edits.with_cost(self.instance, row, item, typed.amount(text, "cost", np.inf))

    def _described(self, row: int, item: int) -> str:
        instance, name, group = self.instance, self.names[row], self.items[item]
        if not (stated := self._text(row, item)):
            return f"{name} is forbidden in {group}."
        if why := edits.obstacle(instance, row, item):
            return f"{name} cannot join {group}: it {why}."
        words = f"{name} costs {number(instance.pair_costs.spread(row, instance.m)[item])} in {group}"
        if (rate := instance.hourly_cost[row]) and (hours := instance.hours[item]):
            words += f" ({number(float(stated))} + {time_text.hours(hours)} h at {number(rate)})"
        marks = ["pinned there"] * bool(instance.pins[row] == item + 1)
        marks += ["in the cover"] * (item in self._groups(row))
        return words + (f": {', '.join(marks)}." if marks else ".")
