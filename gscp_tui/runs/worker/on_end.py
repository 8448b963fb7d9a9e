"""Runs the user's command at the end of a run. The result reaches it through its environment alone."""

import os
import subprocess
import sys
from contextlib import suppress

from gscp_tui.errors import InputError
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


def after_run(run: Run) -> None:
    """For a worker that has given up the lock, so that the command can resume or delete the run."""
    with suppress(InputError, OSError):
        info, status = run.info(), run.status()
        orders = read_orders(run.path, info.created)
        if orders.on_end is None or status.active:
            return
        result = run.result(status)
        if fault := run_command(
            orders.on_end, result, status.state, info.instance, info.name, orders.directory
        ):
            append(
                run.files.events, LogLine.now(status.seconds, "error", fault[0].upper() + fault[1:]).encoded()
            )
