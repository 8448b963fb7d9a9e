"""The moments of a document: its groups' ``start`` and ``end``, and its resources' ``away``."""

import re
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.native.values import Entries, a_list, shown, ticks
from gscp_tui.model.rules import rows_of_two
from gscp_tui.model.text import quoted
from gscp_tui.model.times import DAY, HOUR, MAX_GROUP_HOURS, MAX_HOURS, ticks_at

_FORM = 'a date and time such as "2027-03-01T09:00", or a number of hours'
_MOMENT = re.compile(
    r"(?P<date>\d{4}(-\d\d-\d\d|\d{4}|-?W\d\d-?\d))"
    r"([T ](?P<hour>\d\d?(?=:)|\d\d)(?P<rest>(:?\d\d(:?\d\d([.,]\d+)?)?)?))?"
    r" ?(?P<zone>Z|UTC|[+-]\d\d(:?\d\d)?)?",
    re.ASCII | re.IGNORECASE,
)
"""``fromisoformat`` alone would read ``T09.30`` as 09:00, and ``2027-03-01+01:00`` as 01:00."""


def read_times(resources: Entries, groups: Entries) -> dict[str, Any]:
    """Fields of ``Rules``."""
    clock = _Clock()
    spans = np.array([clock.of_group(entry, f"group {quoted(name)}") for name, entry in groups.items()])
    away = [clock.away(entry["away"], name) if "away" in entry else [] for name, entry in resources.items()]
    start, end = spans.reshape(-1, 2).T
    return {"start": start, "end": end, "away": rows_of_two(away, np.int64), "dated": [clock.is_dated]}


class _Clock:
    """Holds a file to one kind of moment."""

    def __init__(self) -> None:
        self.is_dated, self._first = False, ""

    def of_group(self, entry: dict[str, Any], place: str) -> tuple[int, int]:
        if ("start" in entry) != ("end" in entry):
            has, lacks = ("a start", "end") if "start" in entry else ("an end", "start")
            raise InputError(f"it has {has} but no {lacks}; give both or neither", place=place)
        if "start" not in entry:
            return 0, 0
        start, end = self._span(entry["start"], entry["end"], place)
        if end - start > MAX_GROUP_HOURS * HOUR:
            raise InputError(f"it lasts longer than the limit of {MAX_GROUP_HOURS:,} hours", place=place)
        return start, end

    def away(self, given: Any, resource: str) -> list[tuple[int, int]]:
        spans = []
        for k, span in enumerate(a_list(given, "away", f"resource {quoted(resource)}"), 1):
            place = f"resource {quoted(resource)}, away {k}"
            if type(span) is not list or len(span) != 2:
                form = 'the form is "away": [[start, end], [start, end]]'
                raise InputError(f"expected a start and an end, not {shown(span)}; {form}", place=place)
            spans.append(self._span(span[0], span[1], place))
        return spans

    def _span(self, start: Any, end: Any, place: str) -> tuple[int, int]:
        span = self._moment(start, "the start", place), self._moment(end, "the end", place)
        if span[1] <= span[0]:
            hint = ""
            if self.is_dated and span[0] == span[1] and span[0] % DAY == 0:
                hint = "; a date alone means its 00:00, so a whole day ends on the next date"
            elif self.is_dated and span[0] // DAY == span[1] // DAY and span[1] < span[0]:
                hint = "; past midnight, the end has the next date"
            raise InputError(f"the end {shown(end)} is not after the start {shown(start)}{hint}", place=place)
        return span

    def _moment(self, value: Any, what: str, place: str) -> int:
        if type(value) not in (str, int, float):
            raise InputError(f"{what} must be {_FORM}, not {shown(value)}", place=place)
        moment = _dated(value, what, place) if type(value) is str else ticks(value, what, place, -MAX_HOURS)
        if not self._first:
            self.is_dated, self._first = type(value) is str, place
        elif self.is_dated != (type(value) is str):
            kind = "dates" if self.is_dated else "numbers of hours"
            raise InputError(
                f"{what} is {shown(value)}, but {self._first} has {kind}; a file takes one kind", place=place
            )
        return moment


def _dated(text: str, what: str, place: str) -> int:
    """24:00 is the end of its day. Fractions of a second do not count."""
    if not (parts := _MOMENT.fullmatch(text.strip())):
        raise InputError(f"{what} must be {_FORM}, not {shown(text)}", place=place)
    if parts["zone"]:
        raise InputError(f"{what} {shown(text)} has a time zone; write local times without one", place=place)
    hour, rest = int(parts["hour"] or 0), parts["rest"] or ""
    ends_day = hour == 24 and not rest.strip("0:.,")
    try:
        moment = datetime.fromisoformat(f"{parts['date'].upper()}T{0 if ends_day else hour:02}{rest}")
        return ticks_at(moment + timedelta(days=ends_day))
    except (ValueError, OverflowError):
        raise InputError(f"{what} {shown(text)} is no date and time on the calendar", place=place) from None
