"""An instance as a workbook that a planner can edit, and that reads back the same."""

import math
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

import numpy as np

from gscp_tui.formats import native
from gscp_tui.formats.tables.cells import FORBIDDEN
from gscp_tui.formats.tables.exact import (
    ABOUT,
    COLUMNS,
    FIRST,
    NEWEST,
    NEWEST_COLUMNS,
    PAIR_COLUMNS,
    UNDATED,
    spelt,
)
from gscp_tui.formats.tables.lists import ANY_LEVEL
from gscp_tui.formats.xlsx import CELL_LENGTH, LIST_SEPARATOR, Row, workbook_bytes
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.rules import ANY_SIZE, DEFAULTS
from gscp_tui.model.times import hours_of, written

_SHEET_COLUMNS = 16_384
_NO_TERMS: Row = [None] * 5
_GUIDE: list[Row] = [
    ["Skills", "Separated by semicolons. A level follows in brackets: welding (3)."],
    ["Cost", "Paid in each group joined. If empty, only the groups on Costs."],
    ["Away", "An x leaves the person out."],
    ["Max groups", "How many groups the person can join. Empty means 1, or any once groups have times."],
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
_NEWEST_GUIDE: list[Row] = [
    ["Days off", "Such as: Sun; Wed pm; 2027-03-01 to 2027-03-04; 2027-03-08 09:00-12:00."],
    ["Hourly cost, Hire cost", "Paid for each hour of a group, and once for being in any group."],
    ["Min hours, Max hours", "Limits on the sum of hours in the whole plan."],
    ["Max daily hours, Rest", "The most hours on one day, and the least between two groups."],
    ["Target hours", "Each hour over or under it adds the Overtime cost or the Undertime cost."],
    ["Units", "The row stands for this many identical resources."],
    ["Start, End", "A date and a time. Nobody is in two groups that overlap."],
    ["Hours", "What the group takes from each member. Empty means its length."],
    ["Count", "With all, every member must meet the row's needs."],
    ["Also", "Further skills that a member must have to meet the row's needs."],
    ["At most, Total", "The most members who meet each need, and the least sum of their levels."],
    ["Penalty per empty place", "The row's needs may fall short, at this cost."],
    ["More rows", "After Needs that end in a semicolon, a row with no name goes on with the group."],
]


def instance_bytes(instance: Instance) -> bytes:
    return workbook_bytes(sheets_of(instance))


def sheets_of(instance: Instance) -> dict[str, list[Row]]:
    is_newest = instance.uses_gscp_3 or bool((instance.max_groups == ANY_SIZE).any())
    is_undated = not instance.is_dated and (instance.has_times.any() or instance.rules.away is not None)
    instance, units = _without_units(instance)
    writer, sheets = _Writer(instance), dict[str, list[Row]]()
    for title, kind, rows in (
        ("People", "resource", writer.resources(units)),
        ("Groups", "group", writer.groups()),
    ):
        added = [
            UNDATED.get(each, each) if is_undated else each for each in NEWEST_COLUMNS[kind] if is_newest
        ]
        header: Row = [*COLUMNS[kind], *added]
        sheets[title] = [header, *(row[: len(header)] for row in rows)]
    if costs := writer.pair_costs():
        sheets["Costs"] = costs
    for title, lists in ("Apart", instance.apart), ("Together", instance.together):
        sheets[title] = [[each] for each in ("People", *map(writer.people, lists.lists()))]
    sheets[ABOUT] = [["Format", NEWEST if is_newest else FIRST], ["Name", spelt([instance.name])[0]]]
    sheets[ABOUT] += [[None, None], *_GUIDE, *_NEWEST_GUIDE * is_newest]
    check_size(cells=sum(len(rows) * len(rows[0]) for rows in sheets.values()))
    return sheets


def _without_units(instance: Instance) -> tuple[Instance, dict[int, int]]:
    """With one resource for all its units, and their number."""
    if instance.rules.units is None:
        return instance, {}
    document = native.to_dict(instance)
    units = {j: each.pop("units") for j, each in enumerate(document["resources"]) if "units" in each}
    return native.from_dict(document), units


class _Writer:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._resources, self._groups = spelt(instance.resources), spelt(instance.groups)
        self._skills = spelt(instance.skills)
        self._levelled = {
            *instance.has.items[instance.levels != 1].tolist(),
            *instance.needs.items[instance.need_levels > 0].tolist(),
        }
        if (also := instance.rules.also) is not None:
            self._levelled.update(also.items[also.items[:, 1] > 0, 0].astype(int).tolist())
        is_too_wide = instance.m >= _SHEET_COLUMNS and instance.costs.lengths().max(initial=1) > 1
        self._costs = instance.costs.as_sparse() if is_too_wide else instance.costs

    def people(self, some: list[int]) -> str:
        return LIST_SEPARATOR.join(self._resources[j] for j in some)

    def _skill(self, s: int, level: float) -> str:
        grade = np.format_float_positional(level, trim="-") if level else ANY_LEVEL
        return f"{self._skills[s]} ({grade})" if s in self._levelled else self._skills[s]

    def _stated(self, name: str, k: int) -> str | float | None:
        """A field of ``Rules`` that holds money or ticks."""
        if (values := getattr(self._instance.rules, name)) is None or values[k] == DEFAULTS[name]:
            return None
        return _cost(float(values[k]) if values.dtype.kind == "f" else hours_of(values[k]))

    def _moment(self, ticks: int) -> str | float:
        moment = written(ticks, self._instance.is_dated)
        return moment.replace("T", " ") if isinstance(moment, str) else _cost(moment)

    def resources(self, units: dict[int, int]) -> Iterator[Row]:
        instance, costs, away = self._instance, self._costs, self._instance.rules.away
        _, *numbers, _ = NEWEST_COLUMNS["resource"].values()
        skills = list(map(self._skill, instance.has.items.tolist(), instance.levels.tolist()))
        for j, name in enumerate(self._resources):
            own, *listed = costs.row(j).tolist()
            cost, barred = None if listed else _cost(own), []
            if costs.is_sparse:
                where = costs.groups[costs.start[j] + 1 : costs.start[j + 1]].tolist()
                barred = [self._groups[i] for i, each in zip(where, listed, strict=True) if each == math.inf]
                cost = None if own == math.inf and len(barred) < len(listed) else _cost(own)
            most = _unless(instance.max_groups[j], ANY_SIZE if instance.is_timed else 1)
            yield from _rows(
                name,
                skills[instance.has.start[j] : instance.has.start[j + 1]],
                cost,
                None,
                "any" if most == ANY_SIZE else most,
                _mark(instance.required[j]),
                self._groups[instance.pins[j] - 1] if instance.pins[j] else None,
                barred,
                [
                    f"{self._moment(start)} to {self._moment(end)}"
                    for start, end in (away.row(j) if away else ())
                ],
                *(self._stated(name, j) for name in numbers),
                units.get(j),
            )

    def groups(self) -> Iterator[Row]:
        instance, min_size = self._instance, self._instance.stated("min_size")
        for i, name in enumerate(self._groups):
            times = (instance.start[i], instance.end[i])
            own: Row = [
                _unless(min_size[i], 0),
                _unless(instance.max_size[i], ANY_SIZE),
                _mark(instance.one_role[i]),
                self._stated("skip_cost", i),
                *(self._moment(each) if instance.has_times[i] else None for each in times),
                self._stated("hours", i),
            ]
            rows = list(self._needs(i)) or [(None, _NO_TERMS)]
            for k, (needs, terms) in enumerate(rows):
                goes_on = needs and k + 1 < len(rows) and not needs.endswith(";")
                yield [
                    None if k else name,
                    f"{needs};" if goes_on else needs,
                    *([None] * len(own) if k else own),
                    *terms,
                ]

    def _needs(self, i: int) -> Iterator[tuple[str | None, Row]]:
        """Cells of needs, and the terms beside each. A need with any terms has a row of its own."""
        instance, plain = self._instance, list[str]()
        for k in range(instance.needs.start[i], instance.needs.start[i + 1]):
            count, terms = instance.counts[k], self._terms(k) if instance.uses_gscp_3 else _NO_TERMS
            is_said = count > 1 or (count and terms[2:4] != [None, None])
            need = f"{count}x " * bool(is_said) + self._skill(
                instance.needs.items[k], instance.need_levels[k]
            )
            if terms == _NO_TERMS:
                plain.append(need)
            else:
                yield from ((cell, _NO_TERMS) for cell in _cells(plain))
                yield need, terms
                plain = []
        yield from ((cell, _NO_TERMS) for cell in _cells(plain))

    def _terms(self, k: int) -> Row:
        instance, also = self._instance, self._instance.rules.also
        further = [self._skill(int(s), level) for s, level in (also.row(k) if also else ())]
        return [
            "all" if instance.everyone[k] else None,
            LIST_SEPARATOR.join(further) or None,
            _unless(instance.most[k], ANY_SIZE),
            self._stated("totals", k),
            self._stated("penalties", k),
        ]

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
