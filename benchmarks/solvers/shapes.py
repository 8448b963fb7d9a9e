"""The kinds of ``bench/shapes.csv``, each beside the peer that suits it."""

import math
import multiprocessing
import statistics
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.report import table
from benchmarks.solvers.measure import median_of_seeds, ours, theirs
from benchmarks.solvers.random_shapes import losses
from benchmarks.solvers.rules import drawn
from benchmarks.solvers.scale import peak_gigabytes
from gscp_tui import Instance, load
from gscp_tui.model.boolean import boolean_model
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings

_LARGE = {"regional-2000x8000": (10, 1), "regional-20000x80000": (60, 2), "flat-1500x6000": (30, 2)}
"""The seconds and the jobs of each."""


def _by_scipy(instance: Instance) -> tuple[float, float]:
    """The cost and the median seconds, without building the matrix of needs by resources."""
    from scipy.optimize import linear_sum_assignment

    model, times = boolean_model(instance, useful_only=True), []
    pair, row = model.entries.owners(), model.entries.items
    is_need = model.lower[row] > 0
    resources = model.variables["x"].indices[0]
    matrix = np.full((len(model.lower), instance.n), np.inf)
    matrix[row[is_need], resources[pair[is_need]]] = model.cost[pair[is_need]]
    matrix = matrix[model.lower > 0]
    for _ in range(3):
        began = time.perf_counter()
        chosen = linear_sum_assignment(matrix)
        times.append(time.perf_counter() - began)
    return matrix[chosen].sum(), statistics.median(times)


def _quick(path: Path, peer: str) -> list[object]:
    auto = median_of_seeds(instance := load(path), jobs=1)
    if peer == "SciPy":
        cost, seconds = _by_scipy(instance)
    else:
        cost, _, seconds, *_ = theirs(peer, path, 60)
    if not auto.proven or auto.cost != cost:
        raise SystemExit(f"{path.stem}: auto has {auto}, {peer} {cost}")
    return [path.stem, auto, f"{peer} {seconds:.3g} s", f"{auto.seconds / seconds:.2f}"]


def large(path: Path, seconds: float, jobs: int) -> list[object]:
    search = Search(load(path), Settings("auto", {"time_limit": seconds, "jobs": jobs}))
    first = close = math.inf
    while not search.ended:
        search.advance()
        if search.cost is not None:
            first = min(first, search.seconds)
            close = min(close, search.seconds) if search.cost - search.bound < 0.005 * search.cost else close
    result = search.result()
    end = f"proven in {result.seconds:.1f} s" if result.status == "optimal" else f"gap {result.gap:.3%}"
    limits = f"{seconds} s, {jobs} job" + "s" * (jobs > 1)
    return [path.stem, limits, f"{first:.2f} s", f"{close:.1f} s", end, f"{peak_gigabytes():.2f} GB"]


def shapes(args: Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:

        def draws(kind: str) -> Iterator[Path]:
            return (drawn(args.data, kind, seed, Path(folder)) for seed in args.shape_seeds)

        peers = {"assign-1000x1500": "SciPy", "specialists-250x1500": "SciPy", "broad-3x30": "CP-SAT"}
        rows = (_quick(path, peer) for kind, peer in peers.items() for path in draws(kind))
        table(["instance", "auto, 1 job", "peer", "auto's time over the peer's"], rows)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
            rows = (
                pool.submit(large, path, *_LARGE[kind]).result() for kind in _LARGE for path in draws(kind)
            )
            table(["instance", "limits", "first cover", "gap under 0.5%", "at the end", "peak memory"], rows)


def beside_highs(args: Namespace) -> None:
    """The shapes that suit a general solver. Each has 20 s, and `auto` one job."""

    def row(path: Path) -> list[object]:
        auto, peer = ours(load(path), time_limit=20, jobs=1, seed=1), theirs("HiGHS", path, 20)
        cells = [
            f"{run.cost:,} " + (f"in {run}" if run.proven else f"/ {run.bound or 0:,.0f}")
            for run in (auto, peer)
        ]
        return [path.stem, *cells, ", ".join(each.what for each in losses(auto, peer))]

    with tempfile.TemporaryDirectory() as name:
        kinds, folder = ("multicover-1x1000", "twice-1x3000", "classes-140x620", "tasks-10000x50"), Path(name)
        paths = [drawn(args.data, kind, seed, folder) for kind in kinds for seed in args.shape_seeds]
        subprocess.run(
            [sys.executable, args.data.absolute() / "faults/make_large.py"], cwd=folder, check=True
        )
        table(["instance", "auto", "HiGHS", "loss"], map(row, [*paths, folder / "big-teams.json"]))
