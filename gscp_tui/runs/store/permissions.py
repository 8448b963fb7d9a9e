"""What a run or study may do beyond its folder: run a command, join a cluster, and run a user's algorithm.

Each can run any code. So these permissions are kept outside the run's folder, in ``orders/``, and tied to its
inode. A copy of the folder, or of the whole home, has none.
"""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from gscp_tui.jobs.home import private_folder
from gscp_tui.jobs.storage import read_json, write_json
from gscp_tui.jobs.typed import typed

FORMAT = "gscp-orders/1"


@dataclass(frozen=True)
class Permissions:
    on_end: str | None = None
    directory: str | None = None
    """Where that command was given, and so where it runs."""
    scheduler: str | None = None
    environment: dict[str, str] | None = None
    """For the command. It may hold secrets, so it is stored only while the run waits in the queue."""
    algorithm: dict[str, Any] | None = None
    """The ``Origin`` of the user's algorithm, and the digest of the source that may run."""
    algorithms: dict[str, Any] | None = None
    """The same for each algorithm of a study, by its name in the plan."""


def permissions_file(folder: Path) -> Path:
    return folder.parent.with_name("orders") / f"{folder.name.removeprefix('.new-')}.json"


def write_permissions(folder: Path, created: float, permissions: Permissions) -> None:
    path = permissions_file(folder)
    if permissions == Permissions():
        path.unlink(missing_ok=True)
    else:
        private_folder(path.parent)
        write_json(path, _identity(folder, created) | asdict(permissions))


def read_permissions(folder: Path, created: float) -> Permissions:
    """None are given unless they were given to this very folder."""
    stored = read_json(permissions_file(folder))
    try:
        if stored and _identity(folder, created).items() <= stored.items():
            return Permissions(**typed(Permissions, stored))
    except (OSError, TypeError):
        pass
    return Permissions()


def take_permissions(folder: Path, created: float) -> Permissions:
    """Those of a run that leaves the queue, or starts. Its stored environment is removed."""
    if (permissions := read_permissions(folder, created)).environment is not None:
        write_permissions(folder, created, replace(permissions, environment=None))
    return permissions


def drop_orphaned_permissions(runs: Path) -> None:
    """Removes those of folders that were removed by hand. A job that is being made has a hidden name."""
    for path in runs.with_name("orders").glob("*.json"):
        names = (f".new-{path.stem}", path.stem)
        if not any(
            (folder / name).exists() for folder in (runs, runs.with_name("studies")) for name in names
        ):
            path.unlink(missing_ok=True)


def _identity(folder: Path, created: float) -> dict[str, object]:
    return {"format": FORMAT, "inode": folder.stat().st_ino, "created": created}
