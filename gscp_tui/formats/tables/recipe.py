"""A recipe says how a spreadsheet is read, in terms that still hold when its rows and columns move."""

import tomllib
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import tomli_w

from gscp_tui.errors import InputError
from gscp_tui.formats import source
from gscp_tui.formats.options import MAPPINGS, SEQUENCES, ReadOptions
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.lists import LOOSE
from gscp_tui.formats.tables.roles import give_role, parse_role, role_text
from gscp_tui.formats.tables.table import Table
from gscp_tui.model.text import quoted

FORMAT = "gscp-recipe/1"
_KINDS = {"resources": "resource", "groups": "group"}
_NOT_CHOICES = ("groups", "costs", "recipe", "columns", "groups_columns")
_TEXTS = ("sheet", "groups_sheet", "costs_sheet", "separator", "list_separator", "encoding")
_CHOICES: dict[str, tuple[type, ...]] = {"spelling": (dict, str), **dict.fromkeys(_TEXTS, (str,))}
_LAYOUT: dict[str, tuple[type, ...]] = {"columns": (dict, str), "passed_over": (dict, list, str)}
_LAYOUT |= {"confirmed": (list, str), "whole_names": (list, str), "list_separator": (str,)}
_UNSAID: tuple[object, ...] = (None, {}, (), [])
_PREAMBLE = """\
# How gscp-tui reads a spreadsheet. Use it with --recipe FILE.
# [choices] holds the reading flags, with _ for -. Under `columns`, each heading has its role.
# `confirmed` lists the columns whose role you gave, so that their cells raise no question.
# `list_separator` is "," for commas and their like, or " ", "/", "+" or "&". `whole_names` are never cut.
# `passed_over` has the values that `only` is known to leave out. Any other raises a question.
"""


def _by_heading(table: Table) -> dict[str, Column]:
    """A heading that is empty or repeats gets a number, as in ``Level #2``."""
    found, seen = {}, Counter[str]()
    for _, (column, *_) in groupby(table.columns, lambda each: each.index):
        seen[column.key] += 1
        number = f" #{seen[column.key]}" if seen[column.key] > 1 or not column.heading else ""
        found[(column.heading + number).strip()] = column
    return found


@dataclass(frozen=True)
class Layout:
    """How one table is read. The guesser fills in what it does not say."""

    columns: dict[str, str] = field(default_factory=dict)
    confirmed: list[str] = field(default_factory=list)
    list_separator: str | None = None
    whole_names: list[str] = field(default_factory=list)
    passed_over: dict[str, list[str]] = field(default_factory=dict)

    def updated(self, table: Table, passed_over: dict[Column, list[str]]) -> "Layout":
        """As the table was read. A filter keeps what it passed over before."""
        columns = _by_heading(table) if table.grid.kind else {}
        return Layout(
            {heading: role_text(table, column) for heading, column in columns.items()},
            [heading for heading, column in columns.items() if column.chosen],
            table.syntax.loose or (self.list_separator if self.list_separator in LOOSE else ","),
            sorted(name for name in table.syntax.names if "," in name),
            {c.heading: sorted({*(self.knows(c) or ()), *map(clean, new)}) for c, new in passed_over.items()},
        )

    def fits(self, table: Table) -> bool:
        """It has most of the headings."""
        return 2 * len(set(map(key, self.columns)) & set(map(key, _by_heading(table)))) > len(self.columns)

    def knows(self, column: Column) -> list[str] | None:
        """The values that a filter on this column passed over, if there was one."""
        return next((each for name, each in self.passed_over.items() if key(name) == column.key), None)

    def apply(self, table: Table) -> list[Column]:
        """Gives the roles, asks about a column in use that is gone, and returns those that are new."""
        columns = {key(heading): column for heading, column in _by_heading(table).items()}
        confirmed = set(map(key, self.confirmed))
        for heading, role in self.columns.items():
            gone = f"the recipe's column {quoted(heading)} ({role}) is gone"
            if column := columns.pop(key(heading), None):
                give_role(table, column, role, chosen=key(heading) in confirmed)
            elif role == "ignore":
                table.note(gone)
            else:
                table.doubt(gone, [f"gone:{heading}"])
        return list(columns.values()) if self.columns else []


@dataclass(frozen=True)
class Recipe:
    choices: ReadOptions = field(default_factory=ReadOptions)
    layouts: dict[str, Layout] = field(default_factory=lambda: {kind: Layout() for kind in _KINDS.values()})
    """By the kind of table."""

    def edited(self, edits: ReadOptions) -> ReadOptions:
        """The choices, with whatever ``edits`` says in their place or added to them."""
        changes = {name: value for name, value in vars(edits).items() if value not in _UNSAID}
        if edits.groups or edits.groups_sheet:
            changes["needs"] = None
        elif edits.needs:
            changes["groups_sheet"] = None
        changes |= {name: {**getattr(self.choices, name), **getattr(edits, name)} for name in MAPPINGS}
        for name in SEQUENCES:
            changes[name] = tuple(dict.fromkeys((*getattr(self.choices, name), *getattr(edits, name))))
        return replace(self.choices, **changes)

    def text(self) -> str:
        parts = {"choices": {name: x for name, x in vars(self.choices).items() if name not in _NOT_CHOICES}}
        parts |= {title: vars(self.layouts[kind]) for title, kind in _KINDS.items()}
        said = {title: {k: x for k, x in part.items() if x not in _UNSAID} for title, part in parts.items()}
        return _PREAMBLE + tomli_w.dumps({"format": FORMAT, **said})

    @classmethod
    def load(cls, path: str | Path) -> "Recipe":
        try:
            return cls._of(tomllib.loads(source.read_bytes(path).decode("utf-8-sig")))
        except InputError as error:
            error.file = source.label(path)
            raise
        except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
            raise InputError(f"a recipe is TOML in UTF-8, and this is not: {error}", file=path) from None

    @classmethod
    def _of(cls, said: dict[str, Any]) -> "Recipe":
        if (found := said.pop("format", None)) != FORMAT:
            raise InputError(f"expected {FORMAT!r}, not {quoted(found)}", place="format")
        for title, part in said.items():
            if title not in ("choices", *_KINDS) or not isinstance(part, dict):
                raise InputError("expected the tables [choices], [resources] and [groups]", place=title)
            for name, value in part.items():
                if not _is_sound(title, name, value):
                    raise InputError(f"a recipe cannot have {quoted(value)} here", place=f"{title}.{name}")
        layouts = {kind: Layout(**said.get(title, {})) for title, kind in _KINDS.items()}
        for kind, layout in layouts.items():
            for role in layout.columns.values():
                parse_role(kind, role)
        return cls(ReadOptions.of(**said.get("choices", {})), layouts)


def _is_sound(title: str, name: str, value: object) -> bool:
    """As far as ``ReadOptions`` does not check it."""
    if title == "choices":
        return name not in _NOT_CHOICES and (name not in _CHOICES or _has_shape(value, _CHOICES[name]))
    is_a_sign = name != "list_separator" or value in (",", *LOOSE)
    return name in _LAYOUT and _has_shape(value, _LAYOUT[name]) and is_a_sign


def _has_shape(value: Any, types: tuple[type, ...]) -> bool:
    """It is of the first type, and all that it holds is of the next."""
    inner = value.values() if isinstance(value, dict) else value
    return isinstance(value, types[0]) and (not types[1:] or all(_has_shape(x, types[1:]) for x in inner))
