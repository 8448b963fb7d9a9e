"""Long runs: the size of a history, the speed of listing, the cost of storing, and memory over time.

python -m benchmarks.runs [--quick]            all but memory
python -m benchmarks.runs --memory [--quick]   ten minutes of a worker and a dashboard
"""

import argparse
import fcntl
import json
import os
import pty
import select
import shutil
import struct
import subprocess
import sys
import tempfile
import termios
import time
from collections.abc import Iterator
from typing import Any
from unittest import mock

import numpy as np
import psutil

from benchmarks.report import machine, table
from gscp_tui.display.drawing import draw_chart
from gscp_tui.model.generator.generate import generate
from gscp_tui.model.instance import Instance
from gscp_tui.runs.client import control
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import find_run, list_runs
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.base_search import Slice
from gscp_tui.solvers.compiling.loading import load_compiled
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.session.watch import Watch
from gscp_tui.ui.solve.charts import progress_chart
from gscp_tui.ui.widgets.framing import Framing

Row = list[object]
PROGRAM = [sys.executable, "-m", "gscp_tui"]


def stored(instance: Instance, settings: Settings) -> Run:
    return find_run(solve_stored(instance, settings).result.run or "")


def long_history(generations: int) -> Iterator[Row]:
    """A real run. A second one, with nothing stored, tells what the improvements were."""
    instance = generate(groups=8, resources=60, seed=1, feasible=True)
    settings = Settings("ga", {"generations": generations, "population": 3, "elite": 1})
    run, search, improvements = stored(instance, settings), Search(instance, settings), []
    while not search.ended:
        if search.advance().improved:
            improvements.append((search.steps, search.cost))
    kept = len(set(improvements) & set(run.history()[["step", "cost"]].tolist()))
    name = f"{run.status().steps:,} generations"
    yield [f"{name}: improvements kept", f"{kept} of {len(improvements)}"]
    size = sum(path.stat().st_size for path in run.path.iterdir()) / 1e6
    yield [f"{name}: the whole folder", f"{size:.1f} MB"]
    began = time.perf_counter()
    draw_chart(progress_chart(Watch(Run(run.path)), Framing()), 160, 40)
    seconds = time.perf_counter() - began
    yield [f"{name}: open and plot", f"{seconds:.3f} s"]
    control.delete(run)


def many_runs(count: int) -> Iterator[Row]:
    run = stored(generate(groups=50, resources=200, seed=1), Settings("ga", {"generations": 50}))
    for k in range(count - 1):
        shutil.copytree(run.path, run.path.with_name(f"copy{k}"))
    began = time.perf_counter()
    listed = len(list_runs())
    seconds = time.perf_counter() - began
    yield [f"list {listed:,} runs", f"{seconds:.3f} s"]
    began = time.perf_counter()
    listed = len(
        json.loads(subprocess.run([*PROGRAM, "runs", "--json"], capture_output=True, check=True).stdout)
    )
    seconds = time.perf_counter() - began
    yield [f"`runs --json` on {listed:,}, whole process", f"{seconds:.3f} s"]


def storing_cost(solver: str, instance: Instance, seconds: float) -> Row:
    """The share of a stored run that passes outside ``Search.advance``, which is all that a bare run does.

    Two runs timed side by side differ by more than this share through the machine's noise alone.
    The processor time includes the thread that writes.
    """
    load_compiled(solver)
    advance, inside, marks = Search.advance, np.zeros(2), []

    def timed(search: Search, *args: Any, **options: Any) -> Slice:
        marks.append((time.perf_counter(), time.process_time(), *inside))
        began = time.perf_counter(), time.thread_time()
        progress = advance(search, *args, **options)
        inside[:] += np.subtract((time.perf_counter(), time.thread_time()), began)
        return progress

    with mock.patch.object(Search, "advance", timed):
        solve_stored(instance, Settings(solver, {"time_limit": seconds, "jobs": 1}))
    whole, solving = np.subtract(marks[-1], marks[0]).reshape(2, 2)
    wall, processor = 1 - solving / whole
    return [
        f"events and checkpoints, `{solver}` on {instance.m:,} x {instance.n:,}",
        f"{wall:.2%} of {whole[0]:.1f} s; {processor:.2%} of processor time",
    ]


def memory(seconds: float) -> Iterator[Row]:
    """Resident memory at the end against that after a fifth of the time, when all has been loaded."""
    load_compiled("ga")
    run = control.start(
        generate(groups=50, resources=200, seed=1), Settings("ga", {"time_limit": seconds * 2})
    )
    terminal, inside = pty.openpty()
    fcntl.ioctl(inside, termios.TIOCSWINSZ, struct.pack("4H", 50, 160, 0, 0))
    dashboard = psutil.Popen(
        [*PROGRAM, "--run", run.id], stdin=inside, stdout=inside, stderr=inside, start_new_session=True
    )
    try:
        status = control.wait_until(run, lambda now: now.pid or not now.active)
        processes, samples = {"worker": psutil.Process(status.pid), "dashboard": dashboard}, []
        began = time.monotonic()
        for k in range(1, 11):
            while (left := began + seconds * k / 10 - time.monotonic()) > 0:
                if select.select([terminal], [], [], left)[0]:
                    os.read(terminal, 1 << 16)
            samples.append([process.memory_info().rss / 1e6 for process in processes.values()])
        if dashboard.poll() is not None or run.status().state != "running":
            raise SystemExit("the dashboard or the run ended early")
    finally:
        dashboard.kill()
        control.stop(run, wait=60)
    for name, sizes in zip(processes, np.transpose(samples), strict=True):
        growth = sizes[-1] / sizes[1] - 1
        measured = " ".join(f"{size:.0f}" for size in sizes) + f" MB ({growth:+.1%})"
        yield [f"{name} memory, every {seconds / 10:g} s", measured]


def all_but_memory(quick: bool) -> Iterator[Row]:
    yield from long_history(10**5 if quick else 10**7)
    hard = generate(groups=50, resources=110, kind="tight", seed=1, feasible=True)
    wide = generate(groups=30, resources=200, kind="wide", seed=1, feasible=True)
    large = generate(groups=300, resources=1500, seed=1)
    cases = [("ga", hard), ("ga", large), ("additive", large), ("memetic", wide), ("auto", wide)]
    for solver, instance in cases[:1] if quick else cases:
        yield storing_cost(solver, instance, 3.5 if quick else 7)
    shutil.rmtree(find_run("last").path.parent)
    yield from many_runs(1000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="a smoke test")
    parser.add_argument("--memory", action="store_true", help="only the ten-minute run")
    parser.add_argument("--data", help="not used: the instances are generated")
    args = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as home:
        os.environ["GSCP_TUI_HOME"] = home
        rows = memory(30 if args.quick else 600) if args.memory else all_but_memory(args.quick)
        table(["Long runs", "Measured"], rows)


if __name__ == "__main__":
    main()
