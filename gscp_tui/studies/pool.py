"""Runs trials in local processes. Each holds one trial at a time, so a crash is charged to the right one.

A worker is this module run as a program: JSON lines in, JSON lines out, and it ends when its input does.
"""

import json
import os
import queue
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gscp_tui.children import PIPE, Child, TimeoutExpired, readable
from gscp_tui.errors import InputError
from gscp_tui.jobs.process import crash_cause
from gscp_tui.solvers.threads import tasks_remain
from gscp_tui.studies.executor import ATTEMPTS, Executor, Outcome, failure
from gscp_tui.studies.trials import Trial


@dataclass
class _Busy:
    trial: Trial
    attempt: int


class LocalPool(Executor):
    def __init__(self, jobs: int, instances: Path, log: Path) -> None:
        self._jobs = jobs
        self._instances = instances.absolute()
        self._log = log
        self._idle: list[Child] = []
        self._busy: dict[Child, _Busy] = {}

    def workers(self) -> int:
        return self._jobs

    def has_room(self) -> bool:
        return len(self._busy) < self._jobs

    def submit(self, trial: Trial, attempt: int = 1) -> None:
        worker = self._idle.pop() if self._idle else self._start_worker()
        assert worker.stdin
        self._busy[worker] = _Busy(trial, attempt)
        with suppress(BrokenPipeError):  # its closed output reports the death
            os.write(worker.stdin.fileno(), json.dumps(trial.task()).encode() + b"\n")

    def finished(self, timeout: float) -> Iterator[tuple[Trial, Outcome]]:
        for worker in readable(self._busy, timeout):
            assert worker.stdout
            busy = self._busy.pop(worker)
            line = worker.stdout.readline()
            if line.endswith(b"\n"):
                outcome, is_stuck = json.loads(line)
                if is_stuck:  # in a user's algorithm, which would slow its later trials
                    worker.end()
                else:
                    self._idle.append(worker)
                yield busy.trial, outcome
                continue
            with suppress(TimeoutExpired):
                worker.wait(5)
            code = worker.end()
            if code >= 0 and busy.trial.settings.own:
                yield busy.trial, failure(f"its worker process exited with code {code}; see {self._log}")
            elif code > 0:  # no trial's doing: a trial's exceptions are its outcome
                raise InputError(f"a worker cannot run: {crash_cause(self._log) or f'exit code {code}'}")
            elif busy.attempt < ATTEMPTS:
                self.submit(busy.trial, busy.attempt + 1)
            else:
                yield busy.trial, failure(f"its worker process was killed by signal {-code}")

    def close(self) -> None:
        for worker in (*self._idle, *self._busy):
            worker.end()

    def _start_worker(self) -> Child:
        """Detached, since Ctrl-C is for the study, which then ends its workers."""
        with self._log.open("ab") as log:
            return Child(__name__, [self._instances], stdin=PIPE, stdout=PIPE, stderr=log, detached=True)


def _serve(instances: Path) -> None:
    """What a library or a user's algorithm prints is no reply, and what it reads is no task."""
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr  # which is not buffered, and so loses nothing when the worker is killed
    tasks: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def listen() -> None:
        for line in requests:
            tasks.put(json.loads(line))
        os.killpg(os.getpid(), signal.SIGKILL)  # the study is gone; so goes any trial under way

    from gscp_tui.studies.perform import perform

    threading.Thread(target=listen, daemon=True).start()
    while True:
        task = tasks.get()
        stored = instances / task["file"] if task["file"] else None
        print(json.dumps([perform(task, stored), tasks_remain()]), file=replies, flush=True)


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
