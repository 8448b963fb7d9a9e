"""Prints studies: as a list, as JSON, and as plots with their numbers."""

import shutil
import sys
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from rich.console import Console

from gscp_tui.cli.terminal import print_table
from gscp_tui.display.drawing import draw_chart
from gscp_tui.display.studies import chart_of, failures, progress_text, table_of, title_of
from gscp_tui.display.terminal import locale_is_utf8
from gscp_tui.formats.pictures import font_advice
from gscp_tui.model.text import counted, printable
from gscp_tui.studies.figures import Figure, figures_of
from gscp_tui.studies.layout import layout_of
from gscp_tui.studies.output import Written, written_in
from gscp_tui.studies.store import Study

_PLOT_ROWS, _WIDEST_PLOT = 16, 100


def as_json(study: Study, out: Path, with_figures: bool = False) -> dict[str, Any]:
    info = study.info
    facts = {"study": study.id, "name": info.name, "quick": info.quick, "trials": info.trials}
    facts |= {**asdict(study.progress()), "out": str(out)}
    if with_figures:
        facts["files"] = written.files if (written := written_in(out, study)) else []
        facts["figures"] = [_figure_json(figure) for figure in study.figures()]
    return facts


def _figure_json(figure: Figure) -> dict[str, Any]:
    spec = figure.spec
    points = [
        {"x": point.x, "series": dict(zip(spec.series, point.series, strict=True))}
        | {name: getattr(point, field) for field, name in figure.columns.items()}
        for point in figure.points
    ]
    return {
        "name": spec.name,
        "title": spec.title,
        "kind": spec.kind,
        "x": spec.x,
        "y": spec.y,
        "points": points,
    }


def print_list(studies: list[Study]) -> None:
    if not studies:
        print("No studies yet. 'gscp-tui study paper --quick' runs one.")
        return
    rows = []
    for study in studies:
        info, progress = study.info, study.progress()
        began = time.strftime("%Y-%m-%d %H:%M", time.localtime(info.created))
        rows.append([study.id, title_of(info), began, progress.state, progress_text(info, progress)])
    print_table(["study", "name", "started", "state", "progress"], rows)


def print_study(study: Study, out: Path) -> None:
    records, progress = study.records().values(), study.progress()
    for figure in figures_of(study.plan, records) if records else ():
        _print_figure(figure)
    for line in failures(records):
        print(printable(line))
    state = f"{title_of(study.info)}, study {study.id}: {progress.state}"
    print(printable(f"{state}; {progress_text(study.info, progress)}"))
    if progress.state == "failed":
        print(printable(f"Cause: {progress.note}"))
    if (written := written_in(out, study)) and (progress.state != "running" or out != study.out):
        _print_written(written, out, len(records))


def _print_written(written: Written, out: Path, stored: int) -> None:
    kinds = "CSV, SVG and PNG" if written.has_pictures else "CSV"
    as_of = "" if written.trials == stored else f", as of {counted(written.trials, 'trial')}"
    print(printable(f"{kinds} files are in {out}{as_of}"))
    if not written.trials:
        print("No trial had ended, so they hold only headings, and there are no pictures.")
    elif written.no_font:
        print(f"note: {font_advice(written.no_font)}")


def _print_figure(figure: Figure) -> None:
    width = min(_WIDEST_PLOT, shutil.get_terminal_size().columns)
    console = Console(width=width, highlight=False)
    ascii_only = not (locale_is_utf8() and "utf" in sys.stdout.encoding.lower())
    plain = console.no_color or console.color_system is None
    print(printable(f"{figure.spec.name}: {figure.spec.title}"))
    for line in draw_chart(chart_of(figure), width, _PLOT_ROWS, ascii_only, markers=plain):
        line.rstrip()
        with console.capture() as captured:
            console.print(line, end="", soft_wrap=True)
        print(captured.get())
    header, rows = table_of(figure)
    print_table(header, rows, right=range(1 if figure.spec.series else 0, len(header)))
    layout = layout_of(figure)
    for note in [layout.samples] * (layout.kind != "means") + layout.notes:
        print(printable(note))
    print()
