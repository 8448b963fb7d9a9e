"""Asks where rules on hours would not mean what they say."""

import numpy as np

from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.costs import is_pay_for
from gscp_tui.formats.tables.build.entries import Entries
from gscp_tui.formats.tables.build.times import Times
from gscp_tui.formats.tables.table import HOUR_LIMITS, Table
from gscp_tui.model.rules import ITS_LENGTH
from gscp_tui.model.text import listed, quoted
from gscp_tui.model.times import DAY


def doubt_hours(resources: Table, entries: Entries, times: Times) -> None:
    groups = entries.table
    limits = [text for column in resources.having("max_groups") for text in column.distinct]
    may_join_several = (groups.options.max_groups or (1 if limits == ["1"] else 2)) != 1
    shared = [sorted(set(found)) for found in times.single_days.values() if len(set(found)) > 1]
    if shared and may_join_several:
        names = listed([entries.names[i] for i in shared[0]])
        text = f"a day with no times is a whole day, so nobody can join more than one of {names}"
        groups.doubt(text, ["one-a-day"], "give each a start and an end", is_likely=True)
    counting = [c for c in resources.having(*HOUR_LIMITS, "hourly_cost") if c.sample and c.role != "rest"]
    if counting and times.whole_days:
        text = f"with no times, these take 24 hours a day: {listed(times.whole_days)}"
        resources.doubt(text, ["whole-days"], "give their hours")
    elif counting and times.half_days:
        text = f"with no times, these take 12 hours: {listed(times.half_days)}"
        resources.doubt(text, ["half-days"], "give their hours")
    elif (
        counting and not groups.questions and ((times.hours == ITS_LENGTH) & (times.start == times.end)).any()
    ):
        text = f"groups with neither times nor hours count for nothing under {resources.label(counting[0])}"
        resources.doubt(text, ["no-hours"], "give their hours")
    lengths = times.end - times.start
    for i in ((lengths > 0) & (times.hours > lengths)).nonzero()[0][:1] if counting else ():
        text = f"{quoted(entries.names[i])} takes more hours from each member than it lasts"
        groups.doubt(text, ["long-hours"], "give the hours of one member")
    targets, prices = resources.having("target_hours"), resources.having("overtime_cost", "undertime_cost")
    if targets and not prices:
        text = f"{resources.label(targets[0])} changes nothing without a cost of overtime or undertime"
        resources.doubt(text, ["free-target"], "add a column for one")
    for column in resources.having("overtime_cost"):
        aims = targets[0].values if targets else [""] * len(resources.rows)
        if any(price.strip() and not aim.strip() for price, aim in zip(column.values, aims, strict=True)):
            text = f"where there are no target hours, {resources.label(column)} is paid for every hour"
            resources.doubt(text, ["no-target"], "give the target hours")
    _doubt_pay(resources, times, may_join_several)


def _doubt_pay(resources: Table, times: Times, may_join_several: bool) -> None:
    for column in resources.having("hourly_cost"):
        if other := {each.period for each in map(cells.amount, column.filled) if each} - v.AN_HOUR - {""}:
            text = f"{resources.label(column)} has pay per {listed(sorted(other))}, which is read as per hour"
            resources.doubt(text, ["per-hour"], "write the pay for an hour")
    for column in resources.having("cost") if times.days else ():
        is_long = is_pay_for(column, v.WEEKLY | v.MONTHLY | {"salary", "year", "annual", "yearly"})
        if is_pay_for(column, v.DAILY):
            if may_join_several and _has_two_on_a_day(times):
                text = f"{resources.label(column)} is paid for each group, also for two on one day"
                resources.doubt(text, ["pay-per-group"], "give the pay for an hour")
        elif is_pay_for(column, {"minute", "minuto"}):
            text = f"{resources.label(column)} is paid once for each group, however long it lasts"
            resources.doubt(text, ["pay-per-group"], "give the pay for an hour")
        elif is_long and not column.chosen:
            resources.ask_about(column, "may be paid once, or in each group", "hire_cost", "cost", "ignore")
        elif is_pay_for(column, v.AN_HOUR) and not (column.chosen or column.subject):
            if not times.whole_days:
                resources.ask_about(
                    column, "may be the pay for an hour, or for a group", "hourly_cost", "cost"
                )
            elif len(set(times.lasts)) > 1:
                text = f"{resources.label(column)} is paid once for each group, however long it lasts"
                resources.doubt(text, ["pay-per-group"], "give the groups' hours")


def _has_two_on_a_day(times: Times) -> bool:
    """One of which has ended when the other starts."""
    starts, ends = np.sort(times.start), times.end[times.end > times.start]
    following = np.searchsorted(starts, ends).clip(max=len(starts) - 1)
    days = times.start[times.end > times.start] // DAY
    return bool(((starts[following] >= ends) & (starts[following] // DAY == days)).any())
