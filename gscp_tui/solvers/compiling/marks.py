"""Where the kernel cache lies, and whether a variant's kernels are in it, told quickly and without numba.

A variant's mark holds a hash of all that its machine code depends on, and the name and size of each of its
entries in the cache. A wrong answer costs only time.
"""

import hashlib
import json
import os
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parents[2]
_NUMBA_OPTIONS = ("NUMBA_BOUNDSCHECK", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX")


def cache_root() -> Path | None:
    """The first folder that only this user can write. It holds machine code, so nobody else may."""
    chosen = [Path(given) / "gscp-tui"] if (given := os.environ.get("NUMBA_CACHE_DIR")) else []
    for folder in (*chosen, platformdirs.user_cache_path("gscp-tui") / "kernels", None):
        with suppress(OSError):
            folder = folder or Path(tempfile.gettempdir()) / f"gscp-tui-kernels-{os.getuid()}"
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            status = folder.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o022 and os.access(folder, os.W_OK):
                return folder.absolute()
    return None


def is_compiled(variant: str) -> bool:
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        if path := file_for(variant, "json"):
            mark, root = json.loads(path.read_bytes()), path.parents[1]
            return mark["build"] == _build() and all(
                (root / name).stat().st_size == size for name, size in mark["entries"].items()
            )
    return False


def mark_compiled(variant: str, entries: Iterable[Path]) -> None:
    """A torn mark reads as none."""
    with suppress(OSError, ValueError):
        if path := file_for(variant, "json"):
            sizes = {str(entry.relative_to(path.parents[1])): entry.stat().st_size for entry in entries}
            path.parent.mkdir(mode=0o700, exist_ok=True)
            path.write_text(json.dumps({"build": _build(), "entries": sizes}))


def file_for(name: str, suffix: str) -> Path | None:
    """A file of this install on this kind of processor, inside the cache; None if there is no cache."""
    options = [os.environ.get(option) for option in _NUMBA_OPTIONS]
    install = short_hash((str(_PACKAGE), sys.prefix, sys.version, _processor(), options))
    return (root := cache_root()) and root / "compiled" / f"{name}-{install}.{suffix}"


@cache
def _build() -> str:
    """Changes with any source that a kernel may import, and with numba and llvmlite."""
    sources = [*_PACKAGE.glob("*.py"), *_PACKAGE.glob("model/**/*.py"), *_PACKAGE.glob("solvers/**/*.py")]
    specs = map(PathFinder.find_spec, ("numba", "llvmlite"))
    names = sorted(map(str, sources)) + [spec.origin for spec in specs if spec and spec.origin]
    stats = map(os.stat, names)
    return short_hash((names, [(stat.st_size, stat.st_mtime_ns) for stat in stats]))


@cache
def _processor() -> str:
    """Its model and features where the system tells them, so that like machines share their marks."""
    with suppress(OSError), Path("/proc/cpuinfo").open("rb", buffering=0) as file:
        first = file.read(4096).partition(b"\n\n")[0].splitlines()
        if facts := [line for line in first if line.startswith((b"model", b"flags", b"Features", b"CPU "))]:
            return repr(facts)
    return os.uname().nodename


def short_hash(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]
