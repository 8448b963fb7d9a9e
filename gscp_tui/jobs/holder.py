"""Who holds a lock, as written in its file: the way to tell where ``flock`` does not work."""

import hashlib
import json
import os
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

HEARTBEAT_SECONDS = 10.0
"""How often a holder touches the lock file."""
EXPIRY_SECONDS = 120.0
"""Of silence, after which a holder on another machine counts as dead. NFS may cache a file's time for 60."""


class Holder(NamedTuple):
    machine: str
    pid: int
    started: str | None
    """Tells the process from a later one with the same id. None where the system does not say."""
    inode: int
    """Of the lock file, so that a copy of a folder is free."""
    has_flock: bool

    @classmethod
    def of(cls, pid: int, descriptor: int, has_flock: bool) -> "Holder":
        return cls(_this_machine(), pid, _start_time(pid), os.fstat(descriptor).st_ino, has_flock)

    @classmethod
    def decoded(cls, data: bytes) -> "Holder | None":
        with suppress(ValueError, TypeError):
            holder = cls(**json.loads(data))
            return holder if isinstance(holder.pid, int) and 0 < holder.pid < 2**31 else None
        return None

    def encoded(self) -> bytes:
        return json.dumps(self._asdict()).encode()

    def is_alive(self, lock_file: os.stat_result) -> bool:
        if lock_file.st_ino != self.inode:
            return False
        if self.machine == _this_machine():
            if self.started is not None:
                return _start_time(self.pid) == self.started
            try:
                os.kill(self.pid, 0)
            except OSError:
                return False
        return time.time() - lock_file.st_mtime < EXPIRY_SECONDS


@cache
def _this_machine() -> str:
    """The same for processes that share their process ids: one host, one boot, one container."""
    facts = [os.uname().nodename]
    with suppress(OSError):
        facts.append(Path("/proc/sys/kernel/random/boot_id").read_text())
        facts.append(str(Path("/proc/self/ns/pid").readlink()))
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _start_time(pid: int) -> str | None:
    """In clock ticks since the boot; None if the process has ended, or there is no ``/proc``."""
    try:
        state, *fields = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()
    except (OSError, ValueError):
        return None
    return None if state in (b"Z", b"X") else fields[18].decode()
