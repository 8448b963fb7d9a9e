"""Very large instances and a fresh install, each in a process of its own."""

import json
import math
import multiprocessing
import os
import pty
import re
import select
import statistics
import subprocess
import sys
import tempfile
import termios
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from benchmarks.report import table
from gscp_tui import generate
from gscp_tui.solvers.compiling.background import WAIT_VARIABLE
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings


def peak_gigabytes() -> float:
    peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())  # rusage has the parent's
    return int(peak[0]) * 1024 / 1e9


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
    end = (
        f"proven in {search.seconds:.2f} s"
        if search.status == "optimal"
        else f"gap {search.result().gap:.2%}"
    )
    size = f"{groups:,} x {resources:,}"
    return [size, f"{min_cost}..1000", f"{first:.2f} s", f"{close:.2f} s", end, f"{peak_gigabytes():.2f} GB"]


def large(_: Namespace) -> None:
    cases = [(1000, 5000, 0), (316, 1581, 0), (1000, 5000, 1), (316, 1581, 1)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        header = ["groups x resources", "costs", "first cover", "gap under 1%", "within 20 s", "peak memory"]
        table(header, (pool.submit(_large, *case).result() for case in cases))


@contextmanager
def _fresh_install() -> Iterator[dict[str, str]]:
    """An environment with an empty cache. Removing that ends its background compiler."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        own = {"NUMBA_CACHE_DIR": f"{folder}/cache", "GSCP_TUI_HOME": f"{folder}/home"}
        yield os.environ | own | {WAIT_VARIABLE: "0", "TERM": "xterm-256color"}
    time.sleep(0.5)


def _timed(environment: dict[str, str], *arguments: object) -> tuple[float, str]:
    began, command = time.perf_counter(), [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode not in (0, 4):  # a cover, or none yet
        raise SystemExit(done.stderr)
    return time.perf_counter() - began, done.stdout


def _first_time(*arguments: object) -> float:
    with _fresh_install() as environment:
        return _timed(environment, *arguments)[0]


def _first_proof(*arguments: object) -> float:
    with _fresh_install() as environment:
        seconds, output = _timed(environment, *arguments)
    if json.loads(output)["status"] != "optimal":
        raise SystemExit(f"no proof on a fresh install: {output}")
    return seconds


def _first_on_screen(pattern: str, *arguments: object) -> float:
    """From pressing ``r``, as soon as the dashboard shows the instance."""
    import pyte

    screen, (terminal, theirs) = pyte.Screen(120, 40), pty.openpty()
    stream, streams = pyte.ByteStream(screen), dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    termios.tcsetwinsize(theirs, (40, 120))

    def wait_for(pattern: str) -> float:
        while not re.search(pattern, "\n".join(screen.display)):
            if not select.select([terminal], [], [], 60)[0]:
                raise SystemExit(f"the dashboard never showed {pattern!r}")
            stream.feed(os.read(terminal, 1 << 16))
        return time.perf_counter()

    with _fresh_install() as environment:
        command = [sys.executable, "-m", "gscp_tui", *map(str, arguments)]
        with subprocess.Popen(command, env=environment, start_new_session=True, **streams) as dashboard:
            try:
                pressed = wait_for("Press r to solve")
                os.write(terminal, b"r")
                seconds = wait_for(pattern) - pressed
                os.write(terminal, b"x")
                wait_for("finished|stopped")
            finally:
                dashboard.kill()
    os.close(terminal)
    os.close(theirs)
    return seconds


def first_run(args: Namespace) -> None:
    """The first figures are medians of three, each on an empty cache."""
    path, solve = args.data.absolute() / "bench/paper-10x40.json", ("-m", "gscp_tui", "solve", "--json")
    script = f"import gscp_tui as g, json; print(json.dumps(g.solve(g.load({str(path)!r})).to_dict()))"
    ga = "--solver", "ga"
    firsts: dict[str, Callable[[], float]] = {
        "paper-10x40: from `r` to a proof on screen": lambda: _first_on_screen("optimal", path),
        "paper-10x40: from `r` to a moving `ga`": lambda: _first_on_screen(r"generation +[1-9]", path, *ga),
        "one generation of `ga` by `solve`, whole process": lambda: _first_time(
            *solve, path, *ga, "--generations", 1
        ),
        "paper-10x40 proven by `solve`, whole process": lambda: _first_proof(*solve, path),
        "paper-10x40 proven in Python, whole process": lambda: _first_proof("-c", script),
        "a sample with rules proven, whole process": lambda: _first_proof(*solve, "sample:harbour-crews"),
    }
    rows = [
        [what, f"{statistics.median(measure() for _ in range(3)):.1f} s"] for what, measure in firsts.items()
    ]
    with _fresh_install() as environment:
        for what, variant in (("compiling `auto`", "auto"), ("then compiling it for rules", "auto-rules")):
            script = f"from gscp_tui.solvers.compiling.loading import load_solver; load_solver({variant!r})"
            rows.append([what, f"{_timed(environment, '-c', script)[0]:.1f} s"])
        warm = statistics.median(_timed(environment, *solve, path)[0] for _ in range(5))
    table(["fresh install", "measured"], [*rows, ["then paper-10x40 proven, whole process", f"{warm:.2f} s"]])
