"""A study's figures as files for a paper."""

import textwrap
from typing import Any

import numpy as np

from gscp_tui.formats.pictures import COLOURS, DASHES, Pictures, new_axes, rendered
from gscp_tui.model.text import printable, shortened
from gscp_tui.studies.figures import Figure
from gscp_tui.studies.layout import LONGEST_NAME, Layout, layout_of

KINDS = ("svg", "png")
_MARKERS = "os^Dv<>PX"
_HATCHES = ("", "//", "..", "xx")


def pictures_of(figure: Figure) -> Pictures:
    """The figure in each of ``KINDS``, as wide as a page's text."""
    layout = layout_of(figure)
    with new_axes() as axes:
        draw = {"means": _means, "box": _boxes}.get(layout.kind, _curve)
        _add_legend(axes, layout, [draw(axes, layout, k) for k in range(len(layout.lines))])
        _label_axes(axes, layout)
        footnote = [layout.samples, *textwrap.wrap(" ".join(layout.notes), 105)]
        return rendered(axes, KINDS, shortened(figure.spec.title, 80), "\n".join(footnote))


def _means(axes: Any, layout: Layout, k: int) -> Any:
    line = layout.lines[k]
    y, low, high = np.array(line.y), np.array(line.low), np.array(line.high)
    if layout.log_y:
        low = np.where(low > 0, low, y / 1000)  # an interval that reaches 0 runs off the axis
    return axes.errorbar(
        line.x,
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


def _curve(axes: Any, layout: Layout, k: int) -> Any:
    line, colour = layout.lines[k], COLOURS[k % len(COLOURS)]
    axes.fill_between(
        line.x,
        line.low,
        line.high,
        np.isfinite(line.high),
        step="post",
        color=colour,
        alpha=0.18,
        linewidth=0,
    )
    look = {"color": colour, "linestyle": DASHES[k % len(DASHES)], "marker": _MARKERS[k % len(_MARKERS)]}
    return axes.step(line.x, line.y, where="post", linewidth=1.2, markersize=4, markevery=[-1], **look)[0]


def _boxes(axes: Any, layout: Layout, k: int) -> Any:
    line, colour = layout.lines[k], COLOURS[k % len(COLOURS)]
    numbers = np.minimum([line.least, line.low, line.y, line.high, line.most], _off_the_plot(layout))
    for x, median in zip(line.x, line.y, strict=True):
        if median == np.inf:
            place = {"ha": "center", "va": "top", "transform": axes.get_xaxis_transform()}
            axes.text(x, 0.98, "no\ncover", fontsize=7, **place)
    drawn = axes.bxp(
        [dict(zip(("whislo", "q1", "med", "q3", "whishi"), box, strict=True)) for box in numbers.T],
        line.x,
        widths=0.7 * layout.slot,
        showfliers=False,
        manage_ticks=False,
        patch_artist=True,
        boxprops={"facecolor": (colour, 0.25), "edgecolor": colour, "hatch": _HATCHES[k % len(_HATCHES)]},
        medianprops={"color": colour, "linewidth": 2, "solid_capstyle": "butt"},
        whiskerprops={"color": colour},
        capprops={"color": colour},
    )
    return drawn["boxes"][0]


def _off_the_plot(layout: Layout) -> float:
    return 100 * max(layout.heights, default=0) + 100


def _add_legend(axes: Any, layout: Layout, drawn: list[Any]) -> None:
    if named := [k for k, line in enumerate(layout.lines) if line.label][:24]:
        labels = [textwrap.fill(shortened(layout.lines[k].label, LONGEST_NAME), 48) for k in named]
        axes.legend([drawn[k] for k in named], labels, frameon=False, fontsize=8, ncols=1 + len(named) // 9)


def _label_axes(axes: Any, layout: Layout) -> None:
    from matplotlib.ticker import FuncFormatter, NullFormatter, NullLocator

    axes.set(xlabel=printable(layout.x_label), ylabel=layout.y_label)
    plain = FuncFormatter(lambda value, _: f"{value:,.12g}")
    if layout.kind == "ecdf":
        axes.set_ylim(-3, 103)
    elif layout.kind != "means":
        _fit_heights(axes, layout)
        axes.yaxis.set_major_formatter(plain)
        axes.yaxis.set_minor_formatter(NullFormatter())
    elif layout.log_y:
        axes.set_yscale("log")
        means = [value for line in layout.lines for value in line.y if value > 0]
        lows = [value for line in layout.lines for value in line.low if value >= min(means) / 10]
        axes.set_ylim(bottom=min(means + lows) / 1.5)
        axes.yaxis.set_major_formatter(plain)
        axes.yaxis.set_minor_formatter(NullFormatter())
    elif layout.from_zero:
        top = axes.get_ylim()[1]
        axes.set_ylim(-0.03 * top, top)
    if layout.log_x:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
        axes.xaxis.set_major_formatter(plain)
    if layout.categories:
        room = 60 // len(layout.categories)
        slant = {"rotation": 30, "ha": "right"} if room < min(12, max(map(len, layout.categories))) else {}
        names = [textwrap.fill(name, 36 if slant else max(1, room)) for name in layout.categories]
        axes.set_xticks(layout.ticks, names, **slant)
        axes.set_xlim(-0.5, len(layout.ticks) - 0.5)
    elif len(layout.ticks) <= 8 and layout.kind == "means":
        axes.set_xticks(layout.ticks, [f"{tick:g}" for tick in layout.ticks])


def _fit_heights(axes: Any, layout: Layout) -> None:
    """Per cents that span widely get an axis that is linear up to 1, and logarithmic from there."""
    low, high = min(layout.heights, default=0), max(layout.heights, default=0)
    room = 2.5 if layout.kind == "box" and any(np.inf in line.y for line in layout.lines) else 1  # for words
    if layout.log_y:
        axes.set(yscale="log", ylim=(low / 1.3, high * 1.3 * room))
    elif layout.in_per_cent and high >= 20:
        axes.set_yscale("symlog", linthresh=1, linscale=0.5)
        axes.set_ylim(-0.1, high * 1.4 * room)
    else:
        low = 0 if layout.from_zero else low
        span = high - low or high or 1
        axes.set_ylim(low - 0.03 * span, high + 0.1 * room * span)
