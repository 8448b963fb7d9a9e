"""Very large instances and a fresh install, each in a process of its own."""

import math
import multiprocessing
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.report import table
from gscp_tui import generate
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings


def _large(groups: int, resources: int, min_cost: int) -> list[object]:
    instance = generate(groups, resources, min_cost=min_cost)
    search, first, close = (
        Search(instance, Settings("auto", {"time_limit": 20, "jobs": 1})),
        math.inf,
        math.inf,
    )
    while not search.ended:
        search.advance()
        if search.cost is not None:
            first = min(first, search.seconds)
            close = min(close, search.seconds) if search.cost - search.bound < 0.01 * search.cost else close
    peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())  # rusage has the parent's
    gigabytes = int(peak[0]) * 1024 / 1e9
    end = (
        f"proven in {search.seconds:.2f} s"
        if search.status == "optimal"
        else f"gap {search.result().gap:.2%}"
    )
    size = f"{groups:,} x {resources:,}"
    return [size, f"{min_cost}..1000", f"{first:.2f} s", f"{close:.2f} s", end, f"{gigabytes:.2f} GB"]


def large(_: Namespace) -> None:
    cases = [(1000, 5000, 0), (316, 1581, 0), (1000, 5000, 1), (316, 1581, 1)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        header = ["groups x resources", "costs", "first cover", "gap under 1%", "within 20 s", "peak memory"]
        table(header, (pool.submit(_large, *case).result() for case in cases))


def first_run(_: Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        fresh = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/cache", "GSCP_TUI_HOME": f"{folder}/home"}

        def timed(*arguments: str) -> float:
            began = time.perf_counter()
            subprocess.run([sys.executable, *arguments], env=fresh, check=True, capture_output=True)
            return time.perf_counter() - began

        compiling = timed("-c", "from gscp_tui.runs.warmup import SOLVERS, compile_all; compile_all(SOLVERS)")
        solving = statistics.median(timed("-m", "gscp_tui", "solve", "sample:interpreters") for _ in range(5))
        with_rules = timed("-m", "gscp_tui", "solve", "sample:harbour-crews")
    rows = [
        ["compiling all five solvers", f"{compiling:.1f} s"],
        ["then solving a sample, whole process", f"{solving:.2f} s"],
        ["then the first sample with rules, which compiles their kernels", f"{with_rules:.1f} s"],
    ]
    table(["fresh install", "measured"], rows)
