"""Instant proofs that those who must be placed cannot be: pins, ``required``, ``together`` and ``apart``.

A *block* is the resources that ``together`` ties to each other; most resources are a block of one.
"""

import numpy as np

from gscp_tui.model.assignment import Assignment, pair_keys
from gscp_tui.model.diagnosis.access import Access
from gscp_tui.model.diagnosis.matching import Demand, Matcher, bit_sets, most_demands
from gscp_tui.model.diagnosis.wording import joined, kept_from, named
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import counted, shortened


class ResourceProofs:
    def __init__(self, access: Access) -> None:
        self._access, self._instance = access, access.instance
        instance = access.instance
        self._wanted = instance.required | (instance.pins > 0)
        self._placed = np.bincount(instance.blocks[self._wanted], minlength=instance.n)[instance.blocks] > 0
        """Those that are in some group in every cover."""

    def first(self) -> str | None:
        if not self._placed.any():
            return None
        return (
            self._pins() or self._tied_apart() or self._nowhere() or self._room() or self._room_by_matching()
        )

    def _pins(self) -> str | None:
        """A pin brings its resource's whole block."""
        instance, pins = self._instance, self._instance.pinned
        if not len(pins):
            return None
        keys = np.unique(pair_keys(instance.blocks[pins.resources], pins.groups))
        leaders, groups = keys & 0xFFFFFFFF, keys >> 32
        times = np.bincount(leaders, minlength=instance.n)[instance.blocks]
        for j in (times > instance.max_groups).nonzero()[0].tolist():
            most = counted(instance.max_groups[j], "group")
            return (
                f"{self._block(j)} must be together, and pins put them in "
                f"{named(instance.groups, groups[leaders == instance.blocks[j]])}; but "
                f"{shortened(instance.resources[j])} can go to only {most}"
            )
        members = Ragged(np.arange(instance.n + 1), instance.blocks).transposed(instance.n).take(leaders)
        forced = Assignment.of(members.items, groups.repeat(members.lengths()))
        for k in np.isinf(instance.costs.at(forced.resources, forced.groups)).nonzero()[0]:
            j, i = forced.resources[k], forced.groups[k]
            return f"{self._why_in([j], i)}; but {joined(kept_from(self._access.stated, j, np.array([i])))}"
        for i in (np.bincount(forced.groups, minlength=instance.m) > instance.max_size).nonzero()[0].tolist():
            most = instance.max_size[i]
            return f"{self._why_in(forced.team(i).tolist(), i)}; but the group's max_size is {most:,}"
        if instance.rules.apart is not None:
            where = Ragged.from_lengths(
                np.bincount(forced.resources, minlength=instance.n), forced.groups[forced.resources.argsort()]
            ).take(instance.apart.items)
            who, lists = instance.apart.items[where.owners()], instance.apart.owners()[where.owners()]
            if (twice := _repeated(lists, where.items)) is not None:
                pair = sorted(who[twice].tolist())
                return (
                    f"{self._why_in(pair, where.items[twice[0]])}; but {named(instance.resources, pair)} "
                    "must be apart"
                )
        return None

    def _tied_apart(self) -> str | None:
        instance = self._instance
        if instance.rules.apart is None:
            return None
        apart = instance.apart.keep(self._placed[instance.apart.items])
        if (twice := _repeated(apart.owners(), instance.blocks[apart.items])) is not None:
            pair = apart.items[twice]
            return (
                f"{self._must_be_placed(pair[0])}; but {named(instance.resources, pair)} must also be apart"
            )
        for k in (apart.lengths() > instance.m).nonzero()[0].tolist():
            return (
                f"{named(instance.resources, apart.row(k))} must all be placed and be apart, which takes "
                f"{counted(len(apart.row(k)), 'group')}, not {instance.m:,}"
            )
        return None

    def _nowhere(self) -> str | None:
        instance, access = self._instance, self._access
        everywhere = np.ones(instance.m, bool)
        for j in (self._placed & (access.groups_open(everywhere) == 0)).nonzero()[0]:
            why = f"{shortened(instance.resources[j])} is forbidden for every group"
            if access.stated is not instance:
                why = joined(kept_from(access.stated, j, np.arange(instance.m))) or why
            return f"{self._must_be_placed(j)}; but {why}"
        stuck = self._placed & (instance.block_sizes > instance.max_size.max(initial=0))
        if access.is_limited:
            stuck |= self._placed & (access.groups_open(instance.max_size > 0) == 0)
            tied = (self._placed & (instance.block_sizes > 1)).nonzero()[0]
            tied = tied[instance.blocks[tied].argsort(kind="stable")[: most_demands(instance.m)]]
            if len(tied):
                fits = access.of_resources(tied) & (instance.block_sizes[tied, None] <= instance.max_size)
                first = np.diff(instance.blocks[tied], prepend=-1).nonzero()[0]
                stuck[tied[first]] |= ~np.logical_and.reduceat(fits, first).any(axis=1)
        for j in stuck.nonzero()[0]:
            whom = "them all" if instance.block_sizes[j] > 1 else shortened(instance.resources[j])
            causes = ["too small (max_size)"] * (instance.rules.max_size is not None)
            bar = "a forbidden pair or a pin" if access.stated is instance else "another rule"
            causes += [f"ruled out by {bar}"] * access.is_limited
            return f"{self._must_be_placed(j)}; but no group can take {whom}: each is {' or '.join(causes)}"
        return None

    def _room(self) -> str | None:
        placed, room = np.count_nonzero(self._placed), self._instance.max_size.sum()
        if placed <= room:
            return None
        return f"{placed:,} resources must be placed, but the groups hold {room:,} (max_size)"

    def _room_by_matching(self) -> str | None:
        instance, access = self._instance, self._access
        if not access.is_limited or instance.rules.max_size is None:
            return None
        roomy = instance.max_size >= np.count_nonzero(self._placed)
        choices = access.groups_open(instance.max_size > 0)
        at_risk = (self._placed & (access.groups_open(roomy) == 0)).nonzero()[0]
        at_risk = at_risk[choices[at_risk].argsort(kind="stable")[: most_demands(instance.m)]]
        table = access.of_resources(at_risk)
        demands = [Demand(k, 1, bits) for k, bits in enumerate(bit_sets(table & (instance.max_size > 0)))]
        if not (found := Matcher(instance.max_size).hall_set(demands)):
            return None
        groups = np.flatnonzero(table[found.demands].any(axis=0))
        who = named(instance.resources, np.sort(at_risk[found.demands]))
        return (
            f"{who} must be placed, and may go only to {named(instance.groups, groups)}, "
            f"with room for {instance.max_size[groups].sum():,} (max_size)"
        )

    def _block(self, j: int) -> str:
        instance = self._instance
        return named(instance.resources, (instance.blocks == instance.blocks[j]).nonzero()[0])

    def _must_be_placed(self, j: int) -> str:
        instance = self._instance
        cause = (self._wanted & (instance.blocks == instance.blocks[j])).argmax()
        pin = instance.pins[cause]
        why = f"is pinned to {shortened(instance.groups[pin - 1])}" if pin else "must be placed"
        tie = f"; {self._block(j)} must be together" if instance.block_sizes[j] > 1 else ""
        return f"{shortened(instance.resources[cause])} {why}{tie}"

    def _why_in(self, members: list[int], group: int) -> str:
        instance = self._instance
        is_pinned = instance.pins == group + 1
        pinned = (is_pinned & np.isin(instance.blocks, instance.blocks[members])).nonzero()[0]
        text = (
            f"{named(instance.resources, pinned)} {'is' if len(pinned) == 1 else 'are'} pinned to "
            f"{shortened(instance.groups[group])}"
        )
        brought = [j for j in members if not is_pinned[j]]
        return text + (f", and together brings {named(instance.resources, brought)} along" if brought else "")


def _repeated(first: np.ndarray, second: np.ndarray) -> np.ndarray | None:
    """Two positions at which both arrays are alike."""
    keys = pair_keys(second, first)
    order = keys.argsort(kind="stable")
    for k in (np.diff(keys[order]) == 0).nonzero()[0]:
        return order[k : k + 2]
    return None
