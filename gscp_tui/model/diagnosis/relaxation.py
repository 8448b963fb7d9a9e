"""A ``gscp/2`` relaxation of a ``gscp/3`` instance, so that the older proofs apply to it.

Every cover of the instance is a cover of the relaxation. Both have the same resources and groups.
"""

from collections.abc import Iterator
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from gscp_tui.model.costs import Costs
from gscp_tui.model.coverage import has_also
from gscp_tui.model.instance import Instance
from gscp_tui.model.pay import is_away, is_unfit
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import MAX_COUNT, Rules
from gscp_tui.model.text import listed

MOST_CELLS = 4_000_000
"""The largest table of resources by groups that a proof may fill, so that the check is not felt."""
_MOST_COMBINATIONS = 100
"""Further needs with ``also`` count as if they had none."""
_UNCHANGED = ("max_size", "max_groups", "required", "one_role", "apart", "together")


class Bar(Enum):
    """What keeps a resource out of a group."""

    FORBIDDEN = auto()
    AWAY = auto()
    UNFIT = auto()
    MAX_HOURS = auto()
    MAX_DAILY_HOURS = auto()
    PIN_OVERLAPS = auto()
    PIN_LEAVES_NO_REST = auto()


def bars(instance: Instance, who: np.ndarray, where: np.ndarray) -> Iterator[tuple[Bar, np.ndarray]]:
    """Each, with a mask of the pairs that it rules out."""
    yield Bar.FORBIDDEN, instance.costs.at(who, where) == np.inf
    if instance.uses_gscp_3:
        yield Bar.AWAY, is_away(instance, who, where)
        yield Bar.UNFIT, is_unfit(instance, who, where)
        yield from _bars_beyond_costs(instance, who, where)


def _bars_beyond_costs(
    instance: Instance, who: np.ndarray, where: np.ndarray
) -> Iterator[tuple[Bar, np.ndarray]]:
    """Those that ``pair_costs`` leaves out. The resources and the groups are broadcast."""
    hours, timed, pin = instance.hours[where], instance.has_times, instance.pins[who] - 1
    yield Bar.MAX_HOURS, hours > instance.max_hours[who]
    yield Bar.MAX_DAILY_HOURS, timed[where] & (hours > instance.max_daily_hours[who])
    if instance.pins.any():
        is_other = (pin >= 0) & (pin != where) & timed[pin] & timed[where]
        gap = np.maximum(instance.start[where] - instance.end[pin], instance.start[pin] - instance.end[where])
        yield Bar.PIN_OVERLAPS, is_other & (gap < 0)
        yield Bar.PIN_LEAVES_NO_REST, is_other & (gap < instance.rest[who])


def relaxed(instance: Instance) -> Instance:
    """No pin may be barred. Of the needs it keeps the fewest holders that each must have."""
    groups = instance.need_groups
    implied = np.where(instance.everyone, instance.min_size[groups], instance.totals > 0)
    counts = np.maximum(instance.hard_counts, implied * ~instance.one_role[groups])
    part = also_as_skills(instance, counts.nonzero()[0], _open_pairs(instance))
    first, counts = _merged(part, counts[counts > 0], instance.one_role)
    rules = replace(
        part.rules.for_needs(first),
        counts=counts,
        min_size=np.minimum(instance.min_size, instance.max_size),
        skip_cost=np.where(instance.skip_cost < np.inf, 0.0, np.inf),
        **{name: getattr(instance.rules, name) for name in _UNCHANGED},
    )
    lengths = np.bincount(part.need_groups[first], minlength=instance.m)
    return replace(part, needs=Ragged.from_lengths(lengths, part.needs.items[first]), rules=rules)


def also_as_skills(instance: Instance, needs: np.ndarray, costs: Costs) -> Instance:
    """With these needs and costs, and no rule but levels. A skill with its ``also`` is a new skill."""
    skills, wanted = list(instance.skills), instance.needs.items[needs]
    has, levels = instance.has, instance.levels
    if (also := instance.rules.also) is not None:
        owners, numbers = has.owners(), dict[tuple[int, bytes], int]()
        held, items = [np.arange(len(owners))], [has.items]
        for k in also.lengths()[needs].nonzero()[0].tolist():
            key = int(wanted[k]), also.row(needs[k]).tobytes()
            if key not in numbers and len(numbers) < _MOST_COMBINATIONS:
                numbers[key], holdings = len(skills), (has.items == wanted[k]).nonzero()[0]
                held.append(holdings[has_also(instance, owners[holdings], needs[k].repeat(len(holdings)))])
                items.append(np.full(len(held[-1]), len(skills), np.int32))
                skills.append(skill_with_also(instance, needs[k]))
            wanted[k] = numbers.get(key, wanted[k])
        holdings = np.concatenate(held)
        order = owners[holdings].argsort(kind="stable")
        lengths = np.bincount(owners[holdings], minlength=instance.n)
        has, levels = Ragged.from_lengths(lengths, np.concatenate(items)[order]), levels[holdings[order]]
    return replace(
        instance,
        skills=tuple(skills),
        has=has,
        costs=costs,
        needs=Ragged.from_lengths(np.bincount(instance.need_groups[needs], minlength=instance.m), wanted),
        rules=Rules(levels=levels, need_levels=instance.need_levels[needs]),
    )


def skill_with_also(instance: Instance, need: int) -> str:
    """``"Spanish (with licence)"``."""
    skill = instance.skills[instance.needs.items[need]]
    if instance.rules.also is None or not len(rows := instance.rules.also.row(need)):
        return skill
    others = [instance.skills[int(s)] + (f" {level:.15g}" if level else "") for s, level in rows.tolist()]
    return f"{skill} (with {listed(others)})"


def _merged(part: Instance, counts: np.ndarray, one_role: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One need for each group, skill and level, in their order, and its count."""
    keys = part.need_levels, part.needs.items, part.need_groups
    order = np.lexsort(keys)
    runs = np.logical_or.reduce([np.diff(key[order], prepend=-1) != 0 for key in keys]).nonzero()[0]
    first, counts = order[runs], counts[order]
    is_role = one_role[part.need_groups[first]]
    counts = np.where(is_role, np.add.reduceat(counts, runs), np.maximum.reduceat(counts, runs))
    return np.sort(first), np.minimum(counts[first.argsort()], MAX_COUNT)


def _open_pairs(instance: Instance) -> Costs:
    """A cost of 0 for each pair that nothing bars."""
    n, m, costs = instance.n, instance.m, instance.pair_costs
    is_tight = np.minimum(instance.max_hours, instance.max_daily_hours) < instance.hours.max(initial=0)
    limited = (is_tight | (instance.pins > 0) & instance.is_timed).nonzero()[0]
    if not len(limited) or n * m > MOST_CELLS:
        return costs._replace(items=np.where(costs.items < np.inf, 0.0, np.inf))
    if costs.is_sparse or len(costs.items) != n * m:
        table = np.full((n, m), np.inf)
        table[costs.allowed(m)[:2]] = 0
    else:
        table = np.where(costs.items < np.inf, 0.0, np.inf).reshape(n, m)
    masks = [mask for _, mask in _bars_beyond_costs(instance, limited[:, None], np.arange(m))]
    table[limited] = np.where(np.logical_or.reduce(masks), np.inf, table[limited])
    return Costs.dense(np.full(n, m), table.ravel())
