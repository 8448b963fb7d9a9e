"""The cells of one sheet or text table, and how messages point at them."""

from dataclasses import dataclass, replace
from itertools import zip_longest

from gscp_tui.errors import InputError, Phrase
from gscp_tui.model.text import quoted


def letter(column: int) -> str:
    """A spreadsheet's name for a column, counted from 0."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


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

    def transposed(self) -> "Grid":
        rows = [list(row) for row in zip_longest(*self.rows, fillvalue="")]
        return replace(self, rows=rows, turned=not self.turned)

    def cell(self, row: int, column: int) -> str:
        """Such as ``C5``, in the file's own orientation."""
        return f"{letter(row)}{column + 1}" if self.turned else f"{letter(column)}{row + 1}"

    def row_name(self, row: int) -> str:
        return f"column {letter(row)}" if self.turned else f"row {row + 1}"

    def column_name(self, column: int) -> str:
        return str(column + 1) if self.turned else letter(column)

    def error(self, cause: str | Phrase, place: str | None = None) -> InputError:
        sheet = f"sheet {quoted(self.sheet)}" if self.sheet else None
        return InputError(cause, file=self.file, place=", ".join(filter(None, (sheet, place))) or None)
