"""A setting declared once, with its range and help. Forms, flags and checks all derive from it."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

from gscp_tui.errors import InputError

_SECONDS_IN = {"d": 86400, "h": 3600, "min": 60, "m": 60, "s": 1}
_PART = re.compile(r"(\d+\.?\d*|\.\d+) *(d|h|min|m|s) *", re.ASCII)


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: type
    """``int``, ``float``, ``bool``, or ``str``, which is free text unless it has ``choices``."""
    default: Any
    """None means "not set"; ``default_rule`` or the help says what happens then."""
    help: str
    low: float = 0
    high: float = math.inf
    choices: tuple[str, ...] = ()
    default_rule: str = ""
    """How a value is worked out where none is given, in words."""
    is_duration: bool = False
    """Whether it is in seconds, and so also takes text such as ``90m`` or ``1h30m``."""

    @property
    def explanation(self) -> str:
        return f"{self.help} Default: {self.default_rule}." if self.default_rule else self.help

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")

    @property
    def expected(self) -> str:
        """The valid values, in words."""
        if self.kind is bool:
            return "true or false"
        if self.choices:
            return "one of " + ", ".join(self.choices)
        if self.kind is str:
            return "text on one line"
        noun = "a whole number" if self.kind is int else "a number"
        if self.low == -math.inf:
            return noun + f" up to {self.high:,}" * (self.high < math.inf)
        span = f"{noun} from {self.low:,} " + ("up" if self.high == math.inf else f"to {self.high:,}")
        return span + " of seconds, or a duration such as 90m or 6h" * self.is_duration

    def check(self, value: Any) -> Any:
        """The value as this parameter's type; an ``InputError`` if it is not valid."""
        given = value
        if self.is_duration and isinstance(value, str):
            value = _seconds(value)
        if self.kind is bool:
            valid = isinstance(value, bool)
        elif self.choices:
            valid = isinstance(value, str) and value in self.choices
        elif self.kind is str:
            valid = isinstance(value, str) and value.isprintable() and bool(value.strip())
        else:
            is_number = isinstance(value, Integral if self.kind is int else Real) and not isinstance(
                value, bool
            )
            valid = is_number and max(self.low, -1e300) <= value <= min(self.high, 1e300)
        if not valid:
            raise InputError(f"expected {self.expected}, not {given!r}", place=self.label)
        return self.kind(value)

    def parse(self, text: str) -> Any:
        """The value that typed text stands for; None for blank text."""
        text = text.strip()
        if not text:
            return None
        if self.kind is bool:
            return self.check({"true": True, "false": False}.get(text.lower(), text))
        try:
            value = self.kind(text)
        except ValueError:
            value = text
        return self.check(value)


def _seconds(text: str) -> float | None:
    """None unless the text is numbers with units, the largest unit first."""
    text = text.strip().lower()
    parts = [(float(number), _SECONDS_IN[unit]) for number, unit in _PART.findall(text)]
    units = [unit for _, unit in parts]
    if not parts or _PART.sub("", text) or units != sorted(set(units), reverse=True):
        return None
    return round(sum(number * unit for number, unit in parts), 6)


def suggestion(word: str, known: Iterable[str]) -> str:
    """``"; did you mean 'x'?"`` where a known word is near, else nothing."""
    by_folded = {each.casefold(): each for each in known}
    near = get_close_matches(word.casefold(), by_folded, n=1)
    return f"; did you mean {by_folded[near[0]]!r}?" if near else ""
