"""Keeps two processes from compiling the same thing. Where locks fail, the cost is only a second compile."""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from gscp_tui.solvers.first_run.marks import file_for

LONGEST_WAIT = 180.0
"""Seconds to wait for another process, which may have been suspended."""
POLL = 0.05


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
