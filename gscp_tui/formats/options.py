"""What a user can say about how a file is to be read. Flags, ``load`` and the preview all use these names."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError, Option
from gscp_tui.model.instance import MAX_COST
from gscp_tui.model.parameter import Parameter, suggestion
from gscp_tui.model.rules import MAX_COUNT

FORBID, SPACE, NO_SHEET = "forbid", "space", "none"
DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
SCALE, KEEP = "scale", "keep"
SHEET_ROLES = ("away", "days_off", "days_on", "allow", "forbid", "apart", "together", "ignore")
_FATES = ("skip", "keep")
_WAYS = ("rows", "columns")
MAPPINGS = ("columns", "groups_columns", "only", "groups_only", "other_sheets", "spelling")
SEQUENCES = ("match", "accept", "leave_out", "groups_leave_out")
CHECKED = {
    each.name: each
    for each in (
        Parameter(
            "min_level",
            float,
            None,
            "The lowest level that counts, for a need with no level of its own.",
            high=10**9,
        ),
        Parameter(
            "need_numbers",
            str,
            None,
            "What a plain number in a need is.",
            choices=("count", "level", "total"),
        ),
        Parameter(
            "date_order",
            str,
            None,
            "How a date such as 03/04/2031 is read.",
            choices=(DAY_FIRST, MONTH_FIRST),
        ),
        Parameter(
            "year", int, None, "The year of the first date, where dates have none.", low=1900, high=9000
        ),
        Parameter(
            "weekly_hours",
            str,
            None,
            "Whether a limit for a week or a month is scaled to the plan's length.",
            choices=(SCALE, KEEP),
        ),
        Parameter(
            "daily_pay",
            str,
            None,
            "Whether a cost for a day is multiplied by the days that a group lasts.",
            choices=(SCALE, KEEP),
        ),
        Parameter("min_size", int, None, "The fewest members of every group.", high=MAX_COUNT),
        Parameter("max_size", int, None, "The most members of every group.", high=MAX_COUNT),
        Parameter(
            "max_groups", int, None, "The most groups that each resource can join.", low=1, high=MAX_COUNT
        ),
        Parameter("place_all", bool, None, "Every resource must be in a group."),
        Parameter("one_role", bool, None, "In every group, a member fills at most one place."),
        Parameter(
            "decimal", str, None, "The decimal sign of costs such as 1,200.", choices=("point", "comma")
        ),
        Parameter(
            "same_name",
            str,
            None,
            "Rows of one name are one resource, or several.",
            choices=("merge", "separate"),
        ),
        Parameter("hidden_rows", str, None, "Whether hidden rows count.", choices=_FATES),
        Parameter("struck_rows", str, None, "Whether rows with a struck-out name count.", choices=_FATES),
        Parameter("header_row", int, None, "The resources' header row; 0 if none.", high=10**6),
        Parameter("groups_header_row", int, None, "The groups' header row; 0 if none.", high=10**6),
        Parameter(
            "orientation", str, None, "Whether resources are the table's rows or its columns.", choices=_WAYS
        ),
        Parameter("groups_orientation", str, None, "The same for the groups.", choices=_WAYS),
        Parameter(
            "input_format",
            str,
            None,
            "The file's format, where its content does not tell.",
            choices=("gscp", "scp", "rail", "steiner", "pace", "ptask", "table"),
        ),
    )
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None and empty mean "find it out from the file"."""

    groups: str | Path | None = None
    """The table of groups, where the main file holds only resources."""
    min_level: float | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """A role for a column of the resources, which is named by its header or its letter."""
    groups_columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    groups_sheet: str | None = None
    header_row: int | None = None
    groups_header_row: int | None = None
    orientation: str | None = None
    groups_orientation: str | None = None
    empty_cost: float | str | None = None
    """What an empty cost cell stands for: a number, or ``"forbid"``."""
    same_name: str | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    input_format: str | None = None
    needs: str | None = None
    """In place of a table of groups: one group's needs as a list, or ``"all"``."""
    need_numbers: str | None = None
    date_order: str | None = None
    year: int | None = None
    weekly_hours: str | None = None
    daily_pay: str | None = None
    list_separator: str | None = None
    """The characters between the items of a list, or ``"space"``."""
    costs: str | Path | None = None
    """A table of costs for pairs."""
    costs_sheet: str | None = None
    only: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For a column, the values whose rows are kept."""
    groups_only: Mapping[str, Sequence[str]] = field(default_factory=dict)
    leave_out: Sequence[str] = ()
    """The names of resources to leave out."""
    groups_leave_out: Sequence[str] = ()
    hidden_rows: str | None = None
    struck_rows: str | None = None
    other_sheets: Mapping[str, str] = field(default_factory=dict)
    """One of ``SHEET_ROLES`` for each further sheet of a workbook."""
    spelling: Mapping[str, str] = field(default_factory=dict)
    """For a misspelt skill, the one that is meant."""
    accept: Sequence[str] = ()
    """The doubts that are settled by taking the file as it stands, as their questions name them."""
    recipe: str | Path | None = None
    """A file of saved choices. The other options are edits to it."""
    skip_rows: str | None = None
    """Such as ``"2-3,7"``."""
    groups_skip_rows: str | None = None
    match: Sequence[str] = ()
    """The columns on which a resource and its group must agree."""
    min_size: int | None = None
    max_size: int | None = None
    max_groups: int | None = None
    place_all: bool | None = None
    one_role: bool | None = None

    def __post_init__(self) -> None:
        for name, parameter in CHECKED.items():
            if getattr(self, name) is not None:
                parameter.check(getattr(self, name))
        if self.empty_cost not in (None, FORBID):
            try:
                cost = float(str(self.empty_cost))
            except ValueError:
                cost = math.nan
            if not 0 <= cost <= MAX_COST:
                raise InputError(
                    f"expected a cost or {FORBID!r}, not {self.empty_cost!r}", place="empty cost"
                )
            object.__setattr__(self, "empty_cost", cost)
        if self.separator in ("tab", "\\t"):
            object.__setattr__(self, "separator", "\t")
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise InputError(f"expected one character or 'tab', not {self.separator!r}", place="separator")
        self._settle_lists()
        for name in ("skip_rows", "groups_skip_rows"):
            row_ranges(getattr(self, name) or "")
        if self.needs is not None and (self.groups is not None or self.groups_sheet is not None):
            raise InputError("give either a table of groups or one group's needs, not both", place="needs")
        if self.needs is not None and not self.needs.strip():
            raise InputError("expected a list of skills, or 'all'", place="needs")
        if None not in (self.min_size, self.max_size) and (self.min_size or 0) > (self.max_size or 0):
            raise InputError(f"{self.min_size} is above the max size of {self.max_size}", place="min size")

    def _settle_lists(self) -> None:
        """From Python, one value may stand for a list of them, and a list for its text."""
        for name in MAPPINGS:
            if not isinstance(value := getattr(self, name), Mapping):
                raise InputError(f"expected a value for each name, not {value!r}", place=name)
        for role in set(map(str, self.other_sheets.values())).difference(SHEET_ROLES):
            raise InputError(f"expected one of {', '.join(SHEET_ROLES)}, not {role!r}", place="other sheet")
        settled: dict[str, Any] = {name: _texts(getattr(self, name)) for name in SEQUENCES}
        for name in ("only", "groups_only"):
            settled[name] = {column: _texts(values) for column, values in getattr(self, name).items()}
        settled["list_separator"] = SPACE if self.list_separator == " " else self.list_separator or None
        for name, joint in (("needs", "; "), ("skip_rows", ","), ("groups_skip_rows", ",")):
            if getattr(self, name) is not None:
                settled[name] = joint.join(_texts(getattr(self, name)))
        for name, value in settled.items():
            object.__setattr__(self, name, value)

    @property
    def files(self) -> list[str | Path]:
        """Those that are read beside the main one."""
        return [file for file in (self.groups, self.costs, self.recipe) if file is not None]

    @property
    def needs_all(self) -> bool:
        return self.needs == "all"

    def for_table(self, kind: str) -> "ReadOptions":
        """For the groups, each option such as ``groups_sheet`` also stands under the name ``sheet``."""
        paired = [name for name in vars(self) if name.startswith("groups_") and kind == "group"]
        return replace(self, **{name.removeprefix("groups_"): getattr(self, name) for name in paired})

    def answered(self, answer: Option) -> "ReadOptions":
        """With one of the options that a question offers."""
        name, values = answer.name.removeprefix("no_"), answer.values
        now = getattr(self, name)
        value: Any
        if name.endswith("only"):
            value = {**now, **parse_only(values)}
        elif name in MAPPINGS:
            value = {**now, **dict(split_pairs(values, "NAME=VALUE", name))}
        elif name in SEQUENCES:
            value = (*now, *values)
        elif name.endswith("skip_rows"):
            value = [*filter(None, [now]), *values]
        elif not values:
            value = name == answer.name
        else:
            value = CHECKED[name].parse(values[0]) if name in CHECKED else values[0]
        return replace(self, **{name: value})

    @classmethod
    def of(cls, **values: Any) -> "ReadOptions":
        known = [each.name for each in fields(cls)]
        for name in values.keys() - known:
            raise InputError(f"there is no reading option {name!r}{suggestion(name, known)}")
        return cls(**{name: value for name, value in values.items() if value is not None})


def _texts(values: object) -> tuple[str, ...]:
    return (
        tuple(map(str, values))
        if isinstance(values, Iterable) and not isinstance(values, str)
        else (str(values),)
    )


def row_ranges(text: str) -> list[range]:
    """The rows in ``2-3,7``, counted from 0."""
    ranges = []
    for part in text.split(",") if text else ():
        ends = re.fullmatch(r" *([0-9]{1,9}) *(?:[-:] *([0-9]{1,9}) *)?", part)
        if not ends or not 0 < int(ends[1]) <= int(ends[2] or ends[1]):
            raise InputError(f"expected rows such as 2-3,7, not {text!r}", place="skip rows")
        ranges.append(range(int(ends[1]) - 1, int(ends[2] or ends[1])))
    return ranges


def split_pairs(texts: Iterable[str], example: str, place: str) -> list[tuple[str, str]]:
    """The two sides of each ``COLUMN=VALUE``."""
    pairs = []
    for text in texts:
        column, equals, value = text.rpartition("=")
        if not equals:
            raise InputError(f"expected {example}, not {text!r}", place=place)
        pairs.append((column, value))
    return pairs


def parse_only(texts: Iterable[str], place: str = "only") -> dict[str, list[str]]:
    only: dict[str, list[str]] = {}
    for column, value in split_pairs(texts, "COLUMN=VALUE, such as 'Status=Available'", place):
        only.setdefault(column, []).append(value)
    return only
