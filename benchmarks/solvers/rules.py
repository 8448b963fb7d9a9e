"""Proofs and covers under the rules of ``gscp/2``, on several draws of the kinds in ``bench/rules.csv``."""

import json
import statistics
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.report import table
from benchmarks.solvers.groups import MIP_PEERS, race
from benchmarks.solvers.measure import Run, excess, ours, reference, theirs
from gscp_tui import load

PEER_SECONDS = 30.0


def rules(args: Namespace) -> None:
    kinds, check = reference(args.data / "bench/rules.csv"), partial(checked, args.data)
    with tempfile.TemporaryDirectory() as folder:
        paths = {
            kind: [drawn(args.data, kind, seed, Path(folder)) for seed in args.rule_seeds] for kind in kinds
        }
        easy = [
            path
            for kind, row in kinds.items()
            if row["best_known"] == row["lower_bound"]
            for path in paths[kind]
        ]
        best = {path: run.cost for path, run in zip(easy, race(easy, PEER_SECONDS, check), strict=True)}
        hard = [path for each in paths.values() for path in each if path not in best]
        header = ["instance", "auto, 10 s, 1 job", *MIP_PEERS, "auto, 60 s, 2 jobs"]
        table(header, (_open_row(path, best, check) for path in hard))
        _memetic(paths, best, check)


def drawn(data: Path, kind: str, seed: int, folder: Path) -> Path:
    subprocess.run([sys.executable, data / "bench/draw.py", folder, str(seed), kind], check=True)
    return (folder / f"{kind}.json").rename(folder / f"{kind}-draw{seed}.json")


def checked(data: Path, path: Path, run: Run) -> None:
    """By a program that shares no code with the product."""
    assert run.result is not None
    text = json.dumps(run.result.to_dict())
    verdict = subprocess.run(
        [sys.executable, data / "bench/check.py", path], input=text, text=True, capture_output=True
    )
    if verdict.returncode:
        raise SystemExit(f"{path.stem}: {verdict.stdout}{verdict.stderr}")


def _open_row(path: Path, best: dict[Path, float], check: Callable[[Path, Run], None]) -> list[str]:
    short, long = ours(load(path), time_limit=10, jobs=1), ours(load(path), time_limit=60, jobs=2)
    runs = [short, *(theirs(peer, path, PEER_SECONDS) for peer in MIP_PEERS), long]
    check(path, short)
    check(path, long)
    best[path] = min(run.cost for run in runs)
    if max(run.bound or 0 for run in runs) > best[path] + 0.5:
        raise SystemExit(f"{path.stem}: a bound is above a cover's cost")
    return [path.stem, *map(with_bound, runs)]


def with_bound(run: Run) -> str:
    if run.proven:
        return f"{run.cost:,} proven in {run}"
    bound = max(run.bound or 0, 0)
    if run.cost == float("inf"):
        return "no cover" + f" / {bound:,.0f}" * bool(bound)
    return f"{run.cost:,} / {bound:,.0f} ({1 - bound / run.cost:.2%})"


def _memetic(
    paths: dict[str, list[Path]], best: dict[Path, float], check: Callable[[Path, Run], None]
) -> None:
    excesses = []

    def cell(path: Path) -> str:
        run = ours(load(path), "memetic", time_limit=10, jobs=1, target=best[path])
        check(path, run)
        excesses.append(excess(run.cost, best[path]))
        return f"{excesses[-1]:+.2f}%"

    draws = [path.stem.rpartition("-")[2] for path in next(iter(paths.values()))]
    table(["memetic, 10 s, 1 job", *draws], ([kind, *map(cell, each)] for kind, each in paths.items()))
    print(f"\nOver the best known: mean {statistics.mean(excesses):+.2f}%, worst {max(excesses):+.2f}%")
