"""What a plot shows, apart from how large it is drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike
from rich.text import Text

COLOURS = ("green", "magenta", "cyan", "yellow", "blue", "red", "default", "bright_black")
MARKERS = "*o+x#@%="
"""Series differ by these where there is no colour, or no Unicode."""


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
    kind: Literal["line", "steps", "points", "line+points"] = "line"
    """``steps`` holds each value until the next, as a best cost does."""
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


@dataclass(frozen=True, eq=False)
class Chart:
    series: Sequence[Series] = ()
    """Earlier ones are drawn over later ones."""
    x: Axis = Axis()
    y: Axis = Axis()
    empty: str | Text = "Nothing to plot yet."
    """Shown when there is no point to draw. In a ``str``, keys in backticks are highlighted."""


@dataclass(frozen=True)
class Bar:
    label: str
    value: float
    text: str
    """The value in words, beside the bar."""
    look: int = 2


@dataclass(frozen=True)
class BarChart:
    """One row a bar; those that do not fit are left out from the end."""

    bars: Sequence[Bar] = ()
    log: bool = False
    empty: str = "Nothing to plot yet."
    label: str = ""
