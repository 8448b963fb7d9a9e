"""What the formats without names share: a stream of numbers, and plain set cover built from indices."""

import re
from itertools import islice

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import LIMITS, check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import quoted

_WORD = re.compile(rb"\S+")
_NOT_A_NUMBER = re.compile(rb"(?<!\S)(?![+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?(?!\S))\S+")
_WHOLE = b"0123456789 \t\n\x0b\x0c"


def numbers(data: bytes) -> np.ndarray:
    """The numbers of a text that holds nothing else, as float64."""
    if len(data) > 2 * LIMITS["values"]:
        check_size(values=_word_count(data))
    if not data or data.isspace():
        return np.zeros(0)
    if not data.translate(None, _WHOLE):
        return np.fromstring(data, np.int64, sep=" ").astype(np.float64)
    if word := _NOT_A_NUMBER.search(data):
        text = word[0][:200].decode(errors="replace")
        raise InputError(f"expected a number, not {quoted(text)}", place=_line_at(data, word.start()))
    return np.fromstring(data, np.float64, sep=" ")


def line_of(data: bytes, position: int) -> str:
    """The line that holds the number at this position of the stream, or the last line."""
    word = next(islice(_WORD.finditer(data), position, None), None)
    return _line_at(data, word.start() if word else len(data.rstrip()))


def first_outside(indices: np.ndarray, count: int) -> int | None:
    """The position of the first value that is no whole number from 1 to ``count``."""
    bad = (indices < 1) | (indices > count) | (indices != np.floor(indices))
    return int(bad.argmax()) if bad.any() else None


def set_cover(name: str, rows: int, costs: np.ndarray, row_of: np.ndarray, column_of: np.ndarray) -> Instance:
    """One group that needs every row. The two arrays list the matrix's ones, counted from 0."""
    width = max(rows, 1)
    ones = np.sort(column_of.astype(np.int64) * width + row_of.astype(np.int64))
    ones = ones[np.diff(ones, prepend=-1) != 0]
    names = tuple(map(str, range(1, max(rows, len(costs)) + 1)))
    return Instance(
        name=name,
        resources=names[: len(costs)],
        groups=("1",),
        skills=names[:rows],
        has=Ragged.from_lengths(
            np.bincount(ones // width, minlength=len(costs)), (ones % width).astype(np.int32)
        ),
        needs=Ragged.from_lengths(np.array([rows]), np.arange(rows, dtype=np.int32)),
        costs=Costs.dense(np.ones(len(costs), np.int64), costs + 0.0),
        pins=np.zeros(len(costs), np.int32),
    )


def _line_at(data: bytes, offset: int) -> str:
    line = data.count(b"\n", 0, offset) + 1
    return f"line {line}"


def _word_count(data: bytes) -> int:
    signs, count = np.frombuffer(data, np.uint8), 1
    for first in range(0, len(signs), 1 << 20):
        blank = signs[first : first + (1 << 20) + 1] <= ord(" ")
        count += int(np.count_nonzero(blank[:-1] & ~blank[1:]))
    return count
