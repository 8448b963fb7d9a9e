"""An instance as a document, and as its JSON text."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from gscp_tui.formats.native.needs import ALL
from gscp_tui.formats.native.rules import ANY, IN_HOURS, LIST_KEYS, RULE_KEYS
from gscp_tui.formats.native.units import joined_units
from gscp_tui.formats.native.versions import FIRST, NEWEST, SECOND
from gscp_tui.model.instance import Instance, require_instance
from gscp_tui.model.rules import ANY_SIZE, DEFAULTS
from gscp_tui.model.times import hours_of, written


def to_dict(instance: Instance) -> dict[str, Any]:
    """The content of the instance's file, in new lists and dicts.

    Its format is ``gscp/2``, so that ``from_dict`` takes it back with any of those rules added, unless the
    instance needs ``gscp/3``.
    """
    require_instance(instance)
    lists = {key: list(entries) for key, entries in _lists(instance).items()}
    return {"format": max(oldest_version(instance), SECOND), "name": instance.name, **lists}


def oldest_version(instance: Instance) -> str:
    if instance.uses_gscp_3 or (instance.uses and (instance.max_groups == ANY_SIZE).any()):
        return NEWEST
    return SECOND if instance.uses or instance.costs.is_sparse else FIRST


def lines(instance: Instance) -> Iterator[str]:
    """The file's text, with one resource or group a line, in the oldest version that holds it."""
    encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode
    yield f'{{\n  "format": "{oldest_version(instance)}",\n  "name": {encode(instance.name)}'
    for key, entries in _lists(instance).items():
        yield f',\n  "{key}": ['
        for k, entry in enumerate(entries):
            yield f"{',' if k else ''}\n    {encode(entry)}"
        yield "\n  ]"
    yield "\n}\n"


def _lists(instance: Instance) -> dict[str, Iterable[Any]]:
    lists: dict[str, Iterable[Any]] = {"resources": _resources(instance), "groups": _groups(instance)}
    if instance.rules.units is not None:
        tied = {instance.resources[j] for j in (*instance.apart.items, *instance.together.items)}
        lists["resources"] = joined_units(lists["resources"], tied)
    for key in LIST_KEYS:
        if (rows := getattr(instance.rules, key)) is not None:
            lists[key] = ([instance.resources[j] for j in row] for row in rows.lists())
    return lists


def _resources(instance: Instance) -> Iterator[dict[str, Any]]:
    names, pins = [instance.skills[s] for s in instance.has.items.tolist()], instance.pins.tolist()
    levels = None if instance.rules.levels is None else _numbers(instance.levels)
    rules = _stated(instance, "resource")
    for j, (first, end) in enumerate(pairwise(instance.has.start.tolist())):
        skills: Any = names[first:end]
        if levels and set(levels[first:end]) - {1}:
            skills = dict(zip(skills, levels[first:end], strict=True))
        entry = {"name": instance.resources[j], "skills": skills, **_cost(instance, j)}
        if pins[j]:
            entry["pin"] = instance.groups[pins[j] - 1]
        yield entry | rules[j] if j in rules else entry


def _cost(instance: Instance, j: int) -> dict[str, Any]:
    """The keys ``cost`` and ``forbid``."""
    costs = instance.costs
    row = _numbers(costs.row(j))
    if costs.is_sparse:
        elsewhere, *listed = row
        where = costs.groups[costs.start[j] + 1 : costs.start[j + 1]].tolist()
        allowed = {instance.groups[i]: c for i, c in zip(where, listed, strict=True) if c is not None}
        if elsewhere is None:
            return {"cost": allowed}
        if not allowed:
            return {"cost": elsewhere} | ({"forbid": [instance.groups[i] for i in where]} if where else {})
        row = _numbers(costs.spread(j, instance.m))
    if row == [None]:
        return {"cost": row * instance.m}
    return {"cost": row[0] if len(row) == 1 else row}


def _groups(instance: Instance) -> Iterator[dict[str, Any]]:
    needs: list[Any] = [instance.skills[s] for s in instance.needs.items.tolist()]
    for k, keys in _terms_of_needs(instance).items():
        needs[k] = {"skill": needs[k], **keys}
    rules = _stated(instance, "group")
    for i, (first, end) in enumerate(pairwise(instance.needs.start.tolist())):
        times = {}
        if instance.has_times[i]:
            times = {key: written(getattr(instance, key)[i], instance.is_dated) for key in ("start", "end")}
        yield {"name": instance.groups[i], **times, "needs": needs[first:end], **rules.get(i, {})}


def _terms_of_needs(instance: Instance) -> dict[int, dict[str, Any]]:
    """The keys of each need that differ from the defaults."""
    terms: dict[int, dict[str, Any]] = defaultdict(dict)
    is_summed = (instance.most < ANY_SIZE) | (instance.totals > 0)
    for k in (instance.everyone | (instance.counts != ~is_summed)).nonzero()[0].tolist():
        terms[k]["count"] = ALL if instance.everyone[k] else int(instance.counts[k])
    for key, name in ("level", "need_levels"), ("max", "most"), ("total", "totals"), ("penalty", "penalties"):
        for k, value in _differing(instance, name):
            terms[k][key] = hours_of(value) if key == "total" else value
    if (also := instance.rules.also) is not None:
        for k in also.lengths().nonzero()[0].tolist():
            skills, levels = [instance.skills[int(s)] for s in also.row(k)[:, 0]], also.row(k)[:, 1]
            terms[k]["also"] = dict(zip(skills, _numbers(levels), strict=True)) if levels.any() else skills
    return terms


def _stated(instance: Instance, kind: str) -> dict[int, dict[str, Any]]:
    """The keys of each resource or group that differ from the defaults."""
    stated: dict[int, dict[str, Any]] = defaultdict(dict)
    for key in RULE_KEYS[kind]:
        if key == "max_groups":
            for k, most in _differing(instance, key, ANY_SIZE if instance.is_timed else 1):
                stated[k][key] = ANY if most == ANY_SIZE else most
        else:
            for k, value in _differing(instance, key):
                stated[k][key] = hours_of(value) if key in IN_HOURS else value
    if kind == "resource" and (away := instance.rules.away) is not None:
        for j in away.lengths().nonzero()[0].tolist():
            stated[j]["away"] = [[written(each, instance.is_dated) for each in span] for span in away.row(j)]
    return stated


def _differing(instance: Instance, name: str, default: int | None = None) -> Iterable[tuple[int, Any]]:
    """The positions at which a field of ``Rules`` differs from its default, with its values there."""
    if default is None and getattr(instance.rules, name) is None:
        return ()
    values = instance.stated(name)
    at = (values != (DEFAULTS[name] if default is None else default)).nonzero()[0]
    given = _numbers(values[at]) if values.dtype.kind == "f" else values[at].tolist()
    return zip(at.tolist(), given, strict=True)


def _numbers(values: np.ndarray) -> list[float | None]:
    """Whole ones without a point, and None for ``inf``."""
    return [
        int(each) if each.is_integer() else None if each == math.inf else each for each in values.tolist()
    ]
