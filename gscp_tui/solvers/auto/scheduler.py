"""Stride scheduling: shares one thread's time among generators, in proportion to their shares."""

from collections.abc import Iterator
from dataclasses import dataclass

from gscp_tui.solvers.base import clock
from gscp_tui.solvers.relax.relaxation import yielded_to_wait

_TURN = 0.004
"""Seconds that a task runs for. Less follows the shares more closely, and switches more often."""
_DONE = object()


@dataclass
class _Task:
    work: Iterator[None]
    share: float
    used: float


class Scheduler:
    def __init__(self) -> None:
        self._tasks: dict[str, _Task] = {}
        self._waiting: tuple[str, _Task] | None = None

    def __bool__(self) -> bool:
        return bool(self._tasks)

    def __contains__(self, name: str) -> bool:
        return name in self._tasks

    def add(self, name: str, work: Iterator[None], share: float, delay: float = 0.0) -> None:
        """Adds or replaces a task. It first runs once the others have had ``delay`` more seconds."""
        least = min((task.used for task in list(self._tasks.values())), default=0.0)
        self._tasks[name] = _Task(work, share, least + delay)

    def clear(self) -> None:
        self._tasks.clear()

    def set_share(self, name: str, share: float) -> None:
        if task := self._tasks.get(name):
            task.share = share

    def postpone(self, name: str, delay: float) -> None:
        """Ends the task's turn at its next yield, until the others have had ``delay`` more seconds."""
        self._tasks[name].used += delay

    def take_turn(self) -> None:
        """Gives a few milliseconds to the task that is furthest behind its share."""
        name, task = self._waiting or min(list(self._tasks.items()), key=lambda item: item[1].used)
        self._waiting = None
        began, used = clock(), task.used
        while next(task.work, _DONE) is not _DONE:
            self._waiting = (name, task) if yielded_to_wait() else None
            if (spent := clock() - began) > _TURN or task.used > used:
                task.used += spent / task.share
                return
        self._waiting = None
        if self._tasks.get(name) is task:
            del self._tasks[name]
