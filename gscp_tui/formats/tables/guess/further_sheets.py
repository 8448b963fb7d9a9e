"""Further sheets: costs for pairs, pairs that are allowed, and lists of those kept apart or together."""

from collections.abc import Iterator, Set
from itertools import zip_longest

from gscp_tui.errors import Option
from gscp_tui.formats.tables import absence, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.entries import Entries
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.exact import PAIR_COLUMNS
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.guess.cost_columns import GroupHeadings, speaks_of_money
from gscp_tui.formats.tables.guess.days_off import find_days_off
from gscp_tui.formats.tables.guess.times import find_when
from gscp_tui.formats.tables.headings import made_of, mentions
from gscp_tui.formats.tables.layout import ROWS_SEARCHED, find_table, refuse_faulty_header
from gscp_tui.formats.tables.table import DAY_LISTS, WHEN, Table
from gscp_tui.model.text import quoted

_SIDES = v.RESOURCE | v.GROUP
_ABOUT_PAIRS = _SIDES | {"pair", "pairs", "matrix", "table", "assignment", "list", "card"}
_PERMITS = {
    "allow": v.HERE | v.ALLOWED | {"eligibility"},
    "forbid": v.FORBID | {"unavailable", "unavailability"},
}
_OFF = v.AWAY | v.TIME_OFF
_OF_A_REQUEST = v.STATUS | v.TIME | v.GROUP | v.START | v.END | {"approved", "approval", "half", "part", "am"}
_OF_ABSENCE = (
    _OFF | v.KINDS_OF_ABSENCE | v.HERE | v.RESOURCE | v.WHEN | {"requests", "list", "and", "planned"}
)


def titled_role(grid: Grid) -> str:
    """The role of which a sheet's title speaks, if any."""
    title = grid.title
    if made_of(title, v.COST, _ABOUT_PAIRS, v.PERIOD):
        return "cost"
    for role, words in _PERMITS.items():
        if made_of(title, words, _ABOUT_PAIRS):
            return role
    if made_of(title, v.NEGATION | v.WITH, _ABOUT_PAIRS, v.MUST, {"keep", "work"}) and key(title) != "pair":
        return "apart" if mentions(title, v.NEGATION) else "together"
    return "days_off" * made_of(title, _OFF, _OF_ABSENCE)


def names_on(grid: Grid, resources: Table) -> list[str]:
    """The cells of the column that names most resources."""
    keys = set(map(key, (*resources.names(), *resources.ids()))) - {""}
    named = ([c for c in column if key(c) in keys] for column in zip_longest(*grid.rows, fillvalue=""))
    return max(named, key=lambda found: (not all(map(str.isdigit, found)), len(found)), default=[])


def _share(column: Column, keys: Set[str]) -> float:
    return column.hits(lambda value: key(value) in keys)


def _heads_groups(column: Column) -> bool:
    return column.made_of(v.GROUP, v.ID, v.NAME)


class FurtherSheets:
    """Their columns are known by the resources and groups that they name."""

    def __init__(self, resources: Entries, groups: Entries) -> None:
        self._own, self._tables = resources.table, (resources.table, groups.table)
        self._exact, self._parts = self._own.syntax.exact, resources.syntax.parts
        self._who, self._where = resources.syntax.names, groups.syntax.names
        self._finder = GroupHeadings({each: each for each in self._where} | {key(n): n for n in groups.names})

    def table(self, grid: Grid, role: str) -> Table | None:
        """With this role for its values; None if it is not laid out for that."""
        if role in ("apart", "together"):
            table = self._lists(grid, role)
        elif role in DAY_LISTS:
            table = self._days(grid, role)
        elif self._exact and role == "cost" and grid.rows[0] == list(PAIR_COLUMNS):
            table = find_table(grid, "pair", 1)
            for column in table.columns:
                column.role = PAIR_COLUMNS[column.heading]
        else:
            table = next(self._matrices(grid, role), None) or self._rows(find_table(grid, "pair"), role)
        if table:
            table.options = self._own.options
            refuse_faulty_header(table)
            table.give("ignore", table.open)
        return table

    def _days(self, grid: Grid, role: str) -> Table | None:
        """A row for each absence, or a column for each day."""
        table = find_table(grid, "pair")
        name = max(table.columns, key=lambda column: _share(column, self._who), default=None)
        if not (name and self._tables[1].having(*WHEN)) or (table.rows and not _share(name, self._who)):
            return None
        name.role, table.role = "name", role
        find_when(table, _OF_ABSENCE)
        find_days_off(table, self._where)
        for column in table.open if not table.having(*WHEN, *DAY_LISTS) else ():
            column.role = role * (column.made_of(v.WHEN, _OF_ABSENCE) and column.is_wordy)
        for column in (each for each in table.open if each.sample):
            words = v.HERE | v.STATUS if role == "days_on" else v.STATUS | {"approved", "approval"}
            if column.made_of(words, {"request"}) and not any(
                map(absence.is_away, column.filled * (role == "days_off"))
            ):
                column.role = "holds"
            elif column.made_of({"days"}, v.HOW_MANY, v.LENGTH) and not table.having("end"):
                column.role = "days" * bool(table.having("start", "date"))
        for column in table.having("date") if len(table.having(*WHEN, "days")) == 1 else ():
            column.role = role if all(column.values) else column.role  # so that a cell may list several
        for column in table.open:  # the reason, and a count of days beside both ends, change nothing
            is_count = column.mentions(v.DURATION) and table.having("end")
            column.settled = bool(is_count) or (column.is_wordy and not column.mentions(_OF_A_REQUEST))
        return table if table.having(*WHEN, *DAY_LISTS) or not table.rows else None

    def _matrices(self, grid: Grid, role: str) -> Iterator[Table]:
        """Each way round, under the row that names the most groups."""
        group_in = self._finder.group
        for turned in (False, True) if len(grid.rows) <= ROWS_SEARCHED + 2 * len(self._where) else (False,):
            view = grid.transposed() if turned else grid
            counts = [len({group_in(c) for c in row[1:] if c} - {None}) for row in view.rows[:ROWS_SEARCHED]]
            if not max(counts):
                continue
            table = find_table(view, "pair", counts.index(max(counts)) + 1)
            named = {column: group for column in table.columns[1:] if (group := group_in(column.heading))}
            others = [column for column in table.columns if column not in named]
            name = max(others, key=lambda column: _share(column, self._who))
            above = (cell for row in view.rows[: table.header] if sum(map(bool, row)) > 1 for cell in row[1:])
            is_a_pair = len(named) < len(others) and any(made_of(c, _SIDES, v.ID, v.NAME) for c in above)
            lists_groups = any(each.sample and not each.amounts and each.share(group_in) for each in named)
            is_turned = name.key in self._who and not headings.is_heading(name.heading)
            if is_a_pair or lists_groups or is_turned or any(each.says(v.GROUP) for each in others):
                continue
            holds_values = role == "cost" or all(each.holds_marks for each in named)
            if named and holds_values and _share(name, self._who) >= 0.5:
                name.role = "name"
                for column, group in named.items():
                    column.role, column.subject = role, group
                yield table

    def _rows(self, table: Table, role: str) -> Table | None:
        """One for each pair, or for costs one for each resource."""
        sides = ("name", self._who, v.RESOURCE | v.NAME), ("group", self._where, v.GROUP)
        for side, keys, words in sides:
            open_to_it = (
                c for c in table.open if not (speaks_of_money(c) or (side == "name" and _heads_groups(c)))
            )
            scores = {c: (c.mentions(words), _share(c, keys)) for c in open_to_it if _share(c, keys) >= 0.5}
            table.give(side, sorted(scores, key=scores.__getitem__, reverse=True)[:1])
        group, filled = table.having("group"), [each for each in table.open if each.sample]
        if role == "cost":
            figures = [each for each in filled if each.amounts >= 0.5 and not each.mentions(v.ID)]
            values = list(filter(speaks_of_money, table.open)) or figures
            fits = len(values) == 1 and (group or not any(map(_heads_groups, table.open)))
        else:
            values = [each for each in filled if each.holds_marks]
            fits = group and len(values) < 2 and all(c.made_of(_PERMITS[role], v.RESOURCE) for c in values)
        if not (fits and table.having("name")):
            return None
        table.give(role, values) if values else table.add_role(group[0], role)
        return table

    def _lists(self, grid: Grid, role: str) -> Table | None:
        """One list to a row."""
        top, parts = next(r for r, row in enumerate(grid.rows) if any(row)), self._parts
        first = [key(part) for cell in grid.rows[top] for part in parts(cell)]
        has_header = (self._exact and first == ["people"]) or self._who.isdisjoint(first)
        table = find_table(grid, "pair", top + 1 if has_header else 0, has_asides=False)
        for column in table.columns:
            names = column.hits(lambda value: any(key(part) in self._who for part in parts(value)[:1]))
            if (
                column.faults
                or names >= 0.5
                or (column.sample and column.made_of(v.RESOURCE | v.NAME, {"b"}))
            ):
                column.role = role
        return table if table.having(role) or not table.rows else None

    def roles(self, grids: list[Grid], seeks_costs: bool, were_chosen: bool) -> dict[str, str]:
        """By title, for the sheets that plainly have one. Any other that may hold rules is asked about."""
        tables = (self.table(grid, "cost") for grid in grids if seeks_costs)
        costs = {table.grid.title: table for table in tables if table and self._may_price(table)}
        sure = [title for title, table in costs.items() if _says_costs(table)]
        found = {}
        for grid in grids:
            title, role = grid.title, titled_role(grid)
            if role in _PERMITS and not self.table(grid, role):
                dated = "days_on" if role == "allow" else "days_off"
                role = dated if self.table(grid, dated) else role
            if role == "forbid" and not self.table(grid, role):
                role = "apart" * mentions(title, v.NEGATION - {"unavailable"})
            if sure == [title]:
                found[title] = "cost"
            elif role not in ("", "cost") and not grid.is_hidden_sheet and self.table(grid, role):
                found[title] = role
            elif len(sure) != 1 and title in (sure or list(costs))[:1]:
                answers = Option("costs_sheet", title), Option("other_sheets", f"{title}=ignore")
                self._own.ask(title, f"the sheet {quoted(title)} may hold the costs", *answers)
            elif not (were_chosen and self._is_rival(grid)):
                self._ask(grid, role * (role in ("apart", "together")))
        return found

    def _may_price(self, table: Table) -> bool:
        """A matrix of numbers may; rows of numbers only with some word of money."""
        columns = table.having("cost")
        if not (table.having("group") or columns[0].subject) and self._own.having("cost"):
            return False
        is_hinted = mentions(table.grid.title, v.COST) or columns[0].subject or speaks_of_money(columns[0])
        return _says_costs(table) or bool(is_hinted and any(c.sample and c.amounts >= 0.5 for c in columns))

    def _is_rival(self, grid: Grid) -> bool:
        """It has the header of one of the two tables."""
        return any(t.header is not None and t.grid.rows[t.header] in grid.rows[:9] for t in self._tables)

    def _ask(self, grid: Grid, ties: str) -> None:
        title, table = grid.title, self._own
        if not (ties or mentions(title, v.LIMITING | v.RULES) or self._names_entries(grid)):
            return
        roles = [role for role in ([ties] if ties else _PERMITS) if self.table(grid, role)]
        dated = [role for role in DAY_LISTS if not ties and self.table(grid, role)]
        if mentions(title, _OFF) and names_on(grid, table):
            roles = [*roles[-1:], *dated[:1], "away"]
        else:
            roles += dated
        doubt = f"the {'hidden ' * grid.is_hidden_sheet}sheet {quoted(title)} may hold rules"
        table.ask(title, doubt, *(Option("other_sheets", f"{title}={role}") for role in (*roles, "ignore")))

    def _names_entries(self, grid: Grid) -> bool:
        """Whether a sheet is about the resources, the groups or a kind of them."""
        seen = {key(cell) for row in grid.rows[:200] for cell in row[:200] if cell and not cell.isdigit()}
        known = {*self._who, *self._where}
        for table in self._tables:
            known.update(each.key for each in table.having("id", "name") if each.mentions(v.ID))
            known.update(key(text) for c in table.having("ignore") if not c.holds_marks for text in c.sample)
        return any(c in known or (made_of(c, _SIDES, v.ID) and mentions(c, v.ID)) for c in seen)


def _says_costs(table: Table) -> bool:
    """By its title or a heading."""
    columns = table.having("cost")
    headed = (
        c.made_of(v.COST, v.PERIOD, _ABOUT_PAIRS) or (c.subject and c.mentions(v.COST)) for c in columns
    )
    return not table.grid.is_hidden_sheet and (titled_role(table.grid) == "cost" or any(headed))
