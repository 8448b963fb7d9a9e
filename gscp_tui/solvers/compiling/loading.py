"""Imports solvers on first use, since that loads numba and their kernels."""

import gc
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.base import Solver
from gscp_tui.solvers.catalog import DEFAULT_SOLVER, FOR_RULES, FOR_TIME, OWN_VARIANT, VARIANTS
from gscp_tui.solvers.compiling.locks import compile_lock, following, publishing
from gscp_tui.solvers.compiling.marks import is_compiled, mark_compiled
from gscp_tui.solvers.problem import Problem

F = TypeVar("F", bound=Callable[..., Any])

_loaded: dict[str, type[Solver]] = {}
QUICK_TO_COMPILE = ("ga", "additive")
"""Each takes seconds, and the others take most of a minute."""
_BLAS = "scipy.linalg.cython_blas"


def load_solver(variant: str) -> type[Solver]:
    """Imports one of ``VARIANTS`` and compiles its kernels: seconds after an install, then quick.

    If another process is compiling them, it waits for that one and reads them from the cache.
    """
    if variant not in _loaded:
        _loaded[variant] = _load(variant) if is_compiled(variant) else _compile(variant)
    return _loaded[variant]


def is_at_hand(variant: str) -> bool:
    """Whether ``load_solver`` would return without compiling."""
    return variant in _loaded or is_compiled(variant)


def load_interim() -> type[Solver]:
    interim: type[Solver] = import_module("gscp_tui.solvers.compiling.interim").Interim
    return interim


def load_jit() -> ModuleType:
    return import_module("gscp_tui.solvers.kernels.jit")


def load_ranking() -> type[Solver]:
    """`auto` for ``alternatives``. It has no kernels beyond those of its variant."""
    ranking: type[Solver] = import_module("gscp_tui.solvers.sensitivity.ranking").Ranking
    return ranking


@cache
def load_trimmer() -> Callable[[Problem, Assignment], Assignment]:
    module = import_module("gscp_tui.solvers.kernels.trim")
    module.compile_kernels()
    return module.without_redundant


def _on_a_roomy_stack(function: F) -> F:
    """CPython keeps frames in chunks of 16 KB, and maps a new one for every call that crosses an edge. At
    some depths of its recursion, that costs the compiler a third of its time. A huge frame gets a chunk of 2
    MB, half of which is left for the calls below it."""
    function.__code__ = function.__code__.replace(co_stacksize=2**17)
    return function


@_on_a_roomy_stack
def _load(variant: str) -> type[Solver]:
    with _rare_collections():
        solver = _imported(variant)
        solver.compile()
        if variant.endswith((FOR_RULES, FOR_TIME)):
            solver.compile_rules(with_time=variant.endswith(FOR_TIME))
        if variant != OWN_VARIANT:
            load_trimmer()
    return solver


def _compile(variant: str) -> type[Solver]:
    with compile_lock(variant).held() as lock:
        if not is_compiled(variant):
            with _rare_collections():
                _imported(variant)
                jit = load_jit()
                with publishing(variant, lock, jit.uncompiled):
                    solver = _load(variant)
            if entries := jit.cache_entries():
                mark_compiled(variant, entries)
            return solver
    return _load(variant)  # those who waited only read the cache, and can do so together


def _imported(variant: str) -> type[Solver]:
    module, _, attribute = VARIANTS[variant].partition(":")
    solver: type[Solver] = getattr(import_module(module), attribute)
    return solver


@contextmanager
def _rare_collections() -> Iterator[None]:
    """The compiler makes millions of objects, and most of them last."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        if thresholds[0] != 100_000:  # else another thread is loading, and will put them back
            gc.set_threshold(*thresholds)


def load_compiled(variant: str) -> type[Solver]:
    """``load_solver``, with a quicker start where there is little or nothing to compile."""
    with _quick_start() if variant in QUICK_TO_COMPILE or is_compiled(variant) else nullcontext():
        return load_solver(variant)


def load_telling(variant: str, tell: Callable[[float, float], None]) -> None:
    """``load_compiled``. While that compiles, another thread tells the share done and the seconds so far."""
    with nullcontext() if is_at_hand(variant) else following(variant, tell):
        load_compiled(variant)


def compile_all(variants: Iterable[str] = VARIANTS) -> None:
    for variant in in_compile_order(variants):
        try:
            if not is_compiled(variant):
                load_solver(variant)
        except Exception:  # a run of that solver will report it
            traceback.print_exc()


def in_compile_order(variants: Iterable[str]) -> list[str]:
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
