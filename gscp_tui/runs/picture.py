"""The curves of runs as a figure for a paper."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.endings import ending, output_as
from gscp_tui.formats.pictures import COLOURS, DASHES, KINDS, font_advice, new_axes, rendered
from gscp_tui.model.text import counted, shortened
from gscp_tui.runs import wording
from gscp_tui.runs.comparing import Band, Seeds, band_of, by_setting, needs_log_x
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.runs.store.known import best_known_for_run

_MOST_IN_LEGEND = 16


def is_picture(path: str | Path) -> bool:
    return ending(path)[1:] in KINDS


def write_picture(
    runs: Sequence[Run],
    path: str | Path,
    overwrite: bool = False,
    by_time: bool | None = None,
    log_x: bool | None = None,
) -> str | None:
    """Returns any advice on fonts.

    By default x is steps for runs of one genetic solver, and logarithmic if that shows more.
    """
    if not is_picture(path):
        raise InputError(f"a picture's name ends in {', '.join('.' + kind for kind in KINDS)}", file=path)
    listed = [ListedRun(run, run.info(), run.status()) for run in runs]
    first = listed[0].info
    one_solver = all(each.info.settings.solver == first.settings.solver for each in listed)
    by_time = not (one_solver and first.settings.spec.generational) if by_time is None else by_time
    groups = by_setting(listed)
    bands = [band_of(each.runs, [run.history() for run, _, _ in each.runs], by_time) for each in groups]
    if all(np.isnan(band.low).all() for band in bands):
        raise InputError(
            "there is no curve to draw, since no cover has been found; a .csv file has the fitness"
        )
    if log_x is None:
        log_x = any(needs_log_x(band.x, band.low) for band in bands)
    one_instance = len({each.info.digest for each in listed}) == 1
    with new_axes() as axes:
        for look, (seeds, band) in enumerate(zip(groups, bands, strict=True)):
            _draw_seeds(axes, seeds, band, look, by_time, len(groups) == 1)
        if one_instance:
            _draw_known(axes, first.id)
        step = first.settings.spec.step_name if one_solver else "step"
        _label(axes, "time (s)" if by_time else step, log_x)
        note = "lines: median of the seeds; bands: best to worst" * any(len(each.runs) > 1 for each in groups)
        kind = ending(path)[1:]
        drawn = rendered(axes, [kind], shortened(first.instance, 70) if one_instance else "", note)
    inputs = [each for _, info, _ in listed for each in info.inputs]
    with output_as(ending(path), path, overwrite=overwrite, inputs=inputs) as file:
        file.write(drawn.files[kind])
    return font_advice(drawn.no_font) if drawn.no_font else None


def _draw_seeds(axes: Any, seeds: Seeds, band: Band, look: int, by_time: bool, with_changes: bool) -> None:
    colour, count = COLOURS[look % len(COLOURS)], len(seeds.runs)
    label = shortened(seeds.label, 60) + f" ({counted(count, 'seed')})" * (count > 1)
    style = {"color": colour, "linestyle": DASHES[look % len(DASHES)], "linewidth": 1.3}
    axes.step(band.x, band.median, where="post", label=f" {label}", **style)  # a leading _ would hide a label
    if count > 1:
        axes.fill_between(band.x, band.low, band.high, step="post", color=colour, alpha=0.18, linewidth=0)
    for change in seeds.runs[0].info.settings.changes:
        at = change.seconds if by_time else change.step
        axes.axvline(at, color=colour, linewidth=0.6, linestyle=":")
        if with_changes:
            place = {"transform": axes.get_xaxis_transform(), "ha": "right", "va": "center"}
            axes.text(at, 0.5, wording.changed(change), rotation=90, fontsize=7, color="0.35", **place)


def _draw_known(axes: Any, run_id: str) -> None:
    known = best_known_for_run(run_id)
    if known.cost is not None and known.is_telling:
        word = "optimum" if known.bound == known.cost else "best known"
        axes.axhline(
            known.cost,
            color="0.2",
            linewidth=0.8,
            linestyle="--",
            label=f" {word} {wording.amount(known.cost)}",
        )
    if known.bound and known.bound != known.cost:
        axes.axhline(
            known.bound,
            color="0.5",
            linewidth=0.8,
            linestyle=":",
            label=f" bound {wording.amount(known.bound)}",
        )


def _label(axes: Any, across: str, log_x: bool) -> None:
    from matplotlib.ticker import FuncFormatter, NullFormatter

    axes.set(xlabel=across, ylabel="cost of the best cover")
    if log_x:
        axes.set_xscale("log")
        axes.xaxis.set_minor_formatter(NullFormatter())
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    lines, labels = axes.get_legend_handles_labels()
    axes.legend(lines[:_MOST_IN_LEGEND], labels[:_MOST_IN_LEGEND], frameon=False, fontsize=8)
