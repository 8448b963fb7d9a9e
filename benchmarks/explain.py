"""How soon `explain` proves every resource's worth, and `--alternatives 10` its list."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.report import machine, table
from benchmarks.solvers.draws import draws

KINDS = ("paper-50x200", "wage-20x100")


def timed(home: Path, *words: object) -> tuple[float, float, Any]:
    """The whole command's seconds, by the clock and of processor time, and its JSON."""
    command = [sys.executable, "-m", "gscp_tui", *map(str, words), "--json"]
    began, before = time.perf_counter(), os.times()
    output = subprocess.check_output(command, env=os.environ | {"GSCP_TUI_HOME": str(home)})
    after = os.times()
    used = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - began, used, json.loads(output)


def row(path: Path, home: Path) -> tuple[str, ...]:
    timed(home, "solve", path)
    seconds, used, answers = zip(*(timed(home, "explain", "last") for _ in range(3)), strict=True)
    proven = min(sum(each["proven"] for each in answer) for answer in answers)
    ranked = timed(home, "solve", path, "--alternatives", 10, "--jobs", 1)[2]
    return (
        path.stem,
        f"{statistics.median(seconds):.1f} s",
        f"{statistics.median(used):.1f} s",
        f"{proven} of {len(answers[0])}",
        f"{ranked['seconds']:.1f} s" + ("" if ranked["alternatives_proven"] else ", unproven"),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder with bench/paper-50x200.json; else like draws")
    data = parser.parse_args().data
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = [
            data / f"bench/{kind}.json" if data else next(draws(kind, 1, folder, folder)) for kind in KINDS
        ]
        table(
            ("instance", "explain", "processor time", "proven", "10 alternatives"),
            (row(path, folder) for path in paths),
        )


if __name__ == "__main__":
    main()
