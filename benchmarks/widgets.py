"""What a key costs in processor time and bytes, with each kind of our widgets replaced by Textual's."""

import argparse
import os
import pty
import select
import subprocess
import sys
import tempfile
import termios
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from benchmarks.report import machine, table
from benchmarks.stock_widgets import KINDS
from gscp_tui import load
from gscp_tui.runs.client import control
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.settings import Settings

SIZE = (200, 60)
KEYS = {"tab": "\t" * 5, "2 and 1": "21", "[ and ]": "[]"}
SILENCE = 0.2
SAMPLE = "sample:wind-farms"


class Terminal:
    def __init__(self, descriptor: int, pid: int) -> None:
        self._descriptor, self._pid = descriptor, pid

    def receive(self, silence: float = SILENCE) -> int:
        """Waits for output, and counts its bytes until it pauses."""
        size, patience = 0, 30.0
        while select.select([self._descriptor], [], [], patience)[0]:
            size, patience = size + len(os.read(self._descriptor, 1 << 16)), silence
        if not size:
            raise TimeoutError("the screen did not change")
        return size

    def cost(self, keys: str) -> tuple[float, float]:
        """The processor's seconds and the bytes, for each key."""
        used, size = self._processor_time(), 0
        for key in keys:
            os.write(self._descriptor, key.encode())
            size += self.receive()
        return (self._processor_time() - used) / len(keys), size / len(keys)

    def listen(self, seconds: float) -> tuple[float, float]:
        """The bytes a second and the share of a core, with no key pressed."""
        used, size, end = self._processor_time(), 0, time.monotonic() + seconds
        while (
            select.select([self._descriptor], [], [], max(0, end - time.monotonic()))[0]
            and time.monotonic() < end
        ):
            size += len(os.read(self._descriptor, 1 << 16))
        return size / seconds, (self._processor_time() - used) / seconds

    def _processor_time(self) -> float:
        threads = Path(f"/proc/{self._pid}/task").glob("*/schedstat")
        return sum(int(each.read_text().split()[0]) for each in threads) / 1e9


@contextmanager
def dashboard(kind: str, run: str, *flags: str) -> Iterator[Terminal]:
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, SIZE[::-1])
    command = [sys.executable, "-m", "benchmarks.stock_widgets", kind, "--run", run, *flags]
    environment = os.environ | {"TERM": "xterm-256color", "LANG": "C.UTF-8"}
    with subprocess.Popen(
        command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment, start_new_session=True
    ) as child:
        os.close(theirs)
        try:
            yield Terminal(ours, child.pid)
        finally:
            child.kill()
            os.close(ours)


def rows(kinds: list[str], run: str, rounds: int) -> Iterator[list[str]]:
    """Medians over rounds in which the dashboards take turns, so that other load falls on all alike."""
    with ExitStack() as stack:
        terminals = [stack.enter_context(dashboard(kind, run)) for kind in kinds]
        for terminal in terminals:
            terminal.receive(silence=3)
            terminal.cost("21[]")  # opens both views
        costs = [[[each.cost(keys) for each in terminals] for keys in KEYS.values()] for _ in range(rounds)]
    for kind, medians in zip(kinds, np.median(costs, axis=0).swapaxes(0, 1), strict=True):
        yield [kind, *(f"{seconds * 1e3:.0f} ms, {size / 1e3:.0f} KB" for seconds, size in medians)]


def watching(finished: str, seconds: float) -> Iterator[list[str]]:
    def row(what: str, run: str, *flags: str) -> list[str]:
        with dashboard("none", run, *flags) as terminal:
            terminal.receive()
            terminal.listen(8)  # until its imports are done
            rate, share = terminal.listen(seconds)
        return [what, f"{rate / 1e3:.2f} KB/s", f"{share:.2%}"]

    yield row("idle", finished)
    for flags in ([], ["--low-bandwidth"]):
        live = control.start(load(SAMPLE), Settings("ga", {"time_limit": 300}))
        try:
            yield row(" ".join(["live run", *flags]), live.id, *flags)
        finally:
            control.stop(live, wait=60)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=list(KINDS), help=f"any of {', '.join(KINDS)}")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--watch", type=float, metavar="SECONDS", help="also watch a live run for this long")
    arguments = parser.parse_args()
    print(f"{machine()}, a terminal of {SIZE[0]}x{SIZE[1]}")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["GSCP_TUI_HOME"] = folder
        solve_stored(load(SAMPLE), Settings("auto", {"time_limit": 1}))  # or the dashboard would start one
        run = solve_stored(load(SAMPLE), Settings("ga", {"generations": 2000})).result.run
        table(("Textual's", *KEYS), rows(arguments.kinds, run, arguments.rounds))
        if arguments.watch:
            table(("with no key", "sent", "share of a core"), watching(run, arguments.watch))


if __name__ == "__main__":
    main()
