"""An instance with rules, as `auto` and `memetic` see it."""

from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import Rules
from gscp_tui.solvers.formulation import Formulation
from gscp_tui.solvers.local.guide import NO_PAIRS, Guide
from gscp_tui.solvers.memory import require_memory
from gscp_tui.solvers.reduction import Reduction, RuledReduction
from gscp_tui.solvers.relax.choice import Presolved
from gscp_tui.solvers.relax.relaxation import Relaxation, in_thread
from gscp_tui.solvers.rules.guide import any_ruled_cover, ruled_guide_by
from gscp_tui.solvers.rules.linear import MOST_PAIRS, price_roughly
from gscp_tui.solvers.rules.parts import RuledByParts
from gscp_tui.solvers.rules.presolve import ruled_pairs
from gscp_tui.solvers.rules.relaxation import RuledRelaxation
from gscp_tui.solvers.rules.transport import is_transport, solve_transport

_BYTES_A_PLACE = 32
"""A team lists each of its empty places, and a search keeps several copies."""


class RuledFormulation(Formulation):
    def __init__(self, reduction: Reduction) -> None:
        assert isinstance(reduction, RuledReduction)
        self.reduction, self.slack = reduction, reduction.units.slack
        if reduction.partial:
            places = int(reduction.instance.places.sum() + reduction.instance.min_size.sum())
            advice = "lower the counts and sizes that cannot be filled, or use the solver mip"
            require_memory(_BYTES_A_PLACE * places, f"a partial plan of {places:,} places", advice)

    def cost_of(self, cover: Assignment) -> float:
        return self.reduction.objective(cover)

    def trimmed(self, cover: Assignment) -> Assignment:
        """Left to the search, which trims only the covers that it reports."""
        return cover

    def presolve(self) -> Generator[None, None, Presolved]:
        instance = self.reduction.instance
        if instance.m == 0:
            possible = not instance.required.any()
            return Presolved(None, Assignment.of() if possible else None, True, 0.0 if possible else np.inf)
        size = 4 * int(instance.costs.allowed_counts(instance.m).sum())
        pairs, complete = yield from in_thread(size, lambda: ruled_pairs(self.reduction))
        if pairs is None:
            return Presolved(None, None, complete, np.inf)
        relaxation, cover, bound = RuledRelaxation(pairs), None, 0.0
        if (yield from in_thread(size, lambda: is_transport(pairs))):
            prices, chosen = yield from solve_transport(pairs)
            if chosen is not None and pairs.is_cover(chosen):
                cover = pairs.assignment(chosen)
                yield from relaxation.evaluate(prices)
                bound = relaxation.bound if complete else 0.0
        return Presolved(relaxation, cover, complete, bound)

    def any_cover(
        self, relaxation: Relaxation, seed: int, effort: int = 1
    ) -> Generator[None, None, np.ndarray | None]:
        assert isinstance(relaxation, RuledRelaxation)
        found = yield from any_ruled_cover(relaxation.pairs, relaxation.prices, seed, effort)
        if found is not None and relaxation.pairs.cost_of(found) >= self.reduction.penalty:
            relaxation.expect_empty_places()
        return found

    def set_prices(self, relaxation: Relaxation, rounds: int) -> Iterator[None]:
        assert isinstance(relaxation, RuledRelaxation)
        if relaxation.prices_slowly() and len(relaxation.pairs) <= MOST_PAIRS:
            yield from price_roughly(relaxation)
            if relaxation.prices_slowly():
                return
        yield from relaxation.ascend(rounds)

    def guide_by(self, relaxation: Relaxation, gap: float = np.inf) -> Generator[None, None, Guide]:
        assert isinstance(relaxation, RuledRelaxation)
        return ruled_guide_by(relaxation, gap)


def warm_up_rules() -> tuple[RuledFormulation, RuledRelaxation]:
    """Calls every kernel of this package once, so that they are compiled or loaded."""
    has, needs = Ragged.of([[0], [0, 1], [1], [0, 1]]), Ragged.of([[0, 1]] * 2)
    costs, rules = Costs(*Ragged.of([[2], [3], [2], [5]], np.float64)), Rules(one_role=np.ones(2, bool))
    instance = Instance(
        "", tuple("abcd"), tuple("ef"), tuple("gh"), has, needs, costs, np.zeros(4, np.int32), rules
    )
    formulation = RuledFormulation(RuledReduction(instance, False))
    pairs = ruled_pairs(formulation.reduction)[0]
    assert pairs is not None
    relaxation = RuledRelaxation(pairs)

    def work() -> Generator[None, None, None]:
        yield from solve_transport(pairs)
        yield from price_roughly(relaxation)
        yield from relaxation.ascend(1)
        RuledByParts(pairs, NO_PAIRS, np.random.default_rng(0), None).run(np.inf, 1)
        yield from formulation.any_cover(relaxation, 0)
        (yield from formulation.guide_by(relaxation)).draw_core(np.random.default_rng(0), 1)

    list(work())
    return formulation, relaxation
