"""Reads two tables in steps: the recipe and the flags make the choices, the guesser makes the rest, and the
instance is built. Whatever is in doubt on the way becomes a question."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

from gscp_tui.errors import InputError, OpenQuestions, Option, Phrase, Question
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
from gscp_tui.formats.tables.build.rules import with_units
from gscp_tui.formats.tables.build.times import Times
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.doubts import hours, rows, skills, unused
from gscp_tui.formats.tables.grid import Grid, Remark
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
from gscp_tui.formats.tables.table import DAY_LISTS, WHEN, Table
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
        resources = self._table(sheets.resources, "resource")
        groups = self._table(sheets.groups, "group")
        if (catalogue := sheets.catalogue) and name_skills(catalogue, resources, groups):
            self._others = [grid for grid in self._others if grid is not catalogue.grid]
            resources.note(f"the sheet {catalogue.grid.sheet!r} gives the skills' names")
        self.resources = self._oriented(resources, None if options.needs_all else groups)
        self.groups = self._oriented(groups, self.resources)
        self.tables = [self.resources, self.groups]
        """The tables of pairs follow, once they are found."""
        self.group_names: list[str] = []

    def _table(self, grid: Grid, kind: str) -> Table:
        """In a table of our own making, the columns have their roles from the start."""
        options, known = self._options.for_table(kind), exact.known_columns(kind, self._about)
        grid = grid.without(row_ranges(options.skip_rows or ""))
        is_ours = (self._about is not None or not grid.kind) and grid.rows[0][:2] == list(known)[:2]
        starts_with_header = options.header_row is None and (is_ours or isinstance(grid, Joined))
        table = find_table(grid, kind, 1 if starts_with_header else options.header_row)
        for column in table.columns if is_ours else ():
            column.role, _, column.subject = known.get(column.heading, "").partition(":")
        table.options = options
        return table

    def _oriented(self, table: Table, other: Table | None) -> Table:
        options, saved = table.options, self._saved.layouts[table.kind]
        if not (table.having("name") or (options.orientation != "columns" and saved.fits(table))):
            table = oriented(table, Terms(other, table).everything if other else None)
        if not table.rows and not self._exact:
            raise table.grid.error(f"the table has a header, but no {table.kind}s under it")
        table.options, table.syntax = options, Syntax(exact=self._exact)
        return table

    def instance(self, name: str) -> Instance:
        """Raises every open question in one error, together with what finally stopped the reading."""
        instance, stop = None, []
        try:
            instance = self._read(name)
        except InputError as error:
            stop.append(error)
        questions = [*(each for table in self.tables for each in table.questions.values()), *stop]
        for question in questions if self.groups.having(*WHEN) else ():
            if isinstance(question, Question) and _drops_a_column(question):
                question.needs_thought = True  # in a rota it is often leave, or pay at other times
        if questions or instance is None:
            raise _as_one_error(questions)
        return replace(instance, warnings=self._warnings())

    def _read(self, name: str) -> Instance | None:
        """None where a cell is at fault."""
        self._filters = selection.find_filters(self.resources, self.groups, self._saved)
        self._matches = list(placing.find_matches(self.resources, self.groups))
        self._settle_roles()
        groups, resources = self._entries(self.groups), self._entries(self.resources)
        self.group_names = groups.names
        self._read_further_sheets(resources, groups)
        holdings = Holdings(resources)
        NeedNumbers(self.groups, holdings).settle()
        needs = Needs(groups, holdings)
        if not self._exact:
            rows.doubt_unseen_marks(self.tables)
            rows.doubt_odd_rows(resources)
            rows.doubt_odd_rows(groups)
            skills.doubt_skills(holdings, needs)
        times = Times(groups, [self.resources, *self.tables[2:]])
        self._date_order = times.calendar.order
        if not self._exact:
            hours.doubt_hours(self.resources, groups, times)
        if instance := built(holdings, needs, self.tables[2:], self._matches, times):
            instance = with_units(exact.unspelt_in(replace(instance, name=name), self._about), resources)
            skills.doubt_an_empty_plan(instance := with_blanket_rules(instance, self._options), self.groups)
        return instance

    def _settle_roles(self) -> None:
        """From the recipe, then the flags, then the guesser. A column that the recipe lacks is named."""
        new = {}
        for table in self.groups, self.resources:
            new[table] = self._saved.layouts[table.kind].apply(table) if table.grid.kind else []
            roles.apply_choices(table)
            refuse_faulty_header(table)
        unnamed = [table for table in new if not table.having("name")]
        for table in (each for each in new if each not in unnamed):  # so that those rows are no evidence
            self._leave_out(table)
        decide(self.resources, self.groups, self._saved.layouts)
        for table in unnamed:
            self._leave_out(table)
        skills.require_skills(self.resources, self.groups)
        unused.doubt_columns(self.resources, self.groups)
        for table, column in ((t, each) for t in new for each in new[t] if not each.chosen):
            if column.role == "ignore":
                table.note(f"{table.label(column)} is not in the recipe")
            else:
                table.ask_about(column, "is not in the recipe", roles.role_text(table, column), "ignore")
        if not self._exact:
            spread_holders(self.resources)

    def _leave_out(self, table: Table) -> None:
        """A name from the recipe may be missing this week. Any other must be there."""
        names, saved = table.options.leave_out, self._saved.choices.for_table(table.kind).leave_out
        found = selection.leave_out(table, names, "asked")
        for name in (each for each in names if key(each) not in found and each not in saved):
            hint = suggestion(name, table.names()[:5000])
            raise table.grid.error(f"there is no {table.kind} {quoted(name)} to leave out{hint}")

    def _entries(self, table: Table) -> Entries:
        options, is_long = self._options, table.is_long
        settle_marks(table)
        rows.settle_marked_rows(table)
        for each in (each for each in self._filters if each.table is table):
            rows.doubt_new_values(each)
            selection.apply_filter(each)
        for grid in self._others if table is self.resources else ():
            if self._sheet_role(grid) == "away":
                selection.leave_out(table, names_on(grid, table), "away")
        selection.leave_out_the_away(table, is_long and options.same_name != "separate")
        table.refuse_faults()
        return find_entries(table, is_long)

    def _sheet_role(self, grid: Grid) -> str:
        given = self._options.other_sheets
        return next((role for title, role in given.items() if key(title) == key(grid.title)), "")

    def _read_further_sheets(self, resources: Entries, groups: Entries) -> None:
        options, sheets = self._options, self._sheets
        titles = {key(grid.title) for grid in sheets.others}
        for title, role in options.other_sheets.items():
            if key(title) not in titles and role != "ignore":
                self.resources.doubt(f"there is no sheet {quoted(title)} ({role})", [f"gone:{title}"])
        if not (self._others or sheets.costs):
            return
        further = FurtherSheets(resources, groups)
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
                if role in DAY_LISTS:
                    layout = "rows with a name and dates, and groups that have dates too"
                raise grid.error(f"it is not laid out as a sheet with the role {role!r}; expected {layout}")
            self.tables.append(table)
            rows.settle_marked_rows(table)
            table.refuse_faults()
            if table.having("name"):
                unused.doubt_pair_columns(table)

    def recipe(self) -> Recipe:
        """How the tables were read. It names rows and columns by their text, since they will move."""
        options, sheets = self._options, self._sheets
        choices: dict[str, Any] = {"other_sheets": dict(options.other_sheets)}
        choices["date_order"] = options.date_order or self._date_order
        layouts, has_rivals = {}, sheets.others or sheets.resources.file == sheets.groups.file
        for table, grid in (self.resources, sheets.resources), (self.groups, sheets.groups):
            filters = [each for each in self._filters if each.table is table]
            passed_over = {each.column: each.passed_over for each in filters}
            layouts[table.kind] = self._saved.layouts[table.kind].updated(table, passed_over)
            headings = {each.reference: each.column.heading for each in filters}
            sheet = (grid.columns[0][1] if isinstance(grid, Joined) else grid).sheet
            own = {
                "sheet": sheet if has_rivals else None,
                "header_row": 0 if table.header is None else None,
                "orientation": "columns" if table.grid.turned else None,
                "skip_rows": None,
                "leave_out": (*table.options.leave_out, *selection.names_of_skipped(table, grid)),
                "only": {headings.get(name) or name: kept for name, kept in table.options.only.items()},
            }
            choices |= {table.option(name).name: value for name, value in own.items()}
        for table in self.tables[2:]:
            if table.having("cost") and not options.costs:
                choices["costs_sheet"] = table.grid.sheet
            elif table.role:
                choices["other_sheets"].setdefault(table.grid.sheet, table.role)
            elif tying := table.having("allow", "forbid", "apart", "together"):
                choices["other_sheets"].setdefault(table.grid.sheet, tying[0].role)
        matches = zip(options.match, self._matches, strict=True)
        choices["match"] = [str(m) if m.ours.heading and m.theirs.heading else text for text, m in matches]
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
        notes = [*table.grid.remarks, *table.notes]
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


def _drops_a_column(question: Question) -> bool:
    """Of the resources, by its first answer."""
    first = [each for each in question.answers[:1] if each.name == "columns"]
    return any(value.endswith("=ignore") for each in first for value in each.values)


def _as_one_error(questions: list[InputError]) -> InputError:
    first = questions[0]
    if len(questions) == 1:
        return first
    parts: list[str | Option] = [f"{len(questions)} questions are open."]
    for k, question in enumerate(questions, 1):
        where = (question.file if question.file != first.file else None, question.place)
        parts += [f" ({k}) ", *(f"{each}: " for each in where if each), *question.phrase.parts, "."]
    error = OpenQuestions(Phrase(*parts), file=first.file)
    error.questions = questions
    return error
