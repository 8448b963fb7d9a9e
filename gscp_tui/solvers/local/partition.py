"""Partition crossover (after Whitley, Hains and Howe, 2009) for the covers of one group.

The needs that the shared pairs leave open link the other pairs of two covers into connected parts. Each part
can come from either cover, so the child takes the cheaper side of each, and is no dearer than either parent.
"""

from collections.abc import Generator

import numpy as np
from numba import int64

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inline, kernel
from gscp_tui.solvers.pairs import Pairs

_SLICE = 1_000_000
"""Entries of the matrix between two yields: a few milliseconds."""
_FIRST, _SECOND, _BOTH = 1, 2, 3


def best_of_both(pairs: Pairs, first: np.ndarray, second: np.ndarray) -> Generator[None, None, np.ndarray]:
    """The child of two covers. A part that costs the same in both comes from the second."""
    side, part = np.zeros(len(pairs), np.uint8), np.arange(len(pairs), dtype=np.int32)
    side[first] = _FIRST
    side[second] += _SECOND
    own, need = first[side[first] == _FIRST], 0
    seen = np.zeros(len(pairs.needs.items), bool)
    while (need := _link(pairs.covers, pairs.candidates, own, need, side, seen, part, _SLICE)) < len(own):
        yield
    differing = np.append(own, second[side[second] == _SECOND])
    while not np.array_equal(further := part[part[differing]], part[differing]):
        part[differing] = further
    is_second, cost = side[differing] == _SECOND, pairs.arrays.cost[differing]
    excess = np.bincount(part[differing], np.where(is_second, cost, -cost))
    side[differing[is_second != (excess[part[differing]] <= 0)]] = 0
    return side.nonzero()[0]


@inline
def _root(part: np.ndarray, pair: int) -> int:
    """Union-find, with path halving."""
    while part[pair] != pair:
        part[pair] = part[part[pair]]
        pair = part[pair]
    return pair


@kernel
def _link(
    covers: Ragged,
    candidates: Ragged,
    own: np.ndarray,
    done: int,
    side: np.ndarray,
    seen: np.ndarray,
    part: np.ndarray,
    work: int,
) -> int:
    """Goes on through the pairs that only the first cover has, and returns how many are done."""
    while done < len(own) and work > 0:
        pair = own[done]
        for k in range(covers.start[pair], covers.start[pair + 1]):
            need = covers.items[k]
            if seen[need]:
                continue
            seen[need], at, end = True, candidates.start[need], candidates.start[need + 1]
            work -= 5 + end - at
            while at < end and side[candidates.items[at]] != _BOTH:
                at += 1
            if at == end:
                for other in range(candidates.start[need], end):
                    if side[candidates.items[other]]:
                        part[_root(part, int64(candidates.items[other]))] = _root(part, pair)
        done += 1
    return done
