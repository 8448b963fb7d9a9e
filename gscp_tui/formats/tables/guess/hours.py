"""The columns of a resource's hours, rest and hourly pay."""

import re
from collections.abc import Set

from gscp_tui.formats.tables import cells, clock, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.guess.days_off import find_days_off
from gscp_tui.formats.tables.guess.pay import period_of
from gscp_tui.formats.tables.guess.time_cells import MEASURES, ON, is_length, shows_times
from gscp_tui.formats.tables.table import HOUR_LIMITS, WHEN, Table
from gscp_tui.model.times import HOUR

_OF_A_LIMIT = MEASURES | v.DAILY | v.WEEKLY | v.MONTHLY | v.MOST | v.LEAST | v.TARGET | v.TOTAL | v.RESOURCE
_OF_A_LIMIT |= ON | v.ALLOWED | v.NEEDS
_PAY = v.COST | v.PENALTY | {"premium", "surcharge", "extra", "zuschlag", "taux"}
_LONGEST_WEEK = 60 * HOUR


def find_resource_times(table: Table, groups: Table, names: Set[str]) -> None:
    """``names`` are the groups'. Hours and hourly pay mean something only where the groups have hours."""
    when = groups.having(*WHEN)
    if when:
        find_days_off(table, names)
    has_hours = groups.having("hours") or any(
        each.subject in clock.UNITS or shows_times(each) for each in when
    )
    for column in (each for each in table.open if each.sample and each.key not in names):
        if column.amounts >= 0.5 and column.made_of(v.HIRE, _PAY, {"out", "off"}, _currencies(column)):
            column.role = "hire_cost" * (column.mentions(_PAY) or column.says({"retainer"}))
        elif when and column.mentions(v.REST) and column.share(is_length) >= 0.5:
            is_rest = not column.rest(
                v.REST, MEASURES, v.LEAST, v.GROUP, v.NEEDS, {"between", "time", "period"}
            )
            column.role, column.subject = "rest" * is_rest, "minutes" * column.mentions({"minutes", "mins"})
        elif has_hours and column.amounts >= 0.5:
            _judge_pay(table, column)
    for column in filter(limits_hours, table.open if has_hours else ()):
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
    elif column.mentions(v.RATE) and column.share(period_of) < 1 and not any(map(pays_hours, table.open)):
        table.ask_about(column, "may be the pay for an hour, or for a group", "hourly_cost", "cost")


def pays_hours(column: Column) -> bool:
    return column.mentions(v.HOURLY) or (column.mentions(_PAY) and column.mentions(v.AN_HOUR))


def limits_hours(column: Column) -> bool:
    is_measured = column.mentions(v.HOURS) or all(re.search(r"\d ?h", text) for text in column.sample)
    are_lengths = column.hits(lambda text: is_length(text) or cells.is_unlimited(text)) >= 0.5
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
        limits_hours(column) and column.mentions(words) and not column.mentions(v.DAILY)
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
