"""What each (resource, group) pair costs. ``inf`` forbids a pair."""

from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged

ELSEWHERE = -1
"""In the sparse layout, the group of a row's first item, which holds for every group that is not listed."""

_NO_GROUPS = np.zeros(0, np.int32)


class Costs(NamedTuple):
    """A row of float64 for each resource, in one of two layouts.

    Dense: ``groups`` is empty, and a row holds one cost for all groups, or one for each.
    Sparse: ``groups`` names the group of each item: ``ELSEWHERE``, then the exceptions in ascending order.
    """

    start: np.ndarray
    items: np.ndarray
    groups: np.ndarray = _NO_GROUPS

    @classmethod
    def dense(cls, lengths: np.ndarray, items: np.ndarray) -> "Costs":
        return cls(*Ragged.from_lengths(lengths, items))

    @classmethod
    def sparse(
        cls, elsewhere: np.ndarray, resources: np.ndarray, groups: np.ndarray, costs: np.ndarray
    ) -> "Costs":
        """From each resource's cost in the groups not listed, and distinct listed pairs in any order."""
        n = len(elsewhere)
        who = np.concatenate([np.arange(n), resources]).astype(np.int64)
        where = np.concatenate([np.full(n, ELSEWHERE), groups]).astype(np.int32)
        order = ((who << 32) + where).argsort(kind="stable")
        rows = Ragged.from_lengths(np.bincount(who, minlength=n), where[order])
        return cls(rows.start, np.concatenate([elsewhere, costs]).astype(np.float64)[order], rows.items)

    @property
    def is_sparse(self) -> bool:
        return len(self.groups) > 0

    @property
    def rows(self) -> int:
        return len(self.start) - 1

    @property
    def dearest(self) -> float:
        return float(self.items.max(initial=0.0, where=self.items < np.inf))

    def lengths(self) -> np.ndarray:
        return self.start[1:] - self.start[:-1]

    def row(self, resource: int) -> np.ndarray:
        """As it is stored. ``spread`` gives a cost for each group."""
        return self.items[self.start[resource] : self.start[resource + 1]]

    def spread(self, resource: int, m: int) -> np.ndarray:
        """The resource's cost in each of the ``m`` groups."""
        row = self.row(resource)
        if not self.is_sparse:
            return np.broadcast_to(row, m).copy()
        costs = np.full(m, row[0])
        costs[self.groups[self.start[resource] + 1 : self.start[resource + 1]]] = row[1:]
        return costs

    def at(self, resources: np.ndarray, groups: np.ndarray) -> np.ndarray:
        first, end = self.start[resources], self.start[resources + 1]
        if not self.is_sparse:
            return self.items[first + groups * (end - first > 1)]
        low, span = first, end - first  # a binary search in every row at once
        while span.max(initial=0) > 1:
            half = span >> 1
            low = low + half * (self.groups[low + half] <= groups)
            span = span - half
        return self.items[np.where(self.groups[low] == groups, low, first)]

    def allowed_counts(self, m: int) -> np.ndarray:
        """For each resource, the groups that it may join."""
        lengths, allowed = self.lengths(), self.items < np.inf
        written = Ragged(self.start, self.items).keep(allowed).lengths()
        if self.is_sparse:
            return written + allowed[self.start[:-1]] * (m - lengths)
        return np.where(lengths == 1, written * m, written)

    def allowed(self, m: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The resource, group and cost of every allowed pair, by resource and then by group."""
        lengths, first = self.lengths(), self.start[:-1]
        everywhere = (self.items[first] < np.inf) & (self.is_sparse | (lengths == 1))
        counts = np.where(everywhere, m, lengths)
        resources = np.arange(self.rows, dtype=np.int32).repeat(counts)
        groups = (np.arange(len(resources)) - (counts.cumsum() - counts).repeat(counts)).astype(np.int32)
        if self.is_sparse:
            listed = ~everywhere[resources]
            groups[listed] = self.groups[first[resources[listed]] + groups[listed]]
        costs = self.at(resources, groups)
        kept = (costs < np.inf) & (groups < m)
        return resources[kept], groups[kept], costs[kept]

    def as_sparse(self) -> "Costs":
        if self.is_sparse:
            return self
        lengths, first = self.lengths(), self.start[:-1]
        resources = np.arange(self.rows).repeat(lengths)
        listed = (lengths[resources] > 1) & (self.items < np.inf)
        groups = np.arange(len(self.items)) - first[resources]
        elsewhere = np.where(lengths == 1, self.items[first], np.inf)
        return Costs.sparse(elsewhere, resources[listed], groups[listed], self.items[listed])

    def with_row(self, resource: int, row: np.ndarray) -> "Costs":
        """The same layout, with one cost or one for each group in place of the resource's."""
        new = Costs(np.array([0, len(row)]), np.asarray(row, np.float64))
        new = new.as_sparse() if self.is_sparse else new
        first, end, lengths = self.start[resource], self.start[resource + 1], self.lengths()
        lengths[resource] = len(new.items)
        rows = Ragged.from_lengths(lengths, np.concatenate([self.items[:first], new.items, self.items[end:]]))
        return Costs(*rows, np.concatenate([self.groups[:first], new.groups, self.groups[end:]]))
