"""Times the built-in studies and the local pool, and prints the table of each figure.

    python -m benchmarks.studies [--quick] [--only paper|companion|scaling] [--page FILE.md]

Every time is that of the whole command, with compiled kernels and with figure files.
"""

import argparse
import contextlib
import io
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.report import machine, table
from gscp_tui import generate, solve
from gscp_tui.display.studies import span_text, value_text
from gscp_tui.solvers.compiling.loading import load_compiled
from gscp_tui.studies.figures import Figure, Point
from gscp_tui.studies.layout import level_text
from gscp_tui.studies.store import find_study

TRIAL_SECONDS = 0.1
SCALING_PLAN = """
reference = false
generate = {{ groups = 10, resources = 60, feasible = true, draws = {draws} }}
solver = {{ name = "ga", generations = {generations} }}
figure = {{ y = "seconds" }}
"""


def timed(*words: object) -> float:
    began = time.perf_counter()
    command = [sys.executable, "-m", "gscp_tui", "study", *map(str, words)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def scaling(folder: Path, draws: int) -> list[object]:
    """The trials are a fixed amount of work: under a time limit, two workers would scale even on one core."""
    instance = generate(10, 60, feasible=True)
    probe = min(solve(instance, "ga", generations=1000).seconds for _ in range(5))
    plan = folder / "scaling.toml"
    plan.write_text(SCALING_PLAN.format(draws=draws, generations=round(1000 * TRIAL_SECONDS / probe)))
    one = timed(plan, "--jobs", 1)
    each = find_study("last").figures()[0].points[0].value
    two = timed(plan, "--jobs", 2)
    work = f"two workers against one, {draws} trials of {each:.2f} s"
    return [work, f"{one / two:.2f} times ({one:.1f} s, {two:.1f} s)"]


def study_row(name: str, flags: list[str]) -> list[object]:
    seconds = timed(name, *flags, "--jobs", 2)
    work = f"`{' '.join(['study', name, *flags])}`, {find_study('last').info.trials:,} trials"
    return [work, f"{seconds:.1f} s"]


def timings(parts: list[str], quick: bool, folder: Path, found: dict[str, str]) -> Iterator[list[object]]:
    """Runs the parts, and leaves the tables of each study's figures in ``found``."""
    for name in [part for part in parts if part != "scaling"]:
        if name == "paper" or quick:
            yield study_row(name, ["--quick"])
        if not quick:
            yield study_row(name, [])
        found[f"{name} machine"] = f"Measured on {machine()}, with two workers."
        for figure in find_study("last").figures():
            found[f"{name} {figure.spec.name}"] = figure_table(figure)
    if "scaling" in parts:
        yield scaling(folder, 40 if quick else 300)


def figure_table(figure: Figure) -> str:
    """A row for each x and a column for each series."""
    lines = figure.lines()
    at = {(label, point.x): point for label, points in lines.items() for point in points}
    rows = [
        [level_text(figure.spec.x, x), *(cell(figure, at[label, x]) for label in lines)]
        for x in dict.fromkeys(point.x for point in figure.points)
    ]
    with contextlib.redirect_stdout(io.StringIO()) as text:
        table([figure.spec.x, *(label or figure.spec.y_label for label in lines)], rows)
    return text.getvalue().strip()


def cell(figure: Figure, point: Point) -> str:
    if not point.n:
        return "n=0"
    cut_short = f", {point.timed_out} timed out" if point.timed_out and figure.spec.y == "seconds" else ""
    interval = span_text(figure, point, ["low", "high"])
    return f"**{value_text(figure, point.value)}** ({interval}; n={point.n}{cut_short})"


def update(page: Path, found: dict[str, str]) -> None:
    """Replaces what stands between ``<!-- paper figure1 -->``, or the like, and the next ``<!-- end -->``."""

    def renewed(block: re.Match[str]) -> str:
        return f"<!-- {block[1]} -->\n\n{found[block[1]]}\n\n<!-- end -->" if block[1] in found else block[0]

    text = page.read_text(encoding="utf-8")
    page.write_text(re.sub(r"<!-- (\w+ \w+) -->.*?<!-- end -->", renewed, text, flags=re.S), encoding="utf-8")


def main() -> None:
    parts = ["paper", "companion", "scaling"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="a smoke test; start-up then hides the scaling")
    parser.add_argument("--only", action="append", choices=parts, help="run this part; may be repeated")
    parser.add_argument("--page", type=Path, help="write the figures' tables into this page")
    parser.add_argument("--data", help="unused: every instance is generated")
    args = parser.parse_args()
    parts = args.only or parts
    print(machine())
    for solver in ("ga", "additive", *(("memetic", "auto") if "companion" in parts else ())):
        load_compiled(solver)
    found: dict[str, str] = {}
    with tempfile.TemporaryDirectory() as folder:
        os.environ["GSCP_TUI_HOME"] = folder
        table(["Work", "Measured"], timings(parts, args.quick, Path(folder), found))
    if args.page:
        update(args.page, found)
    for name, text in found.items():
        print(f"\n{name}\n\n{text}")


if __name__ == "__main__":
    main()
