"""The pane that overlays the curves of the marked runs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from textual.app import ComposeResult

from gscp_tui.display.chart import Axis, Chart, Series
from gscp_tui.model.text import shortened
from gscp_tui.runs.comparing import Seeds, band_of
from gscp_tui.runs.store.arrays import read_history
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.runs.store.known import BestKnown
from gscp_tui.runs.store.series import write_csv
from gscp_tui.solvers.history import blank_rows
from gscp_tui.ui.questions import ask_for_picture
from gscp_tui.ui.session.run_list import RunList
from gscp_tui.ui.solve.charts import closing_window, floor_with, known_levels, marks_of
from gscp_tui.ui.widgets.framing import FramedPane, Framing
from gscp_tui.ui.widgets.paths import ask_to_save
from gscp_tui.ui.widgets.plot import Plot

_BOUND_LOOK = 2


class Curve:
    """The rows of a history at which the cost or the bound changes, read bit by bit."""

    def __init__(self) -> None:
        self.rows = blank_rows(0)
        self._read = 0

    def catch_up(self, listed: ListedRun) -> None:
        new = read_history(listed.run.files.history, self._read)
        if len(new):
            self._read += len(new)
            rows = np.concatenate([self.rows, new])
            values = np.nan_to_num(np.stack([rows["cost"], rows["bound"]]), nan=-1)
            self.rows = rows[np.diff(values, prepend=-1).any(axis=0)]


def overlay(
    settings: Sequence[tuple[Seeds, int]], rows: Mapping[str, np.ndarray], known: BestKnown, framing: Framing
) -> Chart:
    """Each setting's best cover, or the median and range of its seeds. A run alone shows its bound too."""
    runs, by_time = [each for seeds, _ in settings for each in seeds.runs], bool(framing.by_time)
    if not runs:
        return Chart(empty="Mark runs with `m` to overlay their curves here.")
    bands = [
        band_of(seeds.runs, [rows[each.info.id] for each in seeds.runs], by_time) for seeds, _ in settings
    ]
    names = {each.info.settings.spec.step_name for each in runs}
    longest = max(bands, key=lambda band: band.x[-1])
    across = framing.across(by_time, names.pop() if len(names) == 1 else "step", longest.x, longest.low)
    series, least = [], (1e-6 if by_time else 1) if across.log else 0
    for (seeds, look), band in zip(settings, bands, strict=True):
        x, count = np.maximum(band.x, least), len(seeds.runs)
        label = "best cover" if len(runs) == 1 else shortened(seeds.label, 40) + f" ×{count}" * (count > 1)
        series.append(Series(label, x, band.median, "steps", look))
        if count > 1:
            series.append(Series("", x, band.high, "band", look, band.low, band.high))
    lowest = float(np.fmin.reduce([band.low[-1] for band in bands]))
    highest = float(np.fmax.reduce(np.concatenate([band.median for band in bands])))
    low, high = (lowest, highest) if framing.recent == 1 and lowest < highest else (None, None)
    if len(runs) == 1 and len(own := rows[runs[0].info.id]):
        own = np.append(own, own[-1:])
        x = np.maximum(np.append(own["seconds" if by_time else "step"][:-1], longest.x[-1]), least)
        series.append(Series("lower bound", x, own["bound"], "steps", _BOUND_LOOK))
        whole = framing.recent == 1 and not (framing.log or across.log)
        low, high = closing_window(x, own) if whole else (None, None)
    bound = runs[0].status.bound if len(runs) == 1 else None
    levels = known_levels(known, None if np.isnan(lowest) else lowest, bound)
    if framing.recent == 1:
        low = floor_with(levels, low or np.fmin(lowest, bound or np.nan), high or highest) or low
    marks = [mark for each in runs for mark in marks_of(each.info, across)]
    marks = marks if len(runs) == 1 else [(moment, "") for moment, _ in marks]
    return Chart(series + levels, across, Axis("cost", framing.log, low, high), "No cover to plot.", marks)


class CurvesPane(FramedPane, can_focus=True):
    HELP = """
        The cost of the best cover of the marked runs, or of the run under the cursor. Seeds of one setting
        share a colour: the line is their median, and the band reaches from the best to the worst. The legend
        has their name, or else what sets them apart. A step is a generation or a node. These keys work from
        any pane.
    """

    def __init__(self, selection: RunList) -> None:
        super().__init__(title="Curves")
        self._selection = selection
        self._plot = Plot()
        self.framing = Framing(by_time=True)
        self._curves: dict[str, Curve] = {}
        self._drawn_for: object = None

    def compose(self) -> ComposeResult:
        yield self._plot

    def read(self, runs: Sequence[ListedRun]) -> None:
        """Reads what is new of these runs and forgets all others. Belongs in a thread."""
        curves = {each.info.id: self._curves.get(each.info.id) or Curve() for each in runs}
        for each in runs:
            curves[each.info.id].catch_up(each)
        self._curves = curves

    def sync(self) -> None:
        compared, known, framing = self._selection.compared, self._curves, self.framing
        if any(listed.info.id not in known for listed, _ in compared):
            return  # the next poll brings it
        rows, settings = (
            {each.info.id: known[each.info.id].rows for each, _ in compared},
            self._selection.settings,
        )
        best_known_by_run = {self._selection.best_known_by_run.get(run_id, BestKnown()) for run_id in rows}
        best_known = best_known_by_run.pop() if len(best_known_by_run) == 1 else BestKnown()
        shown = (
            repr(framing),
            best_known,
            [(seeds.label, look) for seeds, look in settings],
            [(each.run, each.status.seconds, len(rows[each.info.id])) for each, _ in compared],
        )
        if shown != self._drawn_for:
            self._drawn_for = shown
            self._plot.follow(partial(overlay, settings, rows, best_known, replace(framing)))
            self.set_caption("", framing.caption)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return bool(self._selection.compared)

    def reframed(self) -> None:
        self.sync()

    def action_export_series(self) -> None:
        runs = [listed.run for listed, _ in self._selection.compared]
        ask_to_save(
            self.app,
            "Export the histories",
            "The whole history of each plotted run, as CSV:",
            "-".join(run.id for run in runs[:3]) + ".csv",
            lambda path: write_csv({run.id: run.history() for run in runs}, path, overwrite=True),
        )

    def action_export_picture(self) -> None:
        runs = [listed.run for listed, _ in self._selection.compared]
        ask_for_picture(
            self.app, runs, "-".join(run.id for run in runs[:3]), self.shows_time(), self.framing.log_x
        )
