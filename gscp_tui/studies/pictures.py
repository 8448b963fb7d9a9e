"""Figure files for a paper, through matplotlib, which is an optional extra."""

import io
import warnings
from importlib.util import find_spec
from typing import Any

import numpy as np

from gscp_tui.model.text import printable, shortened
from gscp_tui.studies.figures import Figure
from gscp_tui.studies.layout import Layout, layout_of

KINDS = ("svg", "png")
# Okabe and Ito's colours, with markers and dashes that also differ in grey print.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^Dv<>PX"
_DASHES = ("-", "--", "-.", ":")
_STYLE: Any = {"font.size": 9, "text.parse_math": False, "text.usetex": False, "svg.hashsalt": "gscp-tui"}


def can_draw() -> bool:
    return find_spec("matplotlib") is not None


def pictures_of(figure: Figure) -> dict[str, bytes]:
    """The figure in each of ``KINDS``, as wide as a page's text."""
    import matplotlib
    from matplotlib.figure import Figure as Page

    layout, pictures = layout_of(figure), {}
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"):  # of glyphs a font lacks
        page = Page(figsize=(6.0, 3.8), layout="constrained")
        axes = page.subplots()
        _draw_lines(axes, layout)
        _label_axes(axes, layout)
        axes.set_title(shortened(figure.spec.title, 80), loc="left", fontweight="bold", fontsize=10)
        page.supxlabel(layout.samples, x=0.99, ha="right", fontsize=7.5, color="0.35")
        for kind in KINDS:
            data = io.BytesIO()
            page.savefig(data, format=kind, dpi=300, metadata={"Date": None} if kind == "svg" else None)
            pictures[kind] = data.getvalue()
    return pictures


def _draw_lines(axes: Any, layout: Layout) -> None:
    drawn = []
    for k, line in enumerate(layout.lines):
        y, low, high = np.array(line.y), np.array(line.low), np.array(line.high)
        if layout.log_y:
            low = np.where(low > 0, low, y / 1000)  # an interval that reaches 0 runs off the axis
        beside = 0.5 * ((k + 0.5) / len(layout.lines) - 0.5) if layout.categories else 0.0
        drawn.append(
            axes.errorbar(
                np.array(line.x) + beside,
                y,
                yerr=np.nan_to_num([y - low, high - y]).clip(0),
                color=_COLOURS[k % len(_COLOURS)],
                marker=_MARKERS[k % len(_MARKERS)],
                linestyle="none" if layout.categories else _DASHES[k % len(_DASHES)],
                markersize=4,
                linewidth=1.2,
                elinewidth=0.8,
                capsize=2.5,
            )
        )
    labels = [shortened(line.label, 40) for line in layout.lines]
    if any(labels):
        axes.legend(drawn[:24], labels[:24], frameon=False, fontsize=8, ncols=1 + len(labels[:24]) // 9)


def _label_axes(axes: Any, layout: Layout) -> None:
    from matplotlib.ticker import FuncFormatter, NullFormatter, NullLocator

    axes.set(xlabel=printable(layout.x_label), ylabel=layout.y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="0.9", linewidth=0.6)
    means = [value for line in layout.lines for value in line.y if value > 0]
    if layout.log_y:
        axes.set_yscale("log")
        lows = [value for line in layout.lines for value in line.low if value >= min(means) / 10]
        axes.set_ylim(bottom=min(means + lows) / 1.5)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    elif layout.from_zero:
        top = axes.get_ylim()[1]
        axes.set_ylim(-0.03 * top, top)
    if layout.log_x:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    if layout.categories:
        slant = {"rotation": 30, "ha": "right"} if sum(map(len, layout.categories)) > 60 else {}
        axes.set_xticks(layout.ticks, layout.categories, **slant)
        axes.set_xlim(-0.5, len(layout.ticks) - 0.5)
    elif len(layout.ticks) <= 8:
        axes.set_xticks(layout.ticks, [f"{tick:g}" for tick in layout.ticks])
