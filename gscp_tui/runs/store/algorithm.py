"""The stored copy of a user's algorithm. It runs only under permissions that this user's own command left."""

from contextlib import suppress
from dataclasses import asdict, replace
from itertools import count
from pathlib import Path
from typing import Any

from gscp_tui.formats.atomic import write_atomically
from gscp_tui.jobs.storage import PRIVATE, read_from
from gscp_tui.jobs.typed import typed
from gscp_tui.solvers.own.algorithm import Origin
from gscp_tui.solvers.own.naming import with_code
from gscp_tui.solvers.settings import Settings


def store_algorithm(copy: Path, settings: Settings) -> dict[str, Any] | None:
    """Writes the copy, keeping any other one under a number. Gives the permission to run it, if any."""
    if settings.own is None or (algorithm := settings.own.algorithm) is None:
        return None
    if (source := algorithm.source.encode()) != read_from(copy, 0):
        if copy.exists():
            numbered = (copy.with_suffix(f".{k}.py") for k in count(1))
            copy.rename(next(path for path in numbered if not path.exists()))
        write_atomically(copy, source, mode=PRIVATE)
    code = {"digest": algorithm.digest, "function": algorithm.function}
    return None if algorithm.origin is None else asdict(algorithm.origin) | code


def with_algorithm(settings: Settings, copy: Path, permissions: dict[str, Any] | None) -> Settings:
    """The stored settings, able to run if the permissions are for this very code."""
    if permissions and (own := settings.own) and own.algorithm:
        with suppress(TypeError, KeyError, UnicodeError):
            if (permissions["digest"], permissions["function"]) == (
                own.algorithm.digest,
                own.algorithm.function,
            ):
                return replace(
                    settings,
                    own=with_code(own, read_from(copy, 0).decode(), Origin(**typed(Origin, permissions))),
                )
    return settings
