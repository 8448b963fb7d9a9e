"""A study as a chart, a table and a line of progress, for the dashboard and the command line alike."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from gscp_tui.display.chart import Axis, Chart, Series
from gscp_tui.display.text import MISSING, brief, duration, percent
from gscp_tui.model.text import counted
from gscp_tui.studies.figures import Figure, Point
from gscp_tui.studies.layout import Layout, layout_of, level_text
from gscp_tui.studies.measures import Record
from gscp_tui.studies.store import StudyInfo, StudyProgress

_COUNTS = ("instances", "infeasible", "unproven", "zero_optimum", "no_cover", "timed_out", "failed")
_SPANS: dict[str, dict[str, list[str]]] = {
    "means": {"95% interval": ["low", "high"]},
    "box": {"quartiles": ["low", "high"], "range": ["least", "most"]},
    "convergence": {"quartiles": ["low", "high"]},
    "ecdf": {},
}


def chart_of(figure: Figure) -> Chart:
    layout = layout_of(figure)
    names = layout.categories
    series = [each for k in range(len(layout.lines)) for each in _series(layout, k)]
    across = Axis(layout.x_label, layout.log_x, whole=all(float(tick).is_integer() for tick in layout.ticks))
    if figure.spec.is_curve and figure.spec.x == "seconds":
        across = Axis("time", layout.log_x, format=duration)
    if names:
        across = Axis(layout.x_label, False, -0.5, len(names) - 0.5, categories=names)
    in_seconds = figure.measure.unit == "s"
    up = Axis(
        layout.y_label.removesuffix(", s") if in_seconds else layout.y_label,
        layout.log_y,
        low=0 if layout.from_zero else None,
        high=100 if layout.kind == "ecdf" else _top(layout),
        format=(lambda seconds: duration(seconds) if seconds else "0") if in_seconds else None,
    )
    empty = (
        "No trial counts toward this figure yet; its numbers say why." if figure.points else "No trials yet."
    )
    return Chart(series, across, up, empty)


def _top(layout: Layout) -> float | None:
    return None if layout.kind == "means" else 1.02 * max(layout.heights, default=0) or 1


def _series(layout: Layout, k: int) -> list[Series]:
    label, x, y, low, high, least, most = layout.lines[k]
    if layout.kind == "means":
        return [Series(label, x, y, "points" if layout.categories else "line+points", k, low, high)]
    if layout.kind == "ecdf":
        return [Series(label, x, y, "steps", k)]
    if layout.kind == "convergence":
        return [Series(label, x, y, "steps", k), Series("", x, high, "band", k, low, high)]
    series, half = [Series(label, x, y, "points", k)], 0.35 * layout.slot
    for at, *numbers in zip(x, least, low, y, high, most, strict=True):
        bottom, q1, median, q3, top = np.minimum(numbers, 2 * (_top(layout) or 1))
        left, right = at - half, at + half
        across = [at, at, left, left, right, left, left, at, at, at, right, right, at]
        up = [bottom, q1, q1, median, median, median, q3, q3, top, q3, q3, q1, q1]
        series.append(Series("", across, up, "outline", k))
    return series


def table_of(figure: Figure) -> tuple[list[str], list[list[str]]]:
    """A header and rows: what the point is, its value, and those counts that are not zero throughout."""
    spec, points = figure.spec, figure.points
    if spec.is_curve:
        points = [point for line in figure.lines().values() for point in line[:: -(len(line) // 4 + 1)][::-1]]
    counts = [name for name in _COUNTS if any(getattr(point, name) for point in points)]
    if not figure.measure.needs_proof:
        counts = [
            name for name in counts if name != "unproven" and (name != "zero_optimum" or spec.y == "excess")
        ]
    spans = _SPANS[spec.kind]
    header = ["series", spec.x, "median" if spec.has_quartiles else spec.y_label, *spans, "n", *counts]
    rows = [
        [
            figure.label(point),
            _x_text(figure, point),
            span_text(figure, point, ["value"]),
            *(span_text(figure, point, fields) for fields in spans.values()),
            *(f"{getattr(point, name):,}" for name in ("n", *counts)),
        ]
        for point in points
    ]
    first = 0 if spec.series else 1
    return [title.replace("_", " ") for title in header[first:]], [row[first:] for row in rows]


def _x_text(figure: Figure, point: Point) -> str:
    if not figure.spec.is_curve:
        return level_text(figure.spec.x, point.x)
    return duration(point.x) if figure.spec.x == "seconds" else MISSING if point.x is None else f"{point.x:,}"


def span_text(figure: Figure, point: Point, fields: list[str]) -> str:
    values = [getattr(point, field) for field in fields]
    absent = "no cover" if figure.spec.has_quartiles and point.n else MISSING
    if values[0] is None:
        return absent
    return " to ".join(absent if value is None else value_text(figure, value) for value in values)


def value_text(figure: Figure, value: float | None) -> str:
    if figure.measure.unit == "s" and value != 0:
        return duration(value) if value is None or value < 0.9995 or value >= 60 else f"{value:.3g} s"
    if figure.measure.unit == "%":
        return percent(value) if value is None or value < 1 else f"{value:,.0%}"
    return brief(value, 6)


def title_of(info: StudyInfo) -> str:
    return info.name + (" (quick)" if info.quick else "")


def failures(records: Iterable[Record], most: int = 5) -> list[str]:
    """The commonest causes of failed trials, a line each, and then the first traceback of a user's code."""
    failed = [record for record in records if record["status"] == "failed"]
    causes = Counter(str(record.get("error")) for record in failed).most_common(most)
    traces = {str(record.get("error")): str(record.get("traceback", "")) for record in failed}
    trace = next(filter(None, (traces[cause] for cause, _ in causes)), "")
    return [f"{counted(count, 'trial')} failed: {cause}" for cause, count in causes] + trace.splitlines()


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
