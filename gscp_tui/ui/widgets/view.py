"""A view is one full screen of panes, between the tabs and the footer."""

import asyncio
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Region
from textual.message import Message
from textual.reactive import Reactive
from textual.strip import Strip
from textual.timer import Timer
from textual.widget import Widget

from gscp_tui.display.terminal import terminal_of
from gscp_tui.display.text import fit
from gscp_tui.ui.background import attempt
from gscp_tui.ui.textual_private import FrugalScreen
from gscp_tui.ui.throttle import Throttle
from gscp_tui.ui.widgets.keys import KeyBar
from gscp_tui.ui.widgets.lines import Lines
from gscp_tui.ui.widgets.pane import Pane

VIEWS = {
    "solve": "gscp_tui.ui.solve.view:SolveView",
    "solution": "gscp_tui.ui.solution.view:SolutionView",
    "runs": "gscp_tui.ui.runs.view:RunsView",
    "studies": "gscp_tui.ui.studies.view:StudiesView",
    "instance": "gscp_tui.ui.instance.view:InstanceView",
}
"""In the order of their tabs. Each is imported when it is first opened."""


@dataclass
class OpenRun(Message):
    """Asks the dashboard to show this run, with its instance and settings, in the Solve view."""

    run_id: str


class Tabs(Lines):
    """The top line: the views, and what the dashboard is busy with.

    Textual's ``Tabs`` measures the same, but takes a second row and has no place for the status.
    """

    DEFAULT_CSS = "Tabs { dock: top; height: 1; }"

    def _tabs(self) -> list[Text]:
        roomy = self.size.width >= 58
        return [
            Text(f" {k} {name.capitalize()} ", "bold reverse cyan")
            if name == self.app.current_mode
            else Text.assemble((f" {k} ", "bold cyan"), f"{name.capitalize()} " if roomy else "")
            for k, name in enumerate(VIEWS, 1)
        ]

    def draw(self, width: int, height: int) -> list[Text]:
        tabs = Text().join(self._tabs())
        status = getattr(self.app, "status", None) or Text("gscp-tui", "dim")
        return [Text.assemble(tabs, " ", fit(status, width - tabs.cell_len - 2, right=True))]

    async def on_click(self, event: events.Click) -> None:
        edge = 0
        for name, tab in zip(VIEWS, self._tabs(), strict=True):
            edge += tab.cell_len
            if event.x < edge:
                await self.app.run_action(f"view('{name}')")
                return


class View(FrugalScreen):
    """Override ``body`` to yield panes, and ``poll`` to keep them fresh.

    For its CSS a view has the class ``narrow`` below 120 columns, and ``short`` below 36 rows.
    On a very small terminal it shows one pane at a time.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "next_pane(1)", "pane", show=False, tooltip="Go to the next pane"),
        Binding("shift+tab", "next_pane(-1)", show=False),
        Binding("f", "enlarge", "enlarge", tooltip="Enlarge the focused pane, or shrink it again"),
        Binding("escape", "shrink", "shrink", tooltip="Show all panes again"),
    ]

    focused: Reactive[Widget | None] = Reactive(None, repaint=False)  # Textual's sends the whole screen again

    def __init__(self) -> None:
        super().__init__()
        self.update_classes(self._size_classes(), update=False)  # now, or the first paint is done twice
        self._styled_for = self.app.theme
        self._ticker: Timer | None = None
        self._enlarged = False
        self._polling = self._poll_again = False
        self._throttle = Throttle(terminal_of(self.app))
        self._turns: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)

    def body(self) -> ComposeResult:
        raise NotImplementedError

    async def poll(self) -> None:
        """Called while the view is on top, as often as the link allows. Read files with ``to_thread``."""

    def compose(self) -> ComposeResult:
        yield Tabs()
        yield from self.body()
        yield KeyBar()

    def on_mount(self) -> None:
        self._ticker = self.set_interval(Throttle.QUICKEST, self._tick)

    def on_descendant_focus(self) -> None:
        focused = self.pane
        for pane in self.query(Pane):
            pane.light(pane is focused)

    def on_screen_resume(self, event: events.ScreenResume) -> None:
        event.refresh_styles = self._styled_for != self.app.theme
        self._styled_for = self.app.theme
        if self._ticker:
            self._ticker.resume()
        self.query_one(Tabs).redraw()
        self.call_after_refresh(self.poll_now)

    def render_lines(self, crop: Region) -> list[Strip]:
        """One blank line stands for all, since the panes hide them."""
        return super().render_lines(Region(crop.x, 0, crop.width, 1)) * crop.height

    def wants_poll(self) -> bool:
        """Override to spare the processor while nothing can change."""
        return True

    def awaits_news(self) -> bool:
        """Override for the short while in which the user waits for the next update."""
        return False

    def _tick(self) -> None:
        if self._ticker and not self.is_active:
            self._ticker.pause()
        elif not self._polling and self.wants_poll() and self._throttle.due(self.awaits_news()):
            self.poll_now()

    def poll_now(self) -> None:
        """Polls without waiting for the throttle, as after a key that changed something."""
        self._poll_again = True
        if not self._polling:
            self._polling = True
            self.run_worker(self._poll_while_asked, group="poll")  # type: ignore[arg-type]

    async def _poll_while_asked(self) -> None:
        try:
            while self._poll_again:
                self._poll_again = False
                self._throttle.restart()
                await self.poll()
        finally:
            self._polling = False

    def in_thread(self, failure: str, job: Callable[[], object], queue: str = "control") -> None:
        """Attempts file work, then polls. The jobs of one queue take turns, in the order of their keys."""

        async def work() -> None:
            async with self._turns[queue]:
                try:
                    self.job_done(await asyncio.to_thread(job))
                except Exception:
                    self.poll_now()  # it may have done a part
                    raise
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
            "two-rows": width < 150 and height >= 20,
        }

    def _show_panes(self, chosen: Pane | None) -> None:
        """Hides the other panes, and the containers that hold only those, if one pane is to fill the view."""
        panes = list(self.query(Pane))
        chosen = chosen or next(iter(panes), None)
        kept = set(chosen.ancestors_with_self) if chosen and self._one_pane else None
        for node in {node for pane in panes for node in pane.ancestors_with_self} - {self, self.app}:
            alone = kept is not None and node in kept
            node.set_class(alone, "alone")
            node.set_class(kept is not None and not alone, "put-away")

    def offer(self, pane: Pane, shown: bool, instead: Pane) -> None:
        """Shows or hides a pane that is not always of use. If it had the focus, that goes to ``instead``."""
        if pane.has_class("withheld") == shown:
            leaving = not shown and self.pane is pane
            pane.set_class(not shown, "withheld")
            if leaving:
                instead.remove_class("withheld")
                self.go_to(instead)

    def go_to(self, pane: Pane) -> None:
        self._show_panes(pane)
        pane.take_focus()

    def action_next_pane(self, step: int) -> None:
        panes = [pane for pane in self.query(Pane) if pane.visible_in_turn]
        if panes:
            here = panes.index(self.pane) if self.pane in panes else -step
            self.go_to(panes[(here + step) % len(panes)])

    def action_enlarge(self) -> None:
        self._enlarged = not self._enlarged
        self._show_panes(self.pane)
        self.refresh_bindings()

    def action_shrink(self) -> None:
        self.action_enlarge()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self._enlarged if action == "shrink" else True
