"""What the text of one cell can say about time: a length, a day, a time of day, or a span of them."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.model.times import DAY, HOUR, ticks_of

MINUTE, SECOND, NOON = HOUR // 60, HOUR // 3600, 12 * HOUR
UNITS = {"hours": HOUR, "minutes": MINUTE}
"""In which a column may count plain numbers."""
_LONGEST = 200
"""Of the text of one span."""
_EXCEL_EPOCH = date(1899, 12, 30)
_WEEKDAYS = {word: k for k, words in enumerate(v.WEEKDAYS) for word in words}
_MONTHS = {word: k for k, words in enumerate(v.MONTHS, 1) for word in words}
_WEEKDAY = rf"(?<![^\W\d_])(?:{'|'.join(sorted(_WEEKDAYS, key=len, reverse=True))})(?![^\W\d_])\.?"
_MONTH = rf"(?:{'|'.join(sorted(_MONTHS, key=len, reverse=True))})(?![^\W\d_])\.?"
_NTH = r"(?:st|nd|rd|th|er|\.)?"
_YEAR = r"(?:19|2[01])\d\d(?!\d| ?[-–] ?\d{4}\b)"
_TOKEN = re.compile(
    "|".join(
        f"(?P<{kind}>{pattern})"
        for kind, pattern in {
            "iso": r"\d{4}[-/.年]\d\d?[-/.月]\d\d?(?:日|t(?=\d))?|20\d\d[01]\d[0-3]\d(?!\d)",
            "numeric": r"\d\d?(?P<sign>[-/.])\d\d?(?P=sign)(?:\d{4}|\d\d)(?![\d:])"
            r"|\d\d?/\d\d?|\d\d?\.\d\d?\.",
            "named": rf"\d\d?{_NTH}(?:[ -]?| of | de ){_MONTH}(?:(?:,? | de |-){_YEAR}|-\d\d(?![\d: ]))?"
            rf"|{_MONTH} ?\d\d?(?![\d:]){_NTH}(?:,? {_YEAR})?",
            "weekday": _WEEKDAY,
            "serial": r"[3-7]\d{4}(?:\.\d+)?(?!\d)|0\.(?:\d{3,}|\d|[27]5)(?!\d)",
            "time": r"(?:\d\d?(?:[:.h]\d\d(?::\d\d(?:\.\d+)?)?)?|\d{3,4})(?!\d)"
            r"(?: ?(?:[ap]\.?m\.?|[ap]|h|hrs|uhr)(?![a-z]))?",
            "half": r"(?:[ap]\.?m\.?|mornings?|afternoons?|(?:vor|nach)mittags?|matins?|après-midi|mañanas?"
            r"|tardes?)(?![a-z])",
            "dash": r"[-–—~→]+|\.\.|(?:to|until|till|through|thru|before|bis|à|au|hasta|до|по)\b",
            "since": r"(?:from|after|von|ab|du|de|desde|с)\b",
            "filler": r"[ ,()@]|(?:on|at|every|the|only|nur|por la|all day)\b",
        }.items()
    )
)
_SHORTHANDS = [
    (re.compile(pattern), longhand)
    for pattern, longhand in (
        (r"\bweekends?\b", "sat-sun"),
        (r"(?<=:\d\d)z\b", ""),
        (r"\bweekdays\b", "mon-fri"),
        (r"\b(?:12 ?)?(?:noon|midday|(?<!après-)midi|mediodía)\b", "12pm"),
        (rf" a (?=\d|{_WEEKDAY})", " to "),
        (r"\b(?:12 ?)?(?:midnight|mitternacht|minuit|medianoche)\b", "12am"),
        (r"^(?:1899-12-3[01]|1900-01-01)$", "24:00"),  # as spreadsheets store a time with no date
        (r"^(?:1899-12-3[01]|1900-01-01) ", ""),
        (rf"(?<![\d:.])(\d\d?){_NTH} ?(?:[-–]|to) ?(\d\d?{_NTH} ?({_MONTH}(?: {_YEAR})?))", r"\1 \3 to \2"),
        (rf"^({_MONTH}) ?(\d\d?) ?[-–] ?(\d\d?)((?:,? {_YEAR})?)$", r"\1 \2\4 to \1 \3\4"),
    )
]
_SHAPE = re.compile(r">?D?T?|TD|D>T|-D?T?|DT?-DT?|D?T-T|T-TD|(?:D-)?D(?:T-T|H)|D-T|H|D-D[>-]T")
_IN_A_LIST = re.compile(
    rf"[;|&+、]|,(?! ?{_YEAR}(?![-/.]))|\b(?:and|und|et|y)\b|(?<=[^\W\d])/|/(?=[^\W\d])| / "
)
_LONG_DATE = re.compile(
    rf"((?:^|;) ?{_WEEKDAY}),(?= ?(?:\d\d?{_NTH} {_MONTH}|{_MONTH} \d\d?{_NTH}),? {_YEAR})"
)
_EXCEPT = re.compile(r"(?:(?:any|all|every) ?(?:days?|time)?,? )?(?:not|no|never|except) (.+)")
_NEXT_WEEKDAY = re.compile(rf"({_WEEKDAY}) (?={_WEEKDAY})")
_TIME = r"\d{1,4}(?:[:.h]\d\d)?(?: ?[ap]m|h)?"
_TIMES_IN_A_NAME = re.compile(rf"(?<![\w:./-]){_TIME} ?(?:[-–]|to) ?{_TIME}(?![\w:./-])")
_NUMBER = r"[0-9]{1,9}(?:[.,][0-9]{1,20})?(?:e-[0-9]{1,2})?"
_LENGTH = re.compile(
    rf"(?:(?P<days>[0-9]{{1,5}}) days?, )?(?P<hours>[0-9]{{1,4}}):(?P<minutes>[0-5][0-9])"
    rf"(?::(?P<seconds>[0-5][0-9](?:\.[0-9]+)?))?(?: ?h)?"
    rf"|(?:(?P<h>{_NUMBER}) ?(?:hours?|hrs?|h|stunden?|std|heures?|horas?|ч)\.? ?)?"
    rf"(?:(?P<m>{_NUMBER}) ?(?P<unit>minutes?|minuten|mins?|m|мин)?\.?)?"
)
_PER = re.compile(r" ?(?:/|per |a |pro |par ) ?([^\W\d]+)\.?$")


class Day(NamedTuple):
    year: int | None
    month: int
    day: int
    may_swap: bool = False
    """It was written like 03/04, and is held here with the day first."""

    def swapped(self) -> "Day":
        return self._replace(month=self.day, day=self.month) if self.may_swap else self


class Time(NamedTuple):
    ticks: int
    is_certain: bool
    """It is not like ``5`` or ``5:30``, which may be in the afternoon."""
    has_half: bool = False
    """It was written with am or pm."""


class Moment(NamedTuple):
    """As much of one as was written."""

    day: Day | None = None
    weekday: int | None = None
    time: Time | None = None

    @property
    def has_day(self) -> bool:
        return self.day is not None or self.weekday is not None


class Span(NamedTuple):
    first: Moment = Moment()
    last: Moment = Moment()
    open_end: str = ""
    """``first`` in "until Friday", and ``last`` in "from Friday"."""
    is_daily: bool = False
    """The times hold on each of the days, as in "Mon-Fri 9-17"."""

    @property
    def has_day(self) -> bool:
        return self.first.has_day or self.last.has_day


@lru_cache(maxsize=4096)
def span(text: str) -> Span | None:
    """Such as ``9am``, ``9-17``, ``Wed pm``, ``3 March 2027 09.00`` or ``1.3.2027 - 5.3.2027``."""
    if key(text) in ("all day", "whole day", "full day"):
        return Span()
    if len(text) > _LONGEST or not (tokens := _tokens(text)):
        return None
    shape = "".join(kind for kind, _ in tokens)
    is_after, is_before = (word in key(text) for word in ("after ", "before "))
    if shape[0] == ">" and "-" in shape:
        shape = shape[1:]
    elif ">T-" in shape:
        shape = shape.replace(">", "")
    if not _SHAPE.fullmatch(shape) or shape in (">", "-"):
        return None
    days = [moment for kind, moment in tokens if kind == "D"]
    times = [moment.time for kind, moment in tokens if kind in "TH"]
    if "H" in shape and (half := times[0]):
        times.append(half._replace(ticks=half.ticks + NOON))
    has_only_an_end = shape in ("D-T", "D-D-T")
    if has_only_an_end and not _is_until(text):
        return None
    first, last = [*days, Moment(), Moment()][:2]
    if first.day and ((shape == ">D" and is_after) or (shape == "-D" and is_before)):
        times = [Time(DAY * is_after, True)]  # so the day itself is left out
    if shape in ("-T", "-D", "-DT"):
        return Span(last=first._replace(time=next(iter(times), None)), open_end="first")
    start, end = [None, *times] if has_only_an_end or shape == "D-DT" else [*times, None, None][:2]
    open_end = "last" if ">" in shape else "first" * has_only_an_end
    is_daily = shape.startswith("D-D") and (len(times) == 2 or bool(open_end))
    return Span(first._replace(time=start), last._replace(time=end), open_end, is_daily)


def _is_until(text: str) -> bool:
    """'Friday until 12' is a span, and 'Friday - 12' may not be."""
    return not re.search(r"[-–—] ?\S+$", text)


@lru_cache(maxsize=4096)
def spans(text: str) -> tuple[Span, ...] | None:
    """A list of them, such as ``Sat, Sun; 3-5 March``."""
    text = _LONG_DATE.sub(r"\1", key(text.replace("\n", ";")))
    parts = (part.strip() for part in _IN_A_LIST.split(_NEXT_WEEKDAY.sub(r"\1;", text)))
    found = [span(part) for part in parts if part]
    return tuple(filter(None, found)) if found and None not in found else None


def excepted(text: str) -> str:
    """The days of ``not Tuesdays`` or ``any day except Sun``. After 'not Mon,' the rest could go either
    way."""
    found = _EXCEPT.fullmatch(key(text))
    return found[1].replace(" or ", " and ") if found and not re.search("[,;]", found[1]) else ""


def day_in(name: str) -> Span | None:
    """The one day that a name such as ``Mon early`` speaks of."""
    text = _TIMES_IN_A_NAME.sub("", key(name).replace("_", " "))
    found = [
        each[0] for each in _TOKEN.finditer(text) if each.lastgroup in ("iso", "numeric", "named", "weekday")
    ]
    day = span(" ".join(found))
    return day if day and day.has_day and day.last == Moment() else None


def times_in(name: str) -> Span | None:
    """Those in a name such as ``Early (06:00-14:00)``. ``Rooms 1-5`` has none."""
    found = _TIMES_IN_A_NAME.search(key(name))
    times = span(found[0]) if found and re.search(r"[:.aph]|\d{4}", found[0]) else None
    return times if times and times.last.time and not times.has_day else None


def day_number(text: str) -> int | None:
    """``1`` or ``Day 1`` is 0."""
    number = re.fullmatch(r"(?:day ?)?([0-9]{1,3})", key(text))
    return int(number[1]) - 1 if number else None


def week_number(text: str) -> int | None:
    number = re.fullmatch(r"(?:(?:week|wk|w|kw) ?)?([0-9]{1,2})", key(text))
    return int(number[1]) if number else None


def _tokens(text: str) -> list[tuple[str, Moment]] | None:
    """``D`` is a day, ``T`` a time, ``H`` half a day, ``-`` "to" and ``>`` "from"."""
    text, at = key(text), 0
    for pattern, longhand in _SHORTHANDS:
        text = pattern.sub(longhand, text)
    tokens: list[tuple[str, Moment]] = []
    while at < len(text):
        if not (found := _TOKEN.match(text, at)) or (new := _meaning(found.lastgroup, found[0])) is None:
            return None
        at = found.end()
        for kind, moment in new:
            if kind == "D" and tokens and tokens[-1][0] == "D":
                earlier = tokens.pop()[1]
                if (earlier.day is None) == (moment.day is None):
                    return None
                moment = Moment(earlier.day or moment.day, moment.weekday if earlier.day else earlier.weekday)
            tokens.append((kind, moment))
    return tokens


def _meaning(kind: str | None, text: str) -> list[tuple[str, Moment]] | None:
    if kind == "filler":
        return []
    if kind in ("dash", "since"):
        return [("-" if kind == "dash" else ">", Moment())]
    if kind == "weekday":
        return [("D", Moment(weekday=_WEEKDAYS[text.removesuffix(".")]))]
    if kind == "half":
        is_late = text.startswith(("p", "af", "n", "ap", "t"))
        return [("H", Moment(time=Time(NOON * is_late, True)))]
    if kind == "time":
        return [("T", Moment(time=time))] if (time := _time(text)) else None
    if kind == "serial":  # a spreadsheet's number of days, where its format was lost
        days, seconds = divmod(round(float(text) * 86_400), 86_400)
        on = _EXCEL_EPOCH + timedelta(days)
        day, clock = Moment(Day(on.year, on.month, on.day)), Moment(time=Time(seconds * SECOND, True))
        return [("D", day)] * bool(days) + [("T", clock)] * ("." in text)
    found = _day(kind, text)
    exists = 0 < min(found.month, found.day) <= 12 and max(found.month, found.day) <= 31
    return [("D", Moment(found))] if exists else None


def _day(kind: str | None, text: str) -> Day:
    digits = re.findall(r"\d+", text)
    numbers = list(map(int, digits if kind != "iso" or digits[1:] else (text[:4], text[4:6], text[6:])))
    if kind == "iso":
        return Day(numbers[0], numbers[1], numbers[2])
    if kind == "named":
        numbers.insert(
            1, next(_MONTHS[word] for word in re.findall(r"[^\W\d]+", _unsuffixed(text)) if word in _MONTHS)
        )
    year = next((each if each > 99 else 2000 + each for each in numbers[2:]), None)
    return Day(year, numbers[1], numbers[0], kind == "numeric" and ("." not in text or numbers[1] > 12))


def _unsuffixed(text: str) -> str:
    return re.sub(r"(?<=\d)(?:st|nd|rd|th|er)", " ", text)


def _time(text: str) -> Time | None:
    digits = re.findall(r"\d+", text)
    if len(digits[0]) > 2:
        digits = [digits[0][:-2], digits[0][-2:]]
    hours, minutes, seconds = map(int, [*digits, "0", "0"][:3])
    seconds += digits[3:] >= ["5"]  # the fraction of a second
    ticks = hours * HOUR + minutes * MINUTE + seconds * SECOND
    if minutes > 59 or seconds > 60 or ticks > DAY:
        return None
    if half := re.search("[ap]", text):
        return Time(ticks % NOON + NOON * (half[0] == "p"), True, True) if hours <= 12 else None
    return Time(ticks, hours > 12 or text.startswith("0") or "h" in text)


def start_and_end(start: Time, end: Time) -> tuple[int, int]:
    """From the start of the day. ``9-5`` ends in the afternoon, and ``22-6`` on the next day."""
    first, last = start.ticks, end.ticks
    if end.has_half and not start.is_certain:  # as in 1-5pm
        first = min(first % NOON, first % NOON + NOON, key=lambda each: (last - each - 1) % DAY)
    elif not end.is_certain and (first < NOON + HOUR or start.has_half):
        last = min(last % NOON, last % NOON + NOON, key=lambda each: (each - first - 1) % DAY)
        last = max(last, end.ticks) if end.ticks > first else last
    return first, last + DAY * (last <= first)


def length(text: str, unit: int = HOUR) -> int | None:
    """``7.5``, ``7h30``, ``7:30``, ``90 min`` or ``38 h/week`` in ticks. A bare number is in ``unit``."""
    parts = _LENGTH.fullmatch(_PER.sub("", key(text)))
    if not parts or not parts[0]:
        return None
    said = {name: float(n.replace(",", ".")) for name, n in parts.groupdict().items() if n and name != "unit"}
    units = {"days": DAY, "hours": HOUR, "h": HOUR, "minutes": MINUTE, "seconds": SECOND}
    units["m"] = MINUTE if parts["h"] or parts["unit"] else unit
    hours = sum(number * (units[name] / HOUR) for name, number in said.items())
    ticks = None if parts["seconds"] else ticks_of(hours)
    return round(hours * 3600) * SECOND if ticks is None else ticks


def per(text: str) -> str:
    """The word after the slash in ``38 h/week``, if any."""
    return found[1] if (found := _PER.search(key(text))) else ""


def plain_hours(text: str, unit: int) -> list[int] | None:
    """``33.5``, or both ends of ``8 to 12``, as ticks from the start of a plan that has no dates."""
    ends = [end.strip() for end in key(text).split(" to ")]
    found = [length(end.removeprefix("-"), unit) for end in ends]
    signed = [-n if end.startswith("-") else n for end, n in zip(ends, found, strict=True) if n is not None]
    return signed if len(signed) == len(ends) <= 2 else None
