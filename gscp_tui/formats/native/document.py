"""An instance from a document: the objects that JSON text stands for."""

from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.native.costs import read_costs
from gscp_tui.formats.native.rules import read_rules
from gscp_tui.formats.native.skills import SkillReader
from gscp_tui.formats.native.syntax import decoded
from gscp_tui.formats.native.units import with_units
from gscp_tui.formats.native.values import Entries, position, shown, text
from gscp_tui.formats.native.versions import FIRST, KEYS, NEWEST, check_keys, version_of
from gscp_tui.model.instance import UNPINNED, Instance
from gscp_tui.model.limits import LIMITS, check_size
from gscp_tui.model.rules import Rules
from gscp_tui.model.text import quoted


def parse(data: bytes, name: str) -> Instance:
    document = decoded(data)
    return instance_of(document, version_of(document), name)


def instance_of(document: dict[str, Any], version: str, name: str) -> Instance:
    """``name`` is for a document that has none."""
    check_keys(document, "instance", version, None)
    resources, groups = _entries(document, "resource", version), _entries(document, "group", version)
    if "name" in document and document["name"] != "":
        name = text(document["name"], "the name", None)
    resources = with_units(resources, document) if version == NEWEST else resources
    rules = {} if version == FIRST else read_rules(document, resources, groups, version)
    skills = SkillReader(version)
    has, levels = skills.held(resources)
    needs, of_needs = skills.needed(groups)
    check_size(skills=len(skills.numbers))
    group_at = {group: i for i, group in enumerate(groups)}
    costs = read_costs(resources, group_at, version)
    if len(resources) * len(groups) > LIMITS["pairs"]:
        check_size(pairs=costs.allowed_counts(len(groups)).sum())
    return Instance(
        name=name,
        resources=tuple(resources),
        groups=tuple(groups),
        skills=tuple(skills.numbers),
        has=has,
        needs=needs,
        costs=costs,
        pins=np.array([_pin(each, group_at) for each in resources.values()], np.int32),
        rules=Rules(levels=levels, **of_needs, **rules),
    )


def _entries(document: dict[str, Any], kind: str, version: str) -> Entries:
    if (key := f"{kind}s") not in document:
        raise InputError(f"the key {key!r} is missing")
    if not isinstance(document[key], list):
        raise InputError(f"expected a list, not {shown(document[key])}", place=key)
    check_size(**{key: len(document[key])})
    entries: Entries = {}
    known = KEYS[version][kind]
    for k, entry in enumerate(document[key], 1):
        place = f"{kind} {k}"
        if not isinstance(entry, dict):
            raise InputError(f"expected an object, not {shown(entry)}", place=place)
        if not entry.keys() <= known:
            named = isinstance(entry.get("name"), str)
            check_keys(entry, kind, version, f"{kind} {quoted(entry['name'])}" if named else place)
        if "name" not in entry:
            raise InputError("the key 'name' is missing", place=place)
        name = text(entry["name"], "the name", place)
        if name in entries:
            raise InputError(
                f"{kind} {list(entries).index(name) + 1} is named {quoted(name)} too", place=place
            )
        entries[name] = entry
    return entries


def _pin(entry: dict[str, Any], group_at: dict[str, int]) -> int:
    if (pin := entry.get("pin")) is None:
        return UNPINNED
    place = f"resource {quoted(entry['name'])}"
    return 1 + position(text(pin, "the pin", place), group_at, "group", "it is pinned to", place)
