"""The hours and the bookings that an assignment gives each resource."""

import numpy as np

from gscp_tui.model.assignment import Assignment, pair_keys
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.times import DAY


def hours_worked(instance: Instance, assignment: Assignment) -> np.ndarray:
    """In ticks, for each resource."""
    worked = np.zeros(instance.n, np.int64)
    np.add.at(worked, assignment.resources, instance.hours[assignment.groups])
    return worked


def bookings(instance: Instance, assignment: Assignment) -> Ragged:
    """Each resource's groups that have times, in the order of their starts."""
    timed = assignment.keep(instance.has_times[assignment.groups])
    order = np.lexsort((instance.start[timed.groups], timed.resources))
    return Ragged.from_lengths(np.bincount(timed.resources, minlength=instance.n), timed.groups[order])


def clashes(instance: Instance, assignment: Assignment) -> list[tuple[int, int, int]]:
    """A resource, one of its groups, and its next, wherever that starts before the rest is over."""
    booked = bookings(instance, assignment)
    who, earlier, later = booked.owners(), booked.items[:-1], booked.items[1:]
    wrong = (who[:-1] == who[1:]) & (instance.start[later] < instance.end[earlier] + instance.rest[who[1:]])
    return list(zip(*(each[wrong].tolist() for each in (who[1:], earlier, later)), strict=True))


def daily_hours(
    instance: Instance, resources: np.ndarray, groups: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For pairs whose groups have times: a number for each (resource, day), by pair; and its hours."""
    days = instance.start // DAY
    day = np.unique(pair_keys((days - days.min(initial=0))[groups], resources), return_inverse=True)[1]
    sums = np.zeros(day.max(initial=-1) + 1, np.int64)
    np.add.at(sums, day, instance.hours[groups])
    return day, sums
