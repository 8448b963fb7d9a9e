"""The Run pane, with the Log pane beside it, and the pane that stands there until a run has begun."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Size

from gscp_tui.display.names import run_label
from gscp_tui.display.text import duration, hint, plain, wrapped
from gscp_tui.model.text import counted
from gscp_tui.runs.client.reference import SECONDS
from gscp_tui.runs.health import RULE
from gscp_tui.runs.store.records import LogLine
from gscp_tui.ui.questions import ask_name
from gscp_tui.ui.remarks import remarks
from gscp_tui.ui.session.session import Session
from gscp_tui.ui.session.watch import Watch
from gscp_tui.ui.solve.figures import figure_lines, state_line, verdict_line
from gscp_tui.ui.solving import SessionPane
from gscp_tui.ui.view import session_of
from gscp_tui.ui.widgets.lines import Lines
from gscp_tui.ui.widgets.reader import Paragraph, Reader

_LINE_STYLES = {"ended": "bold", "error": "bold red"}
_FIRST_KEYS = {
    "s": "choose another solver",
    "[ ]": "go to another instance",
    ".": "go one step at a time",
    "o": "open your own file or folder",
    "O": "use your own algorithm",
    "a": "solve all, into one table",
    "5": "look at the instance",
}


class Summary(Lines, can_focus=True):
    """The figures take the rows that the state, the verdict and the advice leave."""

    DEFAULT_CSS = "Summary { height: 1fr; }"

    def lines(self, width: int, height: int | None = None) -> list[Text]:
        session = session_of(self)
        if (watch := session.watch) is None or session.current.starting:
            return [Text("Starting…", "dim"), *[Text()] * 3]
        known = session.best_known
        below = verdict_line(watch, known, width)
        below += [line for each in remarks(session) or _what_next(watch) for line in wrapped(each, width)[:3]]
        rows = 0 if height is None else height - 1 - len(below)
        return [state_line(watch, known, width), *figure_lines(watch, known, width, rows), *below]

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.lines(width))

    def draw(self, width: int, height: int) -> list[Text]:
        return self.lines(width, height)


class RunPane(SessionPane):
    HELP = f"""
        The run of the chosen instance. It is a process of its own, so quitting or losing the connection never
        touches it. The bar shows how much of its limit is used. `f` shows all its figures, and `tab` its log.

        "best known" is the cheapest cover of any stored run of this instance, with a tick once that is proven
        optimal. If no solver that proves has run on it, `auto` looks for one for {SECONDS} s in the
        background. That never helps the run. "valid covers" is the share of individuals that meet every need.

        {RULE}
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "select", "solution", show=False, tooltip="Show the solution"),
        Binding("N", "rename", "name", show=False, tooltip="Name this run"),
    ]
    COMMANDS_WITHOUT_KEYS: ClassVar = {
        "toggle_reference": "Background search for the best known cover on or off"
    }

    def __init__(self) -> None:
        super().__init__(title="Run")
        self._summary = Summary()

    def compose(self) -> ComposeResult:
        yield self._summary

    def sync(self) -> None:
        if not self.visible_in_turn:
            return
        summary, watch = self._summary, None if self.session.current.starting else self.session.watch
        if (
            summary.styles.is_auto_height
            and len(summary.lines(summary.size.width or 40)) != summary.size.height
        ):
            summary.refresh(layout=True)
        summary.redraw()
        if watch is None:
            self.set_caption()
        else:
            name = f"{watch.info.name}: " if watch.info.name else ""
            self.set_caption(f"{name}{watch.info.settings.solver} on {run_label(watch.info)}", watch.run.id)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "rename" or self.session.watch is not None

    async def action_select(self) -> None:
        self.app.call_later(self.app.run_action, "view('solution')")

    def action_rename(self) -> None:
        def rename(name: str | None) -> None:
            if name is not None:
                self.view.order(lambda run: run.rename(name))

        if watch := self.session.watch:
            self.app.push_screen(ask_name(watch.info), rename)

    def action_toggle_reference(self) -> None:
        preferences = self.session.preferences
        preferences.reference = not preferences.reference
        preferences.save()
        will = "will" if preferences.reference else "will not"
        self.app.notify(f"auto {will} search in the background for the best known cover")


class LogPane(SessionPane):
    HELP = """
        The run's better covers, the solver's phases, and why the run ended. Scroll back with the arrows;
        `end` follows the log again.
    """

    def __init__(self) -> None:
        super().__init__(title="Log")
        self._reader = Reader(follow=True)
        self._paragraphs: dict[LogLine, Paragraph] = {}
        self._watch: Watch | None = None

    def compose(self) -> ComposeResult:
        yield self._reader

    def sync(self) -> None:
        if (watch := self.session.watch) and self.visible_in_turn:
            self._paragraphs = {line: self._paragraphs.get(line) or _paragraph(line) for line in watch.log}
            self._reader.show([*self._paragraphs.values()], rewind=watch is not self._watch)
            self._watch = watch


class FailurePane(SessionPane):
    HELP = """
        Why the run failed. For an algorithm of your own, this is the traceback of your code. Mend the file,
        and press `r` to run it as it is then.
    """

    def __init__(self) -> None:
        self._reader = Reader(follow=True)
        super().__init__(self._reader, title="Failure")
        self._shown = ""

    def sync(self) -> None:
        watch = self.session.watch
        if watch and (text := watch.status.traceback or watch.status.error or "") != self._shown:
            self._shown = text
            lines = [plain(line, "" if line.startswith(" ") else "red") for line in text.splitlines()]
            self._reader.show(lines, rewind=True)


class Welcome(Lines, can_focus=True):
    DEFAULT_CSS = "Welcome { height: 1fr; }"

    def draw(self, width: int, height: int) -> list[Text]:
        lines = [line for each in _welcome(session_of(self)) for line in wrapped(each, width)]
        margin = " " * max(0, (width - max(36, *(line.cell_len for line in lines))) // 2)
        return [Text()] * ((height - len(lines)) // 3) + [Text.assemble(margin, line) for line in lines]


class StartPane(SessionPane):
    HELP = """
        The chosen instance has no run yet. A run looks for the cheapest cover: a way to give resources to
        groups so that every need is met. Its figures and plots then take the place of this pane.
    """

    def __init__(self) -> None:
        self._welcome = Welcome()
        super().__init__(self._welcome, title="No run yet")

    def sync(self) -> None:
        if self.visible_in_turn:
            self._welcome.redraw()


def _paragraph(line: LogLine) -> Paragraph:
    return Text(f"{duration(line.seconds):>7} ", "dim"), plain(line.text, _LINE_STYLES.get(line.kind, ""))


def _welcome(session: Session) -> list[Text]:
    entry, instance = session.current, session.current.instance
    if entry.starting:
        return [Text("Starting…", "dim")]
    if entry.error:
        return [plain(entry.error, "red"), Text(), hint("Mend the file and press `r`, or `]` for the next.")]
    if entry.needs_preview:
        return [
            plain(entry.label, "bold"),
            Text(),
            hint("Press `enter` to see how this spreadsheet is read."),
        ]
    counts = {"group": instance.m, "resource": instance.n, "skill": len(instance.skills)} if instance else {}
    sizes = ", ".join(counted(count, noun) for noun, count in counts.items())
    return [
        plain(instance.name if instance else entry.label, "bold"),
        plain(sizes or "Reading…", "dim"),
        Text(),
        *(remarks(session) or [hint(f"Press `r` to solve it with {session.settings.solver}.")]),
        Text(),
        *(hint(f"`{key:>3}`  {words}") for key, words in _FIRST_KEYS.items()),
    ]


def _what_next(watch: Watch) -> list[Text]:
    status = watch.status
    if status.active:
        return []
    if status.state == "failed" and watch.info.settings.own:
        words = "`r` runs your code as it is now."
    elif status.cost is not None:
        words = "`2` shows the solution. " + ("" if status.final else "`R` searches on.")
    elif status.status == "infeasible":
        words = "`P` finds the best partial plan."
    else:
        words = "`R` searches on. `P` finds a partial plan."
    return [hint(words, "dim")]
