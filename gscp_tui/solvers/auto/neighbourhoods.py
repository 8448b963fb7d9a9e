"""Large neighbourhood search (Shaw, 1998).

It fixes the incumbent outside a connected part, and solves that part by branch and price on a core.
"""

from collections.abc import Generator
from contextlib import suppress

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.sets import union
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.local.guide import Guide
from gscp_tui.solvers.pairs import Pairs
from gscp_tui.solvers.presolve.listing import without_forced
from gscp_tui.solvers.presolve.steps import relax
from gscp_tui.solvers.threads import in_thread
from gscp_tui.solvers.tree.column_pool import TooLarge
from gscp_tui.solvers.tree.masters import master_for
from gscp_tui.solvers.tree.search import Tree

_MOST_NODES = 20
"""For one part. Fewer try more parts in the same time; more let the parts grow larger."""


class _Local(Incumbent):
    """The incumbent of one part. If other searches have moved on meanwhile, its changes are made to their
    cover, as long as the two fit together. On a large instance they nearly always do."""

    def __init__(self, shared: Incumbent, pairs: Pairs, start: Assignment) -> None:
        super().__init__(shared.reduction)
        self._shared, self._pairs, self.cover = shared, pairs, start
        self.cost = shared.reduction.cost_of(start)
        self.cutoff = max(self.cost - 1, shared.cutoff)

    def offer(self, cover: Assignment) -> None:
        before, current = self.cover, self._shared.cover
        super().offer(cover)
        self._shared.offer(cover)
        if before is not None and current is not None and self.cover is not before and current != before:
            now, new, old = (self._pairs.chosen_by(each) for each in (current, cover, before))
            size = len(self._pairs)
            chosen = np.bincount(np.append(now, new), minlength=size) > np.bincount(old, minlength=size)
            if self._pairs.is_cover(grafted := chosen.nonzero()[0]):
                self._shared.offer(self._pairs.assignment(grafted))


class Neighbourhoods:
    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._incumbent, self._rng = incumbent, rng
        self._size = 20.0
        """How many pairs to free. It grows by 10% when a part is solved to the end, and else shrinks by 15%,
        so it settles where about three parts in five are. It doubles while cutting a part out takes a good
        share of the time."""
        self._drawn: list[np.ndarray] = []
        self._drawn_by: Guide | None = None
        self._freed = 0.0

    def search_one(self, guide: Guide, cover: Assignment) -> Generator[None, None, int]:
        """Returns how often the part's cover got better."""
        size = len(guide.pairs) + 4 * len(guide.short.covers.items)
        began = clock()
        part = yield from in_thread(size, lambda: self._cut_part(guide, cover))
        cutting, solved = clock() - began, False
        local = _Local(self._incumbent, guide.pairs, cover)
        with suppress(TooLarge):
            solved = part is None or (yield from self._solve(part, local))
        self._incumbent.steps += local.steps
        quick = len(cover) > 20 * self._size and clock() - began < 4 * cutting
        self._size = max(
            6.0, min(self._size, len(cover)) * (2 if solved and quick else 1.1 if solved else 0.85)
        )
        return local.gains

    def _cut_part(self, guide: Guide, cover: Assignment) -> Pairs | None:
        """Under team rules, a part is made of whole groups."""
        pairs = guide.pairs
        best, groups = pairs.chosen_by(cover), pairs.needs.rows
        if not pairs.is_cover(best) or (pairs.rules and groups < 3):  # it may be on pairs that were left out
            return None
        members = best[pairs.real[best]]
        size = min(int(self._size), max(1, len(best) * 3 // 4))
        near, core = self._cores(guide, 3, 30 if groups > 1 else 50)
        near, core = union(near, best), union(core, best)
        if pairs.rules or (groups > 1 and len(members) < size * groups):
            freed = _rival_groups(pairs, near, members, size, self._rng)
            return without_forced(pairs.keeping(core).within(freed, core.searchsorted(best)))
        freed = _connected_members(pairs.keeping(near), near.searchsorted(best), size, self._rng)
        return without_forced(pairs.keeping(core).after(core.searchsorted(best[~freed])))

    def _cores(self, guide: Guide, *sizes: int) -> list[np.ndarray]:
        """New ones each time that the parts have added up to a fifth of the needs."""
        self._freed += self._size
        if self._drawn_by is not guide or self._freed > 0.2 * guide.pairs.places:
            self._drawn = [guide.draw_core(self._rng, size)[0] for size in sizes]
            self._drawn_by, self._freed = guide, 0.0
        return self._drawn

    def _solve(self, part: Pairs, incumbent: Incumbent) -> Generator[None, None, bool]:
        if len(part.needs.items) == 0:
            incumbent.offer(part.settled)
            return True
        relaxation = relax(part)
        yield from relaxation.ascend(6)
        if relaxation.bound > incumbent.cutoff:
            return True
        master, tree = master_for(relaxation, 0), Tree(part, incumbent, relaxation.bound)
        yield from tree.solve_root(master, 2 * relaxation.unit)
        yield from tree.dive(master)
        for _ in tree.explore(master):
            if tree.nodes > _MOST_NODES:
                break
            yield
        return tree.finished


def _rival_groups(
    pairs: Pairs, near: np.ndarray, members: np.ndarray, size: int, rng: np.random.Generator
) -> np.ndarray:
    """A mask of groups with about ``size`` members, linked by the resources that they compete for."""
    arrays, owner, members = pairs.arrays, np.full(len(pairs.resources), -1), rng.permutation(members)
    owner[arrays.resource[members]] = arrays.group[members]
    sizes = np.bincount(arrays.group[members], minlength=pairs.needs.rows).clip(1)
    return _grown(arrays.group[near], owner[arrays.resource[near]], sizes, size, rng)


def _connected_members(pairs: Pairs, chosen: np.ndarray, size: int, rng: np.random.Generator) -> np.ndarray:
    """A mask of about ``size`` chosen pairs, linked by the other pairs that span their needs."""
    covers, owner = pairs.covers.take(chosen), np.full(len(pairs.counts), -1)
    owner[covers.items] = covers.owners()
    target = owner[pairs.covers.items]
    source = target[pairs.covers.start[:-1]].repeat(pairs.covers.lengths())
    return _grown(source, target, np.ones(len(chosen), np.int64), size, rng)


def _grown(
    source: np.ndarray, target: np.ndarray, sizes: np.ndarray, size: int, rng: np.random.Generator
) -> np.ndarray:
    """A mask of linked nodes whose sizes add up to ``size``. A link to -1 is none."""
    linked = (source >= 0) & (target >= 0) & (source != target)
    source, target = np.append(source[linked], target[linked]), np.append(target[linked], source[linked])
    inside = np.arange(len(sizes)) == rng.integers(len(sizes))
    while sizes[inside].sum() < size:
        links = np.bincount(target[inside[source]], minlength=len(inside))
        score = np.where(inside, -1.0, (links + 0.01) * rng.random(len(inside)))
        inside[(-score).argsort()[: 1 + inside.sum() // 8]] = True
    return inside
