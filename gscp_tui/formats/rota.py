"""A plan as a rota to print: people down and days across, with a sheet for each week."""

import hashlib
import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.xlsx import Box, Row, Value
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.claims import wanted
from gscp_tui.model.instance import Instance
from gscp_tui.model.outcome import lacking_by_name
from gscp_tui.model.text import natural_order, printable
from gscp_tui.model.times import DAY, HOUR, datetime_at
from gscp_tui.model.verify import skipped

ROTA, PERSON, HOURS, NO_TIME = "Rota", "Person", "Hours", "No set time"
STILL_NEEDED, NOT_STAFFED = "Still needed", "Not staffed"

Day = int | None
"""Counted from moment 0. None stands for the groups that have no times."""
_Entries = dict[Day, list[str]]

_WEEK = 7
_ENTRIES_IN_A_CELL = 6
"""More go on in a further row, since a row's height is limited."""
_GREY, _DARK_GREY, _BLUE, _AMBER = "EDEDED", "D4D4D4", "E1ECF7", "FCE4B8"


def rota_sheets(instance: Instance, pairs: Assignment) -> dict[str, list[Row]]:
    """Whoever is in any group has a row in every week. A group stands under the day on which it starts."""
    days = [day_of(instance, i) for i in range(instance.m)]
    labels = _labels(instance, days)
    booked: dict[int, _Entries] = defaultdict(lambda: defaultdict(list))
    worked: dict[tuple[int, Day], int] = defaultdict(int)
    for k in instance.start[pairs.groups].argsort(kind="stable"):
        j, i = int(pairs.resources[k]), int(pairs.groups[k])
        booked[j][days[i]].append(labels[i])
        worked[j, days[i]] += int(instance.hours[i])
    needed: _Entries = defaultdict(list)
    unstaffed: _Entries = defaultdict(list)
    lacking, idle = lacking_by_name(instance, pairs), skipped(instance, pairs)
    for i in instance.start.argsort(kind="stable"):
        for entry in lacking.get(instance.groups[i], ()):
            needed[days[i]].append(f"{labels[i]}: {entry['missing']} × {printable(wanted(entry))}")
        if idle[i]:
            unstaffed[days[i]].append(labels[i])
    people = sorted(booked, key=lambda j: by_name(instance.resources[j]))
    sheets, weeks = {}, _weeks(instance)
    for week in weeks:
        rows: list[Row] = [
            [Box(PERSON, _GREY), *(_heading(instance, day) for day in week), Box(HOURS, _GREY)]
        ]
        for j in people:
            hours = round(sum(worked.get((j, day), 0) for day in week) / HOUR, 2)
            rows += _rows(instance.resources[j], booked[j], week, _BLUE, hours)
        for label, entries, colour in ((STILL_NEEDED, needed, _AMBER), (NOT_STAFFED, unstaffed, _GREY)):
            if any(map(entries.get, week)):
                rows += _rows(label, entries, week, colour, None)
        sheets[f"{ROTA} from {day_name(instance, week[0])}" if len(weeks) > 1 else ROTA] = rows
    return sheets


def _labels(instance: Instance, days: list[Day]) -> list[str]:
    """Each group's times over its name. Where all names hold their day, and need not, it is left out."""
    names = [without_day(instance, i) for i in range(instance.m)]
    shortened = [key(printable(names[i])) for i in instance.has_times.nonzero()[0]]
    are_distinct = (
        len({(day, key(printable(name))) for day, name in zip(days, names, strict=True)}) == instance.m
    )
    if not are_distinct or not {key(printable(group)) for group in instance.groups}.isdisjoint(shortened):
        names = list(instance.groups)
    labels = []
    for i, name in enumerate(map(printable, names)):
        joint = " " if name.lstrip()[:1].isdigit() else "\n"  # on a line of its own, it might read as times
        labels.append(clock(instance, i) + joint + name if instance.has_times[i] else name)
    return labels


def without_day(instance: Instance, i: int) -> str:
    """``"Early"`` for a group of that day named ``"Early 2027-03-01"`` or ``"Mon Early"``."""
    name = instance.groups[i]
    if not (instance.is_dated and instance.has_times[i]):
        return name
    start = datetime_at(instance.start[i])
    day = f"(?:{start.date()}|{start:%A}|{start:%a})"
    return re.sub(rf"^{day}[\s,:]+|[\s,]+{day}$", "", name) or name


def _weeks(instance: Instance) -> list[list[Day]]:
    """One of up to seven days, or else each week from a Monday in which something starts."""
    days = np.unique(instance.start[instance.has_times] // DAY).tolist()
    first, end = days[0], days[-1] + 1
    mondays = [first] if end - first <= _WEEK else sorted({day - day % _WEEK for day in days})
    weeks: list[list[Day]] = [list(range(max(day, first), min(day + _WEEK, end))) for day in mondays]
    if not instance.has_times.all():
        weeks[0].append(None)
    return weeks


def _heading(instance: Instance, day: Day) -> Box:
    is_weekend = instance.is_dated and day is not None and day % _WEEK >= 5
    return Box(day_name(instance, day), _DARK_GREY if is_weekend else _GREY)


def _rows(name: str, entries: _Entries, week: list[Day], colour: str, hours: Value) -> Iterator[Row]:
    columns = [entries.get(day, []) for day in week]
    for first in range(0, max(1, *map(len, columns)), _ENTRIES_IN_A_CELL):
        cells = (each[first : first + _ENTRIES_IN_A_CELL] for each in columns)
        yield [
            name,
            *(Box("\n".join(each), colour if each else None) for each in cells),
            None if first else hours,
        ]


def day_of(instance: Instance, i: int) -> Day:
    return int(instance.start[i] // DAY) if instance.has_times[i] else None


def day_name(instance: Instance, day: Day) -> str:
    """``"Mon 1 Mar 2027"``, or ``"Day 1"`` for the hours from 0 to 24."""
    if day is None:
        return NO_TIME
    if not instance.is_dated:
        return f"Day {day + 1}"
    date = datetime_at(day * DAY)
    return f"{date:%a} {date.day} {date:%b} {date.year:04}"


def clock(instance: Instance, i: int) -> str:
    """Its start and end. One that lasts a day or more has the midnights that it passes, as in ``(+2)``."""
    if not instance.has_times[i]:
        return ""
    start, end = int(instance.start[i]), int(instance.end[i])
    later = f" (+{end // DAY - start // DAY})" if end - start >= DAY else ""
    return f"{datetime_at(start % DAY):%H:%M}–{datetime_at(end % DAY):%H:%M}{later}"


def when(instance: Instance, i: int) -> str | None:
    return (
        f"{day_name(instance, day_of(instance, i))}, {clock(instance, i)}" if instance.has_times[i] else None
    )


def by_name(name: str) -> tuple[list[str | int], str]:
    """A key by which Émile stands among the other names with E."""
    return natural_order(unicodedata.normalize("NFKD", name))


def edition(teams: Mapping[str, Sequence[str]]) -> str:
    """A mark of who is where. A rota carries it, so that a reader can tell which sheet has been edited."""
    pairs = sorted((key(printable(group)), key(printable(name))) for group in teams for name in teams[group])
    return hashlib.sha256(json.dumps(pairs).encode()).hexdigest()[:8]
