"""Imports solvers on first use, since that loads numba and their kernels."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.base import Solver
from gscp_tui.solvers.catalog import SOLVERS, VARIANTS
from gscp_tui.solvers.problem import Problem


@cache
def load_solver(variant: str) -> type[Solver]:
    """Imports one of ``VARIANTS`` and compiles its kernels: seconds after an install, then quick."""
    module, _, attribute = VARIANTS[variant].partition(":")
    with _rare_collections():
        solver: type[Solver] = getattr(import_module(module), attribute)
        solver.compile()
        if variant in SOLVERS:
            load_trimmer()
    return solver


def load_ranking() -> type[Solver]:
    """`auto` for ``alternatives``. It has no kernels beyond those of its variant."""
    ranking: type[Solver] = import_module("gscp_tui.solvers.sensitivity.ranking").Ranking
    return ranking


@cache
def load_trimmer() -> Callable[[Problem, Assignment], Assignment]:
    module = import_module("gscp_tui.solvers.kernels.trim")
    module.compile_kernels()
    return module.without_redundant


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
