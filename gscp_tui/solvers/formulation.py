"""What `auto` and `memetic` need to know of a problem, so that they need not know which rules it has."""

from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.kernels.trim import without_redundant
from gscp_tui.solvers.local.deep import better_of, deep_guide
from gscp_tui.solvers.local.guide import Guide, any_cover, guide_by
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.relax.choice import Presolved, presolve
from gscp_tui.solvers.relax.deep import deep_relaxation
from gscp_tui.solvers.relax.relaxation import Relaxation
from gscp_tui.solvers.relax.transport import is_assignment, solve_assignment


class Formulation:
    """The paper's model. ``rules/formulation.py`` has the one with rules."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self.slack = problem, problem.slack

    def cost_of(self, cover: Assignment) -> float:
        return self._problem.cost_of(cover)

    def trimmed(self, cover: Assignment) -> Assignment:
        return without_redundant(self._problem, cover)

    def presolve(self) -> Generator[None, None, Presolved]:
        presolved = yield from presolve(self._problem)
        if presolved.relaxation is None or not is_assignment(pairs := presolved.relaxation.pairs):
            return presolved
        bound, chosen = yield from solve_assignment(pairs)
        return presolved._replace(
            cover=presolved.cover if chosen is None else pairs.assignment(chosen),
            bound=bound if presolved.complete else presolved.bound,
        )

    def any_cover(
        self, relaxation: Relaxation, seed: int, effort: int = 1
    ) -> Generator[None, None, np.ndarray | None]:
        return any_cover(relaxation.pairs, relaxation.prices, relaxation.need_duals, seed, effort)

    def set_prices(self, relaxation: Relaxation, rounds: int) -> Iterator[None]:
        """For a search with no LP to come."""
        return relaxation.ascend(rounds)

    def guide_by(self, relaxation: Relaxation, gap: float = np.inf) -> Generator[None, None, Guide]:
        """Reduced costs past the gap need not be told apart."""
        return guide_by(relaxation, gap)

    def best_guide_by(self, relaxation: Relaxation) -> Generator[None, None, tuple[Guide, float]]:
        """For a search with no LP to come: a guide that may take seconds to set up, and the best bound."""
        guide = yield from self.guide_by(relaxation)
        deep = yield from deep_relaxation(relaxation)
        if deep is None:
            return guide, relaxation.bound
        yield from deep.ascend(3)
        return (yield from better_of([guide, deep_guide(guide, deep)])), max(relaxation.bound, deep.bound)
