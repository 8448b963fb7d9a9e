"""Time, hours and softer needs: the kinds of ``bench/schedules.csv``, and shift minimisation."""

import math
import multiprocessing
import tempfile
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.report import table
from benchmarks.solvers.measure import Run, excess, ours, reference, theirs
from benchmarks.solvers.rules import PEER_SECONDS, checked, drawn, with_bound
from benchmarks.solvers.shapes import large
from gscp_tui import load

_PEERS = ("HiGHS", "CP-SAT")
_LARGEST = "wards-2520x490"
_SECONDS, _QUICK_PROOF, _LATER = 10, 9, 0.3
_DEARER, _LOWER = 0.1, 2
"""In percent."""


def _verdict(auto: Run, peers: list[Run]) -> str:
    if quick := [peer.seconds for peer in peers if peer.proven and peer.seconds <= _QUICK_PROOF]:
        later = auto.seconds - min(quick) if auto.proven else math.inf
        return f"proof {later:+.2f} s" + (", missed" if later > _LATER else "")
    dearer = excess(auto.cost, min(peer.cost for peer in peers))
    higher = excess(auto.bound or 0, max(1, *(peer.bound or 0 for peer in peers)))
    return f"cover {dearer:+.2f}%, bound {higher:+.2f}%" + (
        ", missed" if dearer > _DEARER or higher < -_LOWER else ""
    )


def schedules(args: Namespace) -> None:
    def row(path: Path) -> list[object]:
        auto = ours(load(path), time_limit=_SECONDS, jobs=1)
        if auto.cost < math.inf:
            checked(args.data, path, auto)
        peers = [theirs(peer, path, PEER_SECONDS) for peer in _PEERS]
        if auto.proven and auto.cost > min(peer.cost for peer in peers):
            raise SystemExit(f"{path.stem}: a peer has a cover that auto ruled out")
        if max(run.bound or 0 for run in (auto, *peers)) > min(run.cost for run in (auto, *peers)) + 0.5:
            raise SystemExit(f"{path.stem}: a bound is above a cover's cost")
        return [path.stem, *map(with_bound, (auto, *peers)), _verdict(auto, peers)]

    with tempfile.TemporaryDirectory() as folder:
        kinds = args.schedules or [
            kind for kind in reference(args.data / "bench/schedules.csv") if kind != _LARGEST
        ]
        paths = (drawn(args.data, kind, seed, Path(folder)) for seed in args.shape_seeds for kind in kinds)
        table(["instance", f"auto, {_SECONDS} s, 1 job", *_PEERS, "auto beside the best"], map(row, paths))


def largest_ward(args: Namespace) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        paths = (drawn(args.data, _LARGEST, seed, Path(folder)) for seed in args.shape_seeds)
        rows = (pool.submit(large, path, 60, 1).result() for path in paths)
        table(["instance", "limits", "first cover", "gap under 0.5%", "at the end", "peak memory"], rows)


def ptask(args: Namespace) -> None:
    """The peers are not run: their results are read from the table."""

    def row(name: str, known: dict[str, str]) -> list[object]:
        path = args.data / f"data/ptask/{name}.dat.gz"
        checked(args.data, path, auto := ours(load(path), time_limit=30, jobs=1))
        return [name, known["most_at_once"], known["tight"], with_bound(auto), known["highs"], known["cpsat"]]

    files = reference(args.data / "data/ptask.csv")
    table(["file", "most at once", "tight", "auto, 30 s, 1 job", *_PEERS], map(row, files, files.values()))
