"""Runs trials on a Dask cluster. Workers need no shared files, and results are stored here."""

import asyncio
import json
import queue
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from gscp_tui.dask_session import Session, require_dask
from gscp_tui.errors import InputError
from gscp_tui.studies.executor import ATTEMPTS, Executor, Outcome, failure
from gscp_tui.studies.trials import Trial

PERFORM = "gscp_tui.studies.perform:perform_batch"
_QUEUED_PER_THREAD = 40
"""Batches. An adaptive cluster grows only while it holds more than 5 s of work for each thread."""
_BATCH_SECONDS = 0.3
"""Dask spends milliseconds on each task, so short trials travel in batches of about this much work."""

_Finished = list[tuple[Trial, Outcome]]


class Cluster(Executor):
    """The study's side: it makes batches, and never waits for Dask."""

    def __init__(self, address: str, instances: Path) -> None:
        require_dask()
        self._session = _Session(address, instances)
        self._batch: list[Trial] = []
        self._batch_seconds = 0.0
        self._batches_out = 0
        self._longest: dict[str, float] = {}
        """Of the recent trials of each kind, in seconds."""

    @property
    def connected(self) -> bool:
        return self._session.connected

    def workers(self) -> int:
        return self._session.threads

    def has_room(self) -> bool:
        return self._batches_out - self._session.batches_done < _QUEUED_PER_THREAD * self.workers()

    def submit(self, trial: Trial) -> None:
        self._batch.append(trial)
        self._batch_seconds += max(self._longest.get(trial.kind, _BATCH_SECONDS), _BATCH_SECONDS / 100)
        if self._batch_seconds >= _BATCH_SECONDS:
            self._flush()

    def finished(self, timeout: float) -> Iterator[tuple[Trial, Outcome]]:
        self._flush()
        with suppress(queue.Empty):
            reply = self._session.replies.get(timeout=timeout)
            while not isinstance(reply, Exception):
                for trial, outcome in reply:
                    before = self._longest.get(trial.kind, 0.0)
                    self._longest[trial.kind] = max(outcome.get("wall", 0.0), 0.9 * before)
                    yield trial, outcome
                reply = self._session.replies.get_nowait()
            raise reply

    def close(self) -> None:
        self._session.close()

    def _flush(self) -> None:
        if self._batch:
            self._batches_out += 1
            self._session.send(self._batch)
        self._batch, self._batch_seconds = [], 0.0


class _Session(Session[_Finished]):
    """Dask's side.

    Dask charges a worker's death to every task that was assigned to it, started or not. A batch that it
    gives up on therefore proves nothing: its trials become suspects, and each gets a worker to itself.
    """

    def __init__(self, address: str, instances: Path) -> None:
        self.threads = 0
        self.batches_done = 0
        self._instances = instances
        self._uploaded: dict[str, Any] = {}
        self._reserved: set[str] = set()
        self._batches_running = self._suspects = 0
        super().__init__(address)

    def send(self, batch: list[Trial]) -> None:
        self._loop.call_soon_threadsafe(lambda: self._begin(self._run_batch(batch)))

    async def _run_batch(self, batch: list[Trial]) -> None:
        await self._until(lambda: not self._suspects)
        self._batches_running += 1
        future = self._submit_batch(batch, [self._upload(trial.source.file) for trial in batch])
        finished = await self._outcomes(batch, future)
        self._batches_running -= 1
        self._suspects += len(batch) - len(finished)
        self._changed()
        if not finished:
            await asyncio.gather(*map(self._run_alone, batch))
        self.batches_done += 1
        self.replies.put(finished)

    async def _run_alone(self, trial: Trial) -> None:
        finished, attempts = _Finished(), 0
        while not finished and attempts < ATTEMPTS:
            await self._until(lambda: not self._batches_running and self._fit - self._reserved)
            self._reserved.add(worker := min(self._fit - self._reserved))
            await self._look_at_workers()  # a worker that has just died is not this trial's doing
            if worker in self._workers:
                finished, attempts = await self._run_on(worker, trial), attempts + 1
            self._reserved.discard(worker)
            self._changed()
        self.replies.put(finished or [(trial, failure("every worker that tried it died"))])
        self._suspects -= 1
        self._changed()

    async def _run_on(self, worker: str, trial: Trial) -> _Finished:
        """Nothing if the worker dies. Dask would wait for it to come back."""
        future = self._submit_batch([trial], [self._copy(trial.source.file)], workers=[worker])
        outcomes = asyncio.create_task(self._outcomes([trial], future))
        outcomes.add_done_callback(lambda _: self._changed())
        await self._until(lambda: outcomes.done() or worker not in self._workers)
        if outcomes.done():
            return outcomes.result()
        outcomes.cancel()
        future.release()
        return []

    async def _outcomes(self, batch: list[Trial], future: Any) -> _Finished:
        """Nothing if Dask has given up on the batch."""
        from distributed import KilledWorker

        try:
            outcomes = await self._result(future)
        except KilledWorker:
            return []
        return list(zip(batch, outcomes, strict=True))

    def _submit_batch(self, batch: list[Trial], copies: list[Any], **where: Any) -> Any:
        return self._submit(PERFORM, json.dumps([trial.task() for trial in batch]), *copies, **where)

    def _upload(self, file: str | None) -> Any:
        """A task rather than scattered data, so that the scheduler can replace it after a worker dies."""
        if file and (file not in self._uploaded or self._uploaded[file].status == "error"):
            with warnings.catch_warnings(action="ignore"):
                self._uploaded[file] = self._client.submit(bytes, self._copy(file), pure=False)
        return self._uploaded.get(file or "")

    def _copy(self, file: str | None) -> bytes | None:
        try:
            return (self._instances / file).read_bytes() if file else None
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror}", file=error.filename) from None

    def _changed(self) -> None:
        self.threads = sum(self.fit_workers().values())
        super()._changed()
