"""What a plot shows, apart from how large it is drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from rich.text import Text

COLOURS = ("green", "magenta", "cyan", "yellow", "blue", "red", "default", "bright_black")
MARKERS = "*o+x#@%="
"""Series differ by these where there is no colour, or no Unicode."""


GREEN, MAGENTA, CYAN, YELLOW, BLUE, RED, PLAIN, GREY = range(len(COLOURS))


def colour(look: int) -> str:
    return COLOURS[look % len(COLOURS)]


def marker(look: int) -> str:
    return MARKERS[look % len(MARKERS)]


@dataclass(frozen=True, eq=False)
class Series:
    """Any number of points. Those that cannot be drawn (NaN, inf, not positive on a log axis) are skipped."""

    label: str
    x: ArrayLike
    y: ArrayLike
    kind: Literal["line", "steps", "points", "line+points", "outline", "band", "level"] = "line"
    """``steps`` holds each value until the next, as a best cost does. A ``band`` shades from ``low`` to
    ``high``, and a ``level`` is a dashed line at its one ``y``. Those two lie behind all others.
    An ``outline`` joins its points in their order, whichever way they go."""
    look: int | None = None
    """Picks the colour and the marker; by default the series' position in the chart."""
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    """With ``low``, an error bar at each point."""


@dataclass(frozen=True)
class Axis:
    label: str = ""
    log: bool = False
    low: float | None = None
    high: float | None = None
    """Limits; by default those of the data. Lines are cut where they leave them."""
    format: Callable[[float], str] | None = None
    """Writes a tick's label."""
    whole: bool = False
    """Ticks fall on whole numbers only."""
    clock: bool = False
    """The values are seconds, and ticks fall on round minutes and hours."""
    categories: Sequence[str] = ()
    """The names at 0, 1, ... of an x axis that has no numbers."""


@dataclass(frozen=True, eq=False)
class Row:
    """A labelled bar, or a labelled strip of shaded cells."""

    label: str
    value: float | np.ndarray
    """A bar's length on the x axis. Or each cell's shade, up to 1: 0 is blank, and below 0 a faint dot."""
    look: int
    note: str = ""
    """Words after a bar."""


@dataclass(frozen=True, eq=False)
class Chart:
    """Curves between two axes; or, if it has ``rows``, those under the x axis's label."""

    series: Sequence[Series] = ()
    """Earlier ones are drawn over later ones."""
    x: Axis = Axis()
    y: Axis = Axis()
    empty: str | Text = "Nothing to plot yet."
    """Shown when there is no point to draw. In a ``str``, keys in backticks are highlighted."""
    marks: Sequence[tuple[float, str]] = ()
    """Moments on the x axis, each with its words."""
    rows: Sequence[Row] = ()
    """Of bars that do not fit, the last are left out. Of strips, an even sample is drawn."""
