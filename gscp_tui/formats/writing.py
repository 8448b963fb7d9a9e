"""Writes an instance to a file."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from gscp_tui.formats import boolean, native
from gscp_tui.formats.endings import ending, output_as
from gscp_tui.formats.planner_workbook import instance_bytes
from gscp_tui.formats.reading import TABLE_SUFFIXES, blamed_on
from gscp_tui.model.instance import Instance, require_instance

_LINES = {"json": native.lines, "mps": boolean.mps_lines, "lp": boolean.lp_lines}
FORMATS = (*_LINES, "xlsx")
_OTHER_SPREADSHEET = "an instance takes several sheets; use .xlsx, or else .json, .mps or .lp"


def dumps(instance: Instance) -> str:
    """The instance as JSON text."""
    return "".join(native.lines(instance))


def chunks(instance: Instance, output_format: str) -> Iterator[bytes]:
    if output_format == "xlsx":
        return iter([instance_bytes(instance)])
    lines = _LINES[output_format](instance)
    return iter(lambda: "".join(islice(lines, 1000)).encode(), b"")


def save(
    instance: Instance,
    path: str | Path,
    overwrite: bool = False,
    *,
    inputs: Iterable[str | Path] = (),
    output_format: str | None = None,
) -> None:
    """Writes JSON, a workbook for ``.xlsx``, or the Boolean model for ``.mps`` or ``.lp``; ``.gz`` packs it.

    JSON and workbooks are written in the oldest version that holds the instance.
    The write is atomic. An existing file is replaced only with ``overwrite``, and never one of ``inputs``.
    A name with another format's ending is refused.
    """
    require_instance(instance)
    named = ending(path)
    chosen = output_format or (named[1:] if named[1:] in FORMATS else "json")
    refusal = _OTHER_SPREADSHEET if named in TABLE_SUFFIXES and named != ".xlsx" else None
    with (
        blamed_on(path),
        output_as(f".{chosen}", path, overwrite=overwrite, inputs=inputs, refusal=refusal) as file,
    ):
        file.writelines(chunks(instance, chosen))
