"""The Plots pane: a run's progress, its time per step, and each run's time."""

import asyncio
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal

from gscp_tui.runs.store.index import ListedRun, RunIndex
from gscp_tui.runs.store.series import write_csv
from gscp_tui.ui.plot.chart import BarChart, Chart
from gscp_tui.ui.plot.framing import FramedPane, Framing
from gscp_tui.ui.plot.widget import Plot
from gscp_tui.ui.solve.charts import progress_chart, run_times_chart, step_time_chart
from gscp_tui.ui.widgets.paths import ask_to_save
from gscp_tui.ui.workspace.view import WorkspacePane, file_stem
from gscp_tui.ui.workspace.watch import Watch

_KINDS = ("progress", "time per step", "run times")
_MOST_BARS = 60
_CORE_SHARES = (0.025, 0.004, 0.002)
"""What each of the three plots may take while a run goes on."""


class PlotsPane(WorkspacePane, FramedPane, can_focus=True):
    HELP = """
        Progress shows the cost of the best cover falling and the bound rising; where they meet, the cover is
        optimal. The genetic solvers add the population's best and mean fitness. Early values that
        are far off, such as the first generations' penalties, are left out of view so that they do not
        flatten the rest; the log scale shows all.

        `v` turns to the time per generation or node, and to each run's time side by side. With room for it,
        all three show at once. These keys work from any pane.
    """
    DEFAULT_CSS = """
    PlotsPane > #others { height: 30%; min-height: 9; margin-top: 1; display: none; }
    PlotsPane.roomy > #others { display: block; }
    PlotsPane #third { margin-left: 3; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("v", "next_plot", "plot", tooltip="Next plot: progress, time per step, run times"),
        *FramedPane.FRAMING_KEYS,
        Binding("E", "export_series", "CSV", tooltip="Export the plotted series as CSV"),
    ]

    def __init__(self) -> None:
        super().__init__(title="Plots")
        self._plots = Plot(), Plot(), Plot(id="third")
        self.framing = Framing()
        self._first = 0
        self._index, self._listing = RunIndex(), asyncio.Lock()
        self._runs: list[ListedRun] = []
        self._listed_for: object = None
        self._drawn_for: object = None
        self._live: Watch | None = None

    def compose(self) -> ComposeResult:
        yield self._plots[0]
        yield Horizontal(*self._plots[1:], id="others")

    def on_resize(self) -> None:
        self.set_class(self.size.height >= 24 and self.size.width >= 80, "roomy")
        self._redraw()

    def sync(self) -> None:
        watch = self.workspace.watch
        states = [(each.watch.run, each.watch.status.state) for each in self.workspace.entries if each.watch]
        if states != self._listed_for:
            self._listed_for = states
            self.run_worker(self._list_runs)  # type: ignore[arg-type]
        running = watch if watch and watch.status.state == "running" else None
        shown = watch and (watch, watch.status.seconds, len(watch.history), watch.status.label)
        if shown != self._drawn_for:
            self._redraw(live=running is not None and running is self._live)
        self._drawn_for, self._live = shown, running

    def forget_runs(self) -> None:
        """Lists the runs again at the next sync, since another view may have changed them."""
        self._listed_for = None

    async def _list_runs(self) -> None:
        async with self._listing:
            self._runs = (await asyncio.to_thread(self._index.list))[:_MOST_BARS]
        self._redraw(only="run times")

    def _redraw(self, live: bool = False, only: str | None = None) -> None:
        watch = self.workspace.watch
        for k, plot in enumerate(self._plots if self.has_class("roomy") else self._plots[:1]):
            kind = _KINDS[(self._first + k) % len(_KINDS)]
            if only not in (None, kind):
                continue
            if watch is None and kind != "run times":
                plot.show(self._chart(kind, None))
            else:
                plot.follow(partial(self._chart, kind, watch), _CORE_SHARES[k], urgent=not live)
        self.set_caption(_KINDS[self._first], self.framing.caption)

    def _chart(self, kind: str, watch: Watch | None) -> Chart | BarChart:
        if kind == "run times":
            return run_times_chart(self._runs, watch, self.framing.log)
        if watch is None:
            return Chart(empty=f"Press `r`, and the run's {kind} is plotted here.")
        return (progress_chart if kind == "progress" else step_time_chart)(watch, self.framing)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action not in ("switch_axis", "export_series") or self.workspace.watch is not None

    def action_next_plot(self) -> None:
        self._first = (self._first + 1) % len(_KINDS)
        self._redraw()

    def reframed(self) -> None:
        self._redraw()

    def shows_time(self) -> bool:
        watch = self.workspace.watch
        return watch is not None and self.framing.uses_time(watch.info.settings.spec)

    def action_export_series(self) -> None:
        if watch := self.workspace.watch:
            ask_to_save(
                self.app,
                "Export the series",
                "The run's whole history, as CSV:",
                f"{file_stem(self.workspace.current.label)}-{watch.run.id}.csv",
                lambda path: write_csv(watch.run.history(), path, overwrite=True),
            )
