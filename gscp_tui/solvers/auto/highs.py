"""HiGHS on the Boolean model of some pairs, in turns. Its cuts and presolve close gaps that branching alone
does not."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.sets import union
from gscp_tui.solvers.auto.incumbent import Incumbent
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.local.guide import NO_PAIRS
from gscp_tui.solvers.mip.precision import safe_bound, scale_of
from gscp_tui.solvers.mip.process import HighsProcess
from gscp_tui.solvers.mip.program import Program
from gscp_tui.solvers.relax.pairs import Pairs
from gscp_tui.solvers.relax.relaxation import Relaxation

TURN = 0.03
"""Seconds. HiGHS is stopped between its turns, so that one job stays one core."""
DELAY = 0.3
"""Seconds that the other tasks have first. Less slows the proofs that need no help."""
MOST_PAIRS = 200_000
"""It waits until fixing leaves no more. On more, its first LP comes too late to be of use."""


class BooleanForm:
    """The Boolean model of a relaxation's pairs, as the rough LP and HiGHS take it."""

    def __init__(self, relaxation: Relaxation, incumbent: Incumbent, seed: int) -> None:
        self._relaxation, self._incumbent, self._seed = relaxation, incumbent, seed

    def program(self) -> tuple[Program, np.ndarray]:
        """With costs in whole steps; and the pair of each of its first variables."""
        pairs = self._relaxation.pairs
        return program_of(pairs, NO_PAIRS, 0)._replace(cost=pairs.arrays.cost), np.arange(len(pairs))

    def multipliers(self, duals: np.ndarray) -> np.ndarray:
        """The relaxation's, from the duals of that program's rows."""
        pairs = self._relaxation.pairs
        needs, prices = len(pairs.needs.items), np.zeros(len(pairs.resources))
        prices[pairs.shared] = -duals[needs:]
        return prices if self._relaxation.need_duals is None else duals[:needs].copy()

    def turns_on(self, kept: np.ndarray, cover: Assignment | None) -> Iterator[float | None]:
        """Runs HiGHS on the pairs under a mask and those of the cover, and offers what it finds.

        After each turn it yields a bound on the covers made of the pairs kept; and None while it sets up.
        """
        whole, incumbent = self._relaxation.pairs, self._incumbent
        known = NO_PAIRS if cover is None else whole.chosen_by(cover)
        known = known if whole.is_cover(known) else NO_PAIRS
        chosen = union(kept.nonzero()[0], known)
        pairs = whole.keeping(chosen)
        if len(pairs) == 0:
            yield math.inf
            return
        program = program_of(pairs, chosen.searchsorted(known), self._seed)
        process, scale, bound = HighsProcess.take(), scale_of(pairs.arrays.cost), 0.0
        process.send(program)
        while True:
            process.proceed()
            messages: list[dict[str, Any]] = []
            deadline = clock() + TURN
            while clock() < deadline and not any("end" in message for message in messages):
                messages += process.hear(deadline - clock())
            for message in messages:
                if "chosen" in message and pairs.is_cover(chosen := np.array(message["chosen"], np.int64)):
                    incumbent.offer(pairs.assignment(chosen))
                if 0 < (claimed := message.get("bound", 0.0)) < math.inf:
                    optimal = message.get("optimal", False)
                    bound = max(bound, pairs.offset + safe_bound(claimed, scale, len(pairs), optimal))
                if "end" in message:
                    if "died" not in message:
                        process.give_back()
                    yield math.inf if message.get("infeasible") and len(program.known) == 0 else bound
                    return
            process.pause()
            yield bound


def lp_is_tight(pairs: Pairs, sizes: int) -> bool:
    """Whether most pairs meet only one need. The Boolean LP is then about as strong as a bound by group.

    ``sizes`` is 1 where each pair also counts toward its team's size.
    """
    sample = np.arange(0, len(pairs), 1 + len(pairs) // 200)
    return pairs.needs.rows > 1 and len(pairs.covers_of(sample).items) < (1.5 + sizes) * len(sample)


def program_of(pairs: Pairs, known: np.ndarray, seed: int) -> Program:
    """A row for each need, then one for each contested resource. ``known`` is a cover, or empty."""
    covers, shared, needs = pairs.covers, pairs.shared, len(pairs.needs.items)
    contested = shared[pairs.arrays.resource]
    own_row = (needs + shared.cumsum() - 1)[pairs.arrays.resource[contested]]
    rows = np.insert(covers.items, covers.start[1:][contested], own_row)
    entries = Ragged.from_lengths(covers.lengths() + contested, rows)
    is_need = np.arange(needs + shared.sum()) < needs
    return Program(
        pairs.arrays.cost / scale_of(pairs.arrays.cost),
        np.ones(len(pairs)),
        *entries,
        values=np.ones(len(rows)),
        lower=np.where(is_need, 1.0, -np.inf),
        upper=np.where(is_need, np.inf, 1.0),
        known=np.bincount(known, minlength=len(pairs) if len(known) else 0).astype(float),
        jobs=np.array(1),
        seed=np.array(seed),
    )
