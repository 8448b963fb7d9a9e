"""What calamine does not tell of ods sheets. Libraries for ods leave these attributes to their caller too."""

import io
import re
import zipfile
from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse

_MOST_REPEATS = 1000
_LINE_THROUGH = ("text-line-through-style", "text-line-through-type")


def inspector(data: bytes) -> Callable[[str, Any], None]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    styles: dict[str, bool] = {}
    if "styles.xml" in archive.namelist():
        for each in fromstring(archive.read("styles.xml")).iterfind(".//{*}style"):
            _note_style(each, styles)
    elements = (element for _, element in iterparse(archive.open("content.xml")))
    return lambda name, sheet: _inspect(elements, styles, name, sheet)


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _note_style(style: Element, styles: dict[str, bool]) -> None:
    """``styles`` tells which are struck out."""
    said = _attributes(style)
    lines = [line for each in style for name, line in each.items() if name.endswith(_LINE_THROUGH)]
    inherited = styles.get(said.get("parent-style-name", ""), False)
    styles[said.get("name", "")] = "none" not in lines if lines else inherited


def _inspect(elements: Any, styles: dict[str, bool], name: str, sheet: Any) -> None:
    """Reads on to the end of this sheet, so sheets must be asked for in their order."""
    r = c = 0
    struck_columns: list[range] = []
    for element in elements:
        tag = element.tag.rpartition("}")[2]
        if tag == "style":
            _note_style(element, styles)
        if tag not in ("table", "table-column", "table-row"):
            continue
        said = _attributes(element)
        is_hidden = said.get("visibility", "visible") != "visible"
        if tag == "table" and said.get("name") == name:
            return
        if tag == "table":
            sheet.forget()
            r, c, struck_columns = 0, 0, []
        elif tag == "table-column":
            span = range(c, c := c + int(said.get("number-columns-repeated", 1)))
            sheet.hidden_columns += [span] * is_hidden
            struck_columns += [span] * styles.get(said.get("default-cell-style-name", ""), False)
        else:
            span = range(r, r := r + int(said.get("number-rows-repeated", 1)))
            sheet.hidden_rows += [span] * is_hidden
            _inspect_row(element, span, styles, struck_columns, sheet)
        element.clear()
    raise LookupError(name)


def _inspect_row(
    row: Element, rows: range, styles: dict[str, bool], struck_columns: list[range], sheet: Any
) -> None:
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
        elif style is None and struck_columns:
            sheet.struck.update(at for at in places if any(at[1] in span for span in struck_columns))
        if any(name.endswith("value-type") and value == "error" for name, value in cell.items()):
            sheet.faults |= dict.fromkeys(places, ("error", text))
        elif "formula" in said and "value-type" not in said and not len(cell):
            sheet.faults |= dict.fromkeys(places, ("formula", said["formula"].removeprefix("of:")))
        elif said.get("value-type") == "float" and re.fullmatch(r"0[0-9]+|[0-9]+\.[0-9]*0", text):
            sheet.formats |= dict.fromkeys(places, re.sub("[0-9]", "0", text))
