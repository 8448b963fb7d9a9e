"""What the text of one cell can mean: a name, a mark, a level, a number of people, a date or money."""

import re
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from gscp_tui.model.text import listed, quoted

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\ufe0f\xad"))
_BLANK = frozenset({"", "-", "--", "–", "—", "−", "n/a", "n.a.", "none", "null", "nan", "нет"})
_LONGEST_BLANK = max(map(len, _BLANK))
_YES_WORDS = (
    "x х × 1 + * v y yes true ja j wahr oui vrai si sí sì sim tak ano да д есть истина ok required needed "
    "checked ✓ ✔ ☑ ✅ ☒ ● ◎ • ■ √"
)
_NO_WORDS = "o о 0 n na no false nein falsch non faux não nee nie ne н ложь unchecked ☐ □ ❌ ."
_YES = frozenset(_YES_WORDS.split())
CIRCLES = frozenset("○◯〇◎⭕")
"""No beside a filled circle or a letter, but yes in Japan and Korea."""
_NO = _BLANK | CIRCLES - {"◎"} | frozenset(_NO_WORDS.split())
_CROSSES = frozenset("✗✘✕✖")
_TICKS = frozenset("✓✔☑✅√")
_WORDS = ("beginner basic novice low", "intermediate medium", "advanced proficient high", "expert fluent")
_SCALES = {
    "words": _WORDS,
    "ranks": ("junior", "mid", "senior", "principal"),
    "CEFR": ("a1", "a2", "b1", "b2", "c1", "c2"),
}
LEVEL_WORDS = {
    word: k for steps in _SCALES.values() for k, step in enumerate(steps, 1) for word in step.split()
} | {"native": 7}
_SCALE_OF = {word: name for name, steps in _SCALES.items() for word in " ".join(steps).split()}
_AT_LEAST = re.compile(r"^(?:>=|≥|min\.?|at least) ?(?=.)|(?<=\w)(?:\+| or (?:higher|above|better|more))$")
_NUMBER = re.compile(
    r"(?:level ?|lvl ?|l)?([0-9]{1,20}(?:[.,][0-9]{1,40})?(?:e[-+]0[0-9])?)"
    r"(?: ?%|/[0-9]+|\+? ?(?:years?|yrs?)| ?[-–:=] ?[^\W\d].*| \([^\W\d].*\))?"
)
_WHOLE = re.compile(
    r"(?:[x×] ?)?([0-9]{1,9})(?:[.,]0{1,2})?(?:e\+00)?(?: ?(?:[x×]|people|persons?|pax|staff|members?))?"
)
_RANGE = re.compile(
    r"(?P<low>[0-9]+)(?: ?(?:[-–]|to|\.\.) ?(?P<high>.+)| ?\+| or more)"
    r"|(?:>=|≥|min\.?|at least) ?(?P<least>.+)|(?:<=|≤|max\.?|up to|at most) ?(?P<most>.+)"
)
_UNLIMITED = frozenset({"any", "all", "unlimited", "no limit", "anywhere", "*", "∞"})
_DATE = re.compile(r"\b(?:\d{4}-\d\d?-\d\d?|\d\d?[./-]\d\d?[./-]\d{2,4}|\d\d?:\d\d)\b")
_DAY = re.compile(r"(\d{1,4})([./-])(\d\d?)\2(\d{1,4})(?:[ t].*)?")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAY_AND_MONTH = re.compile(rf"(\d\d?)[-. ]+({'|'.join(_MONTHS)})")
FORBIDDEN = "forbidden"
"""In place of a cost."""
_CURRENCY = (
    r"(?:(?:us|[acr]|nz|hk)?[$¢£¤¥\u20a0-\u20c0]|eur(?:os?)?|usd|gbp|chf|rub|cad|aud|nzd|jpy|cny|inr|pln|czk|huf|"
    r"sek|nok|dkk|uah|brl|mxn|zar|kr\.?|zł|kč|ft|fr\.?|rs\.?|руб\.?|р\.?|грн\.?)"
)
_AMOUNT = re.compile(
    rf"(?P<minus>[-−(]|\+)? ?(?P<before>{_CURRENCY})? ?(?P<inner>[-−])?"
    r"(?P<digits>[0-9][0-9.,'’ ]{0,40}?|[.,][0-9]{1,40})(?P<power>e[-+]?[0-9]{1,3})?(?:[.,][-–]{1,2})?"
    rf" ?(?P<after>{_CURRENCY})?\)?(?: ?(?:/|per ) ?(?P<period>[^\W\d]+)\.?)?"
)
_CODES = {"eur": "€", "euro": "€", "euros": "€", "usd": "$", "us$": "$", "gbp": "£", "jpy": "¥"}
_PERIODS = {"h": "hour", "hr": "hour", "d": "day", "wk": "week", "mo": "month", "yr": "year"}
_FORMS = {
    decimal: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?:[{grouping}'’ ][0-9]{{2,3}})*[{grouping}'’ ][0-9]{{3}})"
        rf"(?:[{decimal}](?P<part>[0-9]*))?"
    )
    for decimal, grouping in (".,", ",.")
}


def clean(text: str) -> str:
    """Without stray and invisible spaces, and with accents in one form."""
    if not text.isascii():
        text = normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def cited(*texts: str) -> str:
    """As a message quotes them."""
    return listed([quoted(clean(text)) for text in texts], 12)


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """Equal for two spellings of one name."""
    return " ".join(text.lower().split()) if text.isascii() else normalize("NFKC", clean(text)).casefold()


def is_blank(text: str) -> bool:
    """Empty, or a way to write "nothing"."""
    return not (text.isascii() and len(text.strip()) > _LONGEST_BLANK) and key(text) in _BLANK


def is_tick(text: str) -> bool:
    return key(text) in _TICKS


@lru_cache(maxsize=4096)
def mark(text: str, beside_ticks: bool = False) -> bool | None:
    """Yes, no, or None for anything else. A drawn cross means no where ticks mean yes."""
    word = key(text)
    if word in _CROSSES:
        return not beside_ticks
    if word in _YES or word in _NO:
        return word in _YES
    value = level(text) if word[0].isdigit() else None
    return bool(value) if value in (0, 1) else None


@lru_cache(maxsize=4096)
def level(text: str) -> float | None:
    word = key(text)
    if not word.isalnum():
        word = _AT_LEAST.sub("", word)
    if number := _NUMBER.fullmatch(word):
        return float(number[1].replace(",", "."))
    if word and not word.strip("★☆⭐"):
        return len(word) - word.count("☆")
    return LEVEL_WORDS.get(word)


def is_mark(text: str) -> bool:
    return mark(text) is not None


def is_grade(text: str) -> bool:
    return is_mark(text) or level(text) is not None


def scale(grade: str) -> str:
    """Levels compare only within one scale. Empty for ``native``, which tops them all."""
    word = _AT_LEAST.sub("", key(grade))
    return _SCALE_OF.get(word, "" if word in LEVEL_WORDS else "numbers")


def is_unlimited(text: str) -> bool:
    return key(text) in _UNLIMITED


def whole(text: str) -> int | None:
    """``3``, ``3.0``, ``3x`` or ``3 people``."""
    number = _WHOLE.fullmatch(key(text))
    return int(number[1]) if number else None


def span(text: str) -> tuple[int | None, int | None] | None:
    """The least and the most in ``3``, ``2-4``, ``2+`` or ``up to 4``."""
    if (exact := whole(text)) is not None:
        return exact, exact
    if not (parts := _RANGE.fullmatch(key(text))):
        return None
    ends = parts["low"] or parts["least"], parts["high"] or parts["most"]
    low, high = (whole(end) if end else None for end in ends)
    return (low, high) if (low is None, high is None) == (not ends[0], not ends[1]) else None


def is_date(text: str) -> bool:
    return _DATE.search(text) is not None


def day(text: str) -> date | None:
    """``2031-05-01`` or ``1.5.2031``. With slashes, only where the day cannot be taken for the month."""
    if parts := _DAY.fullmatch(key(text)):
        first, second, last = int(parts[1]), int(parts[3]), int(parts[4])
        with suppress(ValueError):
            if first > 999 or (last > 999 and parts[2] == "."):
                return date(max(first, last), second, min(first, last))
            if last > 999 and (first == second or max(first, second) > 12):
                return date(last, min(first, second), max(first, second))
    return None


def span_in_date(text: str) -> tuple[int, int] | None:
    """The range of which a spreadsheet made a date: ``3-4`` becomes 4 March or 3 April."""
    if parts := _DAY_AND_MONTH.fullmatch(key(text)):
        ends = [int(parts[1]), _MONTHS.index(parts[2]) + 1]
    elif parts := _DAY.fullmatch(key(text)):
        ends = [int(parts[3]), int(parts[4] if len(parts[1]) == 4 else parts[1])]
    return (min(ends), max(ends)) if parts else None


class Amount(NamedTuple):
    """As people write them: ``120.5``, ``120,50 €``, ``$1,200.00``, ``CHF 1 200``."""

    readings: dict[str, float]
    """The value under each decimal sign with which the text makes sense."""
    signs: str
    """The points and commas in it."""
    currency: str
    period: str
    """What it is a rate for, such as ``hour``, if the text says."""


def amount(text: str) -> Amount | None:
    parts = _AMOUNT.fullmatch(key(text))
    if not parts:
        return None
    sign = "-" if parts["inner"] or parts["minus"] not in (None, "+") else ""
    readings = {}
    for decimal, form in _FORMS.items():
        if number := form.fullmatch(parts["digits"]):
            whole = "".join(filter(str.isdigit, number["whole"]))
            readings[decimal] = float(f"{sign}0{whole}.{number['part'] or 0}{parts['power'] or ''}") + 0.0
    signs = "".join(each for each in ".," if each in parts["digits"])
    currency, period = parts["before"] or parts["after"] or "", parts["period"] or ""
    units = _CODES.get(currency, currency), _PERIODS.get(period, period)
    return Amount(readings, signs, *units) if readings else None


def is_amount(text: str) -> bool:
    return (text.isascii() and text.isdigit()) or amount(text) is not None


def is_currency(word: str) -> bool:
    return re.fullmatch(_CURRENCY, key(word)) is not None
