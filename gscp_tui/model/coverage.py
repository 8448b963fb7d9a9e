"""Which needs a member meets, and which place each member of a ``one_role`` group fills."""

from collections import defaultdict, deque

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged

NO_ROLE = -1


def needs_met(instance: Instance, resources: np.ndarray, groups: np.ndarray) -> Ragged:
    """For each pair, the group's needs of which the resource has the skill at the level."""
    has, needs, width = instance.has, instance.needs, np.int64(len(instance.skills))
    wanted = needs.owners() * width + needs.items
    order = wanted.argsort(kind="stable")
    wanted = wanted[order]
    brought = has.positions(resources)
    pair = brought.owners()
    keys = groups[pair] * width + has.items[brought.items]
    first = wanted.searchsorted(keys)
    matches = Ragged.ranges(first, wanted.searchsorted(keys, "right") - first)
    met = Ragged(matches.start[brought.start], order[matches.items].astype(np.int32))
    if instance.rules.need_levels is None:
        return met
    level = instance.levels[brought.items].repeat(matches.lengths())
    return met.keep(level >= instance.need_levels[met.items])


def roles(instance: Instance, assignment: Assignment, met: Ragged | None = None) -> np.ndarray:
    """For each pair, the need of which it fills a place in a ``one_role`` group, or ``NO_ROLE``.

    As many places as possible are filled: a maximum bipartite matching, by augmenting paths (Kuhn).
    """
    role = [NO_ROLE] * len(assignment)
    members = instance.one_role[assignment.groups].nonzero()[0].tolist()
    if members:
        met = needs_met(instance, assignment.resources, assignment.groups) if met is None else met
        start, items, counts = met.start.tolist(), met.items.tolist(), instance.counts
        seated: dict[int, set[int]] = defaultdict(set)
        for newcomer in members:
            reached_from, waiting, free = {}, deque([newcomer]), NO_ROLE
            while waiting and free == NO_ROLE:
                member = waiting.popleft()
                for need in items[start[member] : start[member + 1]]:
                    if need not in reached_from:
                        reached_from[need] = member
                        if len(seated[need]) < counts[need]:
                            free = need
                            break
                        waiting.extend(seated[need])
            while free != NO_ROLE:
                member = reached_from[free]
                seated[free].add(member)
                seated[role[member]].discard(member)
                role[member], free = free, role[member]
    return np.array(role, np.int64)


def members_for_needs(instance: Instance, assignment: Assignment) -> np.ndarray:
    """For each need, the members that count toward it."""
    met = needs_met(instance, assignment.resources, assignment.groups)
    counted = met.items
    if instance.rules.one_role is not None:
        role = roles(instance, assignment, met)
        counted = np.append(counted[~instance.one_role[instance.need_groups[counted]]], role[role != NO_ROLE])
    return np.bincount(counted, minlength=instance.p)
