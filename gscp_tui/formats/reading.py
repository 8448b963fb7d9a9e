"""Reads an instance from a file of any known format, told apart by content."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError, Option, Phrase
from gscp_tui.formats import native, orlib, pace, ptask, source
from gscp_tui.formats.atomic import output_file
from gscp_tui.formats.decoding import to_utf8
from gscp_tui.formats.lookalikes import lookalike_warnings
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.rule_options import with_blanket_rules
from gscp_tui.formats.tables import delimited, workbook
from gscp_tui.formats.tables.grid import Grid, Remark
from gscp_tui.formats.tables.guess import sheets
from gscp_tui.formats.tables.recipe import Recipe
from gscp_tui.formats.tables.roster import Roster
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import counted, natural_order, printable

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
SUFFIXES = (".json", ".txt", ".hgr", ".scp", ".dat", ".gz", *TABLE_SUFFIXES)
"""Worth offering when a folder is listed."""
_JSON = re.compile(rb'\s*+(?:\{|\[\s*+[\[\]{"0-9])')
_NUMBERS = re.compile(rb"\s*+[-+]?[0-9][-+0-9.eE]*+(?:\s|\Z)")
_TABLE_OPTIONS = (
    "groups min_level columns groups_columns sheet groups_sheet empty_cost needs need_numbers list_separator "
    "costs costs_sheet only skip_rows groups_skip_rows match groups_only leave_out groups_leave_out "
    "other_sheets spelling accept recipe date_order year weekly_hours daily_pay"
)


@dataclass(frozen=True)
class Reading:
    instance: Instance
    account: list[str]
    """How the file was read, as printable lines. Empty where there is nothing to tell."""
    roster: Roster | None = None
    """The tables, if the file was a spreadsheet."""


def load(path: str | Path, groups: str | Path | None = None, **options: Any) -> Instance:
    """Reads an instance from a file, from ``sample:NAME``, or from standard input for ``-``.

    For spreadsheets, ``groups`` is the table of groups, and ``options`` are the command line's reading
    flags: ``min_level=3``, ``columns={"Day rate": "cost"}``, and so on.
    """
    return read(path, ReadOptions.of(groups=groups, **options)).instance


def read(path: str | Path, options: ReadOptions | None = None) -> Reading:
    options = options or ReadOptions()
    with blamed_on(path), _collector_paused():
        files = _Files(path, options)
        data, encoding = files.content(path)
        name = source.stem(path)
        kind = options.input_format or _kind(data, path, options)
        if kind == "table" or not encoding:
            return _read_roster(files.roster(), name)
        for option in _TABLE_OPTIONS.split():
            if getattr(options, option) not in (None, {}, ()):
                raise InputError(Phrase(Option(option), " applies to spreadsheets, and this file is none"))
        del files  # it holds the undecoded bytes
        instance, notes = _parsed(data, kind, name, source.label(path), options)
        if warnings := tuple(printable(note.text) for note in notes if note.warning):
            instance = replace(instance, warnings=warnings)
        return Reading(with_blanket_rules(instance, options), [printable(str(note)) for note in notes])


def _parsed(
    data: bytes, kind: str, name: str, label: str, options: ReadOptions
) -> tuple[Instance, list[Remark]]:
    if kind == "gscp":
        instance = native.parse(data, name)
        return instance, [Remark(each, warning=True) for each in lookalike_warnings(instance.skills)]
    if kind == "unknown":
        raise InputError(
            "this is none of the known formats: gscp JSON, OR-Library, Steiner, PACE, shift minimisation, "
            "or a table",
            place="line 1",
        )
    if kind == "ptask":
        instance = ptask.parse(data, name)
        sizes = f"{counted(instance.m, 'task')} (groups), {counted(instance.n, 'worker')} (resources)"
        return instance, [Remark(f"Read {label} as shift minimisation: {sizes}")]
    if kind == "pace":
        instance, title = pace.parse(data, name), "PACE hitting set"
    else:
        instance, layout = orlib.parse(data, name, options.input_format)
        title = orlib.TITLES[layout]
    sizes = f"{counted(instance.p, 'row')} (needs), {counted(instance.n, 'column')} (resources)"
    return instance, [Remark(f"Read {label} as {title}: {sizes}")]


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
        return _Files(path, options).roster()


def grids_in(path: str | Path) -> list[Grid]:
    """The cells of each of a spreadsheet's visible sheets."""
    return [grid for grid in _Files(path, ReadOptions()).grids(path) or [] if not grid.is_hidden_sheet]


def save_recipe(
    target: str | Path, path: str | Path, options: ReadOptions, roster: Roster | None, overwrite: bool = False
) -> None:
    """Writes how ``roster`` was read from ``path``. The recipe that it was read with may be replaced."""
    if roster is None:
        raise InputError("a recipe is for spreadsheets, and this file is none", file=path)
    is_update = options.recipe is not None and Path(options.recipe).resolve() == Path(target).resolve()
    inputs = [path, *(file for file in options.files if file is not options.recipe)]
    with blamed_on(target), output_file(target, overwrite=overwrite or is_update, inputs=inputs) as file:
        file.write(roster.recipe().text().encode())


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


class _Files:
    """The main file, and those that options name. Each is read once."""

    def __init__(self, path: str | Path, options: ReadOptions) -> None:
        self._path, self._recipe = path, None
        if options.recipe is not None:
            self._recipe = Recipe.load(options.recipe)
            options = self._recipe.edited(options)
        self._options = options
        self._content: dict[str, tuple[bytes, str | None]] = {}

    def content(self, path: str | Path) -> tuple[bytes, str | None]:
        """UTF-8 text and the encoding that it had, or a workbook's bytes and no encoding."""
        if (label := source.label(path)) not in self._content:
            data, encoding = source.read_bytes(path), None
            if not workbook.recognises(data):
                data, encoding = to_utf8(data, self._options.encoding)
                if not data or data.isspace():
                    raise InputError("the file is empty")
            self._content[label] = data, encoding
        return self._content[label]

    def grids(self, path: str | Path | None) -> list[Grid] | None:
        """None unless it is another file than the main one."""
        if path is None or (path is not self._path and source.label(path) == source.label(self._path)):
            return None
        with blamed_on(path):
            data, encoding = self.content(path)
            if encoding is None:
                return workbook.parse(data, source.label(path), hidden_sheets=True)
            return [delimited.parse(data, source.label(path), encoding, self._options.separator)]

    def roster(self) -> Roster:
        options = self._options
        main = self.grids(self._path) or []
        groups, costs = (
            None if each is self._path else self.grids(each) for each in (options.groups, options.costs)
        )
        return Roster(sheets.choose(main, groups, costs, options), options, self._recipe)


def _named_as_table(path: str | Path) -> bool:
    return str(path).lower().removesuffix(".gz").endswith(TABLE_SUFFIXES)


def _kind(data: bytes, path: str | Path, options: ReadOptions) -> str:
    if _JSON.match(data):
        return "gscp"
    if pace.recognises(data):
        return "pace"
    if ptask.recognises(data):
        return "ptask"
    has_groups = (options.groups, options.needs, options.recipe) != (None, None, None)
    if not has_groups and _NUMBERS.match(data):
        return "numbers"
    if has_groups or _named_as_table(path):
        return "table"
    if str(path).lower().removesuffix(".gz").endswith(".json"):
        return "gscp"
    return "table" if re.search(rb"[,;\t|]", data[:4096]) else "unknown"


def _read_roster(roster: Roster, name: str) -> Reading:
    try:
        return Reading(roster.instance(name), roster.account(), roster)
    except InputError as error:
        for line in roster.account():
            error.add_note(line)
        raise
