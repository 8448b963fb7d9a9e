"""The plots of the run on show: a large one, and as many small ones as there is room for."""

from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical

from gscp_tui.display.chart import Chart
from gscp_tui.runs.store.series import write_csv
from gscp_tui.ui.questions import ask_for_picture
from gscp_tui.ui.session.watch import Watch
from gscp_tui.ui.solve import charts
from gscp_tui.ui.solving import SessionPane, file_stem
from gscp_tui.ui.widgets.framing import FramedPane, Framing
from gscp_tui.ui.widgets.pane import withhold
from gscp_tui.ui.widgets.paths import ask_to_save
from gscp_tui.ui.widgets.plot import Plot

_MOST_BARS = 60
_LEAST_WIDTH, _LEAST_HEIGHT = 38, 23
"""The width of a small plot, and the height in which a row of them fits under the large one."""


class PlotPane(SessionPane):
    def __init__(self, framing: Framing) -> None:
        super().__init__()
        self.framing, self.kind, self._plot = framing, "", Plot(Chart(empty=""))

    def compose(self) -> ComposeResult:
        yield self._plot

    def show(self, kind: str, watch: Watch, foot: str = "") -> None:
        self.kind, self.title = kind, _title(kind, watch).capitalize()
        census = watch.census if kind == "population" else None
        self.set_caption(f"{census.size:,} × {census.genes:,} genes" if census else "", foot)
        made = {
            "progress": partial(charts.progress_chart, watch, self.framing, self.session.best_known),
            "step time": partial(charts.step_time_chart, watch, self.framing),
            "population": partial(charts.population_chart, watch.census),
            "diversity": partial(charts.diversity_chart, watch, self.framing),
            "islands": partial(charts.islands_chart, watch.census),
            "run times": partial(
                charts.run_times_chart, self.session.stored.runs[:_MOST_BARS], watch, self.framing.log
            ),
        }
        self._plot.follow(made[kind])


class LargePlot(PlotPane, FramedPane, can_focus=True):
    HELP = """
        Progress shows the cost of the best cover falling and the lower bound rising. Where they meet, the
        cover is optimal. A genetic solver adds the fitness of its fittest, its mean and its worst individual.
        A dashed line is the best that other runs know, and a dotted one is a change of settings. Values that
        are far off are out of view; `l` shows more of them.

        Population has a row for each individual, fittest first, and a column for each gene. Squares are genes
        that differ from the fittest's, and dots are the resources that it uses. When only dots are left, the
        population has converged. Valid covers are green; `memetic` has a colour for each island.

        `v` brings the next plot here, and so does a click on a small one.
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("v", "turn", "next plot", tooltip="Next plot: progress, time, population, diversity"),
    ]

    def __init__(self, plots: "Plots") -> None:
        super().__init__(Framing())
        self.title, self._plots = "Progress", plots

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self.session.watch is not None and self.visible_in_turn

    def action_turn(self) -> None:
        self._plots.enlarge(self._plots.kinds()[1:2])

    def reframed(self) -> None:
        self._plots.sync(again=True)

    def shows_time(self) -> bool:
        watch = self.session.watch
        return watch is not None and self.framing.uses_time(watch.info.settings.spec)

    def action_export_series(self) -> None:
        if watch := self.session.watch:
            ask_to_save(
                self.app,
                "Export the history",
                "The run's whole history, as CSV:",
                f"{file_stem(self.session.current.label)}-{watch.run.id}.csv",
                lambda path: write_csv(watch.run.history(), path, overwrite=True),
            )

    def action_export_picture(self) -> None:
        if watch := self.session.watch:
            name = f"{file_stem(self.session.current.label)}-{watch.run.id}"
            ask_for_picture(self.app, [watch.run], name, self.shows_time(), self.framing.log_x)


class SmallPlot(PlotPane):
    def on_click(self) -> None:
        self.query_ancestor(Plots).enlarge([self.kind])


class Plots(Vertical):
    DEFAULT_CSS = """
    Plots > Horizontal { height: 36%; min-height: 10; }
    Plots.beside { layout: horizontal; }
    Plots.beside > Horizontal { width: 38%; min-width: 36; height: 1fr; }
    """

    def __init__(self) -> None:
        super().__init__()
        self.large = LargePlot(self)
        self._small = [SmallPlot(self.large.framing) for _ in range(3)]
        self._row = Horizontal(*self._small)
        withhold(self._row)
        self._first = "progress"
        self._drawn_for: object = None

    def compose(self) -> ComposeResult:
        yield self.large
        yield self._row

    def on_resize(self) -> None:
        self.sync()

    def kinds(self) -> list[str]:
        """Those that have something to show, from the large one round."""
        session, kinds = self.large.session, ["progress"]
        if watch := session.watch:
            settings, status = watch.info.settings, watch.status
            breeds = settings.spec.generational and bool(status.active or status.steps)
            timed = breeds or (len(watch.history) > 2 and watch.history["step"][1] < status.steps)
            breeds = breeds and not watch.has_one_individual
            kinds += ["step time"] * bool(timed) + ["population"] * breeds
            kinds += ["islands"] * bool(breeds and settings["islands"]) + ["diversity"] * breeds
            kinds += ["run times"] * (len(session.stored.runs) > 1)
        first = kinds.index(self._first) if self._first in kinds else 0
        return kinds[first:] + kinds[:first]

    def enlarge(self, kinds: list[str]) -> None:
        self._first = next(iter(kinds), self._first)
        self.sync()

    def sync(self, again: bool = False) -> None:
        session = self.large.session
        if (watch := session.watch) is None or not (self.large.visible_in_turn and self.size):
            return
        first, *others = self.kinds()
        width, height = self.size
        beside = height < _LEAST_HEIGHT
        room = int(width >= 2.2 * _LEAST_WIDTH) if beside else max(1, width // _LEAST_WIDTH)
        in_view = sorted(others, key=lambda kind: kind != "progress")[
            : 0 if self.has_class("alone") else room
        ]
        small = list(zip(self._small, in_view, strict=False))
        runs = session.stored.runs if "run times" in (first, *in_view) else None
        data = watch, watch.status, watch.info.settings.changes, watch.census, session.best_known, runs
        if (shown := (data, first, others, len(small), beside)) == self._drawn_for and not again:
            return
        self._drawn_for = shown
        self.set_class(beside, "beside")
        withhold(self._row, not small)
        for k, pane in enumerate(self._small):
            withhold(pane, k >= len(small))
        hints = others and (not small or first != "progress")
        foot = self.large.framing.caption, f"v {_title(others[0], watch)}" if hints else ""
        self.large.show(first, watch, " · ".join(filter(None, foot)))
        for pane, kind in small:
            pane.show(kind, watch)


def _title(kind: str, watch: Watch) -> str:
    return f"time per {watch.info.settings.spec.step_name}" if kind == "step time" else kind
