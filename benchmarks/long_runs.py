"""Whether long runs pay: the best covers of `memetic` and of `auto` as their time grows."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.report import machine, table
from gscp_tui import Instance, load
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


def row(path: Path, args: argparse.Namespace) -> list[str]:
    instance, marks = load(path), sorted(args.seconds)
    memetic, auto = (
        np.median(
            [
                list(costs(instance, Settings(solver, {"jobs": args.jobs, "seed": seed}), marks))
                for seed in args.seeds
            ],
            axis=0,
        )
        for solver in ("memetic", "auto")
    )
    return [
        path.name.partition(".")[0],
        *(f"{ours:,.10g} / {theirs:,.10g}" for ours, theirs in zip(memetic, auto, strict=True)),
        f"{np.count_nonzero(np.diff(memetic) < 0)} of {len(marks) - 1}",
        f"{memetic[-1] / auto[-1] - 1:+.2%}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, nargs="+", default=[10, 60, 300])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1], help="with several, costs are medians")
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    print(f"{machine()}, {args.jobs} jobs")
    marks = [f"memetic / auto, {mark:g} s" for mark in sorted(args.seconds)]
    header = ["instance", *marks, "stretches in which memetic gained", "memetic over auto at the end"]
    table(header, (row(path, args) for path in args.files))


if __name__ == "__main__":
    main()
