"""The rules that tie groups together, as rows over pairs: ``least <= sum(weight * x) <= most``.

The first rows are the resources' own. Each holds that resource's pairs at a weight of 1, which needs no list.
Any further rows are those of ``model/work_rows.py``, and list their ``Terms``. Such a row may be passed at a
cost, or may have its room only if its resource is hired.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inline

_NEWTON_STEPS = 4


class RowCosts(NamedTuple):
    """The first four are for each row."""

    owner: np.ndarray
    over: np.ndarray
    under: np.ndarray
    """What each unit above ``most`` and below ``least`` costs; ``inf`` for a row that must hold."""
    is_hired: np.ndarray
    """Whether it has its room only if its owner's hire is paid."""
    hire: np.ndarray
    """For each resource."""
    busy_end: int
    """The further rows below this one are the ``busy`` ones."""

    @property
    def is_soft(self) -> np.ndarray:
        return self.over < np.inf


class Rows(NamedTuple):
    """Whole numbers. A row with no lower side has a ``least`` of 0 or less.

    A row's price is positive where ``most`` binds, and negative where ``least`` does.
    """

    least: np.ndarray
    most: np.ndarray
    costs: RowCosts | None = None
    """Wherever there are further rows."""

    @classmethod
    def of_one(cls, count: int) -> "Rows":
        return cls(np.zeros(count, np.int64), np.ones(count, np.int64))

    @property
    def has_hires(self) -> bool:
        return self.costs is not None and bool(self.costs.is_hired.any())

    def dues(self, prices: np.ndarray) -> np.ndarray:
        """What comes off a Lagrangian bound at ``clipped`` prices: a sum for each row, and for each hire."""
        dues = prices * np.where(prices > 0, self.most, self.least)
        if (costs := self.costs) is None or not self.has_hires:
            return dues
        earned = np.bincount(costs.owner, dues * costs.is_hired, len(costs.hire))
        return np.append(dues * ~costs.is_hired, np.maximum(earned * (1 + 1e-13) - costs.hire, 0.0))

    def relieved(self, prices: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """The prices after the part of a subgradient step that the rows' sides give."""
        most = self.most
        if self.costs is not None and self.has_hires:
            most = most * self._hired_shares(self.costs, prices, steps)
        prices = np.maximum(prices - steps * most, np.minimum(prices - steps * self.least, 0.0))
        return prices if self.costs is None else prices.clip(-self.costs.under, self.costs.over)

    def _hired_shares(self, costs: RowCosts, prices: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """The share of each row's room whose relief leaves its owner's rows worth just its hire."""
        worth, relief = (costs.is_hired * self.most * each for each in (prices, steps * self.most))
        shares = np.zeros(len(costs.hire))
        for _ in range(_NEWTON_STEPS):
            left = np.maximum(worth - relief * shares[costs.owner], 0.0)
            excess, slope = (
                np.bincount(costs.owner, each, len(shares)) for each in (left, relief * (left > 0))
            )
            shares = (shares + (excess - costs.hire) / slope.clip(1e-30)).clip(0, 1)
        return np.where(costs.is_hired, shares[costs.owner], 1.0)

    def clipped(self, prices: np.ndarray) -> np.ndarray:
        """The nearest prices that give a bound."""
        floor = np.where(self.least > 0, -np.inf, 0.0)
        if (costs := self.costs) is None:
            return np.maximum(prices, floor)
        return prices.clip(np.where(costs.is_soft, -costs.under, floor), costs.over)

    def after(self, load: np.ndarray) -> "Rows":
        """What is left beside pairs that put this in each row. Their hires count as paid."""
        if (costs := self.costs) is not None:
            hire = costs.hire * (load[: len(costs.hire)] == 0)
            costs = costs._replace(hire=hire, is_hired=costs.is_hired & (hire > 0)[costs.owner])
        return Rows(self.least - load, self.most - load, costs)

    def cost_of(self, load: np.ndarray) -> float:
        """Of the rows that are passed, and of the hires."""
        if (costs := self.costs) is None:
            return 0.0
        soft = costs.is_soft
        over, under = (load - self.most)[soft].clip(0), (self.least - load)[soft].clip(0)
        return float(
            over @ costs.over[soft] + under @ costs.under[soft] + costs.hire @ (load[: len(costs.hire)] > 0)
        )

    def overfull(self, load: np.ndarray) -> np.ndarray:
        """The rows that must hold, and cannot with this load or more."""
        return (load > self.most) & (self.costs is None or ~self.costs.is_soft)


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

    def fit(self, rows: Rows) -> np.ndarray:
        """For each pair, whether it alone overfills no row."""
        room = rows.most if rows.costs is None else np.where(rows.costs.is_soft, 2**62, rows.most)
        return Ragged(self.start, self.rows).keep(self.weights > room[self.rows]).lengths() == 0


NO_TERMS = Terms(np.zeros(0, np.int64), np.zeros(0, np.int32), np.zeros(0, np.int64))


@inline
def terms_of(terms: Terms, pair: int) -> range:
    """The positions of a pair's terms in ``terms.rows`` and ``terms.weights``."""
    return range(terms.start[pair], terms.start[pair + 1]) if len(terms.start) else range(0)
