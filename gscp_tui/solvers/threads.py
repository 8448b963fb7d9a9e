"""Work that cannot pause, in a thread, so that whoever waits for it can give up at a deadline."""

import ctypes
import os
import sys
import threading
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from typing import Generic, TypeVar

T = TypeVar("T")


class Task(threading.Thread, Generic[T]):
    """Starts at once, or ``after`` another.

    Cutting a thread off in numpy can abort the exit, so only work that may never end should be a ``daemon``.
    """

    _value: T

    def __init__(self, work: Callable[[], T], after: "Task | None" = None, daemon: bool = False) -> None:
        super().__init__(daemon=daemon)
        self._work, self._after, self.began = work, after, time.monotonic()
        self._failure: BaseException | None = None
        self.start()

    def run(self) -> None:
        try:
            if self._after is not None:
                self._after.join()
            self._value = self._work()
        except BaseException as failure:
            self._failure = failure
        finally:
            del self._work, self._after

    def interrupt(self) -> None:
        """Raises ``KeyboardInterrupt`` in the work, at its next line of Python."""
        if self.is_alive() and self.ident is not None:
            raised = ctypes.py_object(KeyboardInterrupt)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(self.ident), raised)

    def is_done_in(self, seconds: float) -> bool:
        self.join(min(max(seconds, 0.0), threading.TIMEOUT_MAX))
        return not self.is_alive()

    def result(self) -> T:
        self.join()
        if self._failure is not None:
            raise self._failure
        return self._value


def wait_for_tasks() -> None:
    """Waits for those that were given up, which would take time from the next search."""
    for task in _alive():
        task.join(1.0 if task.daemon else None)


def tasks_remain() -> bool:
    return bool(_alive())


def _alive() -> list[Task]:
    return [thread for thread in threading.enumerate() if isinstance(thread, Task)]


def exit_if_tasks_remain(code: int) -> None:
    """For a program that has finished: Python's own exit would wait for the tasks that were given up."""
    if _alive():
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError):
                stream.flush()
        os._exit(code)


PAUSE = 0.01
"""Seconds after which a long kernel returns, to be called again. Less answers sooner, for more calls."""
_QUICK_SIZE = 1_500_000
"""Work on fewer numbers ends soon enough to hold a time limit, and saves starting a thread."""

_caller = threading.local()


def yielded_to_wait() -> bool:
    """Whether the last yield was of ``in_thread`` at work. Another task would then take a second core."""
    waits, _caller.waits = getattr(_caller, "waits", False), False
    return waits


def in_thread(size: int, work: Callable[[], T]) -> Generator[None, None, T]:
    """Does work that cannot pause. On this many numbers or more it runs in a thread, while this yields."""
    if size < _QUICK_SIZE:
        return work()
    task = Task(work)
    while not task.is_done_in(PAUSE):
        _caller.waits = True
        yield
    return task.result()
