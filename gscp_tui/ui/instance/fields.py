"""The columns beside a matrix, each with one value for a resource or for a group: mostly their rules."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from gscp_tui.display.rule_text import companions
from gscp_tui.display.time_text import span
from gscp_tui.errors import InputError
from gscp_tui.model import edits, reshaping
from gscp_tui.model.edits import pinned, unpinned
from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import ANY_SIZE, DEFAULTS, RULES_OF_GSCP_3
from gscp_tui.model.times import MAX_GROUP_HOURS, MAX_HOURS, hours_of
from gscp_tui.ui.instance import typed, typed_times


@dataclass(frozen=True)
class Field(ABC):
    name: str
    """The key in a file."""
    meaning: str
    width: int = 4

    @abstractmethod
    def text(self, instance: Instance, row: int) -> str:
        """As it would be typed; empty where the rule is not used."""

    def shown(self, instance: Instance, row: int) -> str:
        return self.text(instance, row)

    @abstractmethod
    def edited(self, instance: Instance, row: int, text: str) -> Instance: ...

    @abstractmethod
    def values(self, instance: Instance) -> np.ndarray:
        """To sort by, the lowest first; ``inf`` where it is empty."""


class Number(Field):
    def blank(self, instance: Instance) -> Any:
        return DEFAULTS[self.name].item()

    def text(self, instance: Instance, row: int) -> str:
        value = instance.stated(self.name)[row]
        return "" if value == self.blank(instance) else self._written(value)

    def _written(self, value: Any) -> str:
        return typed.written(value)

    def edited(self, instance: Instance, row: int, text: str) -> Instance:
        return edits.with_rule(instance, self.name, row, self._read(text, self.blank(instance)))

    def _read(self, text: str, blank: Any) -> float:
        return (typed.amount if isinstance(blank, float) else typed.whole)(text, self.name, blank)

    def values(self, instance: Instance) -> np.ndarray:
        values = instance.stated(self.name)
        return np.where(values == self.blank(instance), np.inf, values)


class MaxGroups(Number):
    def blank(self, instance: Instance) -> int:
        return ANY_SIZE if instance.is_timed else 1

    def _written(self, value: int) -> str:
        return "any" if value == ANY_SIZE else str(value)

    def _read(self, text: str, blank: int) -> float:
        return ANY_SIZE if text.strip().lower() == "any" else typed.whole(text, self.name, blank, least=1)


class Hours(Number):
    def _written(self, value: int) -> str:
        return typed.written(hours_of(value))

    def _read(self, text: str, blank: int) -> float:
        return typed.ticks(text, self.name, blank, MAX_GROUP_HOURS if self.name == "hours" else MAX_HOURS)


class Units(Number):
    def text(self, instance: Instance, row: int) -> str:
        return super().text(instance, reshaping.units_of(instance, row)[0])

    def edited(self, instance: Instance, row: int, text: str) -> Instance:
        return reshaping.with_units(instance, row, typed.whole(text, self.name, 0, least=1))


class Times(Field):
    def _spans(self, instance: Instance, row: int) -> list[list[int]]:
        return [[int(instance.start[row]), int(instance.end[row])]] if instance.has_times[row] else []

    def text(self, instance: Instance, row: int) -> str:
        return typed_times.spans_text(self._spans(instance, row), instance.is_dated)

    def shown(self, instance: Instance, row: int) -> str:
        return ", ".join(span(start, end, instance.is_dated) for start, end in self._spans(instance, row))

    def edited(self, instance: Instance, row: int, text: str) -> Instance:
        spans, dated = typed_times.spans_from(text)
        if len(spans) > 1:
            raise InputError("a group has one start and one end")
        if spans and hours_of(spans[0][1] - spans[0][0]) > MAX_GROUP_HOURS:
            raise InputError(f"it lasts longer than the limit of {MAX_GROUP_HOURS:,} hours")
        return edits.with_times(instance, row, spans[0] if spans else (0, 0), dated)

    def values(self, instance: Instance) -> np.ndarray:
        return np.where(instance.has_times, instance.start, np.inf)


class Away(Times):
    def _spans(self, instance: Instance, row: int) -> list[list[int]]:
        return [] if instance.rules.away is None else instance.rules.away.row(row).tolist()

    def edited(self, instance: Instance, row: int, text: str) -> Instance:
        return edits.with_away(instance, row, *typed_times.spans_from(text))

    def values(self, instance: Instance) -> np.ndarray:
        first = np.full(instance.n, np.inf)
        if (away := instance.rules.away) is not None:
            np.minimum.at(first, away.owners(), away.items[:, 0])
        return first


class Flag(Number):
    def text(self, instance: Instance, row: int) -> str:
        return "yes" if getattr(instance, self.name)[row] else ""

    def edited(self, instance: Instance, row: int, text: str) -> Instance:
        return edits.with_rule(instance, self.name, row, bool(text))


class Pin(Field):
    def text(self, instance: Instance, row: int) -> str:
        return instance.groups[instance.pins[row] - 1] if instance.pins[row] else ""

    def edited(self, instance: Instance, row: int, text: str) -> Instance:
        if not text:
            return unpinned(instance, instance.resources[row])
        group = instance.groups[typed.index_of(text, instance.groups, "group")]
        return pinned(instance, instance.resources[row], group)

    def values(self, instance: Instance) -> np.ndarray:
        return np.where(instance.pins, instance.pins, np.inf)


class Companions(Field):
    def text(self, instance: Instance, row: int) -> str:
        lists = getattr(instance.rules, self.name)
        return typed.names_text([instance.resources[j] for j in companions(lists, row)]) if lists else ""

    def edited(self, instance: Instance, row: int, text: str) -> Instance:
        if row in (others := typed.indices_from(text, instance.resources, "resource")):
            raise InputError("name the others only")
        return edits.with_companions(instance, self.name, row, others)

    def values(self, instance: Instance) -> np.ndarray:
        lists, first = getattr(instance, self.name), np.full(instance.n, np.inf)
        np.minimum.at(first, lists.items, lists.owners())
        return first


class OneCost(Field):
    def text(self, instance: Instance, row: int) -> str:
        costs = instance.costs.spread(row, instance.m)
        allowed = costs[costs < np.inf]
        return typed.written(allowed[0]) if len(allowed) and (allowed == allowed[0]).all() else ""

    def edited(self, instance: Instance, row: int, text: str) -> Instance:
        return edits.with_cost(instance, row, None, typed.amount(text, "cost", np.inf))

    def values(self, instance: Instance) -> np.ndarray:
        return np.minimum.reduceat(instance.costs.items, instance.costs.start[:-1])


RESOURCE_FIELDS = (
    Flag("required", "It must be in some group."),
    MaxGroups(
        "max_groups",
        "The most groups that it may join, or any. Blank: one; any once a group has times or hours.",
    ),
    Pin("pin", "The group that it must be in. Blank: none.", 10),
    Companions("apart", "Those that it never shares a group with, with commas between.", 10),
    Companions("together", "Those that go wherever it goes, with commas between.", 10),
    Away("away", f"When it joins no group, with commas between. {typed_times.FORMS}", 21),
    Hours("rest", "The least hours between two of its groups."),
    Hours("min_hours", "The least sum of its groups' hours."),
    Hours("max_hours", "The largest sum of its groups' hours. Blank: any."),
    Hours("max_daily_hours", "The most hours in the groups that start on one day. Blank: any."),
    Number("hourly_cost", "What it costs for each hour of a group, beside the pair's cost."),
    Number("hire_cost", "What it costs once, if it is in any group."),
    Hours("target_hours", "The hours above which overtime_cost is paid, and below which undertime_cost."),
    Number("overtime_cost", "What each hour above its target_hours costs more."),
    Number("undertime_cost", "What each hour below its target_hours costs."),
    Units("units", "How many copies there are, each with a row of its own. Blank: one, without a number."),
)
GROUP_FIELDS = (
    Number("min_size", "The fewest members. Blank: any."),
    Number("max_size", "The most members. Blank: any."),
    Flag("one_role", "Each member fills at most one place."),
    Number("skip_cost", "The cost of leaving it empty. Blank: it may not be.", 8),
    Times("start, end", f"When it takes place. {typed_times.FORMS}", 22),
    Hours("hours", "What it takes from each member. Blank: its length, or 0 if it has no times."),
)
COST_FIELDS = (OneCost("any group", "One cost for every group that it may join, before hourly pay.", 8),)


def in_order(fields: tuple[Field, ...], instance: Instance) -> list[Field]:
    """Those of time and pay are many, so the ones in use come before all others."""
    used = {rule.value for rule in instance.uses & RULES_OF_GSCP_3}
    return sorted(fields, key=lambda field: field.name.partition(",")[0] not in used)
