"""The pane that overlays the curves of the marked runs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import ClassVar

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.runs.store.arrays import read_history
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.runs.store.series import write_csv
from gscp_tui.solvers.history import blank_rows
from gscp_tui.ui.plot.chart import Axis, Chart, Series
from gscp_tui.ui.plot.framing import FramedPane, Framing
from gscp_tui.ui.plot.widget import Plot
from gscp_tui.ui.runs.selection import Selection
from gscp_tui.ui.solve.charts import closing_window, time_label
from gscp_tui.ui.widgets.paths import ask_to_save

_BOUND_LOOK = 2
_CORE_SHARE = 0.25
"""Enough to keep up with the cursor; the pace of polling holds live curves far below it."""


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


def overlay(curves: Sequence[tuple[ListedRun, int, np.ndarray]], framing: Framing) -> Chart:
    """Each run's best cover, held until the run's end. A run alone shows its bound too."""
    series, end = [], 0.0
    for (_, info, status), look, rows in curves:
        x = rows["seconds" if framing.by_time else "step"].astype(float)
        x = np.append(x, x.max(initial=status.seconds if framing.by_time else status.steps))
        end = max(end, x[-1])
        drawn = [("best cover", "cost", look), ("bound", "bound", _BOUND_LOOK)]
        for label, column, its_look in drawn if len(curves) == 1 else [(info.id, "cost", look)]:
            if len(rows):
                series.append(Series(label, x, np.append(rows[column], rows[column][-1]), "steps", its_look))
    low = end * (1 - framing.recent)
    if framing.by_time:
        across = Axis("time", low=low, format=time_label)
    else:
        names = {listed.info.settings.spec.step_name for listed, _, _ in curves}
        across = Axis(names.pop() if len(names) == 1 else "step", low=low, whole=True)
    empty = "No cover to plot." if curves else "Mark runs with `m` to overlay their curves here."
    up = Axis("cost", framing.log)
    if len(curves) == 1 and len(rows) and not framing.log and framing.recent == 1:
        up = Axis("cost", False, *closing_window(x, np.append(rows, rows[-1:])))
    return Chart(series, across, up, empty)


class CurvesPane(FramedPane, can_focus=True):
    HELP = """
        The cost of the best cover of each marked run, or of the run under the cursor. A run keeps its colour
        while it is marked. A step is a generation or a node. These keys work from any pane.
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        *FramedPane.FRAMING_KEYS,
        Binding("E", "export_series", "CSV", tooltip="Export the histories of the plotted runs as CSV"),
    ]

    def __init__(self, selection: Selection) -> None:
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
        curves = [(listed, look, known[listed.info.id].rows) for listed, look in compared]
        shown = (
            repr(framing),
            [(each.run, each.status.seconds, look, len(rows)) for each, look, rows in curves],
        )
        if shown != self._drawn_for:
            self._drawn_for = shown
            self._plot.follow(partial(overlay, curves, replace(framing)), _CORE_SHARE)
            self.set_caption("", framing.caption)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return bool(self._selection.compared)

    def reframed(self) -> None:
        self.sync()

    def action_export_series(self) -> None:
        runs = [listed.run for listed, _ in self._selection.compared]
        ask_to_save(
            self.app,
            "Export the series",
            "The whole history of each plotted run, as CSV:",
            "-".join(run.id for run in runs[:3]) + ".csv",
            lambda path: write_csv({run.id: run.history() for run in runs}, path, overwrite=True),
        )
