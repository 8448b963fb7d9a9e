"""What a run or study may do beyond its folder: run a command, join a cluster, and run a user's algorithm.

Each can run any code. So they are kept outside the run's folder and tied to its inode, and a copy of the
folder, or of the whole home, has none.
"""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from gscp_tui.jobs.home import private_folder
from gscp_tui.jobs.storage import read_json, write_json
from gscp_tui.jobs.typed import typed

FORMAT = "gscp-orders/1"


@dataclass(frozen=True)
class Orders:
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


def orders_file(folder: Path) -> Path:
    return folder.parent.with_name("orders") / f"{folder.name.removeprefix('.new-')}.json"


def write_orders(folder: Path, created: float, orders: Orders) -> None:
    path = orders_file(folder)
    if orders == Orders():
        path.unlink(missing_ok=True)
    else:
        private_folder(path.parent)
        write_json(path, _identity(folder, created) | asdict(orders))


def read_orders(folder: Path, created: float) -> Orders:
    """None are given unless they were given to this very folder."""
    stored = read_json(orders_file(folder))
    try:
        if stored and _identity(folder, created).items() <= stored.items():
            return Orders(**typed(Orders, stored))
    except (OSError, TypeError):
        pass
    return Orders()


def take_orders(folder: Path, created: float) -> Orders:
    """For a run that leaves the queue, or starts: gives its orders, and removes the stored environment."""
    if (orders := read_orders(folder, created)).environment is not None:
        write_orders(folder, created, replace(orders, environment=None))
    return orders


def drop_orphaned_orders(runs: Path) -> None:
    """Removes the orders of folders that were removed by hand. A job that is being made has a hidden name."""
    for path in runs.with_name("orders").glob("*.json"):
        names = (f".new-{path.stem}", path.stem)
        if not any(
            (folder / name).exists() for folder in (runs, runs.with_name("studies")) for name in names
        ):
            path.unlink(missing_ok=True)


def _identity(folder: Path, created: float) -> dict[str, object]:
    return {"format": FORMAT, "inode": folder.stat().st_ino, "created": created}
