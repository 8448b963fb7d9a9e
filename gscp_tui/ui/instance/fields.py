"""The columns beside a matrix, each with one value for a resource or for a group: mostly their rules."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from gscp_tui.display.rule_text import companions
from gscp_tui.errors import InputError
from gscp_tui.model import edits
from gscp_tui.model.edits import pinned, unpinned
from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import DEFAULTS
from gscp_tui.ui.instance import typed


@dataclass(frozen=True)
class Field(ABC):
    name: str
    """The key in a file."""
    meaning: str
    width: int = 4

    @abstractmethod
    def text(self, instance: Instance, row: int) -> str:
        """As it would be typed; empty where the rule is not used."""

    @abstractmethod
    def edited(self, instance: Instance, row: int, text: str) -> Instance: ...

    @abstractmethod
    def values(self, instance: Instance) -> np.ndarray:
        """To sort by, the lowest first; ``inf`` where it is empty."""


class Number(Field):
    def text(self, instance: Instance, row: int) -> str:
        value = getattr(instance, self.name)[row]
        return "" if value == DEFAULTS[self.name] else typed.written(value)

    def edited(self, instance: Instance, row: int, text: str) -> Instance:
        blank = DEFAULTS[self.name].item()
        if isinstance(blank, float):
            return edits.with_rule(instance, self.name, row, typed.amount(text, self.name, blank))
        value = typed.whole(text, self.name, blank, least=int(self.name == "max_groups"))
        return edits.with_rule(instance, self.name, row, value)

    def values(self, instance: Instance) -> np.ndarray:
        values = getattr(instance, self.name)
        return np.where(values == DEFAULTS[self.name], np.inf, values)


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
    Number("max_groups", "The most groups that it may join. Blank: one."),
    Pin("pin", "The group that it must be in. Blank: none.", 10),
    Companions("apart", "Those that it never shares a group with, with commas between.", 10),
    Companions("together", "Those that go wherever it goes, with commas between.", 10),
)
GROUP_FIELDS = (
    Number("min_size", "The fewest members. Blank: any."),
    Number("max_size", "The most members. Blank: any."),
    Flag("one_role", "Each member fills at most one place."),
    Number("skip_cost", "The cost of leaving it empty. Blank: it may not be.", 8),
)
COST_FIELDS = (OneCost("any group", "One cost for every group that it may join.", 8),)
