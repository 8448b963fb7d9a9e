"""The resources or groups of a table: their names, and the rows that belong to each."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from gscp_tui.errors import Option, Phrase
from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.lists import Syntax
from gscp_tui.formats.tables.table import GRID, LISTS, Column, Table
from gscp_tui.model.limits import check_size
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import quoted

T = TypeVar("T")
ONE_GROUP = "Team"
"""The name of the only group, where the user gives it none."""
_SEVERAL = -1


@dataclass
class Entries:
    table: Table
    names: list[str]
    owner: list[int]
    """The entry that each row belongs to."""

    @cached_property
    def index(self) -> dict[str, int]:
        """By the key of a name or an id."""
        index: dict[str, int] = {}
        for values in (*(column.values for column in self.table.having("id")[:1]), self.table.names()):
            found: dict[str, int] = {}
            for value, j in zip(map(key, values), self.owner, strict=True):
                found[value] = j if found.get(value, j) == j else _SEVERAL
            index |= found
        index = {key(name): j for j, name in enumerate(self.names)} | index
        index.pop("", None)
        return index

    @cached_property
    def syntax(self) -> Syntax:
        """Of a list of them."""
        return Syntax(names=self.index.keys() | self.table.left_out)

    def named(self, name: str, table: Table, k: int, column: Column) -> int | None:
        """The entry that a cell of ``table`` names; None for one that was left out."""
        if (j := self.index.get(key(name))) == _SEVERAL:
            raise table.error(
                k, column, f"several {self.table.kind}s are called {quoted(clean(name))}; give the id"
            )
        if j is None and key(name) not in self.table.left_out:
            hint = suggestion(clean(name)[:100], self.names[:5000])
            raise table.error(k, column, f"there is no {self.table.kind} {quoted(clean(name))}{hint}")
        return j

    def filled(self, *roles: str) -> Iterator[tuple[int, Column, str]]:
        return _filled(self.table.having(*roles))

    def values(
        self, columns: list[Column], meaning: Callable[[str], T | None], expected: str
    ) -> dict[int, T]:
        """What these columns say of each entry, on which its rows must agree."""
        found: dict[int, T] = {}
        for k, column, text in _filled(columns):
            if (value := meaning(text)) is None:
                raise self.table.error(k, column, f"{quoted(clean(text))} is not {expected}")
            if found.setdefault(self.owner[k], value) != value:
                name = quoted(self.names[self.owner[k]])
                raise self.table.error(
                    k,
                    column,
                    f"{name} has {quoted(clean(text))} here, but something else before; make them agree",
                )
        return found


def _filled(columns: list[Column]) -> Iterator[tuple[int, Column, str]]:
    for column in columns:
        yield from ((k, column, value) for k, value in enumerate(column.values) if not cells.is_blank(value))


def find_entries(table: Table, is_long: bool, same_name: str | None) -> Entries:
    """``is_long``: one row to each skill, seat or cost, so that names are meant to repeat."""
    parts = table.having("name")
    if not parts and table.kind == "group" and is_long:
        table.note("with no column of names, all rows are one group")
        return Entries(table, [ONE_GROUP], [0] * len(table.rows))
    if not parts and table.having(*GRID):
        table.note(f"with no column of names, the {table.kind}s are numbered")
        return Entries(table, [str(k + 1) for k in range(len(table.rows))], list(range(len(table.rows))))
    if not parts:
        choice = table.option("columns", "A=name")
        raise table.question(
            Phrase(f"no column seems to hold the {table.kind}s' names; choose one with ", choice)
        )
    _check_row_lengths(table)
    names, ids = table.names(), _ids(table)
    identifies = _ids_identify(table, ids, is_long)
    entries = Entries(table, [], [])
    first_row: dict[str, int] = {}
    found: dict[tuple[str, str | int], int] = {}
    by_id = []
    for k, name in enumerate(names):
        is_as_above = is_long and k and name == names[k - 1] and ids[k] == ids[k - 1] and not same_name
        if (name and is_as_above) or _continues(table, k, name, ids, is_long):
            entries.owner.append(entries.owner[-1])
            continue
        folded = key(name).removesuffix(".") if is_long else name.casefold()
        first = first_row.setdefault(folded, k)
        identity: str | int
        if same_name == "merge":
            identity = ""
        elif same_name == "separate":
            identity = ids[k] if is_long and (ids[k] or table.kind == "group") else k
        elif identifies and ids[k] and (is_long or (folded, ids[k]) not in found):
            identity = ids[k]
        elif first == k or (
            is_long and (ids[k] in ("", ids[first]) or table.having("seats", "position", "quantity"))
        ):
            identity = ids[first] if identifies else ""
        else:
            _ask_about_namesakes(table, name, k, first)
            identity = k
        if (folded, identity) not in found:
            found[folded, identity] = len(entries.names)
            if identifies and not same_name and identity == ids[k] != "":
                by_id.append((len(entries.names), k))
            elif first != k:
                name = f"{name} ({table.grid.row_name(table.rows[k])})"
                if same_name:
                    table.note(f"{table.place(k, parts[0])} repeats a name, and is called {quoted(name)}")
            entries.names.append(name)
        entries.owner.append(found[folded, identity])
    _add_ids_to_namesakes(entries, by_id)
    check_size(**{f"{table.kind}s": len(entries.names)})
    if len(set(entries.names)) < len(entries.names):
        raise table.grid.error(f"two {table.kind}s have one name even with their rows added; rename one")
    if len(entries.names) < len(names):
        table.note(f"rows of one name are one {table.kind}")
    return entries


def _ids(table: Table) -> list[str]:
    return [key(value) for column in table.having("id")[:1] for value in column.values] or [""] * len(
        table.rows
    )


def _ids_identify(table: Table, ids: list[str], is_long: bool) -> bool:
    """They tell namesakes apart, and do not merely number the rows."""
    if not any(ids):
        return False
    heading = table.having("id")[0].heading
    if len(set(ids)) < len(ids) or headings.mentions(
        heading, v.GROUP if table.kind == "group" else v.RESOURCE
    ):
        return True
    return not is_long and not headings.says(heading, v.COUNTER)


def _continues(table: Table, k: int, name: str, ids: list[str], is_long: bool) -> bool:
    """The name is in a merged cell, or was written once, or a list runs on from the row above."""
    parts = table.having("name")
    if name:
        return bool(k and table.merged) and all((table.rows[k], each.index) in table.merged for each in parts)
    runs_on = k and any(column.values[k - 1].endswith(";") and column.values[k] for column in table.columns)
    if (
        k
        and (is_long or runs_on)
        and (not ids[k] or ids[k] in ids[:k] or not _ids_identify(table, ids, is_long))
    ):
        return True
    raise table.error(k, parts[0], "the name is empty")


def _ask_about_namesakes(table: Table, name: str, k: int, first: int) -> None:
    column = table.having("name")[0]
    answers = ("separate", "merge") if table.kind == "group" else ("merge", "separate")
    table.ask(
        "same name",
        f"{quoted(name)} is also in cell {table.grid.cell(table.rows[first], column.index)}; "
        f"rename one, or say whether that is one {table.kind} or two with ",
        Option("same_name", answers[0]),
        " or ",
        Option("same_name", answers[1]),
        place=table.place(k, column),
    )


def _add_ids_to_namesakes(entries: Entries, rows: list[tuple[int, int]]) -> None:
    uses = Counter(name.casefold() for name in entries.names) if rows else {}
    namesakes = [(j, k) for j, k in rows if uses[entries.names[j].casefold()] > 1]
    for j, k in namesakes:
        entries.names[j] += f" ({clean(entries.table.having('id')[0].values[k])})"
    if namesakes:
        entries.table.note(f"ids tell namesakes apart, as in {quoted(entries.names[namesakes[0][0]])}")


def _check_row_lengths(table: Table) -> None:
    """In a text table, cells past the header's end mean that a separator inside a cell shifted the row."""
    if table.header is None or table.grid.separator is None or table.grid.turned:
        return
    width = len(table.grid.rows[table.header])
    ends_in_list = any(
        column.role in LISTS for column in [each for each in table.columns if each.index < width][-1:]
    )
    for column in table.columns:
        runs_on = ends_in_list and column.role in LISTS
        if column.index >= width and column.sample and not column.chosen and not runs_on:
            raise table.error(
                next(k for k, value in enumerate(column.values) if value.strip()),
                column,
                "the row has more cells than the header; put quotes around a cell that holds "
                f"{table.grid.separator!r}",
            )
