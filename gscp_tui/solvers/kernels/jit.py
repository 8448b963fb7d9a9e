"""How kernels are compiled, and the few machine operations that they need.

Kernels never allocate: they work in arrays that Python made.
"""

import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba import types
from numba.core import event
from numba.extending import intrinsic

from gscp_tui.solvers.compiling.cache import asked_for

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy"}
_functions: list[Any] = []
"""All that have been decorated."""


def kernel(function: F) -> F:
    """A compiled function that Python calls. It releases the GIL, and is cached on disk."""
    private = _private()
    compiled = private.entry_point(function, _OPTIONS) if private else numba.njit(**_OPTIONS)(function)
    _functions.append(compiled)
    return compiled


def inner(function: F) -> F:
    """A compiled function that only kernels call; calling it from Python crashes. Quicker to compile."""
    return _callee(function, _OPTIONS)


def inline(function: F) -> F:
    """An ``inner`` function for hot loops, always merged into its callers."""
    return _callee(function, _OPTIONS | {"forceinline": True})


def fast_math(function: F) -> F:
    """An ``inner`` function whose sums may be reordered and fused. No bound may rest on its rounding."""
    return _callee(function, _OPTIONS | {"fastmath": {"reassoc", "contract", "nsz"}})


def _callee(function: F, options: dict[str, Any]) -> F:
    private = _private()
    compiled = private.callee(function, options) if private else numba.njit(**options)(function)
    _functions.append(compiled)
    return compiled


def uncompiled() -> int:
    """How many of the imported functions are not compiled. The callees of a cached kernel stay so."""
    return sum(not function.signatures for function in _functions)


def cache_entries() -> list[Path] | None:
    """The files that hold all kernels called so far; None if the cache lacks any of them."""
    entries = sorted(asked_for) if _private() else []
    return entries if entries and all(entry.is_file() for entry in entries) else None


def end_compiling_in(thread: threading.Thread) -> None:
    """Makes that thread exit before the compiler's next pass."""

    def end() -> None:
        if threading.current_thread() is thread:
            raise SystemExit

    event.register("numba:run_pass", _Before(end))


def before_each_function(act: Callable[[], None]) -> AbstractContextManager[object]:
    """Within the block, acts whenever the compiler is about to begin on a function."""
    return event.install_listener("numba:compile", _Before(act))


class _Before(event.Listener):
    def __init__(self, act: Callable[[], None]) -> None:
        self._act = act

    def on_start(self, _event: Any) -> None:
        self._act()

    def on_end(self, _event: Any) -> None: ...


@cache
def _private() -> ModuleType | None:
    """``numba_private``, if a trial shows that this numba has the names that it uses.

    The trial is itself cached, so it is compiled once for each version of numba.
    """
    try:
        from gscp_tui.solvers.compiling import numba_private as private

        globals()["_trial_callee"] = private.callee(_doubled, _OPTIONS)
        return private if private.entry_point(_trial, _OPTIONS)(20) == 41 else None
    except Exception:  # a missing name shows as an error of any kind, from deep inside the compiler
        return None


def _doubled(value: int) -> int:
    return 2 * value


def _trial(value: int) -> int:
    return _trial_callee(value) + 1


_trial_callee = _doubled


@intrinsic
def now(_context: Any) -> Any:
    """``clock()`` inside a kernel."""

    def build(_target: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        word, small, real = ir.IntType(64), ir.IntType(32), ir.DoubleType()
        with builder.goto_entry_block():
            moment = builder.alloca(word, size=2)
        signature = ir.FunctionType(small, [small, word.as_pointer()])
        module, name = builder.module, "clock_gettime"
        read = module.globals.get(name) or ir.Function(module, signature, name)
        builder.call(read, [small(time.CLOCK_MONOTONIC), moment])
        seconds, nanos = (builder.sitofp(builder.load(builder.gep(moment, [small(k)])), real) for k in (0, 1))
        return builder.fadd(seconds, builder.fmul(nanos, real(1e-9)))

    return types.float64(), build


@intrinsic
def count_bits(_context: Any, _bits: Any) -> Any:
    """The number of set bits in a 64-bit integer."""
    return types.int64(types.int64), lambda _target, builder, _signature, values: builder.ctpop(values[0])


@intrinsic
def lowest_bit(_context: Any, _bits: Any) -> Any:
    """The position of the lowest set bit in a 64-bit integer that is not 0."""

    def build(_target: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(1))

    return types.int64(types.int64), build


@intrinsic
def line(_context: Any, array: Any, _number: Any, _width: Any) -> Any:
    """``array[number * width : (number + 1) * width]``. An ``inner`` function may not return a slice."""

    def build(target: Any, builder: Any, _signature: Any, values: Any) -> Any:
        whole, number, width = values
        view = target.make_array(array)(target, builder, whole)
        view.data, view.nitems = builder.gep(view.data, [builder.mul(number, width)]), width
        view.shape = builder.insert_value(view.shape, width, 0)
        if target.enable_nrt:
            target.nrt.incref(builder, array, whole)
        return view._getvalue()

    return array(array, types.int64, types.int64), build
