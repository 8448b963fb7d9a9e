"""HiGHS on the Boolean model of some pairs, in turns. Its cuts and presolve close gaps that branching alone
does not."""

import math
from collections.abc import Generator, Iterator
from typing import Any

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.model.sets import union
from gscp_tui.solvers.auto.incumbent import Incumbent
from gscp_tui.solvers.auto.tree import Tree
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.events import Event, Note
from gscp_tui.solvers.local.guide import GAP, NO_PAIRS
from gscp_tui.solvers.mip.precision import safe_bound, scale_of
from gscp_tui.solvers.mip.process import HighsProcess
from gscp_tui.solvers.mip.program import Program
from gscp_tui.solvers.relax.pairs import Pairs
from gscp_tui.solvers.relax.relaxation import Relaxation

TURN = 0.03
"""Seconds. HiGHS is stopped between its turns, so that one job stays one core."""
DELAY = 0.3
"""Seconds that the other tasks have first. Less slows the proofs that need no help."""
MOST_PAIRS = 1_000_000
"""Past this, HiGHS takes gigabytes, and minutes for its first LP."""
_MOST_KEPT_PAIRS = 200_000
"""It waits until fixing leaves no more. On more, its first LP comes too late to be of use."""


class OnKeptPairs:
    """HiGHS gets the pairs that reduced-cost fixing leaves, and starts anew when half of them are gone."""

    def __init__(self, relaxation: Relaxation, incumbent: Incumbent, seed: int) -> None:
        self._relaxation, self._incumbent, self._seed = relaxation, incumbent, seed
        self._fixing, self._fixed_at = np.full(len(relaxation.pairs), -np.inf), np.inf
        self.turns: Iterator[float] | None = None
        """None while too many pairs are left."""
        self.size = 2 * _MOST_KEPT_PAIRS

    def keep_pairs(self, tree: Tree | None) -> Iterator[None]:
        relaxation, incumbent = self._relaxation, self._incumbent
        gap = incumbent.cutoff + 1 - relaxation.bound
        if tree is not None:
            self._fixing = tree.fixing_bounds
        elif gap < min(self._fixed_at / 2, GAP * relaxation.unit):
            bound, reduced = yield from relaxation.reduced_costs(gap)
            self._fixing, self._fixed_at = bound + reduced, gap
        if 2 * np.count_nonzero(kept := self._fixing <= incumbent.cutoff) < self.size:
            incumbent.notes += [Note(Event.HIGHS_JOINS)] if self.turns is None else []
            self.size, self.turns = int(kept.sum()), turns_on(relaxation.pairs, kept, incumbent, self._seed)


def lp_is_tight(pairs: Pairs, sizes: int) -> bool:
    """Whether most pairs meet only one need. The Boolean LP is then about as strong as a bound by group.

    ``sizes`` is 1 where each pair also counts toward its team's size.
    """
    sample = np.arange(0, len(pairs), 1 + len(pairs) // 200)
    return pairs.needs.rows > 1 and len(pairs.covers_of(sample).items) < (1.5 + sizes) * len(sample)


def share_for(bound: float | None, own: float, cutoff: float, size: int) -> float:
    """Its share of the time, by how far its bound is behind our own, as a part of our gap.

    Before its first LP there is only the size to go by.
    """
    if bound is None:
        return min(1.5, 30_000 / max(size, 1)) + 0.1
    behind = (own - bound) / max(cutoff + 1 - own, 1.0)
    return 5.0 if bound >= own + 1 else 0.05 + 1.5 * math.exp(-3 * max(behind, 0.0))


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


def turns_on(whole: Pairs, kept: np.ndarray, incumbent: Incumbent, seed: int) -> Generator[float, None, None]:
    """Offers the covers that it finds, and after each turn yields a bound on those of the pairs kept."""
    known = NO_PAIRS if incumbent.cover is None else whole.chosen_by(incumbent.cover)
    known = known if whole.is_cover(known) else NO_PAIRS
    chosen = union(kept.nonzero()[0], known)
    pairs = whole.keeping(chosen)
    if len(pairs) == 0:
        yield math.inf
        return
    program = program_of(pairs, chosen.searchsorted(known), seed)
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
