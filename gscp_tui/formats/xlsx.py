"""Writes rows as an xlsx workbook, with nothing cut and no text read as anything else."""

import io
import re
from collections.abc import Container, Iterator, Mapping, Sequence
from datetime import datetime
from itertools import pairwise, zip_longest
from math import ceil
from textwrap import wrap
from typing import Any

from rich.cells import cell_len

from gscp_tui.errors import InputError
from gscp_tui.formats.tables.grid import letter
from gscp_tui.model.text import printable, quoted, shortened

Value = str | float | datetime | None
Row = list[Value]

CELL_LENGTH, SHEET_ROWS = 32_767, 1_048_576
"""Excel's limits. A cell's length is in UTF-16 units."""
LIST_SEPARATOR = "; "
FORMULA_STARTS = ("=", "+", "-", "@")
_LINE_HEIGHT, _PADDING, _TALLEST_ROW = 15, 4, 409
"""In points."""
_EXACT_BELOW = 10**15
"""A spreadsheet keeps 15 digits of a number."""
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_ADVICE = "export to .csv or .json"
_BOX_WIDTH = 15
"""Seven such columns still print at a size that can be read."""


class Box(str):
    """Lines of text in a framed cell of a sheet to print. ``colour`` is its background, as ``"RRGGBB"``."""

    colour: str | None

    def __new__(cls, lines: str, colour: str | None = None) -> "Box":
        box = super().__new__(cls, "\n".join(map(printable, lines.split("\n"))))
        box.colour = colour
        return box


def workbook_bytes(
    sheets: Mapping[str, Sequence[Row]], lists: Container[object] = (), title: Sequence[str] = ()
) -> bytes:
    """Each sheet's first row is its header, and ``lists`` are the headings of columns that hold lists.

    A list that is too long for one cell goes on in further rows, which repeat the row's other text.
    With the lines of a ``title``, the sheets are laid out to print.
    """
    from openpyxl import Workbook

    fitted = {name: list(_fitted(rows, lists)) for name, rows in sheets.items()}
    if (most := max(map(len, fitted.values())) + len(title)) > SHEET_ROWS:
        raise InputError(f"it takes {most:,} rows, and a sheet holds {SHEET_ROWS:,}; {_ADVICE}")
    book = Workbook(write_only=True)
    for name, rows in fitted.items():
        sheet = book.create_sheet(name)
        widths = [_width(column, bool(title)) for column in zip(*rows, strict=True)]
        for c, width in enumerate(widths):
            sheet.column_dimensions[letter(c)].width = 3 + width
        if title:
            _write_to_print(sheet, rows, title, widths)
        else:
            _write(sheet, rows)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _width(column: Sequence[Value], to_print: bool) -> int:
    longest = max(cell_len(str(value)) for value in column)
    if isinstance(column[0], Box):
        return _BOX_WIDTH if isinstance(column[-1], Box) else min(2 * _BOX_WIDTH, longest)
    return min(50, max(14, longest)) if to_print else min(60, longest)


def _write(sheet: Any, rows: list[Row]) -> None:
    from openpyxl.styles import Font

    sheet.append([_cell(sheet, value, font=Font(bold=True)) for value in rows[0]])
    for row in rows[1:]:
        sheet.append([_cell(sheet, value) for value in row])


def _write_to_print(sheet: Any, rows: list[Row], title: Sequence[str], widths: list[int]) -> None:
    """One page wide, with the title and the header on every page, and a line where the first cell changes.

    Under a header of boxes, every cell has a frame instead.
    """
    from openpyxl.styles import Alignment, Border, Font, Side

    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.orientation = "landscape" if len(rows[0]) > 4 else "portrait"
    is_framed = isinstance(rows[0][0], Box)
    sheet.print_title_rows = f"1:{len(title) + 1}"
    sheet.freeze_panes = f"{'B' if is_framed else 'A'}{len(title) + 2}"
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    sheet.page_margins.top, sheet.page_margins.bottom, sheet.page_margins.footer = 0.5, 0.7, 0.3
    sheet.oddFooter.center.text = "&A, page &P of &N"
    plain, bold, large = Font("Calibri", 11), Font("Calibri", 11, b=True), Font("Calibri", 16, b=True)
    wrapped, line = Alignment("left", "top", wrap_text=True), Border(top=Side("thin", "999999"))
    style = {"alignment": wrapped}
    if is_framed:
        style = {
            "alignment": Alignment("center", "center", wrap_text=True),
            "border": Border(*[line.top] * 4),
        }
        sheet.row_dimensions[len(title) + 1].height = _LINE_HEIGHT + _PADDING
    for k, text in enumerate(title):
        sheet.append([_cell(sheet, _stored(shortened(text)), font=plain if k else large)])
    sheet.append([_cell(sheet, value, font=bold, **style) for value in rows[0]])
    for number, (above, row) in enumerate(pairwise(rows), len(title) + 2):
        lines = max(*map(_lines, row, widths), 2 * is_framed)
        if lines > 1:  # LibreOffice would print them over the next row
            sheet.row_dimensions[number].height = min(
                _TALLEST_ROW, _LINE_HEIGHT * lines + _PADDING * is_framed
            )
        cells = [_cell(sheet, value, **style) for value in row]
        if row[0] != above[0]:
            cells[0].font = bold
            for cell in [] if is_framed else cells:
                cell.border = line
        sheet.append(cells)


def _lines(value: Value, width: int) -> int:
    return sum(
        1 if cell_len(text) <= width else max(len(wrap(text, width)), ceil(cell_len(text) / width))
        for text in str(value).split("\n")
    )


def _cell(sheet: Any, value: Value, **style: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import PatternFill

    cell = WriteOnlyCell(sheet, value)
    if isinstance(value, datetime):
        cell.number_format = "yyyy-mm-dd hh:mm" + ":ss" * bool(value.second)
    if isinstance(value, Box):
        cell.value = str(value) or None
        if value.colour:
            cell.fill = PatternFill("solid", fgColor=value.colour)
    if isinstance(cell.value, str):
        cell.data_type = "s"  # openpyxl takes text that starts with "=" for a formula
        cell.quotePrefix = cell.value.lstrip().startswith(FORMULA_STARTS)
    for name, each in style.items():
        setattr(cell, name, each)
    return cell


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


def _stored(value: Value) -> Value:
    """In a cell ``_x0041_`` stands for ``A``, so its first underscore is itself written that way."""
    if isinstance(value, Box):
        return Box(_LIKE_AN_ESCAPE.sub("_x005F_", value), value.colour)
    if isinstance(value, datetime) and value.year <= 1900:  # before the dates that Excel can hold
        return str(value)
    if isinstance(value, str):
        return _LIKE_AN_ESCAPE.sub("_x005F_", printable(value))
    return str(value) if isinstance(value, int) and abs(value) > _EXACT_BELOW else value


def _cells(value: Value, is_list: bool) -> Row:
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
