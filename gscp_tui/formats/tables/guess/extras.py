"""Further sheets: costs for pairs, and lists of those who are kept apart or together."""

from collections.abc import Iterator, Set
from itertools import zip_longest

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.rules import companions
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.entries import Entries
from gscp_tui.formats.tables.evidence import holds_marks
from gscp_tui.formats.tables.exact import PAIR_COLUMNS
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.guess.cost_columns import GroupHeadings, speaks_of_money
from gscp_tui.formats.tables.headings import made_of, mentions
from gscp_tui.formats.tables.layout import ROWS_SEARCHED, find_table, refuse_faulty_header
from gscp_tui.formats.tables.money import is_amount
from gscp_tui.formats.tables.table import Column, Table
from gscp_tui.model.text import quoted

_ABOUT_PAIRS = v.RESOURCE | v.GROUP | {"pair", "pairs", "matrix", "table", "assignment", "list", "card"}
_SAYS = {
    "allow": v.HERE | v.ALLOWED | {"eligibility"},
    "forbid": v.FORBID | {"unavailable", "unavailability"},
}


def list_kind(grid: Grid) -> str | None:
    """``apart`` or ``together``, if the sheet's title says so."""
    title = grid.sheet or ""
    if not made_of(title, v.NEGATION | v.WITH, _ABOUT_PAIRS, v.MUST, {"keep", "work"}):
        return None
    return (
        "apart" if mentions(title, v.NEGATION) else "together" if not headings.says(title, {"pair"}) else None
    )


def is_titled_as_costs(grid: Grid) -> bool:
    return made_of(grid.sheet or "", v.COST, _ABOUT_PAIRS, v.PERIOD)


def _keys(entries: Entries) -> Set[str]:
    return entries.index.keys() | entries.table.left_out


def _share(column: Column, keys: Set[str]) -> float:
    return column.share(lambda value: key(value) in keys) if column.sample else 0.0


def cost_table(grid: Grid, resources: Entries, groups: Entries, exact: bool = False) -> Table | None:
    """A row for each pair, a matrix either way round, or one cost for each resource; None if it is none."""
    who, where = _keys(resources), _keys(groups)
    finder = GroupHeadings({each: each for each in where} | {key(name): name for name in groups.names})
    if exact and grid.rows[0] == list(PAIR_COLUMNS):
        table = find_table(grid, "pair", 1)
        for column in table.columns:
            column.role = PAIR_COLUMNS[column.heading]
        return table
    for table in _possible_matrices(grid, finder, len(where), exact):
        if _as_matrix(table, who, finder):
            return _finished(table)
    table = find_table(grid, "pair")
    return _finished(table) if _as_rows(table, who, where) else None


def _possible_matrices(grid: Grid, finder: GroupHeadings, groups: int, exact: bool) -> Iterator[Table]:
    """Each way round, under the row that names the most groups."""
    for turned in (False, True) if len(grid.rows) <= ROWS_SEARCHED + 2 * groups else (False,):
        view = grid.transposed() if turned else grid
        top = view.rows[: 1 if exact else ROWS_SEARCHED]
        named = [len({finder.group(cell) for cell in row[1:] if cell} - {None}) for row in top]
        if max(named):
            yield find_table(view, "pair", named.index(max(named)) + 1)


def _finished(table: Table) -> Table:
    refuse_faulty_header(table)
    for column in table.open:
        column.role = "ignore"
    return table


def _as_matrix(table: Table, who: Set[str], finder: GroupHeadings) -> bool:
    named = {column: group for column in table.columns[1:] if (group := finder.group(column.heading))}
    others = [column for column in table.columns if column not in named]
    name = max(others, key=lambda column: _share(column, who), default=None)
    if (
        not named
        or name is None
        or _share(name, who) < 0.5
        or any(headings.says(each.heading, v.GROUP) for each in others)
    ):
        return False
    if any(
        column.sample and column.share(is_amount) == 0 and column.share(finder.group) > 0 for column in named
    ):
        return False
    above = (cell for row in table.grid.rows[: table.header] if sum(map(bool, row)) > 1 for cell in row[1:])
    if any(made_of(cell, v.GROUP | v.RESOURCE, v.ID, v.NAME) for cell in above) and len(named) < len(others):
        return False  # this is one of the rows for pairs
    if key(name.heading) in who and not headings.is_heading(name.heading):
        return False  # the resources run along the top
    name.role = "name"
    for column, group in named.items():
        column.role, column.subject = "cost", group
    return True


def _pair_columns(table: Table, who: Set[str], where: Set[str]) -> tuple[Column | None, Column | None]:
    """Those that name each row's resource and its group."""

    def best(keys: Set[str], own: Set[str], columns: list[Column]) -> Column | None:
        fitting = [each for each in columns if _share(each, keys) >= 0.5 and not speaks_of_money(each)]
        return max(fitting, key=lambda each: (mentions(each.heading, own), _share(each, keys)), default=None)

    name = best(
        who,
        v.RESOURCE | v.NAME,
        [each for each in table.columns if not made_of(each.heading, v.GROUP, v.ID, v.NAME)],
    )
    return name, best(where, v.GROUP, [each for each in table.columns if each is not name])


def permit_table(grid: Grid, resources: Entries, groups: Entries, role: str) -> Table | None:
    """Pairs that are allowed, or forbidden: a matrix of marks, or a row for each pair; else None."""
    who, where = _keys(resources), _keys(groups)
    finder = GroupHeadings({each: each for each in where} | {key(name): name for name in groups.names})
    for table in _possible_matrices(grid, finder, len(where), exact=False):
        if _as_matrix(table, who, finder) and all(map(holds_marks, table.having("cost"))):
            for column in table.having("cost"):
                column.role = role
            return _finished(table)
    table = find_table(grid, "pair")
    name, group = _pair_columns(table, who, where)
    marks = [
        each for each in table.columns if each not in (name, group) and each.sample and holds_marks(each)
    ]
    is_plain = all(made_of(each.heading, _SAYS[role], v.RESOURCE) for each in marks)
    if not (name and group and is_plain) or len(marks) > 1:
        return None
    name.role, group.role = "name", "group"
    if marks:
        marks[0].role = role
    else:
        table.add_role(group, role)
    return _finished(table)


def sheet_role(grid: Grid, resources: Entries, groups: Entries) -> str | None:
    """What a further sheet plainly says by its title, of ``SHEET_ROLES``."""
    for role, words in _SAYS.items():
        if made_of(grid.sheet or "", words, _ABOUT_PAIRS) and permit_table(grid, resources, groups, role):
            return role
    return list_kind(grid)


def names_on(grid: Grid, resources: Table) -> list[str]:
    """The cells of the column that names most resources."""
    keys = {
        key(value)
        for each in (resources.names(), *(c.values for c in resources.having("id")))
        for value in each
    }
    columns = list(zip_longest(*grid.rows, fillvalue=""))
    named = ([cell for cell in column if cell and key(cell) in keys] for column in columns)
    return max(named, key=lambda found: (not all(map(str.isdigit, found)), len(found)), default=[])


def _as_rows(table: Table, who: Set[str], where: Set[str]) -> bool:
    name, group = _pair_columns(table, who, where)
    others = [each for each in table.columns if each not in (name, group)]
    costs = [each for each in others if speaks_of_money(each)] or [
        each
        for each in others
        if each.sample and each.share(is_amount) >= 0.5 and not mentions(each.heading, v.ID)
    ]
    if (
        name is None
        or len(costs) != 1
        or (not group and any(made_of(each.heading, v.GROUP, v.ID, v.NAME) for each in others))
    ):
        return False
    name.role, costs[0].role = "name", "cost"
    if group:
        group.role = "group"
    return True


def find_cost_table(grids: list[Grid], resources: Entries, groups: Entries, exact: bool) -> Table | None:
    """Among the sheets that are left. Asks unless a title or a heading says that it holds costs."""
    sure, doubtful = [], []
    for grid in grids:
        table = cost_table(grid, resources, groups, exact and is_titled_as_costs(grid))
        if table is None:
            continue
        headings_say = any(
            made_of(each.heading, v.COST, v.PERIOD, _ABOUT_PAIRS)
            or (each.subject and mentions(each.heading, v.COST))
            for each in table.having("cost")
        )
        is_general = not table.having("group") and not table.having("cost")[0].subject
        if is_general and resources.table.having("cost"):
            continue
        if (is_titled_as_costs(grid) or headings_say) and not grid.is_hidden_sheet:
            sure.append(table)
        elif _may_hold_costs(table):
            doubtful.append(table)
    if len(sure) == 1:
        return sure[0]
    for table in (sure or doubtful)[:1]:
        resources.table.ask(
            f"sheet {table.grid.sheet}",
            f"the sheet {quoted(table.grid.sheet)} may hold the costs; choose with ",
            Option("costs_sheet", table.grid.sheet or ""),
            " or ",
            Option("other_sheets", f"{table.grid.sheet}=ignore"),
        )
    return None


def _may_hold_costs(table: Table) -> bool:
    """A matrix of numbers may; rows of numbers only with some word of money."""
    columns = table.having("cost")
    is_hinted = mentions(table.grid.sheet or "", v.COST) or any(map(speaks_of_money, columns))
    has_amounts = any(each.sample and each.share(is_amount) >= 0.5 for each in columns)
    return has_amounts and (is_hinted or bool(columns[0].subject))


def read_lists(grid: Grid, resources: Entries, kind: str, exact: bool) -> list[list[int]] | None:
    """One list to a row. None if the sheet does not name resources."""
    keys = _keys(resources)
    top = next(r for r, row in enumerate(grid.rows) if any(row))
    parts = [part for cell in grid.rows[top] for part in resources.syntax.parts(cell)]
    has_header = (exact and parts == ["People"]) or not any(key(part) in keys for part in parts)
    table = find_table(grid, "pair", top + 1 if has_header else 0, has_asides=False)
    table.notes = resources.table.notes
    syntax = resources.syntax
    naming = [
        column
        for column in table.columns
        if column.faults
        or (
            column.sample
            and (
                made_of(column.heading, v.RESOURCE | v.NAME, {"b"})
                or column.share(
                    lambda value: key(syntax.parts(value)[0]) in keys if syntax.parts(value) else False
                )
                >= 0.5
            )
        )
    ]
    if table.rows and not naming:
        return None
    table.refuse_faults(naming)
    if grid.hidden or grid.struck:
        text = f"the sheet {quoted(grid.sheet)} has hidden or struck-out rows, which count like the rest"
        table.doubt(text, [f"marked:{grid.sheet}"], "delete them")
    rows = [
        [
            j
            for column in naming
            if not cells.is_blank(column.values[k])
            for j in companions(resources, syntax.parts(column.values[k]), kind, table, k, column)
        ]
        for k in range(len(table.rows))
    ]
    return [list(dict.fromkeys(row)) for row in rows]


def names_entries(grid: Grid, *entries: Entries) -> bool:
    """Whether a sheet is about the resources, the groups or a kind of them, and so may hold rules."""
    seen = {key(cell) for row in grid.rows[:200] for cell in row[:200] if cell and not cell.isdigit()}
    for each in entries:
        ids = {key(column.heading) for column in each.table.having("id", "name")}
        kinds = [column for column in each.table.having("ignore") if not holds_marks(column)]
        if not seen.isdisjoint(_keys(each)) or any(
            not seen.isdisjoint(map(key, kind.sample)) for kind in kinds
        ):
            return True
        if any(mentions(heading, v.ID) for heading in seen & ids):
            return True
    return any(made_of(cell, v.RESOURCE | v.GROUP, v.ID) and mentions(cell, v.ID) for cell in seen)
