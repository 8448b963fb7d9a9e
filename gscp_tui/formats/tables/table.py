"""Finds the table in a grid: its header, its rows, and which way round it lies."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, zip_longest

from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.money import is_amount
from gscp_tui.model.text import quoted

_ROWS_SEARCHED = 25
_SAMPLE = 200
_NAMING = headings.NAME | headings.NAME_PART | headings.RESOURCE | headings.GROUP | headings.ID


@dataclass(eq=False)
class Column:
    index: int
    heading: str
    values: tuple[str, ...]
    role: str = ""
    """One of ``roles.ROLES``; empty until it is decided."""
    subject: str = ""
    """The skill of a mark or level column, or the group of a cost column."""
    chosen: bool = False
    """The user gave the role."""

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that hold something."""
        return list(islice((value for value in self.values if value and not cells.is_blank(value)), _SAMPLE))

    @cached_property
    def distinct(self) -> dict[str, None]:
        return dict.fromkeys(self.values)


@dataclass
class Table:
    grid: Grid
    header: int | None
    rows: list[int]
    """Where in the grid each value of a column comes from."""
    columns: list[Column]
    skipped: list[int] = field(default_factory=list)
    """Totals, footnotes and repeats of the header."""

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def label(self, column: Column) -> str:
        return quoted(column.heading) if column.heading else f"column {self.grid.column_name(column.index)}"

    def reference(self, column: Column) -> str:
        """What a flag can call the column."""
        return self.grid.column_name(column.index)

    def place(self, k: int, column: Column) -> str:
        row, heading = self.rows[k], f", {quoted(column.heading)}" if column.heading else ""
        return f"cell {self.grid.cell(row, column.index)} ({self.grid.row_name(row)}{heading})"

    def vocabulary(self) -> set[str]:
        """Every word that could be a skill: headings, and the items of columns that hold text."""
        found = {key(column.heading) for column in self.columns}
        for column in self.columns:
            listing = headings.mentions(column.heading, headings.HAS | headings.NEEDS)
            if listing or not all(is_amount(value) or cells.is_grade(value) for value in column.sample[:20]):
                for value in islice(column.distinct, None if listing else 20_000):
                    for item in cells.items(value):
                        found.update((key(item), key((cells.with_level(item) or [item])[0])))
        return found - {""}


def find_table(grid: Grid, header_row: int | None = None) -> Table:
    """``header_row`` counts from 1; 0 says that there is no header."""
    filled = [r for r, row in enumerate(grid.rows) if any(map(clean, row))]
    if not filled:
        raise grid.error("the table is empty")
    if header_row and header_row - 1 not in filled:
        raise grid.error("it is empty, so it cannot be the header", grid.row_name(header_row - 1))
    header = header_row - 1 if header_row else _header(grid, filled) if header_row is None else None
    if header is None:
        first = next((r for r in filled if sum(map(bool, grid.rows[r])) > 1), filled[0])
        titles, body = [], [r for r in filled if r >= first]
    else:
        titles, body = [clean(cell) for cell in grid.rows[header]], [r for r in filled if r > header]
        if body and _continues_header(titles, grid.rows[body[0]]):
            header = body.pop(0)
            titles = [
                clean(low) or high for high, low in zip_longest(titles, grid.rows[header], fillvalue="")
            ]
    skipped = _asides(grid, body, header)
    rows = [r for r in body if r not in skipped]
    values = zip_longest(*(grid.rows[r] for r in rows), fillvalue="")
    columns = [
        Column(c, title or "", column or ("",) * len(rows))
        for c, (title, column) in enumerate(zip_longest(titles, values))
    ]
    return Table(
        grid, header, rows, [each for each in columns if each.heading or each.sample], sorted(skipped)
    )


def lies_sideways(table: Table, other: Table) -> bool:
    """Skills run down the first column, and each further column is one resource or group."""
    if len(table.columns) < 2 or table.header is None:
        return False
    first, *rest = table.columns
    if headings.mentions(first.heading, _NAMING) and not headings.mentions(first.heading, headings.HAS):
        return False
    if any(headings.says(value, headings.HAS | headings.NEEDS) for value in first.sample[:10]):
        return True
    values = [value for column in rest[:50] for value in column.sample[:20]]
    if sum(cells.is_grade(value) or is_amount(value) for value in values) < 0.7 * len(values):
        return False
    known = other.vocabulary()
    across = any(key(column.heading) in known and not headings.is_heading(column.heading) for column in rest)
    return not across and any(key(value) in known for value in first.sample)


def header_is_data(table: Table, other: Table) -> bool:
    """What was taken for the header lists skills of the other table, above cells that are no marks."""
    if table.header is None or any(headings.is_heading(column.heading) for column in table.columns):
        return False
    known = other.vocabulary() - {
        key(column.heading) for column in other.columns if not _holds_grades(column)
    }
    return any(
        not _holds_grades(column) and any(key(item) in known for item in cells.items(column.heading))
        for column in table.columns[1:]
    )


def _holds_grades(column: Column) -> bool:
    return 2 * sum(map(cells.is_grade, column.sample)) >= len(column.sample)


def _header(grid: Grid, filled: list[int]) -> int | None:
    """The row with the most words that are neither marks nor numbers. Titles above it have fewer."""
    scores = {}
    for r in filled[:_ROWS_SEARCHED]:
        texts = [text for cell in grid.rows[r][:_SAMPLE] if (text := clean(cell))]
        known = sum(map(headings.is_heading, set(texts)))
        if known > 1 and headings.says(texts[0], _NAMING) and not texts[0].endswith(":"):
            return r
        wordy = sum(not (cells.is_grade(text) or is_amount(text)) for text in texts)
        scores[r] = (len(texts) > 1, wordy + 2 * known)
    best = max(scores, key=scores.__getitem__)
    return None if _is_data(grid.rows[best], [grid.rows[r] for r in scores if r != best]) else best


def _is_data(row: list[str], others: list[list[str]]) -> bool:
    """The row has no known heading, and one of its cells is like those above and below it."""
    if not clean(row[0]) or any(map(headings.is_heading, row[:_SAMPLE])):
        return False
    for c, cell in enumerate(row[:_SAMPLE]):
        beside = [other[c] for other in others if c < len(other) and clean(other[c])]
        if beside and is_amount(cell) and all(map(is_amount, beside)):
            return True
        if {key(item) for item in cells.items(cell)} & {key(i) for text in beside for i in cells.items(text)}:
            return True
    return False


def _continues_header(titles: list[str], row: list[str]) -> bool:
    """A second header row names the columns under a merged cell, and has nothing under the first heading."""
    pairs = [(high, clean(low)) for high, low in zip_longest(titles, row, fillvalue="")]
    under_first = next(low for high, low in pairs if high)
    lows = [low for high, low in pairs if low and not high]
    return not under_first and bool(lows) and not any(cells.is_grade(low) or is_amount(low) for low in lows)


def _asides(grid: Grid, body: list[int], header: int | None) -> set[int]:
    asides = {r for r in body if header is not None and grid.rows[r] == grid.rows[header]}
    for r in reversed(body[-10:]):
        first, *rest = [text for cell in grid.rows[r] if (text := clean(cell))]
        is_remark = first.count(" ") > 3 and not any(grid.rows[r - 1])
        is_count = headings.says(first, headings.HOW_MANY) and None in map(cells.mark, rest)
        is_total = (is_count or headings.says(first, headings.TOTAL)) and all(map(is_amount, rest))
        is_footnote = not rest and (first.startswith(("*", "#", "`")) or ": " in first or is_remark)
        if not (is_total or is_footnote):
            break
        asides.add(r)
    return asides
