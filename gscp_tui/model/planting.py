"""Makes a random draw feasible while changing it as little as it can."""

from collections import deque

import numpy as np

from gscp_tui.model.ragged import Ragged

_LOOKED_AT = 64
"""How many free holders of a skill are compared for one pick."""


def with_a_cover(has: Ragged, needs: Ragged, skills: int) -> Ragged:
    """The resources' skills, plus those that a greedy cover lacks. Takes at least one resource a group.

    Groups pick in turns, so that each has a member before any has two. A need that no free resource can
    meet is taught to the group's newest member.
    """
    holders = has.transposed(skills)
    unread = holders.start[:-1].copy()
    free = np.ones(has.rows, bool)
    anyone = (j for j in range(has.rows) if free[j])
    supply = holders.lengths()
    taught = []
    turns = deque((needs.row(i), -1) for i in range(needs.rows))
    while turns:
        lacking, member = turns.popleft()
        skill = lacking[supply[lacking].argmin()]
        candidates = _free_holders(holders, skill, free, unread)
        if len(candidates) or member < 0:
            member = _most_useful(has, candidates, lacking, skills) if len(candidates) else next(anyone)
            free[member] = False
            supply[has.row(member)] -= 1
            lacking = lacking[~_marked(has.row(member), skills)[lacking]]
        else:
            taught += (member * skills + lacking[supply[lacking] == 0].astype(np.int64)).tolist()
            lacking = lacking[supply[lacking] > 0]
        if len(lacking):
            turns.append((lacking, member))
    cells = np.sort(
        np.concatenate([has.owners().astype(np.int64) * skills + has.items, np.array(taught, int)])
    )
    return Ragged.from_lengths(np.bincount(cells // skills), (cells % skills).astype(np.int32))


def _free_holders(holders: Ragged, skill: int, free: np.ndarray, unread: np.ndarray) -> np.ndarray:
    """The first few. ``unread`` moves past holders that are taken, so that none is looked at for ever."""
    end = holders.start[skill + 1]
    while True:
        window = holders.items[unread[skill] : min(end, unread[skill] + _LOOKED_AT)]
        candidates = window[free[window]]
        if len(candidates) or not len(window):
            return candidates
        unread[skill] += len(window)


def _most_useful(has: Ragged, candidates: np.ndarray, lacking: np.ndarray, skills: int) -> int:
    theirs = has.take(candidates)
    useful = theirs.keep(_marked(lacking, skills)[theirs.items]).lengths()
    return int(candidates[(useful - theirs.lengths() / (skills + 1)).argmax()])  # ties: waste the fewest


def _marked(items: np.ndarray, size: int) -> np.ndarray:
    mask = np.zeros(size, bool)
    mask[items] = True
    return mask
