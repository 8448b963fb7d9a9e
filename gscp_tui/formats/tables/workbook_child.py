"""A script: ``workbook_child.py MEMORY CELLS HIDDEN`` turns the workbook on its input into JSON rows of text.

calamine gives the values, errors and merges. For the rest, each format has a file beside this one, whose
``inspect`` fills in each ``Sheet``. They are run by their paths, and import nothing from the package.
"""

import gc
import io
import json
import re
import resource
import runpy
import sys
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

DAMAGED, TOO_LARGE = 3, 4
"""Exit codes. Any other failure is this program's, and says nothing about the file."""
_LIBRARY_S_LIMITS = re.compile("memory|capacity overflow|limit exceeded", re.IGNORECASE)
"""The library gives these failures no type of their own. Missing one changes only the refusal's words."""
_Cell = tuple[int, int]


class Sheet:
    """Rows and columns count from 0."""

    def __init__(self, values: list[list[Any]], merges: list[tuple[_Cell, _Cell]]) -> None:
        self.values, self.merges = values, [(*first, *last) for first, last in merges]
        self.faults: dict[_Cell, tuple[str, str]] = {}
        """``error`` or ``formula``, and what the cell holds."""
        self.formats: dict[_Cell, str] = {}
        """Such as ``000`` and ``0.00``, which show zeros that a name would keep."""
        self.struck: set[_Cell] = set()
        self.hidden_rows: list[range] = []
        self.hidden_columns: list[range] = []

    def value(self, r: int, c: int) -> Any:
        return self.values[r][c] if r < len(self.values) and c < len(self.values[r]) else None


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
    book, kind, sheets, hidden = CalamineWorkbook.from_filelike(io.BytesIO(data)), _format(data), {}, {}
    for about in book.sheets_metadata:
        hidden[about.name] = about.visible != SheetVisibleEnum.Visible
        if about.typ == SheetTypeEnum.WorkSheet and hidden[about.name] <= with_hidden:
            found = book.get_sheet_by_name(about.name, load_merged_cells=kind != "ods")
            last_row, last_column = found.end or (-1, -1)
            if (cells := cells - (last_row + 1) * (last_column + 1)) < 0:
                raise MemoryError
            values = found.to_python(False, preserve_errors=True, empty_as_none=True) if found.end else []
            sheets[about.name] = Sheet(values, [] if kind == "ods" else found.merged_cell_ranges)
    inspect, failure = runpy.run_path(str(Path(__file__).with_name(f"workbook_{kind}.py")))["inspect"], ""
    try:
        inspect(data, sheets)
    except MemoryError:
        raise
    except Exception as error:  # of any kind; calamine has read the values, so the file is not to blame
        failure = type(error).__name__
    told = {name: _described(sheet, cells) | {"is_hidden": hidden[name]} for name, sheet in sheets.items()}
    sys.stdout.write(json.dumps([told, failure]))


def _format(data: bytes) -> str:
    if not data.startswith(b"PK"):
        return "xls"
    members = {name.lower() for name in zipfile.ZipFile(io.BytesIO(data)).namelist()}
    if "content.xml" in members:
        return "ods"
    return "xlsb" if any(name.endswith("workbook.bin") for name in members) else "xlsx"


def _described(sheet: Sheet, spare_cells: int) -> dict[str, Any]:
    from python_calamine import CellError

    values, faults = sheet.values, sheet.faults
    rows = [list(map(_text, row)) for row in values]
    for r, row in enumerate(values):
        if CellError in map(type, row):
            faults |= {(r, c): ("error", each.value) for c, each in enumerate(row) if type(each) is CellError}
    height = max([len(rows), *(r + 1 for r, _ in faults)])
    width = max([*map(len, rows[:1]), *(c + 1 for _, c in faults)], default=0)
    if height * width > spare_cells + sum(map(len, rows)):
        raise MemoryError
    rows += [[] for _ in range(height - len(rows))]
    for row in rows:
        row += [""] * (width - len(row))
    for (r, c), code in sheet.formats.items():
        if isinstance(number := sheet.value(r, c), float):
            shown = f"{number:0{len(code)}.{len(code.partition('.')[2])}f}"
            rows[r][c] = shown if float(shown) == float(rows[r][c]) else rows[r][c]
    for (r, c), (_, text) in faults.items():
        rows[r][c] = text
    merges = [(r, c, min(bottom, height - 1), min(right, width - 1)) for r, c, bottom, right in sheet.merges]
    both = (each for row in zip(values, rows, strict=False) for each in zip(*row, strict=False))
    return {
        "rows": rows,
        "faults": [(r, c, kind) for (r, c), (kind, _) in faults.items()],
        "merges": [each for each in merges if each[0] < height and each[1] < width],
        "struck": [(r, c) for r, c in sheet.struck if r < height and c < width and rows[r][c]],
        "hidden_rows": [r for span in sheet.hidden_rows for r in range(span.start, min(span.stop, height))],
        "hidden_columns": [c for c in range(width) if any(c in span for span in sheet.hidden_columns)],
        "numbers": [text for value, text in both if text[-4:-3] == "." and isinstance(value, float)],
    }


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
