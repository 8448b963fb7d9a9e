"""Runs trials in local processes. Each holds one trial at a time, so a crash is charged to the right one.

A worker is this module run as a program: JSON lines in, JSON lines out, and it ends when its input does.
"""

import json
import os
import queue
import selectors
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.runs.process import child_environment, crash_cause
from gscp_tui.studies.executor import Executor, Outcome, failure
from gscp_tui.studies.trials import Trial

_ATTEMPTS = 2
"""A worker can die for reasons that are not its trial's, so a trial gets a second one."""


@dataclass
class _Busy:
    trial: Trial
    attempt: int


class LocalPool(Executor):
    def __init__(self, jobs: int, instances: Path, log: Path) -> None:
        self._jobs = jobs
        self._instances = instances
        self._log = log
        self._idle: list[subprocess.Popen[bytes]] = []
        self._busy: dict[subprocess.Popen[bytes], _Busy] = {}
        self._replies = selectors.DefaultSelector()

    def workers(self) -> int:
        return self._jobs

    def has_room(self) -> bool:
        return len(self._busy) < self._jobs

    def submit(self, trial: Trial, attempt: int = 1) -> None:
        worker = self._idle.pop() if self._idle else self._start_worker()
        assert worker.stdin and worker.stdout
        self._busy[worker] = _Busy(trial, attempt)
        self._replies.register(worker.stdout, selectors.EVENT_READ, worker)
        with suppress(BrokenPipeError):  # its closed output reports the death
            os.write(worker.stdin.fileno(), json.dumps(trial.task()).encode() + b"\n")

    def finished(self, timeout: float) -> Iterator[tuple[Trial, Outcome]]:
        for key, _ in self._replies.select(timeout):
            worker = key.data
            self._replies.unregister(worker.stdout)
            busy = self._busy.pop(worker)
            line = worker.stdout.readline()
            if line.endswith(b"\n"):
                self._idle.append(worker)
                yield busy.trial, json.loads(line)
                continue
            with suppress(subprocess.TimeoutExpired):
                worker.wait(5)
            code = _end(worker)
            if code > 0:  # no trial's doing: a trial's exceptions are its outcome
                raise InputError(f"a worker cannot run: {crash_cause(self._log) or f'exit code {code}'}")
            if busy.attempt < _ATTEMPTS:
                self.submit(busy.trial, busy.attempt + 1)
            else:
                yield busy.trial, failure(f"its worker process was killed by signal {-code}")

    def close(self) -> None:
        for worker in (*self._idle, *self._busy):
            _end(worker)
        self._replies.close()

    def _start_worker(self) -> subprocess.Popen[bytes]:
        with self._log.open("ab") as log:
            return subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(self._instances)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=child_environment(),
                start_new_session=True,  # Ctrl-C is for the study, which then ends its workers
            )


def _end(worker: subprocess.Popen[bytes]) -> int:
    assert worker.stdin and worker.stdout
    with suppress(OSError):
        os.killpg(worker.pid, signal.SIGKILL)  # with any processes of its solver
    worker.stdin.close()
    worker.stdout.close()
    return worker.wait()


def _serve(instances: Path) -> None:
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # whatever a library prints must not pass for a reply
    tasks: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def listen() -> None:
        for line in sys.stdin:
            tasks.put(json.loads(line))
        os.killpg(os.getpid(), signal.SIGKILL)  # the study is gone; so goes any trial under way

    from gscp_tui.studies.perform import perform

    threading.Thread(target=listen, daemon=True).start()
    while True:
        task = tasks.get()
        stored = instances / task["file"] if task["file"] else None
        print(json.dumps(perform(task, stored)), file=replies, flush=True)


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
