"""Reads a rota back, after people have moved, typed and struck out its entries."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from gscp_tui.formats.rota import (
    HOURS,
    NO_TIME,
    NOT_STAFFED,
    PERSON,
    ROTA,
    STILL_NEEDED,
    Day,
    day_of,
    when,
    without_day,
)
from gscp_tui.formats.stated_plan import Claim, Spelling, merged_down
from gscp_tui.formats.tables.cells import is_blank, key
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import listed, printable, quoted
from gscp_tui.model.times import DAY, HOUR, ticks_at

_TIME = r"([0-9]{1,2})(?:[:.]([0-9]{2}))?"
_TIMES = re.compile(rf"{_TIME}\s*[-–—]\s*{_TIME}(?: \(\+[0-9]+\))?(?:[\s,:]+|$)")
_BETWEEN_ENTRIES = re.compile(r"[,;/+&]|\s(?=[0-9]{1,2}:[0-9]{2}\s*[-–—])")
_GAP = re.compile(r"(.*): ([0-9]+(?:\.[0-9]+)?(?:e-[0-9]+)?) × (.*)")
_NUMBERED_DAY = re.compile(r"day (-?[0-9]{1,9})")
_DATE_FORMS = ("%a %d %b %Y", "%Y-%m-%d", "%Y-%m-%d %H:%M:%S")
_TIME_OFF = frozenset(
    ("off", "day off", "free", "rest", "away", "leave", "on leave", "holiday", "vacation", "sick", "ill")
)
_MINUTE = HOUR // 60


class _Entry(NamedTuple):
    groups: list[str]
    """Those that it may mean. One that the instance lacks stands as it is written."""
    minutes: tuple[int, int] | None = None
    """Its start and end on the clock, where it states them."""


def is_rota(grid: Grid) -> bool:
    return _header(grid) is not None or (grid.sheet or "").split(" from ")[0] == ROTA


def rota_claim(
    weeks: list[Grid], instance: Instance | None, groups: Spelling, resources: Spelling, skills: Spelling
) -> Claim:
    reader = _Reader(instance, groups, resources, skills)
    for grid in weeks:
        reader.read(grid)
    return reader.claim


def _header(grid: Grid) -> int | None:
    for r, row in enumerate(grid.rows):
        headings = set(map(key, row))
        if "group" in headings and not headings.isdisjoint(("resource", key(PERSON))):
            return None
        if key(PERSON) in headings and _days(row):
            return r
    return None


def _days(headings: list[str]) -> dict[int, Day]:
    """By column."""
    days: dict[int, Day] = {}
    for c, heading in enumerate(map(key, headings)):
        if heading == key(NO_TIME):
            days[c] = None
        elif numbered := _NUMBERED_DAY.fullmatch(heading):
            days[c] = int(numbered[1]) - 1
        for form in _DATE_FORMS:
            with suppress(ValueError):
                days[c] = ticks_at(datetime.strptime(heading, form)) // DAY
    return days


class _Reader:
    def __init__(
        self, instance: Instance | None, groups: Spelling, resources: Spelling, skills: Spelling
    ) -> None:
        self._instance, self._groups, self._resources, self._skills = instance, groups, resources, skills
        self._teams: dict[str, list[str]] = {}
        self.claim = Claim(self._teams, label="the rota")
        self._on: dict[Day, dict[str, tuple[int, int] | None]] = defaultdict(dict)
        """Each day's groups, with their minutes on the clock."""
        self._short: dict[str, str] = {}
        for i, group in enumerate(instance.groups if instance else ()):
            assert instance is not None
            self._short[group] = key(printable(without_day(instance, i)))
            start, end = (int(each[i] % DAY // _MINUTE) for each in (instance.start, instance.end))
            self._on[day_of(instance, i)][group] = (start, end) if instance.has_times[i] else None

    def read(self, grid: Grid) -> None:
        if (top := _header(grid)) is None:
            raise grid.error(f"expected a row with the heading {PERSON!r} and the days, as 'export' writes")
        headings, days = list(map(key, grid.rows[top])), _days(grid.rows[top])
        people, merged, seen = headings.index(key(PERSON)), merged_down(grid), set()
        for r in range(top + 1, len(grid.rows)):
            name_at = merged.get((r, people), (r, people))
            name = _text(grid, name_at)
            if name_at in grid.struck:
                self.claim.notes.append(
                    f"note: {_place(grid, name_at)} is struck out, and its row does not count"
                )
                continue
            for c in range(max(len(headings), len(grid.rows[r]))):
                at = merged.get((r, c), (r, c))
                if c == people or headings[c : c + 1] == [key(HOURS)] or (name_at, at) in seen:
                    continue
                seen.add((name_at, at))
                if c in days:
                    self._read_cell(grid, at, name, days[c])
                elif any(self._is_known(self._entry(line, None)) for line in _lines(_text(grid, at))):
                    cause = (
                        "it names a group, but its column has no heading such as 'Mon 1 Mar 2027' or 'Day 1'"
                    )
                    raise grid.error(cause, f"cell {grid.cell(*at)}")

    def _read_cell(self, grid: Grid, at: tuple[int, int], name: str, day: Day) -> None:
        lines = _lines(_text(grid, at))
        if key(name) in (key(STILL_NEEDED), key(NOT_STAFFED)) and name not in self._resources.names:
            for gap in filter(None, map(_GAP.fullmatch, lines)):
                for group in self._entry(gap[1], day).groups[:1]:
                    self.claim.add_gap(group, [self._skills(gap[3])], float(gap[2]))
            return
        if not (entries := [entry for line in lines for entry in self._entries(line, day)]):
            return
        if at in grid.struck:
            if len(entries) > 1:
                cause = "it has several entries, and text that is struck out; delete what does not count"
                raise grid.error(cause, f"cell {grid.cell(*at)}")
            self.claim.notes.append(f"note: {_place(grid, at)} is struck out, and does not count")
            return
        if not name:
            raise grid.error(
                "its row names no person; fill one in, or clear the cell", f"cell {grid.cell(*at)}"
            )
        for entry in entries:
            if len(entry.groups) > 1:
                choices = listed(list(map(quoted, entry.groups)), joint="or")
                raise grid.error(
                    f"does it mean {choices}? Write the group's whole name", f"cell {grid.cell(*at)}"
                )
            [group] = entry.groups
            self._teams.setdefault(group, []).extend(self._resources.several(name))
            is_in_place = group in self._on[day] and entry.minutes in (None, self._on[day][group])
            if self._instance and self._is_known(entry) and not is_in_place:
                true = when(self._instance, self._instance.groups.index(group)) or "no set time"
                wrong = f"{_place(grid, at)} has {quoted(group)} at another time than the instance: {true}"
                self.claim.misplaced.append(wrong)

    def _entries(self, line: str, day: Day) -> Iterator[_Entry]:
        """A line is several entries if all of them are known, and the whole is not."""
        if self._is_known(whole := self._entry(line, day)):
            yield whole
        elif not is_blank(line) and key(line) not in _TIME_OFF:
            parts = [self._entry(part.strip(), day) for part in _BETWEEN_ENTRIES.split(line) if part.strip()]
            yield from parts if parts and all(map(self._is_known, parts)) else [whole]

    def _entry(self, text: str, day: Day) -> _Entry:
        """Times, a name or both. Among the day's groups, some words of a name will do."""
        if (group := self._groups(text)) in self._groups.names:
            return _Entry([group])
        minutes, name = None, text
        if times := _TIMES.match(text):
            start, end = (int(times[k]) % 24 * 60 + int(times[k + 1] or 0) for k in (1, 3))
            minutes, name = (start, end), text[times.end() :]
        if (group := self._groups(name)) in self._groups.names:
            return _Entry([group], minutes)
        words = set() if is_blank(name) or key(name) in _TIME_OFF else _words(name)
        named = [each for each in self._on[day] if name and self._short[each] == key(name)]
        if not named and (words or (minutes and not name)):
            named = [each for each in self._on[day] if words <= _words(each)]
        fitting = [each for each in named if minutes in (None, self._on[day][each])]
        return _Entry(fitting or (named if name else []) or [group or text], minutes)

    def _is_known(self, entry: _Entry) -> bool:
        return entry.groups[0] in self._groups.names


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", key(text)))


def _lines(cell: str) -> list[str]:
    """Times on a line of their own belong to the name below them."""
    lines: list[str] = []
    for line in filter(None, map(str.strip, cell.splitlines())):
        if lines and _TIMES.fullmatch(lines[-1]) and not _TIMES.match(line):
            lines[-1] += f" {line}"
        else:
            lines.append(line)
    return lines


def _text(grid: Grid, at: tuple[int, int]) -> str:
    row = grid.rows[at[0]]
    return row[at[1]].strip() if at[1] < len(row) else ""


def _place(grid: Grid, at: tuple[int, int]) -> str:
    return f"cell {grid.cell(*at)}" + (f" of sheet {quoted(grid.sheet)}" if grid.sheet else "")
