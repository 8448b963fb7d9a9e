"""A study's figures as files for a paper."""

from typing import Any

import numpy as np

from gscp_tui.formats.pictures import COLOURS, DASHES, Pictures, new_axes, rendered
from gscp_tui.model.text import printable, shortened
from gscp_tui.studies.figures import Figure
from gscp_tui.studies.layout import Layout, layout_of

KINDS = ("svg", "png")
_MARKERS = "os^Dv<>PX"


def pictures_of(figure: Figure) -> Pictures:
    """The figure in each of ``KINDS``, as wide as a page's text."""
    layout = layout_of(figure)
    with new_axes() as axes:
        _draw_lines(axes, layout)
        _label_axes(axes, layout)
        return rendered(axes, KINDS, shortened(figure.spec.title, 80), layout.samples)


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
                color=COLOURS[k % len(COLOURS)],
                marker=_MARKERS[k % len(_MARKERS)],
                linestyle="none" if layout.categories else DASHES[k % len(DASHES)],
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
