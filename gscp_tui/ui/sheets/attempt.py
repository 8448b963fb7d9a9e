"""One try at reading a spreadsheet, kept whole or as far as it got."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError, Option, Phrase
from gscp_tui.formats import source
from gscp_tui.formats.options import CHECKED, ReadOptions
from gscp_tui.formats.reading import open_roster
from gscp_tui.formats.tables.roster import Roster
from gscp_tui.formats.tables.table import Column, Table
from gscp_tui.model.diagnosis import instant_proof
from gscp_tui.model.instance import Instance
from gscp_tui.model.parameter import Parameter
from gscp_tui.ui.text import without_folder


def _optional(name: str) -> Parameter:
    parameter = CHECKED[name]
    return replace(parameter, choices=("auto", *parameter.choices), default="auto")


SETTINGS = (
    CHECKED["min_level"],
    Parameter("empty_cost", str, None, "What an empty cost stands for: a number, or forbid."),
    *map(_optional, ("same_name", "decimal")),
    Parameter("sheet", str, None, "The sheet of resources, by name or number."),
    Parameter("groups_sheet", str, None, "The sheet of groups, by name or number."),
    CHECKED["header_row"],
    CHECKED["groups_header_row"],
    *map(_optional, ("orientation", "groups_orientation")),
    Parameter("separator", str, None, "What separates the cells of a text table: a character, or tab."),
    Parameter("encoding", str, None, "The text's encoding, such as cp1250."),
)
_MOVE_COLUMNS = ("sheet", "header_row", "orientation")
_KEYS = {"groups": "g", "columns": "c", "groups_columns": "c"}


@dataclass
class Attempt:
    roster: Roster | None = None
    instance: Instance | None = None
    error: InputError | None = None
    no_cover: str | None = None

    def tables(self) -> list[tuple[str, Table]]:
        return [("resource", self.roster.resources), ("group", self.roster.groups)] if self.roster else []

    def columns(self) -> list[tuple[str, Table, Column]]:
        return [(kind, table, column) for kind, table in self.tables() for column in table.columns]


def attempt(path: Path, options: ReadOptions) -> Attempt:
    made = Attempt()
    try:
        made.roster = open_roster(path, options)
        made.instance = made.roster.instance(source.stem(path))
        made.no_cover = instant_proof(made.instance)
    except InputError as error:
        made.error = error
    return made


def with_settings(options: ReadOptions, values: dict[str, Any]) -> ReadOptions:
    """Roles given to columns are dropped when another sheet, header or orientation changes the columns."""
    changes: dict[str, Any] = {each.name: values.get(each.name) for each in SETTINGS}
    changes |= {each.name: None for each in SETTINGS if each.choices and changes[each.name] == "auto"}
    for side in ("", "groups_"):
        if any(changes[side + name] != getattr(options, side + name) for name in _MOVE_COLUMNS):
            changes[side + "columns"] = {}
    return replace(options, **changes)


def with_role(options: ReadOptions, kind: str, table: Table, column: Column, role: str | None) -> ReadOptions:
    """None leaves the role to be found out again."""
    field = "groups_columns" if kind == "group" else "columns"
    reference = "$" + table.reference(column)
    roles = {name: each for name, each in getattr(options, field).items() if name != reference}
    if role == "cost":  # there is only one, so the choice moves
        roles = {name: each for name, each in roles.items() if each != role}
    changes: dict[str, Any] = {field: roles | ({reference: role} if role else {})}
    return replace(options, **changes)


def in_keys(phrase: Phrase) -> str:
    """The words, with the dashboard's keys in place of flags. A setting's key is given only once."""
    unnamed = {each.name: each.label for each in SETTINGS}

    def name(option: Option) -> str:
        if option.name in _KEYS:
            return f"the key {_KEYS[option.name]}"
        if label := unnamed.pop(option.name, None):
            return " ".join([f"'{label}' (key s)", *option.values])
        return " ".join(option.values) or str(option)

    return phrase.worded(name)


def complaint(error: InputError) -> str:
    return without_folder(InputError(in_keys(error.phrase), file=error.file, place=error.place))
