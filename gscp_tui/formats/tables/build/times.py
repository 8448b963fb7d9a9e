"""When each group starts and ends, and when each resource is away."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gscp_tui.formats.tables import absence, cells, clock
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.calendar import ONE_END, BadTime, Calendar, said_in, with_its_end
from gscp_tui.formats.tables.build.costs import owners_of
from gscp_tui.formats.tables.build.entries import Entries, filled
from gscp_tui.formats.tables.build.hours import lengths
from gscp_tui.formats.tables.cells import cited
from gscp_tui.formats.tables.clock import NOON, Moment, Span, Time
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.headings import mentions
from gscp_tui.formats.tables.table import DAY_LISTS, WHEN, Spot, Table
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ITS_LENGTH, rows_of_two
from gscp_tui.model.text import listed, quoted
from gscp_tui.model.times import DAY, HOUR, MAX_GROUP_HOURS, MAX_HOURS

Ticks = tuple[int, int]
_MIDNIGHT, _END_OF_DAY = Time(0, True), Time(DAY, True)
_SMALL_HOURS, _LATEST_EVENING = 6 * HOUR, 9 * HOUR
_HALVES = v.PARTS_OF_A_DAY | {"am", "pm", "vormittag", "nachmittag", "midi", "mañana", "tarde"}
_FORMS = {
    "date": "a date such as 2031-05-01, or a weekday",
    "time": "a time such as 9:00-17:00",
    **dict.fromkeys(("start", "end"), "a time or a date, such as 9:00 or 2031-05-01 9:00"),
    **dict.fromkeys(DAY_LISTS, "a list of days, such as 'Sun; Wed pm; Fri after 18:00; 3-5 March'"),
}


def _unreadable(at: Spot) -> BadTime:
    unit = at.column.subject
    form = f"a number of {unit}" if unit in clock.UNITS else _FORMS[at.column.role]
    return BadTime(f"{cited(at.text)} is not {form}")


class _Row(NamedTuple):
    """What the columns of one row say together, with the cells that have its two dates."""

    span: Span
    first: Spot
    last: Spot
    day_number: int | None = None


def _joined(ours: Moment, theirs: Moment) -> Moment:
    if any(None not in both and both[0] != both[1] for both in zip(ours, theirs, strict=True)):
        raise BadTime("it differs from another date or time in its row")
    weekday = theirs.weekday if ours.weekday is None else ours.weekday
    return Moment(ours.day or theirs.day, weekday, ours.time or theirs.time)


def _rows(table: Table, columns: list[Column]) -> Iterator[tuple[int, _Row]]:
    for k in range(len(table.rows) * bool(columns)):
        spots = [Spot(k, each, each.values[k]) for each in columns if not cells.is_blank(each.values[k])]
        row = _Row(Span(), spots[0], spots[0]) if spots else None
        for at in spots:
            try:
                row = row and _with_cell(row, at)
            except BadTime as fault:
                table.refuse(at, str(fault))
                row = None
        if row:
            yield k, row


def _with_cell(row: _Row, at: Spot) -> _Row:
    if at.column.role == "date" and (number := clock.day_number(at.text)) is not None:
        return row._replace(day_number=number)
    if not (said := said_in(at.column, at.text)) or said[0].open_end:
        raise _unreadable(at)
    first, last = said[0][:2]
    if at.column.role == "end":
        first, last = Moment(), _joined(first, last)
        last = last._replace(time=last.time or _MIDNIGHT) if at.column.subject == "return" else last
    has_several_days = at.column.role == "date" and last.has_day and not first.time
    is_daily = row.span.is_daily or said[0].is_daily or has_several_days
    span = Span(_joined(row.span.first, first), _joined(row.span.last, last), "", is_daily)
    return _Row(span, at if first.day else row.first, at if last.day else row.last, row.day_number)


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
            rows = dict(_rows(table, columns))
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
                table.refuse(at, str(_unreadable(at)))
        for k, both in ends.items():
            at = Spot(k, columns[0], "")
            if len(both) == 2:
                yield at, (both[0], both[1])
            else:
                table.refuse(at, "it needs one start and one end")

    def _span(self, row: _Row) -> Ticks:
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
        start, end = first.time or _MIDNIGHT, last.time or _MIDNIGHT  # spreadsheets leave 00:00 off a date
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

    def _doubt_the_clock(self, rows: list[_Row]) -> None:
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


def _may_be_later(span: Span, column: Column) -> bool:
    """As in 'after 5' and 'Mon 1-5', or where someone can work 'until 2am'."""
    start, end = span.first.time, span.last.time
    if start:
        is_plain = start.is_certain or (end and (end.has_half or end.ticks > NOON))
        return not is_plain and start.ticks < (_SMALL_HOURS + HOUR if end else _LATEST_EVENING)
    is_unsure = end and (not end.is_certain or (column.role == "days_on" and not span.last.day))
    return bool(end and is_unsure and end.ticks < (NOON if column.subject == "until" else _LATEST_EVENING))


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
        rows = dict(_rows(table, columns := table.having(*WHEN)))
        has_last_days = table.having("start", "end") and not table.having("days")
        has_last_days = has_last_days and not any(row.span.first.time for row in rows.values())
        for k, row in rows.items():
            if has_last_days and row.span.last == Moment():
                table.doubt("an absence with no end is read as one day", ["no-end"], "give its last day")
            if role := roles.get(k, table.role or "days_off"):
                yield k, role, None, self._caught(table, row.first, self._in_row(table, row))
        for k in (k for k in range(len(table.rows)) if columns and table.kind == "pair" and k not in rows):
            table.refuse(Spot(k, columns[0], ""), "the row has no date")

    def _in_row(self, table: Table, row: _Row) -> Iterator[Ticks]:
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
            if any(_may_be_later(span, column) for span in said):
                doubt = f"{table.place(at)}: {cited(text)} is read as a time in the morning"
                table.doubt(doubt, ["24-hour-clock"], "write a span such as 17:00-02:00")
            is_by_week = column.mentions({"week", "weeks", "wc"}) or "w/c" in column.key
            if is_by_week and any(span.first.day and span == Span(span.first) for span in said):
                doubt = f"{table.place(at)}: {cited(text)} is read as one day, not as a week"
                table.doubt(doubt, ["no-end"], "write the first and the last day")
            for span in said:
                yield from self._ticks(
                    span._replace(first=_joined(day.first, span.first)) if day else span, at, at
                )
        else:
            raise _unreadable(at)

    def _ticks(self, span: Span, at: Spot, last_at: Spot) -> Iterator[Ticks]:
        first, last, horizon = span.first, span.last, self._horizon
        is_one_edge = not span.is_daily and not (span.open_end == "first" and first.day)
        if span.open_end and (first.day or last.day) and is_one_edge:
            edge = self._calendar.day(first if first.day else last, at if first.day else last_at) * DAY
            if first.day:
                start, end = edge + (first.time or _MIDNIGHT).ticks, horizon.stop * DAY
            else:
                start, end = horizon.start * DAY, edge + (last.time or _END_OF_DAY).ticks
            yield from [(start, end)] * (start < end)
            return
        if span.open_end and not (first.time or last.time):
            raise BadTime("from or until a weekday needs a date")
        if first.time and not (last.time or last.has_day or span.open_end):
            raise BadTime(f"{cited(at.text)} has a time, but no end")
        start, end = (first.time or _MIDNIGHT).ticks, (last.time or _END_OF_DAY).ticks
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
