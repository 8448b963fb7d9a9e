"""Draws a chart as lines of text, with its axes and legend. Needs no running dashboard."""

import math
from typing import NamedTuple

import numpy as np
from rich.text import Text

from gscp_tui.display import canvas
from gscp_tui.display.chart import COLOURS, AnyChart, Axis, BarChart, Chart, Drawing, Series, colour, marker
from gscp_tui.display.scale import Scale, coordinates
from gscp_tui.display.text import fit, flowed, hint, plain, wrapped

_SIGNS = {"band": "░:", "level": "╌-", "mark": "┊!"}
"""Each in Unicode and in ASCII."""
_MARK_LOOK = COLOURS.index("default")
_LONGEST_BAR = 40


class _Points(NamedTuple):
    """A series' drawable points, in coordinates."""

    series: Series
    look: int
    x: np.ndarray
    y: np.ndarray
    spread: np.ndarray
    """The two ends of each error bar; no rows if there are none."""


def draw_chart(
    chart: AnyChart, width: int, height: int, ascii_only: bool = False, markers: bool = False
) -> list[Text]:
    """At most ``height`` lines of at most ``width`` cells. ``markers`` tells series apart without colour."""
    if isinstance(chart, Drawing):
        return [fit(line, width) for line in chart.lines(width, height, ascii_only)[:height]]
    if isinstance(chart, BarChart):
        return _bars(chart, width, height, ascii_only) or _message(chart.empty, width, height)
    every = [points for k, series in enumerate(chart.series) if len((points := _points(chart, series, k)).x)]
    drawn = [points for points in every if points.series.kind not in ("band", "level")]
    if not drawn:
        return _message(chart.empty, width, height)
    markers = markers or ascii_only
    legend = _legend(chart, every, width, markers, ascii_only)[: max(1, height // 4)] if height >= 5 else []
    rows = height - len(legend) - (2 if height >= 6 else 0)
    across = Scale.fitted(chart.x, np.concatenate([points.x for points in drawn]))
    up = Scale.fitted(chart.y, np.concatenate([_heights(points, across) for points in drawn]))
    up, ticks = up.ruled(rows, min(9, (rows + 1) // 2))
    labels = {rows - 1 - place: label for place, label in ticks.items()}
    margin = max(4, *map(len, labels.values())) if labels else 4
    columns = width - margin - 1
    if columns < 4 or rows < 2:
        return _message("Too small to plot.", width, height)
    across, ticks = across.ruled(columns, min(10, columns // 8))
    cells, looks = _backdrop(chart, every, across, up, (rows, columns), ascii_only)
    _paint(cells, looks, drawn, across, up, markers)
    plain_edge, tick_edge = "|+" if ascii_only else "│┤"
    lines = legend
    for row in range(rows):
        edge = labels.get(row, "").rjust(margin) + (tick_edge if row in labels else plain_edge)
        lines.append(Text.assemble((edge, "dim"), *_coloured(cells[row], looks[row])))
    if height >= 6:
        lines += _x_axis(chart.x, ticks, margin, columns, ascii_only)
    return lines


def _points(chart: Chart, series: Series, position: int) -> _Points:
    x, y = coordinates(series.x, chart.x), coordinates(series.y, chart.y)
    x = np.zeros(len(y)) if series.kind == "level" else x
    good = ~(np.isnan(x) | np.isnan(y))
    spread = np.empty((0, 2))
    if series.low is not None and series.high is not None:
        spread = np.column_stack([coordinates(end, chart.y) for end in (series.low, series.high)])[good]
        spread = np.where(
            np.isnan(spread), [-np.inf, np.inf] if series.kind == "band" else y[good, None], spread
        )
    return _Points(series, position if series.look is None else series.look, x[good], y[good], spread)


def _heights(points: _Points, across: Scale) -> np.ndarray:
    """The values that the y axis must hold: those in view, and the one that the line comes in from."""
    shown = (points.x >= across.low) & (points.x <= across.high)
    shown[:-1] |= shown[1:]
    return np.append(points.y[shown] if shown.any() else points.y[-1:], points.spread)


def _backdrop(
    chart: Chart, every: list[_Points], across: Scale, up: Scale, shape: tuple[int, int], ascii_only: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's character and look, with the bands, the levels and the marks."""
    cells, looks = np.full(shape, " "), np.full(shape, -1)
    row, column = np.ogrid[: shape[0], : shape[1]]

    def fill(where: np.ndarray, kind: str, look: int) -> None:
        where = np.broadcast_to(where, shape)
        cells[where], looks[where] = _SIGNS[kind][ascii_only], look

    def row_of(y: np.ndarray) -> np.ndarray:
        return np.rint((1 - up.share(y)) * (shape[0] - 1))

    for points in reversed(every):
        if points.series.kind == "band":
            at = np.rint(across.share(points.x) * (shape[1] - 1))
            bottom, top = row_of(points.spread[at.searchsorted(column[0], side="right") - 1]).T
            fill((top <= row) & (row <= bottom) & (at[0] <= column) & (column <= at[-1]), "band", points.look)
    for points in reversed(every):
        if points.series.kind == "level":
            fill(row == row_of(points.y[0]), "level", points.look)
    for at in across.share(coordinates([moment for moment, _ in chart.marks], chart.x)):
        fill(column == np.rint(at * (shape[1] - 1)), "mark", _MARK_LOOK)
    return cells, looks


def _paint(
    cells: np.ndarray, looks: np.ndarray, drawn: list[_Points], across: Scale, up: Scale, markers: bool
) -> None:
    shape = cells.shape

    def paint(paths: list[canvas.Path], mark: str, look: int, joined: bool = True) -> None:
        if paths:
            layer = canvas.rasterized(paths, mark, shape[1], shape[0], joined)
            used = layer != " "
            cells[used], looks[used] = layer[used], look

    placed = [(points, across.share(points.x), up.share(points.y)) for points in reversed(drawn)]
    for points, x, y in placed:
        ends = zip(x, up.share(points.spread), strict=False)
        bars = [path for at, both in ends for path in canvas.clipped(np.array([at, at]), both)]
        paint(bars, "|" if markers else canvas.BRAILLE, points.look)
        kind = points.series.kind
        if kind != "points":
            line = canvas.thinned(x, y, shape[1])
            line = canvas.stepped(*line) if kind == "steps" else line
            mark = "." if kind == "line+points" else marker(points.look)
            paint(canvas.clipped(*line), mark if markers else canvas.BRAILLE, points.look)
    for points, x, y in placed:
        inside = (abs(x - 0.5) <= 0.5 + 1e-9) & (abs(y - 0.5) <= 0.5 + 1e-9)
        if ("points" in points.series.kind or len(x) == 1) and inside.any():
            paint([(x[inside].clip(0, 1), y[inside].clip(0, 1))], marker(points.look), points.look, False)


def _coloured(cells: np.ndarray, looks: np.ndarray) -> list[tuple[str, str]]:
    """A row in as few runs of colour as can be: blanks join the run before them."""
    row, used = "".join(cells.tolist()), np.flatnonzero(looks >= 0)
    starts = used[np.diff(looks[used], prepend=-1) != 0].tolist()
    styles = ["", *(colour(looks[start]) for start in starts)]
    return [(row[a:b], style) for a, b, style in zip([0, *starts], [*starts, len(row)], styles, strict=True)]


def _legend(chart: Chart, drawn: list[_Points], width: int, markers: bool, ascii_only: bool) -> list[Text]:
    entries = [plain(chart.y.label + (" (log)" if chart.y.log else ""), "dim")] if chart.y.label else []
    for points in drawn:
        if points.series.label:
            sign = marker(points.look) if markers or "points" in points.series.kind else "━"
            sign = _SIGNS[kind][ascii_only] if (kind := points.series.kind) in _SIGNS else sign
            entries.append(Text.assemble((sign + " ", colour(points.look)), plain(points.series.label)))
    entries += [plain(f"{_SIGNS['mark'][ascii_only]} {words}") for _, words in chart.marks[::-1] if words]
    return flowed(entries, width)


def _x_axis(axis: Axis, ticks: dict[int, str], margin: int, columns: int, ascii_only: bool) -> list[Text]:
    corner, rule, tick = "+-+" if ascii_only else "└─┬"
    width = margin + 1 + columns
    edge, labels = [rule] * columns, ""
    for column, label in ticks.items():
        start = min(margin + 1 + column - len(label) // 2, width - len(label))
        if start > len(labels):
            edge[column], labels = tick, labels.ljust(start) + label
    name = plain(f" {axis.label}{' (log)' if axis.log else ''}" if axis.label else "")
    if name.cell_len > columns - 2:
        name = Text()
    line = " " * margin + corner + "".join(edge[: columns - name.cell_len])
    return [Text(line + name.plain, "dim"), Text(labels, "dim")]


def _bars(chart: BarChart, width: int, height: int, ascii_only: bool) -> list[Text]:
    lines = (
        [plain(chart.label + (" (log)" if chart.log else ""), "dim")] if chart.label and height > 2 else []
    )
    bars = [bar for bar in chart.bars if math.isfinite(bar.value)][: height - len(lines)]
    if not bars:
        return []
    values = np.array([max(bar.value, 0.0) for bar in bars])
    if chart.log and values.any():
        least = values[values > 0].min()
        values = np.log10(np.maximum(values, least)) - np.log10(least) + 0.5 * (values > 0)
    label_width = min(width // 2, max(plain(bar.label).cell_len for bar in bars))
    room = max(1, min(_LONGEST_BAR, width - label_width - max(len(bar.text) for bar in bars) - 2))
    for bar, share in zip(bars, values / (values.max() or 1), strict=True):
        body = ("#" if ascii_only else "■") * max(1, round(share * room))
        label = fit(plain(bar.label), label_width)
        lines.append(fit(Text.assemble(label, " ", (body, colour(bar.look)), " ", plain(bar.text)), width))
    return lines


def _message(words: str | Text, width: int, height: int) -> list[Text]:
    lines = wrapped(hint(words, "dim") if isinstance(words, str) else words, width)[:height]
    for line in lines:
        line.pad_left(max(0, width - line.cell_len) // 2)
    return [Text()] * ((height - len(lines)) // 2) + lines
