"""Hall's theorem with capacities: finds demands that have too few candidates between them.

A candidate serves up to its capacity, and at most once in a group. Sets of candidates are the bits of an
``int``. Work is limited by counting steps, so that a busy machine gives the same answer.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Demand(NamedTuple):
    group: int
    places: int
    candidates: int


class HallSet(NamedTuple):
    demands: list[int]
    fillable: int
    """The most of their places that can be filled: fewer than they have."""


def bit_sets(table: np.ndarray) -> list[int]:
    """Each row of a Boolean table as an ``int``."""
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(table, axis=1, bitorder="little")]


def most_demands(candidates: int) -> int:
    """How many demands are worth matching, so that the check is not felt."""
    return max(32, min(1000, 4_000_000 // max(candidates, 1)))


class Matcher:
    """Its matchings share one allowance of steps, or this share of one."""

    def __init__(self, capacity: np.ndarray, share: float = 1.0) -> None:
        self._capacity, self._steps = capacity, int(200_000 * share) // (1 + len(capacity) // 4000)

    @property
    def is_spent(self) -> bool:
        return self._steps < 0

    def hall_set(self, demands: Sequence[Demand]) -> HallSet | None:
        """None if there is none, or the steps run out. The answer is counted anew, apart from the search."""
        stuck = self._stuck(demands)
        if not stuck:
            return None
        able: dict[int, int] = defaultdict(int)
        for k in stuck:
            able[demands[k].group] |= demands[k].candidates
        size, turns = len(self._capacity), np.zeros(len(self._capacity), np.int64)
        for bits in able.values():
            packed = np.frombuffer(bits.to_bytes(size // 8 + 1, "little"), np.uint8)
            turns += np.unpackbits(packed, count=size, bitorder="little")
        fillable = int(np.minimum(turns, self._capacity).sum())
        return HallSet(sorted(stuck), fillable) if fillable < sum(demands[k].places for k in stuck) else None

    def _stuck(self, demands: Sequence[Demand]) -> list[int]:
        """Fills each place by an augmenting path. One that has none is stuck, with all that it reaches."""
        groups, candidates = [each.group for each in demands], [each.candidates for each in demands]
        held, members = [0] * len(demands), dict.fromkeys(groups, 0)
        left: dict[int, int] = {}
        spare = (1 << len(self._capacity)) - 1
        for root, demand in enumerate(demands):
            self._steps -= 4 * demand.places
            if self._steps < 0:
                break
            for _ in range(demand.places):
                k, came_from = root, {}
                if not (free := candidates[k] & spare & ~members[groups[k]]):
                    reached = [root]
                    for taker in reached:
                        self._steps -= root
                        if self._steps < 0:
                            return []
                        outside = candidates[taker] & ~members[groups[taker]]
                        for k in range(root):
                            wanted = held[k] & (candidates[taker] if groups[k] == groups[taker] else outside)
                            if wanted and k not in came_from:
                                came_from[k] = taker, wanted & -wanted
                                reached.append(k)
                                if free := candidates[k] & spare & ~members[groups[k]]:
                                    break
                        if free:
                            break
                    else:
                        return reached
                j = free.bit_length() - 1
                bit = 1 << j
                left[j] = (left.get(j) or self._capacity.item(j)) - 1
                if not left[j]:
                    spare ^= bit
                held[k] ^= bit
                members[groups[k]] ^= bit
                while k != root:
                    taker, bit = came_from[k]
                    for each in (k, taker):
                        held[each] ^= bit
                        members[groups[each]] ^= bit
                    k = taker
        return []
