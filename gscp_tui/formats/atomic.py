"""Writes that leave either the old file or the whole new one."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from gscp_tui.errors import InputError
from gscp_tui.formats.permissions import copy_permissions
from gscp_tui.formats.samples import resolved


class AlreadyExists(InputError):
    """The output would replace a file, and nobody asked for that."""


@contextmanager
def replacing(
    path: Path, *, overwrite: bool = True, mode: int = 0o666, durable: bool = True
) -> Iterator[BinaryIO]:
    """A file that takes the path's place once the block has ended well. Failures are ``OSError``."""
    with _beside(path, mode) as (temporary, file):
        yield file
        _finish(file, durable)
        if overwrite:
            temporary.replace(path)
        else:
            _claim(temporary, path)


def write_atomically(path: Path, data: bytes, *, mode: int = 0o666, durable: bool = True) -> None:
    """Replaces one of the program's own files. Failures are ``OSError``."""
    with replacing(path, mode=mode, durable=durable) as file:
        file.write(data)


@contextmanager
def output_file(
    path: str | Path, *, overwrite: bool = False, inputs: Iterable[str | Path] = ()
) -> Iterator[BinaryIO]:
    """A file that the user named: never one of the inputs, and an existing one only if asked.

    An existing file keeps its owner, group, permissions and links.
    """
    try:
        target = Path(os.path.realpath(resolved(path)))
        if exists := target.exists():
            if not target.is_file():
                raise InputError("this is not an ordinary file; name a file to write", file=path)
            if any(_is_same(target, each) for each in inputs):
                raise InputError("this is an input file; choose another name", file=path)
            if not overwrite:
                raise FileExistsError
        with _rewriting(target) if exists else replacing(target, overwrite=overwrite) as file:
            yield file
    except FileExistsError:
        raise AlreadyExists("the file exists; choose another name, or use --force", file=path) from None
    except FileNotFoundError:
        raise InputError("cannot write it: its folder does not exist", file=path) from None
    except OSError as error:
        raise InputError(f"cannot write it: {(error.strerror or str(error)).lower()}", file=path) from None


@contextmanager
def _beside(path: Path, mode: int) -> Iterator[tuple[Path, BinaryIO]]:
    """A temporary file in the path's folder."""
    temporary = path.with_name(f".{path.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        with os.fdopen(os.open(temporary, os.O_RDWR | os.O_CREAT | os.O_EXCL, mode), "w+b") as file:
            yield temporary, file
    finally:
        with suppress(OSError):
            temporary.unlink()


def _finish(file: BinaryIO, durable: bool = True) -> None:
    file.flush()
    if durable:
        os.fsync(file.fileno())


@contextmanager
def _rewriting(path: Path) -> Iterator[BinaryIO]:
    """Replaces the file by one just like it. Where none can be made, the finished content is copied in."""
    with _beside(path, 0o600) as (temporary, file):
        yield file
        _finish(file)
        if not path.exists() or (path.stat().st_nlink == 1 and copy_permissions(path, file.fileno())):
            temporary.replace(path)
        else:
            _copy_into(path, file)


def _copy_into(path: Path, content: BinaryIO) -> None:
    """The part past the old end goes first, so that a full disk is met while the old content is whole."""
    size = content.seek(0, os.SEEK_END)
    old_size = path.stat().st_size

    def copy_from(start: int) -> None:
        with os.fdopen(os.open(path, os.O_WRONLY), "wb") as file:
            content.seek(start)
            file.seek(start)
            shutil.copyfileobj(content, file)
            _finish(file)

    try:
        copy_from(old_size)
    except BaseException:
        with suppress(OSError):
            os.truncate(path, old_size)
        raise
    copy_from(0)
    os.truncate(path, size)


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
