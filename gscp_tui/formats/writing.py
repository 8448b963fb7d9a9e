"""Writes an instance to a file."""

import gzip
from collections.abc import Iterable
from pathlib import Path

from gscp_tui.formats import native
from gscp_tui.formats.atomic import output_file
from gscp_tui.model.instance import Instance


def dumps(instance: Instance) -> str:
    """The instance as ``gscp/1`` text."""
    return "".join(native.lines(instance))


def save(
    instance: Instance, path: str | Path, overwrite: bool = False, *, inputs: Iterable[str | Path] = ()
) -> None:
    """Writes ``gscp/1`` atomically, packed if the name ends in ``.gz``. ``inputs`` are never replaced."""
    with output_file(path, overwrite=overwrite, inputs=inputs) as file:
        data = dumps(instance).encode()
        file.write(gzip.compress(data, 6, mtime=0) if str(path).endswith(".gz") else data)
