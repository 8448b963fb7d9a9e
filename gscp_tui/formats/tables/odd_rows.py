"""Warns of rows that were read as a resource or a group but may be a total, a heading or a legend."""

import re

from gscp_tui.formats.tables import cells, presence
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.entries import Entries
from gscp_tui.formats.tables.headings import mentions
from gscp_tui.formats.tables.table import GRID, LISTS, Column, Table
from gscp_tui.model.text import listed, quoted

_REMARK = re.compile(r"(?:[(\[]| [-–] )([^()\[\]]+)")
_FIRST_LEVEL = re.compile(r"(?<![\w.,])1 ?[-–=:] ?(?:expert|advanced|best|high|excellent|top|master)", re.I)


def warn_of_odd_rows(entries: Entries) -> None:
    table = entries.table
    if table.rows and table.grid.kind:
        _warn_of_a_total(entries)
        _warn_of_headings(entries)
        _warn_of_a_falling_scale(table)
        _warn_of_a_second_header(entries)
        _warn_of_remarks(entries)


def _warn_of_remarks(entries: Entries) -> None:
    """As in ``Ana (on leave)`` or ``Dock - cancelled``."""
    is_rule = presence.is_away if entries.table.kind == "resource" else _is_called_off
    if _REMARK.search("\n".join(entries.names)) and (
        names := [quoted(name) for name in entries.names if any(map(is_rule, _REMARK.findall(name)))]
    ):
        entries.table.warn(f"the plan does not honour the remark in {listed(names, 12)}")


def _is_called_off(remark: str) -> bool:
    return mentions(remark, v.UNSTAFFED | v.CALLED_OFF)


def _warn(table: Table, ks: list[int], names: list[str], doubt: str) -> None:
    text = f"read as a {table.kind}, but {doubt}: {listed(list(map(quoted, names)), 12)}"
    if table.grid.turned or len(ks) > 12:
        table.warn(text)
    else:
        rows = ",".join(str(table.grid.row_number(table.rows[k])) for k in ks)
        table.warn(text, "; ", table.option("skip_rows", rows), " leaves that out")


def _warn_of_a_total(entries: Entries) -> None:
    """Whatever it is called. Single ones add up too easily to prove anything."""
    table = entries.table
    grid = table.having(*GRID)
    for k in (0, len(table.rows) - 1) if len(grid) > 1 and len(table.rows) > 2 else ():
        if all(_is_sum(column, k) for column in grid) and any(_amount(each.values[k]) > 1 for each in grid):
            addends = max(sum(_amount(value) > 0 for value in column.values) for column in grid) - 1
            if addends > 1:
                _warn(table, [k], [entries.names[entries.owner[k]]], "is the sum of the other rows")


def _amount(text: str) -> float:
    return cells.level(text) or float(bool(cells.mark(text)))


def _is_sum(column: Column, k: int) -> bool:
    own = _amount(column.values[k])
    if own < max(map(_amount, column.distinct)):
        return False
    return sum(_amount(value) * column.values.count(value) for value in column.distinct) == 2 * own


def _warn_of_headings(entries: Entries) -> None:
    """A name alone in its row, which follows a gap or speaks of absence."""
    table = entries.table
    others = [column for column in table.columns if column.role != "name"]
    alone = list(range(len(table.rows))) if others else []
    for column in others:
        alone = [k for k in alone if not column.values[k]]
    names = {k: entries.names[entries.owner[k]] for k in alone}
    odd = [
        k
        for k, name in names.items()
        if (k and not any(table.grid.rows[table.rows[k] - 1])) or name.endswith(":") or presence.is_away(name)
    ]
    if odd:
        _warn(table, odd, [names[k] for k in odd], "may be a heading or a note")
    skipped = ("".join(dict.fromkeys(table.grid.rows[r])) for r in table.skipped if r < table.rows[-1])
    if away := [quoted(clean(text)) for text in skipped if presence.is_away(text)]:
        table.warn(f"the plan does not honour the heading {listed(away)}; the rows under it count")


def _warn_of_a_second_header(entries: Entries) -> None:
    table = entries.table
    for column in table.having(*LISTS):
        if column.heading and column.heading in column.distinct:
            k = column.values.index(column.heading)
            _warn(table, [k], [entries.names[entries.owner[k]]], "may be the header of another table")
    used = {key(column.heading) for column in table.having("name", *LISTS, *GRID)} - {""}
    for r in range(table.header or 0) if len(used) > 1 else ():
        if used <= set(map(key, table.grid.rows[r])):
            table.warn(f"the plan does not honour the table that starts in {table.grid.row_name(r)}")


def _warn_of_a_falling_scale(table: Table) -> None:
    around = [*range((table.header or 0) + 1), *table.skipped[:50]] if table.having("level", "rating") else []
    for cell in (cell for r in around for cell in table.grid.rows[r]):
        if _FIRST_LEVEL.search(key(cell)):
            table.warn(f"the plan does not honour {quoted(clean(cell))}: a higher level is always the better")
            return
