"""The columns of dates, times and hours. Cells show what a column holds, and headings which end it is."""

import re
from collections.abc import Set

from gscp_tui.formats.tables import absence, cells, clock, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.calendar import IN_A_NAME
from gscp_tui.formats.tables.build.costs import is_pay_for
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.guess.pay import period_of
from gscp_tui.formats.tables.table import DAY_LISTS, HOUR_LIMITS, WHEN, Table
from gscp_tui.model.times import DAY, HOUR

_OF_TIME = v.WHEN | v.START | v.END | v.HOURS
_PASSIVE = v.RECORDED | v.EXPIRY - v.END | v.REMARKS | {"deadline", "due"}
_OFF = v.AWAY | v.TIME_OFF | {"rest"} | v.NEGATION - {"no"}
_ON = v.HERE | {"works", "working", "work", "workdays", "can", "free", "arbeitstage"}
_BESIDE_ON = v.WHEN | v.HOURS | v.SHIFT | v.RESOURCE | v.ALLOWED | v.WEEKLY | {"usual", "normal", "regular"}
_CALENDAR = frozenset({"weekend", "weekends", "weekdays"}).union(*v.WEEKDAYS, *v.MONTHS)
_CALENDAR -= {"may", "do", "so", "we", "ago"}
_MEASURES = v.HOURS | v.MINUTES | v.LENGTH
_OF_A_LIMIT = _MEASURES | v.DAILY | v.WEEKLY | v.MONTHLY | v.MOST | v.LEAST | v.TARGET | v.TOTAL | v.RESOURCE
_OF_A_LIMIT |= _ON | v.ALLOWED | v.NEEDS
_EFFORT = frozenset({"effort", "workload", "aufwand"})
_RUN_TIME = frozenset({"run time", "runtime", "running time", "processing time"})
_ARRIVAL = frozenset({"arrives", "arrive", "arrival", "arriving", "anreise", "ankunft"})
_DEPARTURE = frozenset(
    {"leaves", "leave", "leaving", "departs", "depart", "departure", "departing", "abreise"}
)
_PAY = v.COST | v.PENALTY | {"premium", "surcharge", "extra", "zuschlag", "taux"}
_BARE_NUMBERS = re.compile(r"[\d.,/ –-]*")
_TO_WORK = re.compile(r"\bto[ _]work\b")
_WEEKDAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_LONGEST_WEEK = 60 * HOUR


def _said(column: Column) -> list[clock.Span]:
    """Its first cells, if most of them are days or times."""
    if not any(map(clock.span, column.sample[:3])):
        return []
    found = list(filter(None, map(clock.span, column.sample)))
    return found if 2 * len(found) > len(column.sample) else []


def _has_days(column: Column) -> bool:
    return any(span.has_day for span in _said(column))


def _has_times(column: Column) -> bool:
    return (column.subject == IN_A_NAME and column.role == "time") or any(
        span.first.time for span in _said(column)
    )


def _is_in_words(column: Column) -> bool:
    return not _has_days(column) and not re.search(r"\d", "".join(column.sample)) and _has_both_ends(column)


def _has_both_ends(column: Column) -> bool:
    return any(span.last != clock.Moment() for span in _said(column))


def _is_unmistakable(column: Column) -> bool:
    """Its cells are not like 9, 9-17 or 3/5, which could be anything."""
    return column.share(lambda text: cells.is_date(text) or not _BARE_NUMBERS.fullmatch(text)) > 0.5


def has_only_days(table: Table) -> bool:
    days = [each for each in table.columns if _has_days(each)]
    return bool(days) and not any(_has_times(each) and _is_unmistakable(each) for each in table.columns)


def has_only_times_of_day(table: Table) -> bool:
    clocks = [each for each in table.columns if _has_times(each) and each.mentions(_OF_TIME)]
    is_of_shifts = headings.mentions(table.grid.title, v.SHIFT | v.WHEN) or table.mentions(v.SHIFT)
    return is_of_shifts and any(map(_is_unmistakable, clocks)) and not any(map(_has_days, table.columns))


def find_when(table: Table, further: Set[str] = v.GROUP) -> None:
    """A row's date, start and end. ``further`` are the other words that such a heading may have."""
    candidates = [each for each in table.open if _said(each) and not each.mentions(_PASSIVE)]
    has_clock = any(_has_times(each) and not _is_in_words(each) for each in candidates)
    candidates = [  # 'Morning' is only a name beside a clock, or above 'Night'
        each for each in candidates if not (_is_in_words(each) and (has_clock or each.share(clock.span) < 1))
    ]
    for column in candidates:
        is_sure = _is_unmistakable(column)
        if not (is_sure or _has_days(column)) and column.mentions(v.DAILY | v.WEEKLY | {"date", "days"}):
            continue  # such as 'Start week'
        if column.made_of(v.START, _OF_TIME - v.END, further):
            column.role = "start"
        elif headings.words(column.heading)[-1:] == ("to",) or column.made_of(
            v.END, _OF_TIME - v.START, further
        ):
            column.role = "end"
        elif not column.made_of(_OF_TIME | v.SHIFT | further, v.START, v.END):
            continue
        elif _has_days(column) and (is_sure or column.mentions(v.WHEN)):
            column.role = "date"
        elif _has_both_ends(column) and (is_sure or column.mentions(_OF_TIME | v.SHIFT)):
            column.role = "time"
        elif is_sure and column.mentions(v.WHEN) and not table.mentions(v.START):
            column.role = "start"
    _find_by_cells([each for each in candidates if not each.role and _is_unmistakable(each)], table)


def _find_by_cells(columns: list[Column], table: Table) -> None:
    """Under headings that say nothing, a day and two times of day can hardly be anything else."""
    clocks = [each for each in columns if not _has_days(each) and not each.mentions(_MEASURES | v.REST)]
    ranges = [each for each in columns if _has_times(each) and _has_both_ends(each)]
    if not any(map(_has_times, table.having(*WHEN))):
        if len(ranges) == 1:
            ranges[0].role = "time"
        elif len(clocks) == 2:
            clocks[0].role, clocks[1].role = "start", "end"
    days = [each for each in columns if not each.role and _has_days(each) and each.share(clock.span) == 1]
    if not any(map(_has_days, table.having(*WHEN))):
        if len(days) == 2 and all(_has_times(each) for each in days):
            days[0].role, days[1].role = "start", "end"
        elif len(days) == 1 and table.having(*WHEN):
            days[0].role = "date"


def find_group_times(groups: Table, resources: Table) -> None:
    find_when(groups)
    _doubt_plain_numbers(groups)
    _doubt_two_dates(groups)
    is_paid_daily = any(each.mentions(v.COST) and is_pay_for(each, v.DAILY) for each in resources.columns)
    has_clock = any(map(_has_times, groups.having(*WHEN)))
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
        elif has_clock and column.made_of(v.BREAK, _MEASURES, {"unpaid", "lunch", "meal"}):
            _judge_break(groups, column)
        elif not groups.having("hours") and column.share(_is_length) >= 0.5:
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
    if len(ends) != 2 or groups.having("date") or any(each.subject or _has_days(each) for each in ends):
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
    ends = [each for each in groups.open if _has_dates(each) and not each.mentions(_PASSIVE)]
    if len(ends) == 2 and not groups.having(*WHEN):
        first, last = map(groups.reference, ends)
        doubt = f"{groups.label(ends[0])} and {groups.label(ends[1])} may be the first and the last day"
        both = groups.option("columns", f"{first}=start", f"{last}=end")
        groups.ask("two dates", doubt, both, groups.choice("ignore", *ends))
        ends[0].role, ends[1].role = "start", "end"


def _judge_break(groups: Table, column: Column) -> None:
    """Nobody rests for five hours, so such numbers are minutes."""
    if column.share(_is_length) < 1 or not groups.having("end", "time"):
        return
    is_in_minutes = column.mentions(v.MINUTES) or any((cells.level(t) or 0) >= 5 for t in column.filled)
    if column.mentions({"unpaid"}):
        column.role, column.subject = "break", "minutes" * is_in_minutes
    else:
        role = "break:minutes" if is_in_minutes else "break"
        groups.ask_about(column, "may be taken off the hours that count and are paid", role, "ignore")


def _is_day_number(text: str) -> bool:
    return clock.day_number(text) is not None


def _is_length(text: str) -> bool:
    return clock.length(text) is not None


def _judge_length(groups: Table, resources: Table, column: Column, has_clock: bool) -> None:
    """With no times, hours matter only beside limits or hourly pay. Those 'required' may be the whole
    team's."""
    is_dated, is_effort = groups.having(*WHEN), column.mentions(v.NEEDS | _EFFORT) and not has_clock
    if not (has_clock and column.says(_RUN_TIME)) and not column.made_of(
        _MEASURES, v.GROUP, v.NEEDS, _EFFORT, _ON, {"paid", "net", "time"}, set() if is_dated else v.WEEKLY
    ):
        return
    has_limits = resources.having(*HOUR_LIMITS) or any(map(_limits_hours, resources.open))
    is_paid = resources.having("hourly_cost") or any(map(_pays_hours, resources.open))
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
    timed = [each for each in table.having("start", "time") if not _has_days(each)]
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
    if len(dates) != 1 or any(map(_has_days, others)):
        return
    column, rows = dates[0], list[tuple[int, str]]()
    column.role = "date"
    if groups.having("hours") and groups.having("end", "time"):
        return  # the hours may be those of all the days
    for k, text in enumerate(column.values):
        days = _weekdays(text)
        may_be_a_night = len(days) == 2 and len(clock.spans(text) or ()) == 1 and _passes_midnight(others, k)
        is_spread = len(days) > 1 and not may_be_a_night
        rows += [(k, _WEEKDAY_NAMES[day]) for day in days] if is_spread else [(k, text)]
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
    days = [each for each in _under_days(groups) if each.sample]
    if len(days) > 1 and not any(map(_has_days, groups.having(*WHEN))):
        doubt = "the groups have a column for each day; give each shift on each day its own row, or use "
        groups.ask("days across", doubt, groups.choice("ignore", *days))
        groups.give("ignore", days)
        for column in days:
            column.settled = True


def name_by_times(groups: Table, resources: Table) -> None:
    """A name may hold the day. Rows of one name at different times are different groups."""
    when, names = groups.having(*WHEN), groups.having("name")
    has_days = groups.having("date") or any(map(_has_days, when))
    has_days_off = any(each.mentions(_OFF | _ON) and _lists_days(each) for each in resources.columns)
    if not (groups.syntax.exact or any(map(_has_times, when)) or groups.having("time")):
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
    weeks = groups.having("week") * (not any(map(_has_dates, when)))
    for column in weeks + sorted(when, key=lambda each: (WHEN.index(each.role), not _has_dates(each))):
        is_first = is_nameless and not any(
            each.role == column.role for each in when if _is_named(groups, each)
        )
        if not _is_named(groups, column) and ((is_first and column.role != "end") or groups.varies(column)):
            groups.add_role(column, "name")
    for column in (each for each in groups.having("name") if any(c.index == each.index for c in when)):
        column.rewrite(re.sub(r"(?<=\d\d:\d\d):00$", "", value) for value in column.values)


def _has_dates(column: Column) -> bool:
    return any(span.first.day for span in _said(column))


def _is_named(table: Table, column: Column) -> bool:
    return any(each.index == column.index for each in table.having("name"))


def _lists_days(column: Column, groups: Set[str] = frozenset()) -> bool:
    """A cell that speaks of days counts even if it cannot be read, so that the refusal names that cell."""
    is_plain = column.made_of(_OFF | _ON, _BESIDE_ON) and groups.isdisjoint(column.items())

    def is_a_list(text: str) -> bool:
        if not (found := clock.spans(clock.excepted(text) or text)):
            is_a_status = absence.is_away(text) or absence.is_here(text)
            return is_plain and headings.mentions(text, _CALENDAR) and not is_a_status
        is_bare = _BARE_NUMBERS.fullmatch(text) and not any(span.has_day for span in found)
        is_bare = is_bare and not column.mentions(v.HOURS | {"time", "times"})
        return not is_bare and all(s.has_day or s.last.time or s.open_end for s in found)

    said = [text for text in column.sample if not (cells.is_mark(text) or cells.is_unlimited(text))]
    return bool(said) and 2 * sum(map(is_a_list, said)) >= len(said)


def _judge_day_list(table: Table, column: Column) -> None:
    if column.mentions(_OFF):
        column.role = "days_off"
    elif column.made_of(_ON, _BESIDE_ON) and not column.says({"free days"}):
        column.role = "days_on"
    else:
        table.ask_about(column, "may say when someone can work, or cannot", *DAY_LISTS, "ignore")


def find_days_off(table: Table, groups: Set[str] = frozenset()) -> None:
    """Lists of days, the two ends of an absence, and a column for each day."""
    naming = (each for each in table.columns if each.made_of(v.NAME | v.RESOURCE, {"first", "full"}))
    people = {name for column in naming for name in column.items() if not name.isdigit()}
    if table.kind == "resource":
        _find_stay(table)
    for column in (each for each in table.open if each.mentions(_OFF | _ON) and not each.mentions(v.WISHED)):
        ends = column.mentions(v.START), column.mentions(v.END) and not _TO_WORK.search(column.key)
        if any(ends) and not all(ends):
            if column.mentions(_OFF):
                column.role = ("start" if ends[0] else "end") * _has_days(column)
            elif table.kind == "resource" and _is_one_end(column) and column.made_of(_ON, _OF_TIME):
                column.role, column.subject = "days_on", "from" if ends[0] else "until"
        elif not people.isdisjoint(column.items()):
            continue  # such as Sam or April
        elif _lists_days(column, groups) or (not column.sample and column.made_of(v.TIME_OFF, v.WHEN)):
            _judge_day_list(table, column)
    for column in filter(_is_one_end, table.open if table.kind == "resource" else ()):
        if table.having("start") and column.made_of(v.RETURN, v.WHEN, _ON):
            column.role, column.subject = "end", "return"
        elif column.made_of(v.START, v.WHEN, v.TARGET, {"earliest"}):
            table.ask_about(column, "may say from when someone can work", "days_on:from", "ignore")
        elif column.made_of(v.END, v.WHEN, v.TARGET, {"latest"}):
            table.ask_about(column, "may say until when someone can work", "days_on:until", "ignore")
    days = [each for each in _under_days(table) if each.key not in groups and each.share(_fits_a_day) >= 0.5]
    if len(days) < 2:
        return
    texts = {text for column in days for text in column.filled}
    says_only_off = all(map(absence.is_away, texts))
    table.give("days_off" if says_only_off else table.role or "days_on", days)
    is_plain = says_only_off or any(cells.is_tick(text) or len(text) > 1 for text in texts)
    has_gaps = any("" in column.distinct for column in days) and any(map(absence.is_away, texts))
    if not table.role and (not is_plain or (has_gaps and not says_only_off)):
        doubt = f"a cell under {table.label(days[0])} may say that someone can work then, or cannot"
        table.ask("days", doubt, *(table.choice(role, *days) for role in reversed(DAY_LISTS)))


def _find_stay(table: Table) -> None:
    """Beside 'Arrives', 'Leaves' is the end of a stay and no day off."""
    for words, subject in (_ARRIVAL, "from"), (_DEPARTURE, "until"):
        for column in (each for each in table.open if each.made_of(words, v.WHEN) and _is_one_end(each)):
            if table.mentions(_ARRIVAL) and table.mentions(_DEPARTURE) and _has_dates(column):
                column.role, column.subject = "days_on", subject


def _is_one_end(column: Column) -> bool:
    """Each cell is a date, or a time of day."""
    is_weekly = _has_days(column) and not _has_dates(column)
    return (
        column.hits(clock.span) == 1
        and _is_unmistakable(column)
        and not (_has_both_ends(column) or is_weekly)
    )


def _under_days(table: Table) -> list[Column]:
    return [each for each in table.open if (day := clock.span(each.heading)) and day.first.has_day]


def _fits_a_day(text: str) -> bool:
    is_word = absence.is_away(text) or absence.is_here(text) or cells.is_unlimited(text)
    return is_word or cells.is_mark(text) or (not cells.is_amount(text) and bool(clock.spans(text)))


def find_resource_times(table: Table, groups: Table, names: Set[str]) -> None:
    """``names`` are the groups'. Hours and hourly pay mean something only where the groups have hours."""
    when = groups.having(*WHEN)
    if when:
        find_days_off(table, names)
    has_hours = groups.having("hours") or any(
        each.subject in clock.UNITS or _has_times(each) for each in when
    )
    for column in (each for each in table.open if each.sample and each.key not in names):
        if column.amounts >= 0.5 and column.made_of(v.HIRE, _PAY, {"out", "off"}, _currencies(column)):
            column.role = "hire_cost" * (column.mentions(_PAY) or column.says({"retainer"}))
        elif when and column.mentions(v.REST) and column.share(_is_length) >= 0.5:
            is_rest = not column.rest(
                v.REST, _MEASURES, v.LEAST, v.GROUP, v.NEEDS, {"between", "time", "period"}
            )
            column.role, column.subject = "rest" * is_rest, "minutes" * column.mentions({"minutes", "mins"})
        elif has_hours and column.amounts >= 0.5:
            _judge_pay(table, column)
    for column in filter(_limits_hours, table.open if has_hours else ()):
        _judge_limit(table, column)
    for column in table.having("overtime_cost") if table.having("hourly_cost") else ():
        if not (column.chosen or column.subject or column.mentions(_PAY - v.COST | {"cost"})):
            roles = ["overtime_cost:rate", "overtime_cost"]
            is_small = all((cells.level(text) or 9) <= 3 for text in column.filled)
            doubt = "may be the whole pay for such an hour, or what it costs more"
            table.ask_about(column, doubt, *["overtime_cost:factor"] * is_small, *roles)
    for column in table.having("min_hours", "max_hours", "target_hours"):
        find_period(table, column)


def _currencies(column: Column) -> set[str]:
    return set(filter(cells.is_currency, headings.words(column.heading)))


def _judge_pay(table: Table, column: Column) -> None:
    in_cells = "hour" in map(period_of, column.filled)
    has_sign = any(map(cells.is_currency, column.heading)) or bool(_currencies(column))
    is_money = column.mentions(_PAY) or has_sign or column.mentions(v.HOURLY - {"hourly"})
    known = _PAY, v.AN_HOUR, v.RESOURCE, _currencies(column), {"base", "standard", "regular", "gross"}
    if column.mentions(v.OVERTIME | v.UNDERTIME):
        role = "overtime_cost" if column.mentions(v.OVERTIME) else "undertime_cost"
        is_pay = is_money or column.mentions({"factor", "multiplier"})
        column.role = role * (is_pay and not table.having(role))
        if column.made_of({"after", "above", "threshold"}, v.OVERTIME, v.HOURS, v.WEEKLY, v.MONTHLY):
            column.role = "target_hours"
    elif column.rest(*known) or table.having("hourly_cost"):
        return
    elif (is_money and (in_cells or column.mentions(v.AN_HOUR))) or column.says(v.HOURLY):
        column.role = "hourly_cost"
    elif column.mentions(v.RATE) and column.share(period_of) < 1 and not any(map(_pays_hours, table.open)):
        table.ask_about(column, "may be the pay for an hour, or for a group", "hourly_cost", "cost")


def _pays_hours(column: Column) -> bool:
    return column.mentions(v.HOURLY) or (column.mentions(_PAY) and column.mentions(v.AN_HOUR))


def _limits_hours(column: Column) -> bool:
    is_measured = column.mentions(v.HOURS) or all(re.search(r"\d ?h", text) for text in column.sample)
    are_lengths = column.hits(lambda text: _is_length(text) or cells.is_unlimited(text)) >= 0.5
    has_own_period = any(map(str.isdigit, headings.words(column.heading)))  # as in 'per 24 hours'
    return is_measured and are_lengths and not (has_own_period or column.rest(_OF_A_LIMIT))


def _judge_limit(table: Table, column: Column) -> None:
    is_daily = column.mentions(v.DAILY) or any(clock.per(text) in v.DAILY for text in column.sample)
    is_priced = table.having("overtime_cost", "undertime_cost")
    if column.mentions(v.LEAST):
        role = "" if is_daily else "min_hours"
    elif column.mentions(v.MOST | v.HERE | v.ALLOWED) or is_daily:
        role = "max_daily_hours" if is_daily else "max_hours"
    elif is_priced:
        role = "target_hours"
    else:
        roles = [
            role for role in ("max_hours", "min_hours") if not any(_bounds(c, role) for c in table.columns)
        ]
        table.ask_about(column, "may be the most hours or the least", *roles, "ignore")
        return
    column.role = role * (role in HOUR_LIMITS and not table.having(role))


def _bounds(column: Column, role: str) -> bool:
    words = v.MOST if role == "max_hours" else v.LEAST
    return column.role == role or (
        _limits_hours(column) and column.mentions(words) and not column.mentions(v.DAILY)
    )


def find_period(table: Table, column: Column) -> None:
    """Of a limit. Where none is named, hours that would fit into a week may well be for one."""
    if column.subject or table.syntax.exact:
        return
    words = {*headings.words(column.heading), *map(clock.per, column.sample)}
    most = max((clock.length(text) or 0 for text in column.filled), default=0)
    is_settled = (column.chosen and not table.options.weekly_hours) or words & v.TOTAL
    is_small = column.role in HOUR_LIMITS and 0 < most <= _LONGEST_WEEK and not is_settled
    column.subject = "month" if words & v.MONTHLY else "week" if words & v.WEEKLY or is_small else ""
