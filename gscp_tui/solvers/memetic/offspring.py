"""Breeds the islands on this machine, a generation at a time."""

from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor

from gscp_tui.solvers.base import clock
from gscp_tui.solvers.local.guide import Guide
from gscp_tui.solvers.memetic.island import Individual, Island
from gscp_tui.solvers.memetic.legs import child_rng


class _Offspring:
    """A child in the making."""

    def __init__(self, work: Generator[None, None, Individual | None]) -> None:
        self.done = False
        self.child: Individual | None = None
        self._work = work

    def work_until(self, deadline: float) -> None:
        try:
            while not self.done and clock() < deadline:
                next(self._work)
        except StopIteration as end:
            self.done, self.child = True, end.value


class Threads:
    def __init__(self, seed: int, jobs: int) -> None:
        self._seed, self._jobs = seed, jobs
        self._offspring: list[_Offspring] = []
        self._pool: ThreadPoolExecutor | None = None

    def children(
        self, guide: Guide, islands: Sequence[Island], step: int, deadline: float
    ) -> list[Individual | None] | None:
        """Those of the generation after ``step``; None if they are not all born by the deadline."""
        self._offspring = self._offspring or [
            _Offspring(island.breed(guide, child_rng(self._seed, step, number)))
            for number, island in enumerate(islands)
        ]
        if self._jobs == 1:
            for offspring in self._offspring:
                offspring.work_until(deadline)
        else:
            self._pool = self._pool or ThreadPoolExecutor(self._jobs)
            list(self._pool.map(lambda offspring: offspring.work_until(deadline), self._offspring))
        if not all(offspring.done for offspring in self._offspring):
            return None
        born, self._offspring = self._offspring, []
        return [offspring.child for offspring in born]

    def close(self) -> None:
        """A later call of ``children`` goes on from here."""
        if self._pool is not None:
            self._pool.shutdown()
            self._pool = None
