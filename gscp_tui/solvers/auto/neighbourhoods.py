"""Large neighbourhood search (Shaw, 1998).

It fixes the incumbent outside a connected part, and solves that part by branch and price on a core.
"""

from collections.abc import Generator, Iterator
from contextlib import suppress

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers.auto.column_pool import TooLarge
from gscp_tui.solvers.auto.exact import master_for
from gscp_tui.solvers.auto.incumbent import Incumbent
from gscp_tui.solvers.auto.tree import Tree
from gscp_tui.solvers.local.guide import Guide
from gscp_tui.solvers.relax.choice import relax
from gscp_tui.solvers.relax.pairs import Pairs
from gscp_tui.solvers.relax.relaxation import Relaxation, in_thread

_MOST_NODES = 20
"""For one part. Fewer try more parts in the same time; more let the parts grow larger."""


class Neighbourhoods:
    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._incumbent, self._rng = incumbent, rng
        self._size = 20.0
        """How many pairs to free. It grows by 10% when a part is solved to the end, and else shrinks by 15%,
        so it settles where about three parts in five are."""

    def search_one(self, guide: Guide, cover: Assignment) -> Iterator[None]:
        size = len(guide.pairs) + 4 * len(guide.short.covers.items)
        part = yield from in_thread(size, lambda: self._cut_part(guide, cover))
        solved = False
        with suppress(TooLarge):
            solved = part is None or (yield from self._solve(part))
        self._size = max(6.0, min(self._size, len(cover)) * (1.1 if solved else 0.85))

    def _cut_part(self, guide: Guide, cover: Assignment) -> Pairs | None:
        best = guide.pairs.chosen_by(cover)
        if not guide.pairs.is_cover(best):  # a cover from outside, on pairs that were left out
            return None
        size = min(int(self._size), max(1, len(best) * 3 // 4))
        near = np.union1d(guide.draw_core(self._rng, 3)[0], best)
        freed = _connected_part(guide.pairs.keeping(near), near.searchsorted(best), size, self._rng)
        core = np.union1d(guide.draw_core(self._rng, 30 if len(guide.pairs.groups) > 1 else 50)[0], best)
        return guide.pairs.keeping(core).after(core.searchsorted(best[~freed])).presolved()

    def _relax(self, part: Pairs) -> Relaxation:
        return relax(part)

    def _solve(self, part: Pairs) -> Generator[None, None, bool]:
        incumbent = self._incumbent
        if len(part.needs.items) == 0:
            incumbent.offer(part.settled)
            return True
        relaxation = self._relax(part)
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


def _connected_part(pairs: Pairs, chosen: np.ndarray, size: int, rng: np.random.Generator) -> np.ndarray:
    """A mask of about ``size`` chosen pairs, grown from a random one along the alternatives among ``pairs``.

    With several groups it holds whole groups, linked by the resources that they would take from each other.
    """
    arrays, several = pairs.arrays, pairs.needs.rows > 1 and len(chosen) < size * pairs.needs.rows
    if several:
        owner = np.full(len(pairs.resources), -1)
        owner[arrays.resource[chosen]] = part_of = arrays.group[chosen]
        source, target = arrays.group, owner[arrays.resource]
    else:
        part_of, owner = np.arange(len(chosen)), np.full(len(pairs.needs.items), -1)
        covers = pairs.covers.take(chosen)
        owner[covers.items] = covers.owners()
        target = owner[pairs.covers.items]
        source = target[pairs.covers.start[:-1]].repeat(pairs.covers.lengths())
    return grown(rng.choice(part_of), source, target, np.bincount(part_of), size, rng)[part_of]


def grown(
    first: int, source: np.ndarray, target: np.ndarray, sizes: np.ndarray, size: int, rng: np.random.Generator
) -> np.ndarray:
    """A mask of nodes whose sizes add up to ``size``, grown along the links. A link to -1 is none."""
    linked = (source >= 0) & (target >= 0) & (source != target)
    source, target = np.append(source[linked], target[linked]), np.append(target[linked], source[linked])
    inside = np.arange(len(sizes)) == first
    while sizes[inside].sum() < size:
        links = np.bincount(target[inside[source]], minlength=len(inside))
        score = np.where(inside, -1.0, (links + 0.01) * rng.random(len(inside)))
        inside[(-score).argsort()[: 1 + inside.sum() // 8]] = True
    return inside
