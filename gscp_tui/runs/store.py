"""The folder of all runs: making, finding, listing and removing them."""

import os
import random
import re
import shutil
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import platformdirs

from gscp_tui.errors import InputError
from gscp_tui.formats.samples import PREFIX, resolved
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.parameter import suggestion
from gscp_tui.runs.arrays import digest, write_arrays, write_instance
from gscp_tui.runs.folder import Run
from gscp_tui.runs.lock import Lock
from gscp_tui.runs.records import LogLine, RunInfo, RunStatus
from gscp_tui.runs.storage import Stamp, append, stamp, sync, write_json
from gscp_tui.runs.wording import opening
from gscp_tui.solvers.settings import Settings

_ID = re.compile(r"[\w-]+", re.ASCII)
_LETTERS = "abcdefghjkmnpqrstuvwxyz"  # without those that look like digits
_DIGITS = "23456789"


class Listed(NamedTuple):
    run: Run
    info: RunInfo
    status: RunStatus


def home() -> Path:
    """Where runs, studies and preferences are kept. It may not exist yet."""
    chosen = os.environ.get("GSCP_TUI_HOME")
    return Path(chosen).expanduser().absolute() if chosen else platformdirs.user_data_path("gscp-tui")


def private_folder(path: Path) -> Path:
    """Makes a folder, and any missing parents, for the owner alone."""
    if not path.parent.exists():
        private_folder(path.parent)
    path.mkdir(mode=0o700, exist_ok=True)
    return path


def new_id() -> str:
    """Six characters that are easy to type, and that a spreadsheet takes for neither number nor date."""
    pick = random.SystemRandom().choice
    return "".join(map(pick, (_LETTERS, _DIGITS, _LETTERS, *[_LETTERS + _DIGITS] * 3)))


def create_run(
    instance: Instance,
    settings: Settings,
    status: RunStatus,
    *,
    source: object = None,
    inputs: Iterable[object] = (),
    cover: Assignment | None = None,
    start_from: str | None = None,
) -> tuple[Run, Lock]:
    """A new run, which others see only once it is complete, and its lock."""
    folder = private_folder(home() / "runs")
    while (path := folder / new_id()).exists():
        pass
    info = RunInfo(
        id=path.name,
        created=time.time(),
        instance=instance.name,
        digest=digest(instance),
        source=None if source is None else _lasting(source),
        inputs=tuple(dict.fromkeys(_lasting(each) for each in (source, *inputs) if each not in (None, "-"))),
        groups=instance.m,
        resources=instance.n,
        settings=settings,
        start_from=start_from,
    )
    draft = Run(private_folder(folder / f".new-{path.name}"))
    lock = None
    try:
        lock = Lock.acquire(draft.files.lock)
        assert lock is not None
        lock.leave_note("")
        write_instance(draft.files.instance, instance)
        if cover is not None:
            write_arrays(draft.files.start, cover.to_arrays("assignment"))
        lines = [opening(info)] + [f"Starts from the best cover of run {start_from}"] * bool(start_from)
        append(draft.files.events, b"".join(LogLine.now(0, "info", line).encoded() for line in lines))
        write_json(draft.files.status, status.to_dict(), durable=status.state == "queued")
        write_json(draft.files.info, info.to_dict())
        draft.path.rename(path)
    except BaseException:
        if lock:
            lock.release()
        shutil.rmtree(draft.path, ignore_errors=True)
        raise
    sync(folder)
    return Run(path), lock


def _lasting(path: object) -> str:
    """A name for a file that means the same from any folder."""
    return str(path) if str(path).startswith(PREFIX) else str(resolved(str(path)).absolute())


def remove_run(run: Run) -> None:
    """Takes a run out of sight at once, then frees its space. The caller holds its lock."""
    shutil.rmtree(run.path.rename(run.path.with_name(f".deleted-{run.id}")), ignore_errors=True)


def run_ids() -> list[str]:
    try:
        with os.scandir(home() / "runs") as entries:
            return [entry.name for entry in entries if _ID.fullmatch(entry.name) and entry.is_dir()]
    except OSError:
        return []


def find_run(name: str) -> Run:
    """The run with this id, or with the only id that starts so. ``last`` is the newest run."""
    folder = home() / "runs"
    if name == "last":
        for listed in list_runs():
            return listed.run
    ids = run_ids()
    matches = [name] if name in ids else sorted(each for each in ids if name and each.startswith(name))
    if len(matches) > 1:
        raise InputError(f"several runs start with {name!r}: {', '.join(matches[:8])}")
    if not matches:
        hint = suggestion(name, ids) or "; `gscp-tui runs` lists them"
        raise InputError(f"there is no run {name!r}{hint}", file=folder)
    return Run(folder / matches[0])


class RunIndex:
    """Lists the runs again and again, reading only those that can have changed."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[Stamp | None, Listed]] = {}
        self.unreadable: list[InputError] = []
        """Why folders were left out of the last list."""

    def list(self) -> list[Listed]:
        """Newest first."""
        folder, known, self.unreadable = home() / "runs", {}, []
        for run_id in run_ids():
            seen, listed = self._known.get(run_id, (None, None))
            run = listed.run if listed else Run(folder / run_id)
            now = stamp(run.files.status)
            try:
                if listed is None or now != seen or listed.status.has_worker:
                    listed = Listed(run, run.info(), run.status())
                known[run_id] = now, listed
            except InputError as error:
                with suppress(OSError):
                    run.path.stat()
                    self.unreadable.append(error)
        self._known = known
        return sorted((listed for _, listed in known.values()), key=lambda each: -each.info.created)


def list_runs() -> list[Listed]:
    return RunIndex().list()
