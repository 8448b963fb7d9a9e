"""Writes an instance to a file."""

import gzip
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import islice
from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.formats import boolean, native
from gscp_tui.formats.atomic import output_file
from gscp_tui.formats.reading import TABLE_SUFFIXES
from gscp_tui.model.instance import Instance, require_instance

FORMATS = {"json": native.lines, "mps": boolean.mps_lines, "lp": boolean.lp_lines}


def dumps(instance: Instance) -> str:
    """The instance as ``gscp/1`` text."""
    return "".join(native.lines(instance))


def chunks(instance: Instance, output_format: str) -> Iterator[bytes]:
    lines = FORMATS[output_format](instance)
    return iter(lambda: "".join(islice(lines, 1000)).encode(), b"")


def save(
    instance: Instance,
    path: str | Path,
    overwrite: bool = False,
    *,
    inputs: Iterable[str | Path] = (),
    output_format: str | None = None,
) -> None:
    """Writes ``gscp/1``, or the Boolean model for a name in ``.mps`` or ``.lp``; ``.gz`` packs it.

    The write is atomic. An existing file is replaced only with ``overwrite``, and never one of ``inputs``.
    """
    require_instance(instance)
    name = str(path).lower()
    suffix = Path(name.removesuffix(".gz")).suffix
    with output_file(path, overwrite=overwrite, inputs=inputs) as file:
        if suffix in TABLE_SUFFIXES and not output_format:
            raise InputError("an instance is not written as a spreadsheet; use .json, .mps or .lp", file=path)
        with (
            gzip.GzipFile("", "wb", 6, file, mtime=0) if name.endswith(".gz") else nullcontext(file) as target
        ):
            target.writelines(
                chunks(instance, output_format or (suffix[1:] if suffix[1:] in FORMATS else "json"))
            )
