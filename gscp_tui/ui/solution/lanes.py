"""An answer as the lanes of a timeline: the groups that are short of people, then each resource's groups."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from rich.text import Text

from gscp_tui.display import rule_text, time_text
from gscp_tui.display.text import meter
from gscp_tui.display.time_axis import TimeAxis, scales
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_HOURS
from gscp_tui.model.staffing import Staffing
from gscp_tui.model.text import counted
from gscp_tui.model.times import HOUR

UNTIMED_WIDTH = 3
"""The columns of a group without times, where others have them. Such groups stand after the last day."""


class Gaps(NamedTuple):
    """A lane for the groups that lack people in one way."""

    title: str
    mark: str
    style: str
    noun: str
    counts: np.ndarray
    """For each group."""


class Bars(NamedTuple):
    """A lane's groups from left to right, with their first columns and those after their last."""

    groups: np.ndarray
    left: np.ndarray
    right: np.ndarray


class Lanes:
    """Where no group has times, a lane's groups stand end to end on an axis of hours worked."""

    def __init__(self, staffing: Staffing) -> None:
        self.staffing, self.instance = staffing, staffing.instance
        kinds = (
            Gaps("Empty", "!", "bold red", "place", staffing.empty_places),
            Gaps("Penalty", "?", "bold yellow", "place", staffing.penalised_places),
            Gaps("Skipped", "×", "bold magenta", "group", staffing.skipped),
        )
        self.gaps = [kind for kind in kinds if kind.counts.any()]
        self._resources = (staffing.turns == 0).argsort(kind="stable")
        pairs = staffing.assignment
        self._pairs_of = Ragged(np.arange(len(pairs) + 1), pairs.resources).transposed(self.instance.n)
        self.has_times = bool(self.instance.has_times.any())

    def __len__(self) -> int:
        return len(self.gaps) + self.instance.n

    def resource(self, lane: int) -> int | None:
        return None if lane < len(self.gaps) else int(self._resources[lane - len(self.gaps)])

    def lane_of(self, group: int | None, resource: int | None) -> int:
        """The resource's; else the first that shows the group."""
        if resource is None and group is not None:
            for lane, kind in enumerate(self.gaps):
                if kind.counts[group]:
                    return lane
            resource = next(iter(self.staffing.assignment.team(group).tolist()), None)
        return 0 if resource is None else len(self.gaps) + int((self._resources == resource).argmax())

    def name(self, lane: int) -> str:
        j = self.resource(lane)
        return self.gaps[lane].title if j is None else self.instance.resources[j]

    def groups(self, lane: int) -> np.ndarray:
        """By their starts; those without times come last."""
        instance, j = self.instance, self.resource(lane)
        if j is None:
            groups = self.gaps[lane].counts.nonzero()[0]
        else:
            groups = self.staffing.assignment.groups[self._pairs_of.row(j)]
        return groups[np.lexsort((instance.start[groups], ~instance.has_times[groups]))]

    def axes(self, room: int) -> list[TimeAxis]:
        instance, timed = self.instance, self.instance.has_times
        if self.has_times:
            start, end = instance.start[timed], instance.end[timed]
            return scales(start, end, int(np.median(end - start)), instance.is_dated, room)
        limits = np.where(instance.max_hours < ANY_HOURS, instance.max_hours, instance.target_hours)
        longest = max(
            HOUR, self.staffing.worked.max(initial=0), min(limits.max(initial=0), instance.hours.sum())
        )
        usual = int(np.median(instance.hours)) or HOUR
        return scales(np.array([0]), np.array([longest]), usual, False, room)

    def bars(self, lane: int, axis: TimeAxis) -> Bars:
        instance, groups = self.instance, self.groups(lane)
        if not self.has_times and lane < len(self.gaps):
            left = UNTIMED_WIDTH * np.arange(len(groups))
            return Bars(groups, left, left + UNTIMED_WIDTH - 1)
        if not self.has_times:
            end = instance.hours[groups].cumsum()
            left, right = axis.columns(end - instance.hours[groups]), axis.columns(end)
            return Bars(groups, left, np.maximum(right, left + 1))
        timed = groups[instance.has_times[groups]]
        after = axis.width + 1 + UNTIMED_WIDTH * np.arange(len(groups) - len(timed))
        left = np.append(axis.columns(instance.start[timed]), after)
        right = np.append(axis.columns(instance.end[timed]), after + UNTIMED_WIDTH - 1)
        return Bars(groups, left, np.maximum(right, left + 1))

    def closed(self, resource: int, axis: TimeAxis) -> list[tuple[int, int]]:
        """The columns in which it is away; on an axis of hours, those past its limit."""
        if not self.has_times:
            limit = min(self.instance.max_hours[resource], axis.last)
            return [(int(axis.columns(np.array(limit), up=True)), axis.width)]
        if (away := self.instance.rules.away) is None:
            return []
        start, end = away.row(resource).T
        left, right = axis.columns(start), np.minimum(axis.columns(end, up=True), axis.width)
        return list(zip(left.tolist(), right.tolist(), strict=True))

    @cached_property
    def hours_title(self) -> str:
        rules = self.instance.rules
        if rules.max_hours is not None:
            return "hours/max"
        return "hours" if rules.target_hours is None else "h/target"

    def hours(self, lane: int) -> tuple[Text, Text]:
        """``104/112`` for its hours and its limit, and ``+8`` for those off its target."""
        instance, j = self.instance, self.resource(lane)
        if j is None:
            kind = self.gaps[lane]
            return Text(counted(int(kind.counts.sum()), kind.noun), kind.style), Text()
        worked, limit = self.staffing.worked[j], self._limit(j)
        text = Text(
            time_text.hours(worked), "bold" if worked and worked == limit else "" if worked else "dim"
        )
        if limit is not None:
            text.append(f"/{time_text.hours(limit)}", "dim")
        elif least := instance.min_hours[j]:
            text.append(f" ≥{time_text.hours(least)}", "dim")
        if rule_text.has_target(instance, j) and (over := worked - instance.target_hours[j]):
            return text, Text(("+" if over > 0 else "-") + time_text.hours(abs(over)), "yellow")
        return text, Text()

    def load(self, lane: int, width: int) -> Text:
        """Its hours as a share of its limit."""
        if (j := self.resource(lane)) is None or not (limit := self._limit(j)):
            return Text(" " * width)
        return meter(self.staffing.worked[j] / limit, width)

    def _limit(self, j: int) -> int | None:
        """A target stands in only where nobody has a ``max_hours``, so that the column means one thing."""
        instance = self.instance
        if instance.rules.max_hours is None:
            return int(instance.target_hours[j]) or None
        return int(instance.max_hours[j]) if instance.max_hours[j] < ANY_HOURS else None
