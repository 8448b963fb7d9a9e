"""The K cheapest covers with no redundant resource, by `auto` with a pool in place of its incumbent.

The cutoff lies just below the pool's K-th cost. A node whose LP solution is a cover can still be within it,
so the tree goes on to branch on that cover's pairs, which partitions the remaining covers.
"""

import math
from bisect import insort

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.auto.scheduler import Scheduler, Seat
from gscp_tui.solvers.auto.solver import Auto
from gscp_tui.solvers.base import State
from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.problem import cutoff_below
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.settings import Settings

_TREE_SHARE = 10.0


class _Pool(Incumbent):
    """``bound`` holds for the covers that are not in the pool."""

    wants_all = True

    def __init__(self, reduction: Reduction, size: int) -> None:
        super().__init__(reduction)
        self._size = size
        self.entries: list[tuple[float, Assignment]] = []
        """In the problem's terms, cheapest first, and at equal cost in the order found."""
        self._seen: set[bytes] = set()

    @property
    def is_full(self) -> bool:
        return len(self.entries) == self._size

    def offer(self, cover: Assignment) -> None:
        cover = self.reduction.to_problem(self.reduction.trimmed(cover))
        cost, key = self.reduction.cost_of(cover), cover.keys().tobytes()
        with self._lock:
            if key in self._seen:
                return
            self._seen.add(key)
            insort(self.entries, (cost, cover), key=lambda entry: entry[0])
            if len(self.entries) > self._size:
                self._seen.remove(self.entries.pop()[1].keys().tobytes())
            self.cost, self.cover = self.entries[0]
            if self.is_full:
                self.cutoff = min(self.cutoff, cutoff_below(self.entries[-1][0], self.reduction.units.slack))

    def snapshot(self) -> tuple[float, Assignment | None, float]:
        bound, cover, cost = super().snapshot()
        return min(bound, cost), cover, cost


class _Scheduler(Scheduler):
    """With a proven optimum, the tree gets most of the time, since only it can finish."""

    def share_of(self, seat: Seat) -> float:
        pool = self._board.incumbent
        if isinstance(pool, _Pool) and pool.bound >= pool.cost:
            return _TREE_SHARE if seat.name == "bound" else min(seat.share, 0.1 if pool.is_full else 0.5)
        return seat.share


class Ranking(Auto):
    def __init__(self, reduction: Reduction, settings: Settings) -> None:
        self._pool = _Pool(reduction, settings["alternatives"])
        super().__init__(self._pool, settings, _Scheduler)

    @classmethod
    def create(cls, reduction: Reduction, settings: Settings) -> "Ranking":
        return cls(reduction, settings)

    def ranked(self) -> tuple[list[Assignment], bool]:
        """Proven also where presolve has settled every pair, which leaves one cover and no tree."""
        pool = self._pool
        settled = self.ending is not None and pool.cutoff == math.inf and pool.bound >= pool.cost
        proven = self.ending is not None and bool(pool.closed or settled)
        return [cover for _, cover in list(pool.entries)], proven

    def save(self) -> State:
        entries = list(self._pool.entries)
        return {
            name: array
            for k, (_, cover) in enumerate(entries)
            for name, array in cover.to_arrays(f"cover.{k}").items()
        }

    def restore(self, state: State, best: Assignment | None) -> None:
        super().restore(state, best)
        for k in range(len(state)):
            if (cover := Assignment.from_arrays(state, f"cover.{k}")) is not None:
                self.offer(cover)
