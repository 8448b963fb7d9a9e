"""Gets a variant compiled behind a search that has begun without it."""

import atexit
import os
import threading
from contextlib import suppress
from functools import cache

from gscp_tui.model.instance import Instance
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.first_run.background import start_compiler
from gscp_tui.solvers.first_run.locks import LONGEST_WAIT, child_lock, compile_lock
from gscp_tui.solvers.first_run.progress import compiled_share
from gscp_tui.solvers.loading import is_at_hand, load_jit, load_solver
from gscp_tui.solvers.settings import Settings

WAIT_VARIABLE = "GSCP_TUI_WAIT_FOR_COMPILER"
_LOOK_EVERY = 0.2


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
    variant, waits = settings.spec.variant(instance), os.environ.get(WAIT_VARIABLE, "") not in ("", "0")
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
