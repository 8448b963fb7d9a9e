"""The one formulation that `auto` and `memetic` work on: a problem as its useful (resource, group) pairs.

Each group takes a team of its pairs. A rule that concerns one group says which teams are valid (``counts``
and ``TeamRules``), and only pricing reads it. A rule that ties groups together is a row (``rows.py``), and
the bounds give it a price. The paper's model has counts of 1, no team rules, and rows that allow one group
each.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment, pair_keys
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.verify import incurred, shortfall, skipped
from gscp_tui.solvers.kernels.jit import kernel
from gscp_tui.solvers.kernels.transpose import transposed
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.rows import NO_TERMS, Rows, Terms

MASK_BITS = 62
"""The most needs a group can have for its pairs to be held as bit masks."""

FREE, FORBIDDEN, FORCED, IMPLIED = range(4)
"""The states of a pair. An ``IMPLIED`` one is artificial, and follows from the rest of its team."""
EMPTY, SHORT, FIRST_REAL = range(3)
"""Positions among a group's pairs, where there are ``TeamRules``."""
NO_PAIRS = np.zeros(0, np.int64)
NO_AMOUNTS = np.zeros((0, 0), np.int64)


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


class TeamRules(NamedTuple):
    """What makes a team valid, beside its needs.

    With these, each group's last need is its ``min_size``, which anyone meets, and its first two pairs are
    artificial. ``EMPTY`` is its whole team when it has no member, at its skip cost. ``SHORT`` is an empty
    place in a partial plan, and can be in a team many times. Resources keep the instance's numbers, and the
    artificial pairs have the one after them. Any further resources are stand-ins (``presolve/sums.py``).
    """

    room: np.ndarray
    """For each group, the most members."""
    one_role: np.ndarray
    block: np.ndarray
    """For each resource, the first of those that it must be with. Only that one's row is limited."""
    block_size: np.ndarray
    apart: Ragged
    """Each resource's lists."""
    has_lists: bool
    penalty: float
    """For an empty place; ``inf`` unless the plan may be partial."""
    sums: np.ndarray
    sides: np.ndarray
    """How many sums each group has, and what each must reach."""

    def of_groups(self, groups: np.ndarray) -> "TeamRules":
        return self._replace(
            **{name: getattr(self, name)[groups] for name in ("room", "one_role", "sums", "sides")}
        )


@dataclass(frozen=True)
class Pairs:
    """Every pair here is allowed, and of some use. Groups and resources are numbered afresh."""

    reduction: Reduction
    problem: Problem
    needs: Ragged
    counts: np.ndarray
    """For each need, the members that must meet it."""
    arrays: PairArrays
    states: np.ndarray
    """Each pair's state before any branch."""
    rows: Rows
    groups: np.ndarray
    """The problem's index of each group."""
    resources: np.ndarray
    settled: Assignment
    """The pairs that were taken on the way here."""
    offset: float
    """What those cost."""
    rules: TeamRules | None = None
    terms: Terms = NO_TERMS
    """Only where there are team rules."""
    amounts: np.ndarray = field(default_factory=lambda: NO_AMOUNTS)
    """What each pair adds to each sum of its group, if any group has one."""
    substitute: np.ndarray | None = None
    """After set cover's reductions: for each resource of the problem, the pair that is it or dominates it;
    -1 if none is needed."""

    def __len__(self) -> int:
        return len(self.arrays.cost)

    @property
    def bulk(self) -> float:
        """How many plain pairs one of these weighs in the Boolean model, with its further rows."""
        return 1 + len(self.terms.rows) / max(4 * len(self), 1)

    @cached_property
    def widest(self) -> int:
        return int(self.needs.lengths().max(initial=0))

    @cached_property
    def largest_count(self) -> int:
        return int(self.counts.max(initial=1))

    @cached_property
    def places(self) -> int:
        """The measure of its size by which work is allotted. With counts of 1, it is the number of needs."""
        return max(int(np.minimum(self.counts, max(len(self.resources), 1)).sum()), self.needs.rows)

    @cached_property
    def covers(self) -> Ragged:
        """Each pair's needs."""
        return self.covers_of(np.arange(len(self)))

    @cached_property
    def candidates(self) -> Ragged:
        """Each need's pairs."""
        return transposed(self.covers, len(self.counts))

    @cached_property
    def uses(self) -> Ragged:
        """Each resource's pairs."""
        return transposed(Ragged(np.arange(len(self) + 1), self.arrays.resource), len(self.resources))

    @cached_property
    def real(self) -> np.ndarray:
        """Which pairs are not artificial."""
        return self.arrays.resource < (
            len(self.resources) if self.rules is None else self.reduction.instance.n
        )

    @property
    def is_unweighted(self) -> bool:
        """Whether it has no further rows, no sums and no stand-ins."""
        has_stand_ins = self.rules is not None and len(self.resources) > self.reduction.instance.n + 1
        return not (self.terms.exist or self.amounts.size or has_stand_ins)

    @cached_property
    def required(self) -> np.ndarray:
        return self.rows.least > 0

    @cached_property
    def shared(self) -> np.ndarray:
        """The rows that can bind."""
        highest = np.bincount(self.arrays.resource, minlength=len(self.required))
        if (costs := self.rows.costs) is None:
            return (highest > self.rows.most) | self.required
        highest += self.terms.load(len(highest))
        return (highest > self.rows.most) | self.required | costs.is_soft | (costs.is_hired & (highest > 0))

    @cached_property
    def pace(self) -> np.ndarray:
        """For each row, how far its price moves in a step, for each unit of weight.

        Every taker raises the price within a sweep, so a row with room for many moves less for each.
        """
        if not self.terms.exist:
            return self.shared.astype(float)
        sizes, sums = (
            np.bincount(self.terms.rows, each, len(self.shared)) for each in (None, self.terms.weights)
        )
        weights = sums.clip(1) / sizes.clip(1)
        takers = np.where(self.required, self.rows.least, self.rows.most) / weights
        return self.shared / (weights**2 * np.sqrt(takers.clip(1, sizes.clip(1))))

    @cached_property
    def has_given(self) -> bool:
        """Whether some pair may be in a team although the team can do without it."""
        if self.rules is None:
            return False
        is_soft = self.rows.costs is not None and self.rows.costs.is_soft.any()
        return bool(self.required.any() or (self.states == FORCED).any() or is_soft)

    @cached_property
    def team_start(self) -> np.ndarray:
        """Where each group's part of a buffer for teams starts, while no branch has decided anything."""
        return self.needs.start if self.rules is None else self.column_start

    @cached_property
    def column_start(self) -> np.ndarray:
        """The same at any node. Pricing may add members that pay to have, up to the team's room."""
        if self.rules is None:
            return self.arrays.start
        sizes = np.minimum(np.diff(self.arrays.start), self.rules.room + 1)
        if self.reduction.partial:
            sizes += np.add.reduceat(self.counts, self.needs.start[:-1])
        return np.append(0, sizes.cumsum())

    @cached_property
    def dearest(self) -> float:
        """No cover without a redundant resource costs more, the offset aside."""
        if self.rules is None:
            return float(self.arrays.cost.max(initial=0.0)) * min(len(self.resources), self.places)
        reduction = self.reduction
        places = int(self.counts.sum() + self.rules.sides.size + reduction.instance.min_size.sum())
        return reduction.dearest + (reduction.penalty * places if reduction.partial else 0.0)

    @cached_property
    def branchable(self) -> np.ndarray:
        """For each pair and then each resource, whether a branch may decide on it."""
        return np.append(self.states == FREE, (self.shared & (self.rows.most == 1))[: len(self.resources)])

    def force(self, states: np.ndarray, pair: int) -> None:
        """Forces a pair, and forbids those that it rules out."""
        states[pair], resource = FORCED, self.arrays.resource[pair]
        if self.shared[resource]:
            rivals = self.uses.row(resource)
            if np.count_nonzero((theirs := states[rivals]) == FORCED) >= self.rows.most[resource]:
                states[rivals[theirs == FREE]] = FORBIDDEN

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
        if self.rules is None:
            return self.offset + float(self.arrays.cost[chosen].sum())
        return self.reduction.cost_of(self.assignment(chosen))  # ``SHORT`` pairs are never among the chosen

    def is_cover(self, chosen: np.ndarray) -> bool:
        """Whether these pairs complete the settled ones to a cover, or to a partial plan if one is wanted."""
        return self.reduction.is_solution(self.assignment(chosen))

    def load_of(self, chosen: np.ndarray) -> np.ndarray:
        """What these pairs put in each row."""
        count = len(self.rows.most)
        return np.bincount(self.arrays.resource[chosen], minlength=count) + self.terms.of(chosen).load(count)

    def is_final(self, chosen: np.ndarray) -> bool:
        """Whether no member more could fill an empty place, or save a skip cost or undertime."""
        if self.rules is None:
            return True
        instance, assignment = self.reduction.instance, self.assignment(chosen)
        if (rates := self.reduction.charges) is not None:
            charges = incurred(instance, assignment)
            if rates.penalties @ charges.penalties + rates.undertime @ charges.undertime > 0:
                return False
        short, undecided = shortfall(instance, assignment), ~np.isin(self.arrays.start[:-1] + EMPTY, chosen)
        lacking = short.sizes + np.bincount(instance.need_groups, short.needs, instance.m)
        return not (
            lacking[self.groups].any() or (skipped(instance, assignment)[self.groups] & undecided).any()
        )

    def named(self, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The problem's resource and group of each of these pairs."""
        return self.resources[self.arrays.resource[chosen]], self.groups[self.arrays.group[chosen]]

    def assignment(self, chosen: np.ndarray) -> Assignment:
        """The whole problem's, with these pairs added to the settled ones."""
        return Assignment.of(*self.named(chosen[self.real[chosen]])) + self.settled

    def chosen_by(self, assignment: Assignment) -> np.ndarray:
        """The pairs that an assignment of the whole problem uses, or substitutes that cost no more."""
        if self.substitute is not None:
            used = np.zeros(len(self) + 1, bool)
            used[self.substitute[assignment.resources]] = True
            return used[:-1].nonzero()[0]
        if self.rules is not None:
            held = assignment.holds(self.arrays.resource, self.groups[self.arrays.group])
            return self.with_empty_teams(held.nonzero()[0])
        group_of = np.full(self.problem.has.rows, -1, np.int32)
        group_of[assignment.resources] = assignment.groups
        return (group_of[self.resources][self.arrays.resource] == self.groups[self.arrays.group]).nonzero()[0]

    def with_empty_teams(self, members: np.ndarray) -> np.ndarray:
        """These pairs in order, and the ``EMPTY`` one of each group that has none of them."""
        sizes = np.bincount(self.arrays.group[members], minlength=self.needs.rows)
        empty = self.arrays.start[:-1][sizes == 0] + EMPTY
        return np.sort(np.append(members, empty[self.states[empty] != FORBIDDEN]))

    def completed(self, core: np.ndarray) -> np.ndarray:
        """These pairs (ascending), with the artificial ones, the pins, and all their companions."""
        if (rules := self.rules) is None:
            return core
        kept = ~self.real | (self.states == FORCED)
        kept[core] = True
        if len(tied := (rules.block_size[self.arrays.resource] > 1).nonzero()[0]):
            keys = pair_keys(rules.block[self.arrays.resource[tied]], self.arrays.group[tied])
            kept[tied] = np.isin(keys, keys[kept[tied]])
        return kept.nonzero()[0]

    def keeping(self, kept: np.ndarray) -> "Pairs":
        """Only these ``completed`` pairs, with groups, resources and needs numbered as before."""
        return replace(
            self,
            arrays=self.arrays.part(kept),
            states=self.states[kept],
            terms=self.terms.of(kept),
            amounts=self.amounts[kept] if self.amounts.size else self.amounts,
            substitute=None,
        )

    def at_equal_costs(self) -> "Pairs":
        return replace(self, arrays=self.arrays._replace(cost=np.ones(len(self))))

    def after(self, taken: np.ndarray) -> "Pairs":
        """The covering problem that is left once these pairs (ascending) are taken. It has no team rules."""
        arrays = self.arrays
        counts = self.counts - np.bincount(self.covers_of(taken).items, minlength=len(self.counts))
        needs, free = self.needs.keep(counts > 0), np.ones(len(self.resources), bool)
        free[arrays.resource[taken]] = False
        kept = (free[arrays.resource] & (needs.lengths() > 0)[arrays.group]).nonzero()[0]
        listed = arrays.group[kept], self.resources[arrays.resource[kept]], arrays.cost[kept]
        rest = covering_pairs(self.reduction, self.problem, needs, counts[counts > 0], *listed)
        return replace(
            rest, groups=self.groups[rest.groups], settled=self.assignment(taken), offset=self.cost_of(taken)
        )

    def within(self, freed: np.ndarray, cover: np.ndarray) -> "Pairs":
        """What is left to decide for the groups under this mask, when the others keep their teams."""
        arrays, groups, rules = self.arrays, freed.nonzero()[0], self.rules
        outside = cover[~freed[arrays.group[cover]] & self.real[cover]]
        if rules is None:
            return self.after(outside)
        rows = self.rows.after(self.load_of(outside))
        kept = (freed[arrays.group] & (rows.most[rules.block] > 0)[arrays.resource]).nonzero()[0]
        kept = kept[self.terms.of(kept).fit(rows)] if self.terms.exist else kept
        part, settled = self.keeping(kept), self.assignment(outside)
        offset = self.reduction.cost_of(settled) - self.reduction.cost_when_empty(self.groups[groups])
        if (costs := rows.costs) is not None:  # the rows that the part has no say in keep their cost
            is_idle = (part.terms.load(len(rows.most)) == 0) & costs.is_soft
            costs = costs._replace(
                over=np.where(is_idle, np.inf, costs.over), under=np.where(is_idle, np.inf, costs.under)
            )
            rows = Rows(rows.least * ~is_idle, rows.most * ~is_idle, costs)
            offset -= rows.cost_of(np.zeros(len(rows.most), np.int64))
        positions, group = self.needs.positions(groups), (freed.cumsum(dtype=np.int32) - 1)[part.arrays.group]
        start = group.searchsorted(np.arange(len(groups) + 1))
        return replace(
            part,
            needs=Ragged(positions.start, self.needs.items[positions.items]),
            counts=self.counts[positions.items],
            arrays=part.arrays._replace(start=start, group=group, need_start=positions.start),
            rows=rows,
            groups=self.groups[groups],
            settled=settled,
            offset=offset,
            rules=rules.of_groups(groups),
        )


def covering_pairs(
    reduction: Reduction,
    problem: Problem,
    needs: Ragged,
    counts: np.ndarray,
    group: np.ndarray,
    resource: np.ndarray,
    cost: np.ndarray,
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
    groups, resources = (each.nonzero()[0].astype(np.int32) for each in (needy, present))
    states, rows = np.zeros(len(cost), np.int8), Rows.of_one(len(resources))
    return Pairs(
        reduction, problem, needs, counts, arrays, states, rows, groups, resources, Assignment.of(), 0.0
    )


def masks_of(problem: Problem, needs: Ragged, group: np.ndarray, resource: np.ndarray) -> np.ndarray:
    mask = np.zeros(len(group), np.int64)
    _fill_masks(problem.has, needs, group, resource, np.zeros(problem.holders.rows, np.int64), mask)
    return mask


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
