"""What no plan can avoid: costs that all covers pay, and places that nobody can fill.

Taking these out keeps a huge number from swallowing the small ones that decide between plans.
"""

from dataclasses import replace

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.presolve.levels import levels_as_skills


def forced_pairs(instance: Instance, partial: bool) -> Assignment:
    """For resources that every plan has in exactly one group at a known cost, a pair of that cost.

    Those are the pinned, the required with one cost, and the only holders of a skill that must be had.
    """
    who, where = instance.pinned.resources, instance.pinned.groups
    costs, first = instance.costs, instance.costs.start[:-1]
    flat = (instance.required & (costs.lengths() == 1) & (costs.items[first] < np.inf)).nonzero()[0]
    who, where = np.append(who, flat), np.append(where, np.zeros(len(flat), np.int32))
    if not partial:
        holders, skills = _holders(instance)
        scarce = (holders.lengths()[skills] <= instance.counts) & ~instance.skippable[instance.need_groups]
        named = holders.take(skills[scarce])
        who = np.append(who, named.items)
        where = np.append(where, instance.need_groups[scarce].repeat(named.lengths()))
    once = np.unique(who, return_index=True)[1]
    who, where = who[once], where[once]
    kept = (instance.max_groups[who] == 1) & (costs.at(who, where) < np.inf)
    return Assignment.of(who[kept], where[kept])


def forced_skips(instance: Instance, partial: bool) -> np.ndarray:
    """The groups that the best plan skips because they cannot be staffed."""
    if partial and (instance.required.any() or instance.pins.any()):  # it may have to open one all the same
        return np.zeros(instance.m, bool)
    counts, sizes = _most_filled(instance)
    short = np.bincount(instance.need_groups, instance.counts > counts, instance.m) > 0
    return instance.skippable & (short | (instance.min_size > sizes))


def with_fewer_empty_places(instance: Instance, partial: bool) -> Instance:
    """Lowers a count or a size that cannot be reached to one more than can. The best plans stay the same.

    A group that may be skipped keeps them where a partial plan might open it, as its empty places then count
    only in some plans.
    """
    if instance.rules.counts is None and instance.rules.min_size is None:
        return instance
    counts, sizes = _most_filled(instance)
    keeps = instance.skippable & (partial and (instance.required.any() or instance.pins.any()))
    counts = np.where(
        keeps[instance.need_groups] | instance.is_soft,
        instance.counts,
        np.minimum(instance.counts, counts + 1),
    )
    stated = instance.stated("min_size")
    sizes = np.where(keeps, stated, np.minimum(stated, sizes + 1))
    if (counts == instance.counts).all() and (sizes == stated).all():
        return instance
    return replace(instance, rules=replace(instance.rules, counts=counts, min_size=sizes))


def _most_filled(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    """No team has more members that meet each need, nor more members for each group."""
    holders, skills = _holders(instance)
    sizes = np.minimum(instance.max_size, instance.n)
    return np.minimum(holders.lengths()[skills], sizes[instance.need_groups]), sizes


def _holders(instance: Instance) -> tuple[Ragged, np.ndarray]:
    """Those of each skill at a level, and that skill for each need."""
    has, needs, skills = levels_as_skills(instance)
    return has.transposed(skills), needs.items
