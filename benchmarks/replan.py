"""Replanning beside a plain solve on the kinds of ``rules.csv``, with three placed resources left out."""

import argparse
import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.report import machine, table
from gscp_tui import load, solve
from gscp_tui.model.edits import left_out


def row(path: Path, seconds: float) -> list[object]:
    instance = load(path)
    monday = solve(instance, time_limit=seconds / 2, jobs=1)
    placed = sorted({name for team in (monday.assignment or {}).values() for name in team})
    for name in np.random.default_rng(1).choice(placed, 3, replace=False):
        instance = left_out(instance, str(name))
    plain, replan = (
        solve(instance, time_limit=seconds, jobs=1, keep_close_to=each) for each in (None, monday)
    )
    changes = f"{replan.changes} {'proven' if replan.changes_proven else 'not proven'}"
    ratio = f"{replan.seconds / plain.seconds:.2f}"
    return [path.stem, f"{plain.seconds:.2f} s, {plain.status}", f"{replan.seconds:.2f} s", ratio, changes]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds bench/")
    parser.add_argument("--seconds", type=float, default=6.0, help="the limit of each")
    args = parser.parse_args()
    with (args.data / "bench/rules.csv").open() as file, tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, args.data / "bench/draw.py", folder], check=True, capture_output=True)
        paths = [Path(folder, f"{each['instance']}.json") for each in csv.DictReader(file)]
        print(machine())
        table(
            ["instance", "plain solve", "replan", "ratio", "new placements"],
            (row(each, args.seconds) for each in paths),
        )
