"""What ejection chains work on, and how they ask the ledger of the further rows (``ledger.py``).

- ``COUNT`` a pair that is taken (1) or given up (-1).
- ``ASK`` adds to what a group is asked for each resource, given a penalty and a discount. ``ASK_FREE``
  offers only those that fit as they are.
- ``VICTIM`` gives a group that is in a pair's way, or ``NONE``; ``BLOCKED`` if that one cannot give way.
- ``LEAD`` gives a pair whose change may mend the move, or ``NONE``.
- ``DISMISS`` gives, turn by turn, the groups of a hired resource, and then ``NONE``.
"""

import numpy as np
from numba import float64, int64

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.bundle import Bundle, indirect
from gscp_tui.solvers.kernels.jit import inline
from gscp_tui.solvers.pairs import PairArrays

COUNT, ASK, ASK_FREE, VICTIM, LEAD, DISMISS = range(6)
NONE, BLOCKED = -1, -2
GROUP = np.dtype(
    [
        (name, "i8")
        for name in ("size", "old_size", "best_size", "queue", "touched", "wanted", "barred", "room")
    ]
)
"""``queue`` is a ring of the groups that have no team now; it only borrows these records."""
RESOURCE = np.dtype(
    [("price", "f8"), ("contested", "f8"), ("neglected", "f8"), ("locked", "i8")]
    + [(name, "i4") for name in ("capacity", "required", "load", "locks", "first")],
    align=True,
)
"""Pins are taken off the capacity. ``locks`` counts the groups that took the resource in move ``locked``. Its
holders are listed from ``first``, which is -1 if it never runs out."""
TALLY = np.dtype(
    [(name, "i8") for name in ("head", "tail", "move", "unplaced", "broken", "adopts", "patience")]
    + [(name, "f8") for name in ("cost", "idle", "penalty", "best")]
)
"""``broken`` counts the further rows that are below their least. ``idle`` is the price of the capacity that
is not in use, up to a constant. ``best`` is the least cost of a cover while hires are squeezed."""
TEAM, OLD, BEST = range(3)

bind_ledger, _call = indirect(int64, int64, float64, float64)


class ChainState(Bundle):
    arrays: PairArrays
    states: np.ndarray
    group: np.ndarray
    resource: np.ndarray
    holders: np.ndarray
    ledger: np.ndarray
    """The two addresses of the ledger; empty without further rows."""
    asked: np.ndarray
    """The prices that the group at hand sees."""
    start: np.ndarray
    teams: np.ndarray
    """Three copies of each group's pairs, from ``start``: now, before the move, and the best."""
    taken: np.ndarray
    score: np.ndarray
    uses: Ragged
    """Empty if no chain runs forward."""
    tally: np.ndarray
    rng: np.ndarray
    scale: float
    longest: int
    has_given: bool
    members: int
    """The resources from this one on are stand-ins."""
    has_hires: bool
    squeezes: bool
    """Whether each cover loses a hire and is then mended like a first one, in place of moves."""


@inline
def ask_ledger(state: ChainState, asked: int, index: int, first: float, second: float) -> int:
    return int64(_call(state.ledger[0], state.ledger[1], state, (int64(asked), int64(index), first, second)))
