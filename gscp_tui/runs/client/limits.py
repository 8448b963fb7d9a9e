"""The limits of a run that is resumed."""

from collections.abc import Mapping
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.model.parameter import Parameter
from gscp_tui.runs.store.records import RunStatus
from gscp_tui.runs.wording import duration
from gscp_tui.solvers.settings import Settings

MORE = Parameter(
    "more", float, None, "Solve for this much longer: seconds, or 90m, 6h.", 0.001, 10**8, is_duration=True
)


def extended(
    run_id: str, settings: Settings, status: RunStatus, more: float | None, limits: Mapping[str, Any]
) -> Settings:
    """The settings to go on with. Given new limits, a finished run loses the one that ended it."""
    limits = {name: value for name, value in limits.items() if value is not None}
    if status.final:
        raise InputError(f"the run {run_id} has finished ({status.ended}); more time cannot improve it")
    if more is not None:
        if "time_limit" in limits:
            raise InputError("give either more seconds or a new time limit, not both")
        limits["time_limit"] = round(status.seconds + MORE.check(more), 3)
    if not limits:
        if status.state == "finished":
            raise InputError(
                f"the run {run_id} has finished ({status.ended}); give it time with --more SECONDS"
            )
        return settings
    if status.state == "finished":
        settings = settings.changed(**dict.fromkeys(reached(settings, status) or ["stall"]))
    settings = settings.changed(**limits)
    for name in reached(settings, status):
        if name in limits:
            done = duration(status.seconds) if name == "time_limit" else f"{status.used[name]:,} {name}"
            raise InputError(
                f"the run {run_id} has done {done} already; limits are totals, and --more SECONDS adds time"
            )
    return settings


def reached(settings: Settings, status: RunStatus) -> list[str]:
    used = status.used
    names = [name for name, value in used.items() if settings[name] is not None and value >= settings[name]]
    if None not in (settings["target"], status.cost) and status.cost <= settings["target"]:
        names.append("target")
    return names
