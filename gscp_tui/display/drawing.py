"""Draws a chart as lines of text, with its axes and legend. Needs no running dashboard."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rich.text import Text

from gscp_tui.display import canvas
from gscp_tui.display.chart import GREY, PLAIN, Axis, Chart, Row, Series, colour, marker
from gscp_tui.display.names import Abbreviations
from gscp_tui.display.scale import Scale, coordinates
from gscp_tui.display.text import fit, flowed, hint, plain, wrapped

_SIGNS = {"band": "░:", "level": "╌-", "mark": "┊!", "bar": "■#", "light": "▪+", "faint": "·."}
"""Each in Unicode and in ASCII."""
_LONGEST_BAR = 40
_LEAST_LABEL = 6


class _Points(NamedTuple):
    """A series' drawable points, in coordinates."""

    series: Series
    look: int
    x: np.ndarray
    y: np.ndarray
    spread: np.ndarray
    """The two ends of each error bar; no rows if there are none."""


def draw_chart(
    chart: Chart, width: int, height: int, ascii_only: bool = False, markers: bool = False
) -> list[Text]:
    """At most ``height`` lines of at most ``width`` cells. ``markers`` tells series apart without colour."""
    if chart.rows:
        return _rows(chart, width, height, ascii_only)
    every = [points for k, series in enumerate(chart.series) if len((points := _points(chart, series, k)).x)]
    drawn = [points for points in every if points.series.kind not in ("band", "level")]
    if not drawn:
        return _message(chart.empty, width, height)
    markers = markers or ascii_only
    across = Scale.fitted(chart.x, np.concatenate([points.x for points in drawn]))
    up = Scale.fitted(chart.y, np.concatenate([_heights(points, across) for points in drawn]))
    entries = _legend(chart, every, up, markers, ascii_only)
    legend = flowed(entries, width, max(1, (height + 2) // 6)) if height >= 5 else []
    rows = height - len(legend) - (2 if height >= 6 else 0)
    up, ticks = up.ruled(rows, min(9, (rows + 1) // 2))
    labels = {rows - 1 - place: label for place, label in ticks.items()}
    margin = max(4, *map(len, labels.values())) if labels else 4
    columns = width - margin - 1
    if columns < 4 or rows < 2:
        return _message("Too small to plot.", width, height)
    if chart.x.categories:
        ticks = _category_ticks(chart.x.categories, columns)
    else:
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
        if points.series.kind == "level" and points.y[0] >= up.low:
            fill(row == row_of(points.y[0]), "level", points.look)
    for at in across.share(coordinates([moment for moment, _ in chart.marks], chart.x)):
        fill(column == np.rint(at * (shape[1] - 1)), "mark", PLAIN)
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
            line = (x, y) if kind == "outline" else canvas.thinned(x, y, shape[1])
            line = canvas.stepped(*line) if kind == "steps" else line
            mark = "." if kind in ("line+points", "outline") else marker(points.look)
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


def _legend(chart: Chart, drawn: list[_Points], up: Scale, markers: bool, ascii_only: bool) -> list[Text]:
    entries = [plain(chart.y.label + (" (log)" if chart.y.log else ""), "dim")] if chart.y.label else []
    for points in drawn:
        if points.series.label:
            sign = marker(points.look) if markers or "points" in points.series.kind else "━"
            sign = _SIGNS[kind][ascii_only] if (kind := points.series.kind) in _SIGNS else sign
            if kind == "level" and points.y[0] < up.low:
                sign = "▼v"[ascii_only]
            entries.append(Text.assemble((sign + " ", colour(points.look)), plain(points.series.label)))
    entries += [plain(f"{_SIGNS['mark'][ascii_only]} {words}") for _, words in chart.marks[::-1] if words]
    return entries


def _category_ticks(names: Sequence[str], columns: int) -> dict[int, str]:
    """Each name, cut to its share of the axis. Of very many, an even sample is named."""
    slot = (columns - 1) / len(names)
    step = math.ceil((min(_LEAST_LABEL, max(map(len, names))) + 1) / slot)
    cut, room = Abbreviations(names).cut, int(slot * step) - 1
    return {round((k + 0.5) * slot): cut(names[k], room) for k in range(step // 2, len(names), step)}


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


def _rows(chart: Chart, width: int, height: int, ascii_only: bool) -> list[Text]:
    lines = [plain(chart.x.label + " (log)" * chart.x.log, "dim")] * bool(chart.x.label and height > 2)
    rows, room = list(chart.rows), height - len(lines)
    strips, left_out = np.ndim(rows[0].value) > 0, 0
    if len(rows) > room and strips:
        rows = [rows[k] for k in np.linspace(0, len(rows) - 1, room).round().astype(int)]
    elif len(rows) > room:
        left_out, rows = len(rows) - max(1, room - 1), rows[: max(1, room - 1)]
    margin = min(width // 2, max(plain(row.label).cell_len for row in rows))
    room = max(1, width - margin - 1)
    bodies = (
        [_strip(row, room, ascii_only) for row in rows]
        if strips
        else _bars(rows, room, chart.x.log, ascii_only)
    )
    for row, body in zip(rows, bodies, strict=True):
        label = plain(row.label, colour(row.look) if strips else "")
        lines.append(Text.assemble(fit(label, margin, right=strips), " ", body))
    lines += [plain(f"+{left_out:,} more", "dim")] * bool(left_out)
    return [fit(line, width) for line in lines[:height]]


def _bars(rows: list[Row], width: int, log: bool, ascii_only: bool) -> list[Text]:
    values = np.nan_to_num(np.array([row.value for row in rows], float), posinf=0).clip(0)
    if log and values.any():
        least = values[values > 0].min()
        values = np.log10(np.maximum(values, least)) - np.log10(least) + 0.5 * (values > 0)
    room = max(1, min(_LONGEST_BAR, width - max(len(row.note) for row in rows) - 1))
    return [
        Text.assemble(
            (_SIGNS["bar"][ascii_only] * max(1, round(share * room)), colour(row.look)), " ", plain(row.note)
        )
        for row, share in zip(rows, values / (values.max() or 1), strict=True)
    ]


def _strip(row: Row, width: int, ascii_only: bool) -> Text:
    """Each column has the mean of its cells. Few cells get the same number of columns each."""
    cells = np.asarray(row.value)
    columns = width if len(cells) > width else width // len(cells) * len(cells)
    first = np.arange(columns) * len(cells) // columns
    shades, faint = (
        np.add.reduceat(each, first) / np.diff(first, append=len(cells)).clip(1)
        for each in (cells.clip(0), (cells < 0).astype(float))
    )
    signs = [_SIGNS[kind][ascii_only] for kind in ("bar", "light", "faint")]
    drawn = np.select([shades > 0.4, shades > 0, faint >= 0.5], signs, " ")
    looks = np.where(shades > 0, row.look, np.where(drawn == " ", -1, GREY))
    return Text.assemble(*_coloured(drawn, looks))


def _message(words: str | Text, width: int, height: int) -> list[Text]:
    lines = wrapped(hint(words, "dim") if isinstance(words, str) else words, width)[:height]
    for line in lines:
        line.pad_left(max(0, width - line.cell_len) // 2)
    return [Text()] * ((height - len(lines)) // 2) + lines
