"""`mip` as a solver: builds the Boolean model, and follows HiGHS as it works on it."""

import math
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.base import Solver, clock
from gscp_tui.solvers.events import End, Ending
from gscp_tui.solvers.kernels.access import tiny_problem
from gscp_tui.solvers.mip.model import Model
from gscp_tui.solvers.mip.process import HighsProcess
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.relax.pairs import MOST_PAIRS, useful_pairs
from gscp_tui.solvers.settings import Settings

_idle: list[HighsProcess] = []
"""Processes that are ready for a model, so that starting one is not timed."""


class Mip(Solver):
    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem, settings)
        self._pairs, complete = useful_pairs(problem)
        if not complete:
            raise InputError(
                f"the Boolean model would have over {MOST_PAIRS:,} variables; use the solver auto"
            )
        self.bound = 0.0
        self._known = np.zeros(0, np.int64)
        self._cost = math.inf
        self._earlier_steps = 0
        self._process: HighsProcess | None = None

    @classmethod
    def compile(cls) -> None:
        process = HighsProcess()
        useful_pairs(tiny_problem())[0].covers_of(np.arange(1))
        process.hear(60.0)
        _idle.append(process)

    def advance(self, deadline: float, last_step: int) -> None:
        if self._process is None:
            if not np.bincount(self._pairs.covers.items, minlength=len(self._pairs.needs.items)).all():
                self.bound = math.inf
                return
            self._process, self._earlier_steps = _idle.pop() if _idle else HighsProcess(), self.steps
            self._process.send(self._model())
            return
        self._process.proceed()
        while self._process is not None:
            for message in self._process.hear(min(deadline - clock(), 1.0)):
                self._take(message)
            if self.found is not None or self.steps >= last_step or clock() >= deadline:
                break

    def _model(self) -> Model:
        """Each need is covered at least once, and each resource is used at most once."""
        pairs, needs = self._pairs, len(self._pairs.needs.items)
        rows = np.insert(pairs.covers.items, pairs.covers.start[1:], needs + pairs.arrays.resource)
        is_need = np.arange(needs + len(pairs.resources)) < needs
        lower, upper = np.where(is_need, 1.0, -np.inf), np.where(is_need, np.inf, 1.0)
        start = pairs.covers.start + np.arange(len(pairs) + 1)
        jobs, seed = np.array(self.settings["jobs"]), np.array(self.settings["seed"])
        return Model(pairs.arrays.cost, start, rows, lower, upper, self._known, jobs, seed)

    def _take(self, message: dict[str, Any]) -> None:
        if "chosen" in message:
            chosen = np.array(message["chosen"], np.int64)
            if self._pairs.is_cover(chosen) and self._pairs.cost_of(chosen) < self._cost:
                self.found, self._cost = self._pairs.assignment(chosen), self._pairs.cost_of(chosen)
        if "nodes" in message:
            self.steps = self._earlier_steps + message["nodes"]
        if "bound" in message:  # HiGHS works to tolerances, so a little is taken off
            self._raise_bound(min(message["bound"] * (1 - 1e-9) - 1e-6, self._cost))
        if "optimum" in message:
            self._raise_bound(min(message["optimum"] - 0.5, self._cost))
        if message.get("infeasible") and self._cost == math.inf:
            self.bound = math.inf
        if "end" in message:
            self.ending = Ending(End.HIGHS, message["end"])
            if self._process is not None and "died" not in message:
                _idle.append(self._process)
            self._process = None

    def _raise_bound(self, bound: float) -> None:
        if 0 < bound < math.inf:
            self.bound = max(self.bound or 0.0, float(math.ceil(bound)))

    def offer(self, cover: Assignment) -> None:
        self._known, self._cost = self._pairs.chosen_by(cover), self.problem.cost_of(cover)

    def stats(self) -> dict[str, float]:
        return {"nodes": self.steps}

    def suspend(self) -> None:
        if self._process is not None:
            self._process.pause()
