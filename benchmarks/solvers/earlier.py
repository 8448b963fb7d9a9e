"""Today's solvers beside those of an earlier commit, whose checkout is given as ``--earlier``."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import gscp_tui
from benchmarks.report import table
from benchmarks.solvers.draws import KINDS, draws
from benchmarks.solvers.measure import Run, excess, geometric_mean, reference
from benchmarks.solvers.rules import drawn

_SERVER = """
import json, math, sys, gscp_tui
for line in sys.stdin:
    path, solver, settings = json.loads(line)
    instance = gscp_tui.load(path)
    gscp_tui.solve(instance, solver, time_limit=0.001)
    r = gscp_tui.solve(instance, solver, **settings)
    cost = math.inf if r.cost is None else r.cost
    print(json.dumps([cost, r.status == "optimal", r.seconds, r.bound]), flush=True)
"""
_PARTS = """
import json, sys, timeit, gscp_tui
def timed(problem, rng):
    genes, parts = rng.integers(0, problem.m + 1, (20, problem.n)), {}
    for name in ("evaluate", "repair", "trim", "improve"):
        timer = timeit.Timer(lambda: getattr(problem, name)(genes.copy()))
        calls, _ = timer.autorange()
        parts[name] = min(timer.repeat(3, calls)) / calls
    print(json.dumps(parts))
    yield genes
gscp_tui.solve(gscp_tui.load(sys.argv[1]), timed, generations=1, seed=1)
"""
_SECONDS = 10
_HARD = ("tight-50x110", "wage-200x1000")
"""Proofs of ``reference.csv`` that take seconds. They have no other draws."""


def _environment(checkout: Path) -> dict[str, str]:
    return os.environ | {"PYTHONPATH": str(checkout.absolute()), "GSCP_TUI_WAIT_FOR_COMPILER": "1"}


class Version:
    """A process that solves with the code of one checkout."""

    def __init__(self, checkout: Path, **variables: str) -> None:
        pipe, command = subprocess.PIPE, [sys.executable, "-P", "-c", _SERVER]
        environment = _environment(checkout) | variables
        self.process = subprocess.Popen(command, env=environment, stdin=pipe, stdout=pipe, text=True)

    def solve(self, path: Path, solver: str = "auto", **settings: float) -> Run:
        assert self.process.stdin and self.process.stdout
        print(json.dumps([str(path), solver, {"jobs": 1, **settings}]), file=self.process.stdin, flush=True)
        return Run(*json.loads(self.process.stdout.readline()))


@contextmanager
def _versions(args: Namespace) -> Iterator[tuple[Version, Version, Path]]:
    """Today's, the earlier one, and a folder for draws."""
    if args.earlier is None:
        raise SystemExit("this part needs --earlier CHECKOUT")
    now, then = Version(Path(gscp_tui.__file__).parents[1]), Version(args.earlier)
    with now.process, then.process, tempfile.TemporaryDirectory() as folder:
        yield now, then, Path(folder)


def plain_draws(data: Path, folder: Path) -> list[Path]:
    """Each kind's reference instance and one other draw."""
    return [
        path
        for kind in KINDS
        for path in (data / f"bench/{kind}.json", *draws(kind, 1, data / "data/teams", folder))
    ]


def ruled_draws(data: Path, folder: Path, proven: bool) -> list[Path]:
    kinds = reference(data / "bench/rules.csv")
    chosen = [kind for kind, row in kinds.items() if (row["best_known"] == row["lower_bound"]) == proven]
    return [drawn(data, kind, seed, folder) for kind in chosen for seed in (1, 2)]


def _in_turns(*tasks: tuple[Version, Path], seeds: int = 5) -> list[Run]:
    """The median of some seeds for each. Their runs alternate, so that a slow moment falls on all."""
    runs = [
        [version.solve(path, seed=seed, time_limit=60) for version, path in tasks] for seed in range(seeds)
    ]
    if len({run.cost for row in runs for run in row if run.proven}) > 1:
        raise SystemExit(f"{tasks[0][1].stem}: two proofs differ")
    return [sorted(each, key=lambda run: run.seconds)[seeds // 2] for each in zip(*runs, strict=True)]


def _ratios(header: list[str], rows: Iterator[tuple[str, list[Run]]]) -> None:
    ratios = []

    def lines() -> Iterator[list[object]]:
        for name, (run, other) in rows:
            ratios.append(run.seconds / other.seconds)
            yield [name, run, other, f"{ratios[-1]:.2f}"]

    table(["instance", *header, "ratio"], lines())
    print(f"\nGeometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")


def proofs(args: Namespace) -> None:
    with _versions(args) as (now, then, folder):
        for paths in (plain_draws(args.data, folder), ruled_draws(args.data, folder, proven=True)):
            _ratios(["now", "earlier"], ((path.stem, _in_turns((now, path), (then, path))) for path in paths))
        hard = [args.data / f"bench/{name}.json" for name in _HARD]
        _ratios(
            ["now", "earlier"], ((path.stem, _in_turns((now, path), (then, path), seeds=3)) for path in hard)
        )


def compiling(args: Namespace) -> None:
    """The seconds of each first solve on an empty cache, one version after the other."""

    def row(name: str, checkout: Path) -> list[object]:
        with tempfile.TemporaryDirectory() as folder:
            version, seconds = Version(checkout, NUMBA_CACHE_DIR=f"{folder}/cache"), []
            with version.process:
                for path in (
                    args.data / "bench/paper-10x40.json",
                    ruled_draws(args.data, Path(folder), True)[0],
                ):
                    began = time.perf_counter()
                    version.solve(path, time_limit=0.001)
                    seconds.append(time.perf_counter() - began)
        return [name, *(f"{each:.1f} s" for each in (*seconds, sum(seconds)))]

    versions = {"now": Path(gscp_tui.__file__).parents[1], "earlier": args.earlier}
    table(["version", "the paper's model", "then rules", "in all"], map(row, versions, versions.values()))


def parts(args: Namespace) -> None:
    """Those that a user's algorithm calls. The earlier commit must take such algorithms."""

    def seconds(checkout: Path, name: str) -> dict[str, float]:
        command = [sys.executable, "-P", "-c", _PARTS, args.data / f"bench/{name}.json"]
        return json.loads(subprocess.check_output(command, env=_environment(checkout)))

    def row(name: str) -> list[object]:
        now, then = (seconds(each, name) for each in (Path(gscp_tui.__file__).parents[1], args.earlier))
        return [name, *(f"{now[part] / then[part]:.2f}" for part in now)]

    names = "paper-50x200", "paper-200x1000", "wage-50x250"
    table(["time, as a ratio", "evaluate", "repair", "trim", "improve"], map(row, names))


def idle_rule(args: Namespace) -> None:
    """Every group gets a ``max_size`` of 99."""
    with _versions(args) as (now, _, folder):

        def row(path: Path) -> tuple[str, list[Run]]:
            document = gscp_tui.to_dict(gscp_tui.load(path)) | {"format": "gscp/2"}
            document["groups"] = [group | {"max_size": 99} for group in document["groups"]]
            (idle := folder / "idle.json").write_text(json.dumps(document))
            return path.stem, _in_turns((now, idle), (now, path))

        _ratios(["with the rule", "without"], map(row, plain_draws(args.data, folder)))


def covers(args: Namespace) -> None:
    """Where time runs out. The two versions work at the same moment, on one core each."""
    bench, data = args.data / "bench", args.data / "data"
    with _versions(args) as (now, then, folder), ThreadPoolExecutor(2) as threads:
        still_open = [
            bench / "wide-20x300.json",
            bench / "widewage-20x300.json",
            *ruled_draws(args.data, folder, False),
        ]
        set_covers = [data / row["file"] for row in reference(data / "set_cover.csv", "file").values()]
        regional = [drawn(args.data, "regional-2000x8000", seed, folder) for seed in (1, 2)]
        genetic = [
            bench / f"{name}.json" for name in ("wage-50x250", "bibsonomy-80x500", *_HARD)
        ] + still_open[:2]
        for title, solver, paths in (
            ("open instances", "auto", still_open + regional),
            ("set cover", "auto", [*set_covers, data / "orlib/rail507.txt"]),
            ("memetic", "memetic", genetic + still_open[2::2]),
        ):
            excesses = []

            def row(path: Path, solver: str = solver, excesses: list[float] = excesses) -> list[object]:
                new, old = threads.map(
                    lambda each: each.solve(path, solver, time_limit=_SECONDS, seed=1), (now, then)
                )
                excesses.append(excess(new.cost, old.cost))
                cells = [
                    f"{run.cost:,} " + (f"in {run}" if run.proven else f"/ {run.bound or 0:,}")
                    for run in (new, old)
                ]
                return [path.stem, *cells, f"{excesses[-1]:+.2f}%"]

            table([f"{title}, {_SECONDS} s", "now", "earlier", "cost"], map(row, paths))
            print(f"\nMean {statistics.mean(excesses):+.2f}%, worst {max(excesses):+.2f}%")
