"""The incumbent (the best cover so far) and the best bound, shared by all threads of a search."""

import math
import threading

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.events import Note
from gscp_tui.solvers.problem import cutoff_below
from gscp_tui.solvers.reduction import Reduction


class Incumbent:
    wants_all = False
    """Whether covers that are not the cheapest matter too, so that presolve may drop none."""

    def __init__(self, reduction: Reduction) -> None:
        self.cover: Assignment | None = None
        self.cost = math.inf
        self.cutoff = math.inf
        """Only covers that cost this or less are still worth finding."""
        self.bound = 0.0
        self.steps = 0
        """Tree nodes, in all threads."""
        self.gains = 0
        """How often the cover has got better."""
        self.notes: list[Note] = []
        self.reduction = reduction
        self._lock = threading.Lock()

    @property
    def closed(self) -> bool:
        """Whether it is proven that there is nothing more to find."""
        return self.bound > self.cutoff or self.bound == math.inf

    def snapshot(self) -> tuple[float, Assignment | None, float]:
        """The bound (infinite if no cover exists), the best cover and its cost, all of one moment."""
        with self._lock:
            bound = math.inf if self.closed and self.cover is None else min(self.bound, self.cutoff + 1)
            return bound, self.cover, self.cost

    def expect_at_most(self, cost: float) -> None:
        """Records that if there is any cover, there is one that costs this or less."""
        with self._lock:
            self.cutoff = min(self.cutoff, cost)

    def offer(self, cover: Assignment) -> None:
        cover = self.reduction.quickly_trimmed(cover)
        cost = self.reduction.cost_of(cover)
        with self._lock:
            if cost < self.cost:
                self.cover, self.cost, self.gains = cover, cost, self.gains + 1
                self.cutoff = min(self.cutoff, cutoff_below(cost, self.reduction.units.slack))

    def prove(self, bound: float) -> None:
        """Records that no cover within the cutoff costs less than this. Costs are whole, so it rounds up."""
        with self._lock:
            self.bound = max(self.bound, float(np.ceil(min(bound, self.cutoff + 1))))
