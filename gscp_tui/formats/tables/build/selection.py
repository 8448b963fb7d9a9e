"""Leaves out the rows that the user did not choose, and those who are away."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from gscp_tui.errors import InputError, Option, Phrase
from gscp_tui.formats.options import row_ranges
from gscp_tui.formats.tables import absence, cells, lists
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.recipe import Recipe
from gscp_tui.formats.tables.roles import columns_called, columns_headed, no_such_column
from gscp_tui.formats.tables.table import Spot, Table
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import counted, listed, quoted

_MOST_NAMED = 200


class Filter(NamedTuple):
    """What ``only`` or ``groups_only`` keeps of one table."""

    table: Table
    column: Column
    option: str
    reference: str
    values: Sequence[str]
    passed_over: list[str]
    """The cells of the rows that go."""
    known: list[str] | None
    """Those that went when the recipe was saved, unless a flag has changed the filter since."""


def find_filters(resources: Table, groups: Table, saved: Recipe) -> list[Filter]:
    """A heading counts in each table that has one of the values, or had one when the recipe was ``saved``."""
    filters, options = [], resources.options
    for option, main, tables in ("only", resources, [resources, groups]), ("groups_only", groups, [groups]):
        for reference, values in getattr(options, option).items():
            found = {column: table for table in tables for column in columns_headed(table, reference)[:1]}
            if not (found := found or dict.fromkeys(columns_called(main, reference)[:1], main)):
                raise InputError(no_such_column(reference, *tables), place=Option(option).flag)
            held = {column: set().union(*map(_meanings, column.distinct)) for column in found}
            missing = [value for value in values if not any(key(value) in each for each in held.values())]
            if missing and (options.recipe is None or len(missing) == len(values)):
                column, table = next(iter(found.items()))
                hint = suggestion(missing[0], column.filled[:5000])
                raise table.grid.error(f"no row has {quoted(missing[0])} under {table.label(column)}{hint}")
            for column, table in found.items():
                is_as_saved = getattr(saved.choices, option).get(reference) == values
                known = saved.layouts[table.kind].knows(column) if is_as_saved else None
                wanted = held[column] & set(map(key, values))
                if wanted or (known is not None and table is main):
                    passed_over = [value for value in column.distinct if wanted.isdisjoint(_meanings(value))]
                    filters.append(Filter(table, column, option, reference, values, passed_over, known))
                    column.settled = True
    return filters


def _meanings(text: str) -> set[str]:
    return {key(text), *map(key, lists.split(text))}


def apply_filter(chosen: Filter) -> None:
    table, column, passed_over = chosen.table, chosen.column, set(chosen.passed_over)
    table.refuse_faults(column)
    names, gone = list(map(key, table.names(filled_in=True))), set()
    for k, value in enumerate(column.values):
        is_said_above = k > 0 and names[k] == names[k - 1] and not value.strip()
        if k - 1 in gone if is_said_above else value in passed_over:
            gone.add(k)
    table.note(f"{table.label(column)} chooses {len(names) - len(gone):,} of {counted(len(names), 'row')}")
    drop(table, gone)
    if not table.rows:
        raise table.grid.error(Phrase("no row meets every ", Option("only")))


def row_text(row: Sequence[str]) -> str:
    """What ``leave_out`` calls a row that its name does not tell from the others."""
    return " | ".join(sorted(filter(None, map(key, row))))


def names_of_skipped(table: Table, grid: Grid) -> list[str]:
    """What ``leave_out`` can call the rows that ``skip_rows`` took from the whole grid."""
    spans = row_ranges(table.options.skip_rows or "")
    rows = [row for r, row in enumerate(grid.rows) if any(grid.row_number(r) - 1 in each for each in spans)]
    taken = {"", *map(key, table.names())} if rows else set()
    parts = [column.index for column in table.having("name")]
    names = (" ".join(filter(None, (clean(row[c]) for c in parts if c < len(row)))) for row in rows)
    found = (row_text(row) if key(name) in taken else name for name, row in zip(names, rows, strict=True))
    return [name for name in dict.fromkeys(found) if name]


def leave_out(table: Table, names: Collection[str], why: str) -> set[str]:
    """The rows with these names or ids. Returns the keys of those that were found."""
    if not (unwanted := set(map(key, names)) - {""}):
        return set()
    texts = (row_text(table.grid.rows[r]) for r in table.rows)
    rows = zip(table.names(filled_in=True), table.ids(), texts, strict=True)
    found = [unwanted.intersection(map(key, row)) for row in rows]
    drop(table, {k for k, each in enumerate(found) if each}, why)
    return set().union(*found)


def drop(table: Table, gone: set[int], why: str = "") -> None:
    """A name that was written once, in a row that goes, moves to the next row."""
    if not gone:
        return
    written, names, ids = table.names(), table.names(filled_in=True), table.ids()
    table.left_out.update(key(values[k]) for k in gone for values in (written, ids) if values[k].strip())
    if why:  # never with a heading or a remark, which may be the reason in any words
        shown = (absence.without_remark(names[k]) or table.grid.row_name(table.rows[k]) for k in sorted(gone))
        table.warn(f"left out as {why}: {listed(list(dict.fromkeys(shown)), _MOST_NAMED)}")
    for column in table.having("name", "id"):
        values = list(column.values)
        for k in (k + 1 for k in sorted(gone) if k + 1 < len(values) and not written[k + 1]):
            values[k] = values[k] or values[k - 1]
        column.rewrite(values)
    table.take([k for k in range(len(names)) if k not in gone])


def leave_out_the_away(table: Table, is_long: bool) -> None:
    """``is_long``: the rows of one name are one resource."""
    for column in table.having("available", "away", "max_groups", "units"):
        table.refuse_faults(column)
        is_away = _absences(column)
        if not any(is_away.values()) or not "".join(table.names()[:1]):
            continue
        owners: list[object] = []
        for k, (name, id_) in enumerate(zip(table.names(), table.ids(), strict=True)):
            owners.append((key(name), key(id_) if is_long else k) if name else owners[-1])
        away = {owner: k for k, owner in enumerate(owners) if is_away[column.values[k]]}
        gone = {k for k, owner in enumerate(owners) if owner in away}
        for k in [k for k in sorted(gone) if column.cleaned[k] and not is_away[column.values[k]]][:1]:
            name, there = table.names(filled_in=True)[k], table.grid.row_name(table.rows[away[owners[k]]])
            cause = f"{quoted(name)} is {quoted(column.cleaned[k])} here, but away in {there}"
            only = Option("only", metavar="COLUMN=VALUE")
            table.refuse(Spot(k, column, name), cause, "; make them agree, or choose rows with ", only)
        drop(table, gone, "away")


def _absences(column: Column) -> dict[str, bool]:
    if column.role in ("max_groups", "units"):
        return {value: cells.whole(value) == 0 for value in column.distinct}
    if column.role == "away":
        return {text: cells.mark(text) is not False and not absence.is_here(text) for text in column.distinct}
    only_ticks = column.filled and all(cells.mark(t) and not t.strip().isdigit() for t in column.filled)
    blank = dict.fromkeys(filter(cells.is_blank, column.distinct), bool(only_ticks))
    return {text: absence.presence(text) is False for text in column.distinct} | blank
