"""Instant proofs that no cover exists, by counting: the paper's Remark 2 and its per-skill form."""

import numpy as np

from gscp_tui.model.diagnosis.supply import Grades
from gscp_tui.model.diagnosis.wording import who_has, who_needs
from gscp_tui.model.instance import Instance
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import counted, listed, shortened


def supply_and_demand(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    """For each skill, the places that its holders can fill, and the places that every cover must fill."""
    if instance.uses:
        rows = Grades(instance).balance
        return rows.supply[rows.levels == 0], rows.demand[rows.levels == 0]
    skills = len(instance.skills)
    return np.bincount(instance.has.items, minlength=skills), np.bincount(
        instance.needs.items, minlength=skills
    )


def remark_2_holds(instance: Instance) -> bool:
    """A cover needs at least as many skills on offer as there are needs. Rules make both places."""
    supply, demand = supply_and_demand(instance)
    return bool(supply.sum() >= demand.sum())


def shortage(instance: Instance) -> str | None:
    """Why counting rules out every cover of an instance without rules; None if it does not.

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


def near_spelling(instance: Instance, skill: int, supply: np.ndarray) -> str:
    """``"; did you mean 'German'?"`` for a skill that nobody has, if somebody has one like it."""
    name = instance.skills[skill]
    if name.isdigit() or len(instance.skills) > 5000:
        return ""
    return suggestion(shortened(name), [shortened(instance.skills[s]) for s in supply.nonzero()[0]])


def _rows_with(ragged: Ragged, skill: int) -> list[int]:
    return (ragged.start.searchsorted((ragged.items == skill).nonzero()[0], side="right") - 1).tolist()
