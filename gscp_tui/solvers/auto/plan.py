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
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.local.guide import Guide, first_cover, guide_by
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.relax.choice import relax
from gscp_tui.solvers.relax.pairs import Pairs, useful_pairs
from gscp_tui.solvers.relax.relaxation import Relaxation
import os
DBG=os.environ.get("DBG")


class Plan:
    """Each lane is the tasks of one thread. The first lane starts the work, and hands out the rest."""

    def __init__(self, problem: Problem, ledger: Ledger, lanes: list[Tasks], seed: int) -> None:
        self._problem, self._ledger, self._lanes, self._seed = problem, ledger, lanes, seed
        self._complete = True
        """Whether every useful pair is there. If not, the bounds on these pairs prove nothing."""
        self._guide: Guide | None = None
        self._tree: Tree | None = None
        self._began = clock()
        lanes[0].add("bound", self._start(), 1.0)

    def publish_bound(self) -> None:
        if self._tree is not None:
            self._prove(self._tree.bound)

    def _prove(self, bound: float) -> None:
        if self._complete:
            self._ledger.prove(bound)

    def _start(self) -> Iterator[None]:
        ledger = self._ledger
        everything, self._complete = useful_pairs(self._problem)
        yield
        pairs = everything.presolved()
        if pairs is None or len(pairs.needs.items) == 0:
            if pairs is not None:
                ledger.offer(pairs.settled)
            self._prove(np.inf)
            return
        ledger.expect_at_most(pairs.offset + pairs.dearest if self._complete else np.inf)
        relaxation = relax(pairs)
        kind = "group" if relaxation.worths is None else "need"
        ledger.notes.append(f"presolve left {len(pairs):,} pairs for {len(pairs.needs.items):,} needs; bounding by {kind}")
        yield
        if (found := (yield from first_cover(relaxation, self._seed))) is not None:
            ledger.offer(pairs.genes(found))
        yield from self._ascend(relaxation, 9 if pairs.needs.rows < 150 and kind == "group" else 18)
        if ledger.closed:
            return
        for number, lane in enumerate(self._lanes):
            rng = np.random.default_rng([self._seed, number])
            lane.add("local search", self._search_locally(lane, relaxation, rng), 0.3, delay=0.02)
            lane.add("neighbourhoods", self._search_neighbourhoods(lane, rng), 0.3, delay=0.3)
        try:
            yield from self._branch(relaxation)
        except TooLarge:
            ledger.notes.append("too large for a tree search; going on with prices and local search")
            for _ in range(5):
                yield from self._ascend(relaxation, 18)
                self._guide = yield from guide_by(relaxation)

    def _ascend(self, relaxation: Relaxation, rounds: int) -> Iterator[None]:
        for _ in relaxation.ascend(rounds):
            self._prove(relaxation.bound)
            yield
        self._prove(relaxation.bound)

    def _branch(self, relaxation: Relaxation) -> Iterator[None]:
        ledger = self._ledger
        master, tree = master_for(relaxation, self._seed), Tree(relaxation.pairs, ledger, relaxation.bound)
        self._tree = tree
        bound = yield from tree.solve_root(master, relaxation.bound)
        if DBG: print('root',clock()-self._began,relaxation.bound,bound,ledger.cost,master.columns.lp.count)
        self.publish_bound()
        yield from tree.dive(master, bound)
        if DBG: print('dive',clock()-self._began,ledger.cost)
        if tree.finished:
            return
        ledger.notes.append("the LP leaves a gap; branching")
        for number, lane in enumerate(self._lanes[1:], 1):
            lane.add("bound", self._explore(tree, master.twin(self._seed + number)), 1.0, delay=0.05)
        if relaxation.bound < bound:
            self._lanes[0].add("prices", self._refine(relaxation), 0.3, delay=0.1)
        yield from self._explore(tree, master)

    def _refine(self, relaxation: Relaxation) -> Iterator[None]:
        yield from self._ascend(relaxation, 24)
        self._guide = yield from guide_by(relaxation)

    def _explore(self, tree: Tree, master: Master) -> Iterator[None]:
        """If an LP outgrows its room, that thread's node stays open, and its bound stays in force."""
        try:
            yield from tree.explore(master)
        except TooLarge:
            self._ledger.notes.append("an LP has grown too large; going on with local search")

    def _search_locally(self, lane: Tasks, relaxation: Relaxation, rng: np.random.Generator) -> Iterator[None]:
        if lane is self._lanes[0]:
            self._guide = yield from guide_by(relaxation)
        while self._guide is None:
            yield
        ledger, pairs = self._ledger, relaxation.pairs
        work, patience = 20_000 * len(pairs.needs.items), _Patience(lane, "local search", ledger)
        while True:
            afresh = ledger.genes is None or rng.random() < 0.3
            start = np.zeros(0, np.int64) if afresh else self._best_among(pairs)
            for found in self._guide.improve(rng, start, ledger.cutoff, work, heat=10 ** rng.uniform(-1.3, 0)):
                if found is not None:
                    if DBG: print('ls',round(clock()-self._began,3),pairs.offset+pairs.menu.cost[found].sum(),afresh,work)
                    ledger.offer(pairs.genes(found))
                yield
            work = min(int(work * 1.3), 10**9)
            patience.review()
            ledger.steps += self._tree is None

    def _search_neighbourhoods(self, lane: Tasks, rng: np.random.Generator) -> Iterator[None]:
        ledger = self._ledger
        neighbourhoods, patience = Neighbourhoods(ledger, rng), _Patience(lane, "neighbourhoods", ledger)
        while True:
            if self._guide is not None and ledger.genes is not None:
                best = self._best_among(self._guide.pairs)
                if self._guide.pairs.is_cover(best):
                    yield from neighbourhoods.search_one(self._guide, best)
            patience.review()
            yield

    def _best_among(self, pairs: Pairs) -> np.ndarray:
        genes = self._ledger.genes
        return np.zeros(0, np.int64) if genes is None else pairs.chosen_by(genes)


class _Patience:
    def __init__(self, lane: Tasks, name: str, ledger: Ledger) -> None:
        pass

    def review(self) -> None:
        pass
