"""What a pair costs with its hours, and which pairs the calendar or a need for everyone rules out."""

import numpy as np

from gscp_tui.model.costs import Costs
from gscp_tui.model.coverage import needs_met
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.times import HOUR


def pair_costs(instance: Instance) -> Costs:
    n, m = instance.n, instance.m
    check_size(values=instance.costs.allowed_counts(m).sum())
    who, where, costs = instance.costs.allowed(m)
    costs = costs + instance.hourly_cost[who] * (instance.hours / HOUR)[where]
    allowed = ~(is_away(instance, who, where) | is_unfit(instance, who, where))
    who, where, costs = who[allowed], where[allowed], costs[allowed]
    if 2 * len(who) <= n * m:
        return Costs.sparse(np.full(n, np.inf), who, where, costs)
    table = np.full((n, m), np.inf)
    table[who, where] = costs
    return Costs.dense(np.full(n, m), table.ravel())


def is_away(instance: Instance, resources: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """For each pair, whether the group overlaps a span in which the resource is away."""
    away = np.zeros(len(resources), bool)
    if (spans := instance.rules.away) is None:
        return away
    pairs_of = Ragged(np.arange(len(resources) + 1), resources).transposed(instance.n)
    for j in ((spans.lengths() > 0) & (pairs_of.lengths() > 0)).nonzero()[0].tolist():
        own, pairs = spans.row(j), pairs_of.row(j)
        own, where = own[own[:, 0].argsort()], groups[pairs]
        begun = own[:, 0].searchsorted(instance.end[where])
        away[pairs] = (begun > 0) & (np.maximum.accumulate(own[:, 1])[begun - 1] > instance.start[where])
    return away & instance.has_times[groups]


def is_unfit(instance: Instance, resources: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """For each pair, whether the resource lacks something that every member of the group must have."""
    unfit = np.zeros(len(resources), bool)
    if instance.rules.everyone is not None:
        asked = np.bincount(instance.need_groups[instance.everyone], minlength=instance.m)
        pairs = asked[groups].nonzero()[0]
        met = needs_met(instance, resources[pairs], groups[pairs])
        unfit[pairs] = met.keep(instance.everyone[met.items]).lengths() < asked[groups[pairs]]
    return unfit
