"""Says how a table was read."""

from pathlib import PurePath

from gscp_tui.formats.tables.roles import ROLES
from gscp_tui.formats.tables.table import Table
from gscp_tui.model.text import quoted

_MOST_COLUMNS = 40
TITLES = {"resource": "Resources", "group": "Groups", "pair": "Costs"}


def heading(table: Table, file: str) -> str:
    """``file`` is what to call the table's file."""
    grid = table.grid
    title = f"{file}, sheet {quoted(grid.sheet)}" if grid.sheet else file
    header = "no header" if table.header is None else f"header in {grid.row_name(table.header)}"
    sideways = f", one {table.kind.replace('pair', 'resource')} a column" if grid.turned else ""
    return f"{TITLES[table.kind]} from {title}" + f" ({grid.kind}, {header}{sideways})" * bool(grid.kind)


def roles(table: Table) -> list[str]:
    """A line for each role, with the columns that have it."""
    lines = []
    for role, meaning in ROLES[table.kind].items():
        labels = [
            table.label(column) + (f" for {column.subject}" if role == "cost" and column.subject else "")
            for column in table.having(role)
            if role != "ignore" or not column.settled
        ]
        if len(labels) > _MOST_COLUMNS:
            labels[_MOST_COLUMNS:] = [f"and {len(labels) - _MOST_COLUMNS:,} more"]
        if labels:
            lines.append(f"{meaning}: {', '.join(labels)}")
    return lines


def source(table: Table) -> str:
    """What a warning calls the table. It has no folder, since warnings travel with exports."""
    grid = table.grid
    return PurePath(grid.file).name + f", sheet {quoted(grid.sheet)}" * bool(grid.sheet)
