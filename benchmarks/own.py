"""The door for own algorithms: the template beside pymoo and beside a bare loop, and ``aco`` beside ``ga``.

python -m benchmarks.own --data DIR [--parts rates colony] [--earlier CHECKOUT]
"""

import argparse
import csv
import itertools
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.paper import run_pymoo
from benchmarks.report import machine, table
from gscp_tui import Instance, load, solve
from gscp_tui.solvers.own.problem import GeneProblem
from gscp_tui.solvers.own.template import evolve

RATED = ("paper-10x40", "paper-50x200", "paper-200x1000")
_ROUNDS = 2
_GA_RATE = """
import gscp_tui, sys
result = gscp_tui.solve(gscp_tui.load(sys.argv[1]), "ga", time_limit=2)
print(result.evaluations / result.seconds)
"""


def _rate(work: Callable[[], int]) -> float:
    began = time.perf_counter()
    return work() / (time.perf_counter() - began)


def _bare(instance: Instance, generations: int) -> int:
    problem = GeneProblem(instance)
    for _ in itertools.islice(evolve(problem, np.random.default_rng(1)), generations):
        pass
    return problem.evaluations


def _rates(instance: Instance, seconds: float) -> list[str]:
    """The three take turns, and the best round of each counts. The stored run is timed whole."""
    generations = solve(instance, evolve, time_limit=seconds).generations or 1
    works: list[Callable[[], int]] = [
        lambda: solve(instance, evolve, generations=generations, store=True).evaluations or 0,
        lambda: _bare(instance, generations),
        lambda: run_pymoo(instance, 150)[0],
    ]
    door, bare, pymoo = np.max([[_rate(work) for work in works] for _ in range(_ROUNDS)], axis=0)
    return [
        *(f"{each:,.0f}" for each in (door, bare, pymoo)),
        f"{bare / door - 1:+.1%}",
        f"{door / pymoo:.1f}",
    ]


def rates(args: argparse.Namespace) -> None:
    header = ["evaluations a second", "stored run", "bare loop", "pymoo", "time of the door", "times pymoo"]
    with tempfile.TemporaryDirectory() as home:
        os.environ["GSCP_TUI_HOME"] = home
        table(
            header, ([name, *_rates(load(args.data / f"bench/{name}.json"), args.seconds)] for name in RATED)
        )


def _ga_rate(checkout: Path, path: Path) -> float:
    command, environment = (
        [sys.executable, "-c", _GA_RATE, str(path)],
        os.environ | {"PYTHONPATH": str(checkout)},
    )
    return float(subprocess.check_output(command, cwd=checkout, env=environment))


def earlier(args: argparse.Namespace) -> None:
    def row(name: str) -> list[str]:
        path, checkouts = (args.data / f"bench/{name}.json").absolute(), (Path.cwd(), args.earlier)
        now, then = np.max([[_ga_rate(each, path) for each in checkouts] for _ in range(_ROUNDS)], axis=0)
        return [name, f"{now:,.0f}", f"{then:,.0f}", f"{now / then:.2f}"]

    if args.earlier:
        table(["ga's evaluations a second", "now", "earlier", "ratio"], map(row, RATED))


def _cost(path: Path, seconds: float, solver: str, given: dict[str, float]) -> float:
    cost = solve(load(path), solver, time_limit=seconds, **given).cost
    return math.inf if cost is None else cost


def colony(args: argparse.Namespace) -> None:
    """Each figure is the cost above the best known. All three use one core, so they run two at a time."""
    with (args.data / "bench/reference.csv").open() as file:
        best = {row["instance"]: float(row["best_known"]) for row in csv.DictReader(file)}
    contenders = [("aco", {}), ("aco", {"alpha": 0}), ("ga", {})]
    with ProcessPoolExecutor(2) as pool:
        found = {
            name: [
                pool.submit(_cost, args.data / f"bench/{name}.json", args.seconds, *each)
                for each in contenders
            ]
            for name in best
        }
        excess = {name: [each.result() / best[name] - 1 for each in costs] for name, costs in found.items()}
    rows = [
        [name, *(f"{each:.1%}" if each < math.inf else "no cover" for each in row)]
        for name, row in excess.items()
    ]
    table([f"after {args.seconds:g} s", "aco", "without pheromone", "ga"], rows)
    level = sum(aco <= ga for aco, _, ga in excess.values())
    means = [statistics.mean(row[k] for row in excess.values()) for k in (0, 1)]
    print(f"\naco is cheaper than ga or level on {level} of {len(best)}.")
    print(f"Its mean is {means[0]:.1%} with the pheromone, and {means[1]:.1%} without.")


PARTS = {"rates": rates, "earlier": earlier, "colony": colony}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds bench/")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--earlier", type=Path, help="a checkout of another commit, whose ga to compare with")
    parser.add_argument("--seconds", type=float, default=10.0)
    arguments = parser.parse_args()
    print(machine())
    for part in arguments.parts:
        PARTS[part](arguments)
