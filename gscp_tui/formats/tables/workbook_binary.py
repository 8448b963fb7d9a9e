"""What the workbook library does not tell of xls and xlsb sheets, read from their records.

``workbook_child`` runs this file by its path, so it imports nothing from the package. The numbers of the
records are those of [MS-XLS] and [MS-XLSB], and the container of an xls file is that of [MS-CFB].
"""

import io
import posixpath
import struct
import zipfile
from collections.abc import Callable, Iterator, Sequence
from typing import Any
from xml.etree.ElementTree import fromstring

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_BOF, _EOF, _SHEET, _ROW, _COLUMNS, _BOOL_OR_ERROR, _FORMULA = 0x809, 0xA, 0x85, 0x208, 0x7D, 0x205, 0x6
_BIFF8 = 0x600
_BRT_SHEET, _BRT_ROW, _BRT_COLUMNS, _BRT_ERRORS = 156, 0, 60, (3, 11)
_NO_SECTOR = 0xFFFFFFFA
_SMALL_SECTOR, _SMALLEST_STREAM = 64, 4096


def inspector(data: bytes, blank: Callable[[], Any]) -> Callable[[str], Any] | None:
    """As ``workbook_xml.inspector``, whose ``Unseen`` is ``blank``. None where the records cannot be read."""
    try:
        sheets = _xlsb(data, blank) if data.startswith(b"PK") else _xls(_workbook_stream(data), blank)
    except (struct.error, LookupError, ValueError):
        return None
    return sheets.get


def _error(code: int) -> tuple[str, str]:
    return "error", _ERRORS.get(code, "#ERROR!")


def _numbers(data: bytes) -> Sequence[int]:
    return struct.unpack(f"<{len(data) // 4}I", data)


def _chain(sectors: bytes, size: int, following: Sequence[int], sector: int) -> bytes:
    parts = []
    while sector < _NO_SECTOR:
        parts.append(sectors[sector * size : (sector + 1) * size])
        sector = following[sector]
        if len(parts) > len(following):
            raise ValueError("the sectors form a loop")
    return b"".join(parts)


def _workbook_stream(data: bytes) -> bytes:
    size = 1 << data[30]
    sectors = data[size:]
    directory, _, _, small_table, _, index, further = struct.unpack_from("<7I", data, 48)
    tables = list(_numbers(data[76:512]))
    for _ in range(min(further, len(sectors) // size)):
        *more, index = _numbers(sectors[index * size : (index + 1) * size])
        tables += more
    following = _numbers(b"".join(sectors[k * size : (k + 1) * size] for k in tables if k < _NO_SECTOR))
    entries = _chain(sectors, size, following, directory)
    streams: dict[str, tuple[int, ...]] = {}
    for k in range(0, len(entries), 128):
        name = entries[k : k + 64].decode("utf-16-le", "replace").partition("\0")[0].lower()
        streams.setdefault(name if k else "root", struct.unpack_from("<2I", entries, k + 116))
    start, length = streams["workbook"]
    if length >= _SMALLEST_STREAM:
        return _chain(sectors, size, following, start)[:length]
    small = _chain(sectors, size, following, streams["root"][0])
    return _chain(small, _SMALL_SECTOR, _numbers(_chain(sectors, size, following, small_table)), start)[
        :length
    ]


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Of the part that starts here, without those of the charts in it."""
    depth = 0
    while True:
        kind, length = struct.unpack_from("<2H", stream, at)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _xls(stream: bytes, blank: Callable[[], Any]) -> dict[str, Any]:
    if struct.unpack_from("<H", stream, 4)[0] != _BIFF8:
        raise ValueError("older than Excel 97")
    sheets = {}
    for about in (body for kind, body in _xls_records(stream, 0) if kind == _SHEET):
        unseen = sheets[about[8:].decode("utf-16-le" if about[7] & 1 else "latin-1")[: about[6]]] = blank()
        for kind, body in _xls_records(stream, _numbers(about[:4])[0]):
            if kind not in (_ROW, _COLUMNS, _BOOL_OR_ERROR, _FORMULA):
                continue
            first, second = struct.unpack_from("<2H", body)
            if kind == _ROW and body[12] & 0x20:
                unseen.hidden_rows.append(range(first, first + 1))
            elif kind == _COLUMNS and body[8] & 1:
                unseen.hidden_columns.append(range(first, second + 1))
            elif kind == _BOOL_OR_ERROR and body[7]:
                unseen.faults[first, second] = _error(body[6])
            elif kind == _FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2:
                unseen.faults[first, second] = _error(body[8])
    return sheets


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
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
    end = at + 4 + 2 * _numbers(body[at : at + 4])[0]
    return body[at + 4 : end].decode("utf-16-le"), end


def _xlsb(data: bytes, blank: Callable[[], Any]) -> dict[str, Any]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    links = fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    paths = {each.get("Id"): posixpath.join("/xl", each.get("Target", ""))[1:] for each in links}
    sheets = {}
    for about in (
        body for kind, body in _xlsb_records(archive.read("xl/workbook.bin")) if kind == _BRT_SHEET
    ):
        link, end = _wide_text(about, 8)
        unseen = sheets[_wide_text(about, end)[0]] = blank()
        r = 0
        for kind, body in _xlsb_records(archive.read(paths[link])):
            if kind == _BRT_ROW:
                r = _numbers(body[:4])[0]
                unseen.hidden_rows += [range(r, r + 1)] * bool(body[11] & 0x10)
            elif kind in _BRT_ERRORS:
                unseen.faults[r, _numbers(body[:4])[0]] = _error(body[8])
            elif kind == _BRT_COLUMNS and body[16] & 1:
                first, last = _numbers(body[:8])
                unseen.hidden_columns.append(range(first, last + 1))
    return sheets
