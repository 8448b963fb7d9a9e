"""Plain set cover: the OR-Library's files beside pycft, and unicost files beside Root's recorded covers."""

import csv
from argparse import Namespace
from collections.abc import Iterator

from benchmarks.report import table
from benchmarks.solvers.measure import excess, geometric_mean, ours, reference, theirs
from gscp_tui import load

_ROOT_SECONDS = 20


def set_cover(args: Namespace) -> None:
    weighted(args)
    print()
    unicost(args)


def unicost(args: Namespace) -> None:
    """Root won the heuristic track of PACE 2025. It is not run: its values are read from the table."""
    folder, margins = args.data / "data", []

    def rows() -> Iterator[list[object]]:
        with (folder / "set_cover.csv").open() as file:
            listed = list(csv.DictReader(file))
        for row in listed:
            best, root = int(row["best_known"]), int(row["root_20s"])
            run = ours(load(folder / row["file"]), time_limit=_ROOT_SECONDS, jobs=1, seed=1)
            margins.append((excess(run.cost, root), run.cost - root))
            yield [row["file"], best, root, run.cost, f"{run.cost - root:+}", run.bound]

    table(["file", "best known", "Root, recorded", "auto, 1 job", "difference", "bound"], rows())
    level, (share, columns) = sum(columns <= 0 for _, columns in margins), max(margins)
    print(f"\nLevel with or ahead of Root in {_ROOT_SECONDS} s: {level} of {len(margins)}")
    print(f"The worst against Root: {share:+.2f}%, {columns:+} columns")


def weighted(args: Namespace) -> None:
    """Our runs stop at the cost that they are timed to, which changes nothing before that moment."""
    folder, ratios, missed = args.data / "data/orlib", [], []

    def rows() -> Iterator[list[object]]:
        for name, row in reference(folder / "best_known.csv").items():
            path, best, rail = folder / f"{name}.txt", int(row["best_known"]), name.startswith("rail")
            instance, limit = load(path), 30 if rail else 10
            run = ours(instance, time_limit=limit, target=best, jobs=1)
            missed.extend([name] * (run.cost > best))
            cells: list[object] = [name, best, f"{run.cost} in {run.seconds:.3f} s", "", ""]
            if row["pycft_cost"]:
                peer = theirs("pycft", path, 60)
                match = ours(instance, time_limit=limit, target=peer.cost, jobs=1)
                ratios.extend([peer.seconds / match.seconds] * (not rail))
                reached = f"{match.seconds:.3f} s" if match.cost <= peer.cost else "not reached"
                cells[3:] = f"{peer.cost} in {peer.seconds:.3f} s", reached
            yield cells

    table(["file", "best known", "auto, 1 job", "pycft", "auto to pycft's cost"], rows())
    mean = geometric_mean(ratios)
    print(f"\nAbove the best known value: {', '.join(missed) or 'none'}")
    print(f"pycft's cost on weighted scp files, geometric mean: {mean:.1f}x as soon")
