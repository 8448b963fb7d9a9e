"""Chooses a table's header row, and which way round it lies, by what fits the other table."""

from collections.abc import Set

from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import clean, is_amount, key
from gscp_tui.formats.tables.layout import ROWS_SEARCHED, find_table
from gscp_tui.formats.tables.table import GRID, Table
from gscp_tui.model.text import quoted


def oriented(table: Table, other: Set[str] | None) -> Table:
    """``other`` holds the terms of the second table, if there is one."""
    orientation, header_row = table.options.orientation, table.options.header_row
    if header_row is None and other is not None and (better := _header_by_fit(table, other)) is not None:
        table = find_table(table.grid, table.kind, better + 1)
    if orientation == "columns" or (orientation is None and header_row != 0 and _lies_sideways(table, other)):
        untitled = table.grid.without([range(table.header or 0)])
        return find_table(untitled.transposed(), table.kind, table.columns[0].index + 1)
    if header_row is None and other is not None and _header_is_data(table, other):
        return find_table(table.grid, table.kind, 0)
    return table


def _header_by_fit(table: Table, other: Set[str]) -> int | None:
    """A row that names more of the other table's skills above marks or levels than the header does."""
    rows = {r: row[:200] for r, row in enumerate(table.grid.rows[: 2 * ROWS_SEARCHED]) if any(row)}

    def fit(r: int) -> int:
        found = 0
        if r != table.header and any(is_amount(cell) or cells.mark(cell) for cell in rows.get(r, ())):
            return 0
        for c, cell in enumerate(rows.get(r, ())):
            if key(cell) in other and not (cells.is_grade(cell) or headings.is_common(cell)):
                below = [row[c] for k, row in rows.items() if k > r and c < len(row) and clean(row[c])]
                found += all(map(cells.is_grade, below)) and not all(map(cells.is_blank, below))
        return found

    best = max(list(rows)[:ROWS_SEARCHED], key=fit, default=0)
    return best if fit(best) > (0 if table.header is None else fit(table.header)) else None


def _lies_sideways(table: Table, other: Set[str] | None) -> bool:
    """Skills run down the first column, and each further column is one resource or group."""
    if len(table.columns) < 2 or table.header is None:
        return False
    first, *rest = table.columns
    if first.mentions(headings.NAMING) and not first.mentions(v.HAS):
        return False
    if any(headings.says(value, v.HAS | v.NEEDS) for value in first.sample[:10]):
        return True
    details = v.LEVEL | v.HOW_MANY - {"n"} | v.NEEDS | v.HEADS | v.LEAST | v.MOST - {"max"}
    if table.kind == "group" and any(c.made_of(details, v.HAS) and c.stem == c.key for c in rest):
        return False
    values = [value for column in rest[:50] for value in column.sample[:20]]
    if sum(cells.is_grade(value) or is_amount(value) for value in values) < 0.7 * len(values):
        return False
    if other is None:
        return first.mentions(v.HAS)
    across = any(column.key in other and not column.is_common for column in rest)
    down = any(key(value) in other for value in first.sample)
    return down and (not across or first.says(v.HAS))


def _header_is_data(table: Table, other: Set[str]) -> bool:
    """What was taken for the header lists skills of the other table, above cells that are no marks."""
    if table.header is None or any(headings.is_heading(column.heading) for column in table.columns):
        return False
    wordy = (c for c in table.columns[1:] if not (c.is_graded or c.is_common or c.announces_skills))
    listing = [column for column in wordy if any(key(part) in other for part in lists.split(column.heading))]
    below = [key(part) for column in listing for value in column.sample for part in lists.split(value)]
    are_yes_and_no = len(set(below)) <= 2 < len(below) and not any(part in other for part in below)
    return bool(listing) and not are_yes_and_no


def spread_holders(table: Table) -> None:
    """Where a row is a skill with a list of those who have it, each of them gets a row."""
    names, skills = table.having("name"), table.lists
    if len(names) != 1 or len(skills) != 1 or table.having(*GRID, "id", "cost"):
        return
    column, skill = names[0], skills[0]
    if column.index < skill.index or len(skill.distinct) < len(skill.values) or skill.has_separators:
        return
    holders = [lists.split(value) for value in column.values]
    several = [each for each in holders if len(each) > 1]
    alone = {key(each[0]) for each in holders if len(each) == 1}
    example = column.cleaned[holders.index(several[0])] if several else ""
    if "," in example and all(len(each) == 2 and alone.isdisjoint(map(key, each)) for each in several):
        table.doubt(f"{quoted(example)} is read as one name", ["commas-in-names"], "put ';' between several")
    elif several:
        table.take([k for k, each in enumerate(holders) for _ in each])
        column.rewrite(name for each in holders for name in each)
        table.note(f"{table.label(column)} lists those who have each row's skill")
