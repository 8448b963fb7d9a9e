"""A run's settings and the changes made to them, as ``run.json`` holds them."""

from dataclasses import replace
from typing import Any

from gscp_tui.jobs.typed import typed
from gscp_tui.model.earlier_plan import EarlierPlan
from gscp_tui.solvers.own.naming import described, from_description
from gscp_tui.solvers.settings import Change, Settings

LOCAL_ONLY = "scheduler"
"""A setting that no run folder holds, since a Dask scheduler can run code in its client."""
_CLOSE_TO = "keep_close_to"


def stored_settings(settings: Settings) -> dict[str, Any]:
    stored: dict[str, Any] = {
        "solver": settings.solver,
        "settings": dict(settings.changed(**{LOCAL_ONLY: None}).given),
    }
    if settings.close_to:  # among the settings, so that a release that cannot replan refuses the run
        stored["settings"][_CLOSE_TO] = settings.close_to.to_dict()
    stored |= {"algorithm": described(settings.own)} if settings.own else {}
    return stored | ({"changes": [each._asdict() for each in settings.changes]} if settings.changes else {})


def settings_from(values: dict[str, Any]) -> Settings:
    """``TypeError``, ``KeyError`` or ``ValueError`` if they are damaged."""
    own = from_description(values["solver"], values["algorithm"]) if "algorithm" in values else None
    given: dict[str, Any] = dict(values["settings"]) | {LOCAL_ONLY: None}
    close_to = EarlierPlan.from_dict(given.pop(_CLOSE_TO)) if _CLOSE_TO in given else None
    settings = Settings(own.name if own else values["solver"], given, own=own, close_to=close_to)
    changes = tuple(Change(**typed(Change, dict(each))) for each in values.get("changes", ()))
    steerable = {each.name for each in settings.spec.steerable}
    for change in changes:
        if change.before.keys() != change.after.keys() or change.after.keys() - steerable:
            raise ValueError("no run can make this change")
        settings.changed(**change.before).changed(**change.after)
    return replace(settings, changes=changes)
