"""`auto` for one group: the same strategy, with the swap search and refinement as two more tasks."""

import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np

from gscp_tui.solvers.auto.column_pool import MOST_ROWS
from gscp_tui.solvers.auto.scheduler import Scheduler
from gscp_tui.solvers.auto.strategy import LONGEST_WAIT, Strategy
from gscp_tui.solvers.local.guide import NO_PAIRS
from gscp_tui.solvers.local.partition import best_of_both
from gscp_tui.solvers.local.refinement import Refinement, suits_refinement
from gscp_tui.solvers.local.unicost import SwapRun, is_unicost
from gscp_tui.solvers.relax.first_order import FirstOrderRelaxation
from gscp_tui.solvers.relax.pairs import Pairs
from gscp_tui.solvers.relax.relaxation import Relaxation, in_thread

_LEAST_SHARE, _MOST_SHARE = 0.3, 30.0
"""Of the swap search. The other tasks have about 2 together."""
_ASCENT_SHARE = 7.0
"""Its most until the first ascent ends. Less gives a good bound sooner on a large instance."""
_WORK_PER_SHARE = 3_000_000
"""The share can grow by 1 with this much work. More proves easy instances sooner, and delays hard ones."""
_RUN_PATIENCE = 1000
"""Work without a gain, for each entry of the matrix, that ends the first run. Less restarts more often."""
_RAISED_AFRESH = 4
"""Weights raised at a time after a restart. On symmetric instances a few settle sooner than one."""
_SHARE_PATIENCE = 30_000
"""The same, after which the share falls. Less turns to the proof sooner."""
_REPORT_WORK = 20
"""The least work between two reports, for each entry of the problem: each cover is trimmed and verified."""
_REFINEMENT_SHARE, _WIDE = 1.0, 20
"""More finds the best covers sooner, and slows the proof. It is three times this where a proof is unlikely:
with no tree, or with over 20 columns for each row."""
_REFINEMENT_PATIENCE = 50
"""Steps without a gain that end a walk. Each such walk lowers the share, in favour of the proof."""


class SetCoverStrategy(Strategy):
    def _add_tasks(self, relaxation: Relaxation) -> None:
        super()._add_tasks(relaxation)
        self._prove(relaxation.bound)
        pairs = relaxation.pairs
        if is_unicost(pairs):
            for number, scheduler in enumerate(self._schedulers):
                rng = np.random.default_rng([self._seed, number, 1])
                scheduler.add("swaps", self._swap(scheduler, pairs, rng), _LEAST_SHARE, delay=0.004)
        elif pairs.places > MOST_ROWS:
            self._schedulers[0].add("prices", super()._guide_by(relaxation), 1.0, delay=LONGEST_WAIT)

    def _find_any_cover(self, relaxation: Relaxation, seed: int, effort: int) -> Iterator[None]:
        """At equal costs it is the same greedy cover every time."""
        if self._incumbent.cover is None or not is_unicost(relaxation.pairs):
            yield from super()._find_any_cover(relaxation, seed, effort)

    def _guide_by(self, relaxation: Relaxation, duals: np.ndarray | None = None) -> Iterator[None]:
        assert isinstance(relaxation, FirstOrderRelaxation)
        yield from super()._guide_by(relaxation, duals)
        for number, scheduler in enumerate(self._schedulers if suits_refinement(relaxation.pairs) else []):
            if "refinement" not in scheduler:
                rng = np.random.default_rng([self._seed, number, 2])
                scheduler.add(
                    "refinement", self._refine(scheduler, relaxation, rng), _REFINEMENT_SHARE, delay=0.3
                )

    def _refine(
        self, scheduler: Scheduler, relaxation: FirstOrderRelaxation, rng: np.random.Generator
    ) -> Iterator[None]:
        """Walks start afresh and from the incumbent in turn."""
        incumbent, pairs, in_vain = self._incumbent, relaxation.pairs, 0
        is_large = pairs.places > MOST_ROWS or len(pairs) > _WIDE * pairs.places
        share = _REFINEMENT_SHARE * (3 if is_large else 1)
        for number in itertools.count():
            start = pairs.chosen_by(incumbent.cover) if number % 2 and incumbent.cover else NO_PAIRS
            begin = partial(Refinement, pairs, relaxation.fractional, start, rng)
            walk, idle = (yield from in_thread(len(pairs.covers.items), begin)), 0
            while idle < _REFINEMENT_PATIENCE:
                cost = walk.cost
                yield from walk.step()
                idle = 0 if walk.cost < cost else idle + 1
                if walk.cost < incumbent.cost:
                    incumbent.offer(pairs.assignment(walk.cover))
                    in_vain = 0
                scheduler.set_share("refinement", max(_LEAST_SHARE, share / (1 + in_vain / 4)))
                yield
            in_vain += 1

    def _swap(self, scheduler: Scheduler, pairs: Pairs, rng: np.random.Generator) -> Iterator[None]:
        """A run ends when it has gone without a gain for as long as it took to its last, and its patience.

        Each is 20% more patient than the last. Half of them start afresh, the rest from the incumbent.
        """
        incumbent, entries = self._incumbent, len(pairs.covers.items)
        patience, pause = _RUN_PATIENCE * entries, _REPORT_WORK * len(pairs.problem.has.items)
        cost, before, gained, due = incumbent.cost, 0, 0, 0
        while True:
            afresh = incumbent.cover is None or (before and rng.random() < 0.5)
            start = NO_PAIRS if afresh or incumbent.cover is None else pairs.chosen_by(incumbent.cover)
            raised = _RAISED_AFRESH if afresh and before else 1
            run, reported = SwapRun(pairs, rng, start, before > 0, raised), -1
            for _ in run.search():
                work, over = before + run.work, run.work > 2 * run.work_to_best + patience
                if over or (run.work and run.work_to_best > reported and work >= due):
                    reported, due = run.work_to_best, work + pause
                    yield from self._report(pairs, run.best)
                if incumbent.cost < cost:
                    cost, gained = incumbent.cost, work
                scheduler.set_share("swaps", self._share_of_swaps(pairs, work, work - gained))
                yield
                if over:
                    break
            before, patience = before + run.work, int(1.2 * patience)

    def _report(self, pairs: Pairs, cover: np.ndarray) -> Iterator[None]:
        """Even a cover that is worse than the incumbent may be better in some part."""
        incumbent = self._incumbent
        if incumbent.cover is not None:
            cover = yield from best_of_both(pairs, pairs.chosen_by(incumbent.cover), cover)
        if pairs.cost_of(cover) < incumbent.cost:
            incumbent.offer(pairs.assignment(cover))

    def _share_of_swaps(self, pairs: Pairs, work: int, idle: int) -> float:
        """As much as the gap has columns, since a tree closes only a few; more where there is no tree."""
        share = (self._incumbent.cost - self._incumbent.bound) / max(pairs.arrays.cost[0], 1.0)
        if len(pairs.needs.items) > MOST_ROWS:
            share += _MOST_SHARE
        share *= min(1.0, _SHARE_PATIENCE * len(pairs.covers.items) / (1 + idle))
        most = _ASCENT_SHARE if self._guide is None else _MOST_SHARE
        return max(_LEAST_SHARE, min(share, most, work / _WORK_PER_SHARE))
