"""Makes an instance of a table of resources and a table of groups."""

from gscp_tui.errors import Option
from gscp_tui.formats.options import FORBID, ReadOptions
from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables.account import Remark, heading, roles
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.choices import Context
from gscp_tui.formats.tables.costs import CostReader
from gscp_tui.formats.tables.entries import SkillReader, find_entries
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.money import is_amount
from gscp_tui.formats.tables.roles import assign_roles
from gscp_tui.formats.tables.table import Table, find_table, header_is_data, lies_sideways
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import counted, listed, printable, quoted

_MOST_NOTES = 12


class Roster:
    """``instance`` reads the cells. If it fails, the tables still show what has been understood so far."""

    def __init__(self, resources: Grid, groups: Grid, unused_sheets: list[str], options: ReadOptions) -> None:
        self._options, self._unused_sheets = options, unused_sheets
        upright = find_table(resources, options.header_row), find_table(groups, options.groups_header_row)
        self.resources = _oriented(*upright, options.orientation, options.header_row)
        self.groups = _oriented(upright[1], upright[0], options.groups_orientation, options.groups_header_row)
        self.group_names: list[str] = []
        self._resource_notes: list[Remark] = []
        self._group_notes: list[Remark] = []

    def instance(self, name: str) -> Instance:
        options, offered = self._options, self.resources.vocabulary()
        assign_roles(self.groups, Context(offered), options.groups_columns)
        groups = find_entries(self.groups, "group", options, self._group_notes)
        self.group_names = groups.names
        needs = SkillReader(groups, offered, None)
        wanted = needs.first_seen.keys() | {key(column.subject) for column in self.groups.having("mark")}
        assign_roles(
            self.resources, Context(wanted, {key(each): each for each in groups.names}), options.columns
        )
        resources = find_entries(self.resources, "resource", options, self._resource_notes)
        check_size(resources=len(resources.names), groups=len(groups.names))
        has = SkillReader(resources, wanted, options.min_level)
        prices = CostReader(resources, groups.names, options, self._resource_notes)
        spelling: dict[str, str] = {}
        for row in needs.skills + has.skills:
            for folded, skill in row.items():
                spelling.setdefault(folded, skill)
        check_size(skills=len(spelling))
        index = {folded: s for s, folded in enumerate(spelling)}
        self._note_levels(has)
        self._note_costs()
        self._note_unused_rules()
        self._note_unmet_needs(needs, has, spelling)
        return Instance(
            name=name,
            resources=tuple(resources.names),
            groups=tuple(groups.names),
            skills=tuple(spelling.values()),
            has=Ragged.of([[index[folded] for folded in row] for row in has.skills]),
            needs=Ragged.of([[index[folded] for folded in row] for row in needs.skills]),
            costs=prices.costs,
            pins=prices.pins,
        )

    def account(self) -> list[str]:
        """How the tables were read, as printable lines."""
        lines = []
        for table, kind in (self.resources, "resource"), (self.groups, "group"):
            if any(column.role for column in table.columns):
                lines += [
                    heading(table, kind, table.grid.file),
                    *(f"  {line}" for line in (*roles(table, kind), *self.notes(kind))),
                ]
        return [printable(line) for line in lines]

    def notes(self, kind: str) -> list[Remark]:
        """All that the roles of the columns do not tell."""
        table, notes = (
            (self.groups, self._group_notes) if kind == "group" else (self.resources, self._resource_notes)
        )
        told = notes[:_MOST_NOTES]
        if len(notes) > _MOST_NOTES:
            told.append(Remark(f"and {counted(len(notes) - _MOST_NOTES, 'more note')}"))
        if table.skipped:
            rows = [table.grid.row_name(r) for r in table.skipped]
            told.append(Remark(f"skipped as totals, notes or headers: {listed(rows)}"))
        if kind == "group" and self._unused_sheets:
            told.append(Remark(f"sheets ignored: {listed(self._unused_sheets, 12)}"))
        return told

    def _note_levels(self, has: SkillReader) -> None:
        if (least := self._options.min_level) is None:
            return
        words = [f"{word} = {level}" for word, level in cells.LEVEL_WORDS.items() if word in has.levels_read]
        note = f"a skill counts from level {least:g} on" + f" ({', '.join(words)})" * bool(words)
        unused = Remark(Option("min_level"), " is unused: there are no levels", warning=True)
        self._resource_notes.append(Remark(note) if has.levels_read else unused)

    def _note_costs(self) -> None:
        table, empty = self.resources, self._options.empty_cost
        if not table.having("cost"):
            note: list[str | Option] = ["no cost column, so every resource costs 1"]
            for column in table.having("ignore"):
                if column.sample and all(map(is_amount, column.sample)) and not column.chosen:
                    choice = Option("columns", f"{table.reference(column)}=cost")
                    note += [f"; if {table.label(column)} is the cost, use ", choice]
                    break
            self._resource_notes.append(Remark(*note))
        elif empty is not None:
            self._resource_notes.append(
                Remark("an empty cost ", "forbids" if empty == FORBID else f"is {empty:g}")
            )

    def _note_unused_rules(self) -> None:
        """Ignored columns that look like rules, which the user may believe to be in force."""
        for column in self.groups.having("ignore"):
            if not column.chosen and headings.mentions(column.heading, headings.HOW_MANY | headings.LEVEL):
                self._group_notes.append(
                    Remark(
                        f"{self.groups.label(column)} has no effect: one resource with a skill meets a need",
                        warning=True,
                    )
                )
        groups = set(map(key, self.group_names))
        for column in self.resources.having("ignore"):
            if not column.chosen and key(column.heading) in groups:
                self._resource_notes.append(
                    Remark(
                        f"{self.resources.label(column)} names a group but holds no costs, and has no "
                        "effect; list forbidden groups in a column 'Not for'",
                        warning=True,
                    )
                )

    def _note_unmet_needs(self, needs: SkillReader, has: SkillReader, spelling: dict[str, str]) -> None:
        unmet = [folded for folded in needs.first_seen if folded not in has.first_seen]
        if needs.skills and not needs.first_seen:
            self._group_notes.append(Remark("no group needs anything", warning=True))
        held = [spelling[folded][:100] for folded in has.first_seen][:2000] if unmet else []
        for count, folded in enumerate(unmet):
            hint = suggestion(spelling[folded][:100], held) if count < _MOST_NOTES else ""
            place = self.groups.place(*needs.first_seen[folded])
            self._group_notes.append(
                Remark(f"{place}: no resource has {quoted(spelling[folded])}{hint}", warning=True)
            )


def _oriented(table: Table, other: Table, orientation: str | None, header_row: int | None) -> Table:
    if orientation == "columns" or (orientation is None and header_row != 0 and lies_sideways(table, other)):
        first = table.header or 0
        grid = table.grid
        untitled = Grid(grid.file, [[]] * first + grid.rows[first:], grid.kind, grid.sheet, grid.separator)
        return find_table(untitled.transposed(), table.columns[0].index + 1 if table.columns else None)
    if header_row is None and header_is_data(table, other):
        return find_table(table.grid, 0)
    return table
