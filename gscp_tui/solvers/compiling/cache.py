"""Compiled kernels on disk. The cache only ever saves time: whatever fails here, the kernel is compiled anew.

An entry is ``ROOT/install-HASH/MODULE-FINGERPRINT/KERNEL-HASH.nbc``: a SHA-256 checksum, then a pickle.
"""

import ast
import hashlib
import os
import pickle
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

import llvmlite
import numba

from gscp_tui.solvers.compiling.marks import cache_root, short_hash

_UNUSED_DAYS = 30
"""Another install's kernels are removed after this long without use."""

asked_for: set[Path] = set()
"""The entries that this process has looked for, whether they were there or not."""
ROOT = Path(__file__).parents[3]
"""The folder that holds the package."""


def folder_for(module: str) -> Path | None:
    """Where this module's kernels are kept; None if nowhere."""
    install, entry = _install_folder(), _entry_name(module)
    return None if install is None or entry is None else install / entry


def load(folder: Path, kernel: str, key: object) -> Any:
    """What was saved under this key; None if it is missing or damaged."""
    with suppress(Exception):  # unpickling can raise anything
        asked_for.add(path := _path(folder, kernel, key))
        data = path.read_bytes()
        if hashlib.sha256(data[32:]).digest() == data[:32]:
            saved_key, payload = pickle.loads(data[32:])
            return payload if saved_key == key else None
    return None


def save(folder: Path, kernel: str, key: object, pickled: bytes) -> None:
    """``pickled`` holds the key and the payload. A torn write fails its checksum, so it needs no fsync."""
    with suppress(OSError):
        if not folder.is_dir():
            _remove_old_entries(folder.parent)
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor, draft = tempfile.mkstemp(dir=folder)
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(hashlib.sha256(pickled).digest() + pickled)
            Path(draft).replace(_path(folder, kernel, key))
        finally:
            Path(draft).unlink(missing_ok=True)


def _path(folder: Path, kernel: str, key: object) -> Path:
    return folder / f"{kernel}-{short_hash(key)}.nbc"


def _entry_name(module: str) -> str | None:
    source = fingerprint(module)
    return source and f"{module}-{short_hash((source, numba.__version__, llvmlite.__version__))}"


@cache
def _install_folder() -> Path | None:
    """Installs that share a cache keep apart, so that none removes what another still uses."""
    if (root := cache_root()) is None:
        return None
    checked = bool(getattr(numba.config, "BOUNDSCHECK", False))
    folder = root / f"install-{short_hash((str(ROOT), sys.prefix, sys.version, checked))}"
    with suppress(OSError):
        os.utime(folder)
    return folder


def _remove_old_entries(install: Path) -> None:
    """Removes this install's kernels of other source code, and those of installs that have gone unused."""
    install.mkdir(mode=0o700, parents=True, exist_ok=True)
    old = [entry for entry in install.iterdir() if entry.name != _entry_name(entry.name.rpartition("-")[0])]
    for other in install.parent.iterdir():
        with suppress(OSError):
            unused = time.time() - other.stat().st_mtime > _UNUSED_DAYS * 86_400
            if other.name.startswith("install-") and unused:
                old.append(other)
    for folder in old:
        shutil.rmtree(folder, ignore_errors=True)


@cache
def fingerprint(module: str, root: Path = ROOT) -> str | None:
    """A hash of the module and of every module under ``root`` that it imports, directly or not.

    None if there is no such source. Numba looks at the kernel's own file alone, and so misses a change in a
    callee or a constant. Imports are read from the syntax tree, so their form and place do not matter.
    """
    if _read(module, root) is None:
        return None
    package, reached, waiting = module.partition(".")[0], {module}, [module]
    while waiting:
        for name in _imports(waiting.pop(), root):
            if name not in reached and name.partition(".")[0] == package and _read(name, root) is not None:
                reached.add(name)
                waiting.append(name)
    return hashlib.sha256(repr([(name, _read(name, root)) for name in sorted(reached)]).encode()).hexdigest()


@cache
def _read(module: str, root: Path) -> tuple[bytes, bool] | None:
    """The source, and whether the module is a package."""
    base = root.joinpath(*module.split("."))
    for path, is_package in ((base / "__init__.py", True), (base.with_suffix(".py"), False)):
        if path.is_file():
            return path.read_bytes(), is_package
    return None


@cache
def _imports(module: str, root: Path) -> list[str]:
    """Every name that may be a module imported here."""
    source, is_package = _read(module, root) or (b"", False)
    package = module if is_package else module.rpartition(".")[0]
    names = []
    for statement in _statements(ast.parse(source)):
        if isinstance(statement, ast.Import):
            names += [alias.name for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom):
            origin = resolve_name("." * statement.level + (statement.module or ""), package)
            names += [origin, *(f"{origin}.{alias.name}" for alias in statement.names)]
    return names


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Like ``ast.walk``, but it skips expressions, which are most of a tree and hold no import."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield child
            yield from _statements(child)
