"""Checks of single JSON values. Each error says what was expected and what was found."""

import json
import re
from collections.abc import Mapping
from itertools import islice
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.instance import MAX_COST
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.rules import MAX_COUNT
from gscp_tui.model.text import quoted
from gscp_tui.model.times import MAX_HOURS, ticks_of

Entries = dict[str, dict[str, Any]]
"""The resources or the groups of a document, by name."""

_KINDS = {dict: "an object", list: "a list", type(None): "null"}
_SURROGATE = re.compile("[\ud800-\udfff]")
_MOST_COMPARED = 5000


def shown(value: Any) -> str:
    if type(value) is int and value.bit_length() > 10_000:
        return "a number of thousands of digits"
    return _KINDS.get(type(value)) or (json.dumps(value) if isinstance(value, bool) else quoted(value))


def text(value: Any, what: str, place: str | None) -> str:
    if not isinstance(value, str):
        raise InputError(f"{what} must be text in quotes, not {shown(value)}", place=place)
    if not value:
        raise InputError(f"{what} is empty", place=place)
    if not value.isascii() and _SURROGATE.search(value):
        raise InputError(f"{what} holds half of a surrogate pair, which is no character", place=place)
    return value


def skill_name(value: Any, place: str) -> str:
    return text(str(value) if type(value) is int and value.bit_length() < 14_000 else value, "a skill", place)


def a_list(value: Any, what: str, place: str | None) -> list[Any]:
    if type(value) is not list:
        raise InputError(f"{what} must be a list, not {shown(value)}", place=place)
    return value


def flag(value: Any, what: str, place: str) -> bool:
    if type(value) is not bool:
        raise InputError(f"{what} must be true or false, not {shown(value)}", place=place)
    return value


def whole(value: Any, what: str, place: str, least: int = 0, word: str = "") -> int:
    """A count or a size. 2.0 is whole. ``word`` is what the caller takes in place of one."""
    if type(value) not in (int, float) or not least <= value <= MAX_COUNT or value % 1:
        hint = f'; the only word it takes is "{word}"' if word and type(value) is str else ""
        raise InputError(
            f"{what} must be a whole number from {least} to the limit of {MAX_COUNT:,}, "
            f"not {shown(value)}{hint}",
            place=place,
        )
    return int(value)


def amount(value: Any, what: str, place: str) -> float:
    """A cost or a level."""
    if type(value) not in (int, float) or not 0 <= value <= MAX_COST:
        raise InputError(
            f"{what} must be a finite number from 0 to the limit of {MAX_COST:g}, not {shown(value)}",
            place=place,
        )
    return float(value) + 0.0  # no -0.0


def ticks(value: Any, what: str, place: str, least: int = 0, most: int = MAX_HOURS) -> int:
    """Hours, or a total."""
    if type(value) not in (int, float) or not least <= value <= most:
        raise InputError(
            f"{what} must be a number from {least:,} to the limit of {most:,}, not {shown(value)}",
            place=place,
        )
    if (exact := ticks_of(value)) is None:
        raise InputError(f"{what} is {shown(value)}, but the limit is six decimals; round it", place=place)
    return exact


def amounts(values: list[Any]) -> np.ndarray | None:
    """Many at once, with ``inf`` for null. None if one is wrong; ``amount`` then says why."""
    if not set(map(type, values)) <= {int, float, type(None)}:
        return None
    try:
        items = np.array(values, np.float64)
    except OverflowError:
        return None
    odd = (~((items >= 0) & (items <= MAX_COST))).nonzero()[0]
    if any(values[k] is not None for k in odd.tolist()):
        return None
    items[odd] = np.inf
    items += 0.0
    return items


def position(name: Any, known: Mapping[str, int], kind: str, lead: str, place: str) -> int:
    """Of a resource or group that is referred to by name. ``lead`` starts the message for an unknown one."""
    if not isinstance(name, str):
        raise InputError(f"{lead} {shown(name)}; a {kind}'s name must be text in quotes", place=place)
    if name not in known:
        hint = suggestion(name[:100], islice(known, _MOST_COMPARED))
        raise InputError(f"{lead} {quoted(name)}, which is no {kind}{hint}", place=place)
    return known[name]
