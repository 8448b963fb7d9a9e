"""Instant proofs that no cover exists, by counting: the paper's Remark 2 and its per-skill form."""

import numpy as np

from gscp_tui.model.instance import Instance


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
    """Why counting rules out every cover, in words; None if it does not."""
    supply, demand = supply_and_demand(instance)
    for skill in (supply < demand).nonzero()[0]:
        return f"{demand[skill]} groups need {instance.skills[skill]!r}; {supply[skill]} resources have it"
    return None
