"""What works in the place of `auto` until that is compiled: a greedy cover, then HiGHS. It needs no numba."""

import time
from collections.abc import Iterator

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.solvers.base import Solver, State, clock
from gscp_tui.solvers.compiling.greedy import greedy_covers
from gscp_tui.solvers.events import Event, Note
from gscp_tui.solvers.mip.solver import Mip
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.settings import Settings

_GREEDY_SECONDS = 0.3
"""The longest that HiGHS waits for a cover to start from."""
_MOST_PAIRS, _MOST_SKILLS_OF_PAIRS = 500_000, 10_000_000
"""Past these, building the model holds up commands for seconds, and the compile ends before its first LP."""
_SINGLE_STEPS = 100


class Interim(Solver):
    """It never ends. With nothing left to try, it waits to be replaced."""

    def __init__(self, reduction: Reduction, settings: Settings) -> None:
        super().__init__(settings)
        self.bound: float | None = 0.0
        self.notes.append(Note(Event.INTERIM, settings.solver))
        self._reduction = reduction
        self._best: Assignment | None = None
        self._best_cost = np.inf
        self._greedy: Iterator[Assignment | None] | None = greedy_covers(
            reduction.instance, reduction.partial
        )
        self._greedy_seconds = 0.0
        self._highs: Mip | None = None
        self._highs_is_due = _suits_highs(reduction.instance)
        self._state: State = {}

    @classmethod
    def create(cls, reduction: Reduction, settings: Settings) -> "Interim":
        return cls(reduction, settings)

    @classmethod
    def compile(cls) -> None:
        """It has no kernels."""

    def advance(self, deadline: float, last_step: int) -> None:
        before = self.steps
        if self._highs_is_due and (self._greedy is None or self._greedy_seconds > _GREEDY_SECONDS):
            self._start_highs()
        if self._greedy is not None:
            self._run_greedy(self._greedy, deadline)
        elif self._highs is None:
            time.sleep(max(deadline - clock(), 0.0))
        if self._highs is not None:
            self._follow_highs(self._highs, deadline, last_step)
        if last_step - before <= _SINGLE_STEPS:  # for someone who steps, a slice is a step
            self.steps = max(self.steps, before + 1)

    def offer(self, cover: Assignment) -> None:
        trimmed = self._reduction.trimmed(cover)
        if (cost := self._reduction.objective(trimmed)) < self._best_cost:
            self.found = self._best = self._reduction.to_problem(trimmed)
            self._best_cost = cost

    def stats(self) -> dict[str, float]:
        return {"nodes": self.steps}

    def save(self) -> State:
        """What was restored, for the solver that it belongs to."""
        return self._state

    def restore(self, state: State, best: Assignment | None) -> None:
        super().restore(state, best)
        self._state = state

    def suspend(self) -> None:
        if self._highs is not None:
            self._highs.suspend()

    def _run_greedy(self, greedy: Iterator[Assignment | None], deadline: float) -> None:
        began = clock()
        for cover in greedy:
            if cover is not None:
                self.offer(self._reduction.to_problem(cover))
            if clock() >= deadline:
                break
        else:
            self._greedy = None
        self._greedy_seconds += clock() - began

    def _start_highs(self) -> None:
        self._highs_is_due = False
        settings = Settings("mip", {name: self.settings[name] for name in ("jobs", "seed")})
        try:
            self._highs = Mip(self._reduction, settings)
        except InputError:
            return
        if self._best is not None:
            self._highs.offer(self._best)
        self.notes.append(Note(Event.HIGHS_JOINS))

    def _follow_highs(self, highs: Mip, deadline: float, last_step: int) -> None:
        before = highs.steps
        try:
            highs.advance(deadline, before + last_step - self.steps)
        except OSError:  # its process cannot be started
            self._highs = None
        self.steps += highs.steps - before
        self.bound = max(self.bound or 0.0, highs.bound or 0.0)
        if (found := highs.take_found()) is not None:
            self.offer(found)
        if highs.ending is not None:
            self._highs = None


def _suits_highs(instance: Instance) -> bool:
    pairs = int(instance.costs.allowed_counts(instance.m).sum())
    if instance.is_plain:
        holders = np.bincount(instance.has.items, minlength=len(instance.skills))
        pairs = min(pairs, int(holders[instance.needs.items].sum()))
    skills = pairs * len(instance.has.items) / max(instance.n, 1)
    return pairs <= _MOST_PAIRS and skills <= _MOST_SKILLS_OF_PAIRS
