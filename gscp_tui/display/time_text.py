"""Hours, moments and spans in a few characters, in English whatever the locale."""

from gscp_tui.model.instance import Instance
from gscp_tui.model.times import DAY, HOUR, WEEKDAY_NAMES, datetime_at, hours_of
from gscp_tui.runs.wording import amount

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def hours(ticks: int) -> str:
    """To two decimals, unless that would make it 0."""
    return amount(round(ticks / HOUR, 2) or ticks / HOUR)


def day_parts(ticks: int) -> tuple[str, str, str, str]:
    """``("Mon", "1", "Mar", "2027")``."""
    moment = datetime_at(ticks)
    return WEEKDAY_NAMES[moment.weekday()], str(moment.day), _MONTHS[moment.month - 1], str(moment.year)


def clock(ticks: int) -> str:
    moment = datetime_at(ticks)
    return moment.time().isoformat("seconds" if moment.second else "minutes")


def span(start: int, end: int, dated: bool) -> str:
    """``"Mon 1 Mar 22:00-06:00"``, ``"Mon 1 Mar to Wed 3 Mar"`` for whole days, or ``"9 to 13"``."""
    if not dated:
        return f"{amount(hours_of(start))} to {amount(hours_of(end))}"
    if start % DAY == end % DAY == 0:
        return " to ".join(dict.fromkeys((_day(start), _day(end - DAY))))
    if end - start < DAY:
        return f"{_day(start)} {clock(start)}-{clock(end)}"
    return f"{_day(start)} {clock(start)} to {_day(end)} {clock(end)}"


def when(instance: Instance, group: int) -> str:
    """The group's times, and its hours unless they are its length. Empty if it has neither."""
    start, end, taken = (int(each[group]) for each in (instance.start, instance.end, instance.hours))
    parts = [span(start, end, instance.is_dated)] if end > start else []
    return ", ".join(parts + [f"{hours(taken)} h"] * (taken != end - start))


def _day(ticks: int) -> str:
    return " ".join(day_parts(ticks)[:3])
