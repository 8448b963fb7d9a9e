"""Reads two tables in steps: the recipe and the flags make the choices, the guesser makes the rest, and the
instance is built. Whatever is in doubt on the way becomes a question."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

from gscp_tui.errors import InputError, Option, Question
from gscp_tui.formats.options import NO_SHEET, ReadOptions, row_ranges
from gscp_tui.formats.rule_options import with_blanket_rules
from gscp_tui.formats.tables import exact, roles
from gscp_tui.formats.tables.absence import without_absences
from gscp_tui.formats.tables.build import placing, selection
from gscp_tui.formats.tables.build.entries import Entries, find_entries
from gscp_tui.formats.tables.build.holdings import Holdings
from gscp_tui.formats.tables.build.instance import built
from gscp_tui.formats.tables.build.marks import settle_marks
from gscp_tui.formats.tables.build.needs import Needs
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.doubts import rows, skills, unused
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.guess.deciding import decide
from gscp_tui.formats.tables.guess.further_sheets import FurtherSheets, names_on
from gscp_tui.formats.tables.guess.links import Joined, name_skills
from gscp_tui.formats.tables.guess.numbers import NeedNumbers
from gscp_tui.formats.tables.guess.orientation import oriented, spread_holders
from gscp_tui.formats.tables.guess.sheets import Sheets
from gscp_tui.formats.tables.guess.terms import Terms
from gscp_tui.formats.tables.layout import find_table, refuse_faulty_header
from gscp_tui.formats.tables.lists import Syntax
from gscp_tui.formats.tables.recipe import Recipe
from gscp_tui.formats.tables.remarks import Remark, as_one_error
from gscp_tui.formats.tables.table import Table
from gscp_tui.model.instance import Instance
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import counted, listed, printable, quoted

_MOST_NOTES = 12


class Roster:
    """``instance`` reads the cells. If it fails, the tables still show what has been understood so far."""

    def __init__(self, sheets: Sheets, options: ReadOptions, recipe: Recipe | None = None) -> None:
        self._sheets, self._options, self._saved = sheets, options, recipe or Recipe()
        self._about = exact.about(sheets.others)
        self._others = [grid for grid in sheets.others if not (self._about and grid.sheet == exact.ABOUT)]
        self._exact = self._about is not None and sheets.groups.file == sheets.resources.file
        resources = self._table(sheets.resources, "resource", options.skip_rows, options.header_row)
        groups = self._table(sheets.groups, "group", options.groups_skip_rows, options.groups_header_row)
        if (catalogue := sheets.catalogue) and name_skills(catalogue, resources, groups):
            self._others = [grid for grid in self._others if grid is not catalogue.grid]
            resources.note(f"the sheet {catalogue.grid.sheet!r} gives the skills' names")
        self.resources = self._oriented(resources, None if options.needs_all else groups)
        self.groups = self._oriented(groups, self.resources)
        self.tables = [self.resources, self.groups]
        """The tables of pairs follow, once they are found."""
        self.group_names: list[str] = []

    def _known(self, table: Table, column: Column) -> list[str] | None:
        return self._saved.layouts[table.kind].knows(column)

    def _table(self, grid: Grid, kind: str, skipped: str | None, header_row: int | None) -> Table:
        """In a table of our own making, the columns have their roles from the start."""
        grid, known = grid.without(row_ranges(skipped or "")), exact.COLUMNS[kind]
        is_ours = (self._about is not None or not grid.kind) and grid.rows[0][:2] == list(known)[:2]
        starts_with_header = is_ours or isinstance(grid, Joined)
        table = find_table(grid, kind, 1 if starts_with_header and header_row is None else header_row)
        for column in table.columns if is_ours else ():
            column.role = known.get(column.heading, "")
        return table

    def _oriented(self, table: Table, other: Table | None) -> Table:
        orientation = table.own(self._options, "orientation")
        is_as_saved = orientation != "columns" and self._saved.layouts[table.kind].fits(table)
        if not (table.having("name") or is_as_saved):
            terms = Terms(other, table).everything if other else None
            table = oriented(table, terms, orientation, table.own(self._options, "header_row"))
        if not table.rows and not self._exact:
            raise table.grid.error(f"the table has a header, but no {table.kind}s under it")
        table.syntax = Syntax(exact=self._exact)
        return table

    def instance(self, name: str) -> Instance:
        """Raises every open question in one error, together with what finally stopped the reading."""
        try:
            instance = self._read(name)
        except InputError as error:
            raise as_one_error([*self._questions(), error]) from None
        if (questions := self._questions()) or instance is None:
            raise as_one_error(questions)
        return replace(instance, warnings=self._warnings())

    def _questions(self) -> list[InputError]:
        for table in self.tables:
            for note in table.notes:
                if topics := self._unaccepted(note):
                    answers = *note.cure, ", or " * bool(note.cure), "take it as it stands with "
                    table.ask(note.text, note.text, "; ", *answers, Option("accept", *topics))
        asked = [Question(t.grid.doubt, file=t.grid.file) for t in self.tables if t.grid.doubt]
        return [*asked, *(question for table in self.tables for question in table.questions.values())]

    def _unaccepted(self, note: Remark) -> list[str]:
        accepted = set(map(key, self._options.accept if note.topics else ()))
        return [topic for topic in note.topics if key(topic) not in accepted]

    def _read(self, name: str) -> Instance | None:
        """None where a cell is at fault."""
        options = self._options
        saved = {c for t in self.tables for c in t.columns if self._known(t, c) is not None}
        self._filters = selection.find_filters(self.resources, self.groups, options, saved)
        self._matches = list(placing.find_matches(self.resources, self.groups, options.match))
        self._settle_roles()
        groups, resources = self._entries(self.groups), self._entries(self.resources)
        self.group_names = groups.names
        self._read_further_sheets(resources, groups)
        holdings = Holdings(resources)
        NeedNumbers(self.groups, holdings, options.need_numbers).settle()
        needs = Needs(groups, rows_add_up=not options.same_name or self.groups.is_long)
        if options.needs_all:
            needs.add_everything(holdings, options.min_level or 0)
        if not self._exact:
            rows.doubt_odd_rows(resources)
            rows.doubt_odd_rows(groups)
            skills.doubt_skills(holdings, needs)
        if (instance := built(holdings, needs, self.tables[2:], self._matches, options)) is None:
            return None
        instance = with_blanket_rules(exact.unspelt_in(replace(instance, name=name), self._about), options)
        wants = instance.p or instance.min_size.any() or instance.required.any() or instance.pins.any()
        if instance.m and not (
            wants or self._exact or {"skills", "place all"} & self.groups.questions.keys()
        ):
            cure = Option("place_all") if self.groups.having("max_size") else Option("min_size", "1")
            self.groups.doubt("no group needs anything", ["nothing-needed"], "ask for members with ", cure)
        return instance

    def _settle_roles(self) -> None:
        """From the recipe, then the flags, then the guesser. A column that the recipe lacks is named."""
        new = {}
        for table in self.groups, self.resources:
            new[table] = self._saved.layouts[table.kind].apply(table) if table.grid.kind else []
            roles.apply_choices(table, table.own(self._options, "columns"))
            refuse_faulty_header(table)
        unnamed = [table for table in new if not table.having("name")]
        for table in (each for each in new if each not in unnamed):  # so that those rows are no evidence
            self._leave_out(table)
        decide(self.resources, self.groups, self._options, self._saved.layouts)
        for table in unnamed:
            self._leave_out(table)
        skills.require_skills(self.resources, self.groups, self._options)
        unused.doubt_columns(self.resources, self.groups, self._options)
        for table, column in ((t, each) for t in new for each in new[t] if not each.chosen):
            if column.role == "ignore":
                table.note(f"{table.label(column)} is not in the recipe")
            else:
                table.ask_about(column, "is not in the recipe", roles.role_text(table, column), "ignore")
        if not self._exact:
            spread_holders(self.resources)

    def _leave_out(self, table: Table) -> None:
        """A name from the recipe may be missing this week. Any other must be there."""
        names, saved = table.own(self._options, "leave_out"), table.own(self._saved.choices, "leave_out")
        found = selection.leave_out(table, names, "asked")
        for name in (each for each in names if key(each) not in found and each not in saved):
            hint = suggestion(name, table.names()[:5000])
            raise table.grid.error(f"there is no {table.kind} {quoted(name)} to leave out{hint}")

    def _entries(self, table: Table) -> Entries:
        options, is_long = self._options, table.is_long
        settle_marks(table)
        rows.settle_marked_rows(table, options)
        for each in (each for each in self._filters if each.table is table):
            known = self._known(table, each.column)
            if known is not None and each.values == getattr(self._saved.choices, each.option).get(
                each.reference
            ):
                rows.doubt_new_values(each, known, options.accept)
            selection.apply_filter(each)
        for grid in self._others if table is self.resources else ():
            if self._sheet_role(grid) == "away":
                selection.leave_out(table, names_on(grid, table), "away")
        selection.leave_out_the_away(table, is_long and options.same_name != "separate")
        table.refuse_faults(
            [*table.used, *(c for c in table.columns if any(c in each for each in self._matches))]
        )
        return find_entries(table, is_long, options.same_name)

    def _sheet_role(self, grid: Grid) -> str:
        given = self._options.other_sheets
        return next((role for title, role in given.items() if key(title) == key(grid.title)), "")

    def _read_further_sheets(self, resources: Entries, groups: Entries) -> None:
        options, sheets, further = self._options, self._sheets, FurtherSheets(resources, groups)
        titles = {key(grid.title) for grid in sheets.others}
        for title, role in options.other_sheets.items():
            if key(title) not in titles and role != "ignore":
                self.resources.doubt(f"there is no sheet {quoted(title)} ({role})", [f"gone:{title}"])
        seeks_costs = not (sheets.costs or options.needs or options.costs_sheet == NO_SHEET)
        unsaid = [grid for grid in self._others if not self._sheet_role(grid)]
        guessed = further.roles(unsaid, seeks_costs, bool(options.sheet or options.groups_sheet))
        given = [(grid, self._sheet_role(grid) or guessed.get(grid.title, "")) for grid in self._others]
        self._others = [grid for grid, role in given if not role]
        for grid, role in [(sheets.costs, "cost"), *given]:
            if not grid or role in ("", "away", "ignore"):
                continue
            if (table := further.table(grid, role)) is None:
                layout = "a matrix of resources and groups, or rows that name them, by their names or ids"
                raise grid.error(f"it is not laid out as a sheet with the role {role!r}; expected {layout}")
            self.tables.append(table)
            rows.settle_marked_rows(table, options)
            table.refuse_faults(table.used)
            if table.having("name"):
                unused.doubt_pair_columns(table)

    def recipe(self) -> Recipe:
        """How the tables were read. It names rows and columns by their text, since they will move."""
        options, sheets = self._options, self._sheets
        choices: dict[str, Any] = {"other_sheets": dict(options.other_sheets)}
        for table, grid in (self.resources, sheets.resources), (self.groups, sheets.groups):
            spans = row_ranges(table.own(self._options, "skip_rows") or "")
            skipped = [
                row for r, row in enumerate(grid.rows) if any(grid.row_number(r) - 1 in x for x in spans)
            ]
            has_rivals = sheets.others or sheets.resources.file == sheets.groups.file
            only = table.own(self._options, "only").items()
            own = {
                "sheet": (grid.columns[0][1] if isinstance(grid, Joined) else grid).sheet
                if has_rivals
                else None,
                "header_row": 0 if table.header is None else None,
                "orientation": "columns" if table.grid.turned else None,
                "skip_rows": None,
                "leave_out": (
                    *table.own(self._options, "leave_out"),
                    *selection.names_of_rows(table, skipped),
                ),
                "only": {
                    next((c.heading for c in roles.columns_called(table, x)), "") or x: kept
                    for x, kept in only
                },
            }
            choices |= {table.option(name).name: value for name, value in own.items()}
        for table in (each for each in self.tables[2:] if each.grid.sheet):
            if table.having("cost"):
                choices["costs_sheet"] = table.grid.sheet
            elif tying := table.having("allow", "forbid", "apart", "together"):
                choices["other_sheets"].setdefault(table.grid.sheet, tying[0].role)
        matches = zip(options.match, self._matches, strict=True)
        choices["match"] = [
            str(each) if each.ours.heading and each.theirs.heading else text for text, each in matches
        ]
        layouts = {}
        for table in self.tables[:2]:
            passed_over = {each.column: each.passed_over for each in self._filters if each.table is table}
            layouts[table.kind] = self._saved.layouts[table.kind].updated(table, passed_over)
        return Recipe(replace(options, **choices), layouts)

    def account(self) -> list[str]:
        """How the tables were read, as printable lines."""
        lines = []
        for table in (each for each in self.tables if any(column.role for column in each.columns)):
            lines.append(roles.title(table, table.grid.file))
            lines += (f"  {line}" for line in (*roles.told_roles(table), *self.notes(table)))
        return [printable(line) for line in lines]

    def notes(self, table: Table) -> list[Remark]:
        """All that the roles of the columns do not tell. No warning is left out."""
        notes = [note for note in (*table.grid.remarks, *table.notes) if not self._unaccepted(note)]
        surplus = set([note for note in notes if not note.warning][_MOST_NOTES:])
        told = [note for note in notes if note not in surplus]
        if surplus:
            told.append(Remark(f"and {counted(len(surplus), 'more note')}"))
        if skipped := [table.grid.row_name(r) for r in table.skipped]:
            told.append(Remark(f"skipped as totals, units, notes or headers: {listed(skipped)}"))
        if table is self.groups and self._others:
            told.append(Remark(f"sheets ignored: {listed([grid.sheet or '' for grid in self._others], 12)}"))
        return told

    def _warnings(self) -> tuple[str, ...]:
        """They name no folder, since they travel with exports."""
        notes = ((table.grid, note) for table in self.tables for note in self.notes(table) if note.warning)
        found = (f"{grid.called(PurePath(grid.file).name)}: {note.text}" for grid, note in notes)
        return tuple(dict.fromkeys(printable(without_absences(each)) for each in found))
