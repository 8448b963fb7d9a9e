"""Turns the days and times of cells into moments of one plan."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime

from gscp_tui.errors import Option
from gscp_tui.formats.options import DAY_FIRST, MONTH_FIRST
from gscp_tui.formats.tables import clock
from gscp_tui.formats.tables.cells import cited
from gscp_tui.formats.tables.clock import Day, Moment, Span
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.table import DAY_LISTS, WHEN, Spot, Table
from gscp_tui.model.times import HOUR, MAX_HOURS, ticks_at

IN_A_NAME = "in a name"
"""The subject of a column whose days or times stand among other words."""
ONE_END = ("from", "until")
"""The subjects of columns that give one end of the time in which someone can work."""
_LEAP_YEAR = 2000


class BadTime(Exception):
    """Why a cell names no moment of the plan."""


def with_its_end(column: Column, text: str) -> str:
    """``10:00`` under 'Available from' is ``from 10:00``."""
    return f"{column.subject} {text}" if column.subject in ONE_END else text


def said_in(column: Column, text: str) -> tuple[Span, ...]:
    """What a cell says, or nothing if it cannot be read."""
    if column.role in DAY_LISTS:
        return clock.spans(with_its_end(column, clock.excepted(text) or text)) or ()
    found = clock.span(text)
    if not found and column.subject == IN_A_NAME:
        found = clock.day_in(text) if column.role == "date" else clock.times_in(text)
    return (found,) if found else ()


def _moments(column: Column) -> Iterator[Moment]:
    texts = [column.heading] * (column.role in DAY_LISTS) + column.filled
    for span in (span for text in texts for span in said_in(column, text)):
        yield from (span.first, span.last)


def _date(day: Day, year: int) -> date | None:
    with suppress(ValueError):
        return date(day.year or year, day.month, day.day)
    return None


def _orders(moment: Moment) -> set[str]:
    """Those in which its date exists, and falls on the weekday that is written with it."""
    if not (day := moment.day):
        return set()
    dates = {DAY_FIRST: _date(day, _LEAP_YEAR), MONTH_FIRST: _date(day.swapped(), _LEAP_YEAR)}
    weekday = moment.weekday if day.year else None
    return {order for order, each in dates.items() if each and weekday in (None, each.weekday())}


class Calendar:
    """A day is a number, from a Monday: that of the year 1, or with no dates that of the plan's week."""

    def __init__(self, groups: Table, others: list[Table]) -> None:
        self._options = groups.options
        self._tables = {
            c: t
            for t in (groups, *others)
            for c in t.having(*WHEN, *DAY_LISTS)
            if c.subject not in clock.UNITS
        }
        moments = {column: list(_moments(column)) for column in self._tables}
        own = [moment for column in groups.having(*WHEN) for moment in moments.get(column, ())]
        self._shown = {
            c: {min(o) for o in map(_orders, found) if len(o) == 1} for c, found in moments.items()
        }
        self._add_weekdays_beside_dates(groups)
        self.is_dated = any(m.day for m in own or [m for found in moments.values() for m in found])
        self.last = ticks_at(datetime.max) if self.is_dated else MAX_HOURS * HOUR
        """The last moment that a file can state. An absence with no end in sight often runs to 9999-12-31."""
        weekdays = list(dict.fromkeys(m.weekday for m in own if m.weekday is not None))
        self.knows_weekdays = self.is_dated or bool(weekdays)
        is_in_order = weekdays == sorted(weekdays, key=lambda weekday: (weekday - weekdays[0]) % 7)
        self._week_start = weekdays[0] if weekdays and is_in_order and not self.is_dated else 0
        self._near: date | None = None
        for column in groups.having(*WHEN):
            days = (m.day for m in moments.get(column, ()) if m.day and m.day.year)
            self._near = self._near or next((_date(d, 0) or _date(d.swapped(), 0) for d in days), None)

    def _add_weekdays_beside_dates(self, groups: Table) -> None:
        columns = [column for column in groups.having("date") if column in self._shown]
        for column, beside in ((a, b) for a in columns for b in columns if a is not b and not self._shown[a]):
            for ours, theirs in set(zip(column.values, beside.values, strict=True)):
                for a, b in zip(said_in(column, ours), said_in(beside, theirs), strict=False):
                    if len(orders := _orders(Moment(a.first.day, b.first.weekday))) == 1:
                        self._shown[column] |= orders

    @property
    def order(self) -> str | None:
        """The one that all the dates show, if they do."""
        return _only(self._shown.values())

    def day(self, moment: Moment, at: Spot) -> int:
        """``at`` is the cell that has its date."""
        if not (day := moment.day):
            if self.is_dated:
                raise BadTime("it has no date, though others have")
            return self._week_start + ((moment.weekday or 0) - self._week_start) % 7
        if not self.is_dated:
            raise BadTime("it has a date, but the groups have none")
        if day.may_swap and day.day != day.month and self._order_of(at) == MONTH_FIRST:
            day = day.swapped()
        if not (found := _date(day, 0) if day.year else self._in_nearest_year(day, moment.weekday, at)):
            raise BadTime("there is no such date")
        is_open = {"date order", "year"} & self._tables[at.column].questions.keys()
        if moment.weekday not in (None, found.weekday()) and not is_open:
            raise BadTime(f"{found} is a {found:%A}, and not the weekday that is written with it")
        self._near = self._near or found
        return found.toordinal() - 1

    def _order_of(self, at: Spot) -> str:
        """The column's own dates settle it, then the option, then the other dates of the file."""
        table, shown = self._tables[at.column], self._shown[at.column]
        if len(shown) > 1:
            raise BadTime("some dates here have the day first and some the month; write them alike")
        in_file = (self._shown[c] for c, other in self._tables.items() if other.grid.file == table.grid.file)
        if order := _only([shown]) or self._options.date_order or _only(in_file):
            return order
        likeliest = sorted((DAY_FIRST, MONTH_FIRST), key=lambda each: self._spread(at.column, each))
        if not any("date order" in each.questions for each in self._tables.values()):
            doubt = f"{cited(at.text)} may have the day first or the month first"
            table.ask("date order", doubt, *(Option("date_order", each) for each in likeliest), at=at)
        return likeliest[0]

    def _spread(self, column: Column, order: str) -> int:
        """The days between its first and its last date."""
        days = (m.day.swapped() if order == MONTH_FIRST else m.day for m in _moments(column) if m.day)
        dates = [each for day in days if (each := _date(day, _LEAP_YEAR))]
        return (max(dates) - min(dates)).days if dates else 0

    def _in_nearest_year(self, day: Day, weekday: int | None, at: Spot) -> date | None:
        if self._near is None and self._options.year:
            return _date(day, self._options.year)
        near = self._near or date.today()
        dates = (_date(day, year) for year in range(near.year - 1, near.year + 2))
        found = sorted(filter(None, dates), key=lambda each: abs(each - near))
        if self._near is None and found:
            found.sort(key=lambda each: weekday not in (None, each.weekday()))
            years = (Option("year", str(each.year)) for each in found[:2])
            self._tables[at.column].ask("year", f"{cited(at.text)} has no year", *years, at=at)
        return next(iter(found), None)


def _only(found: Iterable[set[str]]) -> str | None:
    orders = set[str]().union(*found)
    return min(orders) if len(orders) == 1 else None
