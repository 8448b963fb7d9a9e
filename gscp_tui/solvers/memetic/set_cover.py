"""`memetic` for one group: the same islands, whose children also get the searches of plain set cover."""

from collections.abc import Generator
from dataclasses import dataclass, fields

import numpy as np

from gscp_tui.solvers.local.guide import NO_PAIRS, Guide
from gscp_tui.solvers.local.refinement import Refinement, suits_refinement
from gscp_tui.solvers.local.unicost import SwapRun, is_unicost
from gscp_tui.solvers.relax.first_order import FirstOrderRelaxation, Fractional
from gscp_tui.solvers.relax.relaxation import Relaxation, in_thread
from gscp_tui.solvers.set_cover import SetCoverFormulation

_SWAPS_SHARE, _REFINED_SHARE = 0.7, 0.5
"""The children that get the swap search where refinement suits too, and those of the rest that get
refinement. What is left gets row weighting on a core."""
_FIRST_WORK = 100
"""Of the swap search on the first cover, for each entry of the matrix. More gives a better cover to show
until the first generation, which takes long on a large instance, and delays it."""
_SWAP_WORK = 2
"""What a unit of the swap search's work counts for, as it takes longer than one of the other searches."""


@dataclass(frozen=True)
class SetCoverGuide(Guide):
    root: Fractional

    def improve(
        self, rng: np.random.Generator, start: np.ndarray, cutoff: float, work: int
    ) -> Generator[np.ndarray | None, None, None]:
        pairs, size = self.pairs, len(self.pairs.covers.items)
        if is_unicost(pairs) and (rng.random() < _SWAPS_SHARE or not suits_refinement(pairs)):
            run = SwapRun(pairs, rng, start, varied=True)
            yield from run.search(work // _SWAP_WORK)
            found = run.best
        elif rng.random() < _REFINED_SHARE:
            refinement = yield from in_thread(size, lambda: Refinement(pairs, self.root, start, rng))
            yield from refinement.step()
            while refinement.work < work:
                yield from refinement.step()
            found = refinement.cover
        else:
            yield from super().improve(rng, start, cutoff, work)
            return
        yield found if pairs.cost_of(found) <= cutoff else None


class MemeticSetCover(SetCoverFormulation):
    def any_cover(
        self, relaxation: Relaxation, seed: int, effort: int = 1
    ) -> Generator[None, None, np.ndarray | None]:
        if not is_unicost(pairs := relaxation.pairs):
            return (yield from super().any_cover(relaxation, seed, effort))
        run = SwapRun(pairs, np.random.default_rng(seed), NO_PAIRS, varied=False)
        yield from run.search(min(_FIRST_WORK * len(pairs.covers.items), 10**8))
        return run.best

    def guide_by(self, relaxation: Relaxation, gap: float = np.inf) -> Generator[None, None, Guide]:
        assert isinstance(relaxation, FirstOrderRelaxation)
        guide = yield from super().guide_by(relaxation, gap)
        shared = {field.name: getattr(guide, field.name) for field in fields(guide)}
        return SetCoverGuide(**shared, root=relaxation.fractional)
