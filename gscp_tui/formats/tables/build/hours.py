"""Lengths of time, and the limits on each resource's hours."""

import re
from fractions import Fraction

from gscp_tui.errors import Option
from gscp_tui.formats.options import KEEP, SCALE
from gscp_tui.formats.tables import cells, clock
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.entries import Entries
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.table import HOUR_LIMITS, Table
from gscp_tui.model.text import listed, quoted
from gscp_tui.model.times import HOUR, MAX_HOURS

_DAYS = {"week": range(5, 8), "month": range(28, 32)}
"""How long a plan is that takes up the whole period."""
_MEAN_DAYS = {"week": Fraction(7), "month": Fraction(365, 12)}
_LIKE_MINUTES = re.compile(r"[0-9]+[.,](?:30|15|45)")
_NO_LIMIT = -1


def lengths(entries: Entries, role: str, most: int = MAX_HOURS) -> dict[int, int]:
    """In ticks, for the entries that state one."""
    table, found = entries.table, dict[int, int]()
    for column in table.having(role):
        unit = clock.UNITS.get(column.subject, HOUR)

        def meaning(text: str, unit: int = unit) -> int | None:
            ticks = (
                _NO_LIMIT if role.startswith("max") and cells.is_unlimited(text) else clock.length(text, unit)
            )
            return ticks if ticks is not None and ticks <= most * HOUR else None

        found |= entries.values([column], meaning, f"a number of hours up to {most:,}, such as 7.5 or 7h30")
        if column.subject != "plan" and (periods_said := _other_periods(column)):
            text = f"{table.label(column)} has hours per {listed(periods_said)}, which would count alike"
            table.doubt(text, ["units:" + ",".join(periods_said)], "write them all for one week or month")
        odd = [text for text in column.filled if _LIKE_MINUTES.fullmatch(text.strip())]
        are_decimal = any(re.search(r"[.,](?:5|50|25|75)$", text) for text in column.filled)
        if odd and unit == HOUR and not (are_decimal or table.syntax.exact):
            text = f"{quoted(odd[0])} under {table.label(column)} is read as a decimal, not as minutes"
            table.doubt(text, ["decimal-hours"], "write minutes as in 7:30")
    return {j: ticks for j, ticks in found.items() if ticks != _NO_LIMIT}


def _other_periods(column: Column) -> list[str]:
    """Those that the cells name, unless they all mean the one that the column is read for."""
    said = {clock.per(text) for text in column.filled} - {""}
    meant = {"week": v.WEEKLY | {"w"}, "month": v.MONTHLY}.get(column.subject, v.GROUP)
    return [] if said <= (v.DAILY if column.role == "max_daily_hours" else meant) else sorted(said)


def hour_limits(resources: Entries, days: int) -> dict[str, dict[int, int]]:
    """By role. ``days`` is the length of the plan."""
    limits = {role: lengths(resources, role) for role in HOUR_LIMITS}
    for role in HOUR_LIMITS:
        for column in resources.table.having(role)[:1]:
            if (times := periods(resources.table, column, days)) != 1:
                limits[role] = {
                    j: round(n * times / clock.MINUTE) * clock.MINUTE for j, n in limits[role].items()
                }
    return limits


def periods(table: Table, column: Column, days: int) -> Fraction:
    """How often a limit for a week or a month counts. The model has only limits for the whole plan."""
    period, choice = column.subject, table.options.weekly_hours
    if period not in _DAYS or not days or days in _DAYS[period]:
        return Fraction(1)
    if days < _DAYS[period].start and column.role.startswith("max"):
        return Fraction(1)
    times = Fraction(days) / _MEAN_DAYS[period]
    said = f"{table.label(column)} seems to be for a {period}, but the groups span {days} days"
    if choice is None:
        scale, keep = Option("weekly_hours", SCALE), Option("weekly_hours", KEEP)
        is_a_most = column.role.startswith("max")
        cause = f"{said}, and a limit holds for the whole plan"
        cause += f", so no answer keeps each {period} within it (for that, plan one at a time)" * is_a_most
        answers = f"; multiply it by {float(times):.3g} with ", scale, ", or take it as it stands with ", keep
        table.ask("weekly hours", cause, *answers, needs_thought=is_a_most or days < _DAYS[period].start)
    elif choice == SCALE:
        table.warn(f"{said}: it counts {float(times):.3g} times, and is not checked {period} by {period}")
    return times if choice == SCALE else Fraction(1)
