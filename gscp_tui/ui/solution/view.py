"""The Solution view: the answer in a sentence, the cover, and the details of the chosen row."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from gscp_tui.model.lacking import left_open
from gscp_tui.model.text import counted
from gscp_tui.ui.solution.cover import what_moved
from gscp_tui.ui.solution.what_if import WhatIfPane
from gscp_tui.ui.text import duration, hint, number, percent, plain, state_text
from gscp_tui.ui.widgets.reader import Paragraph, Reader
from gscp_tui.ui.workspace.entries import Entry
from gscp_tui.ui.workspace.view import WorkspacePane, WorkspaceView

_MOST_MOVES = 300


class _TextPane(WorkspacePane):
    def __init__(self, title: str) -> None:
        super().__init__(title=title)
        self.reader = Reader()

    def compose(self) -> ComposeResult:
        yield self.reader


class AnswerPane(_TextPane):
    HELP = """
        What the latest run of this instance has found. Every cover has been checked against the instance.
        Where none exists, this names the groups and skills that clash.
    """

    def sync(self) -> None:
        entry = self.workspace.current
        self.set_caption(entry.watch.info.instance if entry.watch else entry.label)
        self.reader.show(_answer(entry))


class DetailsPane(_TextPane):
    HELP = "The chosen resource's skills and costs, and who covers each need of its group."


class MovesPane(_TextPane):
    HELP = "The what-if changes so far, and how the answer differs from the one before the first of them."
    _shown: object = None

    def sync(self) -> None:
        entry = self.workspace.current
        shown = entry, entry.watch and entry.watch.result
        if entry.change is None or shown == self._shown:
            return
        self._shown = shown
        lines: list[Paragraph] = [plain(change.words, "yellow") for change in entry.changes]
        if moved := what_moved(entry):
            headline, *moves = moved.lines()
            lines += [plain(headline, "bold"), *((Text("- ", "dim"), plain(m)) for m in moves[:_MOST_MOVES])]
        else:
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
            MovesPane("What if"),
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


def _answer(entry: Entry) -> list[Paragraph]:
    if (watch := entry.watch) is None:
        return [Text("Starting…", "dim") if entry.starting else hint("Press `r` to solve this instance.")]
    status, result = watch.status, watch.latest_result()
    parts = [state_text(watch.verdict)]
    if result.assignment is not None:
        parts.append(Text.assemble("cost ", (number(result.cost), "bold")))
        if result.status == "feasible" and result.bound is not None:
            parts.append(Text(f"bound {number(result.bound)}, gap {percent(result.gap)}"))
        used = len(set().union(*result.assignment.values()))
        parts.append(Text(f"{used:,} of {counted(watch.instance.n, 'resource')}"))
        if result.skipped:
            parts.append(Text(f"{len(result.skipped):,} skipped", "yellow"))
    parts.append(
        Text.assemble(f"{result.solver}, ", state_text(status.label), f" {duration(status.seconds)}")
    )
    lines: list[Paragraph] = [Text(" · ").join(parts)]
    if result.uncovered:
        lines.append(Text(f"Not a cover: this plan leaves {left_open(result)}.", "bold yellow"))
    if why := result.reason or status.error:
        lines.append(plain(why, "red"))
    return lines
