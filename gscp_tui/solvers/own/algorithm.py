"""A user's generator function: its source code, and what it takes to run it."""

import hashlib
import linecache
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, reduce
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from gscp_tui.errors import InputError

Function = Callable[..., Any]
_OWN_FOLDER = str(Path(__file__).parent)


class AlgorithmError(Exception):
    """The user's code raised ``error``, or yielded something that is no population."""

    def __init__(self, error: BaseException) -> None:
        is_ours = isinstance(error, InputError)
        super().__init__(str(error) if is_ours else f"{type(error).__name__}: {error}".removesuffix(": "))
        self.error = error

    @property
    def traceback(self) -> str:
        """Of the user's own calls only; empty if there are none."""
        told = traceback.TracebackException.from_exception(self.error)
        told.stack[:] = [
            frame for frame in told.stack if not frame.filename.startswith((_OWN_FOLDER, "<frozen"))
        ]
        return "".join(told.format()) if told.stack or isinstance(self.error, SyntaxError) else ""


@dataclass(frozen=True)
class Origin:
    """Where a user's own command said that the code is. No run or study folder holds one."""

    file: str
    """Its absolute path, for tracebacks and ``__file__``. The file need not be there."""
    folder: str
    """Where the code's own imports are looked for too."""
    module: str | None = None
    """The name to import it by, if it was named so."""


@dataclass(frozen=True)
class Algorithm:
    function: str
    """Its name in its module."""
    digest: str
    """Of its source."""
    source: str = field(default="", compare=False, repr=False)
    origin: Origin | None = field(default=None, compare=False)
    given: Function | None = field(default=None, compare=False)
    """The function itself, in a process that was handed it. With no ``origin`` either, it cannot be run."""

    @cached_property
    def loaded(self) -> Function:
        """Runs the user's code."""
        if self.given is not None:
            return self.given
        assert self.origin is not None
        return function_in(module_of(self.source, self.origin), self.function)


def digest_of(source: str) -> str:
    return hashlib.sha256(source.encode()).hexdigest()


def function_in(module: ModuleType, name: str) -> Function:
    function: Function = reduce(getattr, name.split("."), module)  # type: ignore[assignment]
    return function


def module_of(source: str, origin: Origin) -> ModuleType:
    """Runs the source, once in a process. A module is imported, unless it is missing, as on a cluster."""
    if origin.folder not in sys.path:
        sys.path.append(origin.folder)
    try:
        if origin.module is not None:
            try:
                return import_module(origin.module)
            except ModuleNotFoundError as error:
                if not (source and f"{origin.module}.".startswith(f"{error.name}.")):
                    raise
        return _executed(source, origin.file)
    except (Exception, SystemExit) as error:
        raise AlgorithmError(error) from None


def _executed(source: str, file: str) -> ModuleType:
    name = f"{Path(file).stem}_{digest_of(file + source)[:12]}"
    linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = file
        try:
            exec(compile(source, file, "exec", dont_inherit=True), module.__dict__)
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
