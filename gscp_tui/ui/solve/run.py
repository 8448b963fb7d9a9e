"""The Run pane: where the run stands, above its log."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.display.names import run_label
from gscp_tui.display.text import duration, hint, plain
from gscp_tui.runs.client.reference import SECONDS
from gscp_tui.runs.outlook import RULE
from gscp_tui.runs.store.records import LogLine
from gscp_tui.ui.runs.questions import ask_name
from gscp_tui.ui.solve.gauges import Gauges
from gscp_tui.ui.widgets.reader import Paragraph, Reader
from gscp_tui.ui.workspace.entries import Entry
from gscp_tui.ui.workspace.remarks import remarks
from gscp_tui.ui.workspace.view import WorkspacePane
from gscp_tui.ui.workspace.watch import Watch

_LINE_STYLES = {"improved": "green", "ended": "bold", "error": "bold red", "info": "", "note": ""}


class RunPane(WorkspacePane):
    HELP = f"""
        The run of the chosen instance. A run is a process of its own: quitting, or losing the connection,
        never touches it. The bar shows how much of its time or generation limit is used, and when that ends.

        The best known cover and bound are those of any stored run of this instance. If no solver that proves
        has run on it, `auto` looks for them for {SECONDS} s in the background; `A` turns that off or on. They
        never feed the run.

        {RULE} The time beside the word is that since the last improvement. "covers" is the share of
        individuals that are covers.

        The log tells of better covers, of the solver's phases, and of why the run ended. Scroll back with the
        arrows; `end` follows it again.
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "app.view('solution')", "solution", tooltip="Show the solution"),
        Binding("N", "rename", "name", tooltip="Name this run"),
        Binding(
            "A",
            "toggle_reference",
            "yardstick",
            show=False,
            tooltip="Let auto find a yardstick for genetic runs, or not",
        ),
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
        self._gauges.set_class(bool(watch and watch.info.settings.spec.generational), "genetic")
        self._gauges.redraw()
        self._gauges.display = watch is not None
        self._log.set_class(watch is not None, "ruled")
        if watch is None:
            self.set_caption()
            self._log.show(self._welcome(entry), rewind=True)
            return
        name = f"{watch.info.name}: " if watch.info.name else ""
        self.set_caption(f"{name}{watch.info.settings.solver} on {run_label(watch.info)}", watch.run.id)
        self._paragraphs = {line: self._paragraphs.get(line) or _paragraph(line) for line in watch.log}
        advice = remarks(self.workspace) or _what_next(watch)
        self._log.show([*self._paragraphs.values(), *advice], rewind=another)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "rename" or self.workspace.watch is not None

    def action_rename(self) -> None:
        def rename(name: str | None) -> None:
            if name is not None:
                self.view.order(lambda run: run.rename(name))

        if watch := self.workspace.watch:
            self.app.push_screen(ask_name(watch.info), rename)

    def action_toggle_reference(self) -> None:
        preferences = self.workspace.preferences
        preferences.reference = not preferences.reference
        preferences.save()
        self.app.notify(
            f"auto {'will' if preferences.reference else 'will not'} look for yardsticks in the background"
        )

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
