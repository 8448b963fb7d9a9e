"""Starting, pausing and hearing the HiGHS process."""

import json
import os
import signal
import weakref
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from gscp_tui.children import PIPE, Child, readable
from gscp_tui.solvers.mip.program import Program, write_program

_SCRIPT = Path(__file__).with_name("highs.py")
_idle: list["HighsProcess"] = []
"""Processes that are ready for a program, so that starting one is not timed."""


class HighsProcess:
    """The process ends with this object, and with its parent: stopped and orphaned, it gets SIGHUP."""

    def __init__(self) -> None:
        self._child = child = Child(_SCRIPT, stdin=PIPE, stdout=PIPE, own_group=True)
        assert child.stdin is not None and child.stdout is not None
        self._input, self._output, self._unread = child.stdin, child.stdout.fileno(), b""
        self._ready = False
        self._waiting: Program | None = None
        weakref.finalize(self, child.end)

    @classmethod
    def take(cls) -> "HighsProcess":
        """An idle process, or a new one. A fork cannot use its parent's, nor anyone one that was killed."""
        with suppress(IndexError):
            while True:
                if (process := _idle.pop())._child.is_ours and process._child.poll() is None:
                    return process
        return cls()

    @classmethod
    def prepare(cls) -> None:
        """Starts one unless one is idle. It takes over a tenth of a second to be ready."""
        if not _idle:
            cls().give_back()

    @classmethod
    def until_ready(cls) -> Iterator[None]:
        """Yields until one is idle and has started, or has died of it."""
        process = cls.take()
        try:
            while not process._ready and not any("died" in message for message in process.hear(0.001)):
                yield
        finally:
            process.give_back()

    def give_back(self) -> None:
        """Call only when it has no program."""
        _idle.append(self)

    def send(self, program: Program) -> None:
        """Writing would block while the process starts, so until then ``hear`` holds the program back."""
        self._waiting = None if self._ready else program
        if self._ready:
            with suppress(BrokenPipeError):  # ``hear`` tells of its death
                write_program(program, self._input)

    def hear(self, seconds: float) -> list[dict[str, Any]]:
        """The messages that have come, after waiting at most this long for one."""
        if readable([self._child], max(seconds, 0.0)):
            if not (data := os.read(self._output, 1 << 20)):
                return [{"end": f"its process ended with code {self._child.wait()}", "died": True}]
            self._unread += data
        *lines, self._unread = self._unread.split(b"\n")
        messages = [json.loads(line) for line in lines if line.startswith(b"{")]
        self._ready |= any("ready" in message for message in messages)
        if self._waiting is not None:
            self.send(self._waiting)
        return messages

    def pause(self) -> None:
        self._child.send_signal(signal.SIGSTOP)

    def proceed(self) -> None:
        self._child.send_signal(signal.SIGCONT)
