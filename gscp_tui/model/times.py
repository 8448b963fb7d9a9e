"""Moments and hours as whole ticks, so that their sums are exact.

A tick divides both a second and a millionth of an hour. Date-times count from the start of the year 1, which
is a midnight and a Monday.
"""

import math
from datetime import datetime, timedelta
from fractions import Fraction

HOUR = 9_000_000
DAY = 24 * HOUR
MAX_HOURS = 10**8
"""The largest plain moment, limit on hours, or ``total``."""
MAX_GROUP_HOURS = 10**6
"""The most that one group takes or lasts, so that any sum of them fits 64 bits."""
WEEKDAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_SECOND = HOUR // 3600


def ticks_of(number: float) -> int | None:
    """None if it is too fine. The last digits of a float, as in 0.3333333333333333, do not count."""
    exact = number * HOUR
    ticks = round(exact)
    return ticks if abs(exact - ticks) <= 1e-6 + 4 * math.ulp(exact) else None


def hours_of(ticks: int) -> float:
    """An ``int`` where the hours are whole."""
    return int(ticks) // HOUR if ticks % HOUR == 0 else int(ticks) / HOUR


def exact_hours(ticks: int) -> Fraction:
    return Fraction(int(ticks), HOUR)


def ticks_at(moment: datetime) -> int:
    return (moment - datetime.min) // timedelta(seconds=1) * _SECOND


def datetime_at(ticks: int) -> datetime:
    return datetime.min + timedelta(seconds=int(ticks) // _SECOND)


def written(ticks: int, dated: bool) -> str | float:
    """A moment as a file has it: ``"2027-03-01T09:00"``, or a number of hours."""
    if not dated:
        return hours_of(ticks)
    moment = datetime_at(ticks)
    return moment.isoformat(timespec="seconds" if moment.second else "minutes")
