"""The Solution view: the answer in a sentence, the cover, and the details of the chosen row."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from gscp_tui.display.text import hint, plain
from gscp_tui.ui.solution.answer import answer_lines, what_moved
from gscp_tui.ui.solution.cover import CoverPane
from gscp_tui.ui.solving import SolvingView, TextPane
from gscp_tui.ui.widgets.reader import Paragraph

_MOST_MOVES = 300


class AnswerPane(TextPane):
    HELP = """
        What the run on show has found. Every cover has been checked against the instance.
        Where the instance is infeasible, this names the groups, needs and rules that conflict.
    """

    def sync(self) -> None:
        entry = self.session.current
        self.set_caption(entry.instance.name if entry.instance and entry.source else entry.label)
        self.reader.show(answer_lines(entry))


class DetailsPane(TextPane):
    HELP = "What losing or taking the chosen resource costs and who moves then; and who covers each need."


class MovesPane(TextPane):
    HELP = """
        How an alternative differs from the best cover. Otherwise the edits or what-if changes, and how the
        answer differs from the one before them.
    """
    _shown: object = None

    def sync(self) -> None:
        entry, watch = self.session.current, self.session.watch
        shown = entry, entry.busy, watch and (watch.result, watch.page)
        if not self.visible_in_turn or shown == self._shown:
            return
        self._shown = shown
        lines: list[Paragraph] = []
        if watch and watch.result and watch.pages:
            sure = "cheapest" if watch.result.alternatives_proven else "best found"
            lines.append(Text(f"Cover {watch.page + 1} of the {watch.pages} {sure}", "yellow"))
            lines += [hint("`→` shows the next" + " in the list" * watch.instance.is_timed + ".", "dim")] * (
                watch.pages > 1 and not watch.page
            )
        if entry.change and not (watch and watch.page):
            lines += [plain(words, "yellow") for words in entry.change.since]
        if moved := what_moved(entry):
            headline, *moves = moved.lines()
            lines += [plain(headline, "bold"), *((Text("- ", "dim"), plain(m)) for m in moves[:_MOST_MOVES])]
        elif entry.busy and entry.change:
            lines.append(Text("Solving…", "dim"))
        self.reader.show(lines)


class SolutionView(SolvingView):
    AUTO_FOCUS = "LazyTable, Timeline"
    DEFAULT_CSS = """
    SolutionView {
        AnswerPane { height: auto; }
        AnswerPane > Reader { height: auto; max-height: 6; }
        #side { width: 36%; min-width: 28; max-width: 70; }
        MovesPane { height: 1fr; }
        DetailsPane { height: 1fr; }
        .timed > #side { width: 24%; }
        &.narrow .timed { layout: vertical; }
        &.narrow .timed > #side { width: 100%; max-width: 100%; height: 25%; min-height: 4; }
    }
    """

    def __init__(self) -> None:
        super().__init__()
        self._detailed: object = None
        self._cover_pane, self._moves, self._details = (
            CoverPane(),
            MovesPane("Changes"),
            DetailsPane("Details"),
        )
        self._side = Vertical(self._moves, self._details, id="side")
        self._lower = Horizontal(self._cover_pane, self._side)

    def body(self) -> ComposeResult:
        yield AnswerPane("Answer")
        yield self._lower

    def sync(self) -> None:
        super().sync()
        self._arrange()
        self._moves.sync()

    def on_resize(self) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """On a narrow terminal the timeline gets the whole width, and the details open with a key."""
        entry, watch, timed = self.session.current, self.session.watch, self._cover_pane.timeline.display
        moves = entry.change or (watch and (watch.pages or watch.info.settings.close_to))
        details = self._cover_pane.rows and not (timed and self._size_classes()["narrow"])
        self._lower.set_class(timed, "timed")
        self.offer(
            {self._moves: moves, self._details: details, self._side: moves or details}, self._cover_pane
        )

    def wants_poll(self) -> bool:
        return self._cover_pane.sensitivities.pending or super().wants_poll()

    async def poll(self) -> None:
        if self._cover_pane.sensitivities.poll(self.session.current):
            self._cover_pane.take_sensitivities()

    def on_cover_pane_moved(self) -> None:
        rows, lines = self._cover_pane.rows, self._cover_pane.details()
        here = rows and (rows, self._cover_pane.here)
        moved, self._detailed = here != self._detailed, here
        self._details.reader.show(
            lines or [Text("Who covers each need of a group shows here.", "dim")], moved
        )
        self.refresh_bindings()

    def action_run(self) -> None:
        watch = self.session.watch
        self.start(**({"partial": True} if watch and watch.partial else {}))
