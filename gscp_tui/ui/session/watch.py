"""A run that the dashboard follows."""

from collections import deque
from dataclasses import replace

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.alternatives import as_results
from gscp_tui.model.result import Result
from gscp_tui.runs.client.follow import Follower
from gscp_tui.runs.store.content import content_digest
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.records import LogLine, RunStatus
from gscp_tui.solvers.census import Census

LOG_LINES = 300
OUTDATED = "out of date"


class Watch:
    """``poll`` reads files, so it belongs in a thread; the attributes are then safe to read from any."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.instance = run.instance()
        self._follower = Follower(run)
        self._log: deque[LogLine] = deque(maxlen=LOG_LINES)
        self.info = self._follower.info
        self.content = self.info.content or content_digest(self.instance)
        self.outdated = False
        """The instance in the list is no longer the one that this run solved."""
        self.status: RunStatus = self._follower.status
        self.history: np.ndarray = self._follower.history
        self.result: Result | None = None
        self.log: tuple[LogLine, ...] = ()
        self.page = 0
        """Which of the result's alternatives is on show; the first is the result's own cover."""
        self.census: Census | None = None
        self.told_to_stop = False
        self.gone = False
        """The run has been deleted, or can no longer be read."""
        self.poll()

    def poll(self) -> bool:
        """Whether anything changed."""
        follower = self._follower
        try:
            update = follower.poll()
        except InputError:
            self.gone = True
            return True
        if update.lines:
            self._log.extend(update.lines)
            self.log = tuple(self._log)
        self.info, self.history, self.result = follower.info, follower.history, follower.result
        self.status, self.census = follower.status, follower.census
        self.told_to_stop &= self.status.active
        return bool(update)

    @property
    def has_one_individual(self) -> bool:
        """As simulated annealing has. There is then no mean, spread or diversity to show."""
        if self.census is not None:
            return self.census.size == 1
        return (
            bool(self.info.settings.own and len(self.history)) and not (self.history["diversity"] > 0).any()
        )

    @property
    def partial(self) -> bool:
        """Whether the best so far is a plan that leaves needs uncovered."""
        return bool(self.result and self.result.uncovered)

    @property
    def verdict(self) -> str:
        return OUTDATED if self.outdated else "partial" if self.partial else self.status.status

    @property
    def pages(self) -> int:
        return len(self.result.alternatives or ()) if self.result else 0

    def shown_result(self) -> Result:
        result = self.latest_result()
        return as_results(result)[self.page] if 0 < self.page < self.pages else result

    def latest_result(self) -> Result:
        """The stored answer, with the time and the bound as of now."""
        result, status = self.result, self.status
        if result is None:
            settings = self.info.settings
            return Result(status="unknown", solver=settings.solver, seed=settings["seed"], seconds=0.0)
        if result.cost != status.cost:
            return result
        return replace(result, bound=status.bound, seconds=status.seconds)
