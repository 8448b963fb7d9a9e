"""Branch and price (Barnhart, Johnson, Nemhauser, Savelsbergh and Vance, 1998).

The node of the least bound comes next, followed by a plunge. Reduced-cost fixing forbids a pair below a node
when the node's bound plus the pair's reduced cost passes the cutoff. Several threads can explore one tree.
"""

import heapq
import itertools
import math
import threading
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.pairs import FORBIDDEN, FORCED, FREE, Pairs
from gscp_tui.solvers.tree.branching import INTEGRALITY, Brancher, decide, shares_of
from gscp_tui.solvers.tree.column_pool import Basis
from gscp_tui.solvers.tree.master import Decisions, Master

_FIXES_EVERY = 4
"""Nodes for each that fixes pairs by its reduced costs. More often gives smaller subtrees of slower nodes."""
_PLUNGE_DEPTH = 0.3
"""A plunge ends once its bound has crossed this much of the gap. Deeper ones reuse the basis and find
covers; shallower ones raise the global bound sooner."""
_MOST_OPEN_NODES = 200_000
"""Past this many, plunges run to their end and the deepest node comes next, so that memory stays flat."""
_BASIS_BYTES = 200_000_000
"""For the bases of all open nodes. Past it, a node starts from whichever was solved last."""


@dataclass(slots=True)
class _Node:
    bound: float
    parent: "_Node | None" = None
    choice: int = -1
    take: bool = False
    ruled_out: np.ndarray | None = None
    """Pairs that cannot improve on the best cover below this node."""
    basis: Basis | None = None
    """Its parent's, until it is solved."""


class Tree:
    """Searches the covers that these pairs can make. ``bound`` holds for those within the cutoff."""

    def __init__(self, pairs: Pairs, incumbent: Incumbent, bound: float) -> None:
        self.pairs = pairs
        self.nodes = 0
        self.root_bound = bound
        self.has_root = self.has_fixed = False
        self._root_basis: Basis | None = None
        self.fixing_bounds = np.full(len(pairs), -np.inf)
        """For each pair, a bound on the covers that use it. Past the cutoff, the pair is fixed at 0."""
        self._incumbent = incumbent
        self._brancher = Brancher(pairs)
        self._order = itertools.count(0, -1)
        self._open = [(bound, next(self._order), _Node(bound))]
        self._busy: dict[int, float] = {}
        """The least bound that each thread is responsible for."""
        self._lock = threading.Lock()

    @property
    def bound(self) -> float:
        with self._lock:
            return min([self._open[0][0] if self._open else math.inf, *self._busy.values()])

    @property
    def finished(self) -> bool:
        return self.bound > self._incumbent.cutoff

    def solve_root(
        self, master: Master, gap: float = math.inf, most_rounds: int | None = None
    ) -> Iterator[None]:
        """Solves the root's LP, and takes the fixing bounds from its duals, up to ``gap`` above its bound."""
        decisions = self._decisions_at(None)
        bound = yield from master.solve(decisions, self.root_bound, self._incumbent.cutoff, most_rounds)
        self.root_bound, self._open = bound, [(bound, next(self._order), root := _Node(bound))]
        if bound <= self._incumbent.cutoff:
            root.basis = self._root_basis = master.pool.basis()
            self._offer_if_integral(master)
            yield from self._fix_pairs(master, decisions, gap)
        self.has_root = True

    def dive_and_fix(self, master: Master, gap: float) -> Iterator[None]:
        """Dives, and then fixes pairs if the root has not: that is far quicker at the gap a dive leaves."""
        yield from self.dive(master)
        if self._root_basis is not None and not (self.finished or self.has_fixed):
            decisions = self._decisions_at(None)
            yield from master.resume(self._root_basis)
            yield from master.solve(decisions, self.root_bound, self._incumbent.cutoff)
            yield from self._fix_pairs(master, decisions, gap)

    def _fix_pairs(self, master: Master, decisions: Decisions, gap: float) -> Iterator[None]:
        gap = min(gap, self._incumbent.cutoff + 1 - master.priced)
        if gap > 0 and not self.finished:
            free, reduced = yield from master.reduced_costs(decisions, gap)
            self.fixing_bounds[free] = np.maximum(self.fixing_bounds[free], master.priced + reduced)
            self.has_fixed = True

    def dive(self, master: Master) -> Iterator[None]:
        """A diving heuristic: fixes the LP's largest fractional column and solves again, until it is a cover.

        To save solves it fixes several fractional columns at once, and backtracks only a few times.
        """
        decisions, bound, incumbent, backtracks = (
            self._decisions_at(None),
            self.root_bound,
            self._incumbent,
            0,
        )
        before: tuple[Decisions, float, int] | None = None
        while not self.finished:
            bound = yield from master.solve(decisions, bound, incumbent.cutoff)
            if bound > incumbent.cutoff or not master.solved:
                if before is None or (backtracks := backtracks + 1) > master.dive_backtracks:
                    return
                decisions, bound, pair = before
                decisions.pair[pair], before = FORBIDDEN, None
                continue
            members, values = master.taken()
            fractional = (values < 1 - INTEGRALITY).nonzero()[0]
            if self._offer_if_integral(master) or len(fractional) == 0:
                return
            undecided = decisions.copy()
            largest = fractional[(-values[fractional]).argsort()[: 1 + len(fractional) // master.dive_pace]]
            for column in [largest[0], *largest[1:][values[largest[1:]] > 0.5]]:
                for pair in members.row(column):
                    if decisions.pair[pair] == FREE:
                        before = (undecided, bound, pair)
                        decide(self.pairs, decisions, pair, True)
            if before is None or before[0] is not undecided:
                return

    def explore(self, master: Master) -> Iterator[None]:
        """Works on open nodes until none is left in any thread."""
        while not self.finished:
            with self._lock:
                node = heapq.heappop(self._open)[2] if self._open else None
                if node is not None:
                    self._busy[id(master)] = node.bound
            if node is not None:
                yield from self._plunge(master, node)
                with self._lock:
                    del self._busy[id(master)]
            yield

    def _plunge(self, master: Master, node: _Node) -> Iterator[None]:
        decisions, incumbent, waiting = self._decisions_at(node), self._incumbent, []
        while True:
            children = yield from self._expand(master, node, decisions)
            if children:
                waiting.append(children[1])
                node = children[0]
            with self._lock:
                may_queue = len(self._open) < _MOST_OPEN_NODES
                while may_queue and waiting:
                    heapq.heappush(self._open, (waiting[-1].bound, next(self._order), waiting.pop()))
                least = self._open[0][0] if self._open else node.bound
                if (
                    children
                    and may_queue
                    and node.bound > least + _PLUNGE_DEPTH * (incumbent.cutoff + 1 - least)
                ):
                    heapq.heappush(self._open, (node.bound, next(self._order), node))
                    return
                self._busy[id(master)] = min(each.bound for each in (node, *waiting))
            if children:
                decide(self.pairs, decisions, node.choice, node.take)
                node.basis = None
            elif waiting:
                node = waiting.pop()
                decisions = self._decisions_at(node)
            else:
                return

    def _expand(
        self, master: Master, node: _Node, decisions: Decisions
    ) -> Generator[None, None, list[_Node]]:
        """Solves a node. Returns its two children, the more promising first, or none if it is done with."""
        incumbent, basis, node.basis = self._incumbent, node.basis, None
        if node.bound > incumbent.cutoff:
            return []
        if basis is not None:
            yield from master.resume(basis)
        self.nodes += 1
        incumbent.steps += 1
        node.bound = yield from master.solve(decisions, node.bound, incumbent.cutoff)
        if node.bound > incumbent.cutoff:
            return []
        choices, shares = shares_of(self.pairs, *master.taken())
        fractional = (shares > INTEGRALITY) & (shares < 1 - INTEGRALITY)
        if master.solved and fractional.any():
            choice, take = yield from self._branch(
                master, node, decisions, choices[fractional], shares[fractional]
            )
        else:
            self._offer_if_integral(master)
            choice, take = self._any_choice(decisions, choices[choices < len(self.pairs)]), True
        if choice < 0 or node.bound > incumbent.cutoff:
            return []
        basis = master.pool.basis()
        if len(self._open) * (25 * len(basis.keys) + basis.teams.items.nbytes) > _BASIS_BYTES:
            basis = None
        return [_Node(node.bound, node, choice, each, basis=basis) for each in (take, not take)]

    def _branch(
        self, master: Master, node: _Node, decisions: Decisions, choices: np.ndarray, shares: np.ndarray
    ) -> Generator[None, None, tuple[int, bool]]:
        cutoff = self._incumbent.cutoff
        if self.nodes % _FIXES_EVERY == 0:
            gap = cutoff + 1 - master.priced
            free, reduced = yield from master.reduced_costs(decisions, gap, exact=False)
            ruled_out = free[master.priced + reduced > cutoff].astype(np.int32)
            node.ruled_out = ruled_out if len(ruled_out) * self.nodes < 5_000_000 else None  # for memory
            decisions.pair[ruled_out] = FORBIDDEN
        return (yield from self._brancher.choose(master, choices, shares, cutoff))

    def _any_choice(self, decisions: Decisions, preferred: np.ndarray) -> int:
        """A free pair to branch on where the LP gives no lead; -1 if the forced pairs settle the node.

        This keeps the search exact when rounding error, or pricing cut short, leaves a bound too weak.
        """
        forced = (decisions.pair == FORCED).nonzero()[0]
        if self.pairs.is_cover(forced):
            self._incumbent.offer(self.pairs.assignment(forced))
            if self.pairs.is_final(forced):
                return -1
        is_free = (decisions.pair == FREE) & self.pairs.real  # the artificial pairs follow from these
        free = np.concatenate([preferred[is_free[preferred]], is_free.nonzero()[0]])
        return int(free[0]) if len(free) else -1

    def _offer_if_integral(self, master: Master) -> bool:
        members, values = master.taken()
        if not master.solved or (values < 1 - INTEGRALITY).any():
            return False
        if self.pairs.terms.exist and not self.pairs.is_cover(
            members.items
        ):  # large weights outgrow the tolerance
            return False
        self._incumbent.offer(self.pairs.assignment(members.items))
        return True

    def _decisions_at(self, node: _Node | None) -> Decisions:
        decisions = Decisions.none(self.pairs)
        decisions.pair[self.fixing_bounds > self._incumbent.cutoff] = FORBIDDEN
        path = []
        while node is not None:
            path.append(node)
            node = node.parent
        for step in reversed(path):
            if step.choice >= 0:
                decide(self.pairs, decisions, step.choice, step.take)
            if step.ruled_out is not None:
                decisions.pair[step.ruled_out] = FORBIDDEN
        return decisions
