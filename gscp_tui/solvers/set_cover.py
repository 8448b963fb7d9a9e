"""The formulation of a problem with one group, which is plain set cover."""

from collections.abc import Generator

import numpy as np

from gscp_tui.solvers.formulation import Formulation
from gscp_tui.solvers.local.guide import NO_PAIRS
from gscp_tui.solvers.local.unicost import first_cover, is_unicost
from gscp_tui.solvers.relax.choice import Presolved, presolve
from gscp_tui.solvers.relax.dominance import reduced
from gscp_tui.solvers.relax.relaxation import Relaxation


class SetCoverFormulation(Formulation):
    """Its presolve drops dominated columns, so it serves to find one cheapest cover, not to rank covers."""

    def presolve(self) -> Generator[None, None, Presolved]:
        return presolve(self._problem, reduced)

    def any_cover(
        self, relaxation: Relaxation, seed: int, effort: int = 1
    ) -> Generator[None, None, np.ndarray | None]:
        if is_unicost(relaxation.pairs):
            return first_cover(relaxation.pairs, NO_PAIRS)
        return super().any_cover(relaxation, seed, effort)
