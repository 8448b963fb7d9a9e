"""What a user can do to runs. Every refusal is an ``InputError``."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.jobs.home import home
from gscp_tui.jobs.lock import Lock
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.runs.client.launch import announce, launch, starting
from gscp_tui.runs.client.limits import extended
from gscp_tui.runs.client.queue import ensure_dispatcher
from gscp_tui.runs.store.algorithm import store_algorithm
from gscp_tui.runs.store.covers import starting_cover
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import create_run
from gscp_tui.runs.store.journal import write_settings
from gscp_tui.runs.store.permissions import read_permissions, take_permissions, write_permissions
from gscp_tui.runs.store.records import RunStatus
from gscp_tui.runs.wording import cause_of
from gscp_tui.solvers.catalog import SolverSpec
from gscp_tui.solvers.settings import Settings

LOCAL = "local"


def start(
    instance: Instance,
    settings: Settings,
    *,
    source: object = None,
    inputs: Iterable[object] = (),
    paused: bool = False,
    queued: bool = False,
    cover: Assignment | None = None,
    start_from: str | None = None,
    name: str = "",
    on_end: str | None = None,
) -> Run:
    """Starts a run in the background: now, or when the queue has room."""
    if paused and queued:
        raise InputError("a queued run cannot start paused")
    settings.check_ready(elsewhere=True)
    cover, start_from = starting_cover(instance, settings, cover, start_from)
    status = RunStatus(state="queued")
    if not queued:
        status = starting(status, paused)
    with storing():
        run, lock = create_run(
            instance,
            settings,
            status,
            source=source,
            inputs=inputs,
            cover=cover,
            start_from=start_from,
            name=name,
            on_end=on_end,
        )
        with lock:
            if not queued:
                launch(run, lock)
    if queued:
        ensure_dispatcher(waiting=True)
    return run


def again(run: Run, from_best: bool = False, settings: Settings | None = None) -> Run:
    """A new run on this one's instance, by default with its settings and from its own start."""
    info = run.info()
    return start(
        run.instance(),
        replace(settings or info.settings, changes=()),
        source=info.source,
        inputs=info.inputs,
        cover=run.start_cover(),
        start_from=run.id if from_best else None,
    )


def stop(run: Run, wait: float = 0.0) -> None:
    """Ends a run, keeping its best, and waits this long at most for the end. Harmless if it has ended."""
    with storing():
        if run.status().state == "queued" and (lock := lock_unless_live(run)):
            with lock:
                status = run.status_with_no_worker()
                if status.state == "queued":
                    status = replace(status, state="stopped", ended="taken off the queue")
                    announce(run, status, "ended", "Stopped: taken off the queue")
                    take_permissions(run.path, run.info().created)
        if run.status().has_worker:
            run.send("stop")
    wait_until(run, lambda status: not status.active, wait)


def stop_all(runs: Iterable[Run]) -> None:
    """The queued ones first, or they would start on the cores that come free."""
    for run in sorted(runs, key=lambda each: each.status().state != "queued"):
        stop(run)


def wait_until(run: Run, holds: Callable[[RunStatus], object], seconds: float = math.inf) -> RunStatus:
    """The first status that holds, or the last one seen in this time."""
    deadline = time.monotonic() + seconds
    while not holds(status := run.status()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return status


def pause(run: Run) -> None:
    _command(run, "pause")


def proceed(run: Run) -> None:
    """Continues a paused run."""
    _command(run, "continue")


def step(run: Run, count: int = 1) -> None:
    """Advances by this many generations or nodes, and leaves the run paused."""
    _command(run, f"step {count}")


def resume(
    run: Run,
    *,
    more: float | None = None,
    paused: bool = False,
    scheduler: str | None = None,
    solver: SolverSpec | None = None,
    **limits: Any,
) -> None:
    """Continues a run in the background. ``more`` adds seconds; ``limits`` replace the run's totals.

    ``scheduler`` moves its islands to another cluster, or with ``LOCAL`` to this machine. ``solver`` is the
    user's algorithm, named again: for a run that came from elsewhere, or to go on with mended code.
    """
    info = run.info()
    info.settings.changed(scheduler=scheduler)
    unchanged = all(value is None for value in (more, scheduler, solver, *limits.values()))
    with storing():
        lock = lock_unless_live(run)
        if lock is None:
            if not unchanged:
                raise InputError(f"the run {run.id} is still going; stop it first, or use 'gscp-tui set'")
            if run.status().state != "paused" or paused:
                raise InputError(f"the run {run.id} is already {run.status().state}")
            return proceed(run)
        with lock:
            status, before = run.status_with_no_worker(), run.info().settings
            settings = extended(run.id, before, status, more, limits)
            settings = settings if solver is None else _with_solver(settings, solver)
            settings.check_ready(elsewhere=True)
            if solver is not None:
                allowed = store_algorithm(run.files.algorithm, settings)
                write_permissions(
                    run.path,
                    info.created,
                    replace(read_permissions(run.path, info.created), algorithm=allowed),
                )
            if settings != before:
                write_settings(run, settings)
            if scheduler is not None:
                moved = replace(
                    read_permissions(run.path, info.created),
                    scheduler=None if scheduler == LOCAL else scheduler,
                )
                write_permissions(run.path, info.created, moved)
            text = "Started ahead of the queue" if status.state == "queued" else "Resumed"
            text += "" if settings.own == before.own else f", with other code: {settings.solver}"
            announce(run, starting(status, paused), "info", text)
            return launch(run, lock)


def _with_solver(settings: Settings, solver: SolverSpec) -> Settings:
    named = Settings.of(solver)
    if (settings.own is None or named.own is None) and named.spec is not settings.spec:
        raise InputError(
            f"the run's solver is {settings.solver}; to go on with another, use solve --start-from"
        )
    return replace(settings, solver=solver.name, own=named.own)


def delete(run: Run) -> None:
    """Removes a run for good. One with a live worker must be stopped first."""
    if not run.path.exists():
        return
    with storing():
        lock = lock_unless_live(run)
        if lock is None:
            raise InputError(f"the run {run.id} is still going; stop it first")
        with lock:
            run.remove()


def _command(run: Run, word: str) -> None:
    if not (status := run.status()).has_worker:
        raise InputError(f"the run {run.id} is not going: it is {status.state}")
    with storing():
        run.send(word)


def lock_unless_live(run: Run) -> Lock | None:
    """Waits out a holder that is no live worker: one about to exit, or another command."""
    for _ in range(100):
        if lock := Lock.acquire(run.files.lock):
            return lock
        if run.status().has_worker:
            break
        time.sleep(0.05)
    return Lock.acquire(run.files.lock)


@contextmanager
def storing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(cause_of(error), file=home()) from None
