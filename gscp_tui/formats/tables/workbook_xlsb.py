"""What is hidden or struck out in xlsb sheets, which no library tells. The records are those of [MS-XLSB]."""

import io
import posixpath
import struct
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import fromstring

_ROW, _CELLS, _FONT, _STYLE, _COLUMNS, _SHEET, _CELL_STYLES = 0, range(1, 12), 43, 47, 60, 156, 617


def inspect(data: bytes, sheets: dict[str, Any]) -> None:
    archive = zipfile.ZipFile(io.BytesIO(data))
    links = fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    targets = {each.get("Id"): posixpath.join("/xl", each.get("Target", ""))[1:] for each in links}
    paths = {}
    for about in (body for kind, body in _records(archive.read("xl/workbook.bin")) if kind == _SHEET):
        link, end = _wide_text(about, 8)
        paths[_wide_text(about, end)[0]] = targets[link]
    struck = _struck_styles(archive.read("xl/styles.bin")) if "xl/styles.bin" in archive.namelist() else set()
    for name, sheet in sheets.items():
        r = 0
        for kind, body in _records(archive.read(paths[name])):
            if kind == _ROW:
                r = int.from_bytes(body[:4], "little")
                sheet.hidden_rows += [range(r, r + 1)] * bool(body[11] & 0x10)
            elif kind in _CELLS and int.from_bytes(body[4:7], "little") in struck:
                sheet.struck.add((r, int.from_bytes(body[:4], "little")))
            elif kind == _COLUMNS and body[16] & 1:
                first, last = struct.unpack_from("<2I", body)
                sheet.hidden_columns.append(range(first, last + 1))


def _struck_styles(data: bytes) -> set[int]:
    fonts: list[bool] = []
    styles: list[int] = []
    for kind, body in _records(data):
        if kind == _FONT:
            fonts.append(bool(body[2] & 8))
        elif kind == _CELL_STYLES:  # those before it are named styles
            styles.clear()
        elif kind == _STYLE:
            styles.append(int.from_bytes(body[4:6], "little"))
    return {k for k, font in enumerate(styles) if fonts[font]}


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _seven_bits(data, at)
        length, at = _seven_bits(data, at)
        yield kind, data[at : at + length]
        at += length


def _seven_bits(data: bytes, at: int) -> tuple[int, int]:
    """A number of up to four bytes, each with a top bit that says whether another follows, and its end."""
    number = 0
    for k in range(4):
        number |= (data[at + k] & 0x7F) << 7 * k
        if data[at + k] < 0x80:
            break
    return number, at + k + 1


def _wide_text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * struct.unpack_from("<I", body, at)[0]
    return body[at + 4 : end].decode("utf-16-le"), end
