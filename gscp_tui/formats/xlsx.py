"""Writes rows as an xlsx workbook, with nothing cut and no text read as anything else."""

import io
import re
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import zip_longest

from gscp_tui.errors import InputError
from gscp_tui.formats.tables.grid import letter
from gscp_tui.model.text import printable, quoted

Row = list[str | float | None]

CELL_LENGTH, SHEET_ROWS = 32_767, 1_048_576
"""Excel's limits. A cell's length is in UTF-16 units."""
LIST_SEPARATOR = "; "
FORMULA_STARTS = ("=", "+", "-", "@")
_EXACT_BELOW = 10**15
"""A spreadsheet keeps 15 digits of a number."""
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_ADVICE = "export to .csv or .json"


def workbook_bytes(sheets: Mapping[str, Sequence[Row]], lists: Container[object] = ()) -> bytes:
    """Each sheet's first row is its header, and ``lists`` are the headings of columns that hold lists.

    A list that is too long for one cell goes on in further rows, which repeat the row's other text.
    """
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    fitted = {title: list(_fitted(rows, lists)) for title, rows in sheets.items()}
    if (most := max(map(len, fitted.values()))) > SHEET_ROWS:
        raise InputError(f"it takes {most:,} rows, and a sheet holds {SHEET_ROWS:,}; {_ADVICE}")
    book = Workbook(write_only=True)
    for title, rows in fitted.items():
        sheet = book.create_sheet(title)
        for c, column in enumerate(zip(*rows, strict=True)):
            sheet.column_dimensions[letter(c)].width = 3 + min(60, max(len(str(value)) for value in column))
        for k, row in enumerate(rows):
            cells = [WriteOnlyCell(sheet, value) for value in row]
            for cell in cells:
                if isinstance(cell.value, str):
                    cell.data_type = "s"  # openpyxl takes text that starts with "=" for a formula
                    cell.quotePrefix = cell.value.lstrip().startswith(FORMULA_STARTS)
                if k == 0:
                    cell.font = Font(bold=True)
            sheet.append(cells)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _fitted(rows: Sequence[Row], lists: Container[object]) -> Iterator[Row]:
    holds_lists = [heading in lists for heading in rows[0]]
    for given in rows:
        row = list(map(_stored, given))
        parts = [_cells(value, is_list) for value, is_list in zip(row, holds_lists, strict=True)]
        repeated = [
            value if isinstance(value, str) and not is_list else None
            for value, is_list in zip(row, holds_lists, strict=True)
        ]
        for cells in zip_longest(*parts):
            yield [again if cell is None else cell for cell, again in zip(cells, repeated, strict=True)]


def _stored(value: str | float | None) -> str | float | None:
    """In a cell ``_x0041_`` stands for ``A``, so its first underscore is itself written that way."""
    if isinstance(value, str):
        return _LIKE_AN_ESCAPE.sub("_x005F_", printable(value))
    return str(value) if isinstance(value, int) and abs(value) > _EXACT_BELOW else value


def _cells(value: str | float | None, is_list: bool) -> Row:
    if not isinstance(value, str) or _length(value) <= CELL_LENGTH:
        return [value]
    cells: list[list[str]] = []
    room = 0
    for item in value.split(LIST_SEPARATOR) if is_list else [value]:
        if (length := _length(item)) > CELL_LENGTH:
            raise InputError(f"{quoted(item)} is past the {CELL_LENGTH:,} characters of a cell; {_ADVICE}")
        if length > room:
            cells.append([])
            room = CELL_LENGTH
        cells[-1].append(item)
        room -= length + len(LIST_SEPARATOR)
    return [LIST_SEPARATOR.join(items) for items in cells]


def _length(text: str) -> int:
    return len(text.encode("utf-16-le")) // 2
