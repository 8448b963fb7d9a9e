"""Says how a table was read."""

from collections.abc import Callable

from gscp_tui.errors import Option, Phrase
from gscp_tui.formats.tables.choices import ROLES
from gscp_tui.formats.tables.table import Table
from gscp_tui.model.text import quoted

_MOST_COLUMNS = 40
_FOR_GROUPS = ROLES | {"skills": "list of needs", "mark": "needs, as marks", "level": "needs, as levels"}


class Remark(Phrase):
    """Something about the reading that the roles of the columns do not tell."""

    def __init__(self, *parts: str | Option, warning: bool = False) -> None:
        super().__init__(*parts)
        self.warning = warning

    def worded(self, name: Callable[[Option], str]) -> str:
        return "warning: " * self.warning + super().worded(name)


def heading(table: Table, kind: str, file: str) -> str:
    """``file`` is what to call the table's file."""
    grid = table.grid
    title = f"{file}, sheet {quoted(grid.sheet)}" if grid.sheet else file
    header = "no header" if table.header is None else f"header in {grid.row_name(table.header)}"
    sideways = f", one {kind} a column" if grid.turned else ""
    return f"{kind.capitalize()}s from {title} ({grid.kind}, {header}{sideways})"


def meaning(role: str, kind: str) -> str:
    return (_FOR_GROUPS if kind == "group" else ROLES)[role]


def roles(table: Table, kind: str) -> list[str]:
    """A line for each role, with the columns that have it."""
    lines = []
    for role in ROLES:
        labels = [
            table.label(column) + (f" for {column.subject}" if role == "cost" and column.subject else "")
            for column in table.having(role)
        ]
        if len(labels) > _MOST_COLUMNS:
            labels[_MOST_COLUMNS:] = [f"and {len(labels) - _MOST_COLUMNS:,} more"]
        if labels:
            lines.append(f"{meaning(role, kind)}: {', '.join(labels)}")
    return lines
