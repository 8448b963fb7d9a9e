"""Rows of different lengths, stored end to end."""

from collections.abc import Iterable, Sequence
from itertools import chain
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

    @property
    def rows(self) -> int:
        return len(self.start) - 1

    def row(self, k: int) -> np.ndarray:
        return self.items[self.start[k] : self.start[k + 1]]

    def at(self, rows: np.ndarray, positions: np.ndarray) -> np.ndarray:
        """One item of each given row. A row of one item has it at every position, as a single cost does."""
        first = self.start[rows]
        return self.items[first + positions * (self.start[rows + 1] - first > 1)]

    def lengths(self) -> np.ndarray:
        return self.start[1:] - self.start[:-1]

    def owners(self) -> np.ndarray:
        """The row of each item."""
        return np.arange(self.rows, dtype=np.int32).repeat(self.lengths())

    def take(self, rows: np.ndarray) -> "Ragged":
        """The given rows, in the given order."""
        first = self.start[rows]
        lengths = self.start[rows + 1] - first
        start = np.zeros(len(rows) + 1, np.int64)
        np.cumsum(lengths, out=start[1:])
        return Ragged(start, self.items[(first - start[:-1]).repeat(lengths) + np.arange(start[-1])])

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
