"""When each resource is away."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from gscp_tui.formats.tables import absence, cells, clock
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.calendar import ONE_END, BadTime, with_its_end
from gscp_tui.formats.tables.build.costs import owners_of
from gscp_tui.formats.tables.build.entries import Entries
from gscp_tui.formats.tables.build.times import (
    END_OF_DAY,
    MIDNIGHT,
    Ticks,
    TimedRow,
    Times,
    joined,
    may_be_later,
    timed_rows,
    unreadable,
)
from gscp_tui.formats.tables.cells import cited
from gscp_tui.formats.tables.clock import NOON, Moment, Span
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.headings import mentions
from gscp_tui.formats.tables.table import DAY_LISTS, WHEN, Spot, Table
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import rows_of_two
from gscp_tui.model.times import DAY, HOUR, MAX_HOURS


class Absences:
    """From the resources' own columns, and from further sheets."""

    def __init__(self, resources: Entries, times: Times) -> None:
        self._resources, self._calendar, self._horizon = resources, times.calendar, times.horizon
        spans = sorted(zip(times.start.tolist(), times.end.tolist(), strict=True))
        self._nights = {b - b % DAY: a for a, b in spans if a < b - b % DAY < b < a + DAY}
        """For each midnight, the latest start of a night that passes it."""
        self._known: dict[tuple[Column, str], list[Ticks]] = {}

    def away(self, further: list[Table]) -> Ragged | None:
        off: dict[int, list[Ticks]] = defaultdict(list)
        for table in (t for t in (self._resources.table, *further) if t.having(*WHEN, *DAY_LISTS)):
            owners, on = (
                owners_of(table, self._resources).tolist(),
                defaultdict[tuple[int, Column | None], list[Ticks]](list),
            )
            for k, role, column, found in self._said(table):
                (on[owners[k], column] if role == "days_on" else off[owners[k]]).extend(found)
            unsaid = self._days_without_a_column(table)
            for (j, column), found in on.items():
                off[j] += (gaps := self._gaps(found if column else found + unsaid))
                nights = [(self._nights[start], start) for start, _ in gaps if start in self._nights]
                if any(a <= start and end <= b for start, end in nights for a, b in found):
                    text = "someone who is available until a day ends cannot join a night that starts on it"
                    table.doubt(text, ["until-midnight"], "give such days times, as in 18:00-06:00")
            check_size(values=sum(map(len, off.values())))
        return rows_of_two([off[j] for j in range(len(self._resources.names))], np.int64) if off else None

    def _said(self, table: Table) -> Iterator[tuple[int, str, Column | None, list[Ticks]]]:
        """Spans by row, with their role. Each column that lists the days available must be kept by itself."""
        roles = _roles_of_rows(table)
        for column in table.having(*DAY_LISTS):
            is_a_day = _day_over(column) is not None
            if column.subject in ONE_END and table is self._resources.table:
                self._resources.values([column], cells.key, "a day or a time")  # its rows must agree
            for at in (Spot(k, column, text) for k, text in enumerate(column.values)):
                role = roles.get(at.k, column.role)
                if role == "days_on" and not is_a_day and clock.spans(days := clock.excepted(at.text)):
                    role, at = "days_off", at._replace(text=days)
                if (column, at.text) not in self._known:
                    self._known[column, at.text] = self._caught(table, at, self._in_cell(table, at))
                if role and (is_a_day or not cells.is_blank(at.text)):
                    yield at.k, role, None if is_a_day else column, self._known[column, at.text]
        rows = dict(timed_rows(table, columns := table.having(*WHEN)))
        has_last_days = table.having("start", "end") and not table.having("days")
        has_last_days = has_last_days and not any(row.span.first.time for row in rows.values())
        for k, row in rows.items():
            if has_last_days and row.span.last == Moment():
                table.doubt("an absence with no end is read as one day", ["no-end"], "give its last day")
            if role := roles.get(k, table.role or "days_off"):
                yield k, role, None, self._caught(table, row.first, self._in_row(table, row))
        for k in (k for k in range(len(table.rows)) if columns and table.kind == "pair" and k not in rows):
            table.refuse(Spot(k, columns[0], ""), "the row has no date")

    def _in_row(self, table: Table, row: TimedRow) -> Iterator[Ticks]:
        if row.day_number is not None:
            raise BadTime("it needs a date or a weekday")
        span = row.span._replace(open_end="first" * (row.span.first == Moment() != row.span.last))
        counts = [cells.whole(each.values[row.first.k].strip() or "1") for each in table.having("days")] or [
            1
        ]
        if not counts[0]:
            raise BadTime("its number of days is no whole number; give its end")
        for start, end in self._ticks(span, row.first, row.last):
            yield start, end + (counts[0] - 1) * DAY

    def _caught(self, table: Table, at: Spot, found: Iterator[Ticks]) -> list[Ticks]:
        try:
            earliest, last = -self._calendar.last * (not self._calendar.is_dated), self._calendar.last
            return [(max(start, earliest), min(end, last)) for start, end in found]
        except BadTime as fault:
            table.refuse(at, str(fault))
            return []

    def _in_cell(self, table: Table, at: Spot) -> Iterator[Ticks]:
        column, text, day = at.column, at.text, _day_over(at.column)
        marked = cells.mark(text, beside_ticks=column.role == "days_on")
        if day and (absence.is_away(text) or absence.is_here(text) or cells.is_unlimited(text)):
            marked = absence.is_away(text) == (column.role == "days_off")
        if day and marked is not None:
            yield from self._ticks(day, at, at) if marked else ()
        elif cells.is_unlimited(text) or (marked and column.role == "days_on"):
            yield from ((day * DAY, (day + 1) * DAY) for day in self._horizon)
        elif marked is False:
            return
        elif unit := clock.UNITS.get(column.subject):
            for ends in (clock.plain_hours(part, unit) for part in text.split(";") if part.strip()):
                if (
                    not ends
                    or len(ends) != 2
                    or not -MAX_HOURS * HOUR <= ends[0] < ends[1] <= MAX_HOURS * HOUR
                ):
                    raise BadTime(f"{cited(text)} is not a list of hours such as '8 to 12; 32 to 36'")
                yield ends[0], ends[1]
        elif said := clock.spans(with_its_end(column, text)):
            is_a_list = not mentions(text, v.PARTS_OF_A_DAY - {"morning", "afternoon"}) and "," in text
            if ";" not in text and any(_may_share_times(*two, is_a_list) for two in pairwise(said)):
                doubt = f"{table.place(at)}: times count only for the day that they follow"
                table.doubt(doubt, ["times-of-one-day"], "repeat them for each day")
            if column.role == "days_on" and [s.open_end for s in said if not s.has_day] == ["last", "first"]:
                raise BadTime(f"{cited(text)} has two open ends; write one span, such as 10:00-14:00")
            if any(may_be_later(span, column) for span in said):
                doubt = f"{table.place(at)}: {cited(text)} is read as a time in the morning"
                table.doubt(doubt, ["24-hour-clock"], "write a span such as 17:00-02:00")
            is_by_week = column.mentions({"week", "weeks", "wc"}) or "w/c" in column.key
            if is_by_week and any(span.first.day and span == Span(span.first) for span in said):
                doubt = f"{table.place(at)}: {cited(text)} is read as one day, not as a week"
                table.doubt(doubt, ["no-end"], "write the first and the last day")
            for span in said:
                yield from self._ticks(
                    span._replace(first=joined(day.first, span.first)) if day else span, at, at
                )
        else:
            raise unreadable(at)

    def _ticks(self, span: Span, at: Spot, last_at: Spot) -> Iterator[Ticks]:
        first, last, horizon = span.first, span.last, self._horizon
        is_one_edge = not span.is_daily and not (span.open_end == "first" and first.day)
        if span.open_end and (first.day or last.day) and is_one_edge:
            edge = self._calendar.day(first if first.day else last, at if first.day else last_at) * DAY
            if first.day:
                start, end = edge + (first.time or MIDNIGHT).ticks, horizon.stop * DAY
            else:
                start, end = horizon.start * DAY, edge + (last.time or END_OF_DAY).ticks
            yield from [(start, end)] * (start < end)
            return
        if span.open_end and not (first.time or last.time):
            raise BadTime("from or until a weekday needs a date")
        if first.time and not (last.time or last.has_day or span.open_end):
            raise BadTime(f"{cited(at.text)} has a time, but no end")
        start, end = (first.time or MIDNIGHT).ticks, (last.time or END_OF_DAY).ticks
        for day, more in self._days(span, at, last_at):
            if first.time and last.time and (span.is_daily or not more):
                start, end = clock.start_and_end(first.time, last.time)
            if span.is_daily and (first.time or last.time):
                days = range(max(day, horizon.start - 1), min(day + more + 1, horizon.stop))
                yield from ((each * DAY + start, each * DAY + end) for each in days)
            elif more * DAY + end <= start:
                raise BadTime("it does not end after its start")
            else:
                yield day * DAY + start, (day + more) * DAY + end

    def _days(self, span: Span, at: Spot, last_at: Spot) -> list[tuple[int, int]]:
        """Each day on which it starts, and how many more it takes."""
        first, last = span.first if span.first.has_day else span.last, span.last
        if first.day:
            day = self._calendar.day(first, at)
            more = 0 if last.weekday is None else (last.weekday - day) % 7
            return [(day, self._calendar.day(last, last_at) - day if last.day else more)]
        if last.day:
            raise BadTime("its end has a date, but its start has none")
        if first.weekday is not None and self._horizon and not self._calendar.knows_weekdays:
            raise BadTime("it names a weekday, but the groups have neither dates nor weekdays")
        more = 0 if last.weekday is None else (last.weekday - (first.weekday or 0)) % 7
        is_night = first.time and last.time and clock.start_and_end(first.time, last.time)[1] > DAY
        days = range(self._horizon.start - more - bool(is_night), self._horizon.stop) if self._horizon else ()
        return [(day, more) for day in days if first.weekday in (None, day % 7)]

    def _days_without_a_column(self, table: Table) -> list[Ticks]:
        """Where columns stand for days, nothing is said of the others."""
        days = {column: day for column in table.having("days_on") if (day := _day_over(column))}
        spots = {Spot(0, column, column.heading): day for column, day in days.items()}
        said = [
            each for at, day in spots.items() for each in self._caught(table, at, self._ticks(day, at, at))
        ]
        return self._gaps(said) if said else []

    def _gaps(self, found: list[Ticks]) -> list[Ticks]:
        """The rest of the plan's time."""
        gaps, reached, stop = [], self._horizon.start * DAY, self._horizon.stop * DAY
        for start, end in (*sorted(found), (stop, stop)):
            gaps += [(reached, min(start, stop))] * (reached < min(start, stop))
            reached = max(reached, end)
        return gaps


def _may_share_times(first: Span, second: Span, is_a_list: bool) -> bool:
    """As in 'Mon, Tue 9-12' or 'Mon and Tue mornings'. Nobody reads the list 'Sun, Wed pm' so."""
    times = [end.time for end in (second.first, second.last) if end.time]
    is_a_half = not any(time.ticks % NOON for time in times) and len(times) == 2
    is_whole = first.has_day and not (first.first.time or first.last.time)
    return is_whole and bool(times) and not (is_a_list and is_a_half and second.has_day)


def _roles_of_rows(table: Table) -> dict[int, str]:
    """Of those that say no. On a sheet of availability that is a day off, and elsewhere it is nothing."""
    roles: dict[int, str] = {}
    for column in table.having("holds"):
        holds = {text: absence.holds(text) for text in column.distinct}
        if unclear := [text for text, each in holds.items() if each is None]:
            doubt = f"rows with {cited(*unclear)} under {table.label(column)} count like the rest"
            table.doubt(doubt, [f"column:{column.heading}"], "write yes or no")
        if table.role == "days_on" and False in holds.values():  # so a day with no row is not ruled out
            roles |= {k: "days_off" * (holds[text] is False) for k, text in enumerate(column.values)}
        else:
            roles |= {k: "" for k, text in enumerate(column.values) if holds[text] is False}
    return roles


def _day_over(column: Column) -> Span | None:
    """The day that heads a column of marks or times."""
    day = clock.span(column.heading)
    return day if day and day.first.has_day else None
