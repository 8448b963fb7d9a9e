"""A script: ``workbook_child.py MEMORY CELLS`` turns the workbook on its input into JSON rows of text."""

import io
import json
import re
import resource
import runpy
import sys
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

DAMAGED, TOO_LARGE = 3, 4
"""Exit codes. Any other failure is this program's, and says nothing about the file."""
_LIBRARY_S_LIMITS = re.compile("memory|capacity overflow|limit exceeded", re.IGNORECASE)
"""The library gives these failures no type of their own. Missing one changes only the refusal's words."""


def _text(value: object) -> str:
    return (
        f"{value:.15g}" if isinstance(value, float) else str(value)
    )  # as many digits as a spreadsheet shows


def main(memory: int, cells: int) -> int:
    try:
        _convert(memory, cells)
    except MemoryError:
        return TOO_LARGE
    except BaseException as error:  # a panic in the library is no Exception
        if not _is_about_the_file(error):
            raise
        return TOO_LARGE if _LIBRARY_S_LIMITS.search(str(error)) else DAMAGED
    return 0


def _is_about_the_file(error: BaseException) -> bool:
    """Whether a parser refused the bytes. The library's other errors say that it was called wrongly."""
    from python_calamine import CalamineError, PasswordError, WorksheetNotFound, XmlError, ZipError

    refusals = (CalamineError, PasswordError, WorksheetNotFound, XmlError, ZipError)
    return (
        type(error) in refusals
        or type(error).__name__ == "PanicException"  # it cannot be imported
        or isinstance(error, zipfile.BadZipFile | zlib.error | ParseError)
    )


def _convert(memory: int, cells: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    data = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    xml = _neighbour("workbook_xml.py")
    inspect = xml["inspector"](data) or _neighbour("workbook_binary.py")["inspector"](data, xml["Unseen"])
    sheets = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet, merges = _sheet_and_merges(book, about.name)
            last_row, last_column = sheet.end or (-1, -1)
            if (last_row + 1) * (last_column + 1) > cells:
                raise MemoryError
            found = _described(sheet, merges, inspect(about.name) if inspect else None, cells)
            cells -= len(found["rows"]) * max(map(len, found["rows"]), default=0)
            sheets.append(found)
    sys.stdout.write(json.dumps(sheets))


def _neighbour(name: str) -> dict[str, Any]:
    return runpy.run_path(str(Path(__file__).with_name(name)))


def _sheet_and_merges(book: Any, name: str) -> tuple[Any, list[tuple[int, ...]]]:
    from python_calamine import MergedCellsNotSupported

    try:
        sheet = book.get_sheet_by_name(name, load_merged_cells=True)
    except MergedCellsNotSupported:  # ods, whose merges ``workbook_xml`` finds
        return book.get_sheet_by_name(name, load_merged_cells=False), []
    return sheet, [(*first, *last) for first, last in sheet.merged_cell_ranges]


def _described(sheet: Any, merges: list[tuple[int, ...]], unseen: Any, cells: int) -> dict[str, Any]:
    """``unseen`` is what the library does not tell, as ``workbook_xml.Unseen``."""
    values = sheet.to_python(skip_empty_area=False) if sheet.end else []
    rows = [list(map(_text, row)) for row in values]
    faults = unseen.faults if unseen else {}
    height = max([len(rows), *(r + 1 for r, _ in faults)])
    width = max([*map(len, rows[:1]), *(c + 1 for _, c in faults)], default=0)
    if height * width > cells:
        raise MemoryError
    rows += [[] for _ in range(height - len(rows))]
    for row in rows:
        row += [""] * (width - len(row))
    for (r, c), (_, text) in faults.items():
        rows[r][c] = text
    for (r, c), digits in unseen.padded.items() if unseen else ():
        if r < len(values) and c < len(values[r]) and isinstance(values[r][c], float):
            whole, decimals = digits
            shown = f"{values[r][c]:0{whole + decimals + bool(decimals)}.{decimals}f}"
            rows[r][c] = shown if float(shown) == float(rows[r][c]) else rows[r][c]
    return {
        "name": sheet.name,
        "rows": rows,
        "faults": [(r, c, kind) for (r, c), (kind, _) in faults.items()],
        "merges": [
            (top, left, min(bottom, height - 1), min(right, width - 1))
            for top, left, bottom, right in (*merges, *(unseen.merges if unseen else ()))
            if top < height and left < width
        ],
        "hidden_rows": [
            r for span in (unseen.hidden_rows if unseen else ()) for r in span[: max(0, height - span.start)]
        ],
        "hidden_columns": [
            c
            for span in (unseen.hidden_columns if unseen else ())
            for c in span[: max(0, width - span.start)]
        ],
        "numbers": [
            text
            for row, texts in zip(values, rows, strict=False)
            for value, text in zip(row, texts, strict=False)
            if text[-4:-3] == "." and isinstance(value, float)
        ],
        "inspected": unseen is not None,
    }


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
