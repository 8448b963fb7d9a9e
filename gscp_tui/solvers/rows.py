"""The rules that tie groups together, as rows over pairs: ``least <= sum(weight * x) <= most``.

The first rows are the resources' own. Each holds that resource's pairs at a weight of 1, which needs no list.
Any further rows list their ``Terms``, and hold at most one pair of each group. So "never in two groups at
once" is a row for each moment with a most of 1, and a limit on hours is a row whose weights are the groups'
minutes. A cost for passing a limit is a pair with a negative weight, in a group that may be skipped for
nothing.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inline


class Rows(NamedTuple):
    """Whole numbers. A row with no lower side has as ``least`` the lowest sum that it can have.

    A row's price is positive where ``most`` binds, and negative where ``least`` does.
    """

    least: np.ndarray
    most: np.ndarray

    @classmethod
    def of_one(cls, count: int) -> "Rows":
        return cls(np.zeros(count, np.int64), np.ones(count, np.int64))

    def dues(self, prices: np.ndarray) -> np.ndarray:
        """What each row takes off a Lagrangian bound."""
        return prices * np.where(prices > 0, self.most, self.least)

    def relieved(self, prices: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """The prices after the part of a subgradient step that the rows' sides give."""
        return np.maximum(prices - steps * self.most, np.minimum(prices - steps * self.least, 0.0))

    def floor(self) -> np.ndarray:
        """The least price of each row."""
        return np.where(self.least > 0, -np.inf, 0.0)

    def after(self, load: np.ndarray) -> "Rows":
        return Rows(self.least - load, self.most - load)

    def allow(self, load: np.ndarray) -> bool:
        return bool(((self.least <= load) & (load <= self.most)).all())


class Terms(NamedTuple):
    """Each pair's further rows, and its weight in each. With no such rows, even ``start`` is empty."""

    start: np.ndarray
    rows: np.ndarray
    weights: np.ndarray

    @property
    def exist(self) -> bool:
        return len(self.start) > 0

    def of(self, pairs: np.ndarray) -> "Terms":
        if not self.exist:
            return self
        start, positions = Ragged(self.start, self.rows).positions(pairs)
        return Terms(start, self.rows[positions], self.weights[positions])

    def load(self, rows: int) -> np.ndarray:
        """The sum of the weights in each row."""
        return np.bincount(self.rows, self.weights, rows).astype(np.int64)


NO_TERMS = Terms(np.zeros(0, np.int64), np.zeros(0, np.int32), np.zeros(0, np.int64))


@inline
def terms_of(terms: Terms, pair: int) -> range:
    """The positions of a pair's terms in ``terms.rows`` and ``terms.weights``."""
    return range(terms.start[pair], terms.start[pair + 1]) if len(terms.start) else range(0)
