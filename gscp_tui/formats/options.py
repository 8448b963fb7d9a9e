"""What a user can say about how a file is to be read. Flags, ``load`` and the preview all use these names."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.model.instance import MAX_COST
from gscp_tui.model.parameter import Parameter, suggestion

FORBID = "forbid"
_WAYS = ("rows", "columns")
CHECKED = {
    each.name: each
    for each in (
        Parameter("min_level", float, None, "The lowest level that counts as having a skill.", high=10**9),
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
            choices=("gscp", "scp", "rail", "steiner", "pace", "table"),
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

    @classmethod
    def of(cls, **values: Any) -> "ReadOptions":
        known = [each.name for each in fields(cls)]
        for name in values.keys() - known:
            raise InputError(f"there is no reading option {name!r}{suggestion(name, known)}")
        return cls(**{name: value for name, value in values.items() if value is not None})
