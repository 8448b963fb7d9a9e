"""Whether long runs pay: the best covers of `memetic` and of `auto` as their time grows."""

import argparse
import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.report import machine, table
from gscp_tui import Instance, load
from gscp_tui.solvers.catalog import usable_cores
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings


def costs(instance: Instance, settings: Settings, marks: list[float]) -> Iterator[float]:
    """Of one run at each mark. Neither solver plans by its limit, so a long run holds the short ones."""
    search = Search(instance, settings)
    try:
        for mark in marks:
            search.settings = settings.changed(time_limit=mark)
            while not search.ending:
                search.advance()
            yield search.cost if search.status in ("optimal", "feasible") else np.inf
    finally:
        search.suspend()


def mean_costs(solver: str, path: Path, args: argparse.Namespace) -> np.ndarray:
    runs = (Settings(solver, {"jobs": args.jobs, "seed": seed}) for seed in args.seeds)
    return np.mean([list(costs(load(path), each, sorted(args.seconds))) for each in runs], axis=0)


def row(path: Path, args: argparse.Namespace) -> list[str]:
    """The two solvers run at the same time if there are cores for both."""
    at_once, marks = min(2, max(1, usable_cores() // args.jobs)), sorted(args.seconds)
    with ProcessPoolExecutor(at_once, multiprocessing.get_context("spawn")) as pool:
        memetic, auto = pool.map(partial(mean_costs, path=path, args=args), ("memetic", "auto"))
    return [
        path.name.partition(".")[0],
        *(f"{ours:,.1f} / {theirs:,.1f}" for ours, theirs in zip(memetic, auto, strict=True)),
        f"{np.count_nonzero(np.diff(memetic) < 0)} of {len(marks) - 1}",
        f"{memetic[-1] / auto[-1] - 1:+.2%}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, nargs="+", default=[10, 60, 300])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2], help="costs are their means")
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    print(f"{machine()}, jobs for each: {args.jobs}")
    marks = [f"memetic / auto, {mark:g} s" for mark in sorted(args.seconds)]
    header = ["instance", *marks, "stretches in which memetic gained", "memetic over auto at the end"]
    table(header, (row(path, args) for path in args.files))


if __name__ == "__main__":
    main()
