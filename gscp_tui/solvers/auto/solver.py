"""`auto` as a solver: runs the plan's lanes, the first in the caller's thread and the rest in their own."""

import math
import threading

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.auto.ledger import Ledger
from gscp_tui.solvers.auto.plan import Plan
from gscp_tui.solvers.auto.rehearsal import rehearse
from gscp_tui.solvers.auto.tasks import Tasks
from gscp_tui.solvers.base import Solver, State, clock
from gscp_tui.solvers.events import End, Ending
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.settings import Settings


class Auto(Solver):
    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem, settings)
        self.bound = 0.0
        self._ledger = Ledger(problem)
        self._lanes = [Tasks() for _ in range(settings["jobs"])]
        self._plan = Plan(problem, self._ledger, self._lanes, settings["seed"])
        self._reported = math.inf
        self._counted = 0
        self._threads: list[threading.Thread] = []
        self._halt = threading.Event()
        self._failure: BaseException | None = None

    @classmethod
    def compile(cls) -> None:
        rehearse()

    def advance(self, deadline: float, last_step: int) -> None:
        ledger, own = self._ledger, self._lanes[0]
        if last_step - self.steps > 100:  # single steps are taken in this thread alone
            self._start_threads()
        while own and not ledger.closed:
            own.take_turn()
            self._plan.publish_bound()
            self.steps, self._counted = self.steps + ledger.steps - self._counted, ledger.steps
            if ledger.cost < self._reported or self.steps >= last_step or clock() >= deadline:
                break
        if self._failure is not None:
            raise self._failure
        if ledger.closed or not own:
            self.suspend()
            self.ending = Ending(End.NOTHING_LEFT)
        self._report()

    def _report(self) -> None:
        ledger = self._ledger
        bound, cover, cost = ledger.snapshot()
        if cost < self._reported:
            self.found, self._reported = cover, cost
        self.bound = bound
        while ledger.notes:
            self.notes.append(ledger.notes.pop(0))

    def offer(self, cover: Assignment) -> None:
        self._ledger.offer(cover)

    def stats(self) -> dict[str, float]:
        return {"nodes": self.steps}

    def restore(self, state: State, best: Assignment | None) -> None:
        """Only the cover and the bound outlast a restart."""
        super().restore(state, best)
        self._ledger.prove(self.bound or 0.0)

    def suspend(self) -> None:
        self._halt.set()
        while self._threads:
            self._threads.pop().join()
        self._halt.clear()

    def _start_threads(self) -> None:
        if not self._threads and any(self._lanes[1:]):
            self._threads = [
                threading.Thread(target=self._work, args=[lane], daemon=True) for lane in self._lanes[1:]
            ]
            for thread in self._threads:
                thread.start()

    def _work(self, lane: Tasks) -> None:
        try:
            while not (self._halt.is_set() or self._ledger.closed):
                if lane:
                    lane.take_turn()
                else:
                    self._halt.wait(0.01)
        except BaseException as failure:
            self._failure = failure
