"""The cells of one sheet or text table, and how messages point at them."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import NamedTuple

from gscp_tui.errors import InputError, Option, Phrase
from gscp_tui.model.text import quoted

ERRORS = r"#(?:(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|ERROR|BEZUG|WERT|ZAHL)!|NAME\?|N/A|NV)|Err:5\d\d"
"""What spreadsheets show in a cell whose formula failed."""
_ERROR = re.compile(ERRORS)


def letter(column: int) -> str:
    """A spreadsheet's name for a column, counted from 0."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def errors_in(rows: list[list[str]]) -> dict[tuple[int, int], str]:
    """As ``Grid.faults``, for errors that have become text."""
    signed = (
        (r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell.startswith(("#", "Err:"))
    )
    return {(r, c): "an error" for r, c in signed if _ERROR.fullmatch(rows[r][c].strip())}


class Remark(Phrase):
    """Something about the reading that the roles of the columns do not tell."""

    def __init__(self, *parts: str | Option, warning: bool = False) -> None:
        super().__init__(*parts)
        self.warning = warning

    @property
    def text(self) -> str:
        """Without the word "warning"."""
        return super().worded(str)

    def worded(self, name: Callable[[Option], str]) -> str:
        return "warning: " * self.warning + super().worded(name)


class Merge(NamedTuple):
    """Merged cells, with both ends included. Only the first holds the text."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Grid:
    file: str
    rows: list[list[str]]
    """As in the file, empty ones too. Their lengths may differ."""
    kind: str
    """Such as "UTF-8, separated by commas"."""
    sheet: str | None = None
    separator: str | None = None
    turned: bool = False
    """The file's columns are the rows here."""
    faults: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """The cells that have no value, by row and column, with what their text is instead."""
    merges: Collection[Merge] = ()
    struck: Collection[tuple[int, int]] = ()
    """The cells, by row and column, in which all or some of the text is struck out. None is empty."""
    hidden: Collection[int] = ()
    """The rows that are hidden, by hand or by a filter."""
    hidden_columns: Collection[int] = ()
    is_hidden_sheet: bool = False
    numbers: Collection[str] = ()
    """Texts such as 1.234 that were stored as numbers, so that their point is a decimal sign."""
    remarks: Collection[Remark] = ()
    unseen: str = ""
    """Why only the values could be read, and not what is hidden or struck out."""

    @property
    def title(self) -> str:
        return self.sheet or ""

    def transposed(self) -> "Grid":
        return replace(
            self,
            rows=[list(row) for row in zip_longest(*self.rows, fillvalue="")],
            turned=not self.turned,
            faults={(c, r): what for (r, c), what in self.faults.items()},
            merges=[Merge(each.left, each.top, each.right, each.bottom) for each in self.merges],
            struck={(c, r) for r, c in self.struck},
            hidden=self.hidden_columns,
            hidden_columns=self.hidden,
        )

    def without(self, ranges: Collection[range]) -> "Grid":
        """With these rows empty, so that the others keep their numbers."""
        if not ranges:
            return self
        rows = list(self.rows)
        for each in ranges:
            rows[each.start : each.stop] = [[]] * len(rows[each.start : each.stop])
        faults = {at: what for at, what in self.faults.items() if rows[at[0]]}
        return replace(self, rows=rows, faults=faults, struck={at for at in self.struck if rows[at[0]]})

    def cell(self, row: int, column: int) -> str:
        """Such as ``C5``, in the file's own orientation."""
        return f"{letter(row)}{column + 1}" if self.turned else f"{letter(column)}{row + 1}"

    def row_number(self, row: int) -> int:
        """What a flag calls the row."""
        return row + 1

    def row_name(self, row: int) -> str:
        return f"column {letter(row)}" if self.turned else f"row {row + 1}"

    def column_name(self, column: int) -> str:
        return str(column + 1) if self.turned else letter(column)

    def called(self, file: str) -> str:
        return file + f", sheet {quoted(self.sheet)}" * bool(self.sheet)

    def error(self, cause: str | Phrase, place: str | None = None) -> InputError:
        sheet = f"sheet {quoted(self.sheet)}" if self.sheet else None
        return InputError(cause, file=self.file, place=", ".join(filter(None, (sheet, place))) or None)
