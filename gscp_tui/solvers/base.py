"""The shape that every solver has. Limits, verification and storage are written once, outside it."""

import time
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.solvers.census import Census
from gscp_tui.solvers.events import Ending, Note
from gscp_tui.solvers.memory import require_memory
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.reduction import PlainReduction, Reduction
from gscp_tui.solvers.settings import Settings

State = dict[str, np.ndarray]
"""Plain numeric arrays, so that a checkpoint needs no pickle."""
_BYTES_A_VALUE = 32


def clock() -> float:
    """The clock of deadlines; kernels read the same one with ``now``."""
    return time.clock_gettime(time.CLOCK_MONOTONIC)


class Solver(ABC):
    """A search that works in slices. Costs and assignments are in the terms of its ``Reduction``."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.found: Assignment | None = None
        """Set to each new best cover. The search takes it and verifies it."""
        self.bound: float | None = None
        """No cover costs less. ``inf`` proves that there is none."""
        self.steps = 0
        """Generations or nodes so far."""
        self.last_progress = 0
        """The step of the last progress, for the stall limit."""
        self.ending: Ending | None = None
        """Set if the solver cannot go on although nothing is proven."""
        self.notes: list[Note] = []

    @classmethod
    @abstractmethod
    def create(cls, reduction: Reduction, settings: Settings) -> "Solver": ...

    @classmethod
    def check_memory(cls, instance: Instance, settings: Settings) -> None:
        """Refuses, at once, what could not fit. Every solver holds a few copies of the instance's arrays."""
        values = len(instance.costs.items) + len(instance.has.items) + instance.p
        require_memory(_BYTES_A_VALUE * values, "solving this instance", "use a machine with more")

    @property
    def evaluations(self) -> int:
        """Individuals evaluated so far. A solver that has this limit ends ``advance`` once it is reached."""
        return 0

    def last_step_within_evaluations(self, per_step: int) -> int:
        """The first step that reaches that limit, if each from now on takes this many."""
        most = self.settings["evaluations"]
        return 2**62 if most is None else self.steps + max(-((self.evaluations - most) // per_step), 1)

    def take_found(self) -> Assignment | None:
        found, self.found = self.found, None
        return found

    def take_notes(self) -> list[Note]:
        notes, self.notes = self.notes, []
        return notes

    @classmethod
    @abstractmethod
    def compile(cls) -> None:
        """Compiles or loads every kernel, so that no timed work waits for one."""

    @classmethod  # noqa: B027
    def compile_rules(cls, with_time: bool) -> None:
        """The same for any further kernels that an instance with rules needs."""

    @abstractmethod
    def advance(self, deadline: float, last_step: int) -> np.ndarray | None:
        """Makes some progress, until ``clock()`` passes the deadline, ``last_step``, or a new best cover.

        Returns ``HISTORY`` rows for the steps worth keeping, with ``seconds`` and ``cost`` left blank. A
        solver that returns None gets a row whenever its cover or bound changes, and now and then between.
        """

    @abstractmethod
    def offer(self, cover: Assignment) -> None:
        """Takes a known cover to start from. Called before the first ``advance``, if at all."""

    def steer(self, settings: Settings) -> None:
        """Takes settings that differ only in what ``SolverSpec.steerable`` lists."""
        self.settings = settings

    def census(self) -> Census | None:
        """The population, if there is one."""
        return None

    def stats(self) -> dict[str, float]:
        """Counters to report, as plain numbers. Names that end in ``_cost`` or ``_fitness`` are in units."""
        return {}

    def describe_step(self) -> dict[str, Any]:
        """What the last step did, as JSON values, for someone stepping through a run."""
        return {}

    def ranked(self) -> tuple[list[Assignment], bool]:
        """With ``alternatives``: the cheapest solutions found, in order, and whether none is missing."""
        return [], False

    def save(self) -> State:
        """The solver's own state, if any. The search saves the cover, the bound and the step counts."""
        return {}

    def restore(self, state: State, best: Assignment | None) -> None:
        """Continues from a saved state and the best cover at that time, in a newly made solver."""
        if best is not None:
            self.offer(best)

    def suspend(self) -> None:  # noqa: B027
        """Stops any threads or processes of the solver. A later ``advance`` goes on from there."""


class PlainSolver(Solver):
    """A solver of the paper's model, on a problem with at least one need."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(settings)
        self.problem = problem

    @classmethod
    def create(cls, reduction: Reduction, settings: Settings) -> "Solver":
        assert isinstance(reduction, PlainReduction)
        return cls(reduction.problem, settings)
