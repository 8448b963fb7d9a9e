"""What `auto` does, and in which order."""

from collections.abc import Iterator

import numpy as np

from gscp_tui.solvers.auto.columns import TooLarge
from gscp_tui.solvers.auto.exact import master_for
from gscp_tui.solvers.auto.ledger import Ledger
from gscp_tui.solvers.auto.master import Master
from gscp_tui.solvers.auto.neighbourhoods import Neighbourhoods
from gscp_tui.solvers.auto.tasks import Tasks
from gscp_tui.solvers.auto.tree import Tree
from gscp_tui.solvers.events import Event, Note
from gscp_tui.solvers.local.guide import NO_PAIRS, Guide, any_cover, guide_by
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.relax.choice import open_problem
from gscp_tui.solvers.relax.relaxation import Relaxation


class Plan:
    """Each lane is the tasks of one thread. The first lane starts the work, and hands out the rest."""

    def __init__(self, problem: Problem, ledger: Ledger, lanes: list[Tasks], seed: int) -> None:
        self._problem, self._ledger, self._lanes, self._seed = problem, ledger, lanes, seed
        self._complete = True
        self._guide: Guide | None = None
        self._tree: Tree | None = None
        lanes[0].add("bound", self._start(), 1.0)

    def publish_bound(self) -> None:
        if self._tree is not None:
            self._prove(self._tree.bound)

    def _prove(self, bound: float) -> None:
        if self._complete:
            self._ledger.prove(bound)

    def _start(self) -> Iterator[None]:
        ledger = self._ledger
        relaxation, cover, self._complete, bound = yield from open_problem(self._problem)
        if cover is not None:
            ledger.offer(cover)
        ledger.prove(bound)
        if relaxation is None:
            return
        pairs, kind = relaxation.pairs, "group" if relaxation.worths is None else "need"
        if self._complete:
            ledger.expect_at_most(pairs.offset + pairs.dearest)
        ledger.notes.append(Note(Event.RELAXATION_CHOSEN, len(pairs), len(pairs.needs.items), kind))
        if ledger.cover is None:
            yield from self._find_any_cover(relaxation, self._seed, effort=1)
        yield from self._ascend(relaxation, 9 if pairs.needs.rows < 150 and kind == "group" else 18)
        if ledger.closed:
            return
        self._lanes[0].add("prices", self._guide_by(relaxation), 1.0, delay=0.15)
        try:
            yield from self._branch(relaxation)
        except TooLarge:
            ledger.notes.append(Note(Event.NO_TREE))
            self._lanes[0].add("prices", self._guide_by(relaxation), 1.0)
            self._lanes[0].set_share("bound", 0.3)
            for _ in range(4):
                yield from self._ascend(relaxation, 18)
                yield from self._guide_by(relaxation)

    def _find_any_cover(self, relaxation: Relaxation, seed: int, effort: int) -> Iterator[None]:
        found = yield from any_cover(relaxation.pairs, relaxation.prices, relaxation.worths, seed, effort)
        if found is not None:
            self._ledger.offer(relaxation.pairs.assignment(found))

    def _ascend(self, relaxation: Relaxation, rounds: int) -> Iterator[None]:
        for _ in relaxation.ascend(rounds):
            self._prove(relaxation.bound)
            yield
        self._prove(relaxation.bound)

    def _guide_by(self, relaxation: Relaxation, duals: np.ndarray | None = None) -> Iterator[None]:
        """Gives the local searches the best prices, and starts them the first time."""
        if duals is not None:
            yield from relaxation.evaluate(duals)
        guide = yield from guide_by(relaxation)
        first, self._guide = self._guide is None, guide
        for number, lane in enumerate(self._lanes if first else []):
            rng = np.random.default_rng([self._seed, number])
            lane.add("local search", self._search_locally(lane, relaxation, rng), 0.4)

    def _branch(self, relaxation: Relaxation) -> Iterator[None]:
        master = master_for(relaxation, self._seed)
        self._tree = tree = Tree(relaxation.pairs, self._ledger, relaxation.bound)
        yield from tree.solve_root(master, 2 * relaxation.unit)
        self.publish_bound()
        if not tree.finished:
            self._lanes[0].add("prices", self._guide_by(relaxation, master.duals()), 1.0, delay=0.015)
        twins = [
            master.twin(self._seed + number) for number in range(1, len(self._lanes)) if not tree.finished
        ]
        for lane, twin in zip(self._lanes[1:], twins, strict=False):
            lane.add("bound", self._explore(lane, tree, twin), 1.0, delay=0.05)
        yield from tree.dive(master)
        if not tree.finished:
            self._ledger.notes.append(Note(Event.BRANCHING))
            yield from self._explore(self._lanes[0], tree, master)

    def _explore(self, lane: Tasks, tree: Tree, master: Master) -> Iterator[None]:
        """The tree's share of the time grows with the part of the root's gap that it has closed.

        If an LP outgrows its room, that thread's node stays open, and its bound stays in force.
        """
        root, nodes = tree.root_bound, 0
        try:
            for _ in tree.explore(master):
                if tree.nodes > nodes:
                    nodes, gap = tree.nodes, max(self._ledger.cutoff - root, 1.0)
                    hope = max(tree.bound - root, 0.0) / gap + (gap < 0.1 * root) / (1 + nodes / 3)
                    hope = 0.3 if self._ledger.cover is None else hope  # the tree alone can rule all out
                    lane.set_share("bound", min(max(10 * hope**1.5, 0.15), 5.0))
                yield
        except TooLarge:
            self._ledger.notes.append(Note(Event.LP_TOO_LARGE))

    def _search_locally(
        self, lane: Tasks, relaxation: Relaxation, rng: np.random.Generator
    ) -> Iterator[None]:
        """Ever longer searches, mostly from the best cover. Neighbourhoods join in once there is one."""
        ledger, pairs, effort = self._ledger, relaxation.pairs, 1.0
        while self._guide is not None:
            if ledger.cover is None:
                yield from self._find_any_cover(relaxation, int(rng.integers(2**62)), int(2 * effort))
            if ledger.cover is not None and "neighbourhoods" not in lane:
                lane.add("neighbourhoods", self._search_neighbourhoods(rng), 0.5, delay=0.2)
            start = NO_PAIRS if ledger.cover is None or rng.random() < 0.3 else pairs.chosen_by(ledger.cover)
            work = min(int(effort * 20_000 * len(pairs.needs.items)), 2 * 10**9)
            for found in self._guide.improve(rng, start, ledger.cutoff, work):
                if found is not None:
                    ledger.offer(pairs.assignment(found))
                yield
            effort = min(1.3 * effort, 1000.0)
            ledger.steps += self._tree is None

    def _search_neighbourhoods(self, rng: np.random.Generator) -> Iterator[None]:
        neighbourhoods = Neighbourhoods(self._ledger, rng)
        while self._guide is not None and self._ledger.cover is not None:
            yield from neighbourhoods.search_one(self._guide, self._ledger.cover)
            yield
