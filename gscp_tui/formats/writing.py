"""Writes an instance to a file."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from gscp_tui.formats import boolean, native
from gscp_tui.formats.endings import ending, output_as
from gscp_tui.formats.reading import TABLE_SUFFIXES
from gscp_tui.model.instance import Instance, require_instance

FORMATS = {"json": native.lines, "mps": boolean.mps_lines, "lp": boolean.lp_lines}
_NO_SPREADSHEET = "an instance is not written as a spreadsheet; use .json, .mps or .lp"


def dumps(instance: Instance) -> str:
    """The instance as JSON text."""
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
    """Writes JSON, or the Boolean model for a name in ``.mps`` or ``.lp``; ``.gz`` packs it.

    The JSON is ``gscp/1``, unless the instance has rules or sparse costs, which take ``gscp/2``.
    The write is atomic. An existing file is replaced only with ``overwrite``, and never one of ``inputs``.
    A name with another format's ending is refused.
    """
    require_instance(instance)
    named = ending(path)
    chosen = output_format or (named[1:] if named[1:] in FORMATS else "json")
    refusal = _NO_SPREADSHEET if named in TABLE_SUFFIXES else None
    with output_as(f".{chosen}", path, overwrite=overwrite, inputs=inputs, refusal=refusal) as file:
        file.writelines(chunks(instance, chosen))
