"""CSV, TSV and their kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from gscp_tui.errors import InputError, Option
from gscp_tui.formats.tables.grid import ERRORS, Grid, Remark, errors_in
from gscp_tui.formats.tables.headings import is_heading, is_headlike
from gscp_tui.model.limits import check_size
from gscp_tui.model.text import listed, quoted

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_DECLARED = re.compile(rb'"?sep=([^\n"\x80-\xff])"?[,;\t ]*\n', re.IGNORECASE)
_ERRORS = re.compile(ERRORS.encode())
_FEW_CELLS = 500_000
_END = "\0"


def parse(data: bytes, file: str, encoding: str, separator: str | None) -> Grid:
    if declared := _DECLARED.match(data):  # Excel obeys this line and does not show it
        separator, data = separator or declared[1].decode(), data[declared.end() :]
    separator = separator or _detected(data[: 1 << 17].decode(errors="ignore"))
    lines = data.count(b"\n")
    check_size(rows=lines, cells=lines + data.count(separator.encode(errors="replace")))
    rows = _rows(data, separator)
    check_size(cells=len(rows) * max(map(len, rows), default=0))
    faults = errors_in(rows) if (b"#" in data or b"Err:" in data) and _ERRORS.search(data) else {}
    kind = f"{encoding}, separated by {SEPARATORS.get(separator, repr(separator))}"
    return Grid(file, rows, kind, separator=separator, faults=faults, remarks=_spelling(data, encoding))


def _spelling(data: bytes, encoding: str) -> list[Remark]:
    """Shows a word for each letter beyond ASCII, since code pages may differ in only one."""
    if encoding.startswith("UTF"):
        return []
    words = re.findall(r"\w+", data[: 1 << 16].decode(errors="ignore"))
    by_letter = {letter: word for word in words for letter in word if not letter.isascii()}
    shown = listed([quoted(word) for word in dict.fromkeys(by_letter.values())][:8], 8, "or")
    advice = Remark(f"if {shown} is misspelt, name the right code page with ", Option("encoding"))
    return [advice] if shown else []


def _rows(data: bytes, separator: str) -> list[list[str]]:
    text = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="\n")
    reader = csv.reader(chain(text, [_END]), delimiter=separator, skipinitialspace=separator != " ")
    rows: list[list[str]] = []
    spread = []  # the first and last line of each row that takes several
    line = 0
    is_large = data.count(separator.encode(errors="replace")) > _FEW_CELLS
    try:
        for row in _with_shared_text(reader) if is_large else reader:
            rows.append(row)
            if reader.line_num > line + 1:
                spread.append((line, reader.line_num))
            line = reader.line_num
    except csv.Error:
        cause = f"a cell is past the limit of {csv.field_size_limit():,} characters"
        raise InputError(f"{cause}; is a quotation mark left open?", place=f"line {line + 1}") from None
    is_open = rows.pop() != [_END]
    lines = data.decode().split("\n") if spread else []
    for first, end in spread[: len(spread) - is_open]:
        if _swallows_rows(lines[first:end], separator, max(map(len, rows[:25]))):
            raise InputError(f"a quotation mark is left open, up to line {end}", place=f"line {first + 1}")
    if is_open:
        cause = f"a quotation mark is never closed; it opens on line {spread[-1][0] + 1}"
        raise InputError(cause, place=f"row {len(rows) + 1}")
    return rows


def _swallows_rows(lines: list[str], separator: str, width: int) -> bool:
    """The quote ends in the middle of a cell, or each of its lines is a whole row by itself."""
    sign = re.escape(separator)
    trimmed = (re.sub(rf'" +(?={sign}|$)', '"', line) + "\n" for line in lines)
    try:
        list(csv.reader(trimmed, delimiter=separator, skipinitialspace=separator != " ", strict=True))
    except csv.Error:
        return True
    return width > 1 and all(len(re.findall(f"{sign}(?! )", line)) == width - 1 for line in lines)


def _with_shared_text(rows: Iterable[list[str]]) -> Iterator[list[str]]:
    """Equal cells become one object, so that a large grid is small and quick to walk by columns."""
    seen: dict[str, str] = {}
    for row in rows:
        if len(seen) > 50_000:
            seen.clear()
        yield list(map(seen.setdefault, row, row))


def _detected(sample: str) -> str:
    """Lists in cells and decimal commas split most rows too, but only the true separator splits them all."""

    def evidence(separator: str) -> tuple[bool, int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows += islice(csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True), 200)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        texts = (set(map(str.strip, row[:50])) for row in rows[:20])
        has_header = any(sum(is_heading(text) or is_headlike(text) for text in row) > 1 for row in texts)
        return has_header, widths.total(), max(widths.values(), default=0)

    return max(SEPARATORS, key=evidence)
