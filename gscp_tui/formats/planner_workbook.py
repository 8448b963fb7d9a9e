"""An instance as a workbook that a planner can edit, and that reads back the same."""

import math
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

import numpy as np

from gscp_tui.formats.tables.cells import FORBIDDEN
from gscp_tui.formats.tables.exact import ABOUT, COLUMNS, FORMAT, PAIR_COLUMNS, spelt
from gscp_tui.formats.tables.lists import ANY_LEVEL
from gscp_tui.formats.xlsx import CELL_LENGTH, LIST_SEPARATOR, Row, workbook_bytes
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.rules import ANY_SIZE

_SHEET_COLUMNS = 16_384
_GUIDE: list[Row] = [
    ["Skills", "Separated by semicolons. A level follows in brackets: welding (3)."],
    ["Cost", "Paid in each group joined. If empty, only the groups on Costs."],
    ["Away", "An x leaves the person out."],
    ["Max groups", "How many groups the person can join. Empty means 1."],
    ["Must be placed", "An x puts the person in at least one group."],
    ["Pinned to", "The group that the person must join."],
    ["Not for", "The groups that the person may not join."],
    ["Needs", "2x welding (3) asks for two members of level 3 or more."],
    ["Min size, Max size", "Limits on the members. Make them equal for an exact size."],
    ["One role", "With an x, a member fills only one place of one need."],
    ["Penalty if unstaffed", "The group may stay empty, at this cost."],
    ["Costs", "What a person costs in one group, in place of Cost."],
    ["Apart", "No two people of a row share a group."],
    ["Together", "The people of a row are in exactly the same groups."],
    ['"Quotes"', "Keep a name whole that holds a semicolon, a comma or a bracket."],
]


def instance_bytes(instance: Instance) -> bytes:
    return workbook_bytes(sheets_of(instance))


def sheets_of(instance: Instance) -> dict[str, list[Row]]:
    writer = _Writer(instance)
    sheets: dict[str, list[Row]] = {"People": [list(COLUMNS["resource"]), *writer.resources()]}
    sheets["Groups"] = [list(COLUMNS["group"]), *writer.groups()]
    if costs := writer.pair_costs():
        sheets["Costs"] = costs
    for title, lists in ("Apart", instance.apart), ("Together", instance.together):
        sheets[title] = [[each] for each in ("People", *map(writer.people, lists.lists()))]
    sheets[ABOUT] = [["Format", FORMAT], ["Name", spelt([instance.name])[0]], [None, None], *_GUIDE]
    check_size(cells=sum(len(rows) * len(rows[0]) for rows in sheets.values()))
    return sheets


class _Writer:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._resources, self._groups = spelt(instance.resources), spelt(instance.groups)
        self._skills = spelt(instance.skills)
        self._levelled = {
            *instance.has.items[instance.levels != 1].tolist(),
            *instance.needs.items[instance.need_levels > 0].tolist(),
        }
        is_too_wide = instance.m >= _SHEET_COLUMNS and instance.costs.lengths().max(initial=1) > 1
        self._costs = instance.costs.as_sparse() if is_too_wide else instance.costs

    def people(self, some: list[int]) -> str:
        return LIST_SEPARATOR.join(self._resources[j] for j in some)

    def _skill(self, s: int, level: float) -> str:
        grade = np.format_float_positional(level, trim="-") if level else ANY_LEVEL
        return f"{self._skills[s]} ({grade})" if s in self._levelled else self._skills[s]

    def resources(self) -> Iterator[Row]:
        instance, costs = self._instance, self._costs
        skills = list(map(self._skill, instance.has.items.tolist(), instance.levels.tolist()))
        for j, name in enumerate(self._resources):
            own, *listed = costs.row(j).tolist()
            cost, barred = None if listed else _cost(own), []
            if costs.is_sparse:
                where = costs.groups[costs.start[j] + 1 : costs.start[j + 1]].tolist()
                barred = [self._groups[i] for i, each in zip(where, listed, strict=True) if each == math.inf]
                cost = None if own == math.inf and len(barred) < len(listed) else _cost(own)
            yield from _rows(
                name,
                skills[instance.has.start[j] : instance.has.start[j + 1]],
                cost,
                None,
                _unless(instance.max_groups[j], 1),
                _mark(instance.required[j]),
                self._groups[instance.pins[j] - 1] if instance.pins[j] else None,
                barred,
            )

    def groups(self) -> Iterator[Row]:
        instance = self._instance
        wanted = zip(
            instance.needs.items.tolist(), instance.need_levels.tolist(), instance.counts, strict=True
        )
        needs = [f"{count}x " * bool(count > 1) + self._skill(s, level) for s, level, count in wanted]
        for i, name in enumerate(self._groups):
            penalty = float(instance.skip_cost[i])
            yield from _rows(
                name,
                needs[instance.needs.start[i] : instance.needs.start[i + 1]],
                _unless(instance.min_size[i], 0),
                _unless(instance.max_size[i], ANY_SIZE),
                _mark(instance.one_role[i]),
                _cost(penalty) if penalty < math.inf else None,
            )

    def pair_costs(self) -> list[Row]:
        """A row for each pair where costs are sparse; else a matrix of those whose costs differ by group."""
        costs = self._costs
        if costs.is_sparse:
            listed = (costs.groups >= 0) & (costs.items < math.inf)
            who = np.arange(costs.rows).repeat(costs.lengths())[listed]
            pairs = zip(
                who.tolist(), costs.groups[listed].tolist(), costs.items[listed].tolist(), strict=True
            )
            return [[*PAIR_COLUMNS], *([self._resources[j], self._groups[i], _cost(c)] for j, i, c in pairs)]
        varying = (costs.lengths() > 1).nonzero()[0].tolist()
        check_size(cells=len(varying) * len(self._groups))
        rows: list[Row] = [[self._resources[j], *map(_cost, costs.row(j).tolist())] for j in varying]
        return [["Name", *self._groups], *rows] if rows else []


def _cost(value: float) -> str | float:
    """As text where a spreadsheet's 15 digits would change it."""
    return FORBIDDEN if value == math.inf else value if float(f"{value:.15g}") == value else repr(value)


def _unless(value: np.integer, default: int) -> int | None:
    return None if value == default else int(value)


def _mark(value: np.bool_) -> str | None:
    return "x" if value else None


def _rows(*values: list[str] | str | float | None) -> Iterator[Row]:
    """One row, and more where a list is too long for its cell."""
    columns: list[list[Any]] = [_cells(value) if isinstance(value, list) else [value] for value in values]
    return (list(row) for row in zip_longest(*columns))


def _cells(items: list[str]) -> list[str]:
    """Each but the last ends in a semicolon, which tells the reader that the list goes on below."""
    cells: list[list[str]] = []
    room = 0
    for item in items:
        length = len(item.encode("utf-16-le")) // 2 + len(LIST_SEPARATOR) + 6 * item.count("_x")
        if length > room:
            cells.append([])
            room = CELL_LENGTH
        cells[-1].append(item)
        room -= length
    return [LIST_SEPARATOR.join(each) + ";" * (each is not cells[-1]) for each in cells]
