"""A detached child that fills the kernel cache, and goes on after its starter has ended."""

import os
import threading
import time
import traceback
from collections.abc import Iterable, Sequence
from contextlib import suppress

from gscp_tui.children import Child
from gscp_tui.solvers.first_run.locks import POLL, child_lock, turn_lock
from gscp_tui.solvers.first_run.marks import is_compiled
from gscp_tui.solvers.loading import load_jit, load_solver

_NICENESS = 5
"""More would keep a run on a single core waiting for minutes, since HiGHS works beside it."""


def start_compiler(errand: str, variants: Sequence[str]) -> None:
    """Starts a child, unless one is on this errand already or none can be had. Never fails."""
    lock = child_lock(errand)
    with suppress(OSError):
        if lock.path is None or (descriptor := lock.take(2 * POLL if not lock.is_held() else 0)) is None:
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
        os.setpriority(os.PRIO_PROCESS, child.pid, os.nice(0) + _NICENESS)


def work(lock: int, variants: Iterable[str]) -> None:
    """The child's part. It gives up as soon as the cache proves unable to keep what is compiled."""
    threading.Thread(target=_end_with_cache, args=[lock], daemon=True).start()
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


def _end_with_cache(lock: int) -> None:
    """Whoever removes the cache does not want it back."""
    with suppress(OSError):
        while os.fstat(lock).st_nlink:
            time.sleep(0.2)
    os._exit(0)
