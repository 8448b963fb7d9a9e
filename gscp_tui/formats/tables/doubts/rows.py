"""Asks about rows that are hidden or struck out, or that may be a total, a heading or a legend."""

import re

from gscp_tui.errors import Option
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.tables import cells, presence
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build import selection
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.entries import Entries
from gscp_tui.formats.tables.headings import mentions
from gscp_tui.formats.tables.roles import role_text
from gscp_tui.formats.tables.table import GRID, LISTS, Column, Table
from gscp_tui.model.text import listed, quoted

_REMARK = re.compile(r"(?:[(\[]| [-–] )([^()\[\]]+)")
_FIRST_LEVEL = re.compile(r"(?<![\w.,])1 ?[-–=:] ?(?:expert|advanced|best|high|excellent|top|master)", re.I)


def settle_marked_rows(table: Table, options: ReadOptions) -> None:
    """Rows are hidden by filters as often as to be rid of them. A name may be struck out only in part."""
    grid = table.grid
    names = [column.index for column in table.having("name")]
    for name, what, rows in (
        ("hidden_rows", "hidden", set(grid.hidden)),
        ("struck_rows", "struck out", {r for r, c in grid.struck if c in names}),
    ):
        ks = [k for k, r in enumerate(table.rows) if r in rows] if rows else []
        if ks and name == "struck_rows":  # with the rows under a name that is written once
            ks = _with_rows_under(table, ks)
        if ks and getattr(options, name) is None:
            which = listed([table.names()[k] or grid.row_name(table.rows[k]) for k in ks[:13]], 12)
            doubt = f"{what}: {which}; leave such rows out with "
            table.ask(name, doubt, Option(name, "skip"), ", or count them with ", Option(name, "keep"))
        if getattr(options, name) != "keep" and len(ks) < len(table.rows):
            selection.leave_out_rows(table, ks, what)
        elif ks and getattr(options, name) == "skip":
            raise grid.error(f"every row is {what}")
    kept = {r for r, c in grid.struck if c in names}
    used = {column.index: column for column in table.columns if column.role != "ignore" and not column.chosen}
    rows = {table.header or 0, *table.rows} - kept if grid.struck else set()
    if struck := [(r, c) for r, c in sorted(grid.struck) if r in rows and c in used]:
        text = f"struck-out text counts like the rest, in {listed([grid.cell(*at) for at in struck], 12)}"
        table.doubt(text, [f"struck:{grid.rows[r][c]}" for r, c in struck], "delete it")
    for column in (used[c] for c in grid.hidden_columns if c in used and table.kind != "pair"):
        if column.role not in ("name", "id"):
            table.ask_about(column, "is hidden", role_text(table, column), "ignore")


def _with_rows_under(table: Table, ks: list[int]) -> list[int]:
    found = set(ks)
    for k, name in enumerate(table.names()):
        is_merged = any((table.rows[k], column.index) in table.merged for column in table.having("name"))
        if (is_merged or not name) and k - 1 in found:
            found.add(k)
    return sorted(found)


def doubt_odd_rows(entries: Entries) -> None:
    table = entries.table
    if table.rows and table.grid.kind:
        _doubt_a_total(entries)
        _doubt_headings(entries)
        _doubt_a_falling_scale(table)
        _doubt_a_second_header(entries)
        _doubt_remarks(entries)


def _doubt_remarks(entries: Entries) -> None:
    """As in ``Ana (on leave)`` or ``Dock - cancelled``."""
    is_rule = presence.is_away if entries.table.kind == "resource" else _is_called_off
    if _REMARK.search("\n".join(entries.names)) and (
        names := [name for name in entries.names if any(map(is_rule, _REMARK.findall(name)))]
    ):
        text = f"the plan does not honour the remark in {listed(list(map(quoted, names)), 12)}"
        cure = entries.table.option("leave_out", *names)
        entries.table.doubt(text, [f"row:{name}" for name in names], "leave that out with ", cure)


def _is_called_off(remark: str) -> bool:
    return mentions(remark, v.UNSTAFFED | v.CALLED_OFF)


def _doubt(table: Table, ks: list[int], names: list[str], doubt: str) -> None:
    text = f"read as a {table.kind}, but {doubt}: {listed(list(map(quoted, names)), 12)}"
    rows = ",".join(str(table.grid.row_number(table.rows[k])) for k in ks)
    cure = table.option("leave_out", *names) if table.grid.turned else table.option("skip_rows", rows)
    table.doubt(text, [f"row:{name}" for name in names], "leave that out with ", cure)


def _doubt_a_total(entries: Entries) -> None:
    """Whatever it is called. Single ones add up too easily to prove anything."""
    table = entries.table
    grid = table.having(*GRID)
    for k in (0, len(table.rows) - 1) if len(grid) > 1 and len(table.rows) > 2 else ():
        if all(_is_sum(column, k) for column in grid) and any(_amount(each.values[k]) > 1 for each in grid):
            addends = max(sum(_amount(value) > 0 for value in column.values) for column in grid) - 1
            if addends > 1:
                _doubt(table, [k], [entries.names[entries.owner[k]]], "is the sum of the other rows")


def _amount(text: str) -> float:
    return cells.level(text) or float(bool(cells.mark(text)))


def _is_sum(column: Column, k: int) -> bool:
    own = _amount(column.values[k])
    if own < max(map(_amount, column.distinct)):
        return False
    return sum(_amount(value) * column.values.count(value) for value in column.distinct) == 2 * own


def _doubt_headings(entries: Entries) -> None:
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
        _doubt(table, odd, [names[k] for k in odd], "may be a heading or a note")
    skipped = ("".join(dict.fromkeys(table.grid.rows[r])) for r in table.skipped if r < table.rows[-1])
    for title in (clean(text) for text in skipped if presence.is_away(text)):
        text = f"the plan does not honour the heading {quoted(title)}, so the rows under it count"
        table.doubt(text, [f"row:{title}"], "leave them out")


def _doubt_a_second_header(entries: Entries) -> None:
    table = entries.table
    for column in table.having(*LISTS):
        if column.heading and column.heading in column.distinct:
            k = column.values.index(column.heading)
            _doubt(table, [k], [entries.names[entries.owner[k]]], "may be the header of another table")
    used = {key(column.heading) for column in table.having("name", *LISTS, *GRID)} - {""}
    for r in range(table.header or 0) if len(used) > 1 else ():
        if used <= set(map(key, table.grid.rows[r])):
            text = f"the plan does not honour the table that starts in {table.grid.row_name(r)}"
            table.doubt(text, ["second-table"], "join the two")


def _doubt_a_falling_scale(table: Table) -> None:
    around = [*range((table.header or 0) + 1), *table.skipped[:50]] if table.having("level", "rating") else []
    for cell in (cell for r in around for cell in table.grid.rows[r]):
        if _FIRST_LEVEL.search(key(cell)):
            text = f"the plan does not honour {quoted(clean(cell))}: a higher level is always the better"
            table.doubt(text, ["falling-scale"], "turn the scale round")
            return
