"""Takes out the members that no rule keeps in their group."""

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.coverage import NO_ROLE, needs_met, roles
from gscp_tui.model.instance import Instance


def without_redundant(instance: Instance, assignment: Assignment) -> Assignment:
    """The dearest go first, companions with each other. No place is emptied, and no group skipped."""
    who, where, blocks = assignment.resources, assignment.groups, instance.blocks
    met = needs_met(instance, who, where)
    role, by_role = roles(instance, assignment, met), instance.one_role[where]
    spare = np.bincount(met.items, minlength=instance.p) - instance.counts
    extra = np.bincount(where, minlength=instance.m) - np.maximum(instance.min_size, instance.skippable)
    spare_groups = np.bincount(who, minlength=instance.n) - instance.required
    seatless = np.bincount(where[role == NO_ROLE], minlength=instance.m)
    holds_a_place = np.where(by_role, seatless[where] == 0, met.keep(spare[met.items] <= 0).lengths() > 0)
    bound = holds_a_place | (extra[where] <= 0) | (spare_groups[who] <= 0) | (instance.pins[who] == where + 1)
    kept, loose = np.ones(len(assignment), bool), (~bound).nonzero()[0]

    def seats(members: np.ndarray) -> int:
        return int(np.count_nonzero(roles(instance, Assignment(who[members], where[members])) != NO_ROLE))

    for k in loose[(-instance.costs.at(who[loose], where[loose])).argsort(kind="stable")].tolist():
        i = where[k]
        team = np.arange(where.searchsorted(i), where.searchsorted(i + 1))
        team = team[kept[team]]
        leaves = blocks[who[team]] == blocks[who[k]]
        block = team[leaves]
        if not kept[k] or bound[block].any() or len(block) > extra[i] or not spare_groups[who[block]].all():
            continue
        needs, lost = np.unique(met.take(block).items, return_counts=True)
        if seats(team[~leaves]) == seats(team) if by_role[k] else (spare[needs] >= lost).all():
            kept[block] = False
            spare[needs] -= lost
            spare_groups[who[block]] -= 1
            extra[i] -= len(block)
    return assignment.keep(kept)
