"""The source code that a kernel's machine code depends on."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).parents[3]
"""The folder that holds the package."""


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
