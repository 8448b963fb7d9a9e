"""The charts of one run, made from its history."""

from collections.abc import Sequence

import numpy as np

from gscp_tui.runs.store.index import ListedRun
from gscp_tui.ui.names import run_label
from gscp_tui.ui.plot.chart import Axis, Bar, BarChart, Chart, Series
from gscp_tui.ui.plot.framing import Framing
from gscp_tui.ui.text import brief, duration, plain
from gscp_tui.ui.workspace.watch import Watch

_GREEN, _MAGENTA, _CYAN, _YELLOW = range(4)
_STRETCHES = 80


def progress_chart(watch: Watch, framing: Framing) -> Chart:
    """The best cover and the bound closing, with the population's fitness where there is one."""
    rows, x, across = _framed(watch, framing)
    status = watch.status
    end = (
        max(x[-1], status.seconds if framing.uses_time(watch.info.settings.spec) else status.steps)
        if len(x)
        else 0
    )
    until_now = np.append(x, end)

    def held(label: str, column: str, look: int) -> Series:
        return Series(label, until_now, np.append(rows[column], rows[column][-1:]), "steps", look)

    if watch.result and watch.result.reason and status.cost is None:
        return Chart(empty=plain(f"No cover exists. {watch.result.reason}", "red"))
    if status.phase == "compiling" and not len(rows):
        return Chart(empty="Look around meanwhile: the run starts as soon as its solver is compiled.")
    if not len(rows):
        return Chart(empty="Waiting for the first step." if status.active else "This run took no step.")
    series = [
        held("best plan" if watch.partial else "best cover", "cost", _GREEN),
        held("bound", "bound", _MAGENTA),
    ]
    if np.isnan(rows["best"]).all():
        low, high = (None, None) if framing.log else closing_window(x, rows)
        return Chart(series, across, Axis("cost", framing.log, low, high), "No cover and no bound yet.")
    if (
        not np.array_equal(rows["best"][-_STRETCHES:], rows["cost"][-_STRETCHES:])
        or watch.status.bound is None
    ):
        series.append(Series("fittest", x, rows["best"], look=_YELLOW))  # else it lies under the best cover
    series.append(Series("mean", *_averaged(x, rows["mean"]), look=_CYAN))
    low, high = (None, None) if framing.log else (_fitness_floor(x, rows), fitness_ceiling(x, rows))
    return Chart(series, across, Axis("fitness", framing.log, low, high))


def closing_window(x: np.ndarray, rows: np.ndarray) -> tuple[float | None, float | None]:
    """Limits for the y axis that leave out a first cover or a first bound that is far off the rest."""
    values = np.column_stack([rows["cost"], _telling_bounds(rows)])
    later = values[max(0, x.searchsorted(x[0] + (x[-1] - x[0]) / 5, side="right") - 1) :]
    if np.isnan(later).all():
        return None, None
    low, high = np.nanmin(later), np.nanmax(later)
    reach = 2 * (high - low) or np.inf
    near = values[(values >= low - reach) & (values <= high + reach)]
    return (float(near.min()), float(near.max())) if near.min() < near.max() else (None, None)


def _telling_bounds(rows: np.ndarray) -> np.ndarray:
    """NaN for those under half of the last, which say little more than that costs are positive."""
    return np.where(rows["bound"] >= rows["bound"][-1] / 2, rows["bound"], np.nan)


def _fitness_floor(x: np.ndarray, rows: np.ndarray) -> float:
    bounds = _telling_bounds(rows)[x.searchsorted(x[0] + (x[-1] - x[0]) / 20) :]
    return float(np.nanmin(np.concatenate([rows["best"], rows["cost"], bounds])))


def _averaged(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A noisy series as one point for each stretch of x, so that it draws as a line and not as a band."""
    known = ~np.isnan(y)
    x, y = x[known], y[known]
    if len(x) <= 2 * _STRETCHES:
        return x, y
    first = np.unique(x.searchsorted(np.linspace(x[0], x[-1], _STRETCHES, endpoint=False)))
    sizes = np.diff(first, append=len(x))
    middles, means = np.add.reduceat(x, first) / sizes, np.add.reduceat(y, first) / sizes
    return np.concatenate([x[:1], middles, x[-1:]]), np.concatenate([y[:1], means, means[-1:]])


def fitness_ceiling(x: np.ndarray, rows: np.ndarray) -> float | None:
    """A top for the y axis that leaves out the first, heavily penalised generations.

    It holds the best fitness after the first twentieth of the run, and the mean where that has settled.
    """
    floor, known = _fitness_floor(x, rows), ~np.isnan(rows["best"])
    x, best, mean = x[known], rows["best"][known], rows["mean"][known]
    if len(x) < 40:
        return None
    early = best[x.searchsorted(x[0] + (x[-1] - x[0]) / 20) :].max()
    settled = np.quantile(mean[x.searchsorted((x[0] + x[-1]) / 2) :], 0.95)
    top = floor + 1.25 * (max(early, settled) - floor)
    return float(top) if floor < top < mean.max() else None


def step_time_chart(watch: Watch, framing: Framing) -> Chart:
    rows, x, across = _framed(watch, framing)
    name = watch.info.settings.spec.step_name
    empty = f"The time per {name} shows after a few of them."
    if len(rows) < 2:
        return Chart(empty=empty)
    marks = np.unique(x.searchsorted(np.linspace(x[0], x[-1], _STRETCHES)).clip(0, len(x) - 1))
    marks = marks[np.diff(rows["step"][marks], prepend=-1) > 0]
    each = np.diff(rows["seconds"][marks]) / np.diff(rows["step"][marks])
    up = Axis(f"time per {name}", framing.log, None if framing.log else 0, format=time_label)
    return Chart([Series("", x[marks[1:]], each, look=_CYAN)], across, up, empty)


def run_times_chart(runs: Sequence[ListedRun], watch: Watch | None, log: bool) -> BarChart:
    """The newest first, with the watched run in green."""
    bars = []
    for run, info, stored in runs:
        watched = watch is not None and run == watch.run
        seconds = watch.status.seconds if watch and watched else stored.seconds
        label = f"{'>' if watched else ' '}{info.settings.solver:<8} {run_label(info)}"
        bars.append(Bar(label, seconds, duration(seconds), _GREEN if watched else _CYAN))
    times = [bar.value for bar in bars if bar.value > 0]
    log = log or max(times, default=0) > 100 * min(times, default=0)
    return BarChart(bars, log, "Each run's time will stand here, side by side.", "time of each run")


def _framed(watch: Watch, framing: Framing) -> tuple[np.ndarray, np.ndarray, Axis]:
    """The rows in view and the one before them, their x values, and the x axis."""
    by_time, rows = framing.uses_time(watch.info.settings.spec), watch.history
    x = rows["seconds" if by_time else "step"].astype(float)
    low = None
    if framing.recent < 1 and len(x):
        low = float(x[-1] * (1 - framing.recent))
        first = max(0, int(x.searchsorted(low)) - 1)
        rows, x = rows[first:], x[first:]
    if not by_time:
        return rows, x, Axis(watch.info.settings.spec.step_name, low=low, whole=True)
    return rows, x, Axis("time", low=low or 0, format=time_label)


def time_label(seconds: float) -> str:
    if seconds >= 120 and seconds == int(seconds):
        minutes, rest = divmod(int(seconds), 60)
        words = f"{minutes // 60}h{minutes % 60:02}m" if minutes >= 60 else f"{minutes}m"
        return words + (f"{rest:02}s" if rest else "")
    size, unit = (1e-6, "µs") if seconds < 1e-3 else (1e-3, "ms") if seconds < 0.1 else (1, "s")
    return brief(seconds / size, 8) + unit if seconds else "0"
