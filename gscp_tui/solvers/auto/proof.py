"""The tasks that raise the bound: presolve, the ascent, and branch and price."""

import math
from collections.abc import Generator, Iterator
from contextlib import suppress

from gscp_tui.solvers.auto import shares
from gscp_tui.solvers.auto.board import Board, Milestone
from gscp_tui.solvers.auto.highs import suits_boolean_lp
from gscp_tui.solvers.auto.scheduler import Seat
from gscp_tui.solvers.bounds.capacity import deepened
from gscp_tui.solvers.bounds.relaxation import Relaxation
from gscp_tui.solvers.events import Event, Note
from gscp_tui.solvers.presolve.steps import presolve
from gscp_tui.solvers.tree.column_pool import MOST_ROWS, TooLarge
from gscp_tui.solvers.tree.master import Master, TooSlow
from gscp_tui.solvers.tree.masters import master_for
from gscp_tui.solvers.tree.search import Tree


def prove(board: Board, seat: Seat) -> Iterator[None]:
    incumbent, ascent = board.incumbent, board.parameters.ascent
    if not (yield from _presolve(board)):
        return
    board.reached.append(Milestone.PRESOLVED)
    if not is_small(board):
        yield from try_a_cover(board, seat)
    yield from _wait_for_lp(board, seat)
    was_rough = yield from _ascend_before_lp(board)
    restarts = is_close(board) and len(board.pairs) > board.parameters.proof.restarts_from
    for attempt in range(board.parameters.proof.restarts * restarts):
        if not incumbent.closed:
            yield from board.find_any_cover(board.seed + 1000 + attempt)
    if incumbent.closed:
        return
    board.reached.append(Milestone.ASCENDED)
    try:
        try:
            yield from _branch(board, seat, ascent.quick_root if was_rough else None)
        except TooSlow:
            yield from _ascend(board, board.relaxation, 2 * ascent.rounds)
            yield from _branch(board, seat, None)
    except TooLarge:
        yield from _go_on_without_tree(board, seat)


def is_small(board: Board) -> bool:
    """Whether the root is likely to give a proof within a few turns, so that a first cover can wait."""
    pairs, proof = board.pairs, board.parameters.proof
    is_by_masks = pairs.rules is None and board.relaxation.need_duals is None
    return is_by_masks and len(pairs) <= proof.small and board.time_limit > proof.short_limit


def try_a_cover(board: Board, _seat: Seat) -> Iterator[None]:
    if board.incumbent.cover is None:
        yield from board.find_any_cover(board.seed)
    board.reached.append(Milestone.COVER_TRIED)


def is_close(board: Board) -> bool:
    """Whether a better cover is all that a proof lacks."""
    return board.incumbent.cost - board.relaxation.bound < 2


def suits_deep_pricing(board: Board) -> bool:
    return board.suits_deep_pricing


def prove_by_group(board: Board, seat: Seat) -> Iterator[None]:
    """Gives the stronger bound a second tree, if the groups can be priced at all."""
    pairs, ascent = board.pairs, board.parameters.ascent
    if (relaxation := (yield from deepened(board.relaxation))) is None:
        return
    board.incumbent.notes.append(Note(Event.RELAXATION_CHOSEN, len(pairs), pairs.places, "capacity"))
    seat.share = board.parameters.proof.deep_share
    yield from _ascend(board, relaxation, ascent.deep_rounds)
    with suppress(TooLarge):
        master = master_for(relaxation, board.seed)
        board.deep_tree = Tree(pairs, board.incumbent, relaxation.bound)
        master.is_hurried = True
        yield from board.deep_tree.dive(master)
        master.is_hurried = False
        yield from _grow(board, seat, board.deep_tree, master, relaxation)
        return
    yield from _ascend(board, relaxation, 4 * ascent.rounds)


def help_tree(board: Board, seat: Seat) -> Iterator[None]:
    return _help(board, seat, board.tree)


def help_deep_tree(board: Board, seat: Seat) -> Iterator[None]:
    return _help(board, seat, board.deep_tree)


def _presolve(board: Board) -> Generator[None, None, bool]:
    """Tells whether anything is left to do."""
    incumbent = board.incumbent
    relaxation, cover, board.complete, bound = yield from presolve(incumbent.reduction, incumbent.wants_all)
    if cover is not None:
        incumbent.offer(cover)
    incumbent.prove(bound)
    if relaxation is None or incumbent.closed:
        return False
    board.relaxation, pairs = relaxation, relaxation.pairs
    if board.complete:
        incumbent.expect_at_most(pairs.offset + pairs.dearest)
    board.prove(relaxation.bound)
    rows = "capacity" if relaxation.need_duals is None else "covering"
    incumbent.notes.append(Note(Event.RELAXATION_CHOSEN, len(pairs), pairs.places, rows))
    return True


def _wait_for_lp(board: Board, seat: Seat) -> Iterator[None]:
    """A slow ascent waits for the prices of the Boolean LP. Without counts it then gets twice the time, as
    its first sweep usually passes HiGHS's bound by far."""
    if board.relaxation.prices_slowly() and suits_boolean_lp(board):
        while board.relaxation.lp_reduced_costs is None and not board.incumbent.closed:
            seat.postpone(0.02)
            yield
        seat.share *= 2 if board.pairs.largest_count == 1 else 1


def _ascend(board: Board, relaxation: Relaxation, rounds: int, roughly: bool = False) -> Iterator[None]:
    for _ in relaxation.ascend_roughly(rounds) if roughly else relaxation.ascend(rounds):
        board.prove(relaxation.bound)
        if board.incumbent.closed:
            return
        yield
    board.prove(relaxation.bound)


def _ascend_before_lp(board: Board) -> Generator[None, None, bool]:
    """The larger the master LP will be, the longer. Returns whether the ascent was rough."""
    incumbent, relaxation, pairs, ascent = (
        board.incumbent,
        board.relaxation,
        board.pairs,
        board.parameters.ascent,
    )
    if relaxation.need_duals is not None:
        yield from _ascend(board, relaxation, 2 * ascent.rounds)
        return False
    if pairs.terms.exist:
        yield from _ascend_with_rows(board)
        return False
    members = pairs.places // (1 + is_small(board)) if incumbent.cover is None else len(incumbent.cover)
    rows = pairs.needs.rows + members
    roughly = rows < ascent.small_lp
    rounds = (ascent.rough_rounds if roughly else ascent.rounds) * (1 if rows < ascent.doubled_from else 2)
    yield from _ascend(board, relaxation, rounds, roughly)
    gain = math.inf if relaxation.bound > ascent.fine_bound else 0.0 if roughly else relaxation.late_gain
    while ascent.extended_from < rows < 3 * MOST_ROWS and not incumbent.closed:
        enough = ascent.enough * (incumbent.cutoff - relaxation.bound)
        if enough <= 1 or gain <= max(1, min(enough, ascent.steep * relaxation.bound)):
            break
        yield from _ascend(board, relaxation, ascent.rounds)
        gain = relaxation.late_gain
    return roughly


def _ascend_with_rows(board: Board) -> Iterator[None]:
    """While the step finds its length the bound may stand still, so at a wide gap a few rounds may gain
    nothing."""
    incumbent, relaxation, ascent = board.incumbent, board.relaxation, board.parameters.ascent
    idle = 0
    for _ in range(ascent.runs_with_rows):
        yield from _ascend(board, relaxation, ascent.rounds)
        idle += relaxation.late_gain <= max(1, ascent.steep_with_rows * relaxation.bound)
        is_wide = relaxation.bound < (1 - ascent.wide_gap) * incumbent.cost
        if incumbent.closed or idle > (ascent.idle_runs if is_wide else 0):
            return


def _go_on_without_tree(board: Board, seat: Seat) -> Iterator[None]:
    board.incumbent.notes.append(Note(Event.NO_TREE))
    yield from board.find_any_cover(board.seed)  # now with good prices
    yield from board.update_guide()
    seat.share = board.parameters.proof.share_without_tree
    for _ in range(4):
        yield from _ascend(board, board.relaxation, 2 * board.parameters.ascent.rounds)
        yield from board.update_guide()


def _branch(board: Board, seat: Seat, most_rounds: int | None) -> Iterator[None]:
    master = master_for(board.relaxation, board.seed)
    board.tree = Tree(board.pairs, board.incumbent, board.relaxation.bound)
    yield from _grow(board, seat, board.tree, master, board.relaxation, most_rounds)


def _grow(
    board: Board,
    seat: Seat,
    tree: Tree,
    master: Master,
    relaxation: Relaxation,
    most_rounds: int | None = None,
) -> Iterator[None]:
    gap = board.parameters.proof.fixing_gap * relaxation.unit
    if board.pairs.rows.has_hires:
        seat.share = board.parameters.hires.share_of_trees
    yield from tree.solve_root(master, 0.0 if master.has_teams else gap, most_rounds)
    board.publish_bound()
    if tree.finished:
        return
    board.spare_masters[tree] = [master.clone() for _ in range(board.jobs - 1)]
    if tree is board.tree:
        board.root_duals = master.duals()
    board.reached.append(Milestone.ROOT_SOLVED if tree is board.tree else Milestone.DEEP_ROOT_SOLVED)
    yield from tree.dive_and_fix(master, gap)
    if not tree.finished:
        board.incumbent.notes.append(Note(Event.BRANCHING))
        yield from _explore(board, seat, tree, master)


def _help(board: Board, seat: Seat, tree: Tree | None) -> Iterator[None]:
    if tree is not None:
        yield from _explore(board, seat, tree, board.spare_masters[tree].pop())


def _explore(board: Board, seat: Seat, tree: Tree, master: Master) -> Iterator[None]:
    """If an LP outgrows its room, that thread's node stays open, and its bound stays in force."""
    nodes = 0
    try:
        for _ in tree.explore(master):
            if tree.nodes > nodes:
                nodes, seat.share = tree.nodes, shares.of_tree(tree, board.incumbent)
            yield
    except TooLarge:
        board.incumbent.notes.append(Note(Event.LP_TOO_LARGE))
