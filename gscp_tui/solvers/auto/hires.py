"""The task that squeezes hires out of a cover, by an ejection pool (after Nagata and Bräysy, 2009).

A resource is dismissed, and its groups evict others until all are staffed again. A group that keeps having to
evict gets harder to evict itself. This finds the tight packings that moves from cover to cover do not.
"""

from collections.abc import Iterator

import numpy as np

from gscp_tui.solvers.auto.board import Board
from gscp_tui.solvers.auto.scheduler import Seat
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.chains import Chains
from gscp_tui.solvers.local.guide import SLICE
from gscp_tui.solvers.pairs import NO_PAIRS
from gscp_tui.solvers.threads import in_thread


def has_hires(board: Board) -> bool:
    return board.pairs.rows.has_hires


def squeeze(board: Board, seat: Seat) -> Iterator[None]:
    """Its share falls while other tasks hold the best cover, and while it finds none."""
    pairs, incumbent, tuning, rng = board.pairs, board.incumbent, board.parameters.hires, seat.rng()
    start = NO_PAIRS if incumbent.cover is None else pairs.chosen_by(incumbent.cover)
    scale = 1 + float(pairs.arrays.cost[pairs.real].mean())
    stream, prices = new_rng(int(rng.integers(2**62))), np.zeros(len(pairs.rows.most))
    chains = yield from in_thread(
        4 * len(pairs.terms.rows), lambda: Chains(pairs, prices, scale, start, stream, squeezes=True)
    )
    best, found_at = np.inf, 0
    while True:
        if (found := chains.run(best - 1, SLICE)) is not None:
            best, found_at = pairs.cost_of(found), chains.work_done
            incumbent.offer(pairs.assignment(found))
        idle = (chains.work_done - found_at) / (tuning.patience * pairs.places)
        seat.share = tuning.share / (1 + idle) if best <= incumbent.cost else tuning.share_behind
        yield
