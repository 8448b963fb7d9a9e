"""Runs trials on a Dask cluster. Workers need no shared files, and results are stored here.

Any call to Dask can wait for ever on a silent scheduler or worker. So all are made by an event loop in a
thread of its own, and the study, which only reads a queue, can always be stopped.
"""

import asyncio
import json
import logging
import pkgutil
import queue
import threading
import warnings
from collections import deque
from collections.abc import Awaitable, Callable, Coroutine, Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.studies.executor import ATTEMPTS, Executor, Outcome, failure
from gscp_tui.studies.trials import Trial
from gscp_tui.version import __version__

CONNECT_SECONDS = 8.0
"""How long the scheduler may be silent, at the start or later. With the closing, a study ends within 10."""
_CLOSE_SECONDS = 1.0
_LOOK_SECONDS = 0.5
_QUEUED_PER_THREAD = 3
_BATCH_SECONDS = 0.3
"""Dask spends milliseconds on each task, so short trials travel in batches of about this much work."""
_INSTALL = f"install gscp-tui[cluster]=={__version__} on every worker"

_Finished = list[tuple[Trial, Outcome]]


def require_dask() -> None:
    if find_spec("distributed") is None:
        raise InputError("--scheduler needs Dask: install gscp-tui with its extra, 'gscp-tui[cluster]'")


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


class _Session:
    """Dask's side. Only ``send``, ``close`` and the public attributes are for other threads.

    Dask charges a worker's death to every task that was assigned to it, started or not. A batch that it
    gives up on therefore proves nothing: its trials become suspects, and each gets a worker to itself.
    """

    def __init__(self, address: str, instances: Path) -> None:
        self.replies: queue.SimpleQueue[_Finished | Exception] = queue.SimpleQueue()
        self.connected = False
        self.threads = 0
        self.batches_done = 0
        self._address = address
        self._instances = instances
        self._remote = _remote_function()
        self._client: Any = None
        self._uploaded: dict[str, Any] = {}
        self._workers: dict[str, int] = {}
        """Each live worker's threads."""
        self._asked: set[str] = set()
        self._fit: set[str] = set()
        self._reserved: set[str] = set()
        self._batches_running = self._suspects = 0
        self._tasks: set[asyncio.Task[None]] = set()
        self._changes: deque[asyncio.Future[None]] = deque()
        self._closing = asyncio.Event()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._serve, name="dask", daemon=True)
        self._thread.start()

    def send(self, batch: list[Trial]) -> None:
        self._loop.call_soon_threadsafe(lambda: self._begin(self._run_batch(batch)))

    def close(self) -> None:
        with suppress(RuntimeError):  # closed already
            self._loop.call_soon_threadsafe(self._closing.set)
        self._thread.join(_CLOSE_SECONDS)

    def _serve(self) -> None:
        self._loop.set_exception_handler(lambda *_: None)  # Dask's own tasks, cut short by the end
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner, suppress(Exception):
            runner.run(self._until_closed())

    async def _until_closed(self) -> None:
        self._begin(self._watch())
        await self._closing.wait()
        for task in self._tasks:
            task.cancel()
        if self._client is not None:
            await self._client.close(timeout=_CLOSE_SECONDS)

    def _begin(self, work: Coroutine[Any, Any, None]) -> None:
        """Starts a task whose failure ends the study."""

        def ended(task: asyncio.Task[None]) -> None:
            self._tasks.discard(task)
            if task.cancelled():  # by Dask, if not by the closing
                self.replies.put(self._lost("it cancelled the trials"))
            elif isinstance(error := task.exception(), Exception):
                self.replies.put(error if isinstance(error, InputError) else self._lost(_first_line(error)))

        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(ended)

    async def _watch(self) -> None:
        await self._connect()
        while True:
            await self._look_at_workers()
            await asyncio.sleep(_LOOK_SECONDS)

    async def _look_at_workers(self) -> None:
        self._workers = await _answer(self._client.nthreads())
        self.connected = self.connected or not self._workers
        for worker in self._workers.keys() - self._asked:
            self._begin(self._check_version(worker))
        self._asked = set(self._workers)
        self._fit &= self._asked
        self._changed()

    async def _connect(self) -> None:
        from distributed import Client

        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its failures reach us as exceptions
        try:
            self._client = Client(
                self._address, timeout=CONNECT_SECONDS, set_as_default=False, asynchronous=True
            )
            await _answer(self._client)
        except Exception as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {self._address} ({_first_line(error)}); "
                "give the address that 'dask scheduler' prints, such as tcp://HOST:8786"
            ) from None

    async def _check_version(self, worker: str) -> None:
        """Asks through the standard library alone, since the worker may lack the package."""
        where = "gscp_tui.version:__version__"
        found = await self._client.run(pkgutil.resolve_name, where, workers=[worker], on_error="return")
        version = found.get(worker)
        if isinstance(version, OSError):  # not reached: it is asked again, unless it has died
            self._asked.discard(worker)
            return
        if isinstance(version, ImportError):
            raise InputError(f"the worker {worker} does not have gscp-tui; {_INSTALL}")
        if isinstance(version, str) and version != __version__:
            raise InputError(f"the worker {worker} has gscp-tui {version}; {_INSTALL}")
        self._fit.add(worker)
        self._changed()
        self.connected = True

    async def _run_batch(self, batch: list[Trial]) -> None:
        await self._until(lambda: not self._suspects)
        self._batches_running += 1
        future = self._submit(batch, [self._upload(trial.source.file) for trial in batch])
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
        future = self._submit([trial], [self._copy(trial.source.file)], workers=[worker])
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
            outcomes = await future
        except KilledWorker:
            return []
        if isinstance(outcomes, str):
            raise InputError(f"a worker {outcomes}; {_INSTALL}", place=self._address)
        return list(zip(batch, outcomes, strict=True))

    def _submit(self, batch: list[Trial], copies: list[Any], **where: Any) -> Any:
        tasks = json.dumps([trial.task() for trial in batch])
        with warnings.catch_warnings(action="ignore"):  # Dask warns of large graphs
            return self._client.submit(self._remote, __version__, tasks, *copies, pure=False, **where)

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

    async def _until(self, holds: Callable[[], object]) -> None:
        while not holds():
            self._changes.append(change := self._loop.create_future())
            await change

    def _changed(self) -> None:
        self.threads = sum(self._workers.get(worker, 0) for worker in self._fit)
        while self._changes:
            if not (change := self._changes.popleft()).done():
                change.set_result(None)

    def _lost(self, cause: str) -> InputError:
        return InputError(f"lost the Dask scheduler at {self._address} ({cause})")


async def _answer(request: Awaitable[Any]) -> Any:
    """The scheduler's answer. The wait is counted in steps, so that time spent under Ctrl-Z is not."""
    answer, steps = asyncio.ensure_future(request), 16
    for _ in range(steps):
        if (await asyncio.wait([answer], timeout=CONNECT_SECONDS / steps))[0]:
            return answer.result()
    answer.cancel()
    raise TimeoutError(f"no answer in {CONNECT_SECONDS:g} s")


def _first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0] or type(error).__name__


def _remote_function() -> Callable[..., list[Outcome] | str]:
    """A nested function travels by value, so it also runs on a worker that joined without the package."""

    def trials(version: str, tasks: str, *copies: bytes | None) -> list[dict[str, Any]] | str:
        try:
            from gscp_tui.version import __version__ as found

            if found != version:
                return f"has gscp-tui {found}"
            from gscp_tui.studies.perform import perform
        except ImportError as error:
            return f"cannot import gscp-tui ({error})"
        return list(map(perform, json.loads(tasks), copies))

    return trials
