"""Warns of skills that a format keeps apart though a reader would take them for one."""

import unicodedata
from collections.abc import Sequence

from gscp_tui.formats.tables.cells import key
from gscp_tui.model.text import quoted

MOST_TOLD = 5


def lookalike_warnings(skills: Sequence[str]) -> list[str]:
    """For names that differ only in case, spaces, a last full stop, or how their letters are encoded."""
    first: dict[str, str] = {}
    pairs = []
    for skill in skills:
        if (earlier := first.setdefault(key(skill).removesuffix("."), skill)) != skill:
            pairs.append((earlier, skill))
    told = [
        f"{_told_apart(*pair)} count as two skills; spell them alike if they are one"
        for pair in pairs[:MOST_TOLD]
    ]
    if len(pairs) > MOST_TOLD:
        told.append(f"the same goes for {len(pairs) - MOST_TOLD:,} more")
    return told


def _told_apart(one: str, other: str) -> str:
    both = f"{quoted(one)} and {quoted(other)}"
    if unicodedata.normalize("NFC", one) == unicodedata.normalize("NFC", other):
        return both.encode("ascii", "backslashreplace").decode()
    return both
