"""A problem as its useful (resource, group) pairs, and smaller problems cut from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.costs import Costs
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.sets import distinct, union
from gscp_tui.solvers.coverage import is_cover
from gscp_tui.solvers.kernels.access import pair_cost
from gscp_tui.solvers.kernels.jit import kernel
from gscp_tui.solvers.problem import Problem

MASK_BITS = 62
"""The most needs a group can have for its pairs to be held as bit masks."""
MOST_PAIRS = 12_000_000
"""Past this many pairs, each group keeps only its share of them: less memory, but no proof."""

FREE, FORBIDDEN, FORCED = range(3)
"""The states of a pair in a search."""


class PairArrays(NamedTuple):
    """The pairs as kernels read them. Group ``i`` owns the pairs ``start[i]`` to ``start[i + 1]``."""

    start: np.ndarray
    group: np.ndarray
    resource: np.ndarray
    cost: np.ndarray
    mask: np.ndarray
    """The needs that the pair covers, as bits; only nonzero, with no meaning, past ``MASK_BITS``."""
    need_start: np.ndarray

    def part(self, kept: np.ndarray) -> "PairArrays":
        columns = {name: getattr(self, name)[kept] for name in ("group", "resource", "cost", "mask")}
        return self._replace(start=kept.searchsorted(self.start), **columns)


@dataclass(frozen=True)
class Pairs:
    """Every pair here is allowed and covers an open need. Groups and resources are numbered afresh."""

    problem: Problem
    needs: Ragged
    arrays: PairArrays
    groups: np.ndarray
    """The problem's index of each group."""
    resources: np.ndarray
    settled: Assignment
    """The pairs that were taken on the way here."""
    offset: float
    """What those cost."""

    def __len__(self) -> int:
        return len(self.arrays.cost)

    @cached_property
    def widest(self) -> int:
        return int(self.needs.lengths().max(initial=0))

    @cached_property
    def covers(self) -> Ragged:
        """Each pair's needs."""
        return self.covers_of(np.arange(len(self)))

    @cached_property
    def candidates(self) -> Ragged:
        """Each need's pairs."""
        return self.covers.transposed(len(self.needs.items))

    @cached_property
    def uses(self) -> Ragged:
        """Each resource's pairs."""
        return Ragged(np.arange(len(self) + 1), self.arrays.resource).transposed(len(self.resources))

    @cached_property
    def team_start(self) -> np.ndarray:
        """Where each group's part of a buffer for teams starts. With no redundant member, each has a need."""
        return self.needs.start

    @cached_property
    def dearest(self) -> float:
        """No cover without a redundant resource costs more, the offset aside."""
        return float(self.arrays.cost.max(initial=0.0)) * min(len(self.resources), int(self.team_start[-1]))

    @property
    def places(self) -> int:
        """The measure of its size by which work is allotted."""
        return len(self.needs.items)

    @cached_property
    def shared(self) -> np.ndarray:
        """The resources that need a row in an LP."""
        return np.bincount(self.arrays.resource, minlength=len(self.resources)) > 1

    @cached_property
    def branchable(self) -> np.ndarray:
        """For each pair and then each resource, whether a branch may decide on it."""
        return np.ones(len(self) + len(self.resources), bool)

    def initial_states(self) -> np.ndarray:
        return np.full(len(self), FREE, np.int8)

    def force(self, states: np.ndarray, pair: int) -> None:
        """Forces a pair, and forbids those that it rules out."""
        states[self.uses.row(self.arrays.resource[pair])] = FORBIDDEN
        states[pair] = FORCED

    def is_final(self, chosen: np.ndarray) -> bool:
        """Whether no cover that holds this one costs less."""
        return True

    def merged(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Pairs of different groups as one start for a search. The second keep a resource that both want."""
        return union(first[~np.isin(self.arrays.resource[first], self.arrays.resource[second])], second)

    def covers_of(self, chosen: np.ndarray) -> Ragged:
        """The needs of some pairs, which must be in ascending order."""
        has, origin = self.problem.has, self.resources[self.arrays.resource[chosen]]
        start, group = np.zeros(len(chosen) + 1, np.int64), self.arrays.group[chosen]
        place = np.full(self.problem.holders.rows, -1, np.int64)
        _list_needs(has, self.needs, group, origin, place, Ragged(start, np.zeros(0, np.int32)))
        covers = Ragged(start, np.zeros(start[-1], np.int32))
        _list_needs(has, self.needs, group, origin, place, covers)
        return covers

    def cost_of(self, chosen: np.ndarray) -> float:
        return self.offset + float(self.arrays.cost[chosen].sum())

    def is_cover(self, chosen: np.ndarray) -> bool:
        """Whether these pairs complete the settled ones to a cover."""
        return is_cover(self.problem, self.assignment(chosen))

    def named(self, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The problem's resource and group of each of these pairs."""
        return self.resources[self.arrays.resource[chosen]], self.groups[self.arrays.group[chosen]]

    def assignment(self, chosen: np.ndarray) -> Assignment:
        """The whole problem's, with these pairs added to the settled ones."""
        return Assignment.of(*self.named(chosen)) + self.settled

    def chosen_by(self, assignment: Assignment) -> np.ndarray:
        """The pairs that an assignment of the whole problem uses."""
        group_of = np.full(self.problem.has.rows, -1, np.int32)
        group_of[assignment.resources] = assignment.groups
        return (group_of[self.resources][self.arrays.resource] == self.groups[self.arrays.group]).nonzero()[0]

    def keeping(self, kept: np.ndarray) -> "Pairs":
        """Only these pairs (ascending), with groups, resources and needs numbered as before."""
        arrays = self.arrays.part(kept)
        return Pairs(self.problem, self.needs, arrays, self.groups, self.resources, self.settled, self.offset)

    def after(self, taken: np.ndarray) -> "Pairs":
        """What is left to decide once these pairs (ascending) are taken."""
        arrays = self.arrays
        still_open = np.ones(len(self.needs.items), bool)
        still_open[self.covers_of(taken).items] = False
        needs = self.needs.keep(still_open)
        free = np.ones(len(self.resources), bool)
        free[arrays.resource[taken]] = False
        kept = (free[arrays.resource] & (needs.lengths() > 0)[arrays.group]).nonzero()[0]
        resource = self.resources[arrays.resource[kept]]
        offset = self.cost_of(taken)
        return _assemble(
            self.problem,
            needs,
            self.groups,
            arrays.group[kept],
            resource,
            arrays.cost[kept],
            self.assignment(taken),
            offset,
        )

    def presolved(self) -> "Pairs | None":
        """Takes each pair that is a need's only one. None if that shows that there is no cover."""
        pairs = self
        for _ in range(20):  # a longer chain of consequences is left to the search
            count, last = (np.zeros(len(pairs.needs.items), np.int64) for _ in range(2))
            place = np.full(pairs.problem.holders.rows, -1, np.int64)
            _count_candidates(
                pairs.problem.has, pairs.needs, pairs.arrays, pairs.resources, place, count, last
            )
            only = distinct(last[count == 1])
            if not count.all() or len(distinct(pairs.arrays.resource[only])) < len(only):
                return None
            if len(only) == 0:
                break
            pairs = pairs.after(only)
        return pairs


def useful_pairs(problem: Problem) -> tuple[Pairs, bool]:
    """The problem's pairs, and whether they are all there: past ``MOST_PAIRS`` some are left out."""
    n, m = problem.has.rows, problem.needs.rows
    reach = problem.holders.lengths()[problem.needs.items]
    groups, settled = np.arange(m, dtype=np.int32), Assignment.of()
    if problem.costs.is_sparse and problem.costs.allowed_counts(m).sum() <= min(MOST_PAIRS, reach.sum()):
        resource, group, cost = problem.costs.allowed(m)
        order = group.argsort(kind="stable")
        listed = group[order], resource[order], cost[order]
        return _assemble(problem, problem.needs, groups, *listed, settled, 0.0), True
    most = np.minimum(n, np.bincount(problem.needs.owners(), reach, m))
    share = n if most.sum() <= MOST_PAIRS else max(1, MOST_PAIRS // len(problem.needs.items))
    size = int(min(most.sum(), np.minimum(reach, share).sum()))
    holders = problem.holders if share == n else _cheapest_first(problem)
    group, resource, cost = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size)
    count = _list_pairs(holders, problem.needs, problem.costs, share, np.full(n, -1), group, resource, cost)
    pairs = _assemble(
        problem, problem.needs, groups, group[:count], resource[:count], cost[:count], settled, 0.0
    )
    return pairs, share >= reach.max()


def _cheapest_first(problem: Problem) -> Ragged:
    holders = problem.holders
    least = np.minimum.reduceat(problem.costs.items, problem.costs.start[:-1])
    return Ragged(holders.start, holders.items[np.lexsort((least[holders.items], holders.owners()))])


def masks_of(problem: Problem, needs: Ragged, group: np.ndarray, resource: np.ndarray) -> np.ndarray:
    mask = np.zeros(len(group), np.int64)
    _fill_masks(problem.has, needs, group, resource, np.zeros(problem.holders.rows, np.int64), mask)
    return mask


def _assemble(
    problem: Problem,
    needs: Ragged,
    groups: np.ndarray,
    group: np.ndarray,
    resource: np.ndarray,
    cost: np.ndarray,
    settled: Assignment,
    offset: float,
) -> Pairs:
    """Drops the pairs that cover nothing, then the groups and resources that are left with no part."""
    mask = masks_of(problem, needs, group, resource)
    if not mask.all():
        group, resource, cost, mask = (column[mask != 0] for column in (group, resource, cost, mask))
    needy = needs.lengths() > 0
    present = np.zeros(problem.has.rows, bool)
    present[resource] = True
    needs = Ragged.from_lengths(needs.lengths()[needy], needs.items)
    group = (needy.cumsum(dtype=np.int32) - 1)[group]
    resource = (present.cumsum(dtype=np.int32) - 1)[resource]
    start = group.searchsorted(np.arange(needs.rows + 1, dtype=np.int32))
    arrays = PairArrays(start, group, resource, cost, mask, needs.start)
    return Pairs(
        problem, needs, arrays, groups[needy], present.nonzero()[0].astype(np.int32), settled, offset
    )


@kernel
def _list_pairs(
    holders: Ragged,
    needs: Ragged,
    costs: Costs,
    share: int,
    seen_by: np.ndarray,
    group: np.ndarray,
    resource: np.ndarray,
    cost: np.ndarray,
) -> int:
    """Lists up to ``share`` holders a need: the first half of them in order, the rest spread over groups."""
    count = 0
    for i in range(len(needs.start) - 1):
        for need in range(needs.start[i], needs.start[i + 1]):
            first = holders.start[needs.items[need]]
            size = holders.start[needs.items[need] + 1] - first
            for k in range(min(size, share)):
                position = k
                if size > share and 2 * k >= share - 1:
                    position = (k + need * (share // 2 + 1)) % size
                j = holders.items[first + position]
                if seen_by[j] != i:
                    seen_by[j] = i
                    value = pair_cost(costs, j, i)
                    if value < np.inf:
                        group[count], resource[count], cost[count] = i, j, value
                        count += 1
    return count


@kernel
def _fill_masks(
    has: Ragged, needs: Ragged, group: np.ndarray, resource: np.ndarray, bit: np.ndarray, mask: np.ndarray
) -> None:
    pair = 0
    for i in range(len(needs.start) - 1):
        for need in range(needs.start[i], needs.start[i + 1]):
            bit[needs.items[need]] = 1 << min(need - needs.start[i], MASK_BITS)
        while pair < len(group) and group[pair] == i:
            bits = 0
            for k in range(has.start[resource[pair]], has.start[resource[pair] + 1]):
                bits |= bit[has.items[k]]
            mask[pair] = bits
            pair += 1
        for need in range(needs.start[i], needs.start[i + 1]):
            bit[needs.items[need]] = 0


@kernel
def _list_needs(
    has: Ragged, needs: Ragged, group: np.ndarray, resource: np.ndarray, place: np.ndarray, covers: Ragged
) -> None:
    """Fills ``covers.start``, and the items if there is room. ``place`` is a skill's latest need."""
    count, current = 0, -1
    for pair in range(len(group)):
        if group[pair] != current:
            current = group[pair]
            for need in range(needs.start[current], needs.start[current + 1]):
                place[needs.items[need]] = need
        for k in range(has.start[resource[pair]], has.start[resource[pair] + 1]):
            need = place[has.items[k]]
            if needs.start[current] <= need < needs.start[current + 1]:
                if len(covers.items):
                    covers.items[count] = need
                count += 1
        covers.start[pair + 1] = count


@kernel
def _count_candidates(
    has: Ragged,
    needs: Ragged,
    arrays: PairArrays,
    resources: np.ndarray,
    place: np.ndarray,
    count: np.ndarray,
    last: np.ndarray,
) -> None:
    """Counts each need's pairs up to 2, and notes the last one seen."""
    for i in range(len(needs.start) - 1):
        for need in range(needs.start[i], needs.start[i + 1]):
            place[needs.items[need]] = need
        lacking = 2 * (needs.start[i + 1] - needs.start[i])
        for pair in range(arrays.start[i], arrays.start[i + 1]):
            j = resources[arrays.resource[pair]]
            for k in range(has.start[j], has.start[j + 1]):
                need = place[has.items[k]]
                if need >= needs.start[i] and count[need] < 2:
                    count[need] += 1
                    last[need] = pair
                    lacking -= 1
            if lacking == 0:
                break
