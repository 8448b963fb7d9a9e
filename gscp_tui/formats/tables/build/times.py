"""When each group starts and ends."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from gscp_tui.formats.tables import cells, clock
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.calendar import BadTime, Calendar, said_in
from gscp_tui.formats.tables.build.entries import Entries, filled
from gscp_tui.formats.tables.build.hours import lengths
from gscp_tui.formats.tables.cells import cited
from gscp_tui.formats.tables.clock import NOON, Moment, Span, Time
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.headings import mentions
from gscp_tui.formats.tables.table import DAY_LISTS, WHEN, Spot, Table
from gscp_tui.model.rules import ITS_LENGTH
from gscp_tui.model.text import listed, quoted
from gscp_tui.model.times import DAY, HOUR, MAX_GROUP_HOURS

Ticks = tuple[int, int]
MIDNIGHT, END_OF_DAY = Time(0, True), Time(DAY, True)
_SMALL_HOURS, _LATEST_EVENING = 6 * HOUR, 9 * HOUR
_HALVES = v.PARTS_OF_A_DAY | {"am", "pm", "vormittag", "nachmittag", "midi", "mañana", "tarde"}
_FORMS = {
    "date": "a date such as 2031-05-01, or a weekday",
    "time": "a time such as 9:00-17:00",
    **dict.fromkeys(("start", "end"), "a time or a date, such as 9:00 or 2031-05-01 9:00"),
    **dict.fromkeys(DAY_LISTS, "a list of days, such as 'Sun; Wed pm; Fri after 18:00; 3-5 March'"),
}


def unreadable(at: Spot) -> BadTime:
    unit = at.column.subject
    form = f"a number of {unit}" if unit in clock.UNITS else _FORMS[at.column.role]
    return BadTime(f"{cited(at.text)} is not {form}")


class TimedRow(NamedTuple):
    """What the columns of one row say together, with the cells that have its two dates."""

    span: Span
    first: Spot
    last: Spot
    day_number: int | None = None


def joined(ours: Moment, theirs: Moment) -> Moment:
    if any(None not in both and both[0] != both[1] for both in zip(ours, theirs, strict=True)):
        raise BadTime("it differs from another date or time in its row")
    weekday = theirs.weekday if ours.weekday is None else ours.weekday
    return Moment(ours.day or theirs.day, weekday, ours.time or theirs.time)


def timed_rows(table: Table, columns: list[Column]) -> Iterator[tuple[int, TimedRow]]:
    for k in range(len(table.rows) * bool(columns)):
        spots = [Spot(k, each, each.values[k]) for each in columns if not cells.is_blank(each.values[k])]
        row = TimedRow(Span(), spots[0], spots[0]) if spots else None
        for at in spots:
            try:
                row = row and _with_cell(row, at)
            except BadTime as fault:
                table.refuse(at, str(fault))
                row = None
        if row:
            yield k, row


def _with_cell(row: TimedRow, at: Spot) -> TimedRow:
    if at.column.role == "date" and (number := clock.day_number(at.text)) is not None:
        return row._replace(day_number=number)
    if not (said := said_in(at.column, at.text)) or said[0].open_end:
        raise unreadable(at)
    first, last = said[0][:2]
    if at.column.role == "end":
        first, last = Moment(), joined(first, last)
        last = last._replace(time=last.time or MIDNIGHT) if at.column.subject == "return" else last
    has_several_days = at.column.role == "date" and last.has_day and not first.time
    is_daily = row.span.is_daily or said[0].is_daily or has_several_days
    span = Span(joined(row.span.first, first), joined(row.span.last, last), "", is_daily)
    return TimedRow(span, at if first.day else row.first, at if last.day else row.last, row.day_number)


class Times:
    """The groups' ``start``, ``end`` and ``hours``, as in ``Rules``."""

    def __init__(self, groups: Entries, others: list[Table]) -> None:
        table = self._table = groups.table
        self.calendar = Calendar(table, others)
        self._hours = lengths(groups, "hours", MAX_GROUP_HOURS)
        self._days = groups.values(table.having("days"), lambda t: cells.whole(t) or None, "a number of days")
        self._weeks = groups.values(table.having("week"), clock.week_number, "the number of a week")
        self._first_week = next(iter(self._weeks.values()), 0)
        self._groups, self._has_days = groups, False
        self.whole_days: list[str] = []
        """The groups whose hours are unknown, since they have only dates."""
        self.half_days: list[str] = []
        """The same for those that have only a word such as 'morning'."""
        self.single_days: dict[int, list[int]] = defaultdict(list)
        """For each day, the groups that have only it, and no times."""
        spans: dict[int, Ticks] = {}
        for at, (start, end) in self._spans():
            if not 0 < end - start <= MAX_GROUP_HOURS * HOUR or max(-start, end) > self.calendar.last:
                table.refuse(at, "it does not end after its start" if end <= start else "it lasts too long")
            elif spans.setdefault(i := groups.owner[at.k], (start, end)) != (start, end):
                table.refuse(at, f"{quoted(groups.names[i])} has other times before; rename one of them")
        every = range(len(groups.names))
        self.start, self.end = np.array([spans.get(i, (0, 0)) for i in every], np.int64).reshape(-1, 2).T
        for i, pause in lengths(groups, "break", MAX_GROUP_HOURS).items():
            if pause and self._hours.setdefault(i, int(self.end[i] - self.start[i]) - pause) <= 0:
                at = Spot(groups.owner.index(i), table.having("break")[0], "")
                table.refuse(at, "the break leaves no time to work")
        self.lasts = np.maximum(-((self.start - self.end) // DAY), [self._days.get(i, 1) for i in every])
        """How many days of 24 hours each group begins."""
        self.hours = np.array([self._hours.get(i, ITS_LENGTH) for i in every], np.int64)
        self.is_timed = bool(spans or self._hours)
        starts = [start // DAY for start, _ in spans.values()]
        ends = [max(start, end - DAY) // DAY for start, end in spans.values()]
        self.days = max(ends) + 1 - min(starts) if spans else 0
        """How many the plan spans. A night counts for the day on which it starts."""
        self.horizon = (
            range(min(starts), -(-max(end for _, end in spans.values()) // DAY)) if spans else range(0)
        )
        """The days that the groups touch."""
        untimed = [name for i, name in enumerate(groups.names) if i not in spans]
        if spans and untimed and not (table.syntax.exact or table.questions):
            text = f"with no date or time, these overlap no other group: {listed(untimed)}"
            table.doubt(text, ["no-times"], "fill them in")
        if self.whole_days:
            table.note("a date with no times is a whole day")

    def _spans(self) -> Iterator[tuple[Spot, Ticks]]:
        table, columns = self._table, self._table.having(*WHEN)
        if not any(column.subject in clock.UNITS for column in columns):
            rows = dict(timed_rows(table, columns))
            self._has_days = any(row.span.has_day or row.day_number is not None for row in rows.values())
            self._doubt_the_clock(list(rows.values()))
            if any(row.day_number == -1 for row in rows.values()):  # the days count from 0
                rows = {
                    k: row if row.day_number is None else row._replace(day_number=row.day_number + 1)
                    for k, row in rows.items()
                }
            for row in rows.values():
                try:
                    yield row.first, self._span(row)
                except BadTime as fault:
                    table.refuse(row.first, str(fault))
            return
        ends: dict[int, list[int]] = defaultdict(list)
        for at in filled(sorted(columns, key=lambda column: column.role == "end")):
            ends[at.k] += (
                found := clock.plain_hours(at.text, clock.UNITS.get(at.column.subject, HOUR))
            ) or []
            if not found:
                table.refuse(at, str(unreadable(at)))
        for k, both in ends.items():
            at = Spot(k, columns[0], "")
            if len(both) == 2:
                yield at, (both[0], both[1])
            else:
                table.refuse(at, "it needs one start and one end")

    def _span(self, row: TimedRow) -> Ticks:
        (first, last), i = row.span[:2], self._groups.owner[row.first.k]
        if row.span.is_daily and first.time:
            raise BadTime("a group has one start and one end; give each day a row")
        if row.day_number is not None and self.calendar.is_dated:
            raise BadTime("it has no date, though others have")
        if self._has_days and not first.has_day and row.day_number is None:
            raise BadTime("it has no day, though others have")
        day = last_day = self.calendar.day(first, row.first) if row.day_number is None else row.day_number
        if self._weeks and not self.calendar.is_dated:
            if i not in self._weeks:
                raise BadTime("it has no week, though others have")
            day = last_day = day + 7 * (self._weeks[i] - self._first_week)
        if last.day:
            last_day = self.calendar.day(last, row.last)
        elif last.weekday is not None:
            last_day += (last.weekday - day) % 7
        last_day += self._days.get(i, 1) - 1 if not last.has_day else 0
        if not (first.time or last.time):
            self.whole_days += [self._groups.names[i]] * (i not in self._hours)
            self.single_days[day] += [i] * (first.has_day and not last.has_day and i not in self._days)
            return day * DAY, (last_day + 1) * DAY
        if first.time and not last.time and last_day == day:
            if i not in self._hours:
                raise BadTime("it has a start, but neither an end nor hours")
            return day * DAY + first.time.ticks, day * DAY + first.time.ticks + self._hours[i]
        if not (first.time or last.has_day):
            raise BadTime("it has an end, but no start")
        start, end = first.time or MIDNIGHT, last.time or MIDNIGHT  # spreadsheets leave 00:00 off a date
        is_apart = not any(said.first.time for said in said_in(row.first.column, row.first.text))
        if last_day > day and is_apart and first.time and clock.start_and_end(start, end)[1] < DAY:
            text = "groups whose times may hold on each of their days are read as running day and night"
            self._table.doubt(text, ["day-and-night"], "give each day a row")
        if last_day != day or (self._table.syntax.exact and last.day):
            return day * DAY + start.ticks, last_day * DAY + end.ticks
        begins, ends = clock.start_and_end(start, end)
        if ends - begins == NOON and not (start.has_half or end.has_half or i in self._hours):
            texts = (column.values[row.first.k] for column in self._table.having(*WHEN))
            self.half_days += [self._groups.names[i]] * any(mentions(text, _HALVES) for text in texts)
        return day * DAY + begins, day * DAY + ends

    def _doubt_the_clock(self, rows: list[TimedRow]) -> None:
        """With no am and pm, 1:00 may be in the afternoon, and so may the end of 09:00-05:00."""
        has_24_hours = _shows_24_hours(row.span for row in rows)
        for row in rows if not self._table.syntax.exact else ():
            start, end = row.span.first.time, row.span.last.time
            if not start or start.has_half or (end and end.has_half):
                continue
            is_late = mentions(self._groups.names[self._groups.owner[row.first.k]], v.LATE)
            is_early = not (start.is_certain or has_24_hours) and start.ticks < (
                NOON if is_late else _SMALL_HOURS
            )
            what = ("starts in the morning" if is_late else "starts in the small hours") * is_early
            if end and 0 < end.ticks <= start.ticks <= NOON and not row.span.last.has_day:
                if end.is_certain and end.ticks < start.ticks:
                    what = "runs through the night"
                elif not end.is_certain and (is_late or end.ticks == start.ticks) and has_24_hours:
                    what = "ends on the day that it starts"
            if what:
                text = f"{self._table.place(row.first)}: the group {what}"
                self._table.doubt(
                    text, ["24-hour-clock"], "write its times as 07:00 and 13:00, or 7am and 1pm"
                )
                return


def _shows_24_hours(spans: Iterable[Span]) -> bool:
    times = (end.time for span in spans for end in (span.first, span.last) if end.time)
    return any(time.ticks >= NOON + HOUR and not time.has_half for time in times)


def may_be_later(span: Span, column: Column) -> bool:
    """As in 'after 5' and 'Mon 1-5', or where someone can work 'until 2am'."""
    start, end = span.first.time, span.last.time
    if start:
        is_plain = start.is_certain or (end and (end.has_half or end.ticks > NOON))
        return not is_plain and start.ticks < (_SMALL_HOURS + HOUR if end else _LATEST_EVENING)
    is_unsure = end and (not end.is_certain or (column.role == "days_on" and not span.last.day))
    return bool(end and is_unsure and end.ticks < (NOON if column.subject == "until" else _LATEST_EVENING))
