"""How the user wants to look at a run's curves, and the keys that choose it."""

from dataclasses import dataclass
from typing import ClassVar

from textual.binding import Binding, BindingType

from gscp_tui.solvers.catalog import SolverSpec
from gscp_tui.ui.widgets.pane import Pane

_ZOOMS = (1.0, 0.5, 0.1, 0.01)


@dataclass
class Framing:
    by_time: bool | None = None
    """None: generations for the genetic solvers, time for the others."""
    log: bool = False
    recent: float = 1.0
    """The share of the run that is shown, counted from its end."""

    def uses_time(self, solver: SolverSpec) -> bool:
        return not solver.generational if self.by_time is None else self.by_time

    @property
    def caption(self) -> str:
        return f"last {self.recent:.0%}" if self.recent < 1 else ""


class FramedPane(Pane):
    """A pane of curves. Its ``BINDINGS`` say where ``FRAMING_KEYS`` stand among its own."""

    FRAMING_KEYS: ClassVar[list[BindingType]] = [
        Binding("t", "switch_axis", "x axis", tooltip="Plot by time, or by generation or node"),
        Binding("l", "log_scale", "log", tooltip="Log scale on or off"),
        Binding("z", "zoom", "zoom", tooltip="Zoom to the recent half, tenth or hundredth"),
    ]
    framing: Framing

    def reframed(self) -> None:
        """Draws the curves again."""
        raise NotImplementedError

    def shows_time(self) -> bool:
        return bool(self.framing.by_time)

    def action_switch_axis(self) -> None:
        self.framing.by_time = not self.shows_time()
        self.reframed()

    def action_log_scale(self) -> None:
        self.framing.log = not self.framing.log
        self.reframed()

    def action_zoom(self) -> None:
        self.framing.recent = _ZOOMS[(_ZOOMS.index(self.framing.recent) + 1) % len(_ZOOMS)]
        self.reframed()
