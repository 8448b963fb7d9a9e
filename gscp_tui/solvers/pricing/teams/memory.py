"""The memory in which a group's cheapest team is sought. Its pairs are numbered from 0 here."""

import numpy as np
from numba import int64

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.bundle import Bundle, indirect
from gscp_tui.solvers.kernels.jit import inline
from gscp_tui.solvers.pairs import MASK_BITS, PairArrays, Pairs, TeamRules
from gscp_tui.solvers.pricing.interface import Pricer
from gscp_tui.solvers.pricing.mask_search import MaskSearch, new_search
from gscp_tui.solvers.pricing.masks import entries_of

MOST_CANDIDATES = 2048
"""Columns of one group's LP. Past this many the dearest are left out, and the bound allows for them."""
_FRAMES = 40
"""LPs of the largest size that a search can stack. Smaller ones stack deeper."""
_MOST_CELLS = 4_000_000
NO_PHANTOM = -1
FIRST_SUM = MASK_BITS + 2
OPEN_SUMS, ADDS_AS_MUCH, FIRST_ALIKE, MENDS_A_SUM = range(4)
"""What ``ask_sums`` can ask, each named like its function in ``sums.py``."""
KEPT, HOPELESS = -1, -2
bind_sums, _call_sums = indirect(int64, int64, int64, int64)

_PAIR = np.dtype(
    [("cost", "f8"), ("reduced", "f8"), ("state", "i4"), ("depth", "i4"), ("trial", "i4"), ("seat", "i4")]
)
"""``cost`` includes the price. ``trial`` lists a team's pairs, and only borrows these records. Where there
are sums and no roles, ``seat`` counts the members that add as much and would leave no use for the pair."""
_NEED = np.dtype([("left", "i8"), ("row", "i8"), ("mover", "i8"), ("target", "i8"), ("dual", "f8")])
_CANDIDATE = np.dtype([("cost", "f8"), ("mask", "i8"), ("pair", "i4"), ("spare", "i4")])
_BLOCK = np.dtype([("members", "i8"), ("cost", "f8")])
_BRANCH = np.dtype([("pair", "i8"), ("tried", "i8"), ("bound", "f8")])
_HABIT = np.dtype([("by_lps", "i8"), ("work", "i8")])
_KNOWN = np.dtype([("mask", "i8"), ("visit", "i8"), ("rest", "f8"), ("limit", "f8")])
_TALLY = np.dtype(
    [(name, "i8") for name in ("size", "trial_size", "missing", "work", "last_work", "visit", "sums")]
    + [("trial_cost", "f8")]
)


class TeamPricer(Bundle):
    arrays: PairArrays
    origin: np.ndarray
    counts: np.ndarray
    rules: TeamRules
    covers: Ragged
    """The needs of each pair among all; empty unless some group has roles, or too many needs for a mask."""
    pair: np.ndarray
    need: np.ndarray
    duals: np.ndarray
    """Of each group's last LP: for each need, and then for each group's size."""
    amounts: np.ndarray
    adds: np.ndarray
    sum_duals: np.ndarray
    """For the sums: ``Pairs.amounts``; the same for the group at hand, up to what is lacking; the last
    duals."""
    has_cap: np.ndarray
    """For each group, whether a sum is a limit from above."""
    sums_entry: np.ndarray
    candidates: np.ndarray
    frames: np.ndarray
    by_masks: MaskSearch
    masks_entry: np.ndarray
    """For ``search_by_masks``."""
    habits: np.ndarray
    """For each group: whether LPs closed its last plain set cover, and the work that this took."""
    by_block: np.ndarray
    """All 0 between uses."""
    by_list: np.ndarray
    branches: np.ndarray
    known: np.ndarray
    """What the rest of a team costs, by a member's mask. A collision costs only a second search."""
    team: np.ndarray
    """The answer: ``tally.size`` pairs in the numbering of ``arrays``; the size is -1 for none."""
    tally: np.ndarray


def new_team_pricer(pairs: Pairs, rules: TeamRules, pricer: Pricer) -> TeamPricer:
    most = int(np.diff(pairs.arrays.start).max()) + 1
    sums = rules.sides.shape[1]
    rows, candidates = min(pairs.widest, MASK_BITS) + 1, min(most, MOST_CANDIDATES)
    cells = (rows + sums + 7) * (candidates + 2 * rows + sums)
    by_lists = rules.one_role.any() or pairs.widest > MASK_BITS
    by_masks = new_search(candidates + rows + 1, rows, np.zeros(0, np.int64))
    is_cap = (rules.sides <= 0) & (np.arange(sums) < rules.sums[:, None])
    return TeamPricer(
        arrays=pricer.arrays,
        origin=pricer.origin,
        counts=pairs.counts,
        rules=rules,
        covers=pairs.covers if by_lists else Ragged.of([]),
        pair=np.zeros(most, _PAIR),
        need=np.zeros(max(pairs.widest + 1, FIRST_SUM) + sums, _NEED),
        duals=np.zeros(len(pairs.counts) + pairs.needs.rows),
        amounts=pairs.amounts,
        adds=np.zeros((most, sums), np.int64),
        sum_duals=np.zeros(rules.sides.shape),
        has_cap=np.asarray(is_cap.any(axis=1)),
        sums_entry=np.zeros(2, np.int64),
        candidates=np.zeros(candidates + rows + 1, _CANDIDATE),
        frames=np.empty(max(min(_FRAMES * cells, _MOST_CELLS), 2 * cells)),
        by_masks=by_masks,
        masks_entry=np.array(entries_of(by_masks, pricer)[4:]),
        habits=np.zeros(pairs.needs.rows, _HABIT),
        by_block=np.zeros(len(rules.block) if rules.has_lists else 0, _BLOCK),
        by_list=np.zeros(rules.apart.items.max(initial=-1) + 1, np.int64),
        branches=np.zeros(most + 1, _BRANCH),
        known=np.zeros(2048, _KNOWN),
        team=pricer.team,
        tally=np.zeros(1, _TALLY),
    )


@inline
def ask_sums(pricer: TeamPricer, asked: int, group: int, first: int, second: int) -> float:
    """By address, so that only an instance with sums compiles them."""
    arguments = int64(asked), int64(group), int64(first), int64(second)
    return _call_sums(pricer.sums_entry[0], pricer.sums_entry[1], pricer, arguments)
