"""Reads two tables in steps: the recipe and the flags give roles, the guesser fills in the rest, and the
instance is built. Whatever is in doubt on the way becomes a question."""

from dataclasses import replace
from typing import Any

from gscp_tui.errors import InputError, Phrase
from gscp_tui.formats.options import FORBID, NO_SHEET, ReadOptions, row_ranges
from gscp_tui.formats.rule_options import with_blanket_rules
from gscp_tui.formats.tables import account, exact
from gscp_tui.formats.tables.build import placing, rules, selection
from gscp_tui.formats.tables.build.costs import CostReader
from gscp_tui.formats.tables.build.holdings import Holdings
from gscp_tui.formats.tables.build.needs import Needs
from gscp_tui.formats.tables.build.skills import Skills
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.doubts import rows, skill_columns, skill_names, unused
from gscp_tui.formats.tables.entries import Entries, find_entries
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.guess import extras
from gscp_tui.formats.tables.guess.catalogue import name_skills
from gscp_tui.formats.tables.guess.deciding import decide_roles
from gscp_tui.formats.tables.guess.fit import Reading
from gscp_tui.formats.tables.guess.group_rules import is_single
from gscp_tui.formats.tables.guess.holders import spread_holders
from gscp_tui.formats.tables.guess.links import Joined
from gscp_tui.formats.tables.guess.need_numbers import NeedNumbers
from gscp_tui.formats.tables.guess.orientation import oriented
from gscp_tui.formats.tables.guess.terms import Terms, heading_keys
from gscp_tui.formats.tables.layout import find_table, refuse_faulty_header
from gscp_tui.formats.tables.marks import settle_marks
from gscp_tui.formats.tables.privacy import without_absences
from gscp_tui.formats.tables.recipe import Layout, Recipe, by_heading
from gscp_tui.formats.tables.remarks import Doubt, Remark, as_one_error
from gscp_tui.formats.tables.roles import apply_choices, columns_called, role_text
from gscp_tui.formats.tables.sheets import Sheets
from gscp_tui.formats.tables.table import Table
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.rules import Rules
from gscp_tui.model.text import counted, listed, printable, quoted

_MOST_NOTES = 12


class Roster:
    """``instance`` reads the cells. If it fails, the tables still show what has been understood so far."""

    def __init__(self, sheets: Sheets, options: ReadOptions, recipe: Recipe | None = None) -> None:
        self._sheets, self._options = sheets, options
        self._layouts = recipe.layouts if recipe else {"resource": Layout(), "group": Layout()}
        self._saved = recipe.choices if recipe else ReadOptions()
        self._accepted = set(map(key, options.accept))
        self._sheet_roles = {key(name): role for name, role in options.other_sheets.items()}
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
        self._permits: list[Table] = []
        self._matches: list[placing.Match] = []
        if not resources.having("name") and not self._is_as_saved(resources):
            needed = None if options.needs_all else Terms(groups, heading_keys(resources))
            self.resources = oriented(resources, needed, options.orientation, options.header_row)
        if not groups.having("name") and not self._is_as_saved(groups):
            offered = Terms(self.resources, heading_keys(groups))
            self.groups = oriented(groups, offered, options.groups_orientation, options.groups_header_row)
        self.group_names: list[str] = []

    def _is_as_saved(self, table: Table) -> bool:
        """It has most of the recipe's headings."""
        saved = set(map(key, self._layouts[table.kind].columns))
        is_turned = self._own(table, "orientation") == "columns"
        return not is_turned and 2 * len(saved.intersection(map(key, by_heading(table)))) > len(saved)

    def _own(self, table: Table, name: str) -> Any:
        """The value of this table's option, of two such as ``columns`` and ``groups_columns``."""
        return getattr(self._options, table.option(name).name)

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
        return [self.resources, self.groups, *filter(None, [self.pairs]), *self._permits]

    def instance(self, name: str) -> Instance:
        """Raises every open question in one error, together with what finally stopped the reading."""
        try:
            instance = with_blanket_rules(self._read(name), self._options)
            if not self._exact and not self.groups.questions:
                skill_columns.doubt_an_empty_plan(instance, self.groups)
        except InputError as error:
            raise as_one_error([*self._questions(), error]) from None
        if questions := self._questions():
            raise as_one_error(questions)
        return replace(instance, warnings=self._warnings())

    def _questions(self) -> list[InputError]:
        found: list[InputError] = [
            table.question(table.grid.doubt) for table in self.tables if table.grid.doubt
        ]
        found += [question for table in self.tables for question in table.questions.values()]
        return found + [
            table.question(asked) for table in self.tables for asked in self._open(table).values()
        ]

    def _open(self, table: Table) -> dict[Remark, Phrase]:
        doubts = (note for note in table.notes if isinstance(note, Doubt))
        return {doubt: asked for doubt in doubts if (asked := doubt.question(self._accepted))}

    def recipe(self) -> Recipe:
        """How the tables were read. It names rows and columns by their text, since they will move."""
        choices: dict[str, Any] = {}
        for table, grid in (self.resources, self._sheets.resources), (self.groups, self._sheets.groups):
            ranges = row_ranges(self._own(table, "skip_rows") or "")
            skipped = [
                row
                for r, row in enumerate(grid.rows)
                if any(grid.row_number(r) - 1 in each for each in ranges)
            ]
            has_rivals = grid.sheet and (
                self._sheets.others or self._sheets.resources.file == self._sheets.groups.file
            )
            own = {
                "sheet": (grid.columns[0][1] if isinstance(grid, Joined) else grid).sheet
                if has_rivals
                else None,
                "header_row": 0 if table.header is None else None,
                "orientation": "columns" if table.grid.turned else None,
                "skip_rows": None,
                "leave_out": (*self._own(table, "leave_out"), *selection.names_of_rows(table, skipped)),
                "only": {
                    next((each.heading for each in columns_called(table, name)), "") or name: values
                    for name, values in self._own(table, "only").items()
                },
            }
            choices |= {table.option(name).name: value for name, value in own.items()}
        choices["match"] = [
            f"{ours.heading}{sign}{theirs.heading}" if ours.heading and theirs.heading else text
            for text, (ours, sign, theirs) in zip(self._options.match, self._matches, strict=True)
        ]
        layouts = {table.kind: Layout.of(table) if table.grid.kind else Layout() for table in self.tables[:2]}
        return Recipe(replace(self._options, **choices), layouts)

    def _settle_roles(self) -> Reading:
        """From the recipe, then the flags, then the guesser. A column that the recipe lacks is named."""
        new = {}
        for table in self.groups, self.resources:
            new[table] = self._layouts[table.kind].apply(table) if table.grid.kind else []
            apply_choices(table, self._own(table, "columns"))
            refuse_faulty_header(table)
        unnamed = [table for table in new if not table.having("name")]
        for table in (each for each in new if each not in unnamed):  # so that those rows are no evidence
            self._leave_out(table)
        reading = decide_roles(self.resources, self.groups, self._options, self._exact)
        for table in unnamed:
            self._leave_out(table)
        unused.doubt_columns(self.resources, self.groups, self._options)
        for table, columns in new.items():
            for column in (each for each in columns if not each.chosen):
                if column.role == "ignore":
                    table.note(f"{table.label(column)} is not in the recipe")
                else:
                    table.ask_about(column, "is not in the recipe", role_text(table, column), "ignore")
        skill_columns.require_skills(self.resources, self.groups, self._options)
        return reading

    def _leave_out(self, table: Table) -> None:
        """A name from the recipe may be missing this week. Any other must be there."""
        names, known = self._own(table, "leave_out"), table.names()
        found = selection.leave_out(table, names, "asked")
        for name in names:
            if key(name) not in found and name not in getattr(self._saved, table.option("leave_out").name):
                hint = suggestion(name, known[:5000])
                raise table.grid.error(f"there is no {table.kind} {quoted(name)} to leave out{hint}")

    def _read(self, name: str) -> Instance:
        options = self._options
        filters = selection.find_filters(self.resources, self.groups, options)
        self._matches = placing.find_matches(self.resources, self.groups, options.match)
        reading = self._settle_roles()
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
        numbers.settle_grid()
        rows_add_up = self._is_long(self.groups, reading) or not options.same_name
        needs = Needs(groups, reading[self.groups], numbers.in_list, rows_add_up)
        if options.needs_all:
            needs.add_everything(holdings, options.min_level)
        lists = self._read_other_sheets(resources, groups)
        if not self._exact:
            self._doubt(resources, groups, holdings, needs)
        if not (self.pairs and self.pairs.having("group")):
            check_size(resources=len(resources.names), groups=len(groups.names))
        costs = placing.restricted(
            CostReader(resources, groups, options).costs(self.pairs),
            resources,
            groups,
            self._matches,
            self._permits,
        )
        pins = placing.read_pins(resources, groups, costs)
        given = rules.group_rules(groups, needs, options)
        given |= rules.resource_rules(resources, len(groups.names), lists)
        if not (self.resources.having("cost", "choice") or self.pairs):
            self.resources.note("no cost column, so every resource costs 1")
        elif (empty := options.empty_cost) is not None:
            self.resources.note("an empty cost ", "forbids" if empty == FORBID else f"is {empty:g}")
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
        rows.settle_marked_rows(table, self._options)
        selection.apply_filters(table, filters[table])
        for grid in self._others if table is self.resources else ():
            if self._sheet_roles.get(key(grid.sheet or "")) == "away":
                selection.leave_out(table, extras.names_on(grid, table), "away")
        selection.leave_out_the_away(table, is_long and self._options.same_name != "separate")
        table.refuse_faults([column for column in table.columns if column.role != "ignore"])
        return find_entries(table, is_long, self._options.same_name)

    def _read_other_sheets(self, resources: Entries, groups: Entries) -> dict[str, list[list[int]]]:
        """Finds the tables of pairs, and returns the lists of those who are kept apart or together."""
        lists: dict[str, list[list[int]]] = {"apart": [], "together": []}
        for grid in list(self._others):
            given = self._sheet_roles.get(key(grid.sheet or ""))
            role = (
                given or (None if grid.is_hidden_sheet else extras.sheet_role(grid, resources, groups)) or ""
            )
            if role in lists and (found := extras.read_lists(grid, resources, role, self._exact)) is not None:
                lists[role] += found
                if found:
                    self.resources.note(
                        f"sheet {grid.sheet!r}: {counted(len(found), 'list')} of those kept {role}"
                    )
            elif role in ("allow", "forbid") and (
                table := extras.permit_table(grid, resources, groups, role)
            ):
                self._permits.append(table)
            elif given not in (None, "away", "ignore"):
                raise grid.error(f"it is not laid out as a sheet with the role {given!r}")
            elif not given:
                continue
            self._others = [each for each in self._others if each is not grid]
        self._find_pairs(resources, groups)
        for table in self.tables[2:]:
            rows.settle_marked_rows(table, self._options)
            unused.doubt_pair_columns(table)
        for grid in self._others:
            unused.doubt_sheet(
                grid, resources, groups, bool(self._options.sheet or self._options.groups_sheet)
            )
        return lists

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

    def _doubt(self, resources: Entries, groups: Entries, holdings: Holdings, needs: Needs) -> None:
        for entries in resources, groups:
            rows.doubt_odd_rows(entries)
            skill_columns.doubt_further_lists(entries.table)
            skill_columns.doubt_twin_columns(entries.table)
        skill_columns.doubt_spare_columns(self.resources, self.groups, needs.spelling.keys())
        skill_names.doubt_skill_names(holdings, needs)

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
        asked = self._open(table)
        notes = [note for note in (*table.grid.remarks, *table.notes) if note not in asked]
        surplus = set([note for note in notes if not note.warning][_MOST_NOTES:])
        told = [note for note in notes if note not in surplus]
        if surplus:
            told.append(Remark(f"and {counted(len(surplus), 'more note')}"))
        if table.skipped:
            skipped = [table.grid.row_name(r) for r in table.skipped]
            told.append(Remark(f"skipped as totals, units, notes or headers: {listed(skipped)}"))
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
