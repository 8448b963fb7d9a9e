"""What is typed into a cell, as values; and values as they would be typed."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.model.edits import Need
from gscp_tui.model.instance import MAX_COST
from gscp_tui.model.parameter import Parameter, suggestion
from gscp_tui.model.rules import MAX_COUNT
from gscp_tui.model.text import quoted


def written(value: float) -> str:
    """With every digit, and none to spare."""
    return repr(float(value)).removesuffix(".0")


def amount(text: str, what: str, blank: float) -> Any:
    value = Parameter(what, float, None, "", high=int(MAX_COST)).parse(text)
    return blank if value is None else value + 0.0


def whole(text: str, what: str, blank: int, least: int = 0) -> Any:
    value = Parameter(what, int, None, "", least, MAX_COUNT).parse(text)
    return blank if value is None else value


def needs_text(needs: Sequence[Need]) -> str:
    """``"2 1@3"``: two holders, and one at level 3 or above."""
    return " ".join(f"{count}@{written(level)}" if level else str(count) for count, level in needs)


def needs_from(text: str) -> list[Need]:
    by_level: dict[float, int] = {}
    for part in re.sub(r"\s*@\s*", "@", text).replace(", ", " ").split():
        count, _, least = part.partition("@")
        if (level := amount(least, "level", 0.0)) in by_level:
            raise InputError("give each level once; for two holders, type 2")
        by_level[level] = whole(count, "count", 1)
    return [(count, level) for level, count in by_level.items() if count]


def names_text(names: Sequence[str]) -> str:
    """With commas between; a name that holds one is in quotes."""
    return ", ".join('"' + name.replace('"', '""') + '"' if {*name} & {*',"'} else name for name in names)


def indices_from(text: str, names: Sequence[str], kind: str) -> list[int]:
    try:
        parts = [part for row in csv.reader(io.StringIO(text), skipinitialspace=True) for part in row]
    except csv.Error as error:
        raise InputError(f"expected names with commas between: {error}") from None
    return list(dict.fromkeys(index_of(part, names, kind) for part in parts if part.strip()))


def index_of(name: str, names: Sequence[str], kind: str) -> int:
    for spelling in (name, name.strip()):
        if spelling in names:
            return names.index(spelling)
    raise InputError(f"there is no {kind} {quoted(name.strip())}{suggestion(name, names[:5000])}")
