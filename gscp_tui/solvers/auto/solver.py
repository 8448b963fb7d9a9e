"""`auto` as a solver: runs the first scheduler in the caller's thread, and the others in their own."""

import math
import threading
import weakref

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.auto.board import Board
from gscp_tui.solvers.auto.scheduler import Scheduler
from gscp_tui.solvers.auto.strategy import Strategy
from gscp_tui.solvers.base import Solver, State, clock
from gscp_tui.solvers.events import End, Ending
from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.presolve.steps import require_room
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.settings import Settings
from gscp_tui.solvers.warm_up import warm_up_rules, warm_up_searches, warm_up_trees


class Auto(Solver):
    strategy = Strategy()

    def __init__(
        self, incumbent: Incumbent, settings: Settings, scheduler: type[Scheduler] = Scheduler
    ) -> None:
        super().__init__(settings)
        require_room(incumbent.reduction)
        self.bound, self._incumbent = 0.0, incumbent
        self.board = Board(
            incumbent, self.strategy.parameters, settings["seed"], settings["jobs"], settings["time_limit"]
        )
        self._schedulers = [
            scheduler(self.board, self.strategy.tasks, thread) for thread in range(settings["jobs"])
        ]
        for each in self._schedulers:  # else a paused HiGHS would wait for the garbage collector
            weakref.finalize(self, each.clear).atexit = False
        self._reported = math.inf
        self._reported_at = math.inf
        self._counted = 0
        self._threads: list[threading.Thread] = []
        self._halt = threading.Event()
        self._failure: BaseException | None = None

    @classmethod
    def create(cls, reduction: Reduction, settings: Settings) -> "Auto":
        return cls(Incumbent(reduction), settings)

    @classmethod
    def compile(cls) -> None:
        warm_up_trees(warm_up_searches())

    @classmethod
    def compile_rules(cls, with_time: bool) -> None:
        warm_up_rules(with_time)

    def advance(self, deadline: float, last_step: int) -> None:
        """Verifying a large cover takes long, so the next waits four times as long, or for the deadline."""
        incumbent, own = self._incumbent, self._schedulers[0]
        earliest, self._reported_at = clock() + 4 * (clock() - self._reported_at), math.inf
        if last_step - self.steps > 100:  # single steps are taken in this thread alone
            self._start_threads()
        while not incumbent.closed and own.has_work():
            own.take_turn()
            self.board.publish_bound()
            self.steps, self._counted = self.steps + incumbent.steps - self._counted, incumbent.steps
            improved = incumbent.cost < self._reported and clock() >= earliest
            if improved or self.steps >= last_step or clock() >= deadline:
                break
        if self._failure is not None:
            raise self._failure
        if incumbent.closed or not own.has_work():
            self.suspend()
            self.ending = Ending(End.NOTHING_LEFT)
        self._report()

    def _report(self) -> None:
        incumbent = self._incumbent
        bound, cover, cost = incumbent.snapshot()
        if cost < self._reported:
            self.found, self._reported, self._reported_at = cover, cost, clock()
        self.bound = bound
        while incumbent.notes:
            self.notes.append(incumbent.notes.pop(0))

    def offer(self, cover: Assignment) -> None:
        self._incumbent.offer(cover)

    def stats(self) -> dict[str, float]:
        return {"nodes": self.steps}

    def restore(self, state: State, best: Assignment | None) -> None:
        """Only the cover and the bound outlast a restart."""
        super().restore(state, best)
        self._incumbent.prove(self.bound or 0.0)

    def suspend(self) -> None:
        self._halt.set()
        while self._threads:
            self._threads.pop().join()
        self._halt.clear()

    def _start_threads(self) -> None:
        if not self._threads and any(each.has_work() for each in self._schedulers[1:]):
            self._threads = [
                threading.Thread(target=self._work, args=[scheduler], daemon=True)
                for scheduler in self._schedulers[1:]
            ]
            for thread in self._threads:
                thread.start()

    def _work(self, scheduler: Scheduler) -> None:
        try:
            while not (self._halt.is_set() or self._incumbent.closed):
                if scheduler.has_work():
                    scheduler.take_turn()
                else:
                    self._halt.wait(0.01)
        except BaseException as failure:
            self._failure = failure
