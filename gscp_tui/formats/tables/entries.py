"""The resources or groups of a table: their names, their rows, and their skills."""

from collections.abc import Container
from dataclasses import dataclass

from gscp_tui.errors import Option, Phrase
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables.account import Remark
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.table import Column, Table
from gscp_tui.model.limits import check_size
from gscp_tui.model.text import quoted


@dataclass
class Entries:
    table: Table
    kind: str
    """``resource`` or ``group``."""
    names: list[str]
    owner: list[int]
    """The entry that each row belongs to."""


def _role_option(kind: str, column: str, role: str) -> Option:
    return Option("columns" if kind == "resource" else "groups_columns", f"{column}={role}")


def find_entries(table: Table, kind: str, options: ReadOptions, notes: list[Remark]) -> Entries:
    parts = table.having("name")
    if not parts:
        raise table.grid.error(
            Phrase(
                f"no column seems to hold the {kind}s' names; choose one with ",
                _role_option(kind, "A", "name"),
            )
        )
    _check_row_lengths(table)
    names = [clean(" ".join(row)) for row in zip(*(column.values for column in parts), strict=True)]
    ids = [key(value) for column in table.having("id")[:1] for value in column.values] or [""] * len(names)
    is_long = _is_long(table)
    entries = Entries(table, kind, [], [])
    first_row: dict[str, int] = {}
    found: dict[tuple[str, str | int], int] = {}
    for k, name in enumerate(names):
        if not name:
            if not (is_long and k):
                raise table.grid.error("the name is empty", table.place(k, parts[0]))
            entries.owner.append(entries.owner[-1])  # a merged cell, or a name written once
            continue
        folded = name.casefold()
        first = first_row.setdefault(folded, k)
        if options.same_name == "merge" or (is_long and ids[k] in ("", ids[first]) and not options.same_name):
            identity: str | int = ""
        elif first == k or options.same_name == "separate":
            identity = ids[k] if is_long and (ids[k] or kind == "group") else k
        else:
            raise table.grid.error(
                Phrase(
                    f"{quoted(name)} is also in cell {table.grid.cell(table.rows[first], parts[0].index)}; "
                    f"rename one, or say whether that is one {kind} or two with ",
                    Option("same_name", "merge"),
                    " or ",
                    Option("same_name", "separate"),
                ),
                table.place(k, parts[0]),
            )
        if (folded, identity) not in found:
            found[folded, identity] = len(entries.names)
            if first != k:
                name = f"{name} ({table.grid.row_name(table.rows[k])})"
                notes.append(
                    Remark(f"{table.place(k, parts[0])} repeats a name, and is called {quoted(name)}")
                )
            entries.names.append(name)
        entries.owner.append(found[folded, identity])
    check_size(**{f"{kind}s": len(entries.names)})
    if len(set(entries.names)) < len(entries.names):
        raise table.grid.error(f"two {kind}s have one name even with their rows added; rename one")
    if len(entries.names) < len(names):
        notes.append(Remark(f"rows of one name are one {kind}"))
    return entries


def _is_long(table: Table) -> bool:
    """One row to each skill, or to each group's cost, so that names are meant to repeat."""
    lists = table.having("skills")
    if table.having("group"):
        return True
    if len(lists) != 1 or table.having("mark", "level"):
        return False
    return all(len(cells.items(value)) <= 1 for value in lists[0].distinct)


def _check_row_lengths(table: Table) -> None:
    """In a text table, cells past the header's end mean that a separator inside a cell shifted the row."""
    if table.header is None or table.grid.separator is None or table.grid.turned:
        return
    width = len(table.grid.rows[table.header])
    ends_in_list = [column.role for column in table.columns if column.index < width][-1:] == ["skills"]
    for column in table.columns:
        if (
            column.index >= width
            and column.sample
            and not column.chosen
            and not (ends_in_list and column.role == "skills")
        ):
            k = next(k for k, value in enumerate(column.values) if value.strip())
            raise table.grid.error(
                "the row has more cells than the header; put quotes around a cell that holds "
                f"{table.grid.separator!r}",
                table.place(k, column),
            )


class SkillReader:
    """Reads each entry's skills, as a map from ``key`` to spelling."""

    def __init__(self, entries: Entries, known: Container[str], min_level: float | None) -> None:
        self._entries, self._table, self._known, self._min_level = entries, entries.table, known, min_level
        self.skills: list[dict[str, str]] = [{} for _ in entries.names]
        self.first_seen: dict[str, tuple[int, Column]] = {}
        self.levels_read: set[str] = set()
        grid = self._table.having("mark", "level")
        self._ticks = any(cells.is_tick(value) for column in grid for value in column.distinct)
        for column in self._table.having("skills", "mark", "level"):
            self._read_list(column) if column.role == "skills" else self._read_grid(column)
        if entries.names and not self._table.having("skills", "mark", "level"):
            wanted = "skills" if entries.kind == "resource" else "needs"
            raise self._table.grid.error(
                Phrase(
                    f"no column seems to hold {wanted}; choose one with ",
                    _role_option(entries.kind, "B", "skills"),
                )
            )

    def _add(self, k: int, column: Column, skill: str) -> None:
        self.skills[self._entries.owner[k]].setdefault(key(skill), skill)
        self.first_seen.setdefault(key(skill), (k, column))

    def _read_grid(self, column: Column) -> None:
        has = {value: self._counts(value, column, value) for value in column.distinct}
        for k, value in enumerate(column.values):
            if has[value]:
                self._add(k, column, column.subject)

    def _read_list(self, column: Column) -> None:
        listed = {value: self._listed(value, column) for value in column.distinct}
        ratings = self._table.having("rating")[:1]
        has = {
            value: self._counts(value, each, value)
            for each in ratings
            for value in each.distinct
            if clean(value)
        }
        for k, value in enumerate(column.values):
            for rating in ratings if listed[value] else ():
                if rating.values[k] not in has:
                    raise self._table.grid.error(
                        "the level is empty; write 0 for none", self._table.place(k, rating)
                    )
            if all(has[rating.values[k]] for rating in ratings if listed[value]):
                for skill in listed[value]:
                    self._add(k, column, skill)

    def _listed(self, value: str, column: Column) -> list[str]:
        skills = []
        for item in cells.items(value, self._known):
            graded = (
                self._entries.kind == "resource" and key(item) not in self._known and cells.with_level(item)
            )
            if not graded or key(graded[0]) not in self._known:
                skills.append(item)
            elif self._counts(graded[1], column, value):
                skills.append(graded[0])
        return skills

    def _counts(self, grade: str, column: Column, value: str) -> bool:
        """Whether a mark or level, from a cell with this value, stands for having the skill."""
        marked, level = cells.mark(grade, self._ticks), cells.level(grade)
        if column.role == "rating" and all(cells.mark(each) is not None for each in column.sample):
            level = None if marked is not None else level
        if marked is not None and (column.role == "mark" or not level):
            return marked
        if level is not None and column.role == "mark" and column.chosen:
            return level > 0
        if level is not None and column.role != "mark" and self._min_level is not None:
            self.levels_read.add(key(grade))
            return level >= self._min_level
        kind, letter = self._entries.kind, self._table.reference(column)
        cause: tuple[str | Option, ...]
        if level is None:
            cause = (
                "is neither yes (x, 1, +), no (o, 0, empty) nor a level; correct it, or use ",
                _role_option(kind, letter, "ignore"),
            )
        elif column.role == "mark":
            cause = (
                "could be a level or a head count, but a group can only need a skill or not; ",
                _role_option(kind, letter, "mark"),
                " reads any number above 0 as a need",
            )
        else:
            cause = (
                "is a level; say from which level on a skill counts, with ",
                Option("min_level", metavar="N"),
            )
        raise self._table.grid.error(
            Phrase(f"{quoted(clean(grade))} ", *cause), self._table.place(column.values.index(value), column)
        )
