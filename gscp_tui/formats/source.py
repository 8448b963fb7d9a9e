"""The bytes behind a path: a file, a sample or standard input, unpacked and within the size limit."""

import gzip
import io
import os
import sys
import zlib
from pathlib import Path
from typing import IO

from gscp_tui.errors import InputError
from gscp_tui.formats.samples import resolved

STANDARD_INPUT = "-"
MAX_BYTES = 200_000_000
_CHUNK = 1 << 22
_OTHER_PACKING = {b"BZh91AY": "bzip2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7-Zip"}


def label(path: str | Path) -> str:
    """What messages call the file."""
    return "standard input" if str(path) == STANDARD_INPUT else str(path)


def stem(path: str | Path) -> str:
    """The name of an instance whose file gives it none."""
    name = Path(resolved(path).name.removesuffix(".gz")).stem
    return "instance" if name in ("", STANDARD_INPUT) else os.fsencode(name).decode(errors="replace")


def too_large() -> InputError:
    return InputError(f"it is past the size limit of {MAX_BYTES // 10**6} MB, counted after unpacking")


def read_bytes(path: str | Path) -> bytes:
    try:
        if str(path) == STANDARD_INPUT:
            data = _limited(sys.stdin.buffer)
        else:
            with resolved(path).open("rb") as file:
                if os.fstat(file.fileno()).st_size > MAX_BYTES:
                    raise too_large()
                data = _limited(file)
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except IsADirectoryError:
        raise InputError("this is a folder; name a file in it") from None
    except OSError as error:
        raise InputError(f"cannot read it: {(error.strerror or str(error)).lower()}") from None
    if data.startswith(b"\x1f\x8b"):
        try:
            data = _limited(gzip.open(io.BytesIO(data)))  # type: ignore[arg-type]  # noqa: SIM115
        except (OSError, EOFError, zlib.error):
            raise InputError("the gzip data is damaged or cut short") from None
    for magic, packer in _OTHER_PACKING.items():
        if data.startswith(magic):
            raise InputError(f"it is packed with {packer}; unpack it, or pack it with gzip")
    return data


def _limited(stream: IO[bytes]) -> bytes:
    gathered = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        gathered.write(chunk)
        if gathered.tell() > MAX_BYTES:
            raise too_large()
    return gathered.getvalue()
