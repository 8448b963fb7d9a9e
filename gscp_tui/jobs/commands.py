"""What a job has been told to do, through its file of commands and by signals."""

import _thread
import json
import os
import signal
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from gscp_tui.jobs.storage import LineTail

ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_PATIENCE = 3.0
"""Seconds after which another Ctrl-C no longer waits for a clean stop."""


class Abandoned(BaseException):
    """Breaks out of work that comes in no slices, such as compiling."""


class Commands:
    """Call ``read`` and then look at the attributes. Each command counts once, in the order sent."""

    def __init__(self, file: Path | None, paused: bool = False) -> None:
        self._file = file
        self._tail = LineTail(file) if file else None
        self._abandonable = False
        self._first_ctrl_c = 0.0
        self.paused = paused
        self.steps = 0
        """Single steps still to take."""
        self.changes: list[dict[str, Any]] = []
        """New values of settings, still to be taken."""
        self.stopped = False
        self.signal: signal.Signals | None = None
        """Set if it was the system, and not the user, that ended the job."""

    @property
    def had_ctrl_c(self) -> bool:
        return bool(self._first_ctrl_c)

    def read(self) -> None:
        for command in self._tail.lines() if self._tail else ():
            word, _, rest = command.decode(errors="replace").partition(" ")
            if word == "stop":
                self.stopped = True
            elif word in ("pause", "continue"):
                self.paused, self.steps = word == "pause", 0
            elif word == "step":
                self.paused = True
                self.steps += int(rest) if rest.isdecimal() and len(rest) < 19 else 1
            elif word == "set":
                with suppress(ValueError, TypeError, RecursionError):
                    self.changes.append({**json.loads(rest)})
        if self.paused and self._file and not os.path.isdir(self._file.parent):  # noqa: PTH112
            self.paused = False  # no command can reach it now; its next write finds the folder gone

    @contextmanager
    def from_signals(self, unless_ignored: Collection[int] = (signal.SIGHUP,)) -> Iterator[None]:
        """Turns Ctrl-C, SIGTERM and a hang-up into a stop. Under ``nohup`` a hang-up stays ignored."""
        if threading.current_thread() is not threading.main_thread():
            yield
            return
        ignored = [each for each in unless_ignored if signal.getsignal(each) == signal.SIG_IGN]
        before = {
            each: signal.signal(each, self._on_signal) for each in ENDING_SIGNALS if each not in ignored
        }
        try:
            yield
        finally:
            for each, handler in before.items():
                signal.signal(each, signal.SIG_DFL if handler is None else handler)

    @contextmanager
    def abandoning(self) -> Iterator[None]:
        """Raises ``Abandoned`` in the block on a stop, again and again because libraries swallow it."""
        done = threading.Event()

        def watch() -> None:
            while not done.wait(0.05):
                self.read()
                if self.stopped and signal.getsignal(signal.SIGTERM) == self._on_signal:
                    _thread.interrupt_main(signal.SIGTERM)

        watcher = threading.Thread(target=watch, name="commands", daemon=True)
        watcher.start()
        try:
            self._abandonable = True
            yield
        finally:
            self._abandonable = False
            done.set()
            watcher.join()

    def _on_signal(self, number: int, _frame: object) -> None:
        if number == signal.SIGINT:
            self._first_ctrl_c = self._first_ctrl_c or time.monotonic()
            if time.monotonic() > self._first_ctrl_c + _PATIENCE:
                raise KeyboardInterrupt
        if not self.stopped and number != signal.SIGINT:
            self.signal = signal.Signals(number)
        self.stopped = True
        if self._abandonable:
            raise Abandoned
