"""What calamine does not tell of xlsx sheets, from openpyxl.

openpyxl's ``load_workbook`` takes ten times as long as calamine, so this uses the streaming parser under it,
and only on sheets in which there may be something to find.
"""

import io
import re
import zipfile
from collections import defaultdict
from typing import IO, Any

from openpyxl.cell.rich_text import CellRichText
from openpyxl.reader.workbook import WorkbookParser
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.styles.stylesheet import Stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.functions import fromstring, localname

_STRIKE = re.compile(rb"""[<:]strike(?! +val=["'][0f])""")
_WORTH_A_LOOK = re.compile(rb"""[<:]f[ />]|hidden=["'][1t]""")
_STALE = re.compile(rb"""fullCalcOnLoad=["'][1t]""")  # openpyxl gives True where the file says nothing
_PADS = re.compile(r"00+|0+\.0+")
_TRUE = ("1", "true")
_STRICT_NAMESPACES = {
    b"purl.oclc.org/ooxml/spreadsheetml/": b"schemas.openxmlformats.org/spreadsheetml/2006/",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
}


class _Archive(zipfile.ZipFile):
    """Opens what calamine opens: members named with backslashes or in another case, and Strict Open XML."""

    def open(self, name: Any, *args: Any, **more: Any) -> IO[bytes]:
        members = {each.replace("\\", "/").lower(): each for each in self.namelist()}
        with super().open(members.get(name.lower(), name)) as member:
            xml = member.read()
        for strict, usual in _STRICT_NAMESPACES.items():
            xml = xml.replace(strict, usual)
        return io.BytesIO(xml)

    def part(self, name: str) -> bytes:
        try:
            return self.read(f"xl/{name}.xml")
        except KeyError:
            return b""


def inspect(data: bytes, sheets: dict[str, Any]) -> None:
    archive = _Archive(io.BytesIO(data))
    book = WorkbookParser(archive, "xl/workbook.xml", keep_links=False)
    book.parse()
    paths = {sheet.name: link.target for sheet, link in book.find_sheets()}
    notable, rich = _notable_styles(archive.part("styles")), _with_strikes(archive.part("sharedStrings"))
    for name, sheet in sheets.items():
        has_runs = bool(_STRIKE.search(xml := archive.read(paths[name])))
        if notable or rich or has_runs or _WORTH_A_LOOK.search(xml):
            formulas = _walk(_parser(xml, rich, has_runs, notable), notable, sheet)
            saved = {at: sheet.value(*at) for at in formulas}
            # Some programs write 0 for every formula, and leave the sums to the reader.
            is_stale = all(each == 0 for each in saved.values()) and _STALE.search(archive.part("workbook"))
            sheet.faults |= {at: ("formula", formulas[at]) for at in saved if saved[at] is None or is_stale}


def _notable_styles(xml: bytes) -> dict[str, tuple[bool, str]]:
    """Whether each is struck out, and its number format if that pads. The other parts are often malformed."""
    root = fromstring(xml or b"<styleSheet/>")
    root[:] = [each for each in root if localname(each) in ("fonts", "numFmts", "cellXfs")]
    found = Stylesheet.from_tree(root)
    struck = {k for k, font in enumerate(found.fonts) if font.strike}
    codes = {k: code for k, code in (BUILTIN_FORMATS | found.custom_formats).items() if _PADS.fullmatch(code)}
    styles = ((each.fontId in struck, codes.get(each.numFmtId, "")) for each in found.cellXfs.xf)
    return {str(k): style for k, style in enumerate(styles) if any(style)}


def _with_strikes(xml: bytes) -> dict[int, Any]:
    """The shared strings in which some run may be struck out, by their numbers."""
    strike = ".//{*}strike"
    strings = fromstring(xml) if _STRIKE.search(xml) else ()
    return {k: CellRichText.from_tree(x) for k, x in enumerate(strings) if x.find(strike) is not None}


def _parser(xml: bytes, rich: dict[int, Any], has_runs: bool, notable: dict[str, Any]) -> Any:
    numbers = set(map(str, rich))

    class Parser(WorkSheetParser):
        def parse_row(self, row: Any) -> Any:
            marked = (cell.get("s", "0") in notable or cell.findtext(VALUE_TAG) in numbers for cell in row)
            if not has_runs and next(row.iter(FORMULA_TAG), None) is None and not any(marked):
                del row[:]
            return super().parse_row(row)

        def parse_formula(self, element: Any) -> str:
            """As written: to translate shared formulas is slow."""
            return f"={element.findtext(FORMULA_TAG)}"

    return Parser(io.BytesIO(xml), defaultdict(str, rich), rich_text=has_runs)


def _walk(parser: Any, notable: dict[str, tuple[bool, str]], sheet: Any) -> dict[tuple[int, int], str]:
    """Notes what is struck out, padded or hidden, and gives the formulas."""
    formulas = {}
    for number, cells in parser.parse():
        if parser.row_dimensions.pop(str(number), {}).get("hidden") in _TRUE:
            sheet.hidden_rows.append(range(number - 1, number))
        for cell in cells:
            at, value = (cell["row"] - 1, cell["column"] - 1), cell["value"]
            is_struck, code = notable.get(str(cell["style_id"]), (False, ""))
            runs = value if isinstance(value, list) else ()
            if is_struck or any(not isinstance(run, str) and run.font.strike for run in runs):
                sheet.struck.add(at)
            if code:
                sheet.formats[at] = code
            if cell["data_type"] == "f":
                formulas[at] = value
    for each in parser.column_dimensions.values():
        if each.get("hidden") in _TRUE:
            sheet.hidden_columns.append(range(int(each["min"]) - 1, int(each["max"])))
    return formulas
