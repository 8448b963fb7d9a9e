"""The folder of all runs: making, finding, listing and removing them."""

import os
import time
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from gscp_tui.dask_session import require_dask
from gscp_tui.errors import InputError
from gscp_tui.formats.samples import PREFIX, resolved
from gscp_tui.jobs.directory import Directory, drafting
from gscp_tui.jobs.lock import Lock
from gscp_tui.jobs.storage import Stamp, append, stamp, write_json
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.runs.store.algorithm import store_algorithm
from gscp_tui.runs.store.arrays import digest, write_arrays, write_instance
from gscp_tui.runs.store.content import content_digest
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.permissions import Permissions, write_permissions
from gscp_tui.runs.store.records import FORMAT, FORMAT_BEFORE_GSCP_3, LogLine, RunInfo, RunStatus
from gscp_tui.runs.wording import opening
from gscp_tui.solvers.settings import Settings

RUNS = Directory("runs", "run", "`gscp-tui runs`")


class ListedRun(NamedTuple):
    run: Run
    info: RunInfo
    status: RunStatus


def create_run(
    instance: Instance,
    settings: Settings,
    status: RunStatus,
    *,
    source: object = None,
    inputs: Iterable[object] = (),
    cover: Assignment | None = None,
    start_from: str | None = None,
    name: str = "",
    on_end: str | None = None,
    path: Path | None = None,
) -> tuple[Run, Lock]:
    """A new run, which others see only once it is complete, and its lock."""
    settings.spec.check_takes(instance)
    if settings["scheduler"]:
        require_dask()
    path = path or RUNS.unused_path()
    info = RunInfo(
        id=path.name,
        format=FORMAT if instance.uses_gscp_3 else FORMAT_BEFORE_GSCP_3,
        created=time.time(),
        instance=instance.name,
        digest=digest(instance),
        content=content_digest(instance),
        source=None if source is None else _lasting(source),
        inputs=tuple(dict.fromkeys(_lasting(each) for each in (source, *inputs) if each not in (None, "-"))),
        groups=instance.m,
        resources=instance.n,
        settings=settings,
        start_from=start_from,
    )
    with ExitStack() as on_failure:
        with drafting(path) as folder:
            draft = Run(folder)
            lock = Lock.acquire(draft.files.lock)
            assert lock is not None
            on_failure.enter_context(lock)
            lock.leave_note("")
            write_instance(draft.files.instance, instance)
            if cover is not None:
                write_arrays(draft.files.start, cover.to_arrays("assignment"))
            lines = [opening(info)] + [f"Starts from the best cover of run {start_from}"] * bool(start_from)
            append(draft.files.events, b"".join(LogLine.now(0, "info", line).encoded() for line in lines))
            draft.rename(name)
            algorithm = store_algorithm(draft.files.algorithm, settings)
            if on_end or settings["scheduler"] or algorithm:
                environment = dict(os.environ) if on_end and status.state == "queued" else None
                permissions = Permissions(
                    on_end, on_end and str(Path.cwd()), settings["scheduler"], environment, algorithm
                )
                write_permissions(folder, info.created, permissions)
            write_json(draft.files.status, status.to_dict(), durable=status.state == "queued")
            write_json(draft.files.info, info.to_dict())
        on_failure.pop_all()
    return Run(path), lock


def _lasting(path: object) -> str:
    """A name for a file that means the same from any folder."""
    return str(path) if str(path).startswith(PREFIX) else str(resolved(str(path)).absolute())


def find_run(name: str) -> Run:
    """The run with this id, or with the only id that starts so. ``last`` is the newest run."""
    if name == "last":
        for listed in list_runs():
            return listed.run
    return Run(RUNS.find(name))


class RunIndex:
    """Lists the runs again and again, reading only those that can have changed."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[tuple[Stamp | None, ...], ListedRun]] = {}
        self.unreadable: list[InputError] = []
        """Why folders were left out of the last list."""

    def list(self) -> list[ListedRun]:
        """Newest first."""
        folder, self.unreadable = RUNS.path, []
        known: dict[str, tuple[tuple[Stamp | None, ...], ListedRun]] = {}
        for run_id in RUNS.ids():
            seen, listed = self._known.get(run_id, (None, None))
            run = listed.run if listed else Run(folder / run_id)
            now = stamp(run.files.status), stamp(run.files.name)
            try:
                if listed is None or now != seen or listed.status.has_worker:
                    listed = ListedRun(run, run.info(), run.status())
                known[run_id] = now, listed
            except InputError as error:
                with suppress(OSError):
                    run.path.stat()
                    self.unreadable.append(error)
        self._known = known
        return sorted((listed for _, listed in known.values()), key=lambda each: -each.info.created)


def list_runs() -> list[ListedRun]:
    return RunIndex().list()
