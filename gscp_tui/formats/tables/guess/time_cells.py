"""What a column's cells show of days and times, whatever its heading."""

import re

from gscp_tui.formats.tables import cells, clock, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.calendar import IN_A_NAME
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.table import Table

OF_TIME = v.WHEN | v.START | v.END | v.HOURS
OFF = v.AWAY | v.TIME_OFF | {"rest"} | v.NEGATION - {"no"}
ON = v.HERE | {"works", "working", "work", "workdays", "can", "free", "arbeitstage"}
MEASURES = v.HOURS | v.MINUTES | v.LENGTH
BARE_NUMBERS = re.compile(r"[\d.,/ –-]*")


def spans_in(column: Column) -> list[clock.Span]:
    """Its first cells, if most of them are days or times."""
    if not any(map(clock.span, column.sample[:3])):
        return []
    found = list(filter(None, map(clock.span, column.sample)))
    return found if 2 * len(found) > len(column.sample) else []


def shows_days(column: Column) -> bool:
    return any(span.has_day for span in spans_in(column))


def shows_times(column: Column) -> bool:
    return (column.subject == IN_A_NAME and column.role == "time") or any(
        span.first.time for span in spans_in(column)
    )


def is_in_words(column: Column) -> bool:
    return not shows_days(column) and not re.search(r"\d", "".join(column.sample)) and has_both_ends(column)


def has_both_ends(column: Column) -> bool:
    return any(span.last != clock.Moment() for span in spans_in(column))


def is_unmistakable(column: Column) -> bool:
    """Its cells are not like 9, 9-17 or 3/5, which could be anything."""
    return column.share(lambda text: cells.is_date(text) or not BARE_NUMBERS.fullmatch(text)) > 0.5


def has_only_days(table: Table) -> bool:
    days = [each for each in table.columns if shows_days(each)]
    return bool(days) and not any(shows_times(each) and is_unmistakable(each) for each in table.columns)


def has_only_times_of_day(table: Table) -> bool:
    clocks = [each for each in table.columns if shows_times(each) and each.mentions(OF_TIME)]
    is_of_shifts = headings.mentions(table.grid.title, v.SHIFT | v.WHEN) or table.mentions(v.SHIFT)
    return is_of_shifts and any(map(is_unmistakable, clocks)) and not any(map(shows_days, table.columns))


def is_length(text: str) -> bool:
    return clock.length(text) is not None


def shows_dates(column: Column) -> bool:
    return any(span.first.day for span in spans_in(column))


def under_days(table: Table) -> list[Column]:
    return [each for each in table.open if (day := clock.span(each.heading)) and day.first.has_day]
