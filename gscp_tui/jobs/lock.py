"""Who owns a folder.

The lock is an ``flock``, which the system frees when its holder dies. Some network file systems refuse
``flock``, on all machines or on some, so the file also names its holder, and that decides where they do.
"""

import fcntl
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gscp_tui.jobs.holder import HEARTBEAT_SECONDS, Holder
from gscp_tui.jobs.storage import open_private, read_from

_NOTE_BYTES = 400
_HOLDER_BYTES = 200
"""The file holds a note, and after it the holder."""
_MOMENT = 10.0
"""Seconds to bear with a process that needs the file only for a moment, and may have died in it."""


class Lock:
    """Exclusive. A child that is given the descriptor holds the same lock, with no gap."""

    def __init__(self, descriptor: int, has_flock: bool) -> None:
        self.descriptor = descriptor
        self._has_flock = has_flock
        self._released = threading.Event()
        self._open = threading.Lock()
        os.set_inheritable(descriptor, False)
        self.name_holder(os.getpid())
        threading.Thread(target=self._beat, name="heartbeat", daemon=True).start()

    @classmethod
    def acquire(cls, path: Path, wait: float = 0.0) -> "Lock | None":
        """The lock, or None if another holds it for longer than ``wait`` seconds."""
        descriptor, began, lock = open_private(path, os.O_RDWR | os.O_CREAT), time.monotonic(), None
        try:
            while (lock := cls._take(path, descriptor)) is None:
                for_good = is_held(path)  # and not merely watched
                if time.monotonic() - began >= (wait if for_good else wait + 2 * _MOMENT):
                    break
                time.sleep(0.02 if for_good else 0.002)
        finally:
            if lock is None:
                os.close(descriptor)
        return lock

    @classmethod
    def inherited(cls, descriptor: int) -> "Lock":
        """The lock that the parent process handed over."""
        holder = _holder_in(descriptor)
        return cls(descriptor, holder is None or holder.has_flock)

    @classmethod
    def _take(cls, path: Path, descriptor: int) -> "Lock | None":
        granted = _flock(descriptor, fcntl.LOCK_EX)
        if granted is None:
            with _turn(path) as ours:
                return cls(descriptor, has_flock=False) if ours and not is_held(path) else None
        if granted and not _has_live_holder(descriptor, flock_works=True):
            return cls(descriptor, has_flock=True)
        _flock(descriptor, fcntl.LOCK_UN)
        return None

    def name_holder(self, pid: int) -> None:
        """Records this process, or the child that takes over. Only without ``flock`` must that succeed."""
        holder = Holder.of(pid, self.descriptor, self._has_flock)
        try:
            os.pwrite(self.descriptor, holder.encoded().ljust(_HOLDER_BYTES), _NOTE_BYTES)
            if not self._has_flock:
                os.fsync(self.descriptor)
        except OSError:
            if not self._has_flock:
                raise

    def leave_note(self, text: str) -> None:
        """Overwrites the lock file in place. After a first note, that works on a full disk too."""
        with suppress(OSError):
            os.pwrite(self.descriptor, text.encode(errors="replace")[:_NOTE_BYTES].ljust(_NOTE_BYTES), 0)

    def release(self) -> None:
        """Gives up this process's share; a child that was given the lock keeps it."""
        with self._open:
            if self._released.is_set():
                return
            self._released.set()
            with suppress(OSError):
                if (holder := _holder_in(self.descriptor)) and holder.pid == os.getpid():
                    os.ftruncate(self.descriptor, _NOTE_BYTES)
            descriptor, self.descriptor = self.descriptor, -1
            os.close(descriptor)

    def __enter__(self) -> "Lock":
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def _beat(self) -> None:
        while not self._released.wait(HEARTBEAT_SECONDS):
            with self._open, suppress(OSError):
                if not self._released.is_set():
                    os.utime(self.descriptor)


@contextmanager
def watching(path: Path) -> Iterator[bool]:
    """Whether the lock is held. If it is not, and ``flock`` works, nobody takes it before the block ends."""
    try:
        descriptor = os.open(path, os.O_RDONLY)
    except OSError:
        yield False
        return
    try:
        granted = _flock(descriptor, fcntl.LOCK_SH)
        yield granted is False or _has_live_holder(descriptor, flock_works=granted is not None)
    finally:
        os.close(descriptor)


def is_held(path: Path) -> bool:
    with watching(path) as held:
        return held


def holder_of(path: Path) -> Holder | None:
    """The last holder that the file names, who may have died since."""
    return Holder.decoded(read_from(path, _NOTE_BYTES))


def note_in(path: Path) -> str | None:
    return read_from(path, 0)[:_NOTE_BYTES].strip(b"\0").decode(errors="replace").strip() or None


def _flock(descriptor: int, kind: int) -> bool | None:
    """Whether it is granted; None if the file system has no such locks, as with ENOLCK or ENOSYS."""
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        return None
    return True


def _holder_in(descriptor: int) -> Holder | None:
    with suppress(OSError):
        return Holder.decoded(os.pread(descriptor, _HOLDER_BYTES, _NOTE_BYTES))
    return None


def _has_live_holder(descriptor: int, flock_works: bool) -> bool:
    """Whether the file names a live holder of whom ``flock`` cannot tell."""
    holder = _holder_in(descriptor)
    if holder is None or (flock_works and holder.has_flock):
        return False
    return holder.is_alive(os.fstat(descriptor))


@contextmanager
def _turn(path: Path) -> Iterator[bool]:
    """Whether this caller alone may look at the holder and replace it. ``mkdir`` is atomic on NFS too."""
    turn = path.with_name(f".{path.name}.turn")
    try:
        turn.mkdir(mode=0o700)
    except FileExistsError:
        with suppress(OSError):
            if time.time() - turn.stat().st_mtime > _MOMENT:
                turn.rmdir()
        yield False
        return
    try:
        yield True
    finally:
        with suppress(OSError):
            turn.rmdir()
