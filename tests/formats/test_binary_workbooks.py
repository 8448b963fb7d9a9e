"""Errors and hidden rows in xls and xlsb files."""

import io
import struct
import zipfile
from pathlib import Path

import pytest

from gscp_tui import InputError, load
from gscp_tui.formats.tables import workbook
from tests.formats.sheets import write

SHEETS = {
    "People": [["Name", "Skills", "Not for"], ["Al", "weld", None], ["Bo", "weld"]],
    "Teams": [["Team", "Needs"], ["Dock", "weld"]],
}
"""None is #REF!. The third row and the second column of the people are hidden."""


def record(kind, body=b""):
    return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb_sheet(rows, hides, merge):
    data = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 2))
    data += record(390) + record(60, struct.pack("<4IH", 1, 1, 2000, 0, hides)) + record(391) + record(145)
    for r, row in enumerate(rows):
        data += record(0, struct.pack("<2IH3BI", r, 0, 300, 0, 0x10 * (hides and r == 2), 0, 0))
        for c, cell in enumerate(row):
            start = struct.pack("<2I", c, cell == "Dock")
            data += record(3, start + b"\x17") if cell is None else record(6, start + wide(cell))
    merges = (
        record(177, struct.pack("<I", 1)) + record(176, struct.pack("<4I", *merge)) + record(178)
        if merge
        else b""
    )
    return data + record(146) + merges + record(130)


def xlsb(sheets=SHEETS, merge=(), strikes=False):
    data, book, links = io.BytesIO(), record(131) + record(143), ""
    with zipfile.ZipFile(data, "w") as archive:
        for k, (name, rows) in enumerate(sheets.items(), 1):
            archive.writestr(f"xl/worksheets/sheet{k}.bin", xlsb_sheet(rows, k == 1, merge * (k == 1)))
            book += record(156, struct.pack("<2I", 0, k) + wide(f"rId{k}") + wide(name))
            kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
            links += f'<Relationship Id="rId{k}" Type="{kind}" Target="worksheets/sheet{k}.bin"/>'
        fonts = b"".join(record(43, struct.pack("<2H", 220, flags)) for flags in (0, 8))
        styles = b"".join(record(47, struct.pack("<3H", 0, 0, font)) for font in (0, strikes))
        archive.writestr("xl/styles.bin", fonts + record(617, struct.pack("<I", 2)) + styles + record(618))
        archive.writestr("xl/workbook.bin", book + record(144) + record(132))
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
    return data.getvalue()


@pytest.mark.parametrize("ending", ["xls", "xlsb"])
def test_an_error_is_refused_and_what_is_hidden_is_named(tmp_path, ending):
    stored = Path(__file__).with_name("error-and-hidden.xls")
    path = stored if ending == "xls" else write(tmp_path, "book.xlsb", xlsb())
    with pytest.raises(InputError, match=r"cell C2 .*#REF!"):
        load(path)
    with pytest.raises(InputError, match=r"hidden: Bo.*'Skills' is hidden"):
        load(path, columns={"Not for": "ignore"})


def test_struck_out_cells_of_an_xlsb_file_are_found():
    assert [grid.struck for grid in workbook.parse(xlsb(strikes=True), "")] == [set(), {(1, 0)}]


def test_merged_cells_of_an_xlsb_file_are_filled(tmp_path):
    sheets = SHEETS | {"People": [["Name", "Skills"], ["Al", "weld"], ["Bo"]]}
    instance = load(
        write(tmp_path, "book.xlsb", xlsb(sheets, merge=(1, 2, 1, 1))),
        hidden_rows="keep",
        columns={"B": "skills"},
    )
    assert instance.has.lists() == [[0], [0]]
