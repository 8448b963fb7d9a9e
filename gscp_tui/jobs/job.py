"""A job: a folder, and at most one process that holds its lock and works on it.

Whoever holds the lock may write; anyone may read, and append commands. A job whose last report says that it
is at work, while nobody holds the lock, has died.
"""

import shutil
from collections.abc import Iterator
from pathlib import Path

from gscp_tui.jobs.lock import Lock, is_held, note_in
from gscp_tui.jobs.process import crash_cause, spawn
from gscp_tui.jobs.storage import append, drop_drafts


class File:
    """Made on demand: building every path of every run would double the time of a listing."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, files: "JobFiles", _owner: type) -> Path:
        return files.folder / self._name


class JobFiles:
    commands = File("commands")
    lock = File("lock")
    log = File("worker.log")

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def __iter__(self) -> Iterator[Path]:
        declared = (pair for kind in type(self).__mro__ for pair in vars(kind).items())
        return (getattr(self, name) for name, each in declared if isinstance(each, File))


class Job:
    def __init__(self, files: JobFiles) -> None:
        self.files = files
        self.path = files.folder
        self.id = self.path.name

    def is_held(self) -> bool:
        return is_held(self.files.lock)

    def cause_of_death(self) -> str | None:
        """What the last process failed of; None if it was killed, or the machine restarted."""
        return note_in(self.files.lock) or crash_cause(self.files.log)

    def send(self, command: str) -> None:
        """Through a file, which works from any machine that shares the folder. See ``Commands``."""
        append(self.files.commands, command.encode() + b"\n")

    def clear_leftovers(self) -> None:
        """Removes the last process's half-written files and its commands. Needs the lock."""
        drop_drafts(self.path)
        self.files.commands.unlink(missing_ok=True)

    def hand_over(self, lock: Lock, module: str, data: bytes = b"") -> None:
        """Starts ``python -m module LOCK FOLDER``. It takes over the lock, so the job never looks dead."""
        lock.leave_note("")
        spawn(module, [self.path], log=self.files.log, lock=lock, data=data)

    def remove(self) -> None:
        """Takes the folder out of sight at once, then frees its space. Needs the lock."""
        shutil.rmtree(self.path.rename(self.path.with_name(f".deleted-{self.id}")), ignore_errors=True)
