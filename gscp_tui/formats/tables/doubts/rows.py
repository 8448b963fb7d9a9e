"""Asks about rows that are hidden or struck out, or that may be a total, a heading or a legend."""

import re
from collections.abc import Iterable, Iterator

from gscp_tui.errors import Option
from gscp_tui.formats.tables import absence, cells
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.entries import Entries
from gscp_tui.formats.tables.build.selection import Filter, drop
from gscp_tui.formats.tables.cells import cited, clean, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.headings import mentions
from gscp_tui.formats.tables.roles import role_text
from gscp_tui.formats.tables.table import GRID, LISTS, Table
from gscp_tui.model.text import listed, quoted

_REMARK = re.compile(r"(?:[(\[]| [-–] )([^()\[\]]+)")
"""As in ``Ana (on leave)`` or ``Dock - cancelled``."""
_FIRST_LEVEL = re.compile(r"(?<![\w.,])1 ?[-–=:] ?(?:expert|advanced|best|high|excellent|top|master)", re.I)


def settle_marked_rows(table: Table) -> None:
    """Rows are hidden by filters as often as to be rid of them. A name may be struck out only in part."""
    grid, naming = table.grid, [column.index for column in table.having("name")]
    struck = {r for r, c in grid.struck if c in naming}
    for option, what in ("hidden_rows", "hidden"), ("struck_rows", "struck out"):
        rows = struck if option == "struck_rows" else set(grid.hidden)
        ks, names, fate = set[int](), table.names() if rows else [], getattr(table.options, option)
        for k, (r, name) in enumerate(zip(table.rows, names, strict=False)):
            is_under = rows is struck and k - 1 in ks and (not name or table.has_merged_name(k))
            ks.update([k] * (r in rows or is_under))
        if ks and fate is None:
            which = listed([names[k] or grid.row_name(table.rows[k]) for k in sorted(ks)], 12)
            table.ask(option, f"{what}: {which}", Option(option, "skip"), Option(option, "keep"))
        if fate != "keep" and len(ks) < len(table.rows):
            drop(table, ks, what)
        elif ks and fate == "skip":
            raise grid.error(f"every row is {what}")
    used = {column.index: column for column in table.columns if column.role != "ignore" and not column.chosen}
    rows = {table.header or 0, *table.rows} - struck if grid.struck else set()
    if spots := [(r, c) for r, c in sorted(grid.struck) if r in rows and c in used]:
        text = f"struck-out text counts like the rest, in {listed([grid.cell(*at) for at in spots], 12)}"
        table.doubt(text, [f"struck:{grid.rows[r][c]}" for r, c in spots], "delete it")
    for column in (used[c] for c in grid.hidden_columns if c in used and table.kind != "pair"):
        if column.role not in ("name", "id"):
            table.ask_about(column, "is hidden", role_text(table, column), "ignore")


def doubt_new_values(chosen: Filter) -> None:
    """Those that a recipe's filter would pass over, and that it did not when it was saved."""
    table, column, known = chosen.table, chosen.column, chosen.known or []
    settled = set(map(key, (*known, *table.options.accept)))
    topics = {f"new:{column.heading}={value}": value for value in map(clean, chosen.passed_over)}
    new = {t: text for t, text in topics.items() if not (settled & {key(t), key(text)} or _is_gone(text))}
    if new and chosen.known is not None:
        kept = (*chosen.values, *new.values())
        answers = [("leave those rows out with ", Option("accept", *new))]
        keep = "keep them with ", Option(chosen.option, *(f"{chosen.reference}={value}" for value in kept))
        answers.insert(not all(map(absence.is_here, new.values())), keep)
        doubt = f"{table.label(column)} now has {cited(*new.values())}, unlike before; "
        table.ask(f"new {column.index}", doubt, *answers[0], ", or ", *answers[1])


def _is_gone(text: str) -> bool:
    return absence.is_away(text) or mentions(text, v.CALLED_OFF - {"optional"})


def _is_called_off(text: str) -> bool:
    return mentions(text, v.UNSTAFFED | v.CALLED_OFF)


def _doubt_rows(table: Table, text: str, names: list[str], cure: Option) -> None:
    table.doubt(text, [f"row:{name}" for name in names], "leave that out with ", cure)


def doubt_odd_rows(entries: Entries) -> None:
    table = entries.table
    if not (table.rows and table.grid.kind):
        return
    for ks, doubt in _odd_rows(entries):
        if names := [entries.names[entries.owner[k]] for k in ks]:
            rows = ",".join(str(table.grid.row_number(table.rows[k])) for k in ks)
            out = table.option("leave_out", *names) if table.grid.turned else table.option("skip_rows", rows)
            text = f"read as a {table.kind}, but {doubt}: {cited(*names)}"
            _doubt_rows(table, text, names, out)
    is_rule = absence.is_away if table.kind == "resource" else _is_called_off
    remarked = entries.names if _REMARK.search("\n".join(entries.names)) else []
    if names := [name for name in remarked if any(map(is_rule, _REMARK.findall(name)))]:
        text = f"the plan does not honour the remark in {cited(*names)}"
        _doubt_rows(table, text, names, table.option("leave_out", *names))
    for what, topic, cure in _around(table):
        table.doubt(f"the plan does not honour {what}", [topic], cure)


def _odd_rows(entries: Entries) -> Iterator[tuple[list[int], str]]:
    table, grid = entries.table, entries.table.skill_grid
    ends = (0, len(table.rows) - 1) if len(grid) > 1 and len(table.rows) > 2 else ()
    yield [k for k in ends if _is_a_total(grid, k)], "is the sum of the other rows"
    others = [column for column in table.columns if column.role != "name"]
    alone = list(range(len(table.rows) * bool(others)))
    for column in others:
        alone = [k for k in alone if not column.values[k]]
    names = {k: entries.names[entries.owner[k]] for k in alone}
    after_a_gap = {k for k in alone if k and not any(table.grid.rows[table.rows[k] - 1])}
    odd = [k for k, name in names.items() if k in after_a_gap or name.endswith(":") or absence.is_away(name)]
    yield odd, "may be a heading or a note"
    listing = (column for column in table.lists if column.heading and column.heading in column.distinct)
    yield [each.values.index(each.heading) for each in listing][:1], "may be the header of another table"
    top = range(min(len(table.rows), 50) if table.kind == "resource" and table.having("level") else 0)
    ks = [k for k in top if not all(cells.is_mark(column.values[k]) for column in grid)]
    if ks and ks[-1] + 1 == len(ks) < min(6, len(table.rows) - 1):  # numbers above a grid of marks
        lack = any(not any(c.values[: len(ks)]) and all(c.values[len(ks) :]) for c in others if c not in grid)
        yield ks * lack, "may describe the skills rather than have them"


def _is_a_total(grid: list[Column], k: int) -> bool:
    """Whatever it is called. Single ones add up too easily to prove anything."""
    addends = 0
    for column in grid:
        amounts = {text: cells.level(text) or float(bool(cells.mark(text))) for text in column.distinct}
        if (own := amounts[column.values[k]]) < max(amounts.values()):
            return False
        if sum(values := list(map(amounts.__getitem__, column.values))) != 2 * own:
            return False
        addends = max(addends, (len(values) - values.count(0) - 1) * (own > 1))
    return addends > 1


def _around(table: Table) -> Iterator[tuple[str, str, str]]:
    """What the rows that are no data say, with the topic of each doubt and its cure."""
    rows, above = table.grid.rows, range(table.header or 0)
    for title in (clean("".join(dict.fromkeys(rows[r]))) for r in table.skipped if r < table.rows[-1]):
        if absence.is_away(title):
            yield f"the heading {quoted(title)}, so the rows under it count", f"row:{title}", "leave them out"
    used = {column.key for column in table.having("name", *LISTS, *GRID)} - {""}
    for r in (r for r in above if len(used) > 1 and used <= set(map(key, rows[r]))):
        yield f"the table that starts in {table.grid.row_name(r)}", "second-table", "join the two"
    around = [*above, table.header or 0, *table.skipped[:50]] if table.having("level", "rating") else []
    for cell in [cell for r in around for cell in rows[r] if _FIRST_LEVEL.search(key(cell))][:1]:
        yield f"{cited(cell)}: a higher level is always better", "falling-scale", "turn the scale round"


def doubt_unseen_marks(tables: Iterable[Table]) -> None:
    for table in {each.grid.file: each for each in tables if each.grid.unseen}.values():
        text = (
            f"only the values of this workbook could be read ({table.grid.unseen}), so what is hidden or "
            "struck out would count like the rest, and a formula without a value is empty"
        )
        table.doubt(text, ["values-only"], "save it again as xlsx")
