"""The Run pane: where the run stands, above its log."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.runs.store.records import LogLine
from gscp_tui.ui.names import run_label
from gscp_tui.ui.text import brief, duration, fit, flowed, hint, meter, number, percent, plain, state_text
from gscp_tui.ui.widgets.lines import Lines
from gscp_tui.ui.widgets.reader import Paragraph, Reader
from gscp_tui.ui.workspace.entries import Entry
from gscp_tui.ui.workspace.remarks import remarks
from gscp_tui.ui.workspace.view import WorkspacePane
from gscp_tui.ui.workspace.watch import Watch

_LINE_STYLES = {"improved": "green", "ended": "bold", "error": "bold red", "info": "", "note": ""}


class Gauges(Lines):
    """State, cost, bound, gap, time, rate and progress; and the solver's own counters where they fit."""

    DEFAULT_CSS = "Gauges { height: 3; }"
    watched: Watch | None = None

    def draw(self, width: int, height: int) -> list[Text]:
        if (watch := self.watched) is None:
            return []
        status, step = watch.status, watch.info.settings.spec.step_name
        state = state_text(status.label)
        if not status.active or watch.partial:
            state = Text.assemble(state, ", ", state_text(watch.verdict))
        elapsed = Text(f" {duration(status.seconds)}", "bold")
        if status.active and status.progress is not None:
            share = f" {status.progress:4.0%}"
            bar = meter(status.progress, width - max(10, state.cell_len + 1) - 15)
            first = Text.assemble(fit(state, max(10, state.cell_len + 1)), bar, share, fit(elapsed, 10, True))
        else:
            first = Text.assemble(fit(state, width - elapsed.cell_len), elapsed)
        figures = [
            _figure("best", number(status.cost), "bold green"),
            _figure("bound", number(status.bound), "bold magenta"),
            _figure("gap", percent(status.gap)),
            _figure(f"{step}s", number(status.steps)),
            _figure("rate", f"{brief(status.rate)}/s"),
        ]
        for name, value in status.stats.items():
            if name != f"{step}s" and isinstance(value, int | float):
                words = percent(value) if name.endswith("share") else brief(value, 4)
                figures.append(_figure(name.replace("_", " "), words, ""))
        return [first, *flowed(figures[:3], width), *flowed(figures[3:], width)]


def _figure(name: str, value: str, style: str = "bold") -> Text:
    return Text.assemble(plain(f"{name} ", "dim"), (value, style))


class RunPane(WorkspacePane):
    HELP = """
        The latest run of the chosen instance. A run is a process of its own: quitting, or losing the
        connection, never touches it. The bar shows how much of its time or generation limit is used.

        The log tells of better covers, of the solver's phases, and of why the run ended. Scroll back with the
        arrows; `end` follows it again.
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "app.view('solution')", "solution", tooltip="Show the solution"),
    ]

    def __init__(self) -> None:
        super().__init__(title="Run")
        self._gauges, self._log = Gauges(), Reader(follow=True)
        self._paragraphs: dict[LogLine, Paragraph] = {}

    def compose(self) -> ComposeResult:
        self._gauges.display = False
        yield self._gauges
        yield self._log

    def sync(self) -> None:
        entry = self.workspace.current
        watch = None if entry.starting else entry.watch
        another = watch is not self._gauges.watched
        self._gauges.watched = watch
        self._gauges.redraw()
        self._gauges.display = watch is not None
        self._log.set_class(watch is not None, "ruled")
        if watch is None:
            self.set_caption()
            self._log.show(self._welcome(entry), rewind=True)
            return
        self.set_caption(f"{watch.info.settings.solver} on {run_label(watch.info)}", watch.run.id)
        self._paragraphs = {line: self._paragraphs.get(line) or _paragraph(line) for line in watch.log}
        advice = remarks(self.workspace) or _what_next(watch)
        self._log.show([*self._paragraphs.values(), *advice], rewind=another)

    def _welcome(self, entry: Entry) -> list[Paragraph]:
        if entry.starting:
            return [Text("Starting…", "dim")]
        if entry.error:
            return [
                plain(entry.error, "red"),
                Text(),
                hint("Mend the file and press `r`, or `]` for the next."),
            ]
        if warnings := remarks(self.workspace):
            return [*warnings]
        name = plain(entry.instance.name if entry.instance else entry.label, "bold")
        return [
            Text.assemble(hint("Press `r` to solve "), name, f" with {self.workspace.settings.solver}."),
            Text(),
            (hint("`  s  `"), Text("another solver")),
            (hint("`[ ]  `"), Text("another instance")),
            (hint("`  o  `"), Text("open a file of your own")),
            (hint("`  .  `"), Text("go one step at a time")),
        ]


def _paragraph(line: LogLine) -> Paragraph:
    return Text(f"{duration(line.seconds):>7} ", "dim"), plain(line.text, _LINE_STYLES.get(line.kind, ""))


def _what_next(watch: Watch) -> list[Paragraph]:
    status = watch.status
    if status.state == "paused":
        return [hint("`.` takes a step, `space` continues.", "dim")]
    if status.active:
        return []
    if status.cost is not None:
        words = "Next: `2` solution, " + ("`s` another solver." if status.final else "`R` search on.")
    elif status.status == "infeasible":
        words = "Next: `P` the best partial plan."
    else:
        words = "Next: `R` search on, `P` partial plan."
    return [hint(words, "dim")]
