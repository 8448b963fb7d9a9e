"""Supply against demand, in places, for each skill and each level at which it is needed."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import MAX_COUNT


class Balance(NamedTuple):
    """A row for each skill and level, in that order. A row counts its level and all above it."""

    skills: np.ndarray
    levels: np.ndarray
    """0 for any holder."""
    holders: np.ndarray
    supply: np.ndarray
    """The places that the holders can fill, given ``max_groups``."""
    demand: np.ndarray
    """The places that every cover fills. More than the supply proves that there is no cover."""
    optional: np.ndarray
    """The further places, in groups that may be skipped and in needs with a penalty."""


def balance(instance: Instance) -> Balance:
    """A skill has a row for each level that some need asks for; one that nobody needs has one for level 0."""
    grades = Grades(instance)
    shown = np.bincount(instance.needs.items, minlength=len(instance.skills))[grades.skills] == 0
    shown[grades.of_needs] = True
    return Balance(*(column[shown] for column in grades.balance))


def staffed_groups(instance: Instance) -> np.ndarray:
    """The groups whose needs and ``min_size`` hold in every cover: not skippable, or kept by a pin."""
    staffed = ~instance.skippable
    staffed[instance.pinned.groups] = True
    return staffed


class Grades:
    """Numbers each skill at level 0 and at every level that is needed, by skill and then by level."""

    def __init__(self, instance: Instance) -> None:
        self.instance, has, needs = instance, instance.has, instance.needs
        if instance.rules.need_levels is None:
            self.skills = np.arange(len(instance.skills))
            self.levels = np.zeros(len(self.skills))
            self.of_needs, self.of_has = needs.items, has.items
        else:
            levels = np.unique(np.append(instance.need_levels, 0))
            width = np.int64(len(levels))
            needed = needs.items * width + levels.searchsorted(instance.need_levels)
            held = has.items * width + levels.searchsorted(instance.levels, "right") - 1
            keys = np.unique(np.append(needed, np.arange(len(instance.skills)) * width))
            self.skills, self.levels = keys // width, levels[keys % width]
            self.of_needs, self.of_has = keys.searchsorted(needed), keys.searchsorted(held, "right") - 1
        self.ends = self.skills.searchsorted(self.skills, "right")
        """A holding meets the needs of grade ``g`` if its own grade is from ``g`` to before ``ends[g]``."""

    def holders(self, grades: np.ndarray) -> Ragged:
        """The resources that meet each of these grades."""
        first = self._resources_by_grade.start[grades]
        start, positions = Ragged.ranges(first, self._resources_by_grade.start[self.ends[grades]] - first)
        return Ragged(start, self._resources_by_grade.items[positions])

    def at_or_above(self, grades: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
        """For each grade, the weight of the items that have it or a higher one of its skill."""
        below = np.zeros(len(self.skills) + 1, np.int64)
        below[1:] = np.bincount(grades, weights, len(self.skills)).cumsum()
        return below[self.ends] - below[:-1]

    @cached_property
    def added_places(self) -> np.ndarray:
        """For each need, the members that it takes beyond its group's needs of the skill at higher levels."""
        return self._added(self.instance.hard_counts)

    def _added(self, counts: np.ndarray) -> np.ndarray:
        instance = self.instance
        if instance.rules.need_levels is None and not instance.uses_gscp_3:  # no skill recurs in a group
            return counts
        order = np.lexsort((-self.of_needs, instance.need_groups))
        keys = instance.need_groups[order] * np.int64(len(instance.skills)) + instance.needs.items[order]
        floor = (np.diff(keys, prepend=-1) != 0).cumsum() * (MAX_COUNT + 1)  # restarts the running maximum
        most = np.maximum.accumulate(floor + counts[order])
        added = np.empty(instance.p, np.int64)
        added[order] = np.minimum(np.diff(most, prepend=0), most - floor)
        return np.where(instance.one_role[instance.need_groups], counts, added)

    @cached_property
    def balance(self) -> Balance:
        instance = self.instance
        holders = supply = self.at_or_above(self.of_has)
        if instance.rules.max_groups is not None:
            most = np.bincount(instance.needs.items, minlength=len(instance.skills)).clip(
                1, max(instance.m, 1)
            )
            turns = np.minimum(instance.max_groups.repeat(instance.has.lengths()), most[instance.has.items])
            supply = self.at_or_above(self.of_has, turns)
        places = self._added(instance.counts) if instance.is_soft.any() else self.added_places
        wanted = self.at_or_above(self.of_needs, places)
        staffed = staffed_groups(instance)[instance.need_groups]
        demand = self.at_or_above(self.of_needs, self.added_places * staffed)
        return Balance(self.skills, self.levels, holders, supply, demand, wanted - demand)

    @cached_property
    def _resources_by_grade(self) -> Ragged:
        return Ragged(self.instance.has.start, self.of_has).transposed(len(self.skills))
