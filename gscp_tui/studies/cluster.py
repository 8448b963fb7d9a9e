"""Runs trials on a Dask cluster. Workers need no shared files, and results are stored here."""

import json
import logging
import pkgutil
import queue
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.studies.executor import Executor, Outcome, failure
from gscp_tui.studies.trials import Trial
from gscp_tui.version import __version__

CONNECT_SECONDS = 10
_QUEUED_PER_THREAD = 3
_BATCH_SECONDS = 0.3
"""Dask spends milliseconds on each task, so short trials travel in batches of about this much work."""
_INSTALL = f"install gscp-tui[cluster]=={__version__} on every worker"


def require_dask() -> None:
    if find_spec("distributed") is None:
        raise InputError("--scheduler needs Dask: install gscp-tui with its extra, 'gscp-tui[cluster]'")


class Cluster(Executor):
    def __init__(self, address: str, instances: Path) -> None:
        require_dask()
        self._address = address
        self._instances = instances
        self._client = _connect(address)
        self._remote = _remote_function()
        self._uploaded: dict[str, Any] = {}
        self._pending: dict[Any, list[Trial]] = {}
        self._batch: list[Trial] = []
        self._batch_seconds = 0.0
        self._longest: dict[str, float] = {}
        """Of the recent trials of each kind, in seconds."""
        self._done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._checked: set[str] = set()
        self._threads = 0
        self._next_look = 0.0
        try:
            self._look_at_workers()
        except BaseException:
            self.close()
            raise

    def workers(self) -> int:
        return self._threads

    def has_room(self) -> bool:
        return len(self._pending) < _QUEUED_PER_THREAD * self._threads

    def submit(self, trial: Trial) -> None:
        self._batch.append(trial)
        self._batch_seconds += max(self._longest.get(trial.kind, _BATCH_SECONDS), _BATCH_SECONDS / 100)
        if self._batch_seconds >= _BATCH_SECONDS:
            self._flush()

    def finished(self, timeout: float) -> Iterator[tuple[Trial, Outcome]]:
        self._flush()
        if time.monotonic() >= self._next_look:
            self._look_at_workers()
        with suppress(queue.Empty):
            future = self._done.get(timeout=timeout)
            while True:
                for trial, outcome in self._collect(future):
                    before = self._longest.get(trial.kind, 0.0)
                    self._longest[trial.kind] = max(outcome.get("wall", 0.0), 0.9 * before)
                    yield trial, outcome
                future = self._done.get_nowait()

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=5)

    def _flush(self) -> None:
        if self._batch:
            self._send(self._batch)
        self._batch, self._batch_seconds = [], 0.0

    def _send(self, batch: list[Trial]) -> None:
        tasks = json.dumps([trial.task() for trial in batch])
        try:
            copies = [self._upload(trial.source.file) for trial in batch]
            future = self._client.submit(self._remote, __version__, tasks, *copies, pure=False)
        except Exception as error:
            raise self._lost(error) from None
        self._pending[future] = batch
        future.add_done_callback(self._done.put)

    def _collect(self, future: Any) -> list[tuple[Trial, Outcome]]:
        """The outcomes of a batch; none if it is to be computed again."""
        from distributed import KilledWorker

        try:
            outcomes = future.result(timeout=2)
        except TimeoutError:  # the result went down with its worker
            future.add_done_callback(self._done.put)
            return []
        except KilledWorker:
            batch = self._pending.pop(future)
            if len(batch) == 1:
                return [(batch[0], failure("every worker that tried it died"))]
            for trial in batch:  # alone, so that only the one at fault fails
                self._send([trial])
            return []
        except (Exception, CancelledError) as error:
            raise self._lost(error) from None
        if isinstance(outcomes, str):
            raise InputError(f"a worker {outcomes}; {_INSTALL}", place=self._address)
        return list(zip(self._pending.pop(future), outcomes, strict=True))

    def _upload(self, file: str | None) -> Any:
        """A task rather than scattered data, so that the scheduler can replace it after a worker dies."""
        if file and file not in self._uploaded:
            with warnings.catch_warnings(action="ignore"):  # Dask warns of large graphs
                self._uploaded[file] = self._client.submit(bytes, (self._instances / file).read_bytes())
        return self._uploaded.get(file or "")

    def _look_at_workers(self) -> None:
        """Counts threads, and asks each new worker for its version through the standard library alone."""
        self._next_look = time.monotonic() + 1
        try:
            threads = self._client.nthreads()
            new = sorted(threads.keys() - self._checked)
            where = "gscp_tui.version:__version__"
            found = (
                self._client.run(pkgutil.resolve_name, where, workers=new, on_error="return") if new else {}
            )
        except Exception as error:
            raise self._lost(error) from None
        for worker, version in found.items():
            if isinstance(version, ImportError):
                raise InputError(f"the worker {worker} does not have gscp-tui; {_INSTALL}")
            if isinstance(version, str) and version != __version__:
                raise InputError(f"the worker {worker} has gscp-tui {version}; {_INSTALL}")
        self._checked.update(found)
        self._threads = sum(threads.values())

    def _lost(self, error: BaseException) -> InputError:
        return InputError(f"lost the Dask scheduler at {self._address} ({_first_line(error)})")


def _connect(address: str) -> Any:
    from distributed import Client

    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its failures reach us as exceptions
    client = Client.__new__(Client)  # one that failed to start must be closed, or it hangs at exit
    try:
        client.__init__(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        with suppress(Exception):
            client.close(timeout=2)
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({_first_line(error)}); "
            "give the address that 'dask scheduler' prints, such as tcp://HOST:8786"
        ) from None
    return client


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
