"""Small plans, and ways to look at what a study stored."""

import csv
import json
import shutil
from pathlib import Path

from gscp_tui.studies import control
from gscp_tui.studies.store import STUDIES, Study

SMALL = """
name = "small"
reference = "additive"
seeds = 2

[generate]
states = [1e4, 1e8]
draws = 10

[[solver]]
name = "ga"
population = [6, 20]
generations = 10

[[figure]]
y = "deviation"
"""
SMALL_TRIALS = 2 * 10 * (1 + 2 * 2)

ENDLESS = """
name = "endless"
files = ["sample:interpreters"]
reference = false
[[solver]]
name = "ga"
time_limit = 3000
[[figure]]
"""

MINE = """
def walk(problem, rng, steps: int = 1):
    genes = rng.integers(0, problem.m + 1, (8, problem.n))
    while True:
        genes[:, rng.integers(problem.n, size=steps)] = 0
        genes = problem.repair(genes)
        problem.evaluate(genes)
        yield genes
"""
OWN_PLAN = """
reference = false
seeds = 2
generate = { states = 1e20, feasible = true, draws = 3 }
solver = { name = "mine.py:walk", steps = [1, 3], evaluations = 400 }
"""


def created(text, **options):
    return control.create(text, name="study", base=Path(), **options)


def stored_fixture(name="k9f3jv"):
    """A study in the first stored format, interrupted after five of its seven trials."""
    return Study(shutil.copytree(Path(__file__).parent / "fixtures" / "version1", STUDIES.path / name))


def stored_lines(study):
    """Straight from the file, so that a doubled trial shows."""
    data = study.files.trials.read_bytes() if study.files.trials.exists() else b""
    return [json.loads(line) for line in data.split(b"\n")[:-1]]


def without_timings(lines):
    timeless = [
        {key: value for key, value in line.items() if key not in ("seconds", "wall")} for line in lines
    ]
    for line in timeless:
        if "progress" in line:
            line["progress"] = line["progress"] | {"seconds": None}
    return sorted(timeless, key=lambda line: line["trial"])


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
