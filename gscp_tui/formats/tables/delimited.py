"""CSV, TSV and their kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from gscp_tui.errors import InputError
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.headings import is_heading
from gscp_tui.model.limits import check_size

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_DECLARED = re.compile(rb'"?sep=([^\n"\x80-\xff])"?[,;\t ]*\n', re.IGNORECASE)
_END = "\0"


def parse(data: bytes, file: str, encoding: str, separator: str | None) -> Grid:
    if declared := _DECLARED.match(data):  # Excel obeys this line and does not show it
        separator, data = separator or declared[1].decode(), data[declared.end() :]
    separator = separator or _detected(data[: 1 << 17].decode(errors="ignore"))
    lines = data.count(b"\n")
    check_size(rows=lines, cells=lines + data.count(separator.encode(errors="replace")))
    text = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="\n")
    reader = csv.reader(chain(text, [_END]), delimiter=separator, skipinitialspace=separator != " ")
    try:
        rows = list(_with_shared_text(reader))
    except csv.Error:
        raise InputError(
            f"a cell is past the limit of {csv.field_size_limit():,} characters; is a quotation mark "
            "left open?",
            place=f"line {reader.line_num}",
        ) from None
    if rows.pop() != [_END]:
        raise InputError("a quotation mark is never closed", place=f"row {len(rows) + 1}")
    check_size(cells=len(rows) * max(map(len, rows), default=0))
    guess = " by its look" * (encoding in ("Windows-1251", "Windows-1252"))
    kind = f"{encoding}{guess}, separated by {SEPARATORS.get(separator, repr(separator))}"
    return Grid(file, rows, kind, separator=separator)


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
        has_header = any(sum(map(is_heading, row[:50])) > 1 for row in rows[:20])
        return has_header, widths.total(), max(widths.values(), default=0)

    return max(SEPARATORS, key=evidence)
