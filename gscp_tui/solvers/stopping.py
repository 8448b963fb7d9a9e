"""The stopping criteria that a user can set."""

import math

from gscp_tui.solvers.base import Solver
from gscp_tui.solvers.events import End, Ending
from gscp_tui.solvers.settings import Settings


class Limits:
    """Looked up once, since they are read several times a slice."""

    def __init__(self, settings: Settings) -> None:
        self._time, self._target = settings["time_limit"], settings["target"]
        self._generations, self._stall = settings["generations"], settings["stall"]
        self._evaluations = settings["evaluations"]

    def reached(self, cost: float | None, solver: Solver, seconds: float) -> Ending | None:
        """``cost`` is that of the best cover."""
        steps = solver.steps
        if cost is not None and self._target is not None and cost <= self._target:
            return Ending(End.TARGET)
        if self._generations is not None and steps >= self._generations:
            return Ending(End.GENERATIONS, self._generations)
        if spent := self.out_of_evaluations(solver.evaluations):
            return spent
        if steps >= self.last_step(solver.last_progress):
            return Ending(End.STALL, self._stall)
        return self.out_of_time(seconds)

    def out_of_evaluations(self, evaluations: int) -> Ending | None:
        is_spent = self._evaluations is not None and evaluations >= self._evaluations
        return Ending(End.EVALUATIONS, self._evaluations) if is_spent else None

    def out_of_time(self, seconds: float) -> Ending | None:
        return Ending(End.TIME_LIMIT, self._time) if self.seconds_left(seconds) <= 0 else None

    def seconds_left(self, seconds: float) -> float:
        return math.inf if self._time is None else self._time - seconds

    def last_step(self, last_progress: int) -> int:
        last = 2**62 if self._generations is None else self._generations
        return last if self._stall is None else min(last, last_progress + self._stall)
