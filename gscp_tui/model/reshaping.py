"""Adds, renames and removes resources, groups and skills. Each gives a new instance, or an ``InputError``."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.costs import ELSEWHERE, Costs
from gscp_tui.model.edits import has_terms, with_rules
from gscp_tui.model.instance import UNPINNED, Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE, OF_GROUPS, OF_RESOURCES, unit_name
from gscp_tui.model.text import printable, quoted

Kind = Literal["resource", "group", "skill"]
NEW_COST = 1.0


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
    if kind == "resource" and name != names[index]:
        return with_rules(instance, {"units": _units_without(instance, index)}, **changed)
    return replace(instance, **changed)


def added(instance: Instance, kind: Kind, name: str) -> Instance:
    """It comes last. A resource whose cost differs by group is forbidden in a new group until it gets one."""
    names = (*names_of(instance, kind), checked_name(name, kind, names_of(instance, kind)))
    check_size(**{f"{kind}s": len(names)})
    if kind == "skill":
        return replace(instance, skills=names)
    defaults = dict(OF_GROUPS if kind == "group" else OF_RESOURCES)
    if kind == "resource" and instance.is_timed:
        defaults["max_groups"] = np.int64(ANY_SIZE)
    rules: dict[str, Any] = {rule: np.append(instance.stated(rule), new) for rule, new in defaults.items()}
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
    rules["away"] = instance.rules.away and _with_empty_row(instance.rules.away)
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
        return _without_skill(instance, index, names)
    if kind == "group":
        return _without_group(instance, index, names)
    units, block = _units_without(instance, index), units_of(instance, index)
    if index == block[-1]:
        units[block[0]] = len(block) - 1
    others = np.delete(np.arange(instance.n), index)
    return with_resources(instance, others, names, units[others])


def units_of(instance: Instance, resource: int) -> range:
    """The units that the resource is one of, or else itself alone."""
    units = instance.stated("units")
    first = int(units[: resource + 1].nonzero()[0].max(initial=0))
    block = range(first, first + units[first])
    return block if resource in block else range(resource, resource + 1)


def with_units(instance: Instance, resource: int, count: int) -> Instance:
    """Further units are copies of this one. A count of 0 leaves one, without a number in its name."""
    block, units, names = units_of(instance, resource), instance.stated("units"), instance.resources
    if count and (
        instance.pins[block].any() or np.isin(block, [*instance.apart.items, *instance.together.items]).any()
    ):
        raise InputError("a resource with units cannot be pinned, nor named in apart or together")
    check_size(resources=instance.n - len(block) + count)
    name = names[block[0]].removesuffix(unit_name("", 1) if units[block[0]] else "")
    own = [unit_name(name, k + 1) for k in range(count)] or [name]
    before, after = names[: block.start], names[block.stop :]
    for taken in sorted({*own} & {*before, *after}):
        raise InputError(f"there is a resource {quoted(taken)} already")
    kept = [*block[: len(own)], *[resource] * (len(own) - len(block))]
    rows = np.array([*range(block.start), *kept, *range(block.stop, instance.n)])
    units = units[rows]
    units[block.start : block.start + len(own)] = [count] + [0] * (len(own) - 1)
    return with_resources(instance, rows, (*before, *own, *after), units)


def _units_without(instance: Instance, resource: int) -> np.ndarray:
    """The field ``units``, once this resource's fellow units are resources in their own right."""
    units = instance.stated("units").copy()
    units[units_of(instance, resource)[0]] = 0
    return units


def with_resources(
    instance: Instance, rows: np.ndarray, names: tuple[str, ...], units: np.ndarray
) -> Instance:
    """The resources at these positions. One that has ties is there once at most."""
    now_at = np.full(instance.n, -1, np.int32)
    now_at[rows] = np.arange(len(rows))
    start, at = Ragged(*instance.costs[:2]).positions(rows)
    listed = instance.costs.groups[at] if instance.costs.is_sparse else instance.costs.groups
    apart, together = (
        Ragged(lists.start, now_at[lists.items]).keep(now_at[lists.items] >= 0)
        for lists in (instance.apart, instance.together)
    )
    levels = instance.levels[instance.has.positions(rows).items]
    return replace(
        instance,
        resources=names,
        has=instance.has.take(rows),
        costs=Costs(start, instance.costs.items[at], listed),
        pins=instance.pins[rows],
        rules=replace(
            instance.rules.for_resources(rows), levels=levels, units=units, apart=apart, together=together
        ),
    )


def _without_group(instance: Instance, i: int, names: tuple[str, ...]) -> Instance:
    costs, pins, others = instance.costs, instance.pins, np.delete(np.arange(instance.m), i)
    if costs.is_sparse:
        start, groups = _without_item(Ragged(costs.start, costs.groups), i)
        costs = Costs(start, costs.items[costs.groups != i], groups)
    else:
        varied = costs.lengths() > 1
        costs = Costs.dense(costs.lengths() - varied, np.delete(costs.items, costs.start[:-1][varied] + i))
    pins = np.where(pins == i + 1, np.int32(UNPINNED), pins - (pins > i + 1))
    rules = vars(instance.rules.for_groups(others).for_needs(instance.need_groups != i))
    return with_rules(
        instance, rules, groups=names, needs=instance.needs.take(others), costs=costs, pins=pins
    )


def _without_skill(instance: Instance, s: int, names: tuple[str, ...]) -> Instance:
    """A need that asked for it under ``also`` stays, without that condition."""
    rules = replace(instance.rules, levels=instance.levels[instance.has.items != s])
    kept = instance.needs.items != s
    if rules.also is not None:
        start, rows = also = rules.also.keep(rules.also.items[:, 0] != s)
        rows[:, 0] -= rows[:, 0] > s
        counts, is_first = _merged_counts(instance, also.lengths() == 0)
        rules, kept = replace(rules, also=Ragged(start, rows), counts=counts), kept & is_first
    has, needs = _without_item(instance.has, s), _without_item(instance.needs.keep(kept), s)
    return replace(instance, skills=names, has=has, needs=needs, rules=rules.for_needs(kept))


def _merged_counts(instance: Instance, without_also: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Needs that differ only in their count become one, as in a file: the counts, and which needs stay."""
    counts, is_first = instance.counts.copy(), np.ones(instance.p, bool)
    firsts: dict[object, int] = {}
    for need in (without_also & ~has_terms(instance)).nonzero()[0].tolist():
        group = instance.need_groups[need]
        first = firsts.setdefault((group, instance.needs.items[need], instance.need_levels[need]), need)
        if first != need:
            both = counts[[first, need]]
            counts[first], is_first[need] = both.sum() if instance.one_role[group] else both.max(), False
    return counts, is_first


def _with_empty_row(rows: Ragged) -> Ragged:
    return Ragged(np.append(rows.start, rows.start[-1]), rows.items)


def _without_item(rows: Ragged, item: int) -> Ragged:
    """Those above it move down by one."""
    start, items = rows.keep(rows.items != item)
    return Ragged(start, items - (items > item))
