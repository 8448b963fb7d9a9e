"""Background processes that outlive their starter and its terminal."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

from gscp_tui.children import Child
from gscp_tui.jobs.lock import Lock
from gscp_tui.jobs.storage import open_private, read_from, stamp

_FATAL = re.compile(r"^Fatal Python error: (.*)", re.MULTILINE)
_EXCEPTION = re.compile(
    r"^(Exception .*\n)?Traceback \(most recent call last\):\n(?: .*\n)+(\S.*)", re.MULTILINE
)


def spawn(
    module: str, args: Sequence[object] = (), *, log: Path, lock: Lock | None = None, data: bytes = b""
) -> int:
    """Starts ``python -m module [LOCK] args`` in a session of its own, and returns its process id.

    The child takes over the lock, through ``Lock.inherited``. It works in ``/``, so paths must be
    absolute. ``data`` is its input, and its output replaces the log.
    """
    handed = [lock.descriptor] if lock else []
    try:
        with open(log, "wb", opener=open_private) as output, TemporaryFile(dir=log.parent) as given:
            given.write(data)
            given.seek(0)
            child = Child(
                module,
                [*handed, *args],
                stdin=given,
                stdout=output,
                stderr=output,
                keep=handed,
                detached=True,
            )
        child.let_go()
        if lock:
            lock.name_holder(child.pid)
    except OSError as error:
        if lock:
            lock.leave_note(f"cannot start its process: {(error.strerror or str(error)).lower()}")
        raise
    finally:
        if lock:
            lock.release()
    return child.pid


def nice_own_session() -> None:
    """Gives the session that this process leads, if any, the process's niceness.

    Linux may share the processor between sessions first, and then ``nice`` counts only within one.
    """
    if os.getsid(0) == os.getpid():
        with suppress(OSError):
            Path("/proc/self/autogroup").write_text(str(os.nice(0)))


def crash_cause(log: Path) -> str | None:
    """What a spawned process died of, if its log says: an uncaught exception or a fatal signal."""
    found = stamp(log)
    text = read_from(log, max(0, found[2] - 65536)).decode(errors="replace") if found else ""
    if fatal := _FATAL.search(text):
        return f"the process crashed: {fatal[1]}"
    uncaught = [cause for ignored, cause in _EXCEPTION.findall(text) if not ignored]
    return uncaught[-1] if uncaught else None
