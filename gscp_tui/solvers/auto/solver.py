"""Picks the exact algorithm for small problems and the GA for the rest."""

import math

from gscp_tui.solvers.additive.solver import Additive
from gscp_tui.solvers.base import Solver
from gscp_tui.solvers.ga.solver import Ga
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.settings import Settings


class Auto:
    @classmethod
    def compile(cls) -> None:
        Additive.compile()
        Ga.compile()

    def __new__(cls, problem: Problem, settings: Settings) -> Solver:  # type: ignore[misc]
        if problem.has.rows * math.log10(problem.needs.rows + 1) < 45:
            return Additive(problem, settings)
        return Ga(problem, Settings("ga", settings.given))
