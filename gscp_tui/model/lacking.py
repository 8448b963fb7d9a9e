"""What a partial plan lacks, as a number and in words."""

from typing import Any

from gscp_tui.model.result import Result
from gscp_tui.model.text import counted

ANYONE = "anyone"
"""What a handout says that a group below its ``min_size`` still needs."""


def empty_places(result: Result) -> int:
    """What ``partial`` minimises. Without rules, each need is one place."""
    if result.lacking is None:
        return sum(map(len, (result.uncovered or {}).values()))
    return sum(entry["missing"] for entries in result.lacking.values() for entry in entries)


def left_open(result: Result) -> str:
    return places_text(empty_places(result), result.lacking is not None)


def places_text(count: int, with_rules: bool) -> str:
    """``"2 needs uncovered"``, or ``"3 places empty"``."""
    return f"{counted(count, 'place')} empty" if with_rules else f"{counted(count, 'need')} uncovered"


def subject(entry: dict[str, Any]) -> str:
    """Of an entry of ``Result.lacking``: ``"welding at level 3"``, or ``"min_size 4"``."""
    if "min_size" in entry:
        return f"min_size {entry['min_size']}"
    return entry["skill"] + (f" at level {entry['level']}" if entry.get("level") else "")


def lack_text(entry: dict[str, Any]) -> str:
    """``"2 of 3 with welding at level 3"``, or ``"1 of at least 4 members"``."""
    if "min_size" in entry:
        return f"{entry['missing']:,} of at least {counted(entry['min_size'], 'member')}"
    return f"{entry['missing']:,} of {entry['count']:,} with {subject(entry)}"
