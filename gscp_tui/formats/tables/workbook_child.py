"""A script: ``workbook_child.py MEMORY CELLS`` turns the workbook on its input into JSON rows of text."""

import io
import json
import re
import resource
import sys
from contextlib import suppress

NO_LIBRARY, TOO_LARGE = 3, 4
"""Exit codes."""
_LIBRARY_S_LIMITS = re.compile("memory|capacity overflow|limit exceeded", re.IGNORECASE)
"""The library gives these failures no type of their own. Missing one changes only the refusal's words."""


def _text(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    text = f"{value:.15g}"  # as many digits as a spreadsheet shows
    return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.2340 is never a thousand


def main(memory: int, cells: int) -> int:
    try:
        _convert(memory, cells)
    except ImportError:
        return NO_LIBRARY
    except BaseException as error:  # a panic in the library is no Exception
        if isinstance(error, MemoryError) or _LIBRARY_S_LIMITS.search(str(error)):
            return TOO_LARGE
        raise
    return 0


def _convert(memory: int, cells: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            if sheet.end is None:
                continue
            cells -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
            if cells < 0:
                raise MemoryError
            rows = sheet.to_python(skip_empty_area=False)
            sheets.append([about.name, [list(map(_text, row)) for row in rows]])
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
