"""Runs trials on a Dask cluster. Workers need no shared files, and results are stored here."""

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
_QUEUED_PER_THREAD = 4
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
        self._pending: dict[Any, Trial] = {}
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
        task = trial.task()
        try:
            future = self._client.submit(
                self._remote, __version__, task, self._upload(task["file"]), pure=False
            )
        except Exception as error:
            raise self._lost(error) from None
        self._pending[future] = trial
        future.add_done_callback(self._done.put)

    def finished(self, timeout: float) -> Iterator[tuple[Trial, Outcome]]:
        if time.monotonic() >= self._next_look:
            self._look_at_workers()
        with suppress(queue.Empty):
            future = self._done.get(timeout=timeout)
            while True:
                if (outcome := self._outcome(future)) is not None:
                    yield self._pending.pop(future), outcome
                future = self._done.get_nowait()

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=5)

    def _outcome(self, future: Any) -> Outcome | None:
        """None if the result went down with its worker; Dask then computes it again."""
        from distributed import KilledWorker

        try:
            outcome: Outcome = future.result(timeout=2)
        except TimeoutError:
            future.add_done_callback(self._done.put)
            return None
        except KilledWorker:
            return failure("every worker that tried it died")
        except (Exception, CancelledError) as error:
            raise self._lost(error) from None
        if "unfit" in outcome:
            raise InputError(f"a worker {outcome['unfit']}; {_INSTALL}", place=self._address)
        return outcome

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
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        return InputError(f"lost the Dask scheduler at {self._address} ({cause})")


def _connect(address: str) -> Any:
    from distributed import Client

    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its failures reach us as exceptions
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({cause}); "
            "give the address that 'dask scheduler' prints, such as tcp://HOST:8786"
        ) from None


def _remote_function() -> Callable[..., Outcome]:
    """A nested function travels by value, so it also runs on a worker that joined without the package."""

    def trial(version: str, task: dict[str, Any], stored: bytes | None) -> dict[str, Any]:
        try:
            from gscp_tui.version import __version__ as found

            if found != version:
                return {"unfit": f"has gscp-tui {found}"}
            from gscp_tui.studies.perform import perform
        except ImportError as error:
            return {"unfit": f"cannot import gscp-tui ({error})"}
        return perform(task, stored)

    return trial
