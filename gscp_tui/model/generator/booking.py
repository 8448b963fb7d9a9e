"""What planting a cover takes once groups have times: who is free, and limits eased to fit the cover."""

from dataclasses import replace

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import ANY_HOURS
from gscp_tui.model.text import counted
from gscp_tui.model.times import DAY
from gscp_tui.model.workload import bookings, daily_hours, hours_worked


def room_in_time(instance: Instance) -> np.ndarray:
    """For each group, a size that leaves enough resources for all the groups that it overlaps.

    Where it can, it leaves them their rest too. All resources must have the same.
    """
    least, at_once = np.maximum(instance.min_size, 1), _most_at_once(instance, 0)
    if (least * at_once > instance.n).any():
        raise InputError(
            f"{counted(instance.n, 'resource')} cannot cover {counted(at_once.max(), 'group')} of at least "
            f"{counted(least.max(), 'member')} at once; add resources or days"
        )
    return np.maximum(instance.n // _most_at_once(instance, instance.rest[0]), least)


def _most_at_once(instance: Instance, rest: int) -> np.ndarray:
    """For each group, the most groups that are under way at one of its moments. Their starts ascend."""
    start, end = instance.start, instance.end + rest
    at_start = start.searchsorted(start, "right") - np.sort(end).searchsorted(start, "right")
    spans = np.stack([start.searchsorted(start), start.searchsorted(end)], axis=1)
    return np.maximum.reduceat(np.append(at_start, 0), spans.ravel())[::2]


class Diary:
    """Each resource's bookings so far. Groups must be booked in the order of their starts."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._free_from = np.full(instance.n, -ANY_HOURS)
        self._groups, self._worked, self._day, self._on_day = np.zeros((4, instance.n), np.int64)

    def ranks(self, group: int) -> np.ndarray:
        """For each resource, 0 if it wants the hours, 1 if it can take them, 2 if that would break one of its
        limits, and 3 if it is in another group then."""
        instance = self._instance
        start, hours = instance.start[group], instance.hours[group]
        breaks = (
            (self._groups >= instance.max_groups)
            | (self._free_from + instance.rest > start)
            | (self._worked + hours > instance.max_hours)
            | (self._on_day * (self._day == start // DAY) + hours > instance.max_daily_hours)
        )
        return np.select([self._free_from > start, breaks, self._worked >= instance.min_hours], [3, 2, 1])

    def book(self, resource: int, group: int) -> None:
        instance = self._instance
        day, hours = instance.start[group] // DAY, instance.hours[group]
        self._on_day[resource] = self._on_day[resource] * (self._day[resource] == day) + hours
        self._day[resource], self._free_from[resource] = day, instance.end[group]
        self._groups[resource] += 1
        self._worked[resource] += hours


def eased(instance: Instance, cover: Assignment) -> Instance:
    """Each resource's limits give way as far as the cover needs."""
    worked, booked = hours_worked(instance, cover), bookings(instance, cover)
    day, on_day = daily_hours(instance, cover.resources, cover.groups)
    daily, rest, who = instance.max_daily_hours.copy(), instance.rest.copy(), booked.owners()
    np.maximum.at(daily, cover.resources, on_day[day])
    gaps, is_next = instance.start[booked.items[1:]] - instance.end[booked.items[:-1]], who[1:] == who[:-1]
    np.minimum.at(rest, who[1:][is_next], gaps[is_next])
    rules = replace(
        instance.rules,
        max_groups=np.maximum(instance.max_groups, booked.lengths()),
        min_hours=np.minimum(instance.min_hours, worked),
        max_hours=np.maximum(instance.max_hours, worked),
        max_daily_hours=daily,
        rest=rest,
    )
    return replace(instance, rules=rules)
