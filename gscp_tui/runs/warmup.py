"""Compiles the solvers ahead of need, and loads them in a process that is the program's own."""

import gc
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext

from gscp_tui.solvers.base import Solver
from gscp_tui.solvers.catalog import DEFAULT_SOLVER, SOLVERS, VARIANTS
from gscp_tui.solvers.first_run.background import ALL_SOLVERS, QUICK_TO_COMPILE, start_compiler
from gscp_tui.solvers.first_run.marks import is_compiled
from gscp_tui.solvers.first_run.progress import following
from gscp_tui.solvers.loading import is_at_hand, load_solver

_BLAS = "scipy.linalg.cython_blas"


def warm_up() -> None:
    """Starts compiling in the background, unless that is done or under way. Never fails.

    The variants for rules are left to the first run that needs one.
    """
    variants = [spec.variants[0] for spec in SOLVERS.values()]
    if not all(map(is_compiled, variants)):
        start_compiler(ALL_SOLVERS, _in_order(variants))


def load_compiled(variant: str) -> type[Solver]:
    """``load_solver``, with a quicker start where there is little or nothing to compile."""
    with _quick_start() if variant in QUICK_TO_COMPILE or is_compiled(variant) else nullcontext():
        return load_solver(variant)


def load_telling(variant: str, tell: Callable[[float, float], None]) -> None:
    """``load_compiled``. While that compiles, another thread tells the share done and the seconds so far."""
    with nullcontext() if is_at_hand(variant) else following(variant, tell):
        load_compiled(variant)


def compile_all(variants: Iterable[str] = VARIANTS) -> None:
    for variant in _in_order(variants):
        try:
            if not is_compiled(variant):
                load_solver(variant)
        except Exception:  # a run of that solver will report it
            traceback.print_exc()


def _in_order(variants: Iterable[str]) -> list[str]:
    """`ga` first, as it has no interim solver and is soon done; then the default."""
    return list(dict.fromkeys((QUICK_TO_COMPILE[0], DEFAULT_SOLVER, *QUICK_TO_COMPILE, *variants)))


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
