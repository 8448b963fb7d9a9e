"""How a run is doing: whether it still improves, and how much longer it has."""

from typing import Literal, NamedTuple

import numpy as np

from gscp_tui.runs.store.records import RunStatus
from gscp_tui.solvers.settings import Settings

RECENT_SHARE = 0.2
RECENT_SECONDS = 2.0
CONVERGED_BELOW = 0.1
RULE = (
    f"A run is improving if its best cover, or its best fitness while it has none, fell in the last "
    f"{RECENT_SHARE:.0%} of its time or, while it runs, the last {RECENT_SECONDS:g} s. Otherwise it is "
    f"converged if its diversity is under {CONVERGED_BELOW:.0%}, and stalled if not: its individuals "
    "differ, but in vain."
)


class Health(NamedTuple):
    word: Literal["improving", "converged", "stalled"]
    quiet_seconds: float
    """Since the last improvement."""


def health(history: np.ndarray, status: RunStatus) -> Health | None:
    """By ``RULE``. None before there is anything to improve on."""
    values = history["best" if status.cost is None else "cost"]
    if not len(values) or np.isnan(least := np.fmin.reduce(values)):
        return None
    quiet = max(0.0, status.seconds - float(history["seconds"][(values == least).argmax()]))
    if quiet <= max(RECENT_SECONDS * status.has_worker, RECENT_SHARE * status.seconds):
        return Health("improving", quiet)
    return Health("converged" if status.stats.get("diversity", 1) < CONVERGED_BELOW else "stalled", quiet)


def seconds_left(settings: Settings, status: RunStatus) -> float | None:
    """Until the nearest limit, at the present rate. Another ending can come first."""
    left = [] if settings["time_limit"] is None else [settings["time_limit"] - status.seconds]
    if settings["generations"] is not None and status.rate > 0:
        left.append((settings["generations"] - status.steps) / status.rate)
    if settings["evaluations"] is not None and (done := status.used["evaluations"]):
        left.append(status.seconds * (settings["evaluations"] / done - 1))
    return max(0.0, min(left)) if left else None
