"""Writes that leave either the old file or the whole new one."""

import os
import secrets
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from gscp_tui.errors import InputError
from gscp_tui.formats.samples import resolved


class AlreadyExists(InputError):
    """The output would replace a file, and nobody asked for that."""


@contextmanager
def replacing(
    path: Path, *, overwrite: bool = True, mode: int = 0o666, durable: bool = True
) -> Iterator[BinaryIO]:
    """A file that takes the path's place once the block has ended well. Failures are ``OSError``."""
    temporary = path.with_name(f".{path.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        with os.fdopen(os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        if overwrite:
            temporary.replace(path)
        else:
            _claim(temporary, path)
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_atomically(path: Path, data: bytes, *, mode: int = 0o666, durable: bool = True) -> None:
    """Replaces one of the program's own files. Failures are ``OSError``."""
    with replacing(path, mode=mode, durable=durable) as file:
        file.write(data)


@contextmanager
def output_file(
    path: str | Path, *, overwrite: bool = False, inputs: Iterable[str | Path] = ()
) -> Iterator[BinaryIO]:
    """A file that the user named: never one of the inputs, and an existing one only if asked."""
    try:
        target = Path(os.path.realpath(resolved(path)))
        mode = 0o666
        if target.exists():
            if not target.is_file():
                raise InputError("this is not an ordinary file; name a file to write", file=path)
            if any(_is_same(target, each) for each in inputs):
                raise InputError("this is an input file; choose another name", file=path)
            if not overwrite:
                raise FileExistsError
            mode = stat.S_IMODE(target.stat().st_mode)
        with replacing(target, overwrite=overwrite, mode=mode) as file:
            yield file
    except FileExistsError:
        raise AlreadyExists("the file exists; choose another name, or use --force", file=path) from None
    except FileNotFoundError:
        raise InputError("cannot write it: its folder does not exist", file=path) from None
    except OSError as error:
        raise InputError(f"cannot write it: {(error.strerror or str(error)).lower()}", file=path) from None


def _is_same(target: Path, other: str | Path) -> bool:
    try:
        return target.samefile(resolved(other))
    except (OSError, InputError):
        return False


def _claim(temporary: Path, path: Path) -> None:
    """Moves a file to a name that must be free, even if another process wants the name too."""
    try:
        os.link(temporary, path)
    except FileExistsError:
        raise
    except OSError:  # a file system without hard links
        path.touch(exist_ok=False)
        temporary.replace(path)
