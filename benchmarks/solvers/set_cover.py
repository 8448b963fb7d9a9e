"""Times to a cover on the OR-Library's set cover files."""

from argparse import Namespace
from collections.abc import Iterator

from benchmarks.report import table
from benchmarks.solvers.measure import geometric_mean, ours, reference, theirs
from gscp_tui import load


def set_cover(args: Namespace) -> None:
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
