"""What `auto` does, and in which order: presolve, a first cover, Lagrangian ascent, then branch and price.

Local search and neighbourhood search run beside the tree. A task's share is its weight in a thread's time:
1 for the bound at first, 0.4 for local search and 0.5 for neighbourhoods. Their delays let an easy instance
be proven before any heuristic is set up.
"""

from collections.abc import Generator, Iterator
from contextlib import suppress

import numpy as np

from gscp_tui.solvers.auto import highs, shares
from gscp_tui.solvers.auto.column_pool import MOST_ROWS, TooLarge
from gscp_tui.solvers.auto.deep_master import DeepMaster
from gscp_tui.solvers.auto.exact import master_for
from gscp_tui.solvers.auto.highs import BooleanForm
from gscp_tui.solvers.auto.incumbent import Incumbent
from gscp_tui.solvers.auto.master import Master, TooSlow
from gscp_tui.solvers.auto.neighbourhoods import Neighbourhoods
from gscp_tui.solvers.auto.scheduler import Scheduler
from gscp_tui.solvers.auto.stages import Stages
from gscp_tui.solvers.auto.tree import Tree
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.events import Event, Note
from gscp_tui.solvers.formulation import Formulation
from gscp_tui.solvers.local.deep import deep_guide
from gscp_tui.solvers.local.guide import NO_PAIRS, Guide
from gscp_tui.solvers.mip.process import HighsProcess
from gscp_tui.solvers.relax.deep import deep_relaxation
from gscp_tui.solvers.relax.pairs import Pairs
from gscp_tui.solvers.relax.relaxation import Relaxation, in_thread
from gscp_tui.solvers.relax.rough_lp import RoughLp

_LEAST_GUIDED_GAP = 1.5
"""In a pair's mean cost. Reduced costs up to a wider gap give better cores, and take longer."""
_QUICK_ROOT = 14
"""Rounds of pricing after a rough ascent. Where a root needs more, as among copies, a full one pays."""
_RESTARTS, _MANY_PAIRS = 4, 100_000
"""Quick searches for the last step to a proof, on so many pairs that a core is slow to set up."""
_MOST_RUNS = 40
"""Of the rough LP. Most settle in under ten."""
LONGEST_WAIT = 1.5
"""Seconds that local search waits for the ascent. Longer gives it better prices, and delays its covers."""
_FINE_BOUND = 5000
"""In cost steps. Nine late rounds of ascent add about 0.02% to a bound, which below this is under a step."""


class Strategy:
    """Each thread has a scheduler. The first starts the work, and hands out the rest."""

    _NEIGHBOURHOODS_SHARE = 0.5
    _FORM = BooleanForm
    _SMALL_LP = 1500
    """Under this many rows, the master LP starts from a rough ascent."""

    def __init__(
        self, formulation: Formulation, incumbent: Incumbent, schedulers: list[Scheduler], seed: int
    ) -> None:
        self._formulation, self._incumbent = formulation, incumbent
        self._schedulers, self._seed = schedulers, seed
        self._complete, self._lp_is_tight, self._ascended = True, False, False
        self._guide: Guide | None = None
        self._deep_guide: Guide | None = None
        self._tree: Tree | None = None
        self._deep_tree: Tree | None = None
        """A second tree, by group, where the first relaxes the covering rows."""
        schedulers[0].add("bound", self._start(), 1.0)

    def publish_bound(self) -> None:
        for tree in (self._tree, self._deep_tree):
            if tree is not None:
                self._prove(tree.bound)

    def _prove(self, bound: float) -> None:
        if self._complete:
            self._incumbent.prove(bound)

    def _start(self) -> Iterator[None]:
        incumbent = self._incumbent
        relaxation, cover, self._complete, bound = yield from self._formulation.presolve()
        if cover is not None:
            incumbent.offer(cover)
        incumbent.prove(bound)
        if relaxation is None or incumbent.closed:
            return
        pairs, rows = relaxation.pairs, "capacity" if relaxation.need_duals is None else "covering"
        if self._complete:
            incumbent.expect_at_most(pairs.offset + pairs.dearest)
        incumbent.notes.append(Note(Event.RELAXATION_CHOSEN, len(pairs), pairs.places, rows))
        self._lp_is_tight = self._is_lp_tight(relaxation)
        self._add_tasks(relaxation)
        if incumbent.cover is None:
            yield from self._find_any_cover(relaxation, self._seed, effort=1)
        if incumbent.cover is None:
            self._schedulers[-1].add("any cover", self._insist_on_a_cover(relaxation), 1.0, delay=0.1)
        if pairs.needs.rows > 1 and len(pairs) <= highs.MOST_PAIRS:
            self._schedulers[0].add("prices", self._guide_by(relaxation), 1.0, delay=LONGEST_WAIT)
        was_rough = yield from self._ascend_before_lp(relaxation)
        self._ascended = True
        if incumbent.closed:
            return
        is_close = incumbent.cost - relaxation.bound < 2  # then a better cover is all that a proof lacks
        for attempt in range(_RESTARTS if is_close and len(pairs) > _MANY_PAIRS else 0):
            yield from self._find_any_cover(relaxation, self._seed + 1000 + attempt, effort=1)
            if incumbent.closed:
                return
        self._schedulers[0].add("prices", self._guide_by(relaxation), 1.0, delay=0.02 if is_close else 0.15)
        if rows == "covering" and pairs.needs.rows > 1:
            self._schedulers[-1].add("by group", self._price_deeply(relaxation), 2.0, delay=0.01)
        try:
            yield from self._branch(relaxation, _QUICK_ROOT if was_rough else None)
        except TooLarge:
            incumbent.notes.append(Note(Event.NO_TREE))
            yield from self._find_any_cover(relaxation, self._seed, effort=1)  # now with good prices
            yield from self._guide_by(relaxation)
            self._schedulers[0].set_share("bound", 0.1)
            for _ in range(4):
                yield from self._ascend(relaxation, 18)
                yield from self._guide_by(relaxation)

    def _is_lp_tight(self, relaxation: Relaxation) -> bool:
        return highs.lp_is_tight(relaxation.pairs, sizes=0)

    def _add_tasks(self, relaxation: Relaxation) -> None:
        """Any that work beside the bound from the start. Most proofs come before their first turn."""
        scheduler, delay = self._schedulers[0], highs.DELAY / (10 if self._lp_is_tight else 1)
        scheduler.add("HiGHS", self._ask_highs(scheduler, relaxation), 1.0, delay)

    def _ask_highs(self, scheduler: Scheduler, relaxation: Relaxation) -> Iterator[None]:
        if is_small := len(relaxation.pairs) <= highs.MOST_PAIRS:
            HighsProcess.prepare()
        form = self._FORM(relaxation, self._incumbent, self._seed)
        stages = Stages(relaxation, self._incumbent, form)
        scheduler.set_share("HiGHS", 3.0 if self._lp_is_tight else 1.0)
        if self._suits_rough_lp(relaxation.pairs):
            yield from self._solve_roughly(relaxation, form, stages)
        for _ in HighsProcess.until_ready() if is_small else ():
            scheduler.postpone("HiGHS", 0.01)
            yield
        while not stages.finished:
            yield from stages.fix_pairs(self._tree, self._ascended)
            if not stages.choose(self._most_pairs_for_highs()):
                scheduler.postpone("HiGHS", 0.2)
            else:
                yield from stages.take_turn()
                self._prove(stages.bound)
                scheduler.set_share("HiGHS", self._share_of_highs(stages, relaxation))
            yield

    def _most_pairs_for_highs(self) -> int:
        return highs.MOST_PAIRS

    def _suits_rough_lp(self, pairs: Pairs) -> bool:
        return self._lp_is_tight and len(pairs) <= highs.MOST_PAIRS

    def _solve_roughly(self, relaxation: Relaxation, form: BooleanForm, stages: Stages) -> Iterator[None]:
        """Where the Boolean LP is tight, it has the best prices long before an ascent or a master LP.

        It stops within 1% of the gap, or once it is clear that another bound is the better one. A slow one
        gives local search its prices on the way.
        """
        pairs, incumbent = relaxation.pairs, self._incumbent
        program, order = yield from in_thread(40 * len(pairs), form.program)
        lp, began = RoughLp(program), clock()

        def hand_over() -> Iterator[None]:
            fixing, values = np.full(len(pairs), -np.inf), np.zeros(len(pairs))
            fixing[order] = pairs.offset + lp.fixing_bounds[: len(order)]
            values[order] = lp.values[: len(order)]
            stages.learn_from_lp(bound, fixing, values)
            relaxation.lp_reduced_costs = (fixing - bound).clip(0)
            if bound > relaxation.bound:
                yield from self._take_prices(relaxation, form.multipliers(lp.duals), bound)
                self._prove(relaxation.bound)
                if not incumbent.closed:
                    yield from self._guide_by(relaxation)

        for run in range(_MOST_RUNS):
            yield from lp.run()
            self._prove(bound := pairs.offset + lp.bound)
            if self._tree is not None and self._tree.has_root:
                return
            doubt, gap = abs(lp.objective - lp.bound), min(incumbent.cutoff + 1 - bound, 0.02 * bound)
            if run and doubt < max(0.01 * gap, relaxation.bound - bound - doubt):
                break
            if relaxation.lp_reduced_costs is None and doubt < 0.1 * bound and clock() > began + LONGEST_WAIT:
                yield from hand_over()
        yield from hand_over()

    def _take_prices(self, relaxation: Relaxation, duals: np.ndarray, bound: float) -> Iterator[None]:
        yield from relaxation.evaluate(duals)

    def _share_of_highs(self, stages: Stages, relaxation: Relaxation) -> float:
        """From the ascent to a tree's first branch nothing else closes a gap, so it gets more for a while."""
        trees = [tree for tree in (self._tree, self._deep_tree) if tree is not None]
        own = max([relaxation.bound, *(tree.bound for tree in trees)])
        share = shares.of_highs(stages.claimed or None, own, self._incumbent.cutoff, stages.size)
        share = (min(share, 1.5) if stages.is_core else share) * (3 if self._lp_is_tight else 1)
        if any(tree.nodes for tree in trees) or not (self._ascended or self._lp_is_tight):
            return share
        return max(share, 6 * min(1, 8000 / max(stages.size, 1)) / (1 + stages.seconds / 2))

    def _price_deeply(self, covering: Relaxation) -> Iterator[None]:
        """Gives the stronger bound a second tree, if the groups can be priced at all."""
        pairs = covering.pairs
        if (relaxation := (yield from deep_relaxation(covering))) is not None:
            self._incumbent.notes.append(Note(Event.RELAXATION_CHOSEN, len(pairs), pairs.places, "capacity"))
            self._schedulers[-1].set_share("by group", 4.0)
            yield from self._ascend(relaxation, 3)
            if self._guide is not None:
                self._deep_guide = deep_guide(self._guide, relaxation)
            with suppress(TooLarge):
                master = master_for(relaxation, self._seed)
                assert isinstance(master, DeepMaster)
                self._deep_tree = Tree(pairs, self._incumbent, relaxation.bound)
                master.hurried = True
                yield from self._deep_tree.dive(master)
                master.hurried = False
                yield from self._grow(self._deep_tree, master, relaxation, "by group", self._schedulers[::-1])
                return
            yield from self._ascend(relaxation, 36)

    def _new_neighbourhoods(self, rng: np.random.Generator) -> Neighbourhoods:
        return Neighbourhoods(self._incumbent, rng)

    def _find_any_cover(self, relaxation: Relaxation, seed: int, effort: int) -> Iterator[None]:
        found = yield from self._formulation.any_cover(relaxation, seed, effort)
        if found is not None:
            self._incumbent.offer(relaxation.pairs.assignment(found))

    def _insist_on_a_cover(self, relaxation: Relaxation) -> Iterator[None]:
        """With the prices of the moment and growing effort, until local search takes over."""
        effort = 1
        while self._incumbent.cover is None and self._guide is None:
            effort *= 2
            yield from self._find_any_cover(relaxation, self._seed + effort, effort)
            yield

    def _ascend(self, relaxation: Relaxation, rounds: int, roughly: bool = False) -> Iterator[None]:
        for _ in relaxation.ascend_roughly(rounds) if roughly else relaxation.ascend(rounds):
            self._prove(relaxation.bound)
            if self._incumbent.closed:
                return
            yield
        self._prove(relaxation.bound)

    def _ascend_before_lp(self, relaxation: Relaxation) -> Generator[None, None, bool]:
        """A small master LP finishes the ascent faster than more rounds would. Before a large one the ascent
        goes on while nine rounds close a tenth of the gap, and that is over a cost step. Returns whether
        the ascent was rough."""
        incumbent, pairs = self._incumbent, relaxation.pairs
        rows = pairs.needs.rows + (pairs.places if incumbent.cover is None else len(incumbent.cover))
        if relaxation.need_duals is not None:
            yield from self._ascend(relaxation, 18)
            return False
        roughly = rows < self._SMALL_LP
        yield from self._ascend(relaxation, (6 if roughly else 9) * (1 if rows < 350 else 2), roughly)
        gain = np.inf if relaxation.bound > _FINE_BOUND else 0.0
        while 500 < rows < 3 * MOST_ROWS and 1 < 0.1 * (incumbent.cutoff - relaxation.bound) < gain:
            before = relaxation.bound
            yield from self._ascend(relaxation, 9)
            gain = relaxation.bound - before
        return roughly

    def _guide_by(self, relaxation: Relaxation, duals: np.ndarray | None = None) -> Iterator[None]:
        """Gives the local searches the best prices, and starts them the first time."""
        if duals is not None:
            yield from relaxation.evaluate(duals)
        gap = max(self._incumbent.cutoff + 1 - relaxation.bound, _LEAST_GUIDED_GAP * relaxation.unit)
        guide = yield from self._formulation.guide_by(relaxation, gap)
        first, self._guide = self._guide is None, guide
        for number, scheduler in enumerate(self._schedulers if first else []):
            rng = np.random.default_rng([self._seed, number])
            scheduler.add("local search", self._search_locally(scheduler, relaxation, rng), 0.4)

    def _branch(self, relaxation: Relaxation, most_rounds: int | None = None) -> Iterator[None]:
        master = master_for(relaxation, self._seed)
        self._tree = Tree(relaxation.pairs, self._incumbent, relaxation.bound)
        try:
            yield from self._grow(self._tree, master, relaxation, "bound", self._schedulers, most_rounds)
        except TooSlow:
            yield from self._ascend(relaxation, 18)
            yield from self._branch(relaxation)

    def _grow(
        self,
        tree: Tree,
        master: Master,
        relaxation: Relaxation,
        task: str,
        schedulers: list[Scheduler],
        most_rounds: int | None = None,
    ) -> Iterator[None]:
        """Runs as this task of the first scheduler, and adds one of that name to the others."""
        gap = 2 * relaxation.unit
        yield from tree.solve_root(master, 0.0 if master.has_teams else gap, most_rounds)
        self.publish_bound()
        if not tree.finished and tree is self._tree:
            schedulers[0].add("prices", self._guide_by(relaxation, master.duals()), 1.0, delay=0.15)
        clones = [master.clone() for _ in schedulers[1:] if not tree.finished]
        for scheduler, clone in zip(schedulers[1:], clones, strict=False):
            scheduler.add(task, self._explore(scheduler, tree, clone, task), 1.0, delay=0.05)
        yield from tree.dive_and_fix(master, gap)
        if not tree.finished:
            self._incumbent.notes.append(Note(Event.BRANCHING))
            yield from self._explore(schedulers[0], tree, master, task)

    def _explore(self, scheduler: Scheduler, tree: Tree, master: Master, task: str) -> Iterator[None]:
        """If an LP outgrows its room, that thread's node stays open, and its bound stays in force."""
        nodes = 0
        try:
            for _ in tree.explore(master):
                if tree.nodes > nodes:
                    nodes = tree.nodes
                    scheduler.set_share(task, shares.of_tree(tree, self._incumbent))
                yield
        except TooLarge:
            self._incumbent.notes.append(Note(Event.LP_TOO_LARGE))

    def _search_locally(
        self, scheduler: Scheduler, relaxation: Relaxation, rng: np.random.Generator
    ) -> Iterator[None]:
        """Each search is 30% longer than the last, as the right length is unknown. Three in ten start afresh
        for variety, the rest from the incumbent. Neighbourhoods join in once there is one."""
        incumbent, pairs, effort, gain = self._incumbent, relaxation.pairs, 1.0, 0.0
        scheduler.set_share("local search", shares.of_local_search(incumbent.cost, incumbent))
        while self._guide is not None:
            if incumbent.cover is None:
                yield from self._find_any_cover(relaxation, int(rng.integers(2**62)), int(2 * effort))
            if incumbent.cover is not None and "neighbourhoods" not in scheduler:
                scheduler.add(
                    "neighbourhoods", self._search_neighbourhoods(rng), self._NEIGHBOURHOODS_SHARE, delay=0.2
                )
            start = (
                NO_PAIRS
                if incumbent.cover is None or rng.random() < 0.3
                else pairs.chosen_by(incumbent.cover)
            )
            work = int(min(effort * min(20_000 * pairs.places, 3e8), 4e9))
            guide = self._deep_guide if self._deep_guide and rng.random() < 0.6 else self._guide
            for found in guide.improve(rng, start, incumbent.cutoff, work):
                if found is not None:
                    before = incumbent.cost
                    incumbent.offer(pairs.assignment(found))
                    gain += before - incumbent.cost if before < np.inf else 0.0
                    scheduler.set_share("local search", shares.of_local_search(gain, incumbent))
                yield
            gain /= 2
            scheduler.set_share("local search", shares.of_local_search(gain, incumbent))
            effort = min(1.3 * effort, 1000.0)
            incumbent.steps += self._tree is None

    def _search_neighbourhoods(self, rng: np.random.Generator) -> Iterator[None]:
        neighbourhoods = self._new_neighbourhoods(rng)
        while self._guide is not None and self._incumbent.cover is not None:
            yield from neighbourhoods.search_one(self._guide, self._incumbent.cover)
            yield
