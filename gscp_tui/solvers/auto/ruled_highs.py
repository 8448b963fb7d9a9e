"""``highs.py`` under every rule."""

from collections.abc import Iterator

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.sets import union
from gscp_tui.solvers.auto.highs import TURN, BooleanForm
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.local.guide import NO_PAIRS
from gscp_tui.solvers.mip.program import Program
from gscp_tui.solvers.mip.solver import Mip
from gscp_tui.solvers.relax.relaxation import in_thread
from gscp_tui.solvers.rules.linear import WholeModel, model_of
from gscp_tui.solvers.rules.relaxation import RuledRelaxation
from gscp_tui.solvers.settings import Settings


class RuledBooleanForm(BooleanForm):
    _relaxation: RuledRelaxation

    def program(self) -> tuple[Program, np.ndarray]:
        self._whole = WholeModel(self._relaxation.pairs)
        return self._whole.program, self._whole.order

    def multipliers(self, duals: np.ndarray) -> np.ndarray:
        return self._whole.prices(duals)

    def turns_on(self, kept: np.ndarray, cover: Assignment | None) -> Iterator[float | None]:
        pairs, incumbent = self._relaxation.pairs, self._incumbent
        known = NO_PAIRS if cover is None else pairs.chosen_by(cover)
        chosen = union(kept.nonzero()[0], known)
        settings = Settings("mip", {"jobs": 1, "seed": self._seed})
        model, _ = yield from in_thread(40 * len(chosen), lambda: model_of(pairs, pairs.completed(chosen)))
        highs = Mip(pairs.reduction, settings, model)
        if cover is not None and len(pairs.assignment(known)) == len(cover):
            highs.offer(cover)
        while highs.ending is None:
            highs.advance(clock() + TURN, 2**62)
            highs.suspend()
            if (found := highs.take_found()) is not None:
                incumbent.offer(found)
            yield highs.bound or 0.0
