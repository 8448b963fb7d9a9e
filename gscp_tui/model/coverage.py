"""Which needs a member meets, and which place each member of a ``one_role`` group fills."""

from collections import defaultdict, deque
from collections.abc import Iterator

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.times import HOUR

NO_ROLE = -1


def needs_met(instance: Instance, resources: np.ndarray, groups: np.ndarray) -> Ragged:
    """For each pair, the group's needs of which the resource has the skill, and any others, at the level."""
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
    if instance.rules.need_levels is not None:
        level = instance.levels[brought.items].repeat(matches.lengths())
        met = met.keep(level >= instance.need_levels[met.items])
    if instance.rules.also is not None:
        met = met.keep(has_also(instance, resources[met.owners()], met.items))
    return met


def has_also(instance: Instance, resources: np.ndarray, needs: np.ndarray) -> np.ndarray:
    """Whether each resource has the further skills of the need beside it."""
    if instance.rules.also is None:
        return np.ones(len(needs), bool)
    asked = instance.rules.also.take(needs)
    skills, least = asked.items.T
    short = instance.level_of(resources[asked.owners()], skills.astype(np.int64)) < least
    return asked.keep(short).lengths() == 0


def shares_of_totals(instance: Instance, resources: np.ndarray, needs: np.ndarray) -> np.ndarray:
    """In ticks, what each resource adds to the total of the need beside it, which it meets."""
    levels = instance.level_of(resources, instance.needs.items[needs])
    return np.rint(np.minimum(levels * HOUR, instance.totals[needs])).astype(np.int64)


def roles(instance: Instance, assignment: Assignment, met: Ragged | None = None) -> np.ndarray:
    """For each pair, the need of which it fills a place in a ``one_role`` group, or ``NO_ROLE``.

    As many places as possible are filled: a maximum bipartite matching, by augmenting paths (Kuhn). Those
    with dearer penalties come first, since a path never empties a place.
    """
    role = [NO_ROLE] * len(assignment)
    members = instance.one_role[assignment.groups].nonzero()[0].tolist()
    if members:
        met = needs_met(instance, assignment.resources, assignment.groups) if met is None else met
        start, items = met.start.tolist(), met.items.tolist()
        seated: dict[int, set[int]] = defaultdict(set)
        for counts in _dearest_places(instance):
            for newcomer in [member for member in members if role[member] == NO_ROLE]:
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


def _dearest_places(instance: Instance) -> Iterator[np.ndarray]:
    """The counts of the needs that must be met, and then with each group's next dearest added."""
    yield instance.hard_counts
    if instance.rules.penalties is None:
        return
    soft = (instance.is_soft & instance.one_role[instance.need_groups]).nonzero()[0]
    soft = soft[np.lexsort((-instance.penalties[soft], groups := instance.need_groups[soft]))]
    turn, counts = np.arange(len(soft)) - groups.searchsorted(groups), instance.hard_counts.copy()
    for number in range(turn.max(initial=-1) + 1):
        counts[soft[turn == number]] = instance.counts[soft[turn == number]]
        yield counts


def members_for_needs(instance: Instance, assignment: Assignment) -> np.ndarray:
    """For each need, the members that count toward it."""
    met = needs_met(instance, assignment.resources, assignment.groups)
    counted = met.items
    if instance.rules.one_role is not None:
        role = roles(instance, assignment, met)
        counted = np.append(counted[~instance.one_role[instance.need_groups[counted]]], role[role != NO_ROLE])
    return np.bincount(counted, minlength=instance.p)


def levels_for_totals(instance: Instance, assignment: Assignment) -> np.ndarray:
    """For each need, the sum of its members' shares. It is exact until it passes the total."""
    met = needs_met(instance, assignment.resources, assignment.groups)
    met = met.keep(instance.totals[met.items] > 0)
    return np.bincount(
        met.items, shares_of_totals(instance, assignment.resources[met.owners()], met.items), instance.p
    )
