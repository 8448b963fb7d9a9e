"""The tasks that look for covers on any instance, and those that give them prices."""

import math
from collections.abc import Iterator

from gscp_tui.solvers.auto import shares
from gscp_tui.solvers.auto.board import Board, Milestone
from gscp_tui.solvers.auto.neighbourhoods import Neighbourhoods
from gscp_tui.solvers.auto.scheduler import Seat
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.local.unicost import is_unicost
from gscp_tui.solvers.pairs import NO_PAIRS
from gscp_tui.solvers.tree.column_pool import MOST_ROWS


def lacks_cover(board: Board) -> bool:
    return board.incumbent.cover is None


def insist_on_a_cover(board: Board, _seat: Seat) -> Iterator[None]:
    """With growing effort, until local search takes over."""
    effort = 1
    while lacks_cover(board) and Milestone.GUIDED not in board.reached:
        effort *= 2
        yield from board.find_any_cover(board.seed + effort, effort)
        yield


def may_ascend_slowly(board: Board) -> bool:
    """Whether the local searches should start on rough prices, rather than wait for the ascent."""
    pairs = board.pairs
    if pairs.needs.rows == 1:
        return len(pairs.counts) > MOST_ROWS and not is_unicost(pairs)
    return len(pairs) <= board.parameters.highs.most_pairs


def guide(board: Board, _seat: Seat) -> Iterator[None]:
    return board.update_guide()


def guide_by_root(board: Board, _seat: Seat) -> Iterator[None]:
    yield from board.relaxation.evaluate(board.root_duals)
    yield from board.update_guide()


def search_locally(board: Board, seat: Seat) -> Iterator[None]:
    incumbent, pairs, local, rng = board.incumbent, board.pairs, board.parameters.local, seat.rng()
    work, effort, gain = min(local.work_per_place * pairs.places, local.most_first_work), 1.0, 0.0
    weight = local.with_rows if pairs.terms.exist else 1.0
    seat.share = weight * shares.of_local_search(incumbent.cost, incumbent)
    while True:
        if incumbent.cover is None:
            yield from board.find_any_cover(int(rng.integers(2**62)), int(2 * effort))
        start = (
            NO_PAIRS
            if incumbent.cover is None or rng.random() < local.afresh
            else pairs.chosen_by(incumbent.cover)
        )
        for found in board.guide.improve(
            rng, start, incumbent.cutoff, int(min(effort * work, local.most_work))
        ):
            if found is not None:
                before = incumbent.cost
                incumbent.offer(pairs.assignment(found))
                gain += before - incumbent.cost if before < math.inf else 0.0
                seat.share = weight * shares.of_local_search(gain, incumbent)
            yield
        gain, effort = gain / 2, min(local.growth * effort, 1000.0)
        seat.share = weight * shares.of_local_search(gain, incumbent)
        incumbent.steps += board.tree is None


def search_neighbourhoods(board: Board, seat: Seat) -> Iterator[None]:
    """Under rules they get twice the time: where resources are scarce, they do better than chains."""
    incumbent, neighbourhoods = board.incumbent, Neighbourhoods(board.incumbent, seat.rng())
    usual, own, recent = seat.share * (2 if board.pairs.rules else 1), 0.0, 0.0
    if board.pairs.rows.has_hires:
        usual = board.parameters.hires.share_of_trees
    counted, counted_at = 0, clock()
    while True:
        kept = 0.5 ** ((clock() - counted_at) / board.parameters.local.half_life)
        own, recent = own * kept, recent * kept + incumbent.gains - counted
        counted, counted_at = incumbent.gains, clock()
        seat.share = usual * shares.of_neighbourhoods(own, recent)
        if (cover := incumbent.cover) is None:
            seat.postpone(0.05)
        else:
            own += yield from neighbourhoods.search_one(board.guide, cover)
        yield
