"""Finds the table in a grid: its header, and the rows that are no data."""

import re
from itertools import zip_longest

from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import clean, is_amount, is_currency, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.grid import Grid, Merge
from gscp_tui.formats.tables.table import Table
from gscp_tui.model.text import quoted

ROWS_SEARCHED = 25
_CELLS_SEARCHED = 200
_LABELS_UNITS = frozenset({"unit", "units", "einheit", "text"})
_UNIT = re.compile(r"\(.*\)|\[[^'\"]*\]|%|[01] ?(?:[-–]|to|\.\.) ?[0-9]+|[01]/[01]")


def find_table(grid: Grid, kind: str, header_row: int | None = None, has_asides: bool = True) -> Table:
    """``header_row`` counts from 1; 0 says that there is no header."""
    filled = [r for r, row in enumerate(grid.rows) if not all(map(cells.is_blank, row))]
    if not filled:
        raise grid.error("the table is empty")
    if header_row and header_row - 1 not in filled:
        raise grid.error("it is empty, so it cannot be the header", grid.row_name(header_row - 1))
    header = header_row - 1 if header_row else _header(grid, filled) if header_row is None else None
    skipped = set()
    if header is None:
        first = next((r for r in filled if sum(map(bool, grid.rows[r])) > 1), filled[0])
        titles, body = [], [r for r in filled if r >= first]
    else:
        titles, body = [clean(cell) for cell in grid.rows[header]], [r for r in filled if r > header]
        if body and _continues_header(titles, grid.rows[body[0]]):
            header = body.pop(0)
            titles = [clean(low) or top for top, low in zip_longest(titles, grid.rows[header], fillvalue="")]
        if body and _holds_units(grid.rows[body[0]], [grid.rows[r] for r in body[1:ROWS_SEARCHED]]):
            skipped.add(body[0])
    skipped |= _asides(grid, body, header) if has_asides else set()
    table = Table(grid, kind, header, [r for r in body if r not in skipped], [], sorted(skipped))
    table.columns = _columns(table, titles)
    return table


def _columns(table: Table, titles: list[str]) -> list[Column]:
    grid, rows = table.grid, _with_merges_filled(table)
    faults: dict[int, set[str]] = {}
    for r, c in grid.faults:
        faults.setdefault(c, set()).add(grid.rows[r][c])
    columns = [
        Column(c, title or "", values or ("",) * len(rows), frozenset(faults.get(c, ())))
        for c, (title, values) in enumerate(zip_longest(titles, zip_longest(*rows, fillvalue="")))
    ]
    return [each for each in columns if each.heading or each.sample or each.faults]


def refuse_faulty_header(table: Table) -> None:
    for (r, c), what in table.grid.faults.items():
        if r == table.header:
            cause = f"the heading {quoted(table.grid.rows[r][c])} is {what}; put a value in it"
            raise table.grid.error(cause, f"cell {table.grid.cell(r, c)}")


def _with_merges_filled(table: Table) -> list[list[str]]:
    grid = table.grid
    rows = {r: list(grid.rows[r]) if grid.merges else grid.rows[r] for r in table.rows}
    for top, left, bottom, right in grid.merges:
        if table.rows and top >= table.rows[0] and (text := "".join(grid.rows[top][left : left + 1])):
            for r in filter(rows.__contains__, range(top, bottom + 1)):
                rows[r][left : right + 1] = [text] * (right + 1 - left)
                table.merged.update((r, c) for c in range(left, right + 1) if r > top)
    return list(rows.values())


def _header(grid: Grid, filled: list[int]) -> int | None:
    """The row with the most words that are neither marks nor numbers. Titles above it have fewer."""
    scores = {}
    for r in filled[:ROWS_SEARCHED]:
        texts = [text for cell in grid.rows[r][:_CELLS_SEARCHED] if (text := clean(cell))]
        known = sum(headings.is_heading(text) or headings.is_headlike(text) for text in set(texts))
        if known > 1 and headings.made_of(texts[0], headings.NAMING) and not texts[0].endswith(":"):
            return r
        wordy = sum(not (cells.is_grade(text) or is_amount(text)) for text in texts)
        scores[r] = (len(texts) > 1, wordy + 2 * known)
    best = max(scores, key=scores.__getitem__)
    return None if _is_data(grid.rows[best], [grid.rows[r] for r in scores if r != best]) else best


def _down(rows: list[list[str]], c: int) -> list[str]:
    return [row[c] for row in rows if c < len(row) and clean(row[c])]


def _is_data(row: list[str], others: list[list[str]]) -> bool:
    """The row has no known heading, and one of its cells is like those above and below it."""
    if not clean(row[0]) or any(map(headings.is_heading, row[:_CELLS_SEARCHED])):
        return False
    for c, cell in enumerate(row[:_CELLS_SEARCHED]):
        beside = _down(others, c)
        if beside and all(is_amount(text) or text.replace(" ", "").isdigit() for text in (cell, *beside)):
            return True
        if set(map(key, lists.split(cell))) & {key(part) for text in beside for part in lists.split(text)}:
            return True
    return False


def _continues_header(titles: list[str], row: list[str]) -> bool:
    """A second header row names the columns under a merged cell, and has nothing under the first heading."""
    pairs = [(high, clean(low)) for high, low in zip_longest(titles, row, fillvalue="")]
    under_first = next(low for high, low in pairs if high)
    lows = [low for high, low in pairs if low and not high]
    is_data = any(low and (cells.is_grade(low) or is_amount(low)) for _, low in pairs)
    return not under_first and bool(lows) and not is_data


def _holds_units(row: list[str], below: list[list[str]]) -> bool:
    """Such as ``(1-5)`` and ``EUR/day``: with no name before them, or above a column of numbers."""
    texts = {c: text for c, cell in enumerate(row) if (text := clean(cell)) and not cells.is_blank(text)}
    units = {c for c, text in texts.items() if _is_unit(text) and not cells.is_grade(text)}
    wordy = (c for c, text in texts.items() if not (cells.is_grade(text) or is_amount(text)))
    above_numbers = {c for c in wordy if (values := _down(below, c)) and all(map(is_amount, values))}
    first = min((c for other in below for c, cell in enumerate(other) if clean(cell)), default=0)
    if first not in texts:
        return bool(units) and all(c in units | above_numbers or _is_unit(texts[c]) for c in texts)
    is_label = texts[first].startswith(("(", "[")) or headings.says(texts[first], _LABELS_UNITS)
    return is_label and first in units and bool(units & above_numbers or 1 < len(units) == len(texts))


def _is_unit(text: str) -> bool:
    rest = headings.rest(text, v.UNITS, v.PERIOD, v.NAME)
    says_one = bool(rest) or is_currency(text) or headings.mentions(text, v.UNITS | v.PERIOD | v.NAME)
    return bool((says_one and all(map(is_currency, rest)) and not is_amount(text)) or _UNIT.fullmatch(text))


def _asides(grid: Grid, body: list[int], header: int | None) -> set[int]:
    asides = {r for r in body if header is not None and grid.rows[r] == grid.rows[header]}
    asides |= {merge.top for merge in grid.merges if body and _heads_a_section(grid, merge, body)}
    for r in reversed(body[-10:]):
        texts = {c: text for c, cell in enumerate(grid.rows[r]) if (text := clean(cell))}
        first = texts.pop(min(texts))
        rest = [text for c, text in texts.items() if (r, c) not in grid.faults]
        is_remark = first.count(" ") > 3 and not any(grid.rows[r - 1])
        is_explanation = ": " in first or " = " in first
        is_count = headings.says(first, v.HOW_MANY - v.ID - {"n"}) and None in map(cells.mark, rest)
        is_total = (is_count or headings.says(first, v.TOTAL)) and all(map(is_amount, rest))
        is_footnote = not texts and (first.startswith(("*", "#", "`")) or is_explanation or is_remark)
        if first.startswith('"') or not (is_total or is_footnote):
            break
        asides.add(r)
    return asides


def _heads_a_section(grid: Grid, merge: Merge, body: list[int]) -> bool:
    """One cell, merged across the table from its first column, and alone in its row."""
    top, left, bottom, right = merge
    if top != bottom or left == right or top < body[0]:
        return False
    filled = [c for c, cell in enumerate(grid.rows[top]) if cell]
    return filled == [left] and not any(any(grid.rows[r][:left]) for r in body[:ROWS_SEARCHED])
