"""The soak: answers against exhaustive search, and then kills. Run it after any change to a solver."""

import argparse
import json
import os
import subprocess
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor

from benchmarks.report import machine, table
from benchmarks.soak import kills
from gscp_tui.solvers.catalog import usable_cores

_COLUMNS = (
    "instances",
    "with rules",
    "gscp/3",
    "extreme",
    "with bounds checks",
    "proofs",
    "too many digits",
    "early stops",
    "faults",
)
_BATCHES = 10
"""Each is a process, so that a crash is reported. The first has every index in the kernels checked."""


def _batch(number: int, first: int, count: int) -> tuple[dict[str, dict[str, int]], list[str]]:
    command = [sys.executable, "-m", "benchmarks.soak.answers", str(first), str(count)]
    checks = {"NUMBA_BOUNDSCHECK": "1"} if number == 0 else {}
    done = subprocess.run(command, env=os.environ | checks, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        return {}, [f"the {count} seeds from {first} ended their process with code {done.returncode}"]
    tallies, faults = json.loads(done.stdout)
    for tally in tallies.values():
        tally["with bounds checks"] = tally.get("instances", 0) * bool(checks)
    return tallies, faults


def answers(first: int, count: int, jobs: int) -> int:
    began, edges = time.monotonic(), [first + count * k // _BATCHES for k in range(_BATCHES + 1)]
    totals, faults = defaultdict[str, Counter[str]](Counter), []
    with ThreadPoolExecutor(jobs) as threads:
        for tallies, found in threads.map(
            lambda k: _batch(k, edges[k], edges[k + 1] - edges[k]), range(_BATCHES)
        ):
            faults += found
            for solver, tally in tallies.items():
                totals[solver].update(tally)
    table(
        ["solver", *_COLUMNS],
        ([name, *(f"{tally[each]:,}" for each in _COLUMNS)] for name, tally in totals.items()),
    )
    print(f"\n{time.monotonic() - began:.0f} s on {machine()}", *faults, sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=100_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--kills", type=int, default=kills.KILLS)
    parser.add_argument("--jobs", type=int, default=usable_cores())
    args = parser.parse_args()
    wrong = answers(args.first_seed, args.instances, args.jobs) if args.instances else 0
    sys.exit((kills.main(args.kills) if args.kills else 0) or wrong)
