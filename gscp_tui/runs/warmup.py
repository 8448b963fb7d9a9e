"""Compiles the solvers ahead of need, and keeps two processes from compiling the same one."""

import gc
import hashlib
import os
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

import platformdirs

from gscp_tui.jobs.home import private_folder
from gscp_tui.jobs.lock import Lock
from gscp_tui.jobs.process import spawn
from gscp_tui.jobs.storage import stamp
from gscp_tui.solvers.base import Solver
from gscp_tui.solvers.catalog import DEFAULT_SOLVER, SOLVERS, VARIANTS
from gscp_tui.solvers.loading import load_solver

_BLAS = "scipy.linalg.cython_blas"
_LONGEST_WAIT = 120.0
"""Seconds to wait for another process's compile, which may have been suspended."""


def warm_up() -> None:
    """Starts compiling in the background, unless that is done or under way. Never fails.

    The variants for rules are left to the first run that needs one.
    """
    if all(map(is_compiled, SOLVERS)):
        return
    with suppress(OSError):
        folder = private_folder(_folder())
        if lock := Lock.acquire(folder / "warmup.lock"):
            spawn("gscp_tui.runs.warmup", log=folder / "warmup.log", lock=lock)


def is_compiled(solver: str) -> bool:
    """A good guess, made without numba. A wrong one costs only time."""
    return stamp(_mark(solver)) is not None


def load_compiled(solver: str) -> type[Solver]:
    """``load_solver``, after any other process that compiles this solver has done so."""
    if is_compiled(solver):
        with _quick_start():
            return load_solver(solver)
    with ExitStack() as held:
        with suppress(OSError):
            if lock := Lock.acquire(private_folder(_folder()) / f"{solver}.lock", _LONGEST_WAIT):
                held.enter_context(lock)
        if is_compiled(solver):
            held.close()  # the waiters only read the cache, and can do so together
        loaded = load_solver(solver)
        with suppress(OSError):
            _mark(solver).touch(0o600)
    return loaded


@contextmanager
def _quick_start() -> Iterator[None]:
    """Spares numba's first start two things that together take a quarter of a short run.

    The collector would walk its many lasting objects, then and at exit. And where SciPy is installed, numba
    would import much of it to look for BLAS, which no kernel uses.
    """
    if "numba" in sys.modules or "scipy" in sys.modules or not gc.isenabled():
        yield
        return
    gc.disable()
    sys.modules[_BLAS] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules[_BLAS]
        gc.freeze()
        gc.enable()


def _folder() -> Path:
    """Inside the kernel cache, so that removing the cache removes the marks."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    root = Path(chosen) / "gscp-tui" if chosen else platformdirs.user_cache_path("gscp-tui") / "kernels"
    return root.absolute() / "compiled"


def _mark(solver: str) -> Path:
    return _folder() / f"{solver}-{_build()}"


@cache
def _build() -> str:
    """Changes with the solvers' source, the Python and the machine."""
    sources = sorted((Path(__file__).parents[1] / "solvers").rglob("*.py"))
    facts = sys.prefix, sys.version, os.uname().nodename, [stamp(source) for source in sources]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def compile_all(variants: Iterable[str] = VARIANTS) -> None:
    """The default solver first, and then those for one core, which are small and soon done."""
    small = [spec.name for spec in SOLVERS.values() if not spec.uses_cores]
    for solver in dict.fromkeys((DEFAULT_SOLVER, *small, *variants)):
        try:
            if not is_compiled(solver):
                load_compiled(solver)
        except Exception:  # a run of that solver will report it
            traceback.print_exc()


if __name__ == "__main__":
    with Lock.inherited(int(sys.argv[1])):
        os.nice(3)
        compile_all(SOLVERS)
