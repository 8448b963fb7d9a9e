"""What each of `auto`'s methods earns, and what a second job does."""

import tempfile
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from benchmarks.report import table
from benchmarks.solvers.measure import Run, geometric_mean, median_of_seeds, ours
from benchmarks.solvers.random_shapes import draw
from benchmarks.solvers.rules import drawn
from gscp_tui import Instance, load
from gscp_tui.solvers.auto.solver import Auto
from gscp_tui.solvers.auto.strategy import Strategy

_SEEDS = 2
_LONG_PROOFS = "multicover-1x1000", "classes-140x620"


class Method(NamedTuple):
    cases: tuple[str | int, ...]
    """Where it is at work: files under ``--data``, kinds of ``draw.py``, and the seeds of random shapes."""
    group: str = ""
    values: dict[str, float] | None = None
    """The parameters that switch it off. With none, it is a task."""


_WIDE = "bench/wide-20x300.json", "bench/widewage-20x300.json"
_METHODS = {
    "by group": Method((*_WIDE, 47)),
    "HiGHS": Method(("classes-140x620", 76, 117)),
    "local search": Method(("bench/widewage-20x300.json", "regional-2000x8000", "bids-80x200", 134)),
    "neighbourhoods": Method(("bench/wide-20x300.json", "regional-2000x8000", "bids-80x200", 39, 89)),
    "swaps": Method(("data/unicost/scpcyc09.txt.gz", "data/pace/heuristic_056.hgr.gz")),
    "refinement": Method(("data/orlib/rail507.txt", "data/orlib/scpnrg2.txt")),
    "Boolean LP": Method(("classes-140x620", 76, 52), "highs", {"lp_runs": 0}),
    "cores for HiGHS": Method(("classes-140x620", 76, 109), "highs", {"most_core": 0}),
    "restarts": Method(("bench/imdb-500x2176.json",), "proof", {"restarts": 0}),
    "rough ascent": Method(
        ("bench/paper-200x1000.json", "bench/wage-50x250.json", "bench/imdb-50x200.json"),
        "ascent",
        {"small_lp": 0},
    ),
    "longer ascent": Method(
        ("classes-140x620", "regional-2000x8000", 39), "ascent", {"extended_from": 10**9}
    ),
}


def _run(case: Path | int, seed: int, without: str | None, seconds: float) -> Run:
    strategy = Strategy()
    if without and (method := _METHODS[without]).values:
        changed = replace(getattr(strategy.parameters, method.group), **method.values)
        strategy = replace(strategy, parameters=replace(strategy.parameters, **{method.group: changed}))
    Auto.strategy = strategy.without(without or "")
    instance = draw(case)[0] if isinstance(case, int) else load(case)
    ours(instance, time_limit=0.001)
    return ours(instance, time_limit=seconds, jobs=1, seed=seed)._replace(result=None)


def _times_worse(whole: Run, run: Run) -> float:
    """In the time to a proof; or in the gap, if neither has one."""
    if whole.proven or run.proven:
        return run.seconds / whole.seconds
    return (1 - (run.bound or 0) / run.cost) / (1 - (whole.bound or 0) / whole.cost)


def ablation(args: Namespace) -> None:
    """Each method is switched off in turn. The runs with it and without it are made at the same moment."""
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(2, get_context("spawn")) as pool:

        def ratio(name: str, case: str | int) -> float:
            found = (
                case
                if isinstance(case, int)
                else args.data / case
                if "/" in case
                else drawn(args.data, case, 1, Path(folder))
            )
            runs = (
                pool.map(_run, [found] * 2, [seed] * 2, [None, name], [args.ablation_seconds] * 2)
                for seed in range(_SEEDS)
            )
            return geometric_mean([_times_worse(*both) for both in runs])

        def row(name: str) -> list[object]:
            ratios = {case: ratio(name, case) for case in _METHODS[name].cases}
            each = ", ".join(f"{str(case).rpartition('/')[2]} {value:.2f}" for case, value in ratios.items())
            return [name, f"{geometric_mean([*ratios.values()]):.2f}", each]

        table(["without", "time or gap, times", "by instance"], map(row, args.methods or _METHODS))


def two_jobs(args: Namespace) -> None:
    """On the proofs that take one job over 2 s."""
    ratios = []

    def row(name: str, instance: Instance) -> list[object]:
        one, two = (median_of_seeds(instance, jobs=jobs, time_limit=40) for jobs in (1, 2))
        ratios.extend([one.seconds / two.seconds] * (one.proven and one.seconds > 2))
        return [name, one, two, f"{one.seconds / two.seconds:.2f}"]

    with tempfile.TemporaryDirectory() as folder:
        paths = [args.data / f"bench/{name}.json" for name in ("tight-50x110", "wage-200x1000")]
        paths += [
            drawn(args.data, kind, seed, Path(folder)) for kind in _LONG_PROOFS for seed in args.shape_seeds
        ]
        table(
            ["instance", "1 job", "2 jobs", "times as fast"], (row(path.stem, load(path)) for path in paths)
        )
    print(f"\nGeometric mean on the {len(ratios)} that take one job over 2 s: {geometric_mean(ratios):.2f}")
