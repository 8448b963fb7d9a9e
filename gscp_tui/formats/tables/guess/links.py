"""Workbooks laid out like a database: a sheet of people, and another with a row for each person and skill."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gscp_tui.formats.tables import cells, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.column import MOST_CELLS, Column
from gscp_tui.formats.tables.grid import Grid, Remark
from gscp_tui.formats.tables.guess.time_cells import has_only_days, has_only_times_of_day
from gscp_tui.formats.tables.headings import made_of, mentions
from gscp_tui.formats.tables.layout import find_table, refuse_faulty_header
from gscp_tui.formats.tables.lists import Syntax
from gscp_tui.formats.tables.table import Table

_OF_A_LIST = frozenset({"list", "data", "master", "table", "tbl", "info", "details", "all"})


class Link(NamedTuple):
    """``reference``, in the sheet of ``details``, names a row of ``owners`` by its ``identifier``."""

    owners: Table
    identifier: Column
    details: Table
    reference: Column


@dataclass(frozen=True)
class Joined(Grid):
    """Messages point at the cells of the two sheets that it was made of."""

    origins: Sequence[tuple[int, int]] = ()
    """For each row, the row in either sheet."""
    columns: Sequence[tuple[int, Grid, int]] = ()
    """For each column, which of the two it is from, that sheet, and the column there."""

    def cell(self, row: int, column: int) -> str:
        side, grid, c = self.columns[column]
        return f"{grid.sheet}!{grid.cell(self.origins[row][side], c)}"

    def row_number(self, row: int) -> int:
        return self.origins[row][0] + 1

    def row_name(self, row: int) -> str:
        return f"row {self.row_number(row)} of {self.columns[0][1].sheet}"

    def without(self, ranges: Collection[range]) -> Grid:
        """The ranges are rows of the first sheet."""
        gone = (r for r, (row, _) in enumerate(self.origins) if any(row in each for each in ranges))
        return super().without([range(r, r + 1) for r in gone])


def tables_of(grids: list[Grid]) -> list[Table]:
    """Those with a header and rows under it."""
    filled = (grid for grid in grids if not all(cells.is_blank(cell) for row in grid.rows for cell in row))
    tables = (find_table(grid, "pair") for grid in filled)
    return [table for table in tables if table.header is not None and table.rows and table.columns]


def names_skills(column: Column) -> bool:
    is_id = column.made_of(v.HAS | v.SEAT, v.ID, v.NEEDS, {"ids"})
    return is_id or (column.announces_skills and column.is_wordy and bool(column.sample))


def find_links(tables: list[Table]) -> list[Link]:
    fitting = ([link for one in tables if one is not t and (link := _link(one, t))] for t in tables)
    found = [links[0] for links in fitting if len(links) == 1]
    return [link for link in found if not any(link.owners is each.details for each in found)]


def find_shift_types(tables: list[Table]) -> Link | None:
    """One sheet has the days and names a kind of shift, and another has the times of each kind."""
    for kinds in (each for each in tables if has_only_times_of_day(each)):
        for table, reference in ((t, c) for t in tables for c in kinds.columns[:2] if has_only_days(t)):
            known = set(map(key, reference.values))
            if len(known) < len(kinds.rows) or reference.amounts or table.mentions(v.NAME | v.COST):
                continue
            for column in table.columns:
                if column.sample and known >= set(map(key, column.filled)):
                    return Link(table, column, kinds, reference)
    return None


def _link(owners: Table, details: Table) -> Link | None:
    title, other = owners.grid.title, details.grid.title
    is_of_groups = mentions(other, v.GROUP) and not mentions(other, v.RESOURCE)
    if mentions(title, v.HAS | v.NEEDS) or (is_of_groups and mentions(title, v.RESOURCE)):
        return None
    is_matrix = made_of(other, v.HAS, v.RESOURCE, {"matrix"}) and _is_titled(owners)
    for reference in details.columns[:2]:
        others = [column for column in details.columns if column is not reference]
        if names_skills(reference) or not (is_matrix or any(map(names_skills, others))):
            continue
        for identifier in owners.columns[:3]:
            if _refers(reference, identifier, owners) and not _holds_skills(owners, details):
                return Link(owners, identifier, details, reference)
    return None


def _is_titled(owners: Table) -> bool:
    return made_of(owners.grid.title, v.RESOURCE | v.GROUP, _OF_A_LIST)


def _holds_skills(owners: Table, details: Table) -> bool:
    """A job title beside a name is no reason to pass over the sheet of skills."""
    skills = {term for column in filter(names_skills, details.columns) for term in _terms(column)}
    others = (column for column in owners.columns if not column.mentions(v.SEAT | {"title"}))
    return any(c.key in skills or names_skills(c) or (c.is_wordy and skills & _terms(c)) for c in others)


def _terms(column: Column) -> set[str]:
    return Syntax(counts=True).skills(column.filled[:MOST_CELLS])


def _refers(reference: Column, identifier: Column, owners: Table) -> bool:
    """Any two columns of row numbers fit, so with numbers the headings must agree too."""
    title = owners.grid.title
    is_id, is_alike = identifier.mentions(v.ID), reference.key == identifier.key
    repeats = len(reference.filled) < len(reference.values)
    is_same_kind = any(reference.mentions(each) and mentions(title, each) for each in (v.RESOURCE, v.GROUP))
    if not _is_titled(owners):
        is_headed = is_id and is_alike and repeats
    elif reference.is_wordy:
        is_headed = is_same_kind or not reference.mentions(v.RESOURCE | v.GROUP)
    else:
        may_number_rows = reference.says(v.COUNTER | {"id"}) and not repeats
        is_headed = is_id and (is_same_kind or (is_alike and not may_number_rows))
    if not is_headed or cells.is_blank(reference.values[0]):
        return False
    known = set(map(key, identifier.values))
    return len(known - {""}) == len(identifier.values) and known >= set(map(key, reference.filled))


def joined(link: Link) -> Joined:
    """A row for each row of details, and one for each owner that has none."""
    owners, identifier, details, reference = link
    for table, column in (owners, identifier), (details, reference):
        refuse_faulty_header(table)
        table.refuse_faults(column)
        for fault in table.questions.values():
            raise fault
    rows_of: dict[str, list[int]] = defaultdict(list)
    owner = ""
    for k, value in enumerate(reference.values):
        owner = owner if cells.is_blank(value) else key(value)
        rows_of[owner].append(k)
    pairs: list[tuple[int, int | None]] = []
    for j, value in enumerate(identifier.values):
        pairs += [(j, k) for k in rows_of[key(value)]] or [(j, None)]
    added = [each for each in details.columns if each is not reference and _adds(each, owners, pairs)]
    rows = [[column.heading for column in owners.columns + added]]
    for j, row in pairs:
        own = [column.values[j] for column in owners.columns]
        rows.append(own + ["" if row is None else column.values[row] for column in added])
    origins = [(owners.header or 0, details.header or 0)]
    origins += [(owners.rows[j], details.rows[-1] + 1 if k is None else details.rows[k]) for j, k in pairs]
    columns = [(0, owners.grid, each.index) for each in owners.columns]
    columns += [(1, details.grid, each.index) for each in added]
    grids, hidden = (owners.grid, details.grid), (set(owners.grid.hidden), set(details.grid.hidden))
    marked = [(c, *each) for c, each in enumerate(columns) if each[1].faults or each[1].struck]
    sources = {(r, c): (grid, (at[side], k)) for c, side, grid, k in marked for r, at in enumerate(origins)}
    return Joined(
        owners.grid.file,
        rows,
        owners.grid.kind,
        " + ".join(grid.title for grid in grids),
        faults={
            (r, c): grid.faults[at]
            for (r, c), (grid, at) in sources.items()
            if at in grid.faults and rows[r][c]
        },
        struck={cell for cell, (grid, at) in sources.items() if at in grid.struck},
        hidden=[r for r, (own, detail) in enumerate(origins) if own in hidden[0] or detail in hidden[1]],
        hidden_columns=[c for c, (_, grid, index) in enumerate(columns) if index in grid.hidden_columns],
        numbers={number for grid in grids for number in grid.numbers},
        remarks=[Remark(f"the sheets are joined on {owners.label(identifier)}"), *owners.grid.remarks],
        origins=origins,
        columns=columns,
    )


def _adds(column: Column, owners: Table, pairs: list[tuple[int, int | None]]) -> bool:
    """It neither numbers the rows nor repeats a column of the owners."""
    if column.says(v.ID) and len(column.distinct) == len(column.values):
        return False
    twins = (each for each in owners.columns if each.key == column.key)
    return not any(all(k is None or column.values[k] == each.values[j] for j, k in pairs) for each in twins)


def is_catalogue(table: Table) -> bool:
    """It gives each skill's id and name, so that the other sheets can use either."""
    if len(table.columns) < 2 or not made_of(table.grid.title, v.HAS, {"list", "catalogue", "catalog"}):
        return False
    ids, names = both = table.columns[:2]
    is_headed = ids.made_of(v.ID, v.HAS) and names.made_of(v.NAME | v.HAS | {"title"})
    is_of_skills = any(each.mentions(v.HAS) for each in both) or not any(map(names_skills, table.columns))
    are_distinct = all(len(set(map(key, each.filled))) == len(table.rows) for each in both)
    return is_headed and is_of_skills and are_distinct and not table.mentions(v.RESOURCE)


def name_skills(catalogue: Table, *tables: Table) -> bool:
    """Puts names for ids, in all the tables or in none, and says whether it did."""
    names = dict(zip(map(key, catalogue.columns[0].values), catalogue.columns[1].cleaned, strict=True))
    spelt, coded = set(map(key, names.values())), []
    for table in tables:
        parts = {column: column.items() for column in table.open if names_skills(column)}
        coded += (own := [column for column, each in parts.items() if each and each <= names.keys()])
        if not own and spelt.isdisjoint({column.key for column in table.columns}.union(*parts.values())):
            return False
    if any(lists.split(name) != [name] for name in names.values()):
        return False
    for column in coded:
        named = {text: "; ".join(names[key(part)] for part in lists.split(text)) for text in column.filled}
        column.rewrite(named.get(value, value) for value in column.values)
    return bool(coded)
