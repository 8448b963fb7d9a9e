"""Makes an instance of a table of resources and a table of groups."""

from dataclasses import replace

from gscp_tui.errors import InputError
from gscp_tui.formats.blanket import with_blanket_rules
from gscp_tui.formats.options import FORBID, NO_SHEET, ReadOptions, row_ranges
from gscp_tui.formats.tables import account, exact, extras, placing, rules, selection
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.catalogue import name_skills
from gscp_tui.formats.tables.choices import apply_choices
from gscp_tui.formats.tables.costs import CostReader
from gscp_tui.formats.tables.entries import Entries, find_entries
from gscp_tui.formats.tables.fit import Reading
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.headings import mentions
from gscp_tui.formats.tables.holders import spread_holders
from gscp_tui.formats.tables.holdings import Holdings
from gscp_tui.formats.tables.layout import find_table, refuse_faulty_header
from gscp_tui.formats.tables.links import Joined
from gscp_tui.formats.tables.marks import settle_marks
from gscp_tui.formats.tables.money import is_amount
from gscp_tui.formats.tables.need_numbers import NeedNumbers
from gscp_tui.formats.tables.needs import Needs
from gscp_tui.formats.tables.odd_rows import warn_of_odd_rows
from gscp_tui.formats.tables.orientation import oriented
from gscp_tui.formats.tables.privacy import without_absences
from gscp_tui.formats.tables.remarks import Remark, as_one_error
from gscp_tui.formats.tables.roles import doubts
from gscp_tui.formats.tables.roles.deciding import decide_roles
from gscp_tui.formats.tables.roles.group_rules import is_single
from gscp_tui.formats.tables.roles.unused import warn_of_unused
from gscp_tui.formats.tables.sheets import Sheets
from gscp_tui.formats.tables.skills import Skills
from gscp_tui.formats.tables.table import Table
from gscp_tui.formats.tables.terms import Terms, heading_keys
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.rules import Rules
from gscp_tui.model.text import counted, listed, printable

_MOST_NOTES = 12


class Roster:
    """``instance`` reads the cells. If it fails, the tables still show what has been understood so far."""

    def __init__(self, sheets: Sheets, options: ReadOptions) -> None:
        self._sheets, self._options = sheets, options
        self._about = exact.about(sheets.others)
        self._others = [grid for grid in sheets.others if not (self._about and grid.sheet == exact.ABOUT)]
        self._exact = self._about is not None and sheets.groups.file == sheets.resources.file
        resources = self._table(sheets.resources, "resource", options.skip_rows, options.header_row)
        groups = self._table(sheets.groups, "group", options.groups_skip_rows, options.groups_header_row)
        if (catalogue := sheets.catalogue) and name_skills(catalogue, resources, groups):
            self._others = [grid for grid in self._others if grid is not catalogue.grid]
            resources.note(f"the sheet {catalogue.grid.sheet!r} gives the skills' names")
        self.resources, self.groups = resources, groups
        self.pairs: Table | None = None
        if not resources.having("name"):
            needed = None if options.needs_all else Terms(groups, heading_keys(resources))
            self.resources = oriented(resources, needed, options.orientation, options.header_row)
        if not groups.having("name"):
            offered = Terms(self.resources, heading_keys(groups))
            self.groups = oriented(groups, offered, options.groups_orientation, options.groups_header_row)
        self.group_names: list[str] = []

    def _table(self, grid: Grid, kind: str, skipped: str | None, header_row: int | None) -> Table:
        """In a table of our own making, the columns have their roles from the start."""
        grid = grid.without(row_ranges(skipped or ""))
        known = exact.COLUMNS[kind]
        is_ours = (self._about is not None or not grid.kind) and grid.rows[0][:2] == list(known)[:2]
        starts_with_header = is_ours or isinstance(grid, Joined)
        table = find_table(grid, kind, 1 if starts_with_header and header_row is None else header_row)
        for column in table.columns if is_ours else ():
            column.role = known.get(column.heading, "")
        return table

    @property
    def tables(self) -> list[Table]:
        return [self.resources, self.groups, *filter(None, [self.pairs])]

    def instance(self, name: str) -> Instance:
        """Raises every open question in one error, together with what finally stopped the reading."""
        try:
            instance = self._read(name)
        except InputError as error:
            raise as_one_error([*self._questions(), error]) from None
        if questions := self._questions():
            raise as_one_error(questions)
        return replace(with_blanket_rules(instance, self._options), warnings=self._warnings())

    def _questions(self) -> list[InputError]:
        return [question for table in self.tables for question in table.questions.values()]

    def _read(self, name: str) -> Instance:
        options = self._options
        filters = selection.find_filters(self.resources, self.groups, options.only)
        matches = placing.find_matches(self.resources, self.groups, options.match)
        for table, chosen in (self.groups, options.groups_columns), (self.resources, options.columns):
            apply_choices(table, chosen)
            refuse_faulty_header(table)
        reading = decide_roles(self.resources, self.groups, options, self._exact)
        if not self._exact:
            spread_holders(self.resources)
        for table in self.groups, self.resources:
            settle_marks(table)
        groups, resources = (
            self._entries(table, reading, filters) for table in (self.groups, self.resources)
        )
        self.group_names = groups.names
        holdings = Holdings(resources, reading[self.resources])
        numbers = NeedNumbers(self.groups, reading[self.groups], holdings, options.need_numbers)
        rows_add_up = self._is_long(self.groups, reading) or not options.same_name
        needs = Needs(groups, reading[self.groups], numbers, rows_add_up)
        if options.needs_all:
            needs.add_everything(holdings, options.min_level)
        self._find_pairs(resources, groups)
        if not (self.pairs and self.pairs.having("group")):
            check_size(resources=len(resources.names), groups=len(groups.names))
        costs = placing.restricted(
            CostReader(resources, groups, options).costs(self.pairs), resources, groups, matches
        )
        pins = placing.read_pins(resources, groups, costs)
        given = rules.group_rules(groups, [counts.total() for counts in needs.counts], options)
        given |= rules.resource_rules(resources, len(groups.names), self._lists(resources))
        self._note_costs()
        self._note_the_unused(resources, groups, needs)
        skills = Skills(holdings, needs, options.min_level, self._exact)
        names = [tuple(each) for each in (resources.names, groups.names, skills.names)]
        if self._about:
            name = exact.unspelt(self._about.get("Name", "")) or name
            names = [tuple(map(exact.unspelt, each)) for each in names]
            if any(len(set(each)) < len(each) for each in names):
                raise self.resources.grid.error(
                    "one name is written both with and without quotes; write it alike"
                )
        return Instance(
            name,
            names[0],
            names[1],
            names[2],
            skills.has,
            skills.needs,
            costs,
            pins,
            Rules(**given, **skills.rules),
        )

    def _is_long(self, table: Table, reading: Reading) -> bool:
        return bool(table.having("group", "position")) or (
            is_single(table, reading[table]) and not self._exact
        )

    def _entries(self, table: Table, reading: Reading, filters: selection.Filters) -> Entries:
        is_long = self._is_long(table, reading)
        selection.apply_filters(table, filters[table])
        selection.leave_out_the_away(table, is_long and self._options.same_name != "separate")
        table.refuse_faults([column for column in table.columns if column.role != "ignore"])
        return find_entries(table, is_long, self._options.same_name)

    def _find_pairs(self, resources: Entries, groups: Entries) -> None:
        if grid := self._sheets.costs:
            self.pairs = extras.cost_table(grid, resources, groups)
            if self.pairs is None:
                raise grid.error(
                    "expected the resources down the side and the groups along the top, or a row for each "
                    "resource, group and cost, with the names or ids of the other tables"
                )
        elif self._options.costs_sheet != NO_SHEET and self._options.needs is None:
            self.pairs = extras.find_cost_table(self._others, resources, groups, self._exact)
        if self.pairs:
            self._others = [
                grid
                for grid in self._others
                if (grid.file, grid.sheet) != (self.pairs.grid.file, self.pairs.grid.sheet)
            ]
            self.pairs.refuse_faults(self.pairs.having("name", "group", "cost"))

    def _lists(self, resources: Entries) -> dict[str, list[list[int]]]:
        found: dict[str, list[list[int]]] = {}
        for grid in list(self._others):
            if (kind := extras.list_kind(grid)) and (
                rows := extras.read_lists(grid, resources, kind, self._exact)
            ) is not None:
                found.setdefault(kind, []).extend(rows)
                self._others = [each for each in self._others if each is not grid]
                if rows:
                    self.resources.note(
                        f"sheet {grid.sheet!r}: {counted(len(rows), 'list')} of those kept {kind}"
                    )
        return found

    def _note_costs(self) -> None:
        table, empty = self.resources, self._options.empty_cost
        if not table.having("cost") and not self.pairs:
            note = "no cost column, so every resource costs 1"
            for column in table.having("ignore"):
                if (
                    column.sample
                    and all(map(is_amount, column.sample))
                    and not (column.chosen or column.settled)
                ):
                    tell = (
                        table.note if mentions(column.heading, v.UNRELATED | v.ID | v.LEVEL) else table.warn
                    )
                    tell(f"{note}; if {table.label(column)} is the cost, use ", table.choice(column, "cost"))
                    column.doubted = tell == table.warn
                    return
            table.note(note)
        elif empty is not None:
            table.note("an empty cost ", "forbids" if empty == FORBID else f"is {empty:g}")

    def _note_the_unused(self, resources: Entries, groups: Entries, needs: Needs) -> None:
        names = {
            "resource": resources.index.keys(),
            "group": groups.index.keys(),
            "skill": needs.spelling.keys(),
        }
        warn_of_unused(self.resources, self.groups, names)
        warn_of_unused(self.groups, self.resources, names)
        if self.pairs:
            warn_of_unused(self.pairs, None, names)
        for entries in () if self._exact else (resources, groups):
            warn_of_odd_rows(entries)
            doubts.warn_of_further_lists(entries.table)
            doubts.warn_of_twin_columns(entries.table)
        doubts.warn_of_spare_columns(self.resources, self.groups, needs.spelling.keys())
        for table in self.tables:
            account.warn_of_the_hidden(table)
        if self._options.costs_sheet != NO_SHEET and (
            ruling := [
                repr(grid.sheet) for grid in self._others if extras.names_entries(grid, resources, groups)
            ]
        ):
            self.groups.warn(f"the plan does not honour the sheet {listed(ruling, 12)}")

    def account(self) -> list[str]:
        """How the tables were read, as printable lines."""
        lines = []
        for table in self.tables:
            if any(column.role for column in table.columns):
                roles = account.roles(table) if table.grid.kind else []
                lines += [
                    account.heading(table, table.grid.file),
                    *(f"  {line}" for line in (*roles, *self.notes(table))),
                ]
        return [printable(line) for line in lines]

    def notes(self, table: Table) -> list[Remark]:
        """All that the roles of the columns do not tell. No warning is left out."""
        notes = [*table.grid.remarks, *table.notes]
        surplus = set([note for note in notes if not note.warning][_MOST_NOTES:])
        told = [note for note in notes if note not in surplus]
        if surplus:
            told.append(Remark(f"and {counted(len(surplus), 'more note')}"))
        if table.skipped:
            rows = [table.grid.row_name(r) for r in table.skipped]
            told.append(Remark(f"skipped as totals, units, notes or headers: {listed(rows)}"))
        if table is self.groups and self._others:
            told.append(Remark(f"sheets ignored: {listed([grid.sheet or '' for grid in self._others], 12)}"))
        return told

    def _warnings(self) -> tuple[str, ...]:
        found = (
            printable(without_absences(f"{account.source(table)}: {note.text}"))
            for table in self.tables
            for note in self.notes(table)
            if note.warning
        )
        return tuple(dict.fromkeys(found))
