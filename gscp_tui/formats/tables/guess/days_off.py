"""The columns that say when a resource can work, or cannot."""

import re
from collections.abc import Set

from gscp_tui.formats.tables import absence, cells, clock, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.guess.time_cells import (
    BARE_NUMBERS,
    OF_TIME,
    OFF,
    ON,
    has_both_ends,
    is_unmistakable,
    shows_dates,
    shows_days,
    under_days,
)
from gscp_tui.formats.tables.table import DAY_LISTS, Table

_BESIDE_ON = v.WHEN | v.HOURS | v.SHIFT | v.RESOURCE | v.ALLOWED | v.WEEKLY | {"usual", "normal", "regular"}
_CALENDAR = frozenset({"weekend", "weekends", "weekdays"}).union(*v.WEEKDAYS, *v.MONTHS)
_CALENDAR -= {"may", "do", "so", "we", "ago"}
_ARRIVAL = frozenset({"arrives", "arrive", "arrival", "arriving", "anreise", "ankunft"})
_DEPARTURE = frozenset(
    {"leaves", "leave", "leaving", "departs", "depart", "departure", "departing", "abreise"}
)
_TO_WORK = re.compile(r"\bto[ _]work\b")


def lists_days(column: Column, groups: Set[str] = frozenset()) -> bool:
    """A cell that speaks of days counts even if it cannot be read, so that the refusal names that cell."""
    is_plain = column.made_of(OFF | ON, _BESIDE_ON) and groups.isdisjoint(column.items())

    def is_a_list(text: str) -> bool:
        if not (found := clock.spans(clock.excepted(text) or text)):
            is_a_status = absence.is_away(text) or absence.is_here(text)
            return is_plain and headings.mentions(text, _CALENDAR) and not is_a_status
        is_bare = BARE_NUMBERS.fullmatch(text) and not any(span.has_day for span in found)
        is_bare = is_bare and not column.mentions(v.HOURS | {"time", "times"})
        return not is_bare and all(s.has_day or s.last.time or s.open_end for s in found)

    said = [text for text in column.sample if not (cells.is_mark(text) or cells.is_unlimited(text))]
    return bool(said) and 2 * sum(map(is_a_list, said)) >= len(said)


def _judge_day_list(table: Table, column: Column) -> None:
    if column.mentions(OFF):
        column.role = "days_off"
    elif column.made_of(ON, _BESIDE_ON) and not column.says({"free days"}):
        column.role = "days_on"
    else:
        table.ask_about(column, "may say when someone can work, or cannot", *DAY_LISTS, "ignore")


def find_days_off(table: Table, groups: Set[str] = frozenset()) -> None:
    """Lists of days, the two ends of an absence, and a column for each day."""
    naming = (each for each in table.columns if each.made_of(v.NAME | v.RESOURCE, {"first", "full"}))
    people = {name for column in naming for name in column.items() if not name.isdigit()}
    if table.kind == "resource":
        _find_stay(table)
    for column in (each for each in table.open if each.mentions(OFF | ON) and not each.mentions(v.WISHED)):
        ends = column.mentions(v.START), column.mentions(v.END) and not _TO_WORK.search(column.key)
        if any(ends) and not all(ends):
            if column.mentions(OFF):
                column.role = ("start" if ends[0] else "end") * shows_days(column)
            elif table.kind == "resource" and _is_one_end(column) and column.made_of(ON, OF_TIME):
                column.role, column.subject = "days_on", "from" if ends[0] else "until"
        elif not people.isdisjoint(column.items()):
            continue  # such as Sam or April
        elif lists_days(column, groups) or (not column.sample and column.made_of(v.TIME_OFF, v.WHEN)):
            _judge_day_list(table, column)
    for column in filter(_is_one_end, table.open if table.kind == "resource" else ()):
        if table.having("start") and column.made_of(v.RETURN, v.WHEN, ON):
            column.role, column.subject = "end", "return"
        elif column.made_of(v.START, v.WHEN, v.TARGET, {"earliest"}):
            table.ask_about(column, "may say from when someone can work", "days_on:from", "ignore")
        elif column.made_of(v.END, v.WHEN, v.TARGET, {"latest"}):
            table.ask_about(column, "may say until when someone can work", "days_on:until", "ignore")
    days = [each for each in under_days(table) if each.key not in groups and each.share(_fits_a_day) >= 0.5]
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
    """Beside 'Arrives', 'Leaves' is the end of a stay. Alone, it may as well be a day of leave."""
    for words, subject in (_ARRIVAL, "from"), (_DEPARTURE, "until"):
        for column in (each for each in table.open if each.made_of(words, v.WHEN) and _is_one_end(each)):
            if table.mentions(_ARRIVAL) and table.mentions(_DEPARTURE) and shows_dates(column):
                column.role, column.subject = "days_on", subject
            elif column.mentions({"leaves"}) and shows_dates(column):
                table.ask_about(
                    column, "may be someone's last day, or a day off", "days_on:until", "days_off"
                )


def _is_one_end(column: Column) -> bool:
    """Each cell is a date, or a time of day."""
    is_weekly = shows_days(column) and not shows_dates(column)
    return (
        column.hits(clock.span) == 1 and is_unmistakable(column) and not (has_both_ends(column) or is_weekly)
    )


def _fits_a_day(text: str) -> bool:
    is_word = absence.is_away(text) or absence.is_here(text) or cells.is_unlimited(text)
    return is_word or cells.is_mark(text) or (not cells.is_amount(text) and bool(clock.spans(text)))
