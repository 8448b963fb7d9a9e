"""The charts of one run, made from its history."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gscp_tui.display.chart import BLUE, CYAN, GREEN, GREY, MAGENTA, YELLOW, Axis, Chart, Row, Series
from gscp_tui.display.names import run_label
from gscp_tui.display.text import brief, duration, number, plain
from gscp_tui.model.text import counted
from gscp_tui.runs import wording
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.runs.store.known import BestKnown
from gscp_tui.runs.store.records import RunInfo
from gscp_tui.solvers.census import Census
from gscp_tui.ui.session.watch import Watch
from gscp_tui.ui.widgets.framing import Framing, time_label

_NOTHING_KNOWN = BestKnown()
_STRETCHES = 80


def progress_chart(watch: Watch, framing: Framing, known: BestKnown = _NOTHING_KNOWN) -> Chart:
    """The best cover and the bound closing, with the population's fitness where there is one."""
    rows, x, across = _framed(watch, framing)
    status = watch.status
    if watch.result and watch.result.reason and status.cost is None:
        return Chart(empty=plain(f"No cover exists. {watch.result.reason}", "red"))
    if status.phase == "compiling" and not len(rows):
        return Chart(empty="Look around meanwhile: the run starts as soon as its solver is compiled.")
    if not len(rows):
        return Chart(empty="Waiting for the first step." if status.active else "This run took no step.")
    until_now = np.append(x, max(x[-1], status.seconds if across.clock else status.steps))

    def held(label: str, column: str, look: int) -> Series:
        return Series(label, until_now, np.append(rows[column], rows[column][-1:]), "steps", look)

    series = [
        held("best plan" if watch.partial else "best cover", "cost", GREEN),
        held("lower bound", "bound", MAGENTA),
    ]
    levels = [] if watch.partial else known_levels(known, status.cost, status.bound)
    if np.isnan(rows["best"]).all():
        name, (low, high) = "cost", closing_window(np.log(x) if across.log else x, rows)
    else:
        at, mean, worst = _averaged(x, across.log, rows["mean"], rows["worst"])
        if watch.has_one_individual:
            series.append(Series("current", at, mean, look=YELLOW))
        else:
            lies_under_cover = np.array_equal(rows["best"][-_STRETCHES:], rows["cost"][-_STRETCHES:])
            if status.bound is None or not lies_under_cover:
                series.append(Series("fittest", x, rows["best"], "steps", YELLOW))
            series += [Series("mean", at, mean, look=CYAN), Series("worst", at, worst, look=GREY)]
        name, low, high = "fitness", _fitness_floor(x, rows), fitness_ceiling(x, rows, across.log)
    if framing.log:
        low = high = None
    if framing.recent == 1:
        values = np.r_[rows["cost"], rows["bound"], rows["best"]]
        low = floor_with(levels, low or np.fmin.reduce(values), high or np.fmax.reduce(values)) or low
    if across.log and high is not None and across.low is None:
        in_view = np.fmin(np.fmin(rows["best"], rows["cost"]), rows["bound"]) <= high
        across = replace(across, low=float(x[in_view.argmax()]))
    up = Axis(name, framing.log, low, high)
    return Chart(series + levels, across, up, "No cover and no bound yet.", marks_of(watch.info, across))


def known_levels(known: BestKnown, cost: float | None, bound: float | None) -> list[Series]:
    """Lines for what other runs know better than a run with this cost and bound."""
    values = {}
    if known.cost is not None and (cost is None or known.cost < cost):
        values["optimum" if known.bound == known.cost else "best known"] = known.cost, BLUE
    if known.bound and known.bound > (bound or 0) and not (values and known.bound == known.cost):
        values["optimum" if known.bound == known.cost else "best bound"] = known.bound, MAGENTA
    return [Series(f"{name} {number(y)}", [0], [y], "level", look) for name, (y, look) in values.items()]


def floor_with(levels: Sequence[Series], low: float, high: float) -> float | None:
    """The foot of a y axis that holds the levels; None if they would squash the curves."""
    values = [float(np.min(each.y)) for each in levels if each.kind == "level"]
    reach = high - low or low
    return min((value for value in values if 0 < low - value <= reach), default=None)


def marks_of(info: RunInfo, across: Axis) -> list[tuple[float, str]]:
    changes = info.settings.changes
    return [(each.seconds if across.clock else each.step, wording.changed(each)) for each in changes]


def diversity_chart(watch: Watch, framing: Framing) -> Chart:
    rows, x, across = _framed(watch, framing, "diversity")
    at, diversity, covers = _averaged(x, across.log, rows["diversity"], rows["feasible"])
    series = [
        Series("diversity", at, diversity, look=YELLOW),
        Series("valid covers", at, covers, look=GREEN),
    ]
    marks = [(moment, "") for moment, _ in marks_of(watch.info, across)]
    up = Axis("", False, 0, 1, lambda share: f"{share:.0%}")
    return Chart(series, across, up, "Diversity shows after the first generation.", marks)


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


def _averaged(x: np.ndarray, log_x: bool, *series: np.ndarray) -> list[np.ndarray]:
    """Noisy series as one point for each stretch of x, so that they draw as lines. The first array is x."""
    known = ~np.isnan(series[0])
    x, *columns = (each[known].astype(float) for each in (x, *series))
    if len(x) <= 2 * _STRETCHES:
        return [x, *columns]
    edges = (np.geomspace if log_x else np.linspace)(x[0], x[-1], _STRETCHES, endpoint=False)
    first = np.unique(x.searchsorted(edges))
    middles, *means = (np.add.reduceat(each, first) / np.diff(first, append=len(x)) for each in (x, *columns))
    return [
        np.r_[x[0], middles, x[-1]],
        *(np.r_[y[0], mean, mean[-1]] for y, mean in zip(columns, means, strict=True)),
    ]


def fitness_ceiling(x: np.ndarray, rows: np.ndarray, log_x: bool = False) -> float | None:
    """A top for the y axis that leaves out the first, heavily penalised generations.

    It holds the best fitness after the first twentieth of the run, and the mean where that has settled. A
    logarithmic x axis has room for the start, so there it holds every cover, or else the best fitness.
    """
    floor, known = _fitness_floor(x, rows), ~np.isnan(rows["best"])
    x, best, mean = x[known], rows["best"][known], rows["mean"][known]
    if len(x) < 40:
        return None
    early = best[x.searchsorted(x[0] + (x[-1] - x[0]) / 20) :].max()
    if log_x:
        early = max(early, np.fmax.reduce(_falling(rows[known])))
    settled = np.quantile(mean[x.searchsorted((x[0] + x[-1]) / 2) :], 0.95)
    top = floor + 1.25 * (max(early, settled) - floor)
    return float(top) if floor < top < mean.max() else None


def _falling(rows: np.ndarray) -> np.ndarray:
    """The curve that tells of progress: the best cover's, or the best fitness until that has fallen."""
    cost = rows["cost"]
    fell = len(cost) and np.fmax.reduce(cost) > cost[-1]
    return cost if fell or np.isnan(rows["best"]).all() else rows["best"]


def step_time_chart(watch: Watch, framing: Framing) -> Chart:
    rows, x, across = _framed(watch, framing)
    name = watch.info.settings.spec.step_name
    empty = f"The time per {name} shows after a few of them."
    if len(rows) < 2:
        return Chart(empty=empty)
    marks = np.unique(
        x.searchsorted((np.geomspace if across.log else np.linspace)(x[0], x[-1], _STRETCHES)).clip(
            0, len(x) - 1
        )
    )
    marks = marks[np.diff(rows["step"][marks], prepend=-1) > 0]
    each = np.diff(rows["seconds"][marks]) / np.diff(rows["step"][marks])
    up = Axis("time" * framing.log, framing.log, None if framing.log else 0, format=time_label)
    return Chart([Series("", x[marks[1:]], each, look=CYAN)], across, up, empty)


def run_times_chart(runs: Sequence[ListedRun], watch: Watch, log: bool) -> Chart:
    """The newest first, with the watched run marked."""
    rows = [
        Row(
            f"{'>' if run == watch.run else ' '}{info.settings.solver} on {run_label(info)}",
            status.seconds,
            YELLOW if run == watch.run else CYAN,
            duration(status.seconds),
        )
        for run, info, status in runs
    ]
    times = [status.seconds for _, _, status in runs if status.seconds > 0]
    return Chart(
        x=Axis("newest first", log or max(times, default=0) > 100 * min(times, default=0)), rows=rows
    )


def population_chart(census: Census | None) -> Chart:
    """A strip for each individual, fittest first. Once all are alike, only the fittest's dots are left."""
    if census is None:
        return Chart(empty="No population to show yet.")
    rows, used = [], _shares(census.used) >= 0.5
    for each in census.members:
        label = f"{each.island} " * bool(each.island) + f"{brief(each.fitness, 4):>6}"
        differs, look = (
            _shares(each.differs),
            each.island - 1 if each.island else GREEN if each.is_cover else YELLOW,
        )
        rows.append(Row(label, np.where(differs > 0, differs, -1.0 * used), look))
    return Chart(x=Axis("■ genes unlike the fittest's"), rows=rows)


def _shares(ninths: str) -> np.ndarray:
    return (np.frombuffer(ninths.encode(), np.uint8) - ord("0")) / 9


def islands_chart(census: Census | None) -> Chart:
    """The best island first."""
    ranked = sorted(
        enumerate(census.islands if census else ()), key=lambda each: (each[1].best is None, each[1].best)
    )
    rows = [
        Row(
            f"{k + 1} {number(each.best)}",
            each.idle,
            k,
            f"{each.idle:,}"
            + f", {counted(each.restarts, 'restart')}" * bool(each.restarts)
            + f", {counted(each.migrations, 'migrant')}" * bool(each.migrations),
        )
        for k, each in ranked
    ]
    return Chart(x=Axis("best cost; generations without gain"), empty="No island to show yet.", rows=rows)


def _framed(watch: Watch, framing: Framing, column: str = "") -> tuple[np.ndarray, np.ndarray, Axis]:
    """The rows in view and the one before, their x values, and an x axis for that column or the progress."""
    by_time, rows = framing.uses_time(watch.info.settings.spec), watch.history
    x = rows["seconds" if by_time else "step"].astype(float)
    falling = rows[column] if column else _falling(rows)
    across = framing.across(by_time, watch.info.settings.spec.step_name, x, falling)
    first = max(0, int(x.searchsorted(across.low or 0)) - 1)
    least = (1e-6 if by_time else 1) if across.log else 0
    return rows[first:], np.maximum(x[first:], least), across
