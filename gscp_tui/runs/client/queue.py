"""Starts queued runs as cores come free, in a background process that lasts as long as the queue."""

import sys
import time
from contextlib import suppress

from gscp_tui.errors import InputError
from gscp_tui.jobs.home import home, private_folder
from gscp_tui.jobs.lock import Lock
from gscp_tui.jobs.process import spawn
from gscp_tui.jobs.storage import check_format, read_json, write_json
from gscp_tui.model.parameter import Parameter
from gscp_tui.model.text import counted
from gscp_tui.runs.client.launch import announce, launch, starting
from gscp_tui.runs.store.index import RUNS, ListedRun, RunIndex, list_runs
from gscp_tui.runs.store.journal import write_settings
from gscp_tui.runs.store.permissions import drop_orphaned_permissions
from gscp_tui.solvers.catalog import default_jobs
from gscp_tui.solvers.settings import Settings

FORMAT = "gscp-queue/1"
CORES = Parameter(
    "cores", int, None, "Cores that all your runs together may use before queued ones wait.", 1, 4096
)
_POLL_SECONDS = 0.2


def core_budget() -> int:
    path = home() / "queue.json"
    if (stored := read_json(path)) is not None:
        check_format(stored.get("format"), FORMAT, path)
        with suppress(InputError):
            return CORES.check(stored.get("cores"))
    return default_jobs()


def set_core_budget(cores: int) -> None:
    """Holds from now on, for runs that are queued already too."""
    write_json(private_folder(home()) / "queue.json", {"format": FORMAT, "cores": CORES.check(cores)})


def cores_of(settings: Settings) -> int:
    return settings["jobs"] if settings.spec.uses_cores else 1


def ensure_dispatcher(waiting: bool | None = None) -> None:
    """Starts the dispatcher if runs are waiting and none is at work, as after a reboot."""
    if waiting is None:
        waiting = any(listed.status.state == "queued" for listed in list_runs())
    with suppress(OSError, InputError):  # with a budget that it cannot read, it would die at once
        if waiting and core_budget() and (lock := Lock.acquire(home() / "queue.lock")):
            spawn("gscp_tui.runs.client.queue", log=home() / "queue.log", lock=lock)


def dispatch(index: RunIndex) -> bool:
    """Starts the oldest queued runs that fit; none overtakes another. False once the queue is empty."""
    runs, budget = index.list(), core_budget()
    waiting = [listed for listed in reversed(runs) if listed.status.state == "queued"]
    free = budget - sum(cores_of(listed.info.settings) for listed in runs if listed.status.state == "running")
    for listed in waiting:
        free -= min(budget, cores_of(listed.info.settings))
        if free < 0:
            break
        with suppress(OSError, InputError):  # deleted meanwhile, or a full disk: the next round sees
            _start(listed, budget)
    return bool(waiting)


def _start(listed: ListedRun, budget: int) -> None:
    run, settings = listed.run, listed.info.settings
    if lock := Lock.acquire(run.files.lock):
        with lock:
            if (status := run.status_with_no_worker()).state != "queued":
                return
            text = "Started from the queue"
            if cores_of(settings) > budget:
                write_settings(run, settings.changed(jobs=budget))
                text += f", on its budget of {counted(budget, 'core')}"
            announce(run, starting(status, paused=False), "info", text)
            launch(run, lock)


def main() -> None:
    index = RunIndex()
    with Lock.inherited(int(sys.argv[1])):
        while dispatch(index):
            time.sleep(_POLL_SECONDS)
    with suppress(OSError):
        drop_orphaned_permissions(RUNS.path)
    ensure_dispatcher()  # for a run that was queued while this process still held the lock


if __name__ == "__main__":
    main()
