"""Amounts as people write them: ``120.5``, ``120,50 €``, ``$1,200.00``, ``CHF 1 200``."""

import re
from typing import NamedTuple

from gscp_tui.formats.tables.cells import key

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


class Amount(NamedTuple):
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
