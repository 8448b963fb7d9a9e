"""What calamine does not tell of xls sheets, from xlrd."""

import io
from typing import Any

from xlrd import open_workbook


def inspect(data: bytes, sheets: dict[str, Any]) -> None:
    book = open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    fonts = {k for k, font in enumerate(book.font_list) if font.struck_out}
    struck = {k for k, style in enumerate(book.xf_list) if style.font_index in fonts}
    for name, sheet in sheets.items():
        found = book.sheet_by_name(name)
        sheet.hidden_rows += [range(r, r + 1) for r, row in found.rowinfo_map.items() if row.hidden]
        sheet.hidden_columns += [range(c, c + 1) for c, column in found.colinfo_map.items() if column.hidden]
        rich = found.rich_text_runlist_map
        sheet.struck.update(at for at, runs in rich.items() if any(font in fonts for _, font in runs))
        places = ((r, c) for r in range(found.nrows if struck else 0) for c in range(found.row_len(r)))
        sheet.struck.update(at for at in places if found.cell_xf_index(*at) in struck)
