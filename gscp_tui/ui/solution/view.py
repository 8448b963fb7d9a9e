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
            lines += [hint("`→` shows the next.", "dim")] * (watch.pages > 1 and not watch.page)
        if entry.change and not (watch and watch.page):
            lines += [plain(words, "yellow") for words in entry.change.since]
        if moved := what_moved(entry):
            headline, *moves = moved.lines()
            lines += [plain(headline, "bold"), *((Text("- ", "dim"), plain(m)) for m in moves[:_MOST_MOVES])]
        elif entry.busy and entry.change:
            lines.append(Text("Solving…", "dim"))
        self.reader.show(lines)


class SolutionView(SolvingView):
    AUTO_FOCUS = "LazyTable"
    DEFAULT_CSS = """
    SolutionView {
        AnswerPane { height: auto; }
        AnswerPane > Reader { height: auto; max-height: 6; }
        #side { width: 36%; min-width: 28; max-width: 70; }
        MovesPane { height: 1fr; }
        DetailsPane { height: 1fr; }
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

    def body(self) -> ComposeResult:
        yield AnswerPane("Answer")
        with Horizontal():
            yield self._cover_pane
            yield self._side

    def sync(self) -> None:
        entry = self.session.current
        super().sync()
        watch, rows = entry.watch, self._cover_pane.rows
        moves = entry.change or (watch and (watch.pages or watch.info.settings.close_to))
        self.offer({self._moves: moves, self._details: rows, self._side: moves or rows}, self._cover_pane)
        self._moves.sync()

    def wants_poll(self) -> bool:
        return self._cover_pane.sensitivities.pending or super().wants_poll()

    async def poll(self) -> None:
        if self._cover_pane.sensitivities.poll(self.session.current):
            self._cover_pane.take_sensitivities()

    def on_cover_pane_moved(self) -> None:
        rows, cursor, lines = self._cover_pane.rows, self._cover_pane.table.cursor, []
        here = rows and (rows, rows.at(cursor))
        if rows:
            j = rows.at(cursor)[1]
            lines = rows.details(
                cursor, [] if j is None else self._cover_pane.sensitivities.about(rows.instance.resources[j])
            )
        moved, self._detailed = here != self._detailed, here
        self._details.reader.show(
            lines or [Text("Who covers each need of a group shows here.", "dim")], moved
        )
        self.refresh_bindings()

    def action_run(self) -> None:
        watch = self.session.watch
        self.start(**({"partial": True} if watch and watch.partial else {}))
