"""Starting, pausing and hearing the HiGHS process."""

import json
import os
import select
import signal
import subprocess
import sys
import weakref
from typing import Any

from gscp_tui.solvers.mip.model import Model, write_model


class HighsProcess:
    """The process ends with this object, and with its parent: stopped and orphaned, it gets SIGHUP."""

    def __init__(self) -> None:
        self._child = child = subprocess.Popen(
            [sys.executable, "-P", "-m", "gscp_tui.solvers.mip.highs"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            process_group=0,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
        assert child.stdin is not None and child.stdout is not None
        self._input, self._output, self._unread = child.stdin, child.stdout.fileno(), b""
        weakref.finalize(self, _end, child)

    def send(self, model: Model) -> None:
        write_model(model, self._input)

    def hear(self, seconds: float) -> list[dict[str, Any]]:
        """The messages that have come, after waiting at most this long for one."""
        if select.select([self._output], [], [], max(seconds, 0.0))[0]:
            if not (data := os.read(self._output, 1 << 20)):
                return [{"end": f"its process ended with code {self._child.wait()}", "died": True}]
            self._unread += data
        *lines, self._unread = self._unread.split(b"\n")
        return [json.loads(line) for line in lines if line.startswith(b"{")]

    def pause(self) -> None:
        self._child.send_signal(signal.SIGSTOP)

    def proceed(self) -> None:
        self._child.send_signal(signal.SIGCONT)


def _end(child: "subprocess.Popen[bytes]") -> None:
    child.kill()
    child.communicate()
