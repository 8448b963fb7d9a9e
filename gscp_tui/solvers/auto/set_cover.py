"""The tasks for plain set cover: the swap search, and refinement."""

import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np

from gscp_tui.solvers.auto.board import Board, Milestone
from gscp_tui.solvers.auto.scheduler import Seat
from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.local.partition import best_of_both
from gscp_tui.solvers.local.refinement import Refinement, suits_refinement
from gscp_tui.solvers.local.unicost import SwapRun, is_unicost
from gscp_tui.solvers.pairs import NO_PAIRS, Pairs
from gscp_tui.solvers.threads import in_thread
from gscp_tui.solvers.tree.column_pool import MOST_ROWS


def has_equal_costs(board: Board) -> bool:
    return is_unicost(board.pairs)


def has_telling_lp(board: Board) -> bool:
    return suits_refinement(board.pairs)


def refine(board: Board, seat: Seat) -> Iterator[None]:
    """Walks start afresh and from the incumbent in turn."""
    incumbent, pairs, tuning, rng, in_vain = (
        board.incumbent,
        board.pairs,
        board.parameters.set_cover,
        seat.rng(),
        0,
    )
    share = seat.share * (3 if pairs.places > MOST_ROWS or len(pairs) > tuning.wide * pairs.places else 1)
    for number in itertools.count():
        start = pairs.chosen_by(incumbent.cover) if number % 2 and incumbent.cover else NO_PAIRS
        begin = partial(Refinement, pairs, board.relaxation.fractional, start, rng)
        walk, idle = (yield from in_thread(len(pairs.covers.items), begin)), 0
        while idle < tuning.refinement_patience:
            cost = walk.cost
            yield from walk.step()
            idle = 0 if walk.cost < cost else idle + 1
            if walk.cost < incumbent.cost:
                incumbent.offer(pairs.assignment(walk.cover))
                in_vain = 0
            seat.share = max(tuning.least_share, share / (1 + in_vain / 4))
            yield
        in_vain += 1


def swap(board: Board, seat: Seat) -> Iterator[None]:
    """A run ends when it has gone without a gain for as long as it took to its last, and its patience.

    Each is 20% more patient than the last. Half of them start afresh, the rest from the incumbent.
    """
    incumbent, pairs, tuning, rng = board.incumbent, board.pairs, board.parameters.set_cover, seat.rng()
    patience = tuning.run_patience * len(pairs.covers.items)
    pause, cost, before, gained, due = (
        tuning.report_work * len(pairs.problem.has.items),
        incumbent.cost,
        0,
        0,
        0,
    )
    while True:
        afresh = incumbent.cover is None or (before and rng.random() < 0.5)
        start = NO_PAIRS if afresh or incumbent.cover is None else pairs.chosen_by(incumbent.cover)
        raised = tuning.raised_afresh if afresh and before else 1
        run, reported = SwapRun(pairs, rng, start, before > 0, raised), -1
        for _ in run.search():
            work, over = before + run.work, run.work > 2 * run.work_to_best + patience
            if over or (run.work and run.work_to_best > reported and work >= due):
                reported, due = run.work_to_best, work + pause
                yield from _report(incumbent, pairs, run.best)
            if incumbent.cost < cost:
                cost, gained = incumbent.cost, work
            seat.share = _share_of_swaps(board, work, work - gained)
            yield
            if over:
                break
        before, patience = before + run.work, int(1.2 * patience)


def _report(incumbent: Incumbent, pairs: Pairs, cover: np.ndarray) -> Iterator[None]:
    """Even a cover that is worse than the incumbent may be better in some part."""
    if incumbent.cover is not None:
        cover = yield from best_of_both(pairs, pairs.chosen_by(incumbent.cover), cover)
    if pairs.cost_of(cover) < incumbent.cost:
        incumbent.offer(pairs.assignment(cover))


def _share_of_swaps(board: Board, work: int, idle: int) -> float:
    """As much as the gap has columns, since a tree closes only a few; more where there is no tree."""
    pairs, tuning = board.pairs, board.parameters.set_cover
    share = (board.incumbent.cost - board.incumbent.bound) / max(pairs.arrays.cost[0], 1.0)
    if pairs.places > MOST_ROWS:
        share += tuning.most_share
    share *= min(1.0, tuning.share_patience * len(pairs.covers.items) / (1 + idle))
    most = tuning.most_share if Milestone.GUIDED in board.reached else tuning.ascent_share
    return max(tuning.least_share, min(share, most, work / tuning.work_per_share))
