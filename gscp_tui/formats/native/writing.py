"""An instance as a document, and as its JSON text."""

import json
import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from gscp_tui.formats.native.rules import LIST_KEYS, RULE_KEYS
from gscp_tui.formats.native.versions import FIRST, NEWEST
from gscp_tui.model.instance import Instance, require_instance
from gscp_tui.model.rules import DEFAULTS


def to_dict(instance: Instance) -> dict[str, Any]:
    """The content of the instance's file, in new lists and dicts.

    Its format is always the newest, so that ``from_dict`` takes it back with any rule added.
    """
    require_instance(instance)
    lists = {key: list(entries) for key, entries in _lists(instance).items()}
    return {"format": NEWEST, "name": instance.name, **lists}


def lines(instance: Instance) -> Iterator[str]:
    """The file's text, with one resource or group a line, in the oldest version that holds it."""
    encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode
    version = NEWEST if instance.uses or instance.costs.is_sparse else FIRST
    yield f'{{\n  "format": "{version}",\n  "name": {encode(instance.name)}'
    for key, entries in _lists(instance).items():
        yield f',\n  "{key}": ['
        for k, entry in enumerate(entries):
            yield f"{',' if k else ''}\n    {encode(entry)}"
        yield "\n  ]"
    yield "\n}\n"


def _lists(instance: Instance) -> dict[str, Iterable[Any]]:
    lists: dict[str, Iterable[Any]] = {"resources": _resources(instance), "groups": _groups(instance)}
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
    counts, levels = instance.counts.tolist(), _numbers(instance.need_levels)
    for k in ((instance.counts > 1) | (instance.need_levels > 0)).nonzero()[0].tolist():
        needs[k] = {"skill": needs[k]}
        if counts[k] > 1:
            needs[k]["count"] = counts[k]
        if levels[k]:
            needs[k]["level"] = levels[k]
    rules = _stated(instance, "group")
    for i, (first, end) in enumerate(pairwise(instance.needs.start.tolist())):
        yield {"name": instance.groups[i], "needs": needs[first:end], **rules.get(i, {})}


def _stated(instance: Instance, kind: str) -> dict[int, dict[str, Any]]:
    """The keys of each resource or group that differ from the defaults."""
    stated: dict[int, dict[str, Any]] = {}
    for key in RULE_KEYS[kind]:
        if (values := getattr(instance.rules, key)) is not None:
            at = (values != DEFAULTS[key]).nonzero()[0]
            given = _numbers(values[at]) if values.dtype.kind == "f" else values[at].tolist()
            for k, value in zip(at.tolist(), given, strict=True):
                stated.setdefault(k, {})[key] = value
    return stated


def _numbers(values: np.ndarray) -> list[float | None]:
    """Whole ones without a point, and None for ``inf``."""
    return [
        int(each) if each.is_integer() else None if each == math.inf else each for each in values.tolist()
    ]
