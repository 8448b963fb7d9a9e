"""Signs that mean yes on one sheet and no on another, told apart by the signs beside them."""

from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.table import Table
from gscp_tui.model.text import quoted

_CROSSES = frozenset("xх×✗✘✕✖")
_LETTERS = frozenset("xх")
_BESIDE_N = frozenset("os")
"""Oui, sí and sim."""
_YES, _NO = "yes", "no"


def settle_marks(table: Table) -> None:
    """Writes them as words. The grid has one convention, and every other column of marks its own."""
    rules = table.having("available", "away", "required", "one_role", "rating")
    for columns in (table.skill_grid, *([column] for column in rules)):
        if meanings := _meanings(table, columns):
            for column in columns:
                column.rewrite(meanings.get(key(value), value) for value in column.values)


def _meanings(table: Table, columns: list[Column]) -> dict[str, str]:
    signs = {key(value) for column in columns for value in column.distinct}
    crosses, circles = signs & _CROSSES, signs & cells.CIRCLES
    others = signs - crosses - circles
    if circles and not crosses & _LETTERS and all(map(cells.is_blank, others)):
        beside = f", and {quoted(min(crosses))} no" if crosses else ""
        table.note(f"{quoted(min(circles))} means yes{beside}")
        return dict.fromkeys(circles, _YES) | dict.fromkeys(crosses, _NO)
    for letter in signs & _BESIDE_N if signs & {"n", "non"} else ():
        if all(map(cells.is_blank, signs - {letter, "n", "non", "oui"})):
            table.note(f"{quoted(letter.upper())} beside 'N' means yes")
            return {letter: _YES}
    ticks, typed = set(filter(cells.is_tick, others)), crosses & {*_LETTERS, "×"}
    if not (ticks and typed):
        return {}
    has_no = any(cells.mark(sign, beside_ticks=True) is False for sign in signs - typed)
    held = (set(map(key, column.distinct)) for column in columns)
    is_contrast = not has_no and any(ticks & own and typed & own for own in held)
    is_no = is_contrast or typed == {"×"}
    text = f"{quoted(min(typed))} beside {quoted(min(ticks))} is read as {_NO if is_no else _YES}"
    if is_no:
        table.warn(text, f"; write {_YES} if that is what it means")
    else:
        table.doubt(text, [f"mark:{min(typed)}"], f"write {_NO} if that is what it means")
    return dict.fromkeys(typed, _NO) if is_no else {}
