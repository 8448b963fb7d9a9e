"""The tasks that save hires, where moves from cover to cover do not find the tight packings.

The squeeze is an ejection pool (after Nagata and Bräysy, 2009). A resource is dismissed, and its groups evict
others until all are staffed again. A group that keeps having to evict gets harder to evict itself.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.solvers.auto.board import Board
from gscp_tui.solvers.auto.scheduler import Seat
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.chains import Chains
from gscp_tui.solvers.local.guide import SLICE
from gscp_tui.solvers.pairs import NO_PAIRS, Pairs
from gscp_tui.solvers.threads import in_thread


def has_hires(board: Board) -> bool:
    return board.pairs.rows.has_hires


def has_single_members(board: Board) -> bool:
    if not has_hires(board):
        return False
    from gscp_tui.solvers.local.beliefs import suits_beliefs

    return suits_beliefs(board.pairs)


def squeeze(board: Board, seat: Seat) -> Iterator[None]:
    """Its share falls while it finds nothing, and when other tasks have a better cover."""
    pairs, incumbent, tuning = board.pairs, board.incumbent, board.parameters.hires
    start = NO_PAIRS if incumbent.cover is None else pairs.chosen_by(incumbent.cover)
    chains = yield from _squeezing(pairs, start, seat.rng())
    best, found_at = math.inf, 0
    while True:
        if (found := chains.run(best - 1, SLICE)) is not None:
            best, found_at = pairs.cost_of(found), chains.work_done
            incumbent.offer(pairs.assignment(found))
        idle = (chains.work_done - found_at) / (tuning.patience * len(pairs))
        seat.share = max(tuning.share / (1 + idle**2) * (best <= incumbent.cost), tuning.least_share)
        yield


def propagate_beliefs(board: Board, seat: Seat) -> Iterator[None]:
    """Its runs aim in turn at the bound and just below the best cover, and grow longer. A squeeze mends
    each."""
    from gscp_tui.solvers.local.beliefs import believed_pairs

    pairs, incumbent, tuning, rng = board.pairs, board.incumbent, board.parameters.hires, seat.rng()
    sweeps, aims_low = tuning.first_sweeps, True
    while True:
        aim = incumbent.bound if aims_low or incumbent.cover is None else incumbent.cutoff
        start = yield from believed_pairs(pairs, aim, int(sweeps), rng)
        chains = yield from _squeezing(pairs, start, rng)
        while chains.work_done < tuning.mending * sweeps * len(pairs):
            if (found := chains.run(incumbent.cutoff, SLICE)) is not None:
                incumbent.offer(pairs.assignment(found))
            yield
        sweeps, aims_low = min(sweeps * tuning.growth, tuning.most_sweeps), not aims_low


def _squeezing(pairs: Pairs, start: np.ndarray, rng: np.random.Generator) -> Generator[None, None, Chains]:
    scale, prices = 1 + float(pairs.arrays.cost[pairs.real].mean()), np.zeros(len(pairs.rows.most))
    stream = new_rng(int(rng.integers(2**62)))
    return in_thread(
        4 * len(pairs.terms.rows), lambda: Chains(pairs, prices, scale, start, stream, squeezes=True)
    )
