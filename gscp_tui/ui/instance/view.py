"""The Instance view: the three matrices, above the cell under the cursor and what the edits have changed."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical

from gscp_tui.display.text import fit, hint, plain
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.model.staffing import Staffing
from gscp_tui.model.text import counted
from gscp_tui.ui.instance.matrices import CostMatrix, NeedMatrix, SkillMatrix
from gscp_tui.ui.instance.pane import MatrixPane
from gscp_tui.ui.solution.answer import answer_lines
from gscp_tui.ui.solution.cover import what_moved
from gscp_tui.ui.widgets.lines import Lines
from gscp_tui.ui.widgets.pane import Pane
from gscp_tui.ui.widgets.reader import Paragraph
from gscp_tui.ui.workspace.entries import Entry
from gscp_tui.ui.workspace.view import TextPane, WorkspaceView

_MOST_MOVES = 300


class CellLine(Lines):
    """The cell under the cursor in words, and the rules of its row."""

    DEFAULT_CSS = "CellLine { height: 1; padding: 0 2; }"
    words = aside = ""

    def draw(self, width: int, height: int) -> list[Text]:
        return [fit(Text.assemble(plain(self.words), "  ", plain(self.aside, "magenta")), width)]


class OutcomePane(TextPane):
    HELP = "The last edit, the answer to the instance as it is now, and what moved since the answer before."

    def sync(self) -> None:
        entry = self.workspace.current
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


class InstanceView(WorkspaceView):
    DEFAULT_CSS = """
    InstanceView {
        #skills { height: 3fr; }
        #needs { height: 2fr; }
        OutcomePane { height: 6; }
        &.short OutcomePane { height: 4; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("v", "next_matrix", "matrix", tooltip="The next matrix: skills, needs, costs"),
        WorkspaceView.RUN_KEYS[0],
        WorkspaceView.UNDO_KEY,
        WorkspaceView.SAVE_KEY,
        Binding("n", "new_instance", "new", tooltip="Start an instance from nothing"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._panes = skills, needs, _ = [
            MatrixPane("Skills", SkillMatrix),
            MatrixPane("Needs", NeedMatrix),
            MatrixPane("Costs", CostMatrix),
        ]
        skills.id, needs.id, skills.is_chosen = "skills", "needs", True
        self._left, self._cell = Vertical(skills, needs), CellLine()
        self._shown: object = None
        self._first: Entry | None = None

    def body(self) -> ComposeResult:
        self._arrange()
        yield Horizontal(self._left, self._panes[2])
        yield self._cell
        yield OutcomePane("Answer")

    @property
    def _chosen(self) -> MatrixPane:
        return next(pane for pane in self._panes if pane.is_chosen)

    def sync(self) -> None:
        entry = self.workspace.current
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
                self._turn_to(self._panes[0])
            self.on_grid_moved()
        super().sync()

    def on_grid_moved(self) -> None:
        matrix, grid = self._chosen.matrix, self._chosen.grid
        error = self.workspace.current.error
        self._cell.words = matrix.described(grid.row, grid.column) if matrix else str(error or "")
        self._cell.aside = "; ".join(matrix.rules(grid.row)) if matrix else ""
        self._cell.redraw()

    def on_descendant_focus(self) -> None:
        if isinstance(pane := self.pane, MatrixPane):
            self._choose(pane)

    def on_resize(self) -> None:
        self._arrange()

    def _choose(self, chosen: MatrixPane) -> None:
        for pane in self._panes:
            pane.is_chosen = pane is chosen
        self._arrange()
        self.on_grid_moved()

    def _arrange(self) -> None:
        """A narrow terminal has room for one matrix."""
        narrow = self._size_classes()["narrow"]
        for pane in self._panes:
            pane.set_class(narrow and not pane.is_chosen, "withheld")
        self._left.set_class(narrow and self._panes[2].is_chosen, "withheld")

    def action_next_matrix(self) -> None:
        self._turn_to(self._panes[(self._panes.index(self._chosen) + 1) % len(self._panes)])

    def action_next_pane(self, step: int) -> None:
        """Also to the matrices that are not in view."""
        panes = [*self._panes, self.query_one(OutcomePane)]
        here = next((k for k, pane in enumerate(panes) if pane is self.pane), 0)
        self._turn_to(panes[(here + step) % len(panes)])

    def _turn_to(self, pane: Pane) -> None:
        if isinstance(pane, MatrixPane):
            self._choose(pane)
        self.go_to(pane)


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
    return (
        "A spreadsheet. Press `r` to see how it is read."
        if entry.is_table and not entry.options
        else "Reading…"
    )
