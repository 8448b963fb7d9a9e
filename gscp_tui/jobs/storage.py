"""Small files that one process writes while others read them, and that a crash never leaves half true."""

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.formats.atomic import write_atomically

PRIVATE = 0o600
Stamp = tuple[int, int, int]


def open_private(path: Path | str, flags: int) -> int:
    return os.open(path, flags, PRIVATE)


def drop_drafts(folder: Path) -> None:
    """Removes what a killed writer left. Only for the holder of the folder's lock."""
    for draft in folder.glob(".*.tmp"):
        draft.unlink(missing_ok=True)


def sync(path: Path) -> None:
    """Puts a file or a folder's list of names on the disk, where the file system can."""
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_json(path: Path, value: Any, *, durable: bool = True) -> None:
    """Any write outlives its process; a durable one outlives the machine too."""
    write_atomically(path, json.dumps(value).encode() + b"\n", mode=PRIVATE, durable=durable)
    if durable:
        sync(path.parent)


def read_json(path: Path) -> dict[str, Any] | None:
    """The object in a file; None if the file is missing or damaged."""
    try:
        value = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    return value if isinstance(value, dict) else None


def check_format(found: object, known: str, path: Path) -> None:
    """Takes ``known``, such as ``gscp-run/2``, and its earlier versions. Says so if it finds a newer one."""
    family, _, version = known.partition("/")
    if found in [f"{family}/{each}" for each in range(1, int(version) + 1)]:
        return
    found_family, _, found_version = str(found).partition("/")
    if found_family == family and found_version.isdecimal() and float(found_version) > int(version):
        raise InputError(f"a newer gscp-tui wrote this, as {found}; upgrade to open it", file=path)
    raise InputError(f"the file is damaged: it is not in the format {known}", file=path)


def append(path: Path, data: bytes) -> None:
    with open(path, "ab", opener=open_private) as file:
        file.write(data)


def read_from(path: Path, offset: int) -> bytes:
    """The bytes from this offset on; none if there is no such file."""
    try:
        with path.open("rb") as file:
            file.seek(offset)
            return file.read()
    except OSError:
        return b""


def stamp(path: Path) -> Stamp | None:
    """A value that changes when the file does; None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size


def drop_torn_line(path: Path) -> None:
    """Cuts off an unfinished last line, so that the next one starts clean."""
    data = read_from(path, 0)
    if data and not data.endswith(b"\n"):
        os.truncate(path, data.rfind(b"\n") + 1)


class LineTail:
    """Reads a growing file, each line once. Unfinished lines wait."""

    def __init__(self, path: Path, last_bytes: int | None = None) -> None:
        self._path = path
        found = stamp(path)
        self._offset = max(0, found[2] - last_bytes) if found and last_bytes else 0

    def lines(self) -> list[bytes]:
        found = stamp(self._path)
        if found is None or found[2] <= self._offset:
            return []
        data = read_from(self._path, self._offset)
        whole = data[: data.rfind(b"\n") + 1]
        self._offset += len(whole)
        return whole.splitlines()

    def read(self) -> list[dict[str, Any]]:
        """The JSON objects, one a line. Damaged lines are skipped."""
        values = []
        for line in self.lines():
            with suppress(ValueError, RecursionError):
                values.append(json.loads(line))
        return [value for value in values if isinstance(value, dict)]
