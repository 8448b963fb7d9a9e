"""A study as a chart, a table and a line of progress, for the dashboard and the command line alike."""

from collections import Counter
from collections.abc import Iterable

from gscp_tui.display.chart import Axis, Chart, Series
from gscp_tui.display.text import MISSING, brief, duration, percent
from gscp_tui.model.text import counted
from gscp_tui.studies.figures import Figure, Point
from gscp_tui.studies.layout import layout_of, level_text
from gscp_tui.studies.measures import Record
from gscp_tui.studies.store import StudyInfo, StudyProgress

_COUNTS = ("instances", "infeasible", "unproven", "zero_optimum", "no_cover", "timed_out", "failed")


def chart_of(figure: Figure) -> Chart:
    layout = layout_of(figure)
    names = layout.categories
    series = []
    for k, line in enumerate(layout.lines):
        beside = 0.5 * ((k + 0.5) / len(layout.lines) - 0.5) if names else 0.0
        x = [value + beside for value in line.x]
        series.append(
            Series(line.label, x, line.y, "points" if names else "line+points", k, line.low, line.high)
        )
    across = Axis(layout.x_label, layout.log_x, whole=all(float(tick).is_integer() for tick in layout.ticks))
    if names:
        at = dict(enumerate(names))
        across = Axis(layout.x_label, False, -0.5, len(names) - 0.5, lambda x: at.get(x, ""), True)  # type: ignore[call-overload]
    in_seconds = figure.measure.unit == "s"
    up = Axis(
        figure.measure.label if in_seconds else layout.y_label,
        layout.log_y,
        low=0 if layout.from_zero else None,
        format=(lambda seconds: duration(seconds) if seconds else "0") if in_seconds else None,
    )
    empty = (
        "No trial counts toward this figure yet; its numbers say why." if figure.points else "No trials yet."
    )
    return Chart(series, across, up, empty)


def table_of(figure: Figure) -> tuple[list[str], list[list[str]]]:
    """A header and rows: what the point is, its value, and those counts that are not zero throughout."""
    counts = [name for name in _COUNTS if any(getattr(point, name) for point in figure.points)]
    spec = figure.spec
    if not figure.measure.needs_proof:
        counts = [name for name in counts if name not in ("unproven", "zero_optimum")]
    header = ["series", spec.x, figure.measure.label, "95% interval", "n", *counts]
    rows = [
        [
            figure.label(point),
            level_text(spec.x, point.x),
            value_text(figure, point.mean),
            interval_text(figure, point),
            *(f"{getattr(point, name):,}" for name in ("n", *counts)),
        ]
        for point in figure.points
    ]
    first = 0 if spec.series else 1
    return [title.replace("_", " ") for title in header[first:]], [row[first:] for row in rows]


def value_text(figure: Figure, value: float | None) -> str:
    if figure.measure.unit == "s" and value != 0:
        return duration(value) if value is None or value < 0.9995 or value >= 60 else f"{value:.3g} s"
    if figure.measure.unit == "%":
        return percent(value) if value is None or value < 1 else f"{value:,.0%}"
    return brief(value, 6)


def interval_text(figure: Figure, point: Point) -> str:
    if point.ci_low is None:
        return MISSING
    return f"{value_text(figure, point.ci_low)} to {value_text(figure, point.ci_high)}"


def title_of(info: StudyInfo) -> str:
    return info.name + (" (quick)" if info.quick else "")


def failures(records: Iterable[Record], most: int = 5) -> list[str]:
    """The commonest causes of failed trials, a line each."""
    causes = Counter(str(record.get("error")) for record in records if record["status"] == "failed")
    return [f"{counted(count, 'trial')} failed: {cause}" for cause, count in causes.most_common(most)]


def progress_text(info: StudyInfo, progress: StudyProgress) -> str:
    parts = [f"{progress.done:,} of {counted(info.trials, 'trial')}"]
    if progress.failed:
        parts.append(f"{progress.failed:,} failed")
    if progress.state != "running":
        return ", ".join([*parts, duration(progress.seconds)])
    if progress.note:
        return ", ".join([*parts, progress.note])
    if progress.seconds_left is not None:
        left = max(1, round(progress.seconds_left))
        parts.append(f"about {f'{left} s' if left < 60 else duration(left)} left")
    return ", ".join([*parts, counted(progress.workers, "worker")])
