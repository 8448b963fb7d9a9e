"""A view is one full screen of panes, between the tabs and the footer."""

import asyncio
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.dom import DOMNode
from textual.geometry import Region
from textual.message import Message
from textual.reactive import Reactive
from textual.strip import Strip
from textual.widget import Widget

from gscp_tui.display.text import fit
from gscp_tui.ui.background import attempt
from gscp_tui.ui.session.session import Session
from gscp_tui.ui.textual_private import FrugalScreen
from gscp_tui.ui.widgets.keys import KeyBar, actions_of
from gscp_tui.ui.widgets.lines import Lines
from gscp_tui.ui.widgets.pane import Pane, withhold

VIEWS = {
    "solve": "gscp_tui.ui.solve.view:SolveView",
    "solution": "gscp_tui.ui.solution.view:SolutionView",
    "runs": "gscp_tui.ui.runs.view:RunsView",
    "studies": "gscp_tui.ui.studies.view:StudiesView",
    "instance": "gscp_tui.ui.instance.view:InstanceView",
    "results": "gscp_tui.ui.results.view:ResultsView",
}
"""In the order of their tabs. Each is imported when it is first opened."""


def session_of(node: DOMNode) -> Session:
    return node.app.session  # type: ignore[attr-defined]


@dataclass
class OpenRun(Message):
    """Asks the dashboard to show this run, with its instance and settings, in the Solve view."""

    run_id: str


class Tabs(Lines):
    """The top line: the views, and how many runs are going.

    Textual's ``Tabs`` measures the same, but takes a second row and has no place for the status.
    """

    DEFAULT_CSS = "Tabs { dock: top; height: 1; }"

    def _tabs(self) -> list[Text]:
        roomy = self.size.width >= 64
        return [
            Text(f" {k} {name.capitalize()} ", "bold reverse cyan")
            if name == self.app.current_mode
            else Text.assemble((f" {k} ", "bold cyan"), f"{name.capitalize()} " if roomy else "")
            for k, name in enumerate(VIEWS, 1)
        ]

    def draw(self, width: int, height: int) -> list[Text]:
        tabs = Text().join(self._tabs())
        room = width - tabs.cell_len - 1
        states = Counter(each.status.state for each in session_of(self).stored.runs if each.status.active)
        parts = [f"{states[state]:,} {state}" for state in ("running", "paused", "queued") if states[state]]
        if len(", ".join(parts)) > room:
            parts = [f"{states['running']:,} of {states.total():,} running"]
        status = Text(", ".join(parts), "cyan") if parts else Text("gscp-tui", "dim")
        return [Text.assemble(tabs, fit(status, room, right=True))]

    async def on_click(self, event: events.Click) -> None:
        edge = 0
        for name, tab in zip(VIEWS, self._tabs(), strict=True):
            edge += tab.cell_len
            if event.x < edge:
                await self.app.run_action(f"view('{name}')")
                return


class View(FrugalScreen):
    """Override ``body`` to yield panes, whose ``sync`` is called whenever the session changes.

    For its CSS a view has the class ``narrow`` below 120 columns, and ``short`` below 36 rows.
    On a very small terminal it shows one pane at a time.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "next_pane(1)", "pane", show=False, tooltip="Go to the next pane"),
        Binding("shift+tab", "next_pane(-1)", show=False),
        Binding("f", "enlarge", "enlarge", tooltip="Enlarge the focused pane, or shrink it again"),
        Binding("escape", "back('panes')", "back", tooltip="Show all panes again"),
    ]

    REFUSALS: ClassVar[dict[str, str]] = {}
    """By action, why its key does nothing now."""
    focused: Reactive[Widget | None] = Reactive(None, repaint=False)  # Textual's sends the whole screen again

    def __init__(self) -> None:
        super().__init__()
        self.update_classes(self._size_classes(), update=False)  # now, or the first paint is done twice
        self._styled_for = self.app.theme
        self._enlarged = False
        self._turns: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)

    def body(self) -> ComposeResult:
        raise NotImplementedError

    async def poll(self) -> None:
        """Override to read, with ``to_thread``, files that only this view shows."""

    @property
    def session(self) -> Session:
        return session_of(self)

    def sync(self) -> None:
        for pane in self.query(Pane):
            pane.sync()
        self.refresh_bindings()

    def _session_changed(self) -> None:
        if self.app.screen_stack[:1] == [self] and self.is_attached:
            for tabs in self.query(Tabs):
                tabs.redraw()
                self.sync()

    def compose(self) -> ComposeResult:
        yield Tabs()
        yield from self.body()
        yield KeyBar()

    def on_mount(self) -> None:
        self.session.observe(self._session_changed)

    def on_descendant_focus(self) -> None:
        focused = self.pane
        for pane in self.query(Pane):
            pane.light(pane is focused)

    def on_screen_resume(self, event: events.ScreenResume) -> None:
        event.refresh_styles = self._styled_for != self.app.theme
        self._styled_for = self.app.theme
        self._session_changed()
        self.call_after_refresh(self.poll_now)

    def render_lines(self, crop: Region) -> list[Strip]:
        """One blank line stands for all, since the panes hide them."""
        return super().render_lines(Region(crop.x, 0, crop.width, 1)) * crop.height

    def wants_poll(self) -> bool:
        """Override to poll more often than the session asks for."""
        return False

    def awaits_news(self) -> bool:
        """Override for the short while in which the user waits for the next update."""
        return False

    def poll_now(self) -> None:
        self.app.poller.poll_now()  # type: ignore[attr-defined]

    async def on_key(self, event: events.Key) -> None:
        """A pane's keys work from the other panes too, and a key that cannot act yet says why."""
        if not event.is_printable or event.key in self.active_bindings:
            return
        for action in actions_of([self, *self.query(Pane)], only_possible=False):
            if action.binding.key == event.key:
                if await self.app.run_action(action.binding.action, action.node):
                    return
                if why := self.REFUSALS.get(action.binding.action):
                    self.app.notify(why, severity="warning")
                    return

    def in_thread(self, failure: str, job: Callable[[], object], queue: str = "control") -> None:
        """Attempts file work, then polls. The jobs of one queue take turns, in the order of their keys."""

        async def work() -> None:
            async with self._turns[queue]:
                try:
                    self.job_done(await asyncio.to_thread(job))
                finally:  # even a job that failed may have done a part
                    self.session.look_soon()
                    self.poll_now()

        attempt(self, failure, work)

    def job_done(self, outcome: object) -> None:
        """Called with what a job of ``in_thread`` gave."""

    @property
    def pane(self) -> Pane | None:
        """The pane that holds the focus."""
        around = self.focused.ancestors_with_self if self.focused else []
        return next((node for node in around if isinstance(node, Pane)), None)

    @property
    def _one_pane(self) -> bool:
        return self._enlarged or self.app.size.width < 60 or self.app.size.height < 16

    def on_resize(self) -> None:
        self.update_classes(self._size_classes())
        self._show_panes(self.pane)

    def _size_classes(self) -> dict[str, bool]:
        width, height = self.app.size
        return {
            "narrow": width < 120,
            "slim": width < 60,
            "short": height < 36,
            "tiny": height < 8,
        }

    def _show_panes(self, chosen: Pane | None) -> None:
        """Hides the other panes, and the containers that hold only those, if one pane is to fill the view."""
        panes = list(self.query(Pane))
        chosen = chosen or next(iter(self.panes_in_turn()), None)
        kept = set(chosen.ancestors_with_self) if chosen and self._one_pane else None
        for node in {node for pane in panes for node in pane.ancestors_with_self} - {self, self.app}:
            alone = kept is not None and node in kept
            node.set_class(alone, "alone")
            node.set_class(kept is not None and not alone, "put-away")

    def offer(self, shown: dict[Widget, object], instead: Pane) -> None:
        """Shows or hides parts that are not always of use. If one had the focus, that goes to ``instead``."""
        around = self.focused.ancestors_with_self if self.focused else []
        for part, wanted in shown.items():
            withhold(part, not wanted)
        if any(node.has_class("withheld") for node in around):
            self.go_to(instead)

    def panes_in_turn(self) -> list[Pane]:
        """Those that ``tab`` goes through."""
        return [pane for pane in self.query(Pane) if pane.visible_in_turn and pane.focus_target]

    def go_to(self, pane: Pane) -> None:
        self._show_panes(pane)
        pane.take_focus()

    def action_next_pane(self, step: int) -> None:
        if panes := self.panes_in_turn():
            here = panes.index(self.pane) if self.pane in panes else -step
            self.go_to(panes[(here + step) % len(panes)])

    def action_enlarge(self) -> None:
        self._enlarged = not self._enlarged
        self._show_panes(self.pane)
        self.refresh_bindings()

    def action_back(self, _to: str) -> None:
        self.action_enlarge()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self._enlarged if action == "back" else True
