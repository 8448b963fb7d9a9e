"""Proofs and covers on instances with many groups."""

import statistics
import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.report import table
from benchmarks.solvers.draws import KINDS, draws
from benchmarks.solvers.measure import Run, excess, geometric_mean, median_of_seeds, ours, reference, theirs
from gscp_tui import load

MIP_PEERS = ("HiGHS", "SCIP", "CP-SAT")


def _instances(args: Namespace, proven: bool | None = None) -> Iterator[tuple[Path, int]]:
    for name, row in reference(args.data / "bench/reference.csv").items():
        if proven in (None, row["best_known"] == row["lower_bound"]):
            yield args.data / f"bench/{name}.json", int(row["best_known"])


def race(paths: list[Path], limit: float, check: Callable[[Path, Run], None] | None = None) -> list[Run]:
    """Only the fastest peer matters, so each stops at the time that an earlier one needed for its proof."""
    ratios, slower, unproven, runs = [], [], [], []

    def rows() -> Iterator[list[object]]:
        for path in paths:
            auto, fastest, cells = median_of_seeds(load(path), jobs=1), limit, []
            runs.append(auto)
            if check:
                check(path, auto)
            for peer in MIP_PEERS:
                run = theirs(peer, path, fastest)
                if auto.proven and (run.cost < auto.cost or (run.proven and run.cost != auto.cost)):
                    raise SystemExit(f"{path.stem}: auto proves {auto.cost}, but {peer} has {run.cost}")
                cells.append(run if run.proven or fastest == limit else "slower")
                fastest = min(fastest, run.seconds) if run.proven else fastest
            ratios.extend([fastest / auto.seconds] * (fastest > 1))
            slower.extend([f"{path.stem} by {auto.seconds - fastest:.2f} s"] * (fastest < auto.seconds))
            unproven.extend([path.stem] * (not auto.proven))
            ratio = fastest / auto.seconds
            yield [path.stem, f"{auto.cost:,}", auto, *cells, f"{ratio:,.{int(ratio < 10)}f}x"]

    table(["instance", "optimum", "auto, 1 job", *MIP_PEERS, "ratio"], rows())
    mean = geometric_mean(ratios)
    print(f"\nNot proven by auto: {', '.join(unproven) or 'none'}")
    print(f"Geometric mean on the {len(ratios)} where peers need over 1 s: {mean:.0f}x")
    print(f"Slower than a peer: {', '.join(slower) or 'none'}")
    return runs


def proven(args: Namespace) -> None:
    race([path for path, _ in _instances(args, proven=True)], args.peer_seconds)


def other_draws(args: Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = {
            kind: list(draws(kind, args.draws, args.data / "data/teams", Path(folder))) for kind in KINDS
        }

        def row(kind: str) -> list[object]:
            runs = [ours(load(path), jobs=1) for path in paths[kind]]
            seconds, done = [run.seconds for run in runs], sum(run.proven for run in runs)
            return [
                kind,
                f"{done} of {len(runs)}",
                f"{statistics.median(seconds):.3f}",
                f"{max(seconds):.3f}",
            ]

        table(["kind", "proven", "median s", "slowest s"], map(row, KINDS))
        if args.race_draws:
            race([path for kind in args.race_draws for path in paths[kind][: args.races]], args.peer_seconds)


def still_open(args: Namespace) -> None:
    def row(path: Path, best: int) -> list[object]:
        short, long = (ours(load(path), time_limit=limit, jobs=2) for limit in (10, 60))
        peers: list[Run] = [theirs(peer, path, args.peer_seconds) for peer in MIP_PEERS]
        after = f"{long.cost:,}, " + (f"proven in {long}" if long.proven else f"bound {long.bound:,}")
        soon = f"{short.cost:,} ({excess(short.cost, best):+.2f}%)"
        return [
            path.stem,
            f"{best:,}",
            soon,
            *(str(peer).removesuffix(" unproven") for peer in peers),
            after,
        ]

    header = ["instance", "best known", "auto, 10 s", *MIP_PEERS, "auto, 60 s"]
    table(header, (row(*each) for each in _instances(args, proven=False)))


def memetic(args: Namespace) -> None:
    excesses = []

    def row(path: Path, best: int) -> list[object]:
        run = ours(load(path), "memetic", time_limit=10, jobs=1)
        excesses.append(excess(run.cost, best))
        return [path.stem, f"{run.cost:,}", f"{excesses[-1]:+.2f}%", f"proven in {run}" if run.proven else ""]

    table(
        ["instance", "memetic, 10 s, 1 job", "over best known", "proof"],
        (row(*each) for each in _instances(args)),
    )
    mean, worst = statistics.mean(excesses), max(excesses)
    print(f"\nMean {mean:+.2f}%, worst {worst:+.2f}%")
