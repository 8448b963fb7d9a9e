"""Stride scheduling: shares one thread's time among tasks, in proportion to their shares."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from gscp_tui.solvers.auto.board import Board, Milestone
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.threads import yielded_to_wait

_TURN = 0.004
"""Seconds that a task runs for. Less follows the shares more closely, and switches more often."""
_DONE = object()
FIRST, LAST, EACH, BUT_FIRST, BUT_LAST = slice(1), slice(-1, None), slice(None), slice(1, None), slice(-1)
"""Of the threads."""


@dataclass(frozen=True)
class Task:
    name: str
    """A task takes the place of an earlier one of its name."""
    work: Callable[[Board, "Seat"], Iterator[None]]
    after: Milestone
    share: float
    """Its weight in the thread's time, until it sets another."""
    delay: float = 0.0
    """Seconds that the thread's other tasks have first."""
    applies: Callable[[Board], bool] | None = None
    """Asked once, at the milestone."""
    threads: slice = field(default_factory=lambda: FIRST)


@dataclass
class Seat:
    """A task at work in one thread."""

    name: str
    share: float
    used: float
    seed: list[int]

    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    def postpone(self, delay: float) -> None:
        """Ends the turn at the task's next yield, until the others have had ``delay`` more seconds."""
        self.used += delay


class Scheduler:
    def __init__(self, board: Board, tasks: tuple[Task, ...], thread: int) -> None:
        self._board, self._thread, self._reached = board, thread, 0
        self._tasks = [
            (number, task) for number, task in enumerate(tasks) if thread in range(board.jobs)[task.threads]
        ]
        self._running: dict[str, tuple[Seat, Iterator[None]]] = {}
        self._waiting: tuple[Seat, Iterator[None]] | None = None

    def has_work(self) -> bool:
        """Starts the tasks whose milestone has been reached. Only the thread that takes its turns may ask."""
        board = self._board
        while self._reached < len(board.reached):
            milestone, self._reached = board.reached[self._reached], self._reached + 1
            least = min((seat.used for seat, _ in self._running.values()), default=0.0)
            for number, task in self._tasks:
                if task.after is milestone and (task.applies is None or task.applies(board)):
                    seat = Seat(task.name, task.share, least + task.delay, [board.seed, self._thread, number])
                    self._running[task.name] = seat, task.work(board, seat)
        return bool(self._running)

    def clear(self) -> None:
        self._running.clear()

    def share_of(self, seat: Seat) -> float:
        return seat.share

    def take_turn(self) -> None:
        """Gives a few milliseconds to the task that is furthest behind its share."""
        seat, work = running = self._waiting or min(self._running.values(), key=lambda each: each[0].used)
        self._waiting = None
        began, used = clock(), seat.used
        while next(work, _DONE) is not _DONE:
            self._waiting = running if yielded_to_wait() else None
            if (spent := clock() - began) > _TURN or seat.used > used:
                seat.used += spent / self.share_of(seat)
                return
        self._waiting = None
        if self._running.get(seat.name) is running:
            del self._running[seat.name]
