"""One try at reading a spreadsheet, kept whole or as far as it got."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gscp_tui.display.text import without_folder
from gscp_tui.errors import InputError, OpenQuestions, Option, Phrase, Question
from gscp_tui.formats import source
from gscp_tui.formats.options import CHECKED, MAPPINGS, SEQUENCES, ReadOptions
from gscp_tui.formats.reading import open_roster
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.roster import Roster
from gscp_tui.formats.tables.table import Table
from gscp_tui.model.diagnosis.reasons import instant_proof
from gscp_tui.model.instance import Instance
from gscp_tui.model.parameter import Parameter

_YES_NO = {"yes": True, "no": False}
_JOINT = "; "


def _optional(name: str) -> Parameter:
    parameter = CHECKED[name]
    return replace(parameter, kind=str, choices=("auto", *(parameter.choices or _YES_NO)), default="auto")


SETTINGS = (
    CHECKED["min_level"],
    Parameter("empty_cost", str, None, "What an empty cost stands for: a number, or forbid."),
    *map(_optional, ("need_numbers", "same_name", "decimal", "date_order", "weekly_hours", "daily_pay")),
    CHECKED["year"],
    Parameter("only", str, None, "The rows to keep, as COLUMN=VALUE. Semicolons separate several."),
    Parameter("groups_only", str, None, "The same for the groups alone."),
    *map(_optional, ("hidden_rows", "struck_rows")),
    Parameter("leave_out", str, None, "The names of resources to leave out. Semicolons separate several."),
    Parameter("groups_leave_out", str, None, "The same for the groups."),
    Parameter("other_sheets", str, None, "What further sheets say, as NAME=ROLE."),
    Parameter("spelling", str, None, "Misspelt skills, as WRITTEN=MEANT."),
    Parameter("accept", str, None, "The doubts that you settled by taking the file as it stands."),
    Parameter("recipe", str, None, "A saved recipe, which all else here edits."),
    Parameter("skip_rows", str, None, "Rows of the resources to leave out, such as 2-3,7."),
    Parameter("groups_skip_rows", str, None, "The same for the groups."),
    Parameter("match", str, None, "Columns on which a pair must agree. Semicolons separate several."),
    Parameter("needs", str, None, "In place of a table of groups: one group's needs, or all."),
    *(CHECKED[name] for name in ("min_size", "max_size", "max_groups")),
    *map(_optional, ("place_all", "one_role")),
    Parameter("costs", str, None, "A file of costs for pairs."),
    Parameter("costs_sheet", str, None, "The sheet of costs for pairs, or none."),
    Parameter("sheet", str, None, "The sheet of resources, by name or number."),
    Parameter("groups_sheet", str, None, "The sheet of groups, by name or number."),
    CHECKED["header_row"],
    CHECKED["groups_header_row"],
    *map(_optional, ("orientation", "groups_orientation")),
    Parameter("list_separator", str, None, "What separates the skills within a cell: characters, or space."),
    Parameter("separator", str, None, "What separates the cells of a text table: a character, or tab."),
    Parameter("encoding", str, None, "The text's encoding, such as cp1250."),
)
_MOVE_COLUMNS = ("sheet", "header_row", "orientation")
_KEYS = {"groups": "o", "columns": "*", "groups_columns": "*"}


@dataclass
class Attempt:
    roster: Roster | None = None
    instance: Instance | None = None
    error: InputError | None = None
    no_cover: str | None = None

    def tables(self) -> list[Table]:
        return self.roster.tables if self.roster else []

    def columns(self) -> list[tuple[Table, Column]]:
        return [(table, column) for table in self.tables() for column in table.columns]


def attempt(path: Path, options: ReadOptions) -> Attempt:
    made = Attempt()
    try:
        made.roster = open_roster(path, options)
        made.instance = made.roster.instance(source.stem(path))
        made.no_cover = instant_proof(made.instance)
    except InputError as error:
        made.error = error
    return made


def setting_values(options: ReadOptions) -> dict[str, Any]:
    """As the form shows them."""
    values = {each.name: getattr(options, each.name) for each in SETTINGS}
    values |= {name: "yes" if value else "no" for name, value in values.items() if isinstance(value, bool)}
    values |= {name: _JOINT.join(values[name]) for name in SEQUENCES}
    for name in values.keys() & set(MAPPINGS):
        said = {left: [right] if isinstance(right, str) else right for left, right in values[name].items()}
        values[name] = _JOINT.join(f"{left}={each}" for left, several in said.items() for each in several)
    return values | {"separator": "tab" if options.separator == "\t" else options.separator}


def with_settings(options: ReadOptions, values: dict[str, Any]) -> ReadOptions:
    """Roles given to columns are dropped when another sheet, header or orientation changes the columns."""
    changes: dict[str, Any] = {each.name: values.get(each.name) for each in SETTINGS}
    changes |= {each.name: None for each in SETTINGS if each.choices and changes[each.name] == "auto"}
    changes |= {name: _YES_NO.get(changes[name]) for name in ("place_all", "one_role")}
    for name in changes.keys() & {*MAPPINGS, *SEQUENCES}:
        parts = [part.strip() for part in (changes[name] or "").split(_JOINT.strip()) if part.strip()]
        changes[name] = getattr(ReadOptions().answered(Option(name, *parts)), name)
    changes |= {name: Path(changes[name]).expanduser() for name in ("costs", "recipe") if changes[name]}
    changes |= {"groups": None, "groups_sheet": None} if changes["needs"] else {}
    for side in ("", "groups_"):
        if any(changes[side + name] != getattr(options, side + name) for name in _MOVE_COLUMNS):
            changes[side + "columns"] = {}
    return replace(options, **changes)


def with_role(options: ReadOptions, table: Table, column: Column, role: str | None) -> ReadOptions:
    """None leaves the role to be found out again."""
    field = "groups_columns" if table.kind == "group" else "columns"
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
        if option.name.startswith("no_"):
            return "no"
        if label := unnamed.pop(option.name, None):
            return " ".join([f"'{label}' (key =)", *option.values])
        return " ".join(option.values) or str(option)

    shorter = copy(phrase)
    shorter.parts = tuple(_one_key_for_all_roles(phrase.parts))
    return shorter.worded(name)


def _one_key_for_all_roles(parts: Sequence[str | Option]) -> list[str | Option]:
    """The key that changes a column offers every role, so a choice of roles names it once."""
    kept: list[str | Option] = []
    for part in parts:
        names = [each.name if isinstance(each, Option) else each for each in (*kept[-2:], part)]
        if isinstance(part, Option) and part.name in _KEYS and names == [part.name, " or ", part.name]:
            kept.pop()
        else:
            kept.append(part)
    return kept


def first_question(error: InputError | None) -> Question | None:
    errors = error.questions if isinstance(error, OpenQuestions) else [error]
    return next((each for each in errors if isinstance(each, Question)), None)


def answer_label(answer: Option) -> str:
    return f"{answer.name.replace('_', ' ')} {', '.join(answer.values)}".strip()


def complaints(error: InputError | None) -> list[str]:
    """One for each open question."""
    if isinstance(error, OpenQuestions):
        return [f"{k}. {complaint(each)}" for k, each in enumerate(error.questions, 1)]
    return [complaint(error)] if error else []


def complaint(error: InputError) -> str:
    return without_folder(InputError(in_keys(error.phrase), file=error.file, place=error.place))
