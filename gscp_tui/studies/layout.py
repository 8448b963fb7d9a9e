"""Where a figure's points go, so that the terminal and the figure files show the same picture."""

import math
from typing import Any, NamedTuple

from gscp_tui.model.text import listed, shortened
from gscp_tui.studies.figures import Figure, Point
from gscp_tui.studies.measures import TARGETS
from gscp_tui.studies.plan import Kind

LONGEST_NAME = 96
_LOG_FROM = 20
"""An axis whose values span this factor is logarithmic."""
_LEGENDS = {
    "means": " a point; bars: 95% confidence",
    "box": " a box; median, quartiles and range",
    "convergence": " a line; band: quartiles",
    "ecdf": f" a line; {len(TARGETS)} targets, from the best known cost to {TARGETS[-1]:.0%} above it",
}


class Line(NamedTuple):
    """Shares are in per cent here. NaN stands for what the sample cannot give, and infinity for no cover."""

    label: str
    x: list[float]
    y: list[float]
    low: list[float]
    high: list[float]
    least: list[float]
    most: list[float]


class Layout(NamedTuple):
    kind: Kind
    lines: list[Line]
    x_label: str
    y_label: str
    log_x: bool
    log_y: bool
    from_zero: bool
    in_per_cent: bool
    categories: list[str]
    """The names at x = 0, 1, ... where x is no number."""
    ticks: list[float]
    """Every x that has trials."""
    samples: str
    """The sample sizes and the kind of interval, in words."""
    notes: list[str]
    """What else a reader must know, in sentences."""

    @property
    def heights(self) -> list[float]:
        """All the finite values that are drawn."""
        ends = (line.least + line.most if self.kind == "box" else [] for line in self.lines)
        middles = (line.y + line.low + line.high for line in self.lines)
        return [value for each in (*middles, *ends) for value in each if math.isfinite(value)]

    @property
    def slot(self) -> float:
        """The width that each line has within a category."""
        return (0.8 if self.kind == "box" else 0.5) / max(1, len(self.lines))


def layout_of(figure: Figure) -> Layout:
    spec, measure = figure.spec, figure.measure
    name, drawn = spec.x, [point for point in figure.points if point.x is not None]
    if spec.kind == "box" and name == "solver":  # its settings belong to its name, and need no legend
        drawn = [point._replace(x=_name(figure, point), series=(None,) * len(spec.series)) for point in drawn]
    values = list(dict.fromkeys(point.x for point in drawn))
    is_number = spec.kind != "box" and all(type(value) in (int, float) for value in values)
    position: dict[Any, float] = {value: k for k, value in enumerate(values)}
    if is_number:
        position = {value: round(math.log10(value), 9) if name == "states" else value for value in values}
    scale = 100 if measure.unit == "%" else 1

    def column(points: list[Point], field: str) -> list[float]:
        return [
            (math.inf if spec.has_quartiles and point.n else math.nan)
            if (value := getattr(point, field)) is None
            else value * scale
            for point in points
        ]

    lines, by_label = [], Figure(spec, drawn).lines()
    for label, own in by_label.items():
        numbers = (column(own, field) for field in ("value", "low", "high", "least", "most"))
        lines.append(Line(label, [position[point.x] for point in own], *numbers))
    heights = [point.value for point in drawn if point.value is not None]
    log_y = measure.unit != "%" and _spans_widely(heights)
    log_y &= all(point.least != 0 for point in drawn)
    layout = Layout(
        kind=spec.kind,
        lines=lines,
        x_label="log10 states" if name == "states" and is_number else name.replace("_", " "),
        y_label=(measure.label if spec.kind == "box" else spec.y_label)
        + (f", {measure.unit}" * bool(measure.unit)),
        log_x=is_number and name != "states" and _spans_widely(values),
        log_y=log_y,
        from_zero=not log_y and figure.spec.y != "cost",
        in_per_cent=measure.unit == "%",
        categories=[]
        if is_number
        else [shortened(level_text(name, value), LONGEST_NAME) for value in values],
        ticks=sorted(position.values()),
        samples=_samples(spec.kind, [point.n for point in figure.points if point.n]),
        notes=_notes(figure),
    )
    return layout if is_number else _side_by_side(layout)


def _side_by_side(layout: Layout) -> Layout:
    """Centres the lines that have a point in a category."""
    members = {x: [k for k, line in enumerate(layout.lines) if x in line.x] for x in layout.ticks}
    lines = [
        line._replace(x=[x + layout.slot * (members[x].index(k) - (len(members[x]) - 1) / 2) for x in line.x])
        for k, line in enumerate(layout.lines)
    ]
    return layout._replace(lines=lines)


def level_text(factor: str, value: Any) -> str:
    if factor == "states" and float(f"1e{(power := round(math.log10(value)))}") == value:
        return f"1e{power}"
    if isinstance(value, float):
        return f"{value:g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _spans_widely(values: list[float]) -> bool:
    return bool(values) and min(values) > 0 and max(values) >= _LOG_FROM * min(values)


def _samples(kind: Kind, sizes: list[int]) -> str:
    if not sizes:
        return "no sample yet"
    span = f"{min(sizes):,}" + (f" to {max(sizes):,}" if max(sizes) > min(sizes) else "")
    return f"n = {span}{_LEGENDS[kind]}"


def _name(figure: Figure, point: Point) -> str:
    return ", ".join(filter(None, [point.x if figure.spec.x == "solver" else "", figure.label(point)]))


def _notes(figure: Figure) -> list[str]:
    spec, notes = figure.spec, []

    def named(points: list[Point]) -> str:
        return listed(list(dict.fromkeys(_name(figure, each) or "the solver" for each in points)), 24)

    if local := [point for point in figure.points if point.local_search]:
        notes.append(f"Local search, which evaluations do not count, is also used by {named(local)}.")
    if absent := [point for point in figure.points if point.x is None]:
        notes.append(f"There is no progress by {spec.x} for {named(absent)}.")
    if spec.has_quartiles and any(
        each.n and (each.high if spec.is_curve else each.most) is None for each in figure.points
    ):
        notes.append("No cover counts as dearer than any cover, and lies above the plot.")
        notes += ["A band begins where its upper quartile has a cover."] * spec.is_curve
    if spec.kind != "means" and figure.measure.of_costs and any(point.failed for point in figure.points):
        notes.append("Failed trials count as having no cover.")
    has_gaps = any(point.no_cover for point in figure.points)
    if spec.kind == "means" and spec.y in ("cost", "deviation", "excess") and has_gaps:
        notes.append("Trials with no cover are left out, so the means may be over different instances.")
    return notes
