"""Where a figure's points go, so that the terminal and the figure files show the same picture."""

import math
from typing import Any, NamedTuple

from gscp_tui.model.text import shortened
from gscp_tui.studies.figures import Figure, Point

_LOG_FROM = 20
"""An axis whose values span this factor is logarithmic."""


class Line(NamedTuple):
    """Shares are in per cent here. NaN stands for what the sample cannot give."""

    label: str
    x: list[float]
    y: list[float]
    low: list[float]
    high: list[float]


class Layout(NamedTuple):
    lines: list[Line]
    x_label: str
    y_label: str
    log_x: bool
    log_y: bool
    from_zero: bool
    categories: list[str]
    """The names at x = 0, 1, ... where x is no number."""
    ticks: list[float]
    """Every x that has trials."""
    samples: str
    """The sample sizes and the kind of interval, in words."""


def layout_of(figure: Figure) -> Layout:
    name, measure = figure.spec.x, figure.measure
    values = list(dict.fromkeys(point.x for point in figure.points))
    is_number = all(type(value) in (int, float) for value in values)
    position: dict[Any, float] = {value: k for k, value in enumerate(values)}
    if is_number:
        position = {value: round(math.log10(value), 9) if name == "states" else value for value in values}
    scale = 100 if measure.unit == "%" else 1

    def column(points: list[Point], field: str) -> list[float]:
        return [math.nan if (value := getattr(point, field)) is None else value * scale for point in points]

    lines = [
        Line(label, [position[p.x] for p in own], *(column(own, f) for f in ("mean", "ci_low", "ci_high")))
        for label, own in figure.lines().items()
    ]
    means = [point.mean for point in figure.points if point.mean is not None]
    log_y = measure.unit != "%" and _spans_widely(means)
    return Layout(
        lines=lines,
        x_label="log10 states" if name == "states" else name.replace("_", " "),
        y_label=measure.label + (f", {measure.unit}" if measure.unit else ""),
        log_x=is_number and name != "states" and _spans_widely(values),
        log_y=log_y,
        from_zero=not log_y and figure.spec.y != "cost",
        categories=[] if is_number else [shortened(level_text(name, value), 24) for value in values],
        ticks=sorted(position.values()),
        samples=_samples([point.n for point in figure.points if point.n]),
    )


def level_text(factor: str, value: Any) -> str:
    if factor == "states" and float(f"1e{(power := round(math.log10(value)))}") == value:
        return f"1e{power}"
    if isinstance(value, float):
        return f"{value:g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _spans_widely(values: list[float]) -> bool:
    return bool(values) and min(values) > 0 and max(values) >= _LOG_FROM * min(values)


def _samples(sizes: list[int]) -> str:
    if not sizes:
        return "no sample yet"
    span = f"{min(sizes):,}" + (f" to {max(sizes):,}" if max(sizes) > min(sizes) else "")
    return f"n = {span} a point; bars: 95% confidence"
