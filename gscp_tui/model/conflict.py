"""Finds a conflict: needs that cannot all be met, ideally an irreducible infeasible subset.

First it looks for needs N with |candidates of N| < |N|, against Hall's theorem (1935). Failing that it
searches with conflict-directed backjumping (Prosser, 1993). A deletion filter then drops every need that the
proof can do without. Sets of resources are the bits of an ``int``.
"""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

_LARGEST_SEARCH = 512
"""Conflicts of more needs are not filtered. The search is exponential, and recurses once for each need."""
_ALWAYS_SEARCHED = 6
"""A search of so few needs ignores the deadline, as does a matching of ``ALWAYS_MATCHED``."""
ALWAYS_MATCHED = 32
"""So few needs are quick. They ignore the deadline, so that a busy machine gives the same answer."""


class Need(NamedTuple):
    group: int
    skill: int
    candidates: int
    """The resources that have the skill and are free to go to the group."""


class _OutOfTime(Exception):
    pass


def hall_violator(needs: Sequence[Need], deadline: float) -> list[Need] | None:
    """Of needs that each take a resource of their own, some that have too few between them (Hall).

    Builds a matching. A need that cannot be added conflicts with all that it reaches by alternating paths.
    """
    served: dict[int, int] = {}  # a resource's bit -> the need that holds it
    held: dict[int, int] = {}
    taken = 0
    for root in range(len(needs)):
        if root >= ALWAYS_MATCHED and time.monotonic() > deadline:
            return None
        reached, came_from, seen = [root], {}, 0
        for k in reached:
            if free := needs[k].candidates & ~taken:
                resource = free & -free
                taken |= resource
                break
            for resource in _bits(needs[k].candidates & ~seen):
                reached.append(served[resource])
                came_from[served[resource]] = k
            seen |= needs[k].candidates
        else:
            return [needs[k] for k in reached]
        while k != root:
            served[resource] = k
            held[k], resource, k = resource, held[k], came_from[k]
        served[resource], held[root] = root, resource
    return None


def minimal_conflict(needs: Sequence[Need], deadline: float) -> list[Need] | None:
    """Needs in conflict, tried in the given order; None if none are found in time.

    Given the time, no need can be dropped from the answer. Cut short, the answer is larger but still true.
    """
    conflict = hall_violator(_disjoint_needs(needs, deadline), deadline)
    with suppress(_OutOfTime):
        size = 4
        while conflict is None and size < min(len(needs) + 4, _LARGEST_SEARCH) * 2:
            conflict = _refuted(needs[:size], deadline)
            size *= 2
        if conflict is not None and len(conflict) <= _LARGEST_SEARCH:
            for need in sorted(conflict, key=lambda each: -each.candidates.bit_count()):
                if need in conflict:
                    conflict = _refuted([each for each in conflict if each != need], deadline) or conflict
    return conflict


def _disjoint_needs(needs: Sequence[Need], deadline: float) -> list[Need]:
    """Scarce needs of which no resource can meet two: within a group, their candidates do not overlap."""
    claimed: dict[int, int] = {}
    disjoint: list[Need] = []
    for need in sorted(needs, key=lambda each: each.candidates.bit_count()):
        if len(disjoint) >= ALWAYS_MATCHED and time.monotonic() > deadline:
            break
        if not need.candidates & claimed.get(need.group, 0):
            claimed[need.group] = claimed.get(need.group, 0) | need.candidates
            disjoint.append(need)
    return disjoint


def _refuted(needs: Sequence[Need], deadline: float) -> list[Need] | None:
    """The needs that a proof of impossibility rests on; None if all can be met."""

    def search(open_needs: list[int], free: int) -> tuple[int, int] | None:
        """On failure: the needs in the proof, and the placed resources that it blames."""
        if not open_needs:
            return None
        if len(needs) > _ALWAYS_SEARCHED and time.monotonic() > deadline:
            raise _OutOfTime
        k = min(open_needs, key=lambda each: (candidates[each] & free).bit_count())
        proof, blamed = 1 << k, candidates[k] & ~free
        for resource in _bits(candidates[k] & free):
            rest = [
                each for each in open_needs if groups[each] != groups[k] or not candidates[each] & resource
            ]
            failure = search(rest, free & ~resource)
            if failure is None or not failure[1] & resource:  # solved, or this choice was not to blame
                return failure
            proof |= failure[0]
            blamed |= failure[1] & ~resource
        return proof, blamed

    groups, candidates = [need.group for need in needs], [need.candidates for need in needs]
    failure = search(list(range(len(needs))), -1)
    return None if failure is None else [need for k, need in enumerate(needs) if failure[0] >> k & 1]


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (lowest := mask & -mask)
        mask ^= lowest
