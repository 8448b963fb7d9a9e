"""The only caller of plotext, which aborts the process on a NaN or a point far outside its limits.

Everything is cut to the unit square and thinned to the width here first.
"""

import re
import threading
from importlib import import_module

import numpy as np

BRAILLE = "braille"
_ESCAPE = re.compile(r"\x1b\[[\d;]*m")
_ONE_FIGURE = threading.Lock()

Path = tuple[np.ndarray, np.ndarray]


def thinned(x: np.ndarray, y: np.ndarray, columns: int) -> Path:
    """Of each run of points in one column, the two extremes; and the line's two ends."""
    if len(x) <= columns:
        return x, y
    column = np.floor(x.clip(-1 / columns, 1 + 1 / columns) * columns)
    first = np.flatnonzero(np.diff(column, prepend=np.nan))
    last = np.append(first[1:], len(x)) - 1
    low, high = np.minimum.reduceat(y, first), np.maximum.reduceat(y, first)
    falls = y[first] >= y[last]
    xs = np.column_stack([x[first], x[last]]).ravel()
    ys = np.column_stack([np.where(falls, high, low), np.where(falls, low, high)]).ravel()
    before = x[last] < 0  # out of view, where only the last value matters
    ys[1::2][before] = y[last][before]
    return np.concatenate([x[:1], xs, x[-1:]]), np.concatenate([y[:1], ys, y[-1:]])


def stepped(x: np.ndarray, y: np.ndarray) -> Path:
    return x.repeat(2)[1:], y.repeat(2)[:-1]


def clipped(x: np.ndarray, y: np.ndarray) -> list[Path]:
    """The parts of a line that lie in the unit square (Liang and Barsky's method)."""
    if len(x) == 1:
        x, y = x.repeat(2), y.repeat(2)
    enter, leave = np.zeros(len(x) - 1), np.ones(len(x) - 1)
    for values in (x, y):
        start, change = values[:-1], np.diff(values)
        with np.errstate(all="ignore"):
            at_0, at_1 = (-1e-9 - start) / change, (1 + 1e-9 - start) / change
        enter, leave = np.fmax(enter, np.fmin(at_0, at_1)), np.fmin(leave, np.fmax(at_0, at_1))
    seen = np.flatnonzero(enter <= leave)
    breaks = np.flatnonzero((np.diff(seen) > 1) | (leave[seen[:-1]] < 1)) + 1
    paths = []
    for part in np.split(seen, breaks) if len(seen) else []:
        segment, along = np.append(part[0], part), np.append(enter[part[0]], leave[part])
        xs, ys = (v[segment] + along * (v[segment + 1] - v[segment]) for v in (x, y))
        paths.append((xs.clip(0, 1), ys.clip(0, 1)))
    return paths


def rasterized(paths: list[Path], mark: str, width: int, height: int, joined: bool) -> np.ndarray:
    """The character of each cell, top row first. The ends of an axis are the middles of the outer cells."""
    plotext = import_module("plotext")
    dots = (2, 4) if mark == BRAILLE else (1, 1)
    with _ONE_FIGURE:
        plotext.terminal.limit(False, False)
        figure = plotext.figure
        figure.clear()
        figure.plot_size(width, height)
        figure.theme("colorless")
        figure.axes(False)
        for name in "xy":
            figure.ruler(name).ticks([], [])
            figure.ruler(name).lim(0, 1)
        for x, exact in paths:
            y = _on_dots(exact, height, dots[1])  # or a line whose middle points are dropped would slope
            keep = _corners(np.rint(x * width * dots[0]), np.rint(y * height * dots[1] * 2), joined)
            figure.draw(figure.signal(x[keep].tolist(), y[keep].tolist(), marker=mark).lines(joined))
        rows = _ESCAPE.sub("", figure.build().string()).split("\n")
    cells = "".join(row.ljust(width)[:width] for row in (rows + [""] * height)[:height])
    return np.frombuffer(cells.encode("utf-32-le"), "<U1").reshape(height, width)


def _on_dots(shares: np.ndarray, cells: int, dots: int) -> np.ndarray:
    """Each share of an axis moved to the middle of its dot."""
    span = max(1, cells - 1)
    return (((np.floor((0.5 + shares * span) * dots) + 0.5) / dots - 0.5) / span).clip(0, 1)


def _corners(x: np.ndarray, y: np.ndarray, joined: bool) -> np.ndarray:
    """The points that change the picture, since plotext's time goes by points."""
    if not joined:
        return np.unique(x * (y.max() + 1) + y, return_index=True)[1]
    keep = np.flatnonzero((np.diff(x, prepend=-1) != 0) | (np.diff(y, prepend=-1) != 0))
    level = y[keep]
    return keep[(np.diff(level, prepend=-1) != 0) | (np.diff(level, append=-1) != 0)]
