"""The moments of a document: its groups' ``start`` and ``end``, and its resources' ``away``."""

from datetime import datetime
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.native.values import Entries, a_list, shown, ticks
from gscp_tui.model.rules import rows_of_two
from gscp_tui.model.text import quoted
from gscp_tui.model.times import HOUR, MAX_GROUP_HOURS, MAX_HOURS, ticks_at

_FORM = 'a date and time such as "2027-03-01T09:00", or a number of hours'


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
            raise InputError(f"the end {shown(end)} is not after the start {shown(start)}", place=place)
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
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"{what} must be {_FORM}, not {shown(text)}", place=place) from None
    if moment.tzinfo is not None:
        raise InputError(f"{what} {shown(text)} has a time zone; write local times without one", place=place)
    return ticks_at(moment)
