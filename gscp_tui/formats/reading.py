"""Reads an instance from a file of any known format, told apart by content."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError, Option, Phrase
from gscp_tui.formats import native, orlib, pace, source
from gscp_tui.formats.decoding import to_utf8
from gscp_tui.formats.lookalikes import lookalike_warnings
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.tables import delimited, sheets, workbook
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.roster import Roster
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import counted, natural_order, printable

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
SUFFIXES = (".json", ".txt", ".hgr", ".scp", ".gz", *TABLE_SUFFIXES)
"""Worth offering when a folder is listed."""
_JSON = re.compile(rb'\s*+(?:\{|\[\s*+[\[\]{"0-9])')
_NUMBERS = re.compile(rb"\s*+[-+]?[0-9][-+0-9.eE]*+(?:\s|\Z)")
_TABLE_OPTIONS = ("groups", "min_level", "columns", "groups_columns", "sheet", "groups_sheet", "empty_cost")


@dataclass(frozen=True)
class Reading:
    instance: Instance
    account: list[str]
    """How the file was read, as printable lines. Empty where there is nothing to tell."""


def load(path: str | Path, groups: str | Path | None = None, **options: Any) -> Instance:
    """Reads an instance from a file, from ``sample:NAME``, or from standard input for ``-``.

    For spreadsheets, ``groups`` is the table of groups, and ``options`` are the command line's reading
    flags: ``min_level=3``, ``columns={"Day rate": "cost"}``, and so on.
    """
    return read(path, ReadOptions.of(groups=groups, **options)).instance


def read(path: str | Path, options: ReadOptions | None = None) -> Reading:
    options = options or ReadOptions()
    with blamed_on(path), _collector_paused():
        data, encoding = _content(path, options)
        name = source.stem(path)
        kind = options.input_format or _kind(data, path, options)
        if kind == "table" or not encoding:
            return _read_roster(_roster(_grids(data, encoding, path, options), options), name)
        for option in _TABLE_OPTIONS:
            if getattr(options, option) not in (None, {}):
                raise InputError(Phrase(Option(option), " applies to spreadsheets, and this file is none"))
        if kind == "gscp":
            guessed = encoding.startswith("Windows") and not options.encoding
            account = [f"{source.label(path)} is not UTF-8, and was read as {encoding}"] * guessed
            instance = native.parse(data, name)
            return Reading(instance, list(map(printable, account + lookalike_warnings(instance.skills))))
        if kind == "unknown":
            raise InputError(
                "this is none of the known formats: gscp JSON, OR-Library, Steiner, PACE, or a table",
                place="line 1",
            )
        if kind == "pace":
            instance, title = pace.parse(data, name), "PACE hitting set"
        else:
            instance, layout = orlib.parse(data, name, options.input_format)
            title = orlib.TITLES[layout]
        sizes = f"{counted(instance.p, 'row')} (needs), {counted(instance.n, 'column')} (resources)"
        return Reading(instance, [printable(f"Read {source.label(path)} as {title}: {sizes}")])


def files_in(folder: Path) -> list[Path]:
    """The files of a folder that may be instances, by name. Hidden files and Excel's locks are left out."""
    try:
        likely = (each for each in folder.iterdir() if each.suffix.lower() in SUFFIXES)
        files = [each for each in likely if each.is_file() and not each.name.startswith((".", "~$"))]
    except OSError as error:
        raise InputError(f"cannot list it: {(error.strerror or str(error)).lower()}", file=folder) from None
    if not files:
        raise InputError(f"the folder holds no instance files ({', '.join(SUFFIXES)})", file=folder)
    return sorted(files, key=lambda each: natural_order(each.name))


def is_table(path: str | Path) -> bool:
    """Whether a file is a spreadsheet, by its name or else by its first bytes."""
    if _named_as_table(path):
        return True
    with suppress(InputError, OSError), source.resolved(path).open("rb") as file:
        start = file.read(4096)
        return workbook.recognises(start) or _kind(to_utf8(start)[0], path, ReadOptions()) == "table"
    return False


def open_roster(path: str | Path, options: ReadOptions) -> Roster:
    """A spreadsheet's two tables, for a preview."""
    with blamed_on(path):
        return _roster(_grids(*_content(path, options), path, options), options)


@contextmanager
def blamed_on(path: str | Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.file = error.file or source.label(path)
        raise


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Parsing makes millions of objects and no cycles; looking for cycles would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _content(path: str | Path, options: ReadOptions) -> tuple[bytes, str]:
    """UTF-8 text and the encoding that it had, or a workbook's bytes and no encoding."""
    data = source.read_bytes(path)
    if workbook.recognises(data):
        return data, ""
    data, encoding = to_utf8(data, options.encoding)
    if not data or data.isspace():
        raise InputError("the file is empty")
    return data, encoding


def _named_as_table(path: str | Path) -> bool:
    return str(path).lower().removesuffix(".gz").endswith(TABLE_SUFFIXES)


def _kind(data: bytes, path: str | Path, options: ReadOptions) -> str:
    if _JSON.match(data):
        return "gscp"
    if pace.recognises(data):
        return "pace"
    if options.groups is None and _NUMBERS.match(data):
        return "numbers"
    if options.groups is not None or _named_as_table(path):
        return "table"
    if str(path).lower().removesuffix(".gz").endswith(".json"):
        return "gscp"
    return "table" if re.search(rb"[,;\t|]", data[:4096]) else "unknown"


def _grids(data: bytes, encoding: str, path: str | Path, options: ReadOptions) -> list[Grid]:
    if not encoding:
        return workbook.parse(data, source.label(path))
    return [delimited.parse(data, source.label(path), encoding, options.separator)]


def _roster(grids: list[Grid], options: ReadOptions) -> Roster:
    others = None
    if options.groups is not None and source.label(options.groups) != grids[0].file:
        with blamed_on(options.groups):
            others = _grids(*_content(options.groups, options), options.groups, options)
    picked = sheets.pick(grids, others, options.sheet, options.groups_sheet)
    unused = [grid.sheet or "" for grid in grids + (others or []) if not any(grid is each for each in picked)]
    return Roster(*picked, unused, options)


def _read_roster(roster: Roster, name: str) -> Reading:
    try:
        return Reading(roster.instance(name), roster.account())
    except InputError as error:
        for line in roster.account():
            error.add_note(line)
        raise
