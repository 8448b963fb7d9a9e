"""xlsx, xlsm, xlsb, xls and ods workbooks.

The library lays a sheet out densely, so one far-off cell in a tiny file can ask for terabytes, and a failed
allocation aborts the process. It therefore runs in a child with a memory limit.
"""

import io
import json
import signal
import zipfile
from pathlib import Path
from typing import Any

from gscp_tui import children
from gscp_tui.errors import InputError
from gscp_tui.formats.source import MAX_BYTES, too_large
from gscp_tui.formats.tables import workbook_child
from gscp_tui.formats.tables.grid import Grid, Merge, errors_in
from gscp_tui.model.limits import LIMITS
from gscp_tui.model.text import shortened

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SECONDS = 120
_DAMAGED = "the workbook is damaged, cut short or locked with a password, or this is no workbook"
_OWN_FAILURE = (
    "internal error in gscp-tui's workbook reader ({}); the file may well be sound, "
    "and its sheets can be read if you save them as CSV"
)
"""It is an ``InputError``, since the user has a way round it, and the dashboard must go on."""
_FAULTS = {"error": "an error", "formula": "a formula that was saved without its value"}


def recognises(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def parse(data: bytes, file: str, hidden_sheets: bool = False) -> list[Grid]:
    """The sheets that hold anything: the visible ones, and with ``hidden_sheets`` the others too."""
    memory = 400_000_000 + 10 * _unpacked_size(data)
    script, most = Path(workbook_child.__file__), LIMITS["cells"]
    try:
        child = children.run(script, [memory, most, int(hidden_sheets)], data=data, timeout=_SECONDS)
    except children.TimeoutExpired:
        raise InputError(f"the workbook could not be read within {_SECONDS} s") from None
    if child.returncode in (workbook_child.TOO_LARGE, -signal.SIGABRT):
        cause = f"its sheets span too many cells, counting the empty ones between (the limit is {most:,})"
        raise InputError(f"{cause}; delete stray cells far from the table")
    if child.returncode == workbook_child.DAMAGED:
        raise InputError(_DAMAGED)
    if code := child.returncode:
        last_line = shortened(child.stderr.decode(errors="replace").strip().rpartition("\n")[2], 200)
        raise InputError(_OWN_FAILURE.format(signal.strsignal(-code) if code < 0 else last_line))
    sheets, failure = json.loads(child.stdout)
    grids = [_grid(file, name, each, failure) for name, each in sheets.items() if any(map(any, each["rows"]))]
    if not grids:
        raise InputError("the workbook is empty")
    return grids


def _grid(file: str, name: str, sheet: dict[str, Any], unseen: str) -> Grid:
    return Grid(
        file,
        sheet["rows"],
        "workbook",
        name,
        faults=errors_in(sheet["rows"]) | {(r, c): _FAULTS[kind] for r, c, kind in sheet["faults"]},
        merges=[Merge(*each) for each in sheet["merges"]],
        struck={(r, c) for r, c in sheet["struck"]},
        hidden=frozenset(sheet["hidden_rows"]),
        is_hidden_sheet=sheet["is_hidden"],
        hidden_columns=sheet["hidden_columns"],
        numbers=set(sheet["numbers"]),
        unseen=unseen,
    )


def _unpacked_size(data: bytes) -> int:
    if not data.startswith(_ZIP):
        return len(data)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise InputError(_DAMAGED) from None
    if size > MAX_BYTES:
        raise too_large()
    return size
