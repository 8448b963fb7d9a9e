"""Runs the user's command at the end of a run. The result reaches it through its environment alone."""

import json
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from gscp_tui.errors import InputError
from gscp_tui.jobs.storage import append
from gscp_tui.model.result import Result
from gscp_tui.model.text import printable
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.permissions import Permissions
from gscp_tui.runs.store.records import LogLine, RunInfo, RunStatus, State


def run_command(
    permissions: Permissions, result: Result, state: State, instance: str, name: str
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
            permissions.on_end or "",
            shell=True,
            cwd=permissions.directory,
            env=(permissions.environment or {}) | variables,
            stdin=subprocess.DEVNULL,
            stdout=2,
        )
    except (OSError, ValueError) as error:
        return f"the command of --on-end could not start: {error}"
    return f"the command of --on-end exited with {code}" if code else None


def prepared(run: Run, status: RunStatus, handed: bytes) -> Callable[[], None]:
    """The command of a background run that has ended. It runs even if the folder can no longer be read."""
    values = json.loads(handed)
    try:
        info, result = run.info(), run.result(status)
    except InputError:
        info = RunInfo.from_dict(run.id, values["info"])
        result = Result(
            status=status.status,
            cost=status.cost,
            bound=status.bound,
            solver=info.settings.solver,
            seed=info.settings["seed"],
            seconds=status.seconds,
            run=run.id,
        )
    result = replace(result, ended=status.error or status.ended)

    def command() -> None:
        if fault := run_command(
            Permissions(**values["orders"]), result, status.state, info.instance, info.name
        ):
            line = LogLine.now(status.seconds, "error", fault[0].upper() + fault[1:])
            with suppress(OSError):
                append(run.files.events, line.encoded())

    return command
