"""The writing side of a run's folder. Only the holder of the run's lock may use it."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from gscp_tui.jobs.storage import append, read_json, sync, write_json
from gscp_tui.runs.store.arrays import write_arrays
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.population import write_census
from gscp_tui.runs.store.records import Report, written_format
from gscp_tui.solvers.base import State
from gscp_tui.solvers.settings import Settings


class Journal:
    """Writes in an order that makes every moment a safe one to die at. Failures are ``OSError``."""

    def __init__(self, run: Run) -> None:
        self._run, self._files = run, run.files

    def report(self, report: Report) -> None:
        """A cover is on the disk before the history, the log or the status tells of it."""
        status, lines, rows, result, census, settings = report
        if settings is not None:  # before any step that was made with them
            write_settings(self._run, settings)
        if result is not None:
            write_json(self._files.result, result.to_dict())
        if rows is not None and len(rows):
            append(self._files.history, rows.tobytes())
        if events := b"".join(line.encoded() for line in lines):
            append(self._files.events, events)
        if census is not None:
            write_census(self._files.population, census)
        write_json(self._files.status, status.to_dict(), durable=not status.has_worker)

    def checkpoint(self, state: State) -> None:
        """The history up to the checkpoint reaches the disk first, or a power cut could leave a gap."""
        sync(self._files.history)
        if self._files.checkpoint.exists():
            self._files.checkpoint.replace(self._files.previous_checkpoint)
        write_arrays(self._files.checkpoint, state)

    def drop_checkpoints(self) -> None:
        """After a proof there is nothing to resume."""
        sync(self._files.history)
        self._files.checkpoint.unlink(missing_ok=True)
        self._files.previous_checkpoint.unlink(missing_ok=True)


def write_settings(run: Run, settings: Settings) -> None:
    write_json(run.files.info, replace(run.info(), settings=settings).to_dict())


def claim_format(run: Run) -> None:
    """Marks an earlier release's folder before anything is written that it would misread."""
    stored = read_json(run.files.info)
    if stored and stored["format"] != (written := written_format(stored["format"])):
        write_json(run.files.info, stored | {"format": written})


class BackgroundJournal:
    """A journal in a thread, so that a solver never waits for a slow disk.

    Only a report of a run at rest is waited for. After a failed write nothing queued behind it is written,
    and the next call raises the error.
    """

    def __init__(self, run: Run) -> None:
        self._journal = Journal(run)
        self._thread = ThreadPoolExecutor(1, "journal")
        self._last: Future[None] | None = None
        self.report_cost = self.checkpoint_cost = 0.0

    @property
    def busy(self) -> bool:
        return self._last is not None and not self._last.done()

    def report(self, report: Report) -> None:
        def write() -> None:
            self.report_cost = _timed(lambda: self._journal.report(report))

        self._queue(write)
        if report.status.state != "running":
            self._wait()

    def checkpoint(self, state: State) -> None:
        copies = {name: np.array(array) for name, array in state.items()}  # the solver goes on with its own

        def write() -> None:
            self.checkpoint_cost = _timed(lambda: self._journal.checkpoint(copies))

        self._queue(write)

    def drop_checkpoints(self) -> None:
        self._queue(self._journal.drop_checkpoints)

    def _queue(self, write: Callable[[], None]) -> None:
        if not self.busy:
            self._wait()
        before = self._last

        def in_turn() -> None:
            if before:
                before.result()
            write()

        self._last = self._thread.submit(in_turn)

    def _wait(self) -> None:
        last, self._last = self._last, None
        if last:
            last.result()


def _timed(write: Callable[[], None]) -> float:
    began = time.thread_time()
    write()
    return time.thread_time() - began
