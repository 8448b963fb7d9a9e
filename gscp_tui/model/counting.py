"""Instant proofs that no cover exists, by counting: the paper's Remark 2 and its per-skill form."""

import numpy as np

from gscp_tui.model.instance import Instance
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import counted, listed, shortened


def supply_and_demand(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    """For each skill, how many resources have it and how many groups need it."""
    skills = len(instance.skills)
    return np.bincount(instance.has.items, minlength=skills), np.bincount(
        instance.needs.items, minlength=skills
    )


def remark_2_holds(instance: Instance) -> bool:
    """A cover needs at least as many skills on offer as there are needs."""
    return len(instance.has.items) >= instance.p


def shortage(instance: Instance) -> str | None:
    """Why counting rules out every cover, in the user's names; None if it does not.

    Whatever breaks Remark 2 leaves some skill short too, so the skill is named first.
    """
    supply, demand = supply_and_demand(instance)
    short = (supply < demand).nonzero()[0]
    if not len(short):
        return None
    skill, *others = short[supply[short].argsort(kind="stable")].tolist()
    groups = [instance.groups[i] for i in _rows_with(instance.needs, skill)]
    holders = [instance.resources[j] for j in _rows_with(instance.has, skill)]
    reason = f"{who_needs(groups, [instance.skills[skill]])}; {who_has(holders, 'it')}"
    if not holders:
        reason += near_spelling(instance, skill, supply)
    if others:
        reason += "" if reason.endswith("?") else "."
        reason += f" Also in short supply: {listed([instance.skills[s] for s in others])}"
    if not remark_2_holds(instance):
        reason += "" if reason.endswith("?") else "."
        reason += (
            f" In all, {counted(instance.p, 'need')} but {counted(len(instance.has.items), 'skill')} on offer"
        )
    return reason


def who_needs(groups: list[str], skills: list[str]) -> str:
    verb = {1: "needs", 2: "both need"}.get(len(groups), "all need")
    return f"{listed(groups)} {verb} {listed(skills)}"


def who_has(holders: list[str], what: str) -> str:
    if not holders:
        return f"no resource has {what}"
    return f"only {listed(holders)} {'has' if len(holders) == 1 else 'have'} {what}"


def near_spelling(instance: Instance, skill: int, supply: np.ndarray) -> str:
    """``"; did you mean 'German'?"`` for a skill that nobody has, if somebody has one like it."""
    name = instance.skills[skill]
    if name.isdigit() or len(instance.skills) > 5000:
        return ""
    return suggestion(shortened(name), [shortened(instance.skills[s]) for s in supply.nonzero()[0]])


def _rows_with(ragged: Ragged, skill: int) -> list[int]:
    return (ragged.start.searchsorted((ragged.items == skill).nonzero()[0], side="right") - 1).tolist()
