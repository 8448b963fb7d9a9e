"""Says how a table was read."""

from gscp_tui.formats.tables.choices import ROLES
from gscp_tui.formats.tables.table import Table

_MOST_COLUMNS = 40


def heading(table: Table, kind: str) -> str:
    grid = table.grid
    header = "no header" if table.header is None else f"header in {grid.row_name(table.header)}"
    sideways = f", one {kind} a column" if grid.turned else ""
    return f"{kind.capitalize()}s from {grid.title} ({grid.kind}, {header}{sideways})"


def meaning(role: str, kind: str) -> str:
    return ROLES[role].replace("skills", "needs") if kind == "group" else ROLES[role]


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
