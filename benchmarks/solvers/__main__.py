import argparse
from pathlib import Path

from benchmarks.report import machine
from benchmarks.solvers import (
    earlier,
    groups,
    methods,
    random_shapes,
    rules,
    scale,
    schedules,
    set_cover,
    shapes,
    threads,
)
from benchmarks.solvers.draws import KINDS

PARTS = {
    "first-run": scale.first_run,
    "draws": groups.other_draws,
    "set-cover": set_cover.set_cover,
    "large": scale.large,
    "memetic": groups.memetic,
    "proven": groups.proven,
    "open": groups.still_open,
    "rules": rules.rules,
    "shapes": shapes.shapes,
    "beside-highs": shapes.beside_highs,
    "schedules": schedules.schedules,
    "largest-ward": schedules.largest_ward,
    "ptask": schedules.ptask,
    "threads": threads.threads,
    "two-jobs": methods.two_jobs,
    "ablation": methods.ablation,
    "random-shapes": random_shapes.random_shapes,
}
BESIDE_EARLIER = {
    "earlier-proofs": earlier.proofs,
    "earlier-compiling": earlier.compiling,
    "idle-rule": earlier.idle_rule,
    "earlier-covers": earlier.covers,
}
ON_REQUEST = {"earlier-parts": earlier.parts}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Runs the solvers beside their peers; about three hours.")
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds bench/ and data/")
    parser.add_argument("--parts", nargs="+", choices=PARTS | BESIDE_EARLIER | ON_REQUEST)
    parser.add_argument("--earlier", type=Path, help="a checkout of an earlier commit, to compare with")
    parser.add_argument("--peer-seconds", type=float, default=60.0, help="the peers' time limit")
    parser.add_argument("--draws", type=int, default=10, help="fresh draws of each kind")
    parser.add_argument(
        "--race-draws",
        nargs="*",
        choices=KINDS,
        default=["paper-10x40", "paper-50x200", "freelancer-15x150", "wage-20x100", "imdb-50x200"],
        help="the kinds whose first draws the peers also get",
    )
    parser.add_argument("--races", type=int, default=1, help="how many draws of each of those kinds")
    parser.add_argument("--rule-seeds", type=int, nargs="+", default=[1, 2, 3], help="for bench/draw.py")
    parser.add_argument("--shape-seeds", type=int, nargs="+", default=[1, 2], help="for bench/draw.py")
    parser.add_argument("--schedules", nargs="+", help="kinds of schedules.csv; by default all")
    parser.add_argument("--shapes", type=int, default=200, help="how many random shapes")
    parser.add_argument("--first-shape", type=int, default=1, help="the seed of the first")
    parser.add_argument("--methods", nargs="+", help="those that the ablation switches off; by default all")
    parser.add_argument("--ablation-seconds", type=float, default=8.0, help="for each of its runs")
    args = parser.parse_args()
    print(machine())
    for part in args.parts or PARTS | (BESIDE_EARLIER if args.earlier else {}):
        print(f"\n## {part}", flush=True)
        (PARTS | BESIDE_EARLIER | ON_REQUEST)[part](args)
