"""Finds a conflict: needs that cannot all be met, ideally an irreducible infeasible subset.

First it looks for needs N with |candidates of N| < |N|, against Hall's theorem (1935). Failing that it
searches with conflict-directed backjumping (Prosser, 1993). A deletion filter then drops every need that the
proof can do without. Sets of resources are the bits of an ``int``.
"""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from gscp_tui.model.diagnosis.matching import Demand, Matcher

_LARGEST_SEARCH = 512
"""Conflicts of more places are not filtered. The search is exponential, and recurses once for each place."""
_ALWAYS_SEARCHED = 6
"""A search of so few places ignores the deadline, as does a matching of ``ALWAYS_MATCHED``."""
ALWAYS_MATCHED = 32
"""So few needs are quick. They ignore the deadline, so that a busy machine gives the same answer."""


class Need(NamedTuple):
    group: int
    skill: int
    candidates: int
    """The resources that have the skill and are free to go to the group."""
    places: int = 1
    position: int = 0
    """Among the instance's needs, where a group may need one skill at several levels."""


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


def minimal_conflict(
    needs: Sequence[Need], deadline: float, max_groups: np.ndarray | None = None
) -> list[Need] | None:
    """Needs in conflict, tried in the given order; None if none are found in time.

    Given the time, no need can be dropped from the answer. Cut short, the answer is larger but still true.
    Without ``max_groups``, each need has one place and each resource joins one group.
    """
    disjoint = _disjoint_needs(needs, deadline)
    if max_groups is None:
        conflict = hall_violator(disjoint, deadline)
    else:
        found = Matcher(max_groups).hall_set([Demand(n.group, n.places, n.candidates) for n in disjoint])
        conflict = [disjoint[k] for k in found.demands] if found else None
    with suppress(_OutOfTime):
        size = 4
        while conflict is None and size < (len(needs) + 4) * 2:
            conflict = _refuted(needs[:size], deadline, max_groups)
            size *= 2
        for need in sorted(conflict or (), key=lambda each: each.places - each.candidates.bit_count()):
            if conflict and need in conflict:
                others = [each for each in conflict if each != need]
                conflict = _refuted(others, deadline, max_groups) or conflict
    return conflict


def _disjoint_needs(needs: Sequence[Need], deadline: float) -> list[Need]:
    """Scarce needs of which no resource can meet two: within a group, their candidates do not overlap."""
    claimed: dict[int, int] = {}
    disjoint: list[Need] = []
    for need in sorted(needs, key=lambda each: each.candidates.bit_count() - each.places):
        if len(disjoint) >= ALWAYS_MATCHED and time.monotonic() > deadline:
            break
        if not need.candidates & claimed.get(need.group, 0):
            claimed[need.group] = claimed.get(need.group, 0) | need.candidates
            disjoint.append(need)
    return disjoint


def _refuted(needs: Sequence[Need], deadline: float, max_groups: np.ndarray | None) -> list[Need] | None:
    """The needs that a proof of impossibility rests on; None if all can be met."""
    if (places := sum(need.places for need in needs)) > _LARGEST_SEARCH:
        raise _OutOfTime
    groups = [need.group for need in needs]
    joined: Counter[int] = Counter()

    def search(open_needs: dict[int, tuple[int, int]], free: int) -> tuple[int, int] | None:
        """``open_needs`` has the empty places of each, and its candidates that are not yet decided.

        On failure: the needs in the proof, and the placed resources that it blames.
        """
        if not open_needs:
            return None
        if places > _ALWAYS_SEARCHED and time.monotonic() > deadline:
            raise _OutOfTime
        k = min(open_needs, key=lambda each: (open_needs[each][1] & free).bit_count() - open_needs[each][0])
        empty, candidates = open_needs[k]
        proof, blamed, tried = 1 << k, candidates & ~free, 0
        for resource in _bits(candidates & free):
            if (candidates & free & ~tried).bit_count() < empty:
                break
            tried |= resource
            rest = dict(open_needs)
            for each, (left, able) in open_needs.items():
                if groups[each] == groups[k]:
                    rest[each] = left - bool(able & resource), able & ~tried
                    if not rest[each][0]:
                        del rest[each]
            joined[resource] += 1
            is_full = max_groups is None or joined[resource] == max_groups[resource.bit_length() - 1]
            failure = search(rest, free & ~resource if is_full else free)
            joined[resource] -= 1
            if failure is None:
                return None
            if not failure[1] & resource:  # this choice was not to blame, though those tried before may be
                return failure if tried == resource else (proof | failure[0], blamed | failure[1])
            proof |= failure[0]
            blamed |= failure[1] if joined[resource] else failure[1] & ~resource
        return proof, blamed

    failure = search({k: (need.places, need.candidates) for k, need in enumerate(needs)}, -1)
    return None if failure is None else [need for k, need in enumerate(needs) if failure[0] >> k & 1]


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (lowest := mask & -mask)
        mask ^= lowest
