"""Leaves out the rows that the user did not choose, and those who are away."""

from collections.abc import Collection, Sequence

from gscp_tui.errors import InputError, Option, Phrase
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.tables import cells, lists, presence
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.privacy import without_remark
from gscp_tui.formats.tables.roles import columns_called, columns_headed, no_such_column
from gscp_tui.formats.tables.table import Column, Table
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import counted, listed, quoted

_MOST_NAMED = 200
Filters = dict[Table, list[tuple[Column, set[str]]]]


def find_filters(resources: Table, groups: Table, options: ReadOptions) -> Filters:
    """Under ``only``, a heading counts in each table with one of the values; a letter, for the resources."""
    filters: Filters = {resources: [], groups: []}
    for option, tables in ("only", [resources, groups]), ("groups_only", [groups]):
        for reference, values in getattr(options, option).items():
            found = [(table, column) for table in tables for column in columns_headed(table, reference)[:1]]
            found = found or [(tables[0], column) for column in columns_called(tables[0], reference)[:1]]
            if not found:
                raise InputError(no_such_column(reference, *tables), place=Option(option).flag)
            held = {column: set().union(*map(_meanings, column.distinct)) for _, column in found}
            missing = [value for value in values if not any(key(value) in each for each in held.values())]
            if missing and (options.recipe is None or len(missing) == len(values)):
                table, column = found[0]
                hint = suggestion(missing[0], column.filled[:5000])
                raise table.grid.error(f"no row has {quoted(missing[0])} under {table.label(column)}{hint}")
            for table, column in found:
                if wanted := held[column] & set(map(key, values)):
                    filters[table].append((column, wanted))
                    column.settled = True
    return filters


def _meanings(text: str) -> set[str]:
    return {key(text), *map(key, lists.split(text))}


def apply_filters(table: Table, filters: list[tuple[Column, set[str]]]) -> None:
    for column, wanted in filters:
        table.refuse_faults([column])
        is_wanted = {value: not wanted.isdisjoint(_meanings(value)) for value in column.distinct}
        kept: list[bool] = []
        names = list(map(key, _names_filled_in(table)))
        for k, value in enumerate(column.values):
            is_said_above = k > 0 and names[k] == names[k - 1] and not value.strip()
            kept.append(kept[-1] if is_said_above else is_wanted[value])
        table.note(f"{table.label(column)} chooses {sum(kept):,} of {counted(len(kept), 'row')}")
        _keep(table, kept)
    if filters and not table.rows:
        raise table.grid.error(Phrase("no row meets every ", Option("only")))


def row_text(row: Sequence[str]) -> str:
    """What ``leave_out`` calls a row that its name does not tell from the others."""
    return " | ".join(sorted(filter(None, map(key, row))))


def names_of_rows(table: Table, rows: list[list[str]]) -> list[str]:
    """What ``leave_out`` can call these rows of the grid, which are not in the table."""
    taken = {"", *map(key, table.names())} if rows else set()
    parts = [column.index for column in table.having("name")]
    names = (" ".join(filter(None, (clean(row[c]) for c in parts if c < len(row)))) for row in rows)
    found = (row_text(row) if key(name) in taken else name for name, row in zip(names, rows, strict=True))
    return [name for name in dict.fromkeys(found) if name]


def leave_out(table: Table, names: Collection[str], why: str) -> set[str]:
    """The rows with these names or ids. Returns the keys of those that were found."""
    if not (unwanted := set(map(key, names))):
        return set()
    named = zip(_names_filled_in(table), *(each.values for each in table.having("id")), strict=True)
    texts = ((*row, row_text(table.grid.rows[r])) for row, r in zip(named, table.rows, strict=True))
    found = [unwanted.intersection(map(key, row)) for row in texts]
    leave_out_rows(table, [k for k, each in enumerate(found) if each], why)
    return set().union(*found)


def leave_out_rows(table: Table, ks: Collection[int], why: str) -> None:
    if ks:
        names, gone = _names_filled_in(table), set(ks)
        shown = dict.fromkeys(without_remark(names[k]) or table.grid.row_name(table.rows[k]) for k in ks)
        table.warn(f"left out as {why}: {listed(list(shown), _MOST_NAMED)}")
        _keep(table, [k not in gone for k in range(len(names))])


def _names_filled_in(table: Table) -> list[str]:
    names = table.names()
    for k in range(1, len(names)):
        names[k] = names[k] or names[k - 1]
    return names


def _keep(table: Table, kept: list[bool]) -> None:
    """A name that was written once, in a row that goes, moves to the next row."""
    ids = [column.values for column in table.having("id")]
    for values in (table.names(), *ids):
        table.left_out.update(key(value) for value, stays in zip(values, kept, strict=True) if not stays)
    written = table.names()
    for column in table.having("name", "id"):
        filled = list(column.values)
        for k in range(1, len(filled)):
            if not written[k] and not kept[k - 1]:
                filled[k] = filled[k] or filled[k - 1]
        column.values = tuple(filled)  # ``keep`` drops what was cached
    table.keep(kept)


def leave_out_the_away(table: Table, is_long: bool) -> None:
    """``is_long``: the rows of one name are one resource."""
    for column in table.having("available", "away", "max_groups"):
        table.refuse_faults([column])
        is_away = _absences(column)
        if not any(is_away.values()) or not "".join(table.names()[:1]):
            continue
        names = _names_filled_in(table)
        ids = next((each.values for each in table.having("id")), ("",) * len(names))
        owners = [(key(name), key(ids[k]) if is_long else k) for k, name in enumerate(names)]
        for k, written in enumerate(table.names()):
            owners[k] = owners[k - 1] if k and not written else owners[k]
        away = {owner: k for k, owner in enumerate(owners) if is_away[column.values[k]]}
        for k, value in enumerate(column.values):
            if owners[k] in away and is_away[value] is False and value.strip():
                raise table.error(
                    k,
                    column,
                    f"{quoted(names[k])} is {quoted(clean(value))} here, but away in "
                    f"{table.grid.row_name(table.rows[away[owners[k]]])}; "
                    "make them agree, or choose rows with ",
                    Option("only", metavar="COLUMN=VALUE"),
                )
        gone = listed([without_remark(names[k]) for k in away.values()], _MOST_NAMED)
        table.warn(f"left out as away: {gone}")  # the heading may be the reason, in any words
        _keep(table, [owner not in away for owner in owners])


def _absences(column: Column) -> dict[str, bool]:
    if column.role == "max_groups":
        return {value: cells.whole(value) == 0 for value in column.distinct}
    if column.role == "away":
        return {
            value: cells.mark(value) is not False and not presence.is_here(value) for value in column.distinct
        }
    only_ticks = bool(column.filled) and all(map(cells.mark, column.filled))
    only_ticks = only_ticks and not any(value.strip().isdigit() for value in column.filled)
    return {
        value: only_ticks if cells.is_blank(value) else presence.of(value) is False
        for value in column.distinct
    }
