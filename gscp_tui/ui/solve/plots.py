"""The Plots pane: a run's progress, its population, its time per step, and each run's time."""

import asyncio
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal

from gscp_tui.display.chart import AnyChart, Chart
from gscp_tui.runs.store.index import ListedRun, RunIndex
from gscp_tui.runs.store.series import write_csv
from gscp_tui.ui.lookout import yardstick
from gscp_tui.ui.runs.questions import ask_for_picture
from gscp_tui.ui.solve.charts import diversity_chart, progress_chart, run_times_chart, step_time_chart
from gscp_tui.ui.solve.population import islands_chart, population_chart
from gscp_tui.ui.widgets.framing import FramedPane, Framing
from gscp_tui.ui.widgets.paths import ask_to_save
from gscp_tui.ui.widgets.plot import Plot
from gscp_tui.ui.workspace.view import WorkspacePane, file_stem
from gscp_tui.ui.workspace.watch import Watch

_MOST_BARS = 60
_CORE_SHARES = (0.025, 0.004, 0.004, 0.002)
"""What each of the plots on show may take while a run goes on."""
_NARROWEST = 34


class PlotsPane(WorkspacePane, FramedPane, can_focus=True):
    HELP = """
        Progress shows the cost of the best cover falling and the bound rising; where they meet, the cover is
        optimal. Dashed lines are the best that other runs know, and a dotted one is a change of settings. The
        genetic solvers add the population's best and mean fitness, and its spread from best to worst as a
        band. Early values that are far off are left out of view; `l` shows all. The x axis turns logarithmic
        when most of the progress came early; `Z` switches it.

        Population has a row for each individual, fittest first, and a column for each gene. Squares are genes
        that differ from the fittest's, and stripes the resources that it uses: when only stripes are left,
        the population has converged. For `memetic` the rows go island by island, and Islands has each one's
        best, its restarts, the migrants that it got, and the generations since it last improved.

        `v` turns to the next plot. With room for it, several show at once. These keys work from any pane.
    """
    DEFAULT_CSS = """
    PlotsPane > #others { height: 36%; min-height: 9; margin-top: 1; display: none; }
    PlotsPane.roomy > #others { display: block; }
    PlotsPane .beside { margin-left: 3; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("v", "next_plot", "plot", tooltip="Next plot: progress, population, diversity, times"),
        *FramedPane.FRAMING_KEYS,
        Binding("E", "export_series", "CSV", tooltip="Export the plotted series as CSV"),
        Binding("I", "export_picture", "picture", tooltip="Save the curve as a picture: PNG, SVG or PDF"),
    ]

    def __init__(self) -> None:
        super().__init__(title="Plots")
        self._plots = Plot(), Plot(), Plot(classes="beside"), Plot(classes="beside")
        self.framing = Framing()
        self._first = "progress"
        self._index, self._listing = RunIndex(), asyncio.Lock()
        self._runs: list[ListedRun] = []
        self._listed_for: object = None
        self._drawn_for: object = None
        self._shown: list[str] = []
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
        shown = watch and (
            watch,
            watch.status.seconds,
            len(watch.history),
            watch.status.label,
            watch.info,
            watch.info.settings.changes,
            watch.census,
            yardstick(self.app, watch),
        )
        if shown != self._drawn_for:
            self._redraw(live=running is not None and running is self._live)
        self._drawn_for, self._live = shown, running

    def forget_runs(self) -> None:
        """Lists the runs again at the next sync, since another view may have changed them."""
        self._listed_for = None

    async def _list_runs(self) -> None:
        async with self._listing:
            self._runs = (await asyncio.to_thread(self._index.list))[:_MOST_BARS]
        self._redraw(only="run times" if self._kinds_shown() == self._shown else None)

    def _kinds(self) -> list[str]:
        """Those that the run has, from the chosen one round."""
        watch, kinds = self.workspace.watch, ["progress", "time per step", "run times"]
        if watch and (settings := watch.info.settings).spec.generational:
            kinds[1:1] = ["population", "diversity"] + ["islands"] * bool(settings["islands"])
        first = kinds.index(self._first) if self._first in kinds else 0
        return kinds[first:] + kinds[:first]

    def _kinds_shown(self) -> list[str]:
        """One run's time compares with nothing, so it is given no room."""
        first, *others = self._kinds()
        if len(self._runs) < 2 and self.workspace.watch:
            others = [kind for kind in others if kind != "run times"]
        room = 3 if "islands" in others[:3] and self.size.width >= 3 * _NARROWEST else 2
        return [first, *others[: room if self.has_class("roomy") else 0]]

    def _redraw(self, live: bool = False, only: str | None = None) -> None:
        watch, self._shown = self.workspace.watch, self._kinds_shown()
        for k, plot in enumerate(self._plots):
            plot.display = k < len(self._shown)
        for plot, kind, share in zip(self._plots, self._shown, _CORE_SHARES, strict=False):
            if only not in (None, kind):
                continue
            if watch is None and kind != "run times":
                plot.show(self._chart(kind, None))
            else:
                plot.follow(partial(self._chart, kind, watch), share, urgent=not live)
        foot = self.framing.caption, f"v {self._kinds()[1]}" if watch else ""
        self.set_caption(self._shown[0], " · ".join(filter(None, foot)))

    def _chart(self, kind: str, watch: Watch | None) -> AnyChart:
        if kind == "run times":
            return run_times_chart(self._runs, watch, self.framing.log)
        if watch is None:
            return Chart(empty=f"Press `r`, and the run's {kind} is plotted here.")
        if kind == "progress":
            return progress_chart(watch, self.framing, yardstick(self.app, watch))
        if kind in ("population", "islands"):
            return (population_chart if kind == "population" else islands_chart)(watch.census)
        return (diversity_chart if kind == "diversity" else step_time_chart)(watch, self.framing)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return (
            action not in ("switch_axis", "export_series", "export_picture")
            or self.workspace.watch is not None
        )

    def action_next_plot(self) -> None:
        self._first = self._kinds()[1]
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

    def action_export_picture(self) -> None:
        if watch := self.workspace.watch:
            name = f"{file_stem(self.workspace.current.label)}-{watch.run.id}"
            ask_for_picture(self.app, [watch.run], name, self.shows_time(), self.framing.log_x)
