"""The rules on time and hours as rows over pairs, for the Boolean model and for the engine.

Each row belongs to one resource, so it holds at most one pair of each group. Rows that cannot bind are left
out.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import pair_keys
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.sets import distinct
from gscp_tui.model.workload import daily_hours


class RowFamily(NamedTuple):
    """Rows of one kind, with whole sides and weights."""

    resources: np.ndarray
    sides: np.ndarray
    """These two are for each row, and the other three for each entry, in the order of the pairs."""
    pairs: np.ndarray
    rows: np.ndarray
    weights: np.ndarray


class WorkRows(NamedTuple):
    """Each sum is at most its side, unless stated. Such a limit is 0 for a resource that is not hired."""

    busy: RowFamily
    """Groups that all overlap, each lengthened by the resource's rest."""
    daily: RowFamily
    max_hours: RowFamily
    min_hours: RowFamily
    """At least the side."""
    target: RowFamily
    """In ``instance.hour_step``. Each step away from the side has its cost."""


def work_rows(instance: Instance, who: np.ndarray, where: np.ndarray) -> WorkRows:
    hours, step = instance.hours[where], int(np.gcd.reduce(instance.hours, initial=0)) or 1
    offered = np.zeros(instance.n, np.int64)
    np.add.at(offered, who, hours)
    limited = (instance.has_times[where] & (offered > instance.max_daily_hours)[who]).nonzero()[0]
    day, daily = daily_hours(instance, who[limited], where[limited])
    owners, everyone = np.zeros(len(daily), np.int64), np.arange(instance.n)
    owners[day] = who[limited]
    a_day, pairs = instance.max_daily_hours[owners], np.arange(len(who))
    each = RowFamily(everyone, everyone, pairs, who, hours // step)
    aimed = each._replace(
        sides=instance.target_hours // instance.hour_step, weights=hours // instance.hour_step
    )
    return WorkRows(
        _cliques(instance, who, where),
        _only(RowFamily(owners, a_day // step, limited, day, hours[limited] // step), daily > a_day),
        _only(each._replace(sides=instance.max_hours // step), offered > instance.max_hours),
        _only(each._replace(sides=-(-instance.min_hours // step)), instance.min_hours > 0),
        _only(aimed, (instance.overtime_cost > 0) | (instance.undertime_cost > 0)),
    )


def _only(family: RowFamily, wanted: np.ndarray) -> RowFamily:
    listed = (wanted[family.rows] & (family.weights > 0)).nonzero()[0]
    rows = (wanted.cumsum(dtype=np.int32) - 1)[family.rows[listed]]
    return RowFamily(
        family.resources[wanted], family.sides[wanted], family.pairs[listed], rows, family.weights[listed]
    )


def _cliques(instance: Instance, who: np.ndarray, where: np.ndarray) -> RowFamily:
    """The maximal cliques of each resource's intervals. A pair's cliques are consecutive.

    An interval is a range of the distinct starts. A group without times gets a start of its own, since a hire
    needs a row for every pair.
    """
    timed, is_hired = instance.has_times, instance.hire_cost > 0
    pairs = ((timed[where] & (instance.max_groups > 1)[who]) | is_hired[who]).nonzero()[0]
    who, where, starts = who[pairs], where[pairs], distinct(instance.start[timed])
    first = np.where(timed, starts.searchsorted(instance.start), len(starts) + np.arange(instance.m))[where]
    end = np.where(timed[where], starts.searchsorted(instance.end[where] + instance.rest[who]), first + 1)
    first, end = pair_keys(first, who), pair_keys(end, who)
    begun = np.sort(first)
    moments = distinct(begun[begun.searchsorted(ended := np.sort(end)) - 1])
    sizes = begun.searchsorted(moments, "right") - ended.searchsorted(moments, "right")
    moments = moments[(sizes > 1) | is_hired[moments >> 32]]
    first = moments.searchsorted(first)
    lengths = moments.searchsorted(end) - first
    check_size(overlaps=lengths.sum())
    rows = Ragged.ranges(first, lengths).items.astype(np.int32)
    ones = np.ones(len(moments), np.int64), np.ones(len(rows), np.int64)
    return RowFamily(moments >> 32, ones[0], pairs.repeat(lengths), rows, ones[1])
