"""How kernels are compiled and cached, and the few machine operations that they need.

Kernels never allocate: they work in arrays that Python made. That turns reference counting off, which
makes them quicker both to compile and to run.
"""

import hashlib
import os
import re
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from llvmlite import ir
from numba.core import cgutils, compiler, types
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^from gscp_tui\.([\w.]+) import (\w+)", re.MULTILINE)
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """A compiled function that Python calls. It releases the GIL, and is cached on disk."""
    folder = _cache_root()
    if folder is None:
        return numba.njit(**_OPTIONS)(function)
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder / _fingerprint(function.__module__.removeprefix("gscp_tui.")))
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = theirs


def inner(function: F) -> F:
    """A compiled function that only kernels call; calling it from Python crashes. Quicker to compile."""
    return _callee(function)


def inline(function: F) -> F:
    """An ``inner`` function for hot loops, always merged into its callers."""
    return _callee(function, forceinline=True)


def _callee(function: F, **options: bool) -> F:
    """Compiled once for each type of argument; numba would compile it again for each constant."""
    callee = numba.njit(no_cpython_wrapper=True, pipeline_class=_LinkOnly, **options, **_OPTIONS)(function)
    resolve = callee.get_call_template
    callee.get_call_template = lambda given, named: resolve(tuple(map(types.unliteral, given)), named)
    return callee


class _LinkOnly(compiler.Compiler):
    """Leaves optimising and machine code to the kernel that links the function in.

    Numba would do both again at each level of calls. This and ``_callee`` reach into numba to keep the
    first start short; results are the same without them.
    """

    def compile_extra(self, function: Any) -> Any:
        library = self.state.library = self.state.targetctx.codegen().create_library(function.__qualname__)

        def keep_for_linking() -> None:
            library._finalized = True
            library._get_module_for_linking()
            for each in library._final_module.functions:
                if not each.is_declaration and each.linkage.name != "internal":
                    each.linkage = "available_externally"

        library._optimize_final_module = keep_for_linking
        return super().compile_extra(function)


@cache
def _cache_root() -> Path | None:
    """The first folder that only this user can write. It holds machine code, so nobody else may."""
    chosen = [Path(numba.config.CACHE_DIR) / "gscp-tui"] if numba.config.CACHE_DIR else []
    fallback = Path(tempfile.gettempdir()) / f"gscp-tui-kernels-{os.getuid()}"
    for folder in (*chosen, platformdirs.user_cache_path("gscp-tui") / "kernels", fallback):
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            status = folder.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o022 and os.access(folder, os.W_OK):
                return folder
    return None


@cache
def _fingerprint(module: str) -> str:
    """A hash of a module and the solver modules that it imports: numba misses changes in callees."""
    path = _PACKAGE / (module.replace(".", "/") + ".py")
    if not path.is_file():
        return ""
    source = path.read_bytes()
    digest = hashlib.sha256(source)
    for imported, name in _IMPORT.findall(source):
        if imported.startswith(b"solvers") and imported not in (b"solvers.base", b"solvers.settings"):
            for candidate in (imported, imported + b"." + name):
                digest.update(_fingerprint(candidate.decode()).encode())
    return digest.hexdigest()[:16]


@intrinsic
def now(_context: Any) -> Any:
    """``clock()`` inside a kernel."""

    def build(_target: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        word, small, real = ir.IntType(64), ir.IntType(32), ir.DoubleType()
        moment = cgutils.alloca_once(builder, word, size=2)
        signature = ir.FunctionType(small, [small, word.as_pointer()])
        read = cgutils.get_or_insert_function(builder.module, signature, "clock_gettime")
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
        return builder.cttz(values[0], cgutils.true_bit)

    return types.int64(types.int64), build
