"""The Instance view: the three matrices and the instance's size, above what the edits have changed."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical

from gscp_tui.display.text import hint, plain
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.model.staffing import Staffing
from gscp_tui.model.text import counted
from gscp_tui.ui.instance.facts import FactsPane
from gscp_tui.ui.instance.matrices import CostMatrix, NeedMatrix, SkillMatrix
from gscp_tui.ui.instance.pane import MatrixPane
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.solution.answer import answer_lines, what_moved
from gscp_tui.ui.solving import SolvingView, TextPane
from gscp_tui.ui.widgets.grid import CellLine
from gscp_tui.ui.widgets.pane import Pane, withhold
from gscp_tui.ui.widgets.reader import Paragraph

_MOST_MOVES = 300


class OutcomePane(TextPane):
    HELP = "The last edit, the answer to the instance as it is now, and what moved since the answer before."

    def sync(self) -> None:
        entry = self.session.current
        edits = len(entry.changes) - len(entry.original.changes)
        unsaved = f"{counted(edits, 'edit')} not saved" if edits else "not saved"
        self.set_caption(entry.label, "" if entry.source else unsaved)
        self.reader.show(_outcome(entry))


def _outcome(entry: Entry) -> list[Paragraph]:
    if entry.change and entry.source is None and not (entry.watch or entry.starting):
        return [
            plain(entry.change.words, "yellow"),
            hint("`r` solves it, `u` undoes that, `w` saves.", "dim"),
        ]
    lines = answer_lines(entry)
    if (moved := what_moved(entry)) and moved.after.assignment is not None:
        headline, *moves = moved.lines()
        lines.append(
            Text.assemble(plain(headline, "bold"), plain(": " * bool(moves) + "; ".join(moves[:_MOST_MOVES])))
        )
    return lines


class InstanceView(SolvingView):
    DEFAULT_CSS = """
    InstanceView {
        MatrixPane { height: 3fr; }
        #needs, FactsPane { height: 2fr; }
        OutcomePane { height: auto; }
        OutcomePane > Reader { height: auto; max-height: 4; }
        &.short OutcomePane > Reader { max-height: 2; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("v", "turn", "next table", tooltip="The next table: skills, needs, costs, size and supply"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._panes = skills, needs, _ = [
            MatrixPane("Skills", SkillMatrix),
            MatrixPane("Needs", NeedMatrix),
            MatrixPane("Costs", CostMatrix),
        ]
        needs.id, skills.is_chosen = "needs", True
        self._facts, self._cell = FactsPane(), CellLine()
        self._tables: list[Pane] = [*self._panes, self._facts]
        self._turned_to: Pane = skills
        self._left, self._right = Vertical(skills, needs), Vertical(*self._tables[2:])
        self._shown: object = None
        self._first: Entry | None = None

    def body(self) -> ComposeResult:
        self._arrange()
        yield Horizontal(self._left, self._right)
        yield self._cell
        yield OutcomePane("Answer")

    @property
    def _chosen(self) -> MatrixPane:
        return next(pane for pane in self._panes if pane.is_chosen)

    def sync(self) -> None:
        entry = self.session.current
        instance, own = entry.instance, entry.answer
        answer = own or (entry.change and entry.change.before)
        shown = entry, instance, entry.error, entry.is_table, answer and answer.assignment, own is None
        if shown != self._shown:
            staffing = _staffing(instance, answer) if instance and answer else None
            self._shown, afresh = shown, self._first is not entry.lineage[0]
            self._first = entry.lineage[0] if instance else None
            for pane in self._panes:
                pane.grid.empty = _why_empty(entry)
                pane.show(pane.kind(instance, staffing, earlier=own is None) if instance else None, afresh)
            if afresh and instance and not len(instance.has.items):  # from nothing, the skills come first
                self.go_to(self._panes[0])
            self.on_grid_moved()
        super().sync()

    def on_grid_moved(self) -> None:
        matrix, grid = self._chosen.matrix if self._chosen.visible_in_turn else None, self._chosen.grid
        error = self.session.current.error
        self._cell.words = matrix.described(grid.row, grid.column) if matrix else str(error or "")
        self._cell.aside = "; ".join(matrix.rules(grid.row)) if matrix else ""
        self._cell.redraw()

    def on_descendant_focus(self) -> None:
        if pane := self.pane:
            self._choose(pane)

    def on_resize(self) -> None:
        self._arrange()
        self._facts.sync()

    def _choose(self, chosen: Pane) -> None:
        if chosen in self._tables:
            self._turned_to = chosen
        for pane in self._panes if chosen in self._panes else ():
            pane.is_chosen = pane is chosen
        self._arrange()
        self._facts.sync()
        self.on_grid_moved()

    def _arrange(self) -> None:
        """A narrow terminal has room for one table."""
        narrow = self._size_classes()["narrow"]
        for pane in self._tables:
            withhold(pane, narrow and pane is not self._turned_to)
        for side, panes in ((self._left, self._tables[:2]), (self._right, self._tables[2:])):
            withhold(side, narrow and self._turned_to not in panes)

    def action_turn(self) -> None:
        self.go_to(self._tables[(self._tables.index(self._turned_to) + 1) % len(self._tables)])

    def panes_in_turn(self) -> list[Pane]:
        return [*self._tables, *self.query(OutcomePane)]

    def go_to(self, pane: Pane) -> None:
        self._choose(pane)
        super().go_to(pane)


def _staffing(instance: Instance, result: Result) -> Staffing | None:
    """Of the result's pairs, those whose names the instance still has."""
    if result.assignment is None:
        return None
    resources, groups = (
        {name: k for k, name in enumerate(names)} for names in (instance.resources, instance.groups)
    )
    pairs = [
        (resources[name], groups[group])
        for group, team in result.assignment.items()
        for name in team
        if group in groups and name in resources
    ]
    return Staffing(instance, Assignment.of([j for j, _ in pairs], [i for _, i in pairs]))


def _why_empty(entry: Entry) -> str:
    if entry.error:
        return "The file cannot be read. Mend it, or press `]` for the next."
    return "A spreadsheet. Press `r` to see how it is read." if entry.needs_preview else "Reading…"
