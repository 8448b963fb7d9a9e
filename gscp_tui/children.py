"""The one way to start a child process: a new run of this interpreter, which imports what this one does.

Nothing here uses ``multiprocessing`` or ``select``, so it works from any thread, from forked, spawned and
daemonic processes, and with any number of files open.
"""

import os
import selectors
import signal
import subprocess
import sys
import threading
import weakref
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE, CompletedProcess, TimeoutExpired
from typing import IO, Any

__all__ = ["DEVNULL", "PIPE", "Child", "TimeoutExpired", "readable", "run"]

Stream = int | IO[Any] | None
"""``PIPE``, ``DEVNULL``, an open file, or None for this process's own."""

_PATH_VARIABLES = ("GSCP_TUI_HOME", "NUMBA_CACHE_DIR")
_starting = threading.RLock()
"""Holds off a fork while a child starts: the copy would keep half-made pipes open, and the start hang."""
_started: "weakref.WeakSet[Child]" = weakref.WeakSet()


class Child(subprocess.Popen[bytes]):
    """Runs a module, or a script given as a ``Path``, which spares it the import of this package.

    By default the child gets the terminal's signals as this process does. With ``own_group`` it does not.
    A ``detached`` child has a session of its own and works in ``/``, so its paths must be absolute. It
    inherits only its three streams and the descriptors in ``keep``.
    """

    def __init__(
        self,
        program: str | Path,
        args: Iterable[object] = (),
        *,
        stdin: Stream = DEVNULL,
        stdout: Stream = DEVNULL,
        stderr: Stream = None,
        keep: Sequence[int] = (),
        own_group: bool = False,
        detached: bool = False,
    ) -> None:
        self._parent = os.getpid()
        self._leads_group = own_group or detached
        what = [str(program)] if isinstance(program, Path) else ["-m", program]
        with _starting:
            super().__init__(
                [sys.executable, "-P", "-X", "faulthandler", *what, *map(str, args)],
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
                pass_fds=keep,
                cwd="/" if detached else None,
                env=_environment(),
                start_new_session=detached,
                process_group=0 if own_group and not detached else None,
            )
            _started.add(self)

    @property
    def is_ours(self) -> bool:
        """False in a fork of the process that started it. The fork must start a child of its own."""
        return self._parent == os.getpid()

    def send_signal(self, sig: int) -> None:
        if self.is_ours:
            super().send_signal(sig)

    def end(self) -> int:
        """Kills the child, with its process group if it has one, and gives its exit code.

        Harmless after its end, and in a fork.
        """
        if self.is_ours and self.returncode is None:
            with suppress(OSError):
                (os.killpg if self._leads_group else os.kill)(self.pid, signal.SIGKILL)
        for pipe in self._pipes():
            with suppress(OSError):
                pipe.close()
        return self.wait() if self.is_ours else 0

    def let_go(self) -> None:
        """Leaves the child to itself. If it ends before this process, it leaves no zombie."""
        threading.Thread(target=self.wait, name="reaper", daemon=True).start()

    def _pipes(self) -> list[IO[bytes]]:
        return [pipe for pipe in (self.stdin, self.stdout, self.stderr) if pipe and not pipe.closed]


def run(
    program: str | Path, args: Iterable[object] = (), *, data: bytes = b"", timeout: float | None = None
) -> CompletedProcess[bytes]:
    """Runs a child on this input, and gives its output and code. ``TimeoutExpired`` leaves no child."""
    child = Child(program, args, stdin=PIPE, stdout=PIPE, stderr=PIPE)
    try:
        output, errors = child.communicate(data, timeout)
    finally:
        code = child.end()
    return CompletedProcess(child.args, code, output, errors)


def readable(children: Iterable[Child], seconds: float) -> list[Child]:
    """Those whose output pipe has data or has closed, after waiting at most this long for one."""
    with selectors.PollSelector() as selector:
        for child in children:
            assert child.stdout is not None
            selector.register(child.stdout, selectors.EVENT_READ, child)
        return [key.data for key, _ in selector.select(seconds)]


def _environment() -> dict[str, str]:
    """This process's, made to mean the same in another folder."""
    environment = dict(os.environ)
    for name in _PATH_VARIABLES:
        if environment.get(name):
            environment[name] = str(Path(environment[name]).expanduser().absolute())
    paths = [str(Path(each).absolute()) for each in sys.path if each]
    if (root := str(Path(__file__).absolute().parents[1])) not in paths:  # found through "", or a hook
        paths.insert(0, root)
    environment["PYTHONPATH"] = os.pathsep.join(dict.fromkeys(paths))
    environment.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy would start an idle thread for each core
    environment.pop("PYTHONUNBUFFERED", None)  # unbuffered, a write that a pause cuts short loses its rest
    return environment


def _after_fork() -> None:
    """Cuts a fork off from the parent's children, which must see their input close when the parent ends."""
    global _starting
    _starting = threading.RLock()
    for child in _started:
        for pipe in child._pipes():
            with open(os.devnull, "r+b") as nothing:  # noqa: PTH123
                os.dup2(nothing.fileno(), pipe.fileno(), inheritable=False)
    _started.clear()


os.register_at_fork(
    before=lambda: _starting.acquire(),
    after_in_parent=lambda: _starting.release(),
    after_in_child=_after_fork,
)
