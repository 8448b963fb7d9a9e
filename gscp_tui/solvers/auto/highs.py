"""The task for the Boolean model: its LP solved roughly, and then HiGHS, whose cuts and presolve close gaps
that branching alone does not."""

from collections.abc import Iterator

from gscp_tui.solvers.auto import shares
from gscp_tui.solvers.auto.board import Board, Milestone
from gscp_tui.solvers.auto.scheduler import Seat
from gscp_tui.solvers.auto.stages import Stages
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.bounds.boolean_lp import BooleanLp
from gscp_tui.solvers.mip.process import HighsProcess
from gscp_tui.solvers.threads import in_thread


def lp_is_tight(board: Board) -> bool:
    return board.lp_is_tight


def has_further_rows(board: Board) -> bool:
    """Their knapsacks are where HiGHS's cuts do most."""
    return board.pairs.terms.exist


def suits_boolean_lp(board: Board) -> bool:
    """Under further rows or sums it converges slowly, and is left to the ascent unless it is tight or has
    hires."""
    highs, pairs = board.parameters.highs, board.pairs
    if not (pairs.is_unweighted or board.lp_is_tight or pairs.rows.has_hires):
        return False
    most = highs.most_pairs_in_need if board.lp_is_tight and pairs.rules else highs.most_pairs
    return (
        highs.lp_runs > 0
        and (board.lp_is_tight or pairs.rules is not None)
        and len(pairs) * pairs.bulk <= most
    )


def ask_highs(board: Board, seat: Seat) -> Iterator[None]:
    """With several jobs it only fixes pairs, which takes the first thread's pricing, and leaves the turns of
    HiGHS to the last thread. It keeps them where that one has a tree of its own."""
    highs = board.parameters.highs
    if is_small := len(board.pairs) * board.pairs.bulk <= highs.most_pairs:
        HighsProcess.prepare()
    stages = board.stages = Stages(board.relaxation, board.incumbent, highs, board.seed)
    if suits_boolean_lp(board):
        yield from _solve_lp(board, stages)
    for _ in HighsProcess.until_ready() if is_small else ():
        seat.postpone(0.01)
        yield
    while not stages.finished:
        yield from stages.fix_pairs(board.tree, Milestone.ASCENDED in board.reached)
        if board.jobs == 1 or board.suits_deep_pricing:
            yield from _take_turn(board, seat)
        elif Milestone.HIGHS_READY in board.reached:
            seat.postpone(highs.turn)
        else:
            board.reached.append(Milestone.HIGHS_READY)
        yield


def take_turns(board: Board, seat: Seat) -> Iterator[None]:
    """It is the only thread with HiGHS, so its share counts for all of them."""
    while not board.stages.finished:
        yield from _take_turn(board, seat, board.jobs)
        yield


def _take_turn(board: Board, seat: Seat, weight: float = 1.0) -> Iterator[None]:
    highs, stages = board.parameters.highs, board.stages
    is_in_need = Milestone.ASCENDED in board.reached and board.incumbent.cover is None
    if stages.choose(int((highs.most_pairs_in_need if is_in_need else highs.most_pairs) / board.pairs.bulk)):
        yield from stages.take_turn()
        board.prove(stages.bound)
        seat.share = weight * shares.of_highs(board, stages)
    else:
        seat.postpone(0.2)


def _solve_lp(board: Board, stages: Stages) -> Iterator[None]:
    """Where it is tight, it has the best prices long before an ascent or a master LP.

    It stops close to its optimum, or once it is clear that another bound is the better one.
    """
    relaxation, highs = board.relaxation, board.parameters.highs
    lp = yield from in_thread(40 * len(board.pairs), lambda: BooleanLp(board.pairs))
    began = clock()
    for run in range(highs.lp_runs):
        yield from lp.run()
        board.prove(lp.bound)
        if board.tree is not None and board.tree.has_root:
            return
        doubt, gap = abs(lp.objective - lp.bound), min(board.incumbent.cutoff + 1 - lp.bound, 0.02 * lp.bound)
        if run and doubt < max(highs.lp_doubt * gap, relaxation.bound - lp.bound - doubt):
            break
        if (
            relaxation.lp_reduced_costs is None
            and doubt < 0.1 * lp.bound
            and clock() > began + highs.lp_patience
        ):
            yield from _hand_over(board, lp, stages)
    yield from _hand_over(board, lp, stages)


def _hand_over(board: Board, lp: BooleanLp, stages: Stages) -> Iterator[None]:
    """Where pricing is slow, the prices are not tried first."""
    relaxation = board.relaxation
    relaxation.lp_reduced_costs = lp.reduced_costs()
    stages.learn_from_lp(lp.bound, lp.bound + relaxation.lp_reduced_costs, lp.values())
    if lp.bound > relaxation.bound:
        if relaxation.prices_slowly():
            relaxation.bound, relaxation.prices = lp.bound, lp.multipliers(relaxation)
        else:
            yield from relaxation.evaluate(lp.multipliers(relaxation))
        board.prove(relaxation.bound)
        if not board.incumbent.closed:
            yield from board.update_guide()
