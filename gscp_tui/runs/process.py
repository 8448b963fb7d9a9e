"""Background processes that outlive their starter and its terminal."""

import os
import re
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from gscp_tui.runs.lock import Lock
from gscp_tui.runs.storage import open_private, read_from, stamp

_PATH_VARIABLES = ("GSCP_TUI_HOME", "NUMBA_CACHE_DIR")
_FATAL = re.compile(r"^Fatal Python error: (.*)", re.MULTILINE)
_EXCEPTION = re.compile(
    r"^(Exception .*\n)?Traceback \(most recent call last\):\n(?: .*\n)+(\S.*)", re.MULTILINE
)


def spawn(module: str, args: Sequence[object] = (), *, log: Path, lock: Lock | None = None) -> int:
    """Starts ``python -m module [LOCK] args`` in a session of its own, and returns its process id.

    The child takes over the lock, as ``Lock(int(sys.argv[1]))``. It works in ``/``, so paths must be
    absolute. Its output replaces the log.
    """
    handed = [lock.descriptor] if lock else []
    command = [sys.executable, "-P", "-X", "faulthandler", "-m", module, *map(str, [*handed, *args])]
    try:
        with open(log, "wb", opener=open_private) as output:
            child = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                cwd="/",
                env=child_environment(),
                pass_fds=handed,
                start_new_session=True,
            )
    finally:
        if lock:
            lock.release()
    threading.Thread(target=child.wait, name="reaper", daemon=True).start()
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


def child_environment() -> dict[str, str]:
    """This process's, made to mean the same in another folder."""
    environment = dict(os.environ)
    for name in _PATH_VARIABLES:
        if environment.get(name):
            environment[name] = str(Path(environment[name]).expanduser().absolute())
    paths = [Path(each).absolute() for each in environment.get("PYTHONPATH", "").split(os.pathsep) if each]
    root = Path(__file__).absolute().parents[2]
    if (root / "pyproject.toml").exists():  # a checkout, which may not be installed
        paths.append(root)
    if paths:
        environment["PYTHONPATH"] = os.pathsep.join(map(str, dict.fromkeys(paths)))
    environment.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy would start an idle thread for each core
    return environment
