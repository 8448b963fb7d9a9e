"""What the two Lagrangian relaxations have in common.

Long work is written as generators that yield every few milliseconds, so that the caller can stop or
switch tasks. What they compute never depends on where they yield.
"""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.pairs import Pairs


class Fractional(NamedTuple):
    values: np.ndarray
    """Of the pairs."""
    duals: np.ndarray


class Relaxation(ABC):
    """``bound`` is the best so far, the offset of the pairs included, and ``prices`` go with it."""

    fractional: Fractional
    """The LP's solution, where it is sifted."""

    def __init__(self, pairs: Pairs) -> None:
        self.pairs = pairs
        self.bound = pairs.offset
        self.prices = np.zeros(len(pairs.rows.most))
        self.late_gain = 0.0
        """What the last rounds of the last ascent added to the bound."""
        self.need_duals: np.ndarray | None = None
        """The multipliers of the covering rows, where those are the rows relaxed."""
        self.lp_reduced_costs: np.ndarray | None = None
        """Those of the Boolean model's LP, if that has been solved."""

    @property
    def unit(self) -> float:
        """What filling one place costs on average, prices included: the scale of the problem."""
        total = self.bound - self.pairs.offset + float(np.abs(self.pairs.rows.dues(self.prices)).sum())
        return max(total, 1.0) / self.pairs.places

    def prices_slowly(self) -> bool:
        """Whether one evaluation takes so long, or is cut so short, that the Boolean LP should come first."""
        return False

    def expect_cost(self, cost: float) -> None:  # noqa: B027
        """Tells it the cost of a first plan, which shows how far the prices may have to rise."""

    @abstractmethod
    def ascend(self, rounds: int) -> Iterator[None]:
        """Raises the bound. Ten rounds give a rough one, forty a good one."""

    def ascend_roughly(self, rounds: int) -> Iterator[None]:
        """The rounds may be shorter, as an LP will finish their work."""
        return self.ascend(rounds)

    @abstractmethod
    def evaluate(self, duals: np.ndarray) -> Generator[None, None, float]:
        """The bound of these multipliers, which are kept if it is the best."""

    @abstractmethod
    def reduced_costs(self, gap: float) -> Generator[None, None, tuple[float, np.ndarray]]:
        """A bound, and how far above it a cover with each pair must be. Exact only up to ``gap``."""


def safe_bound(gains: np.ndarray, losses: np.ndarray) -> float:
    """The gains minus the losses, lowered by more than floating-point error can have raised it."""
    gain = float(gains.sum())
    if gain == np.inf:
        return gain
    return (
        gain - float(losses.sum()) - 1e-9 - 1e-14 * (float(np.abs(gains).sum()) + float(np.abs(losses).sum()))
    )
