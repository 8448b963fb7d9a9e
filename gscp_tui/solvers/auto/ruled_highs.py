"""The Boolean model of some pairs under every rule."""

from collections.abc import Iterator

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.boolean import BooleanModel, model_of_pairs
from gscp_tui.model.sets import union
from gscp_tui.solvers.auto.highs import TURN, BooleanForm
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.local.guide import NO_PAIRS
from gscp_tui.solvers.mip.program import Program
from gscp_tui.solvers.mip.solver import Mip, costs_of
from gscp_tui.solvers.relax.relaxation import in_thread
from gscp_tui.solvers.rules.relaxation import RuledRelaxation
from gscp_tui.solvers.settings import Settings


class RuledBooleanForm(BooleanForm):
    _relaxation: RuledRelaxation

    def _model_of(self, kept: np.ndarray) -> tuple[BooleanModel, np.ndarray]:
        """Of pairs that are ``completed``; and the pair of each of its first variables."""
        pairs = self._relaxation.pairs
        kept, reduction = kept[pairs.real[kept]], pairs.reduction
        kept = kept[pairs.arrays.resource[kept].argsort(kind="stable")]
        return model_of_pairs(reduction.instance, *pairs.named(kept), reduction.partial), kept

    def program(self) -> tuple[Program, np.ndarray]:
        pairs, nothing = self._relaxation.pairs, np.zeros(0)
        model, order = self._model_of(np.arange(len(pairs)))
        self._priced = [rows for rows in model.rows if rows.kind in ("once", "placed")]
        matrix = *model.entries, model.values, model.lower, model.upper
        return Program(costs_of(model, pairs.reduction), model.ceiling, *matrix, *[nothing] * 3), order

    def multipliers(self, duals: np.ndarray) -> np.ndarray:
        """The first of some companions bears the price of all."""
        pairs = self._relaxation.pairs
        prices = np.zeros(len(pairs.resources))
        for rows in self._priced:
            np.subtract.at(prices, pairs.rules.block[rows.indices[0]], duals[rows.span])
        return np.where(pairs.required | (pairs.shared & (prices > 0)), prices, 0.0)

    def turns_on(self, kept: np.ndarray, cover: Assignment | None) -> Iterator[float | None]:
        pairs, incumbent = self._relaxation.pairs, self._incumbent
        known = NO_PAIRS if cover is None else pairs.chosen_by(cover)
        chosen = union(kept.nonzero()[0], known)
        settings = Settings("mip", {"jobs": 1, "seed": self._seed})
        model, _ = yield from in_thread(40 * len(chosen), lambda: self._model_of(pairs.completed(chosen)))
        highs = Mip(pairs.reduction, settings, model)
        if cover is not None and len(pairs.assignment(known)) == len(cover):
            highs.offer(cover)
        while highs.ending is None:
            highs.advance(clock() + TURN, 2**62)
            highs.suspend()
            if (found := highs.take_found()) is not None:
                incumbent.offer(found)
            yield highs.bound or 0.0
