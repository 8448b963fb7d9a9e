"""Runs the user's command at the end of a run. The result reaches it through its environment alone."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from gscp_tui.errors import InputError
from gscp_tui.jobs.lock import Lock
from gscp_tui.jobs.storage import append
from gscp_tui.model.result import Result
from gscp_tui.model.text import printable
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.orders import read_orders
from gscp_tui.runs.store.records import LogLine, State


def run_command(
    command: str, result: Result, state: State, instance: str, name: str, directory: str | None = None
) -> str | None:
    """Waits for it, and says what went wrong, if anything. Its output goes to standard error."""
    values = {
        key: getattr(result, key) for key in ("run", "solver", "seed", "status", "cost", "bound", "gap")
    }
    values |= {
        "seconds": result.seconds,
        "ended": result.ended,
        "state": state,
        "instance": instance,
        "name": name,
    }
    variables = {
        f"GSCP_{key.upper()}": "" if value is None else printable(str(value))[:4096]
        for key, value in values.items()
    }
    sys.stdout.flush()
    try:
        code = subprocess.call(
            command, shell=True, cwd=directory, env=os.environ | variables, stdin=subprocess.DEVNULL, stdout=2
        )
    except (OSError, ValueError) as error:
        return f"the command of --on-end could not start: {error}"
    return f"the command of --on-end exited with {code}" if code else None


@contextmanager
def holding(run: Run, lock: Lock) -> Iterator[None]:
    """Holds the lock for the block. The command comes after, so that it can resume or delete the run."""
    command = None
    with lock:
        yield
        with suppress(InputError):
            info, status = run.info(), run.status_with_no_worker()
            if (orders := read_orders(run.path, info.created)).on_end:
                about = run.result(status), status.state, info.instance, info.name
                command = partial(run_command, orders.on_end, *about, orders.directory)
    if command and (fault := command()):
        with suppress(OSError):
            append(
                run.files.events, LogLine.now(status.seconds, "error", fault[0].upper() + fault[1:]).encoded()
            )
