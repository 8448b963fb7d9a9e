"""The columns that say when each group takes place. Cells show what one holds, and headings which end it
is."""

import re
from collections.abc import Set

from gscp_tui.formats.tables import cells, clock, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.calendar import IN_A_NAME
from gscp_tui.formats.tables.build.costs import is_pay_for
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.guess.days_off import lists_days
from gscp_tui.formats.tables.guess.hours import limits_hours, pays_hours
from gscp_tui.formats.tables.guess.time_cells import (
    MEASURES,
    OF_TIME,
    OFF,
    ON,
    has_both_ends,
    is_in_words,
    is_length,
    is_unmistakable,
    shows_dates,
    shows_days,
    shows_times,
    spans_in,
    under_days,
)
from gscp_tui.formats.tables.table import HOUR_LIMITS, WHEN, Table
from gscp_tui.model.times import DAY, WEEKDAY_NAMES

_PASSIVE = v.RECORDED | v.EXPIRY - v.END | v.REMARKS | {"deadline", "due"}
_EFFORT = frozenset({"effort", "workload", "aufwand"})
_RUN_TIME = frozenset({"run time", "runtime", "running time", "processing time"})


def find_when(table: Table, further: Set[str] = v.GROUP) -> None:
    """A row's date, start and end. ``further`` are the other words that such a heading may have."""
    candidates = [each for each in table.open if spans_in(each) and not each.mentions(_PASSIVE)]
    has_clock = any(shows_times(each) and not is_in_words(each) for each in candidates)
    candidates = [  # 'Morning' is only a name beside a clock, or above 'Night'
        each for each in candidates if not (is_in_words(each) and (has_clock or each.share(clock.span) < 1))
    ]
    for column in candidates:
        is_sure = is_unmistakable(column)
        if not (is_sure or shows_days(column)) and column.mentions(v.DAILY | v.WEEKLY | {"date", "days"}):
            continue  # such as 'Start week'
        if column.made_of(v.START, OF_TIME - v.END, further):
            column.role = "start"
        elif headings.words(column.heading)[-1:] == ("to",) or column.made_of(
            v.END, OF_TIME - v.START, further
        ):
            column.role = "end"
        elif not column.made_of(OF_TIME | v.SHIFT | further, v.START, v.END):
            continue
        elif shows_days(column) and (is_sure or column.mentions(v.WHEN)):
            column.role = "date"
        elif has_both_ends(column) and (is_sure or column.mentions(OF_TIME | v.SHIFT)):
            column.role = "time"
        elif is_sure and column.mentions(v.WHEN) and not table.mentions(v.START):
            column.role = "start"
    _find_by_cells([each for each in candidates if not each.role and is_unmistakable(each)], table)


def _find_by_cells(columns: list[Column], table: Table) -> None:
    """Under headings that say nothing, a day and two times of day can hardly be anything else."""
    clocks = [each for each in columns if not shows_days(each) and not each.mentions(MEASURES | v.REST)]
    ranges = [each for each in columns if shows_times(each) and has_both_ends(each)]
    if not any(map(shows_times, table.having(*WHEN))):
        if len(ranges) == 1:
            ranges[0].role = "time"
        elif len(clocks) == 2:
            clocks[0].role, clocks[1].role = "start", "end"
    days = [each for each in columns if not each.role and shows_days(each) and each.share(clock.span) == 1]
    if not any(map(shows_days, table.having(*WHEN))):
        if len(days) == 2 and all(shows_times(each) for each in days):
            days[0].role, days[1].role = "start", "end"
        elif len(days) == 1 and table.having(*WHEN):
            days[0].role = "date"


def find_group_times(groups: Table, resources: Table) -> None:
    find_when(groups)
    _doubt_plain_numbers(groups)
    _doubt_two_dates(groups)
    is_paid_daily = any(each.mentions(v.COST) and is_pay_for(each, v.DAILY) for each in resources.columns)
    has_clock = any(map(shows_times, groups.having(*WHEN)))
    for column in (each for each in groups.open if each.sample):
        if column.says(v.DAILY | {"date"}) and column.share(_is_day_number) == 1:
            if has_clock:
                column.role = "date"
            elif 1 < len(column.filled) < len(column.values) and not groups.having(*WHEN):
                doubt = "may number the days, and then a resource can join one group on each"
                groups.ask_about(column, doubt, "date", "ignore")
        elif column.made_of(v.WEEKLY, v.COUNTER | {"calendar"}) and groups.having("date"):
            column.role = "week" * all(clock.week_number(text) is not None for text in column.filled)
        elif column.made_of({"days"}, v.LENGTH, v.HOW_MANY) and column.holds_digits:
            column.role = "days" * bool(
                (groups.having("date", "start") or is_paid_daily) and not groups.having("end")
            )
        elif has_clock and column.made_of(v.BREAK, MEASURES, {"unpaid", "lunch", "meal"}):
            _judge_break(groups, column)
        elif not groups.having("hours") and column.share(is_length) >= 0.5:
            _judge_length(groups, resources, column, has_clock)
    has_end = groups.having("end", "days") or (has_clock and groups.having("hours"))
    lone = (
        groups.having("end")
        if not groups.having("start", "date")
        else []
        if has_end
        else groups.having("start")
    )
    for column in (each for each in lone if not each.chosen and not groups.syntax.exact):
        column.role = ""  # half a span says nothing of what overlaps
    _fill_days_down(groups)
    if has_clock and not groups.syntax.exact:
        _spread_weekdays(groups)
        _refuse_counts_by_day(groups)


def _doubt_plain_numbers(groups: Table) -> None:
    """With no days, a start and an end that no clock shows may count from the start of the plan."""
    numeric = [
        each for each in groups.having("", *WHEN) if each.sample and each.amounts == 1 and not each.chosen
    ]
    ends = [
        each
        for words in (v.START, v.END)
        for each in numeric
        if each.made_of(words, v.HOURS, v.MINUTES, {"time"})
    ]
    if len(ends) != 2 or groups.having("date") or any(each.subject or shows_days(each) for each in ends):
        return
    if not all(clock.span(text) for column in ends for text in column.filled):
        is_large = ends[0].mentions(v.MINUTES) or max(cells.level(text) or 0 for text in ends[1].filled) > 200
        units = sorted(clock.UNITS, reverse=is_large)
        first, last = map(groups.reference, ends)
        answers = (groups.option("columns", f"{first}=start:{unit}", f"{last}=end:{unit}") for unit in units)
        doubt = f"{groups.label(ends[0])} and {groups.label(ends[1])} may count from the plan's start"
        groups.ask("plain times", doubt, *answers, groups.choice("ignore", *ends))
        for column, role in zip(ends, ("start", "end"), strict=True):
            column.role, column.subject = role, units[0]


def _doubt_two_dates(groups: Table) -> None:
    """Under headings such as 'Pick-up' and 'Return'."""
    ends = [each for each in groups.open if shows_dates(each) and not each.mentions(_PASSIVE)]
    if len(ends) == 2 and not groups.having(*WHEN):
        first, last = map(groups.reference, ends)
        doubt = f"{groups.label(ends[0])} and {groups.label(ends[1])} may be the first and the last day"
        both = groups.option("columns", f"{first}=start", f"{last}=end")
        groups.ask("two dates", doubt, both, groups.choice("ignore", *ends))
        ends[0].role, ends[1].role = "start", "end"


def _judge_break(groups: Table, column: Column) -> None:
    """Nobody rests for five hours, so such numbers are minutes."""
    if column.share(is_length) < 1 or not groups.having("end", "time"):
        return
    is_in_minutes = column.mentions(v.MINUTES) or any((cells.level(t) or 0) >= 5 for t in column.filled)
    if column.mentions({"unpaid"}):
        column.role, column.subject = "break", "minutes" * is_in_minutes
    else:
        role = "break:minutes" if is_in_minutes else "break"
        groups.ask_about(column, "may be taken off the hours that count and are paid", role, "ignore")


def _is_day_number(text: str) -> bool:
    return clock.day_number(text) is not None


def _judge_length(groups: Table, resources: Table, column: Column, has_clock: bool) -> None:
    """With no times, hours matter only beside limits or hourly pay. Those 'required' may be the whole
    team's."""
    is_dated, is_effort = groups.having(*WHEN), column.mentions(v.NEEDS | _EFFORT) and not has_clock
    if not (has_clock and column.says(_RUN_TIME)) and not column.made_of(
        MEASURES, v.GROUP, v.NEEDS, _EFFORT, ON, {"paid", "net", "time"}, set() if is_dated else v.WEEKLY
    ):
        return
    has_limits = resources.having(*HOUR_LIMITS) or any(map(limits_hours, resources.open))
    is_paid = resources.having("hourly_cost") or any(map(pays_hours, resources.open))
    if not (is_dated or has_limits or (is_paid and not is_effort)):
        return
    unit = "minutes" * (column.mentions(v.MINUTES) and not column.mentions(v.HOURS))
    has_unit = column.mentions(v.HOURS | v.MINUTES) or column.amounts < 1
    if not has_unit and (
        not has_clock or any((clock.length(text) or 0) > clock.NOON for text in column.filled)
    ):
        roles = ("hours:minutes", "hours") if has_clock else ("hours", "hours:minutes")
        groups.ask_about(column, "may be in minutes or in hours", *roles, "ignore")
    elif is_effort or not (is_dated or has_limits):
        doubt = "may be what each member works, and then a resource can join several groups"
        groups.ask_about(column, doubt, "hours:minutes" if unit else "hours", "ignore")
    else:
        column.role, column.subject = "hours", unit


def _fill_days_down(table: Table) -> None:
    """A day is often written once, above its other shifts."""
    timed = [each for each in table.having("start", "time") if not shows_days(each)]
    for column in table.having("date", "week") if timed else ():
        values = list(column.values)
        for k in (k for k in range(1, len(values)) if not values[k].strip() and timed[0].values[k].strip()):
            values[k] = values[k - 1]
        table.rewrite(column, values)


def _weekdays(text: str) -> list[int]:
    """Those of a cell such as 'Mon-Wed, Fri', if it says nothing else."""
    found: list[int] = []
    for first, last, open_end, _ in clock.spans(text) or ():
        if first.weekday is None or open_end or first.day or first.time or last.day or last.time:
            return []
        more = 0 if last.weekday is None else (last.weekday - first.weekday) % 7
        found += [(first.weekday + k) % 7 for k in range(more + 1)]
    return list(dict.fromkeys(found))


def _spread_weekdays(groups: Table) -> None:
    """A row with times and several weekdays is a group on each. 'Fri-Sat' may be one night, and stays."""
    dates = [each for each in groups.having("date", "") if each.role or each.made_of(v.WHEN)]
    dates = [each for each in dates if each.hits(_weekdays) > 0.5]
    others = [each for each in groups.having(*WHEN) if each not in dates]
    if len(dates) != 1 or any(map(shows_days, others)):
        return
    column, rows = dates[0], list[tuple[int, str]]()
    column.role = "date"
    if groups.having("hours") and groups.having("end", "time"):
        return  # the hours may be those of all the days
    for k, text in enumerate(column.values):
        days = _weekdays(text)
        may_be_a_night = len(days) == 2 and len(clock.spans(text) or ()) == 1 and _passes_midnight(others, k)
        is_spread = len(days) > 1 and not may_be_a_night
        rows += [(k, WEEKDAY_NAMES[day]) for day in days] if is_spread else [(k, text)]
    if len(rows) > len(column.values):
        groups.take([k for k, _ in rows])
        groups.rewrite(column, [text for _, text in rows])
        groups.note(f"a row with several weekdays under {groups.label(column)} is a group on each")


def _passes_midnight(columns: list[Column], k: int) -> bool:
    """Also where the row does not tell."""
    said = (clock.span(each.values[k]) for each in sorted(columns, key=lambda each: each.role == "end"))
    times = [end.time for span in filter(None, said) for end in (span.first, span.last) if end.time]
    return len(times) != 2 or clock.start_and_end(*times)[1] > DAY


def _refuse_counts_by_day(groups: Table) -> None:
    days = [each for each in under_days(groups) if each.sample]
    if len(days) > 1 and not any(map(shows_days, groups.having(*WHEN))):
        doubt = "the groups have a column for each day; give each shift on each day its own row, or use "
        groups.ask("days across", doubt, groups.choice("ignore", *days))
        groups.give("ignore", days)
        for column in days:
            column.settled = True


def name_by_times(groups: Table, resources: Table) -> None:
    """A name may hold the day. Rows of one name at different times are different groups."""
    when, names = groups.having(*WHEN), groups.having("name")
    has_days = groups.having("date") or any(map(shows_days, when))
    has_days_off = any(each.mentions(OFF | ON) and lists_days(each) for each in resources.columns)
    if not (groups.syntax.exact or any(map(shows_times, when)) or groups.having("time")):
        spare = [c for c in groups.open if c.mentions(v.SHIFT | v.WHEN)] if when else []
        for column in [each for each in names + spare if each.hits(clock.times_in) > 0.5][:1]:
            if when or column.hits(clock.day_in) > 0.5:
                column.role = "name"
                groups.add_role(column, "time")
    if (groups.having(*WHEN) or has_days_off) and not (has_days or groups.syntax.exact):
        for column in [each for each in names if each.hits(clock.day_in) > 0.5][:1]:
            groups.add_role(column, "date")
    for column in groups.having("date", "time"):
        column.subject = IN_A_NAME * _is_named(groups, column)
    if groups.options.same_name or groups.syntax.exact:
        return
    is_nameless = not names
    weeks = groups.having("week") * (not any(map(shows_dates, when)))
    for column in weeks + sorted(when, key=lambda each: (WHEN.index(each.role), not shows_dates(each))):
        is_first = is_nameless and not any(
            each.role == column.role for each in when if _is_named(groups, each)
        )
        if not _is_named(groups, column) and ((is_first and column.role != "end") or groups.varies(column)):
            groups.add_role(column, "name")
    for column in (each for each in groups.having("name") if any(c.index == each.index for c in when)):
        column.rewrite(re.sub(r"(?<=\d\d:\d\d):00$", "", value) for value in column.values)


def _is_named(table: Table, column: Column) -> bool:
    return any(each.index == column.index for each in table.having("name"))
