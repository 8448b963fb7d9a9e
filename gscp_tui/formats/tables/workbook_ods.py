"""What calamine does not tell of ods sheets. Libraries for ods leave these attributes to their caller too."""

import io
import re
import zipfile
from typing import Any
from xml.etree.ElementTree import Element, iterparse

_MOST_REPEATS = 1000
_LINE_THROUGH = ("text-line-through-style", "text-line-through-type")


def inspect(data: bytes, sheets: dict[str, Any]) -> None:
    archive, styles = zipfile.ZipFile(io.BytesIO(data)), dict[str, bool]()
    sheet, r, c, struck_columns = None, 0, 0, list[range]()
    parts = (archive.open(name) for name in ("styles.xml", "content.xml") if name in archive.namelist())
    for event, element in (each for part in parts for each in iterparse(part, ("start", "end"))):
        what = event, element.tag.rpartition("}")[2]
        if what == ("end", "style"):
            _note_style(element, styles)
        elif what == ("start", "table"):
            sheet, r, c, struck_columns = sheets.get(_attributes(element).get("name", "")), 0, 0, []
        elif sheet and what in (("end", "table-column"), ("end", "table-row")):
            said = _attributes(element)
            is_hidden = said.get("visibility", "visible") != "visible"
            if what[1] == "table-column":
                span = range(c, c := c + int(said.get("number-columns-repeated", 1)))
                sheet.hidden_columns += [span] * is_hidden
                struck_columns += [span] * styles.get(said.get("default-cell-style-name", ""), False)
            else:
                span = range(r, r := r + int(said.get("number-rows-repeated", 1)))
                sheet.hidden_rows += [span] * is_hidden
                _inspect_row(element, span, styles, struck_columns, sheet)
            element.clear()


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _note_style(style: Element, styles: dict[str, bool]) -> None:
    """``styles`` tells which are struck out."""
    said = _attributes(style)
    lines = [line for each in style for name, line in each.items() if name.endswith(_LINE_THROUGH)]
    inherited = styles.get(said.get("parent-style-name", ""), False)
    styles[said.get("name", "")] = "none" not in lines if lines else inherited


def _inspect_row(row: Element, rows: range, styles: dict[str, bool], struck: list[range], sheet: Any) -> None:
    c, row_style = 0, _attributes(row).get("default-cell-style-name")
    for cell in row:
        said, text = _attributes(cell), "".join(cell.itertext())
        columns = range(c, c := c + int(said.get("number-columns-repeated", 1)))
        down, across = (int(said.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down > 1 or across > 1:
            sheet.merges.append((rows[0], columns[0], rows[0] + down - 1, columns[0] + across - 1))
        if not text and "formula" not in said:
            continue
        places = [(r, k) for r in rows[:_MOST_REPEATS] for k in columns[:_MOST_REPEATS]]
        style = said.get("style-name", row_style)
        runs = [_attributes(run).get("style-name") for line in cell for run in line]
        if any(styles.get(each or "") for each in (style, *runs)):
            sheet.struck.update(places)
        elif style is None and struck:
            sheet.struck.update(at for at in places if any(at[1] in span for span in struck))
        if any(name.endswith("value-type") and value == "error" for name, value in cell.items()):
            sheet.faults |= dict.fromkeys(places, ("error", text))
        elif "formula" in said and "value-type" not in said and not len(cell):
            sheet.faults |= dict.fromkeys(places, ("formula", said["formula"].removeprefix("of:")))
        elif said.get("value-type") == "float" and re.fullmatch(r"0[0-9]+|[0-9]+\.[0-9]*0", text):
            sheet.formats |= dict.fromkeys(places, re.sub("[0-9]", "0", text))
