"""A script: ``workbook_child.py MEMORY CELLS HIDDEN`` turns the workbook on its input into JSON rows of text.

calamine gives the values, errors and merges. For the rest, each format has a file beside this one, whose
``inspector`` fills in a ``Sheet``. They are run by their paths, and import nothing from the package.
"""

import gc
import io
import json
import re
import resource
import runpy
import sys
import zipfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

DAMAGED, TOO_LARGE = 3, 4
"""Exit codes. Any other failure is this program's, and says nothing about the file."""
_LIBRARY_S_LIMITS = re.compile("memory|capacity overflow|limit exceeded", re.IGNORECASE)
"""The library gives these failures no type of their own. Missing one changes only the refusal's words."""
_ZEROS = re.compile(r"(0+)(?:\.(0+))?")
_Cell = tuple[int, int]


class Sheet:
    """Rows and columns count from 0."""

    def __init__(self, values: list[list[Any]]) -> None:
        self.values = values
        self.forget()

    def forget(self) -> None:
        self.faults: dict[_Cell, tuple[str, str]] = {}
        """``error`` or ``formula``, and what the cell holds."""
        self.formats: dict[_Cell, str] = {}
        self.struck: set[_Cell] = set()
        self.merges: list[tuple[int, ...]] = []
        self.hidden_rows: list[range] = []
        self.hidden_columns: list[range] = []

    def value(self, r: int, c: int) -> Any:
        return self.values[r][c] if r < len(self.values) and c < len(self.values[r]) else None

    @staticmethod
    def is_padding(code: str) -> bool:
        """Whether a number format shows zeros that a name would keep, as in 007 and 1.10."""
        return code != "0" and bool(_ZEROS.fullmatch(code))


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # as many digits as a spreadsheet shows
    return "" if value is None else str(value)


def main(memory: int, cells: int, hidden: int) -> int:
    try:
        _convert(memory, cells, bool(hidden))
    except MemoryError:
        return TOO_LARGE
    except BaseException as error:  # a panic in the library is no Exception
        if not _is_about_the_file(error):
            raise
        return TOO_LARGE if _LIBRARY_S_LIMITS.search(str(error)) else DAMAGED
    return 0


def _is_about_the_file(error: BaseException) -> bool:
    """Whether calamine refused the bytes. Its other errors say that it was called wrongly."""
    from python_calamine import CalamineError, PasswordError, WorksheetNotFound, XmlError, ZipError

    refusals = (CalamineError, PasswordError, WorksheetNotFound, XmlError, ZipError)
    return type(error) in refusals or type(error).__name__ == "PanicException"  # it cannot be imported


def _convert(memory: int, cells: int, with_hidden: bool) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    gc.disable()
    sys.modules["numpy"] = None  # type: ignore[assignment]  # openpyxl would spend time and memory on it
    data = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    kind = _format(data)
    inspector = cache(runpy.run_path(str(Path(__file__).with_name(f"workbook_{kind}.py")))["inspector"])
    sheets = []
    for about in book.sheets_metadata:
        is_hidden = about.visible != SheetVisibleEnum.Visible
        if about.typ != SheetTypeEnum.WorkSheet or is_hidden > with_hidden:
            continue
        found = book.get_sheet_by_name(about.name, load_merged_cells=kind != "ods")
        last_row, last_column = found.end or (-1, -1)
        if (last_row + 1) * (last_column + 1) > cells:
            raise MemoryError
        sheet = Sheet(found.to_python(False, preserve_errors=True, empty_as_none=True) if found.end else [])
        failure = _inspect(inspector, data, about.name, sheet)
        if kind != "ods":
            sheet.merges = [(*first, *last) for first, last in found.merged_cell_ranges]
        told = _described(sheet, cells)
        cells -= len(told["rows"]) * max(map(len, told["rows"]), default=0)
        sheets.append(told | {"name": about.name, "is_hidden": is_hidden, "failure": failure})
    sys.stdout.write(json.dumps(sheets))


def _format(data: bytes) -> str:
    if not data.startswith(b"PK"):
        return "xls"
    members = {name.lower() for name in zipfile.ZipFile(io.BytesIO(data)).namelist()}
    if "content.xml" in members:
        return "ods"
    return "xlsb" if any(name.endswith("workbook.bin") for name in members) else "xlsx"


def _inspect(inspector: Callable[[bytes], Any], data: bytes, name: str, sheet: Sheet) -> str | None:
    """The name of the exception, if it fails. calamine has read the values, so the file is not to blame."""
    try:
        inspector(data)(name, sheet)
    except MemoryError:
        raise
    except Exception as error:  # openpyxl and xlrd raise all kinds
        sheet.forget()
        return type(error).__name__
    return None


def _described(sheet: Sheet, cells: int) -> dict[str, Any]:
    from python_calamine import CellError

    values, faults = sheet.values, sheet.faults
    rows = [list(map(_text, row)) for row in values]
    for r, row in enumerate(values):
        if CellError in map(type, row):
            faults |= {(r, c): ("error", each.value) for c, each in enumerate(row) if type(each) is CellError}
    height = max([len(rows), *(r + 1 for r, _ in faults)])
    width = max([*map(len, rows[:1]), *(c + 1 for _, c in faults)], default=0)
    if height * width > cells:
        raise MemoryError
    rows += [[] for _ in range(height - len(rows))]
    for row in rows:
        row += [""] * (width - len(row))
    for (r, c), code in sheet.formats.items():
        if isinstance(number := sheet.value(r, c), float) and (zeros := _ZEROS.fullmatch(code)):
            shown = f"{number:0{len(code)}.{len(zeros[2] or '')}f}"
            rows[r][c] = shown if float(shown) == float(rows[r][c]) else rows[r][c]
    for (r, c), (_, text) in faults.items():
        rows[r][c] = text
    return {
        "rows": rows,
        "faults": [(r, c, kind) for (r, c), (kind, _) in faults.items()],
        "merges": [
            (top, left, min(bottom, height - 1), min(right, width - 1))
            for top, left, bottom, right in sheet.merges
            if top < height and left < width
        ],
        "struck": [(r, c) for r, c in sheet.struck if r < height and c < width and rows[r][c]],
        "hidden_rows": _below(height, sheet.hidden_rows),
        "hidden_columns": _below(width, sheet.hidden_columns),
        "numbers": [
            text
            for row, texts in zip(values, rows, strict=False)
            for value, text in zip(row, texts, strict=False)
            if text[-4:-3] == "." and isinstance(value, float)
        ],
    }


def _below(end: int, spans: Iterable[range]) -> list[int]:
    return [k for span in spans for k in span[: max(0, end - span.start)]]


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
