"""Kills run workers at random moments, and checks that nothing reported is lost.

    python -m benchmarks.soak.kills [N]

Each run is killed with SIGKILL and resumed up to six times, and then resumed once more to solve on and
stop in order. The solvers take turns. A kill comes during start-up, during the search, or as soon as a
half-written file appears. Seeds fix the instances and the delays; where a delay ends depends on the machine.
"""

import os
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.report import machine, table
from gscp_tui.errors import InputError
from gscp_tui.jobs.lock import holder_of
from gscp_tui.jobs.storage import read_json
from gscp_tui.model.generator.generate import generate
from gscp_tui.model.verify import first_violation, total_cost
from gscp_tui.runs.client import control
from gscp_tui.runs.client.follow import Follower
from gscp_tui.runs.store.folder import Run
from gscp_tui.solvers.catalog import SOLVERS, SolverSpec
from gscp_tui.solvers.compiling.loading import compile_all
from gscp_tui.solvers.settings import Settings

KILLS = 300
MOMENTS = ("start-up", "search", "writing")
_KILLS_PER_RUN = 6
_AT_ONCE = 2
_PATIENCE = 120.0
"""Seconds after which a worker counts as stuck."""


class Fault(Exception):
    """A run has lost something, or does not open or resume."""


class Kill(NamedTuple):
    solver: str
    moment: str
    had_cover: bool
    tore_a_file: bool


class Witness:
    """Remembers what a run has told anyone, to hold the folder to it later."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.cost = np.inf
        """The least that was reported."""
        self.start_up = 1.0
        """Seconds from the last worker's start to its search."""
        self._history = b""

    def look(self) -> None:
        """Reads the status as stored, since ``Run.status`` corrects a dead run's by its result."""
        told = (read_json(self.run.files.status) or {}).get("cost")
        self.cost = min(self.cost, np.inf if told is None else told)

    def check(self, *states: str) -> None:
        """Of a run with no worker."""
        self.look()
        follower = Follower(self.run)
        follower.poll()
        status, result, history = follower.status, self.run.result(), follower.history
        if status.state not in states:
            raise Fault(f"it is {status.state}: {status.error or status.ended}")
        if not history.tobytes().startswith(self._history):
            raise Fault("rows of its history are lost")
        self._history = history.tobytes()
        self.cost = np.fmin.reduce(history["cost"], initial=self.cost)
        if self.cost == np.inf:
            return
        if result.assignment is None or result.cost is None or result.cost > self.cost:
            raise Fault(f"it reported a cover of cost {self.cost:g}, and now has {result.cost}")
        instance = self.run.instance()
        cover = instance.assignment(result.assignment)
        if first_violation(instance, cover) or total_cost(instance, cover) != result.cost:
            raise Fault("its cover is not valid")

    def wait(self, holds: Callable[[], object], what: str) -> None:
        """Until this holds or the worker has gone."""
        deadline = time.monotonic() + _PATIENCE
        while self.run.is_held() and not holds():
            if time.monotonic() > deadline:
                raise Fault(f"waited in vain for {what}")
            self.look()
            time.sleep(0.02)

    def wait_for_search(self) -> None:
        began = time.monotonic()
        self.wait(lambda: not self.run.status().phase, "the search to begin")
        self.start_up = time.monotonic() - began

    def wait_for_end(self) -> None:
        self.wait(lambda: False, "the worker's end")


def main(count: int = KILLS) -> int:
    """Makes this many kills, prints a table and any faults, and gives the exit code."""
    compile_all()
    began, solvers = time.monotonic(), list(SOLVERS.values())
    shares = [len(range(k, count, len(solvers))) for k in range(len(solvers))]
    with (
        tempfile.TemporaryDirectory() as home,
        patch.dict(os.environ, GSCP_TUI_HOME=home),
        ThreadPoolExecutor(_AT_ONCE) as threads,
    ):
        found = dict(zip(SOLVERS, threads.map(_soak, solvers, shares), strict=True))
    rows = []
    for solver, (kills, faults) in found.items():
        moments = Counter(kill.moment for kill in kills)
        covered, torn = sum(kill.had_cover for kill in kills), sum(kill.tore_a_file for kill in kills)
        rows.append([solver, len(kills), *(moments[each] for each in MOMENTS), covered, torn, len(faults)])
    table(["solver", "kills", *MOMENTS, "with a cover reported", "left half a file", "faults"], rows)
    print(f"\n{time.monotonic() - began:.0f} s on {machine()}")
    every_fault = [fault for _, faults in found.values() for fault in faults]
    for fault in every_fault:
        print(fault)
    return 1 if every_fault else 0


def _soak(spec: SolverSpec, count: int) -> tuple[list[Kill], list[str]]:
    kills, faults, seed = list[Kill](), list[str](), 0
    while len(kills) < count and len(faults) < count:
        seed += 1
        witness = Witness(_start(spec, seed))
        try:
            _torment(witness, random.Random(f"{spec.name} {seed}"), kills, count)
        except (Fault, InputError) as fault:
            faults.append(f"{spec.name}, seed {seed}: {fault}")
        finally:
            _kill(witness.run)
    if len(kills) >= _KILLS_PER_RUN and not any(kill.had_cover for kill in kills):
        faults.append(f"{spec.name}: no kill came after a cover, so none could lose one")
    return kills, faults


def _start(spec: SolverSpec, seed: int) -> Run:
    """On an instance where the solver soon has a cover, and goes on finding better ones.

    `auto` would prove the others' instance before any kill in its search.
    """
    resources, kind = (300, "wide") if spec.name == "auto" else (120, "flat")
    instance = generate(20, resources, kind=kind, seed=seed, feasible=True)
    return control.start(instance, Settings(spec.name, {"time_limit": 3600, "jobs": 1, "seed": seed}))


def _torment(witness: Witness, rng: random.Random, kills: list[Kill], count: int) -> None:
    """Adds this run's kills to the list. A worker that ended with a proof before its kill does not count."""
    run = witness.run
    for _ in range(min(_KILLS_PER_RUN, count - len(kills))):
        moment = rng.choice(MOMENTS)
        _await(moment, witness, rng)
        was_alive = _kill(run)
        witness.wait_for_end()
        witness.check("interrupted", "stopped", "finished")
        if was_alive:
            kills.append(Kill(run.info().settings.solver, moment, witness.cost < np.inf, _is_writing(run)))
        if run.status().state == "finished":
            return
        seconds = run.status().seconds
        control.resume(run)
    witness.wait(lambda: (now := run.status()).seconds > seconds and not now.phase, "the search to go on")
    control.stop(run)
    witness.wait_for_end()
    witness.check("stopped", "finished")


def _await(moment: str, witness: Witness, rng: random.Random) -> None:
    run = witness.run
    if moment != "start-up":
        witness.wait_for_search()
    until = time.monotonic() + rng.uniform(0, witness.start_up if moment == "start-up" else 0.4)
    witness.wait(lambda: time.monotonic() >= until, "the moment")
    if moment == "writing":
        file = rng.choice([run.files.result, run.files.status, run.files.checkpoint])
        run.send(rng.choice(["pause", "stop"]))  # either writes all three, though a kill may come too late
        is_time, until = partial(_is_writing, run, file.name), time.monotonic() + 0.5
        while not is_time() and time.monotonic() < until:
            time.sleep(0.0001)


def _is_writing(run: Run, name: str = "") -> bool:
    return any(each.startswith(f".{name}") and each.endswith(".tmp") for each in os.listdir(run.path))  # noqa: PTH208


def _kill(run: Run) -> bool:
    """Whether there was a worker. The lock names it before it has reported anything."""
    if run.is_held() and (holder := holder_of(run.files.lock)):
        with suppress(ProcessLookupError):
            os.kill(holder.pid, signal.SIGKILL)
            return True
    return False


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:2])))
