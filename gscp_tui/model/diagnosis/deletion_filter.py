"""The deletion filter (Chinneck and Dravnieks, 1991), with a solver as its test.

It drops the needs of one skill or group at a time, for good if what is left is still proven to have no cover.
To save tests, it first tries the scarcest few skills alone. A test may take half of the time that is left.
"""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gscp_tui.model.diagnosis.conflict import Need
from gscp_tui.model.diagnosis.counting import supply_and_demand
from gscp_tui.model.instance import Instance

Refuter = Callable[[Instance, float], bool]
"""True only if it proves, within that many seconds, that the instance has no cover."""


def by_scarcity(instance: Instance) -> np.ndarray:
    """The needed skills, those with the fewest resources for each group first."""
    supply, demand = supply_and_demand(instance)
    needed = demand.nonzero()[0]
    return needed[(supply[needed] / demand[needed]).argsort(kind="stable")]


def deletion_filter(instance: Instance, refutes: Refuter, deadline: float) -> list[Need] | None:
    """Fewer needs that still have no cover, without their candidates; None if none could be dropped."""
    free = instance.costs._replace(items=np.where(instance.costs.items < np.inf, 0.0, np.inf))
    skills, groups = instance.needs.items, instance.needs.owners()
    kept = np.ones(instance.p, bool)

    def keep_only(fewer: np.ndarray) -> bool:
        left = deadline - time.monotonic()
        if left > 0 and (kept & ~fewer).any():
            part = replace(instance, needs=instance.needs.keep(kept & fewer), costs=free)
            if refutes(part, left / 2):
                kept[~fewer] = False
                return True
        return False

    order = by_scarcity(instance)
    for size in (3, 5, 8, 16, 64):
        if keep_only(np.isin(skills, order[:size])):
            break
    for owners, each in [(skills, s) for s in order[::-1]] + [(groups, i) for i in range(instance.m)]:
        if time.monotonic() < deadline:
            keep_only(owners != each)
    if kept.all():
        return None
    return [Need(i, s, 0) for i, s in zip(groups[kept].tolist(), skills[kept].tolist(), strict=True)]
