"""A detached child that fills the kernel cache, and goes on after its starter has ended."""

import os
import time
import traceback
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from gscp_tui.children import Child
from gscp_tui.solvers.first_run.locks import POLL, child_lock, turn_lock
from gscp_tui.solvers.first_run.marks import is_compiled
from gscp_tui.solvers.loading import load_jit, load_solver

ALL_SOLVERS = "all"
"""The errand of the child that the dashboard starts. Any other errand is one variant."""
_NICENESS = 5
"""More would keep a run on a single core waiting for minutes, since HiGHS works beside it."""


def start_compiler(errand: str, variants: Sequence[str]) -> None:
    """Starts a child, unless one is on this errand already or none can be had. Never fails."""
    lock = child_lock(errand)
    with suppress(OSError):
        # A process that only asks whether the lock is held has it for a moment.
        if lock.path is None or lock.is_held() or (descriptor := lock.take(POLL)) is None:
            return
        try:
            with lock.path.with_suffix(".log").open("wb") as log:
                arguments = [descriptor, *variants]
                child = Child(
                    __package__, arguments, stdout=log, stderr=log, keep=[descriptor], detached=True
                )
        finally:
            os.close(descriptor)
        child.let_go()
        os.setpriority(os.PRIO_PROCESS, child.pid, niceness := max(os.nice(0), _NICENESS))
        Path(f"/proc/{child.pid}/autogroup").write_text(str(niceness))  # Linux may share by session first


def work(variants: Iterable[str]) -> None:
    """The child's part. It gives up as soon as the cache proves unable to keep what is compiled."""
    for variant in variants:
        if is_compiled(variant):
            continue
        with turn_lock().held():
            if not is_compiled(variant):
                if load_jit().cache_entries() is None:
                    return
                try:
                    load_solver(variant)
                except Exception:  # a run of that solver will report it
                    traceback.print_exc()
        time.sleep(2 * POLL)  # a child that waits for its turn has a run waiting for it
