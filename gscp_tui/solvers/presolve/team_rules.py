"""From an instance with rules to its pairs: each rule becomes a row, a team rule, or a pair's state."""

from dataclasses import replace

import numpy as np

from gscp_tui.model.assignment import Assignment, pair_keys
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.pairs import (
    EMPTY,
    FIRST_REAL,
    FORBIDDEN,
    FORCED,
    FREE,
    IMPLIED,
    SHORT,
    PairArrays,
    Pairs,
    TeamRules,
    masks_of,
)
from gscp_tui.solvers.presolve import listing
from gscp_tui.solvers.presolve.levels import levels_as_skills
from gscp_tui.solvers.presolve.shared_rows import with_work_rows
from gscp_tui.solvers.presolve.sums import StandIns, Sums, fewest_for_totals
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.rows import Rows

_UNLIMITED = 2**40
"""The most of a row that never binds."""


def ruled_pairs(reduction: Reduction) -> tuple[Pairs | None, bool]:
    """The pairs, or None if the pins alone break a rule; and whether all useful pairs are there."""
    instance, n, m = reduction.instance, reduction.instance.n, reduction.instance.m
    sums = Sums(reduction)
    stand_ins = sums.stand_ins()
    everyone = n + 1 + len(stand_ins.groups)
    problem, counts, asked = _with_sizes_as_needs(reduction, sums, stand_ins)
    block = np.append(instance.blocks, np.arange(n, everyone, dtype=np.int32))
    rows = _rows_of(instance, everyone)
    pinned = Assignment.of(*_unique(block[instance.pinned.resources], instance.pinned.groups))
    spare = rows.most - np.bincount(pinned.resources, minlength=everyone)

    is_owed = (rows.least[instance.blocks] > 0) | instance.wants_hours
    who, where, cost, complete = _useful(reduction, problem._replace(needs=asked), is_owed)
    forced = pinned.holds(block[who], where)
    kept = forced | (spare[block[who]] > 0)
    if spare.min() < 0 or forced.sum() < instance.block_sizes[pinned.resources].sum():
        return None, True
    who, where, cost, forced = who[kept], where[kept], cost[kept], forced[kept]
    if len(stand_ins.groups):
        order = stand_ins.groups.argsort(kind="stable")
        at = where.searchsorted(stand_ins.groups[order], "right")
        who, where = np.insert(who, at, n + 1 + order), np.insert(where, at, stand_ins.groups[order])
        cost, forced = np.insert(cost, at, stand_ins.costs[order]), np.insert(forced, at, False)

    first = where.searchsorted(np.arange(m + 1))
    start, artificial = first + FIRST_REAL * np.arange(m + 1), first[:-1].repeat(FIRST_REAL)
    cost = np.insert(cost, artificial, 0.0)
    states = np.insert(np.where(forced, FORCED, FREE).astype(np.int8), artificial, FORBIDDEN)
    resource, group = np.insert(who, artificial, n), np.arange(m, dtype=np.int32).repeat(np.diff(start))
    optional = instance.skippable & (np.bincount(pinned.groups, minlength=m) == 0)
    cost[start[:-1][optional] + EMPTY] = reduction.skip_costs[optional]
    states[start[:-1][optional] + EMPTY] = FREE
    states[start[:-1][(instance.places + instance.min_size == 0) & ~sums.has_stand_ins] + EMPTY] = IMPLIED
    if reduction.partial:
        cost[start[:-1] + SHORT], states[start[:-1] + SHORT] = reduction.penalty, IMPLIED
    mask = masks_of(problem, problem.needs, group, resource)
    rules = TeamRules(
        room=np.where(sums.has_stand_ins, everyone, np.minimum(instance.max_size, n)),
        one_role=instance.one_role,
        block=block,
        block_size=np.pad(instance.block_sizes, (0, everyone - n), constant_values=1),
        apart=instance.apart.transposed(everyone),
        has_lists=instance.apart.rows + instance.together.rows > 0,
        penalty=float(reduction.penalty),
        sums=sums.counts,
        sides=sums.sides,
    )
    arrays = PairArrays(start, group, resource, cost, mask, problem.needs.start)
    numbers = np.arange(m, dtype=np.int32), np.arange(everyone, dtype=np.int32)
    pairs = Pairs(
        reduction, problem, problem.needs, counts, arrays, states, rows, *numbers, Assignment.of(), 0.0, rules
    )
    if not instance.uses_gscp_3:
        return pairs, complete
    with_rows = with_work_rows(replace(pairs, amounts=sums.amounts(resource, group, stand_ins)))
    return with_rows, complete or with_rows is None


def _rows_of(instance: Instance, count: int) -> Rows:
    """Companions share the row of the first of them."""
    least, most = np.zeros(count, np.int64), np.full(count, _UNLIMITED)
    np.minimum.at(most, instance.blocks, np.minimum(instance.max_groups, instance.m + 1))
    least[instance.blocks[instance.required]] = 1
    return Rows(least, most)


def _with_sizes_as_needs(
    reduction: Reduction, sums: Sums, stand_ins: StandIns
) -> tuple[Problem, np.ndarray, Ragged]:
    """Levels as skills, and one more skill that every real resource has; each need's count; and the skills
    that make a pair useful.

    A total also asks for the fewest members that can reach it, which tightens the LP of a team.
    """
    instance = reduction.instance
    has, needs, anyone = levels_as_skills(instance)
    counts, held = instance.counts, needs.items[stand_ins.needs[stand_ins.needs >= 0]]
    if instance.rules.totals is not None and not reduction.partial:
        counts = np.maximum(counts, fewest_for_totals(instance) * ~instance.one_role[instance.need_groups])
    kept = (counts > 0) & (reduction.partial or instance.uses_gscp_3 or ~_implied(instance))
    asked = _with_last(needs.keep(kept | (instance.totals > 0)), anyone, instance.min_size > 0)
    needs = needs.keep(kept)
    counts = np.insert(counts[kept], needs.start[1:], instance.min_size * ~sums.sums_size)
    has = _with_last(has, anyone, np.ones(instance.n, bool))
    holders = has.transposed(anyone + 1)
    has = Ragged.from_lengths(
        np.concatenate([has.lengths(), [0], stand_ins.needs >= 0]), np.append(has.items, held)
    )
    needs = _with_last(needs, anyone, np.ones(instance.m, bool))
    return Problem(has, holders, needs, reduction.costs, 0.0), counts, asked


def _with_last(rows: Ragged, item: int, wanted: np.ndarray) -> Ragged:
    return Ragged.from_lengths(rows.lengths() + wanted, np.insert(rows.items, rows.start[1:][wanted], item))


def _implied(instance: Instance) -> np.ndarray:
    """The needs that follow from one for as many members with the same skill at a higher level."""
    implied = np.zeros(instance.p, bool)
    if instance.rules.need_levels is not None:
        keys = pair_keys(instance.needs.items, instance.need_groups)
        order = np.lexsort((-instance.need_levels, keys))
        run = np.append(0, np.diff(keys[order]) != 0).cumsum()
        counts = instance.counts[order] + run * (instance.counts.max() + 1)
        implied[order[1:]] = counts[1:] <= np.maximum.accumulate(counts)[:-1]
    return implied & ~instance.one_role[instance.need_groups]


def _useful(
    reduction: Reduction, problem: Problem, is_owed: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, bool]:
    """The allowed pairs, by group, that meet a need or whose resource may be there for another reason."""
    instance, costs, m = reduction.instance, reduction.costs, reduction.instance.m
    asked, complete = problem.needs, True
    who, where = instance.pinned.resources, instance.pinned.groups
    bound = is_owed | (instance.block_sizes > 1)
    if len(asked.items) and instance.n:
        meeting, complete = listing.useful_pairs(reduction, problem)
        more = meeting.named(np.arange(len(meeting)))
        if not (len(who) or bound.any()):
            return *more, meeting.arrays.cost, complete
        who, where = np.append(who, more[0]), np.append(where, more[1])
    if bound.any():
        theirs = costs._replace(items=np.where(bound.repeat(costs.lengths()), costs.items, np.inf))
        if (listed := theirs.allowed_counts(m)).sum() <= 2 * listing.MOST_PAIRS:
            more = theirs.allowed(m)[:2]
        else:  # each block gets a share of the groups, and the blocks take turns
            resources, share = bound.nonzero()[0], max(1, listing.MOST_PAIRS // int(np.count_nonzero(listed)))
            turns = instance.blocks[resources, None] * np.int64(share) + np.arange(share)
            more, complete = (resources.repeat(share), turns.ravel() % m), False
        who, where = np.append(who, more[0]), np.append(where, more[1])
    who, where = _unique(who, where)
    cost = costs.at(who, where)
    return who[cost < np.inf], where[cost < np.inf], cost[cost < np.inf], complete


def _unique(resources: np.ndarray, groups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    keys = np.sort(pair_keys(resources, groups))
    keys = keys[np.append(True, keys[1:] != keys[:-1])[: len(keys)]]
    return keys.astype(np.int32), (keys >> 32).astype(np.int32)
