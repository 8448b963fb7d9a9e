"""The files of unsaved instances, which several dashboards may have open at once."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from gscp_tui.jobs.home import private_folder
from gscp_tui.jobs.lock import Lock
from gscp_tui.jobs.storage import Stamp, read_json, stamp, write_json
from gscp_tui.model.instance import Instance
from gscp_tui.runs.store.arrays import write_instance

_LONGEST_TURN = 5.0


class DraftFiles:
    """Replaces or removes a file only if it is as this dashboard last saw it. Else it takes a new file.

    A draft goes by the path of its first arrays, wherever it has moved since.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._seen: dict[Path, tuple[Path, Stamp | None]] = {}
        self._written: dict[Path, tuple[Instance, dict[str, Any]]] = {}

    def new_draft(self) -> Path:
        return self._folder / f"{secrets.token_hex(6)}.npz"

    def read(self) -> Iterator[tuple[Path, dict[str, Any]]]:
        """Each draft's JSON file and what it holds, the last changed first."""
        stamps = {path: stamp(path) for path in self._folder.glob("*.json")}
        for path in sorted(stamps, key=lambda each: -(stamps[each] or (0, 0))[1]):
            self._seen[path.with_suffix(".npz")] = path, stamps[path]
            yield path, read_json(path) or {}

    def write(self, draft: Path, instance: Instance, stored: dict[str, Any]) -> None:
        private_folder(self._folder)
        with self._turn():
            path = self._own_file(draft) or self.new_draft().with_suffix(".json")
            write_instance(path.with_suffix(".npz"), instance)
            write_json(path, stored)
            self._seen[draft], self._written[draft] = (path, stamp(path)), (instance, stored)

    def remove(self, draft: Path) -> None:
        self._written.pop(draft, None)
        with self._turn():
            if path := self._own_file(draft):
                path.unlink(missing_ok=True)
                path.with_suffix(".npz").unlink(missing_ok=True)
                self._seen[draft] = path, None

    def restore(self) -> None:
        """Writes again what was edited here, if another dashboard has replaced or removed it."""
        for draft, written in list(self._written.items()):
            if self._own_file(draft) is None:
                self.write(draft, *written)

    def _own_file(self, draft: Path) -> Path | None:
        path, seen = self._seen.get(draft, (draft.with_suffix(".json"), None))
        return path if stamp(path) == seen else None

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """A dashboard that hangs in its turn does not keep another from writing."""
        with Lock.acquire(self._folder.with_suffix(".lock"), _LONGEST_TURN) or nullcontext():
            yield
