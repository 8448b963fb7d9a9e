"""Chooses a table's header row, and which way round it lies, by what fits the other table."""

from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.guess.terms import Terms, is_graded
from gscp_tui.formats.tables.layout import NAMING, ROWS_SEARCHED, find_table
from gscp_tui.formats.tables.money import is_amount
from gscp_tui.formats.tables.table import Table


def oriented(table: Table, other: Terms | None, orientation: str | None, header_row: int | None) -> Table:
    """``other`` is None where there is no second table."""
    if header_row is None and other and (better := _header_by_fit(table, other)) is not None:
        table = find_table(table.grid, table.kind, better + 1)
    if orientation == "columns" or (orientation is None and header_row != 0 and _lies_sideways(table, other)):
        untitled = table.grid.without([range(table.header or 0)])
        return find_table(
            untitled.transposed(), table.kind, table.columns[0].index + 1 if table.columns else None
        )
    if header_row is None and other and _header_is_data(table, other):
        return find_table(table.grid, table.kind, 0)
    return table


def _header_by_fit(table: Table, other: Terms) -> int | None:
    """A row that names more of the other table's skills above marks or levels than the header does."""
    rows = {r: row[:200] for r, row in enumerate(table.grid.rows[: 2 * ROWS_SEARCHED]) if any(row)}

    def fit(r: int) -> int:
        found = 0
        if r != table.header and any(is_amount(cell) or cells.mark(cell) for cell in rows[r] if clean(cell)):
            return 0
        for c, cell in enumerate(rows.get(r, ())):
            if key(cell) in other and not (cells.is_grade(cell) or headings.is_common(cell)):
                below = [row[c] for k, row in rows.items() if k > r and c < len(row) and clean(row[c])]
                found += all(map(cells.is_grade, below)) and not all(map(cells.is_blank, below))
        return found

    best = max(list(rows)[:ROWS_SEARCHED], key=fit, default=None)
    return (
        best if best is not None and fit(best) > (0 if table.header is None else fit(table.header)) else None
    )


def _lies_sideways(table: Table, other: Terms | None) -> bool:
    """Skills run down the first column, and each further column is one resource or group."""
    if len(table.columns) < 2 or table.header is None:
        return False
    first, *rest = table.columns
    if headings.mentions(first.heading, NAMING) and not headings.mentions(first.heading, v.HAS):
        return False
    if any(headings.says(value, v.HAS | v.NEEDS) for value in first.sample[:10]):
        return True
    details = v.LEVEL | v.HOW_MANY - {"n"} | v.NEEDS | v.HEADS | v.LEAST | v.MOST - {"max"}
    if (
        any(
            headings.made_of(column.heading, details, v.HAS)
            for column in rest
            if not column.heading[-1:].isdigit()
        )
        and table.kind == "group"
    ):
        return False
    values = [value for column in rest[:50] for value in column.sample[:20]]
    if sum(cells.is_grade(value) or is_amount(value) for value in values) < 0.7 * len(values):
        return False
    if other is None:
        return headings.mentions(first.heading, v.HAS)
    across = any(key(column.heading) in other and not headings.is_common(column.heading) for column in rest)
    down = any(key(value) in other for value in first.sample)
    return down and (not across or headings.says(first.heading, v.HAS))


def _header_is_data(table: Table, other: Terms) -> bool:
    """What was taken for the header lists skills of the other table, above cells that are no marks."""
    if table.header is None or any(headings.is_heading(column.heading) for column in table.columns):
        return False
    listing = [
        column
        for column in table.columns[1:]
        if not is_graded(column)
        and not (headings.is_common(column.heading) or headings.announces_skills(column.heading))
        and any(key(part) in other for part in lists.split(column.heading))
    ]
    below = [key(part) for column in listing for value in column.sample for part in lists.split(value)]
    are_yes_and_no = len(set(below)) <= 2 < len(below) and not any(part in other for part in below)
    return bool(listing) and not are_yes_and_no
