"""Who may join which group, given forbidden pairs and pins, in memory that follows the costs written."""

import numpy as np

from gscp_tui.model.diagnosis.supply import Grades
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged


class Access:
    """A resource may join every group or none, as ``usually`` says, but for the pairs listed.

    A pin closes the other groups to a resource that may join only one. If the instance is a relaxation,
    ``stated`` is the one that it relaxes, which can say why a pair is forbidden.
    """

    def __init__(self, instance: Instance, stated: Instance | None = None) -> None:
        self.instance, self.stated, costs = instance, stated or instance, instance.pair_costs
        allowed = costs.items < np.inf
        self.usually = allowed[costs.start[:-1]]
        self.resources = self.groups = np.zeros(0, np.int64)
        if not allowed.all():
            if not costs.is_sparse:
                self.usually = 2 * costs.allowed_counts(instance.m) > instance.m
            listed = allowed != self.usually.repeat(costs.lengths())
            self.resources = Ragged(costs.start, allowed).keep(listed).owners()
            self.groups = (
                costs.groups[listed] if costs.is_sparse else listed.nonzero()[0] - costs.start[self.resources]
            )
        if (tied := (instance.pins > 0) & (instance.max_groups == 1)).any():
            self.usually[tied], others = False, ~tied[self.resources]
            self.resources = np.append(self.resources[others], tied.nonzero()[0])
            self.groups = np.append(self.groups[others], instance.pins[tied] - 1)
        self._barred = self.usually[self.resources]
        self.is_limited = len(self.resources) > 0 or not self.usually.all()

    def groups_open(self, among: np.ndarray) -> np.ndarray:
        """For each resource, how many of the groups in this mask it may join."""
        listed = np.bincount(self.resources[among[self.groups]], minlength=self.instance.n)
        return np.where(self.usually, np.count_nonzero(among) - listed, listed)

    def candidates(self) -> np.ndarray:
        """For each group, how many may join it."""
        change = np.bincount(self.groups, 1 - 2 * self._barred, self.instance.m).astype(np.int64)
        return np.count_nonzero(self.usually) + change

    def holders(self, grades: Grades) -> np.ndarray:
        """For each need, how many meet it and may join its group."""
        instance, width = self.instance, np.int64(len(grades.skills))
        held, wanted = Ragged(instance.has.start, grades.of_has), grades.of_needs
        found = grades.at_or_above(held.items[self.usually.repeat(held.lengths())])[wanted]
        for sign, listed in ((-1, self._barred), (1, ~self._barred)):
            if listed.any():
                brought, base = held.take(self.resources[listed]), instance.need_groups * width
                keys = (self.groups[listed] * width).repeat(brought.lengths()) + brought.items
                found += sign * _within(keys, base + wanted, base + grades.ends[wanted], instance.m * width)
        return found

    def of_groups(self, groups: np.ndarray) -> np.ndarray:
        """For each of a few distinct groups, a mask of the resources that may join it."""
        table = np.tile(self.usually, (len(groups), 1))
        return _flipped(table, groups, self.instance.m, self.groups, self.resources)

    def of_resources(self, resources: np.ndarray) -> np.ndarray:
        """For each of a few distinct resources, a mask of the groups that it may join."""
        table = self.usually[resources, None].repeat(self.instance.m, axis=1)
        return _flipped(table, resources, self.instance.n, self.resources, self.groups)

    def reaching(self, groups: np.ndarray) -> np.ndarray:
        """Whether each resource may join any of these groups."""
        return self.groups_open(np.bincount(groups, minlength=self.instance.m) > 0) > 0


def _within(keys: np.ndarray, first: np.ndarray, end: np.ndarray, size: np.int64) -> np.ndarray:
    """How many of the keys, which are below ``size``, lie in each range."""
    if size > 4 * len(keys):
        keys.sort()
        return keys.searchsorted(end) - keys.searchsorted(first)
    below = np.append(0, np.bincount(keys, minlength=size).cumsum())
    return below[end] - below[first]


def _flipped(
    table: np.ndarray, shown: np.ndarray, size: int, rows: np.ndarray, columns: np.ndarray
) -> np.ndarray:
    slots = np.full(size, -1, np.int32)
    slots[shown] = np.arange(len(shown))
    slots = slots[rows]
    table[slots[slots >= 0], columns[slots >= 0]] ^= True
    return table
