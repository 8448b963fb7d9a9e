"""A detached child that fills the kernel cache, and goes on after its starter has ended."""

import os
import time
import traceback
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path

from gscp_tui.children import Child
from gscp_tui.solvers.catalog import VARIANTS
from gscp_tui.solvers.first_run.locks import LONGEST_WAIT, POLL, child_lock, compile_lock, turn_lock
from gscp_tui.solvers.first_run.marks import is_compiled
from gscp_tui.solvers.loading import load_jit, load_solver

ALL_SOLVERS = "all"
"""The errand of the child that the dashboard starts. Any other errand is one variant."""
QUICK_TO_COMPILE = ("ga", "additive")
"""Each takes seconds, and the others take most of a minute."""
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
                arguments = [descriptor, errand, *variants]
                child = Child(
                    __package__, arguments, stdout=log, stderr=log, keep=[descriptor], detached=True
                )
        finally:
            os.close(descriptor)
        child.let_go()
        os.setpriority(os.PRIO_PROCESS, child.pid, niceness := max(os.nice(0), _NICENESS))
        Path(f"/proc/{child.pid}/autogroup").write_text(str(niceness))  # Linux may share by session first


def work(errand: str, variants: Iterable[str]) -> None:
    """The child's part. It gives up as soon as the cache proves unable to keep what is compiled.

    Children that a run waits for take turns. The one that compiles ahead of need gives way to them all.
    """
    for variant in variants:
        if is_compiled(variant):
            continue
        with _giving_way(variant) if errand == ALL_SOLVERS else turn_lock().held():
            if not is_compiled(variant):
                if load_jit().cache_entries() is None:
                    return
                try:
                    load_solver(variant)
                except Exception:  # a run of that solver will report it
                    traceback.print_exc()


def _giving_way(variant: str) -> AbstractContextManager[object]:
    """Pauses a long compile while another variant is compiled. A short one may be what a run waits for."""
    others, patience = [compile_lock(each) for each in VARIANTS if each != variant], LONGEST_WAIT

    def wait() -> None:
        nonlocal patience
        while patience > 0 and any(lock.is_held() for lock in others):
            time.sleep(POLL)
            patience -= POLL

    return nullcontext() if variant in QUICK_TO_COMPILE else load_jit().before_each_function(wait)
