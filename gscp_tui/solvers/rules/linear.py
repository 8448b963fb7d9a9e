"""The Boolean model of some pairs under every rule, and the prices of its LP."""

from collections.abc import Iterator

import numpy as np

from gscp_tui.model.boolean import BooleanModel, model_of_pairs
from gscp_tui.solvers.mip.program import Program
from gscp_tui.solvers.mip.solver import costs_of
from gscp_tui.solvers.relax.relaxation import in_thread
from gscp_tui.solvers.relax.rough_lp import RoughLp
from gscp_tui.solvers.rules.pairs import RuledPairs
from gscp_tui.solvers.rules.relaxation import RuledRelaxation

MOST_PAIRS = 1_000_000
"""On more, the LP comes too late to be of use."""
_RUNS = 7
"""Of the rough LP, where it only guides a search."""


def model_of(pairs: RuledPairs, kept: np.ndarray) -> tuple[BooleanModel, np.ndarray]:
    """Of pairs that are ``completed``; and the pair of each of its first variables."""
    kept, reduction = kept[pairs.real[kept]], pairs.reduction
    kept = kept[pairs.arrays.resource[kept].argsort(kind="stable")]
    return model_of_pairs(reduction.instance, *pairs.named(kept), reduction.partial), kept


class WholeModel:
    """Of all pairs, with costs in whole steps."""

    def __init__(self, pairs: RuledPairs) -> None:
        model, self.order = model_of(pairs, np.arange(len(pairs)))
        self._pairs, self._priced = pairs, [rows for rows in model.rows if rows.kind in ("once", "placed")]
        matrix = *model.entries, model.values, model.lower, model.upper
        self.program = Program(costs_of(model, pairs.reduction), model.ceiling, *matrix, *[np.zeros(0)] * 3)

    def prices(self, duals: np.ndarray) -> np.ndarray:
        """The first of some companions bears the price of all."""
        pairs = self._pairs
        prices = np.zeros(len(pairs.resources))
        for rows in self._priced:
            np.subtract.at(prices, pairs.rules.block[rows.indices[0]], duals[rows.span])
        return np.where(pairs.required | (pairs.shared & (prices > 0)), prices, 0.0)


def price_roughly(relaxation: RuledRelaxation) -> Iterator[None]:
    """Takes the LP's bound, prices and reduced costs, in place of an ascent."""
    pairs = relaxation.pairs
    whole = yield from in_thread(40 * len(pairs), lambda: WholeModel(pairs))
    lp = RoughLp(whole.program)
    for _ in range(_RUNS):
        yield from lp.run()
    relaxation.bound, relaxation.prices = max(relaxation.bound, lp.bound), whole.prices(lp.duals)
    relaxation.lp_reduced_costs = np.zeros(len(pairs))
    relaxation.lp_reduced_costs[whole.order] = lp.fixing_bounds[: len(whole.order)] - lp.bound
