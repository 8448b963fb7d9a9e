"""Asks where rules on hours would not mean what they say."""

from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.times import Times
from gscp_tui.formats.tables.table import HOUR_LIMITS, Table
from gscp_tui.model.rules import ITS_LENGTH
from gscp_tui.model.text import listed


def doubt_hours(resources: Table, groups: Table, times: Times) -> None:
    counting = [c for c in resources.having(*HOUR_LIMITS, "hourly_cost") if c.sample and c.role != "rest"]
    if counting and times.whole_days:
        text = f"with no times, these take 24 hours a day: {listed(times.whole_days)}"
        resources.doubt(text, ["whole-days"], "give their hours")
    elif (
        counting and not groups.questions and ((times.hours == ITS_LENGTH) & (times.start == times.end)).any()
    ):
        text = f"groups with neither times nor hours count for nothing under {resources.label(counting[0])}"
        resources.doubt(text, ["no-hours"], "give their hours")
    targets, prices = resources.having("target_hours"), resources.having("overtime_cost", "undertime_cost")
    if targets and not prices:
        text = f"{resources.label(targets[0])} changes nothing without a cost of overtime or undertime"
        resources.doubt(text, ["free-target"], "add a column for one")
    for column in resources.having("overtime_cost"):
        aims = targets[0].values if targets else [""] * len(resources.rows)
        if any(price.strip() and not aim.strip() for price, aim in zip(column.values, aims, strict=True)):
            text = f"where there are no target hours, {resources.label(column)} is paid for every hour"
            resources.doubt(text, ["no-target"], "give the target hours")
    for column in resources.having("cost") if times.days else ():
        if column.mentions(v.WEEKLY | v.MONTHLY | {"salary", "annual", "yearly"}) and not column.chosen:
            resources.ask_about(column, "may be paid once, or in each group", "hire_cost", "cost", "ignore")
        elif column.mentions(v.DAILY):
            resources.note(f"{resources.label(column)} is paid once for each group")
