"""The Solution view: the answer in a sentence, the cover, and the details of the chosen row."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from gscp_tui.ui.solution.answer import answer_lines
from gscp_tui.ui.solution.cover import what_moved
from gscp_tui.ui.solution.what_if import WhatIfPane
from gscp_tui.ui.text import plain
from gscp_tui.ui.widgets.reader import Paragraph
from gscp_tui.ui.workspace.view import TextPane, WorkspaceView

_MOST_MOVES = 300


class AnswerPane(TextPane):
    HELP = """
        What the run on show has found. Every cover has been checked against the instance.
        Where none exists, this names the groups and skills that clash.
    """

    def sync(self) -> None:
        entry = self.workspace.current
        self.set_caption(entry.instance.name if entry.instance and entry.source else entry.label)
        self.reader.show(answer_lines(entry))


class DetailsPane(TextPane):
    HELP = "The chosen resource's skills and costs, and who covers each need of its group."


class MovesPane(TextPane):
    HELP = "The edits or what-if changes, and how the answer differs from the one before them."
    _shown: object = None

    def sync(self) -> None:
        entry = self.workspace.current
        shown = entry, entry.busy, entry.watch and entry.watch.result
        if entry.change is None or shown == self._shown:
            return
        self._shown = shown
        lines: list[Paragraph] = [plain(words, "yellow") for words in entry.change.since]
        if moved := what_moved(entry):
            headline, *moves = moved.lines()
            lines += [plain(headline, "bold"), *((Text("- ", "dim"), plain(m)) for m in moves[:_MOST_MOVES])]
        elif entry.busy:
            lines.append(Text("Solving…", "dim"))
        self.reader.show(lines)


class SolutionView(WorkspaceView):
    AUTO_FOCUS = "LazyTable"
    DEFAULT_CSS = """
    SolutionView {
        AnswerPane { height: auto; }
        AnswerPane > Reader { height: auto; max-height: 6; }
        #side { width: 36%; min-width: 28; max-width: 70; }
        MovesPane { height: 3fr; }
        DetailsPane { height: 2fr; }
    }
    """

    def __init__(self) -> None:
        super().__init__()
        self._cover_pane, self._moves, self._details = (
            WhatIfPane(),
            MovesPane("Changes"),
            DetailsPane("Details"),
        )

    def body(self) -> ComposeResult:
        yield AnswerPane("Answer")
        with Horizontal():
            yield self._cover_pane
            yield Vertical(self._moves, self._details, id="side")

    def sync(self) -> None:
        self.offer(self._moves, self.workspace.current.change is not None, instead=self._cover_pane)
        super().sync()

    def on_cover_pane_moved(self) -> None:
        rows = self._cover_pane.rows
        lines = rows.details(self._cover_pane.table.cursor) if rows else []
        self._details.reader.show(lines or [Text("Who covers each need of a group shows here.", "dim")], True)
        self.refresh_bindings()

    def action_run(self) -> None:
        watch = self.workspace.watch
        self.start(**({"partial": True} if watch and watch.partial else {}))
