"""Who owns a folder. The system frees a lock when its holder dies, so no process id is ever trusted."""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gscp_tui.runs.storage import open_private, read_from

_NOTE_BYTES = 400


class Lock:
    """An exclusive ``flock``. A child that is given the descriptor holds the same lock, with no gap."""

    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        os.set_inheritable(descriptor, False)

    @classmethod
    def acquire(cls, path: Path, wait: float = 0.0) -> "Lock | None":
        """The lock, or None if another holds it for longer than ``wait`` seconds."""
        lock = cls(open_private(path, os.O_RDWR | os.O_CREAT))
        began = time.monotonic()
        try:
            while not _try(lock.descriptor, fcntl.LOCK_EX):
                only_watched = _try(lock.descriptor, fcntl.LOCK_SH)
                fcntl.flock(lock.descriptor, fcntl.LOCK_UN)
                if time.monotonic() - began >= (wait + 10 if only_watched else wait):
                    lock.release()
                    return None
                time.sleep(0.002 if only_watched else 0.02)
        except BaseException:
            lock.release()
            raise
        return lock

    def leave_note(self, text: str) -> None:
        """Overwrites the lock file in place. After a first note, that works on a full disk too."""
        with suppress(OSError):
            os.pwrite(self.descriptor, text.encode(errors="replace")[:_NOTE_BYTES].ljust(_NOTE_BYTES), 0)

    def release(self) -> None:
        """Gives up this process's share; a child that was given the lock keeps it."""
        if self.descriptor >= 0:
            os.close(self.descriptor)
            self.descriptor = -1

    def __enter__(self) -> "Lock":
        return self

    def __exit__(self, *_: object) -> None:
        self.release()


@contextmanager
def watching(path: Path) -> Iterator[bool]:
    """Whether the lock is held. If it is not, nobody can take it before the block ends."""
    try:
        descriptor = os.open(path, os.O_RDONLY)
    except OSError:
        yield False
        return
    try:
        yield not _try(descriptor, fcntl.LOCK_SH)
    finally:
        os.close(descriptor)


def is_held(path: Path) -> bool:
    with watching(path) as held:
        return held


def note_in(path: Path) -> str | None:
    return read_from(path, 0).decode(errors="replace").strip() or None


def _try(descriptor: int, kind: int) -> bool:
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
