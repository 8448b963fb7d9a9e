"""A connection to a Dask scheduler, which knows the workers that have this version of the package.

Any call to Dask can wait for ever on a silent scheduler or worker. So all are made by an event loop in a
thread of its own, and the caller, which only reads a queue, can always be stopped.

Tasks name their function and carry no code. A worker may get one before it has been checked, and the code of
one Python crashes another.
"""

import asyncio
import logging
import operator
import pkgutil
import queue
import sys
import threading
import uuid
import warnings
from collections import deque
from collections.abc import Awaitable, Callable, Coroutine
from contextlib import suppress
from importlib.util import find_spec
from typing import Any, Generic, TypeVar

from gscp_tui.errors import InputError
from gscp_tui.version import __version__

CONNECT_SECONDS = 8.0
"""How long the scheduler may be silent, at the start or later. With the closing, the work ends within 10."""
_CLOSE_SECONDS = 1.0
_LOOK_SECONDS = 0.5
_PYTHON = "{}.{}".format(*sys.version_info)
_INSTALL = f"install gscp-tui[cluster]=={__version__} under Python {_PYTHON} on every worker"

Reply = TypeVar("Reply")


def require_dask() -> None:
    if find_spec("distributed") is None:
        raise InputError("--scheduler needs Dask: install gscp-tui with its extra, 'gscp-tui[cluster]'")


def call_on_worker(version: str, python: str, function: str, *args: object) -> Any:
    """Every task begins here, so that a worker which is not like the client gives no result."""
    if (version, python) != (__version__, _PYTHON):
        raise ImportError(f"it has gscp-tui {__version__} under Python {_PYTHON}")
    return pkgutil.resolve_name(function)(*args)


class Session(Generic[Reply]):
    """Only the public members are for other threads. A failure is put among the ``replies``."""

    def __init__(self, address: str) -> None:
        self.replies: queue.SimpleQueue[Reply | Exception] = queue.SimpleQueue()
        self.connected = False
        self._address = address
        self._client: Any = None
        self._anchor: Any = None
        """An adaptive cluster starts a worker only for a task, and keeps it only while it holds a result."""
        self._workers: dict[str, int] = {}
        """Each live worker's threads."""
        self._asked: set[str] = set()
        self._fit: set[str] = set()
        self._tasks: set[asyncio.Task[None]] = set()
        self._changes: deque[asyncio.Future[None]] = deque()
        self._closing = asyncio.Event()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._serve, name="dask", daemon=True)
        self._thread.start()

    def fit_workers(self) -> dict[str, int]:
        """The threads of each live worker that has this version."""
        return {worker: threads for worker, threads in self._workers.items() if worker in self._fit}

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
        """Starts a task whose failure ends the work."""

        def ended(task: asyncio.Task[None]) -> None:
            self._tasks.discard(task)
            if task.cancelled():  # by Dask, if not by the closing
                self.replies.put(self._lost("it cancelled the work"))
            elif isinstance(error := task.exception(), Exception):
                self.replies.put(error if isinstance(error, InputError) else self._lost(_first_line(error)))

        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(ended)

    async def _watch(self) -> None:
        await self._connect()
        while True:
            if self._anchor is None or self._anchor.status == "error":
                self._anchor = self._client.submit(int, pure=False)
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
                "give the address that 'dask scheduler' prints, such as tls://HOST:8786"
            ) from None

    def _submit(self, function: str, *args: object, **where: Any) -> Any:
        """The future of a call of ``module:function`` on a worker."""
        from dask.task_spec import Task

        entry = Task(None, pkgutil.resolve_name, f"{__name__}:call_on_worker")
        key = f"{function.partition(':')[2]}-{uuid.uuid4().hex}"  # Dask learns each function's usual time
        with warnings.catch_warnings(action="ignore"):  # Dask warns of large graphs
            return self._client.submit(
                operator.call, entry, __version__, _PYTHON, function, *args, key=key, **where
            )

    async def _result(self, future: Any) -> Any:
        """If the task failed on a worker that is unfit, the error names that worker."""
        try:
            return await future
        except (ImportError, AttributeError) as error:
            for worker in await _answer(self._client.nthreads()):
                await self._check_version(worker)
            cause = f"a worker cannot run its task ({_first_line(error)}); {_INSTALL}"
            raise InputError(cause, place=self._address) from None

    async def _check_version(self, worker: str) -> None:
        python = await self._look_up("sys:hexversion", worker)
        version = await self._look_up("gscp_tui.version:__version__", worker)
        if isinstance(python, int) and (found := f"{python >> 24}.{python >> 16 & 255}") != _PYTHON:
            raise InputError(f"the worker {worker} runs Python {found}; {_INSTALL}")
        if isinstance(version, ImportError):
            raise InputError(f"the worker {worker} does not have gscp-tui; {_INSTALL}")
        if isinstance(version, str) and version != __version__:
            raise InputError(f"the worker {worker} has gscp-tui {version}; {_INSTALL}")
        if isinstance(python, OSError) or isinstance(version, OSError):
            self._asked.discard(worker)  # not reached: it is asked again, unless it has died
            return
        self._fit.add(worker)
        self._changed()
        self.connected = True

    async def _look_up(self, name: str, worker: str) -> object:
        """The value there, or the error. Asks through the standard library, since it may lack the package."""
        found = await self._client.run(pkgutil.resolve_name, name, workers=[worker], on_error="return")
        return found.get(worker)

    async def _until(self, holds: Callable[[], object]) -> None:
        while not holds():
            self._changes.append(change := self._loop.create_future())
            await change

    def _changed(self) -> None:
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
