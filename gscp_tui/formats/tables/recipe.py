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
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.roles import give_role, parse_role, role_text
from gscp_tui.formats.tables.table import Column, Table
from gscp_tui.model.text import quoted

FORMAT = "gscp-recipe/1"
_KINDS = {"resources": "resource", "groups": "group"}
_NOT_CHOICES = ("groups", "costs", "recipe", "columns", "groups_columns")
_TEXTS = ("sheet", "groups_sheet", "costs_sheet", "separator", "list_separator", "encoding")
_UNSAID: tuple[object, ...] = (None, {}, ())
_PREAMBLE = """\
# How gscp-tui reads a spreadsheet. Use it with --recipe FILE.
# [choices] holds the reading flags, with _ for -. Under `columns`, each heading has its role.
# `confirmed` lists the columns whose role you gave, so that their cells raise no question.
"""


def by_heading(table: Table) -> dict[str, Column]:
    """A heading that is empty or repeats gets a number, as in ``Level #2``."""
    found: dict[str, Column] = {}
    seen: Counter[str] = Counter()
    for _, (column, *_) in groupby(table.columns, lambda each: each.index):
        seen[key(column.heading)] += 1
        times = seen[key(column.heading)]
        found[column.heading if column.heading and times == 1 else f"{column.heading} #{times}".strip()] = (
            column
        )
    return found


@dataclass(frozen=True)
class Layout:
    """The role of each column of one table, by its heading."""

    columns: dict[str, str] = field(default_factory=dict)
    confirmed: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, table: Table) -> "Layout":
        columns = by_heading(table)
        roles = {heading: role_text(table, column) for heading, column in columns.items()}
        return cls(roles, [heading for heading, column in columns.items() if column.chosen])

    def apply(self, table: Table) -> list[Column]:
        """Gives the roles, asks about a column in use that is gone, and returns those that are new."""
        columns = {key(heading): column for heading, column in by_heading(table).items()}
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
    choices: ReadOptions
    layouts: dict[str, Layout]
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
        said = vars(self.choices).items()
        choices = {name: value for name, value in said if value not in _UNSAID and name not in _NOT_CHOICES}
        layouts = {title: vars(self.layouts[kind]) for title, kind in _KINDS.items()}
        return _PREAMBLE + tomli_w.dumps({"format": FORMAT, "choices": choices, **layouts})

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
    if (title == "choices" and name == "spelling") or (title != "choices" and name == "columns"):
        return isinstance(value, dict) and all(isinstance(each, str) for each in value.values())
    if title != "choices":
        return (
            name == "confirmed" and isinstance(value, list) and all(isinstance(each, str) for each in value)
        )
    return name not in _NOT_CHOICES and (name not in _TEXTS or isinstance(value, str))
