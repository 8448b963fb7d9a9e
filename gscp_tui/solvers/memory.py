"""Refuses a search that cannot fit in memory, before the system would kill it."""

import os
import resource
from contextlib import suppress
from pathlib import Path

from gscp_tui.errors import InputError

_ALWAYS_FITS = 2e8
"""Bytes that are not worth a look at the system's limits."""


def require_memory(needed: float, what: str, advice: str) -> None:
    if needed > _ALWAYS_FITS and needed > (usable := usable_memory()):
        raise InputError(
            f"{what} needs at least {needed / 1e9:,.1f} GB of memory, and {usable / 1e9:,.1f} GB can be had; "
            + advice
        )


def usable_memory() -> float:
    """In bytes: the machine's, or less by this process's limit or that of a cgroup above it."""
    limits = [
        os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"),
        resource.getrlimit(resource.RLIMIT_AS)[0],
    ]
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, own = line.split(":", 2)
            name = "memory.limit_in_bytes" if controllers else "memory.max"
            for group in (Path(own), *Path(own).parents):
                with suppress(OSError, ValueError):
                    limits.append(int(Path(f"/sys/fs/cgroup/{controllers}{group}", name).read_text()))
    return min(limit for limit in limits if limit > 0)
