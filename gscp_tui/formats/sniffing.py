"""Tells whether a file is worth listing as an instance, mostly by its first bytes."""

import re
from contextlib import suppress
from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.formats import ptask
from gscp_tui.formats.reading import TABLE_SUFFIXES, grids_in, load
from gscp_tui.formats.tables import vocabulary
from gscp_tui.formats.tables.headings import mentions

_START = 1 << 16
_INSTANCE_KEY = re.compile(rb'"(?:resources|groups)"\s*:\s*[\[{]|"format"\s*:\s*"gscp/')
_OWN_FORMAT = re.compile(rb'\s*\{\s*"(?:status"|format"\s*:\s*"gscp-)')
_SET_COVER = re.compile(rb"\s*[0-9]+\s+[0-9]+\s|(?:\s*c\b.*\n)*\s*p\s+hs\b")
_EXPORTED_HEADINGS = (
    {b"group", b"resource", b"cost", b"covers"},
    {b"seconds", b"cost", b"bound"},
    {b"setting", b"runs", b"best_known"},
    {b"ci_low", b"ci_high"},
)
"""Of a plan; of a history or a table of results; of a comparison; and of a study's figure."""
_TELLING_WORDS = (
    vocabulary.NAME
    | vocabulary.RESOURCE
    | vocabulary.GROUP
    | vocabulary.HAS
    | vocabulary.NEEDS
    | vocabulary.SEAT
    | vocabulary.LANGUAGES
)
_TOP_ROWS = 30


def may_be_instance(path: Path) -> bool:
    """False for notes, other programs' JSON and our own exports. In doubt it is True, and reading tells."""
    try:
        with path.open("rb") as file:
            start = file.read(_START).removeprefix(b"\xef\xbb\xbf")
    except OSError:
        return True
    if b"\0" in start or path.suffix.lower() == ".gz":  # packed, a workbook, or UTF-16
        return True
    first_line = start.partition(b"\n")[0].strip()
    if start.lstrip().startswith((b"{", b"[")) or path.suffix.lower() == ".json":
        return bool(_INSTANCE_KEY.search(start)) and not _OWN_FORMAT.match(start)
    if path.suffix.lower() in TABLE_SUFFIXES or b"\t" in first_line:
        return not any(each <= set(first_line.split(b",")) for each in _EXPORTED_HEADINGS)
    return bool(_SET_COVER.match(start)) or ptask.recognises(start)


def is_unrelated_table(path: Path) -> bool:
    """A small spreadsheet that has no word for people, groups or skills at its top, and is no instance."""
    with suppress(InputError, OSError):
        if path.suffix.lower() in TABLE_SUFFIXES and path.stat().st_size <= _START:
            cells = (cell for grid in grids_in(path) for row in grid.rows[:_TOP_ROWS] for cell in row)
            if not any(mentions(cell, _TELLING_WORDS) for cell in cells):
                try:
                    load(path)
                except InputError:
                    return True
    return False
