"""Keeps two processes from compiling the same thing, and lets the one that waits see how far the other is.

Where locks fail, the cost is only a second compile. Progress is the share of functions that are done.
"""

import fcntl
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from gscp_tui.solvers.compiling.marks import file_for

LONGEST_WAIT = 180.0
"""Seconds to wait for another process, which may have been suspended."""
POLL = 0.05
_TICK = 0.25
_percent_here: dict[str, int] = {}


@dataclass(frozen=True)
class CacheLock:
    """An ``flock`` on a file in the cache. The system frees it when its holder dies."""

    path: Path | None

    def take(self, wait: float = 0.0) -> int | None:
        """A descriptor that holds the lock; None if another keeps it. ``OSError`` if nobody can have it."""
        if self.path is None:
            raise FileNotFoundError("there is no folder for the kernel cache")
        self.path.parent.mkdir(mode=0o700, exist_ok=True)
        deadline = time.monotonic() + wait
        with os.fdopen(os.open(self.path, os.O_RDWR | os.O_CREAT, 0o600), "rb") as file:
            while True:
                with suppress(BlockingIOError):
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    return os.dup(file.fileno())
                if time.monotonic() >= deadline:
                    return None
                time.sleep(POLL)

    @contextmanager
    def held(self) -> Iterator[int | None]:
        """Gives the descriptor. If the lock is not to be had, the block runs all the same, with None."""
        descriptor = None
        with suppress(OSError):
            descriptor = self.take(LONGEST_WAIT)
        try:
            yield descriptor
        finally:
            if descriptor is not None:
                with suppress(OSError):
                    os.ftruncate(descriptor, 0)
                with suppress(OSError):
                    fcntl.flock(descriptor, fcntl.LOCK_UN)  # closing would leave it to a fork
                os.close(descriptor)

    def is_held(self) -> bool:
        try:
            if self.path is not None:
                with self.path.open("rb") as file:
                    fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            return isinstance(error, BlockingIOError)
        return False


def compile_lock(variant: str) -> CacheLock:
    """Held by whoever compiles the variant. Its file tells how far that is."""
    return CacheLock(file_for(variant, "lock"))


def child_lock(errand: str) -> CacheLock:
    """Held by a background compiler from its start to its end."""
    return CacheLock(file_for(f"child-{errand}", "lock"))


def turn_lock() -> CacheLock:
    """Held by the one background compiler that is at work."""
    return CacheLock(file_for("turn", "lock"))


def compiled_share(variant: str) -> float | None:
    """From 0 to just under 1; None if nobody is compiling the variant."""
    if (percent := _percent_here.get(variant)) is not None:
        return percent / 100
    lock = compile_lock(variant)
    if lock.path is None or not lock.is_held():
        return None
    with suppress(OSError, ValueError):
        return int(lock.path.read_bytes()[:2]) / 100
    return 0.0


@contextmanager
def publishing(variant: str, lock: int | None, uncompiled: Callable[[], int]) -> Iterator[None]:
    """For the block that compiles. Other processes read the share from the file of the ``lock``."""
    total = max(uncompiled(), 1)

    def publish() -> None:
        percent = min(100 * (total - uncompiled()) // total, 99)
        _percent_here[variant] = percent = max(percent, _percent_here.get(variant, 0))
        if lock is not None:
            with suppress(OSError):
                os.pwrite(lock, b"%02d" % percent, 0)

    try:
        with _ticking(publish):
            yield
    finally:
        _percent_here.pop(variant, None)


@contextmanager
def following(variant: str, tell: Callable[[float, float], None]) -> Iterator[None]:
    """For a block that waits. Tells the share and the seconds so far, from another thread."""
    began, share = time.monotonic(), 0.0

    def look() -> None:
        nonlocal share
        share = max(share, compiled_share(variant) or 0.0)
        tell(share, round(time.monotonic() - began, 1))

    with _ticking(look):
        yield


@contextmanager
def _ticking(act: Callable[[], None]) -> Iterator[None]:
    done = threading.Event()

    def tick() -> None:
        while not done.wait(_TICK):
            act()

    act()
    ticker = threading.Thread(target=tick, name="compile progress", daemon=True)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()
