"""Compiles in the background: ahead of need, or behind a search that has begun without its solver.

The work goes to a detached child, which goes on after its starter has ended.
"""

import atexit
import os
import threading
import time
import traceback
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache
from pathlib import Path

from gscp_tui.children import Child
from gscp_tui.model.instance import Instance
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.catalog import SOLVERS, VARIANTS
from gscp_tui.solvers.compiling.loading import (
    QUICK_TO_COMPILE,
    in_compile_order,
    is_at_hand,
    load_jit,
    load_solver,
)
from gscp_tui.solvers.compiling.locks import (
    LONGEST_WAIT,
    POLL,
    child_lock,
    compile_lock,
    compiled_share,
    turn_lock,
)
from gscp_tui.solvers.compiling.marks import is_compiled
from gscp_tui.solvers.settings import Settings

ALL_SOLVERS = "all"
"""The errand of the child that the dashboard starts. Any other errand is one variant."""
_NICENESS = 5
"""More would keep a run on a single core waiting for minutes, since HiGHS works beside it."""
WAIT_VARIABLE = "GSCP_TUI_WAIT_FOR_COMPILER"
_LOOK_EVERY = 0.2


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


class Compilation:
    """Leaves the work to any process that is at it, or else to one child.

    If that ends with the cache still cold, nothing can be kept there, and a thread of this process compiles.
    """

    def __init__(self, variant: str) -> None:
        self.variant = variant
        self._began, self._next_look, self._share = clock(), 0.0, 0.0
        self._done = self._tried_child = False
        self._thread: threading.Thread | None = None
        self._looking = threading.Lock()

    def is_done(self) -> bool:
        """Whether it is time for ``load_solver``. Cheap, and must be called for the work to go on."""
        if clock() >= self._next_look and self._looking.acquire(blocking=False):
            try:
                self._done = self._look()
                self._next_look = clock() + _LOOK_EVERY
            finally:
                self._looking.release()
        return self._done

    @property
    def share(self) -> float:
        self._share = max(self._share, compiled_share(self.variant) or 0.0)
        return self._share

    def _look(self) -> bool:
        variant = self.variant
        if self._thread is not None:
            return not self._thread.is_alive()
        under_way = compile_lock(variant).is_held() or child_lock(variant).is_held()
        if is_at_hand(variant):  # asked second, since a compiler leaves its mark before its lock
            return True
        if not (under_way or self._tried_child):
            self._began, self._tried_child = clock(), True
            start_compiler(variant, [variant])
        elif not under_way or clock() > self._began + LONGEST_WAIT:
            self._thread = _compile_in_thread(variant)
        return False


def compilation_behind(instance: Instance, settings: Settings) -> Compilation | None:
    """The compile of the solver, set going; None if the solver is at hand or must be waited for."""
    variant, waits = settings.variant(instance), os.environ.get(WAIT_VARIABLE, "") not in ("", "0")
    if waits or not settings.spec.has_interim or settings["alternatives"] or is_at_hand(variant):
        return None
    compilation = _compilation_of(variant)
    return None if compilation.is_done() else compilation


@cache
def _compilation_of(variant: str) -> Compilation:
    return Compilation(variant)


def _compile_in_thread(variant: str) -> threading.Thread:
    """Neither a fork nor an exit may meet it: the one would inherit its locks, the other unload LLVM."""

    def work() -> None:
        with suppress(Exception):  # the search meets it again when it loads the solver
            load_solver(variant)

    def end() -> None:
        if thread.is_alive():
            with suppress(Exception):
                load_jit().end_compiling_in(thread)
            thread.join(10.0)

    thread = threading.Thread(target=work, name="compiler", daemon=True)
    thread.start()
    os.register_at_fork(before=thread.join)
    atexit.register(end)
    return thread


def compile_ahead() -> None:
    """Starts compiling in the background, unless that is done or under way. Never fails.

    The variants for rules are left to the first run that needs one.
    """
    variants = [spec.variants[0] for spec in SOLVERS.values()]
    if not all(map(is_compiled, variants)):
        start_compiler(ALL_SOLVERS, in_compile_order(variants))
