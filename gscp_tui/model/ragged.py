"""Rows of different lengths, stored end to end."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np


class Ragged(NamedTuple):
    """Row ``k`` is ``items[start[k]:start[k + 1]]``. Kernels read the two arrays directly."""

    start: np.ndarray  # int64
    items: np.ndarray

    @classmethod
    def of(cls, rows: Sequence[Sequence[Any]], dtype: type = np.int32) -> "Ragged":
        items: Iterable[Any] = chain.from_iterable(rows)
        return cls.from_lengths(np.fromiter(map(len, rows), np.int64, len(rows)), np.fromiter(items, dtype))

    @classmethod
    def from_lengths(cls, lengths: np.ndarray, items: np.ndarray) -> "Ragged":
        start = np.zeros(len(lengths) + 1, np.int64)
        np.cumsum(lengths, out=start[1:])
        return cls(start, np.ascontiguousarray(items))

    @classmethod
    def ranges(cls, first: np.ndarray, lengths: np.ndarray) -> "Ragged":
        """Row ``k`` counts up from ``first[k]``."""
        start = np.zeros(len(lengths) + 1, np.int64)
        np.cumsum(lengths, out=start[1:])
        return cls(start, (first - start[:-1]).repeat(lengths) + np.arange(start[-1]))

    @property
    def rows(self) -> int:
        return len(self.start) - 1

    def row(self, k: int) -> np.ndarray:
        return self.items[self.start[k] : self.start[k + 1]]

    def lists(self) -> list[list[Any]]:
        items = self.items.tolist()
        return [items[first:end] for first, end in pairwise(self.start.tolist())]

    def lengths(self) -> np.ndarray:
        return self.start[1:] - self.start[:-1]

    def owners(self) -> np.ndarray:
        """The row of each item."""
        return np.arange(self.rows, dtype=np.int32).repeat(self.lengths())

    def positions(self, rows: np.ndarray) -> "Ragged":
        """Where the items of the given rows stand."""
        first = self.start[rows]
        return Ragged.ranges(first, self.start[rows + 1] - first)

    def take(self, rows: np.ndarray) -> "Ragged":
        """The given rows, in the given order."""
        start, positions = self.positions(rows)
        return Ragged(start, self.items[positions])

    def keep(self, wanted: np.ndarray) -> "Ragged":
        """The same rows with only the items where the mask is true."""
        kept_before = np.zeros(len(wanted) + 1, np.int64)
        np.cumsum(wanted, out=kept_before[1:])
        return Ragged(kept_before[self.start], self.items[wanted])

    def transposed(self, columns: int) -> "Ragged":
        """For each value below ``columns``, the rows that hold it, ascending."""
        keys = self.items.astype(np.uint16) if columns <= 1 << 16 else self.items  # 16 bits sort by radix
        order = keys.argsort(kind="stable")
        return Ragged.from_lengths(np.bincount(self.items, minlength=columns), self.owners()[order])
