"""Adds, renames and removes resources, groups and skills. Each gives a new instance, or an ``InputError``."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.costs import ELSEWHERE, Costs
from gscp_tui.model.edits import with_rules
from gscp_tui.model.instance import UNPINNED, Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import DEFAULTS
from gscp_tui.model.text import printable, quoted

Kind = Literal["resource", "group", "skill"]
NEW_COST = 1.0
_RULES_OF = {
    "resource": ("max_groups", "required"),
    "group": ("min_size", "max_size", "one_role", "skip_cost"),
}


def blank(name: str) -> Instance:
    """The least that a file can hold."""
    nothing, costs = Ragged.of([[]]), Costs.dense(np.array([1]), np.array([NEW_COST]))
    return Instance(
        name, ("Resource 1",), ("Group 1",), ("skill 1",), nothing, nothing, costs, np.zeros(1, np.int32)
    )


def names_of(instance: Instance, kind: Kind) -> tuple[str, ...]:
    return getattr(instance, f"{kind}s")


def checked_name(name: str, kind: str, taken: tuple[str, ...] = ()) -> str:
    if not (name := printable(name).strip()):
        raise InputError("type a name")
    if name in taken:
        raise InputError(f"there is a {kind} {quoted(name)} already")
    return name


def renamed(instance: Instance, kind: Kind, index: int, name: str) -> Instance:
    names = names_of(instance, kind)
    name = checked_name(name, kind, names[:index] + names[index + 1 :])
    changed: dict[str, Any] = {f"{kind}s": (*names[:index], name, *names[index + 1 :])}
    return replace(instance, **changed)


def added(instance: Instance, kind: Kind, name: str) -> Instance:
    """It comes last. A resource whose cost differs by group is forbidden in a new group until it gets one."""
    names = (*names_of(instance, kind), checked_name(name, kind, names_of(instance, kind)))
    check_size(**{f"{kind}s": len(names)})
    if kind == "skill":
        return replace(instance, skills=names)
    rules = {rule: np.append(getattr(instance, rule), DEFAULTS[rule]) for rule in _RULES_OF[kind]}
    costs = instance.costs
    if kind == "group":
        if not costs.is_sparse:
            varied = costs.lengths() > 1
            costs = Costs.dense(
                costs.lengths() + varied, np.insert(costs.items, costs.start[1:][varied], np.inf)
            )
        return with_rules(instance, rules, groups=names, needs=_with_empty_row(instance.needs), costs=costs)
    listed = np.append(costs.groups, np.int32(ELSEWHERE)) if costs.is_sparse else costs.groups
    costs = Costs(np.append(costs.start, costs.start[-1] + 1), np.append(costs.items, NEW_COST), listed)
    pins = np.append(instance.pins, np.int32(UNPINNED))
    return with_rules(
        instance, rules, resources=names, has=_with_empty_row(instance.has), costs=costs, pins=pins
    )


def removed(instance: Instance, kind: Kind, index: int) -> Instance:
    """With all that refers to it: costs, pins, needs and ties."""
    names = names_of(instance, kind)
    if len(names) == 1:
        raise InputError(f"this is the only {kind}; add another first")
    names = names[:index] + names[index + 1 :]
    if kind == "skill":
        held, needed = instance.has.items != index, instance.needs.items != index
        rules: dict[str, Any] = {"levels": instance.levels[held], **_of_needs(instance, needed)}
        has, needs = _without_item(instance.has, index), _without_item(instance.needs, index)
        return with_rules(instance, rules, skills=names, has=has, needs=needs)
    rules = {rule: np.delete(getattr(instance, rule), index) for rule in _RULES_OF[kind]}
    return (_without_group if kind == "group" else _without_resource)(instance, index, names, rules)


def _without_resource(instance: Instance, j: int, names: tuple[str, ...], rules: dict[str, Any]) -> Instance:
    others, costs = np.delete(np.arange(instance.n), j), instance.costs
    rules |= {key: _without_item(getattr(instance, key), j) for key in ("apart", "together")}
    rules["levels"] = instance.levels[instance.has.owners() != j]
    own = slice(*costs.start[j : j + 2])
    costs = Costs.dense(costs.lengths()[others], np.delete(costs.items, own))._replace(
        groups=np.delete(costs.groups, own)
    )
    has, pins = instance.has.take(others), instance.pins[others]
    return with_rules(instance, rules, resources=names, has=has, costs=costs, pins=pins)


def _without_group(instance: Instance, i: int, names: tuple[str, ...], rules: dict[str, Any]) -> Instance:
    costs, pins = instance.costs, instance.pins
    if costs.is_sparse:
        start, groups = _without_item(Ragged(costs.start, costs.groups), i)
        costs = Costs(start, costs.items[costs.groups != i], groups)
    else:
        varied = costs.lengths() > 1
        costs = Costs.dense(costs.lengths() - varied, np.delete(costs.items, costs.start[:-1][varied] + i))
    pins = np.where(pins == i + 1, np.int32(UNPINNED), pins - (pins > i + 1))
    rules |= _of_needs(instance, instance.need_groups != i)
    needs = instance.needs.take(np.delete(np.arange(instance.m), i))
    return with_rules(instance, rules, groups=names, needs=needs, costs=costs, pins=pins)


def _of_needs(instance: Instance, kept: np.ndarray) -> dict[str, np.ndarray]:
    return {"counts": instance.counts[kept], "need_levels": instance.need_levels[kept]}


def _with_empty_row(rows: Ragged) -> Ragged:
    return Ragged(np.append(rows.start, rows.start[-1]), rows.items)


def _without_item(rows: Ragged, item: int) -> Ragged:
    """Those above it move down by one."""
    start, items = rows.keep(rows.items != item)
    return Ragged(start, items - (items > item))
