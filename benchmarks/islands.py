"""`memetic` on a Dask cluster on loopback: two workers against one, and what many islands would need."""

import argparse
import json
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from unittest import mock

import psutil
from distributed import Client

from benchmarks.report import machine, table
from gscp_tui import Instance, Result, load
from gscp_tui.solvers.compiling.loading import load_solver
from gscp_tui.solvers.memetic import cluster
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
ISLAND_SIZE = 6
IDLE_SECONDS = 3.0
"""For how long the scheduler is timed with no work, to take that off its time with legs."""


@dataclass
class Measured:
    result: Result
    seconds: float
    """From the first work on an island, so without the prices. So are the next two."""
    client: float
    scheduler: float
    guide: int
    sent: list[int]
    replies: list[bytes]


@contextmanager
def dask(workers: int, variant: str) -> Iterator[tuple[str, psutil.Process]]:
    """The address and the scheduler's process, once every worker has loaded its kernels."""
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())

        def start(*words: str) -> int:
            command = [sys.executable, "-m", "dask", *words, *LOOPBACK]
            environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": folder}
            process = stack.enter_context(
                subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process.pid

        file = Path(folder) / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", str(file))
        while not (file.exists() and file.read_text().rstrip().endswith("\n}")):
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        for _ in range(workers):
            start("worker", address, "--nthreads", "1", "--no-nanny")
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers)
            client.run(load_solver, variant)
        yield address, psutil.Process(scheduler)


def measured(instance: Instance, settings: Settings, scheduler: psutil.Process | None = None) -> Measured:
    def clocks() -> tuple[float, ...]:
        return time.monotonic(), time.process_time(), sum(scheduler.cpu_times()[:2]) if scheduler else 0.0

    before = clocks()
    time.sleep(IDLE_SECONDS if scheduler else 0)
    idle = (clocks()[2] - before[2]) / IDLE_SECONDS
    legs, search = cluster._Legs, Search(instance, settings)
    with (
        mock.patch.object(legs, "__init__", autospec=True, side_effect=legs.__init__) as made,
        mock.patch.object(legs, "send", autospec=True, side_effect=legs.send) as sent,
        mock.patch.object(cluster, "_Reply", side_effect=cluster._Reply) as replied,
    ):
        while not (search.ending or sent.called or search.steps):
            search.advance(0.005)
        began = clocks()
        while not search.ending:
            search.advance()
        spent = [now - then for now, then in zip(clocks(), began, strict=True)]
        search.suspend()
    spent[2] = max(0.0, spent[2] - idle * spent[0])
    guide = len(made.call_args.args[-1]) if made.called else 0
    sizes = [len(call.args[-1]) for call in sent.call_args_list]
    return Measured(search.result(), *spent, guide, sizes, [call.args[-1] for call in replied.call_args_list])


def needs(run: Measured) -> Iterator[list[str]]:
    """With a thread for each island, and legs as they were measured."""
    bred = [pickle.loads(reply) for reply in run.replies]
    leg, out, back = fmean(each.seconds for each in bred), fmean(run.sent), fmean(map(len, run.replies))
    client, scheduler = run.client / len(bred), run.scheduler / len(bred)
    print(
        f"\nThe prices take {run.guide / 1e6:.2f} MB, once for each worker. A leg breeds "
        f"{fmean(len(each.children) for each in bred):.1f} children in {leg:.2f} s; "
        f"it sends {out / 1e3:.1f} KB, returns {back / 1e3:.1f} KB, "
        f"and takes {client * 1e3:.1f} ms of the run's process and "
        f"{scheduler * 1e3:.1f} ms of the scheduler. One core of each keeps up with "
        f"{leg / max(client, scheduler):.0f} islands."
    )
    for islands in (64, 1000):
        rate = islands / leg
        figures = rate, rate * (out + back) / 1e6, rate * client, rate * scheduler, islands * run.guide / 1e6
        yield [f"{islands:,}", *(f"{each:,.1f}" for each in figures)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--generations", type=int, default=200)
    parser.add_argument("--islands", type=int, default=4)
    args = parser.parse_args()
    print(machine())
    instance = load(args.file)
    given = {
        "generations": args.generations,
        "islands": args.islands,
        "population": ISLAND_SIZE * args.islands,
    }
    settings = Settings("memetic", given | {"jobs": 1})
    runs = {"this process, 1 job": measured(instance, settings)}
    if runs["this process, 1 job"].result.generations != args.generations:
        raise SystemExit("it was proven optimal early; choose a harder instance")
    for workers in (1, 2):
        with dask(workers, settings.variant(instance)) as (address, scheduler):
            runs[f"Dask, {workers} of 2 workers"] = measured(
                instance, settings.changed(scheduler=address), scheduler
            )
    here, one, two = runs.values()
    if not here.result.assignment == one.result.assignment == two.result.assignment:
        raise SystemExit("the cluster gave another cover than this process")
    table(
        ("where", "seconds", "times as fast as one worker", "cost"),
        (
            [name, f"{run.seconds:.1f}", f"{one.seconds / run.seconds:.2f}", run.result.cost]
            for name, run in runs.items()
        ),
    )
    header = (
        "islands",
        "legs a second",
        "MB/s",
        "cores of the run's process",
        "cores of the scheduler",
        "MB of prices",
    )
    table(header, list(needs(two)))


if __name__ == "__main__":
    main()
