"""All that touches numba's private names. It only saves time: without it, kernels compile plainly."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import compiler, serialize, types

from gscp_tui.solvers.compiling import cache

_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}
"""Kernels never allocate, so reference counting can be off: that is quicker to compile and to run."""


def entry_point(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """A kernel that Python calls, kept in our cache."""
    compiled = numba.njit(**options, **_OPTIONS)(function)
    if (folder := cache.folder_for(function.__module__)) is not None:
        compiled._cache = _Cache(folder, function.__qualname__)
    return compiled


def callee(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Compiled once for each type of argument; numba would compile it again for each constant."""
    compiled = numba.njit(no_cpython_wrapper=True, pipeline_class=_LinkOnly, **options, **_OPTIONS)(function)
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda given, named: resolve(tuple(map(types.unliteral, given)), named)
    return compiled


class _Cache:
    """What a dispatcher asks of its cache. Numba's own fails on a damaged file and on a full disk."""

    def __init__(self, folder: Path, kernel: str) -> None:
        self.cache_path, self._kernel = folder, kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            context.refresh()
            payload = cache.load(self.cache_path, self._kernel, (signature, context.codegen().magic_tuple()))
            return payload and compiler.CompileResult._rebuild(context, *payload)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            if not result.library.has_dynamic_globals:
                key = signature, result.codegen.magic_tuple()
                cache.save(self.cache_path, self._kernel, key, serialize.dumps((key, result._reduce())))

    def flush(self) -> None:
        """An entry is named by its source code, so none ever needs to be dropped."""


class _LinkOnly(compiler.Compiler):
    """Leaves optimising and machine code to the kernel that links the function in.

    Numba would do both again at each level of calls.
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
