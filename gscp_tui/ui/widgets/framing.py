"""How the user wants to look at a run's curves, and the keys that choose it."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from textual.binding import Binding, BindingType

from gscp_tui.display.chart import Axis, Chart
from gscp_tui.display.text import brief
from gscp_tui.runs.comparing import needs_log_x
from gscp_tui.solvers.catalog import SolverSpec
from gscp_tui.ui.widgets.pane import Pane
from gscp_tui.ui.widgets.plot import Plot

_ZOOMS = (1.0, 0.5, 0.1, 0.01)


@dataclass
class Framing:
    by_time: bool | None = None
    """None: generations for the genetic solvers, time for the others."""
    log: bool = False
    log_x: bool | None = None
    """None: whichever shows the progress."""
    recent: float = 1.0
    """The share of the run that is shown, counted from its end."""

    def uses_time(self, solver: SolverSpec) -> bool:
        return not solver.generational if self.by_time is None else self.by_time

    def across(self, by_time: bool, step_name: str, x: np.ndarray, falling: np.ndarray) -> Axis:
        """The x axis for a run that has come as far as ``x``, along which this curve falls."""
        whole = self.recent == 1
        log = whole and needs_log_x(x, falling) if self.log_x is None else self.log_x
        low = None if whole and (log or not by_time) else float(x.max(initial=0)) * (1 - self.recent)
        if by_time:
            return Axis("time", log, low, format=time_label, clock=True)
        return Axis(step_name, log, low, whole=True)

    @property
    def caption(self) -> str:
        return f"last {self.recent:.0%}" if self.recent < 1 else ""


class FramedPane(Pane):
    """A pane of curves. A subclass has the actions ``export_series`` and ``export_picture``."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("t", "switch_axis", "time axis", tooltip="Plot by time, or by generation or node"),
        Binding("l", "log_scale", "log scale", tooltip="Logarithmic y axis on or off"),
        Binding("z", "zoom", "zoom", tooltip="Zoom to the recent half, tenth or hundredth"),
    ]
    COMMANDS_WITHOUT_KEYS: ClassVar = {
        "log_x": "Logarithmic x axis on or off, which stretches the start",
        "export_series": "Export the history behind the plot as CSV",
        "export_picture": "Save the plot as a picture: PNG, SVG or PDF",
    }

    framing: Framing

    def reframed(self) -> None:
        """Draws the curves again."""
        raise NotImplementedError

    def shows_time(self) -> bool:
        return bool(self.framing.by_time)

    def shows_log_x(self) -> bool:
        charts = (plot.chart for plot in self.query(Plot) if plot.display)
        return next((chart.x.log for chart in charts if isinstance(chart, Chart)), False)

    def action_log_x(self) -> None:
        self.framing.log_x = not (self.shows_log_x() if self.framing.log_x is None else self.framing.log_x)
        self.reframed()

    def action_switch_axis(self) -> None:
        self.framing.by_time = not self.shows_time()
        self.reframed()

    def action_log_scale(self) -> None:
        self.framing.log = not self.framing.log
        self.reframed()

    def action_zoom(self) -> None:
        self.framing.recent = _ZOOMS[(_ZOOMS.index(self.framing.recent) + 1) % len(_ZOOMS)]
        self.reframed()


def time_label(seconds: float) -> str:
    if seconds >= 120 and seconds == int(seconds):
        minutes, rest = divmod(int(seconds), 60)
        words = f"{minutes // 60}h{minutes % 60:02}m" if minutes >= 60 else f"{minutes}m"
        return words + (f"{rest:02}s" if rest else "")
    size, unit = (1e-6, "µs") if seconds < 1e-3 else (1e-3, "ms") if seconds < 0.1 else (1, "s")
    return brief(seconds / size, 8) + unit if seconds else "0"
