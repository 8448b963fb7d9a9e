"""The resources or groups of a table: their names, and the rows that belong to each."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import cited, clean, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.lists import Syntax
from gscp_tui.formats.tables.table import LISTS, Spot, Table
from gscp_tui.model.limits import check_size
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import quoted

T = TypeVar("T")
ONE_GROUP = "Team"
"""The name of the only group, where the user gives it none."""
_SEVERAL = -1
_MOST_UNKNOWN = 100


@dataclass
class Entries:
    table: Table
    names: list[str]
    owner: list[int]
    """The entry that each row belongs to."""

    @cached_property
    def index(self) -> dict[str, int]:
        """By the key of a name or an id."""
        index = {key(name): j for j, name in enumerate(self.names)}
        for values in self.table.ids(), self.table.names():
            found: dict[str, int] = {}
            for value, j in zip(map(key, values), self.owner, strict=True):
                found[value] = j if found.get(value, j) == j else _SEVERAL
            index |= found
        index.pop("", None)
        return index

    @cached_property
    def syntax(self) -> Syntax:
        """Of a list of them. Its ``names`` are all that a cell may call one."""
        names = self.index.keys() | self.table.left_out
        return Syntax(names=names, known=names, levels=False, guesses=not self.table.syntax.exact)

    def named(self, table: Table, at: Spot) -> int | None:
        """The entry that a cell of ``table`` names; None for one that was left out or is unknown."""
        kind, name = self.table.kind, key(at.text)
        if (j := self.index.get(name)) == _SEVERAL:
            table.refuse(at, f"several {kind}s are called {cited(at.text)}; give the id")
        elif j is None and name not in self.table.left_out and at.text not in at.column.faults:
            is_rare = len(table.notes) + len(table.questions) < _MOST_UNKNOWN
            hint = suggestion(clean(at.text)[:100], self.names[:5000]) if is_rare else ""
            cause = f"there is no {kind} {cited(at.text)}{hint}"
            if hint or not name or at.column.role == "pin" or not is_rare:
                table.refuse(at, cause)
            else:  # lists are often kept for more people and groups than are planned at once
                self.table.left_out.add(name)
                table.doubt(f"{table.place(at)}: {cause}", [f"unknown:{name}"], "correct it")
        return None if j == _SEVERAL else j

    def listed(self, table: Table, at: Spot) -> list[int | None]:
        """The same for a cell that lists them. ``no`` names none."""
        parts = (p for p in self.syntax.parts(at.text) if cells.mark(p) is not False or key(p) in self.index)
        return [self.named(table, at._replace(text=part)) for part in parts]

    def in_column(self, table: Table, column: Column) -> np.ndarray:
        """The entry that each row of ``table`` names, or -1."""
        found = (self.named(table, Spot(k, column, value)) for k, value in enumerate(column.values))
        return np.array([-1 if j is None else j for j in found], np.int64)

    def values(self, columns: list[Column], meaning: Callable[[str], T | None], kind: str) -> dict[int, T]:
        """What these columns say of each entry, on which its rows must agree."""
        found: dict[int, T] = {}
        for at in filled(columns):
            if (value := meaning(at.text)) is None:
                self.table.refuse(at, f"{cited(at.text)} is not {kind}")
            elif found.setdefault(j := self.owner[at.k], value) != value:
                cause = f"{quoted(self.names[j])} has {cited(at.text)} here, but something else before"
                self.table.refuse(at, cause, "; make them agree")
        return found


def filled(columns: Iterable[Column]) -> Iterator[Spot]:
    for column in columns:
        yield from (Spot(k, column, text) for k, text in enumerate(column.values) if not cells.is_blank(text))


def find_entries(table: Table, is_long: bool) -> Entries:
    same_name = table.options.same_name
    if not table.having("name"):
        is_one = table.kind == "group" and is_long
        table.note("with no names, ", "all rows are one group" if is_one else "the rows are numbered")
        return Entries(table, [ONE_GROUP], [0] * len(table.rows)) if is_one else one_to_a_row(table)
    _check_row_lengths(table)
    column, names, ids = table.having("name")[0], table.names(), list(map(key, table.ids()))
    identifies, adds_up = _ids_identify(table, ids, is_long), table.having("seats", "position", "quantity")
    entries = Entries(table, [], [])
    first_row: dict[str, int] = {}
    first_with_id: dict[str, int] = {}
    found: dict[tuple[str, str | int], int] = {}
    by_id = []
    for k, name in enumerate(names):
        is_as_above = is_long and k and (name, ids[k]) == (names[k - 1] or None, ids[k - 1]) and not same_name
        is_new = first_with_id.setdefault(ids[k], k) == k and not name and identifies and ids[k]
        if k and (is_as_above or (not is_new and _continues(table, k, name, is_long))):
            entries.owner.append(entries.owner[-1])
            continue
        if not name:
            table.refuse(Spot(k, column, name), "the name is empty")
            name = table.grid.row_name(table.rows[k])
        folded = key(name).removesuffix(".") if is_long else name.casefold()
        first = first_row.setdefault(folded, k)
        identity: str | int = k
        if same_name == "merge":
            identity = ""
        elif same_name == "separate":
            identity = ids[k] if is_long and (ids[k] or table.kind == "group") else k
        elif identifies and ids[k] and (is_long or (folded, ids[k]) not in found):
            identity = ids[k]
        elif first == k or (is_long and (ids[k] in ("", ids[first]) or adds_up)):
            identity = ids[first] if identifies else ""
        else:
            _ask_about_namesakes(table, Spot(k, column, name), first)
        if (folded, identity) not in found:
            found[folded, identity] = len(entries.names)
            if identifies and not same_name and identity == ids[k] != "":
                by_id.append((len(entries.names), k))
            elif first != k:
                name = f"{name} ({table.grid.row_name(table.rows[k])})"
                if same_name:
                    table.note(f"the namesake in cell {table.cell(k, column)} is called {quoted(name)}")
            entries.names.append(name)
        entries.owner.append(found[folded, identity])
    _add_ids_to_namesakes(entries, by_id)
    check_size(**{f"{table.kind}s": len(entries.names)})
    if len(set(entries.names)) < len(entries.names):
        raise table.grid.error(f"two {table.kind}s have one name even with their rows added; rename one")
    if len(entries.names) < len(names):
        table.note(f"rows of one name are one {table.kind}")
    return entries


def one_to_a_row(table: Table) -> Entries:
    return Entries(table, [str(k + 1) for k in range(len(table.rows))], list(range(len(table.rows))))


def _ids_identify(table: Table, ids: list[str], is_long: bool) -> bool:
    """They tell namesakes apart, and do not merely number the rows."""
    if not any(ids):
        return False
    column, own = table.having("id")[0], v.GROUP if table.kind == "group" else v.RESOURCE
    return len(set(ids)) < len(ids) or column.mentions(own) or not (is_long or column.says(v.COUNTER))


def _continues(table: Table, k: int, name: str, is_long: bool) -> bool:
    """The name is in a merged cell, or was written once, or a list runs on from the row above."""
    if name:
        return bool(table.merged) and table.has_merged_name(k)
    return is_long or any(each.values[k - 1].endswith(";") and each.values[k] for each in table.columns)


def _ask_about_namesakes(table: Table, at: Spot, first: int) -> None:
    answers: tuple[str, ...] = ("separate", "merge") if table.kind == "group" else ("merge", "separate")
    if any(len({each.cleaned[at.k], each.cleaned[first]} - {""}) > 1 for each in table.having("cost")):
        answers = ("separate",)  # one resource cannot have two costs
    doubt = f"{quoted(at.text)} is also in cell {table.cell(first, at.column)}, as one {table.kind} or two"
    table.ask("same name", doubt, *(Option("same_name", each) for each in answers), at=at)


def _add_ids_to_namesakes(entries: Entries, rows: list[tuple[int, int]]) -> None:
    uses = Counter(name.casefold() for name in entries.names) if rows else {}
    namesakes, ids = [(j, k) for j, k in rows if uses[entries.names[j].casefold()] > 1], entries.table.ids()
    for j, k in namesakes:
        entries.names[j] += f" ({clean(ids[k])})"
    if namesakes:
        entries.table.note(f"ids tell namesakes apart, as in {quoted(entries.names[namesakes[0][0]])}")


def _check_row_lengths(table: Table) -> None:
    """In a text table, cells past the header's end mean that a separator inside a cell shifted the row."""
    if table.header is None or table.grid.separator is None or table.grid.turned:
        return
    width = len(table.grid.rows[table.header])
    ends_in_list = [each.role in LISTS for each in table.columns if each.index < width][-1:] == [True]
    for column in table.columns:
        runs_on = ends_in_list and column.role in LISTS
        if column.index >= width and column.sample and not (column.chosen or runs_on):
            cure = f"put quotes around a cell that holds {table.grid.separator!r}"
            place = table.place(Spot.first(column, column.sample[0]))
            raise table.grid.error(f"the row has more cells than the header; {cure}", place)
