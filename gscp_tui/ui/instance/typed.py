"""What is typed into a cell, as values; and values as they would be typed."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.formats.native import values
from gscp_tui.model.instance import MAX_COST
from gscp_tui.model.parameter import Parameter, suggestion
from gscp_tui.model.rules import MAX_COUNT
from gscp_tui.model.text import quoted
from gscp_tui.model.times import HOUR, MAX_HOURS


def written(value: float) -> str:
    """With every digit, and none to spare."""
    return repr(float(value)).removesuffix(".0")


def amount(text: str, what: str, blank: float) -> Any:
    value = Parameter(what, float, None, "", high=int(MAX_COST)).parse(text)
    return blank if value is None else value + 0.0


def whole(text: str, what: str, blank: int, least: int = 0) -> Any:
    value = Parameter(what, int, None, "", least, MAX_COUNT).parse(text)
    return blank if value is None else value


def ticks(text: str, what: str, blank: int, most: int = MAX_HOURS) -> int:
    """Hours, as 7.5 or as 7:30."""
    if parts := re.fullmatch(r"\s*([0-9]{1,5}):([0-5][0-9])\s*", text):
        return int(parts[1]) * HOUR + int(parts[2]) * HOUR // 60
    value = Parameter(what, float, None, "", high=most).parse(text)
    return blank if value is None else values.ticks(value, "the value", what)


def names_text(names: Sequence[str]) -> str:
    """With commas between; a name that holds one, or a semicolon, is in quotes."""
    return ", ".join('"' + name.replace('"', '""') + '"' if {*name} & {*',;"'} else name for name in names)


def names_from(text: str) -> list[str]:
    try:
        parts = [part for row in csv.reader(io.StringIO(text), skipinitialspace=True) for part in row]
    except csv.Error as error:
        raise InputError(f"expected names with commas between: {error}") from None
    return [part for part in parts if part.strip()]


def indices_from(text: str, names: Sequence[str], kind: str) -> list[int]:
    return list(dict.fromkeys(index_of(part, names, kind) for part in names_from(text)))


def index_of(name: str, names: Sequence[str], kind: str) -> int:
    for spelling in (name, name.strip()):
        if spelling in names:
            return names.index(spelling)
    raise InputError(f"there is no {kind} {quoted(name.strip())}{suggestion(name, names[:5000])}")
