"""Spans of time as they are typed into a cell."""

import re
from collections.abc import Sequence
from datetime import datetime

from gscp_tui.display.time_text import clock
from gscp_tui.errors import InputError
from gscp_tui.formats.native.values import ticks
from gscp_tui.model.text import quoted
from gscp_tui.model.times import DAY, MAX_HOURS, datetime_at, hours_of, ticks_at
from gscp_tui.ui.instance.typed import written

FORMS = "Type 2027-03-01 09:00 to 13:00, whole days as 2027-03-01 to 2027-03-05, or plain hours as 9 to 13."
_TO = r"\s*(?:to|[-\u2013])\s*"
_NUMBER = r"(-?\d+(?:\.\d+)?(?:e-\d+)?)"
_DATE, _TIME = r"(\d{4}-\d\d-\d\d)", r"(\d\d?:\d\d(?::\d\d)?)"
_PLAIN = re.compile(_NUMBER + _TO + _NUMBER, re.ASCII)
_DAYS = re.compile(f"{_DATE}(?:{_TO}{_DATE})?", re.ASCII)
_MOMENTS = re.compile(f"{_DATE}[t ]+{_TIME}{_TO}(?:{_DATE}[t ]+)?{_TIME}", re.ASCII)


def spans_text(spans: Sequence[Sequence[int]], dated: bool) -> str:
    return ", ".join(_span_text(start, end, dated) for start, end in spans)


def _span_text(start: int, end: int, dated: bool) -> str:
    if not dated:
        return f"{written(hours_of(start))} to {written(hours_of(end))}"
    if start % DAY == end % DAY == 0:
        return " to ".join(dict.fromkeys((_date(start), _date(end - DAY))))
    return f"{_date(start)} {clock(start)} to " + f"{_date(end)} " * (end - start >= DAY) + clock(end)


def _date(moment: int) -> str:
    return datetime_at(moment).date().isoformat()


def spans_from(text: str) -> tuple[list[tuple[int, int]], bool]:
    """With whether they are dated."""
    read = [_span(part.strip()) for part in re.split("[,;]", text.lower()) if part.strip()]
    if len({dated for _, _, dated in read}) > 1:
        raise InputError("type dates or numbers of hours, not both")
    if any(end <= start for start, end, _ in read):
        raise InputError("the end is not after the start")
    return [(start, end) for start, end, _ in read], any(dated for _, _, dated in read)


def _span(text: str) -> tuple[int, int, bool]:
    """Whole days include the last. An end without a date, and before the start, is on the next day."""
    if found := _PLAIN.fullmatch(text):
        start, end = (ticks(float(each), "a time", "hours", -MAX_HOURS) for each in found.groups())
        return start, end, False
    if found := _DAYS.fullmatch(text):
        return _moment(found[1], "0:00"), _moment(found[2] or found[1], "24:00"), True
    if found := _MOMENTS.fullmatch(text):
        start, end = _moment(found[1], found[2]), _moment(found[3] or found[1], found[4])
        return start, end + DAY * (end < start and not found[3]), True
    raise InputError(f"{quoted(text)} is not in one of the forms above")


def _moment(date: str, time: str) -> int:
    is_next_day = time == "24:00"
    try:
        moment = datetime.fromisoformat(f"{date} {'00:00' if is_next_day else '0' * (time[1] == ':') + time}")
    except ValueError as error:
        raise InputError(f"there is no such date or time: {error}") from None
    if moment.date() == datetime.max.date():
        raise InputError(f"{date} is too late")
    return ticks_at(moment) + DAY * is_next_day
