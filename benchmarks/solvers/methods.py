"""What each of `auto`'s methods earns, and what a second job does."""

import math
import statistics
import tempfile
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

from benchmarks.report import table
from benchmarks.solvers.measure import Run, excess, geometric_mean, median_of_seeds, ours
from benchmarks.solvers.random_shapes import draw
from benchmarks.solvers.rules import drawn
from gscp_tui import Instance, load
from gscp_tui.solvers.auto.solver import Auto
from gscp_tui.solvers.auto.strategy import Strategy

_SECONDS = 4
_TASKS = "by group", "HiGHS", "any cover", "local search", "neighbourhoods", "swaps", "refinement"
_SETTINGS = {
    "Boolean LP": ("highs", {"lp_runs": 0}),
    "cores for HiGHS": ("highs", {"most_core": 0}),
    "restarts": ("proof", {"restarts": 0}),
    "rough ascent": ("ascent", {"small_lp": 0}),
    "longer ascent": ("ascent", {"extended_from": 10**9}),
    "deep chains": ("local", {"deep": 0.0}),
}
_FILES = (
    *(
        f"bench/{name}.json"
        for name in ("paper-200x1000", "wage-50x250", "imdb-500x2176", "bibsonomy-80x500")
    ),
    *(f"bench/{name}.json" for name in ("tight-50x110", "wide-20x300", "widewage-20x300")),
    *(f"data/orlib/{name}.txt" for name in ("rail507", "scpnre1")),
)
_KINDS = "bids-80x200", "roadefday-60x100", "mixed-25x200", "classes-140x620", "regional-2000x8000"
_LONG_PROOFS = "crews-80x640", "capped-40x240", "multicover-1x1000"


def strategy_without(method: str | None) -> Strategy:
    strategy = Strategy()
    if method not in _SETTINGS:
        return strategy.without(method or "")
    group, values = _SETTINGS[method]
    changed = replace(getattr(strategy.parameters, group), **values)
    return replace(strategy, parameters=replace(strategy.parameters, **{group: changed}))


def _run(case: Path | int, method: str | None) -> Run:
    instance = draw(case)[0] if isinstance(case, int) else load(case)
    Auto.strategy = strategy_without(method)
    return ours(instance, time_limit=_SECONDS, jobs=1, seed=1)._replace(result=None)


def _loss(run: Run, whole: Run) -> tuple[float, str]:
    """In doublings of the time to a proof, or of the gap."""
    if whole.proven and run.proven:
        return math.log2((run.seconds + 0.02) / (whole.seconds + 0.02)), f"{whole} to {run}"
    if whole.proven or run.proven:
        return math.log2(
            (run.seconds + 0.02) / (whole.seconds + 0.02)
        ), "no proof" if whole.proven else "a proof"
    gaps = [min(excess(each.cost, each.bound or 1), 100) for each in (whole, run)]
    return math.log2(gaps[1] / gaps[0]), "gap {:.2f}% to {:.2f}%".format(*gaps)


def ablation(args: Namespace) -> None:
    """Each method is switched off in turn. Two runs share the machine, on one core each."""
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(2, get_context("spawn")) as pool:
        paths = [args.data / name for name in _FILES] + [
            drawn(args.data, kind, 1, Path(folder)) for kind in _KINDS
        ]
        cases = [*paths, *args.data.glob("data/unicost/scpcyc09*"), *args.ablation_shapes]
        names = [case.stem if isinstance(case, Path) else f"shape {case}" for case in cases]
        whole = list(pool.map(_run, cases, [None] * len(cases)))

        def row(method: str) -> list[object]:
            losses = map(_loss, pool.map(_run, cases, [method] * len(cases)), whole)
            ranked = sorted(zip(losses, names, strict=True), reverse=True)
            mean = statistics.mean(loss for (loss, _), _ in ranked)
            return [
                method,
                f"{2**mean:.2f}",
                *(f"{name}: {what}" for (_, what), name in (*ranked[:2], ranked[-1])),
            ]

        header = ["without", "time or gap, times", "worst", "next", "best"]
        table(header, map(row, args.methods or [*_TASKS, *_SETTINGS]))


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
