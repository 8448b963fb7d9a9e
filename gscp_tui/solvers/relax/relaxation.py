"""What the two Lagrangian relaxations have in common.

Long work is written as generators that yield every few milliseconds, so that the caller can stop or
switch tasks. What they compute never depends on where they yield.
"""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterator
from typing import TypeVar

import numpy as np

from gscp_tui.solvers.relax.pairs import Pairs
from gscp_tui.solvers.threads import Task

PAUSE = 0.01
"""Seconds after which a long kernel returns, to be called again. Less answers sooner, for more calls."""
_QUICK_SIZE = 1_500_000
"""Work on fewer numbers ends soon enough to hold a time limit, and saves starting a thread."""

T = TypeVar("T")
_caller = threading.local()


def yielded_to_wait() -> bool:
    """Whether the last yield was of ``in_thread`` at work. Another task would then take a second core."""
    waits, _caller.waits = getattr(_caller, "waits", False), False
    return waits


def in_thread(size: int, work: Callable[[], T]) -> Generator[None, None, T]:
    """Does work that cannot pause. On this many numbers or more it runs in a thread, while this yields."""
    if size < _QUICK_SIZE:
        return work()
    task = Task(work)
    while not task.is_done_in(PAUSE):
        _caller.waits = True
        yield
    return task.result()


class Relaxation(ABC):
    """``bound`` is the best so far, the offset of the pairs included, and ``prices`` go with it."""

    def __init__(self, pairs: Pairs) -> None:
        self.pairs = pairs
        self.bound = pairs.offset
        self.prices = np.zeros(len(pairs.resources))
        self.need_duals: np.ndarray | None = None
        """The multipliers of the covering rows, where those are the rows relaxed."""
        self.lp_reduced_costs: np.ndarray | None = None
        """Those of the Boolean model's LP, if that has been solved."""

    @property
    def unit(self) -> float:
        """What covering one need costs on average, prices included: the scale of the problem."""
        total = self.bound - self.pairs.offset + float(self.prices.sum())
        return max(total, 1.0) / len(self.pairs.needs.items)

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
