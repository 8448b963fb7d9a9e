"""PACE 2025 hitting set files (``.hgr``): a vertex is a resource and an edge a need."""

import re

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.numbered import first_outside, line_of, numbers, set_cover
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size

_COMMENT = re.compile(rb"^[ \t]*c.*", re.MULTILINE)
_START = re.compile(rb"\s*+(?:c.*+\s*+)*+p[ \t]+(?:hs|ds)[ \t]")
_HEADER = re.compile(rb"\s*+p[ \t]+hs[ \t]+(\d{1,30})[ \t]+(\d{1,30})[ \t]*$", re.MULTILINE)


def recognises(data: bytes) -> bool:
    return _START.match(data) is not None


def parse(data: bytes, name: str) -> Instance:
    data = _COMMENT.sub(b"", data)
    if not (header := _HEADER.match(data)):
        raise InputError("expected the header 'p hs COLUMNS ROWS'", place=line_of(data, 0))
    columns, rows = int(header[1]), int(header[2])
    try:
        check_size(resources=columns, skills=rows)
    except InputError as error:
        raise InputError(f"the header promises too much: {error}", place=line_of(data, 0)) from None
    body = b"\n" * (header[0].count(b"\n")) + data[header.end() :]  # keeps the line numbers
    indices = numbers(body)
    signs = np.frombuffer(b" " + body, np.uint8)
    blank = signs <= ord(" ")
    lines = (signs == ord("\n")).nonzero()[0].searchsorted((blank[:-1] & ~blank[1:]).nonzero()[0], "right")
    row_of = np.cumsum(np.diff(lines, prepend=-1) != 0) - 1
    found = int(row_of.max(initial=-1)) + 1
    if found < rows:
        raise InputError(
            f"the file is cut short after {found:,} of {rows:,} rows", place=line_of(data, len(data))
        )
    if found > rows:
        extra = int(row_of.searchsorted(rows))
        raise InputError(
            f"there are {found:,} rows, but the header says {rows:,}", place=line_of(body, extra)
        )
    if (k := first_outside(indices, columns)) is not None:
        raise InputError(
            f"column {indices[k]:.15g} is out of the range 1 to {columns}", place=line_of(body, k)
        )
    return set_cover(name, rows, np.ones(columns), row_of, indices - 1)
