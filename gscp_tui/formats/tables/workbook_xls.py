"""What calamine does not tell of xls sheets, from xlrd."""

import io
from collections.abc import Callable
from typing import Any


def inspector(data: bytes) -> Callable[[str, Any], None]:
    from xlrd import open_workbook

    book = open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    fonts = {k for k, font in enumerate(book.font_list) if font.struck_out}
    struck = {k for k, style in enumerate(book.xf_list) if style.font_index in fonts}

    def inspect(name: str, sheet: Any) -> None:
        found = book.sheet_by_name(name)
        sheet.hidden_rows += [range(r, r + 1) for r, row in found.rowinfo_map.items() if row.hidden]
        sheet.hidden_columns += [range(c, c + 1) for c, column in found.colinfo_map.items() if column.hidden]
        for at, runs in found.rich_text_runlist_map.items():
            if any(font in fonts for _, font in runs):
                sheet.struck.add(at)
        for r in range(found.nrows if struck else 0):
            sheet.struck.update(
                (r, c) for c in range(found.row_len(r)) if found.cell_xf_index(r, c) in struck
            )
        book.unload_sheet(name)

    return inspect
