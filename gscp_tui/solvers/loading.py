"""Imports solvers on first use, since that loads numba and their kernels."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from types import ModuleType

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.base import Solver
from gscp_tui.solvers.catalog import SOLVERS, VARIANTS
from gscp_tui.solvers.first_run.locks import compile_lock
from gscp_tui.solvers.first_run.marks import is_compiled, mark_compiled
from gscp_tui.solvers.first_run.progress import publishing
from gscp_tui.solvers.problem import Problem

_loaded: dict[str, type[Solver]] = {}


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
    interim: type[Solver] = import_module("gscp_tui.solvers.first_run.interim").Interim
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


def _load(variant: str) -> type[Solver]:
    with _rare_collections():
        solver = _imported(variant)
        solver.compile()
        if variant in SOLVERS:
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
