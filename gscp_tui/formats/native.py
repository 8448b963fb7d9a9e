"""The project's own format, ``gscp/1``."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, count
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import MAX_COST, UNPINNED, Instance
from gscp_tui.model.limits import LIMITS, check_size
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import counted, quoted

FORMAT = "gscp/1"
MAX_NESTING = 100
_TOP_KEYS = ("format", "name", "resources", "groups")
_KEYS = {"resource": {"name", "skills", "cost", "pin"}, "group": {"name", "needs"}}
_KINDS = {dict: "an object", list: "a list", type(None): "null"}
_SURROGATE = re.compile("[\ud800-\udfff]")


def parse(data: bytes, name: str) -> Instance:
    document = _document(data)
    _check_format(document)
    _check_keys(document, _TOP_KEYS, None)
    resources, groups = _entries(document, "resource"), _entries(document, "group")
    check_size(resources=len(resources), groups=len(groups))
    if "name" in document and document["name"] != "":
        name = _text(document["name"], "the name", None)
    skills: dict[str, int] = {}
    has = _skill_lists(resources, "resource", "skills", skills)
    needs = _skill_lists(groups, "group", "needs", skills)
    check_size(skills=len(skills))
    genes = {group: i + 1 for i, group in enumerate(groups)}
    return Instance(
        name=name,
        resources=tuple(resources),
        groups=tuple(groups),
        skills=tuple(skills),
        has=has,
        needs=needs,
        costs=_costs(resources, list(groups)),
        pins=np.array([_pin(each, genes) for each in resources.values()], np.int32),
    )


def lines(instance: Instance) -> Iterator[str]:
    """The file's text, with one resource or group a line."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    skills = [encode(skill) for skill in instance.skills]

    def skill_lists(ragged: Ragged) -> Iterator[str]:
        start, items = ragged.start.tolist(), ragged.items.tolist()
        for k in range(ragged.rows):
            yield "[" + ", ".join([skills[s] for s in items[start[k] : start[k + 1]]]) + "]"

    yield f'{{\n  "format": "{FORMAT}",\n  "name": {encode(instance.name)},\n  "resources": ['
    rows = zip(instance.resources, skill_lists(instance.has), instance.pins.tolist(), strict=True)
    for j, (name, has, gene) in enumerate(rows):
        costs = [
            int(c) if c.is_integer() else None if c == math.inf else c for c in instance.costs.row(j).tolist()
        ]
        if costs == [None]:
            costs *= instance.m
        cost = repr(costs[0]) if len(costs) == 1 and costs[0] is not None else encode(costs)
        pin = f', "pin": {encode(instance.groups[gene - 1])}' if gene else ""
        yield f'{"," if j else ""}\n    {{"name": {encode(name)}, "skills": {has}, "cost": {cost}{pin}}}'
    yield '\n  ],\n  "groups": ['
    for i, (name, needs) in enumerate(zip(instance.groups, skill_lists(instance.needs), strict=True)):
        yield f'{"," if i else ""}\n    {{"name": {encode(name)}, "needs": {needs}}}'
    yield "\n  ]\n}\n"


def _document(data: bytes) -> dict[str, Any]:
    _check_size_unparsed(data)
    try:
        document = json.loads(data.decode(), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cut = not error.doc[error.pos :].strip() or error.msg.startswith("Unterminated")
        cause = "the file seems cut short" if cut else error.msg.removesuffix(" at").lower()
        raise InputError(
            f"not valid JSON: {cause}", place=f"line {error.lineno}, column {error.colno}"
        ) from None
    except RecursionError:
        raise _too_deep() from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits") from None
    if not isinstance(document, dict):
        raise InputError(f'expected an object with "format": "{FORMAT}", not {_shown(document)}')
    return document


def _too_deep() -> InputError:
    return InputError(f"it is nested past the limit of {MAX_NESTING} levels; an instance needs 4")


def _check_size_unparsed(data: bytes) -> None:
    """Counts signs, so that a file far past a limit is refused before parsing fills the memory."""
    signs = np.frombuffer(re.sub(rb'"(?:[^"\\]|\\.)*+"?', b"", data[: 1 << 16]), np.uint8) | 0x20
    if np.cumsum((signs == ord("{")).astype(np.int32) - (signs == ord("}"))).max(initial=0) > MAX_NESTING:
        raise _too_deep()
    if len(data) > 1 << 20:
        groups = data.count(b'"needs":')
        entries = max(data.count(b"{") - 1, (data.count(b"[") - 2) // 2)
        check_size(values=data.count(b","), resources=data.count(b'"skills":'), groups=groups)
        if entries > LIMITS["resources"] + (groups or LIMITS["groups"]):
            check_size(resources=entries - groups)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entry = dict(pairs)
    if len(entry) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                named = isinstance(entry.get("name"), str)
                raise InputError(
                    f"the key {quoted(key)} appears twice", place=quoted(entry["name"]) if named else None
                )
            seen.add(key)
    return entry


def _check_format(document: dict[str, Any]) -> None:
    if "format" not in document:
        if "status" in document and "assignment" in document:
            raise InputError("this is a result, not an instance")
        _check_keys(document, _TOP_KEYS, None)
        raise InputError(f'the key "format": "{FORMAT}" is missing')
    given = document["format"]
    if isinstance(given, str) and re.fullmatch(r"gscp/([2-9]|[1-9]\d+)", given):
        raise InputError(f"the format {quoted(given)} is newer than {FORMAT}; upgrade gscp-tui to read it")
    if given != FORMAT:
        raise InputError(f"expected {FORMAT!r}, not {_shown(given)}", place="format")


def _check_keys(entry: dict[str, Any], known: Any, place: str | None) -> None:
    for key in entry:
        if key not in known:
            hint = suggestion(key[:100], known) or f"; the keys are {', '.join(sorted(known))}"
            raise InputError(f"unknown key {quoted(key)}{hint}", place=place)


def _shown(value: Any) -> str:
    return _KINDS.get(type(value)) or (json.dumps(value) if isinstance(value, bool) else quoted(value))


def _text(value: Any, what: str, place: str | None) -> str:
    if not isinstance(value, str):
        raise InputError(f"{what} must be text in quotes, not {_shown(value)}", place=place)
    if not value:
        raise InputError(f"{what} is empty", place=place)
    if not value.isascii() and _SURROGATE.search(value):
        raise InputError(f"{what} holds half of a surrogate pair, which is no character", place=place)
    return value


def _entries(document: dict[str, Any], kind: str) -> dict[str, dict[str, Any]]:
    """The resources or the groups, by name."""
    if (key := f"{kind}s") not in document:
        raise InputError(f"the key {key!r} is missing")
    if not isinstance(document[key], list):
        raise InputError(f"expected a list, not {_shown(document[key])}", place=key)
    check_size(**{key: len(document[key])})
    entries: dict[str, dict[str, Any]] = {}
    for k, entry in enumerate(document[key], 1):
        place = f"{kind} {k}"
        if not isinstance(entry, dict):
            raise InputError(f"expected an object, not {_shown(entry)}", place=place)
        if not entry.keys() <= _KEYS[kind]:
            named = isinstance(entry.get("name"), str)
            _check_keys(entry, _KEYS[kind], f"{kind} {quoted(entry['name'])}" if named else place)
        if "name" not in entry:
            raise InputError("the key 'name' is missing", place=place)
        name = _text(entry["name"], "the name", place)
        if name in entries:
            raise InputError(
                f"{kind} {list(entries).index(name) + 1} is named {quoted(name)} too", place=place
            )
        entries[name] = entry
    return entries


def _skill_lists(entries: dict[str, dict[str, Any]], kind: str, key: str, skills: dict[str, int]) -> Ragged:
    """Numbers the skills that are new to ``skills``."""
    rows = [entry.get(key, []) for entry in entries.values()]
    if not _are_lists_of_text(rows):
        rows = [
            _checked_list(row, key, f"{kind} {quoted(name)}") for name, row in zip(entries, rows, strict=True)
        ]
    rows = [row if len(set(row)) == len(row) else list(dict.fromkeys(row)) for row in rows]
    number = defaultdict(count(len(skills)).__next__, skills)
    items = np.fromiter(map(number.__getitem__, chain.from_iterable(rows)), np.int32)
    skills.update(number)
    return Ragged.from_lengths(np.fromiter(map(len, rows), np.int64), items)


def _are_lists_of_text(rows: list[Any]) -> bool:
    """The quick test. Where it fails, ``_checked_list`` finds the place."""
    try:
        "".join(chain.from_iterable(rows)).encode()
    except (TypeError, UnicodeError):
        return False
    return set(map(type, rows)) <= {list} and all(map(all, rows))


def _checked_list(given: Any, key: str, place: str) -> list[str]:
    if type(given) is not list:
        raise InputError(f"{key} must be a list, not {_shown(given)}", place=place)
    return [_text(str(skill) if type(skill) is int else skill, "a skill", place) for skill in given]


def _costs(resources: dict[str, dict[str, Any]], groups: list[str]) -> Costs:
    lengths, values = [], []
    for name, entry in resources.items():
        cost = entry.get("cost", 1)
        if type(cost) is list:
            if len(cost) != len(groups):
                raise InputError(
                    f"it has {counted(len(cost), 'cost')} for {counted(len(groups), 'group')}",
                    place=f"resource {quoted(name)}",
                )
        elif cost is None:
            raise InputError(
                "the cost is null; give a number, or a list in which null forbids a group",
                place=f"resource {quoted(name)}",
            )
        row = (cost or [None]) if type(cost) is list else [cost]
        lengths.append(len(row))
        values += row
    if set(map(type, values)) <= {int, float, type(None)}:
        try:
            items = np.array(values, np.float64)
        except OverflowError:
            pass
        else:
            odd = (~((items >= 0) & (items <= MAX_COST))).nonzero()[0]
            if all(values[k] is None for k in odd.tolist()):
                items[odd] = np.inf
                return Costs.dense(np.array(lengths, np.int64), items + 0.0)
    raise next(_cost_faults(resources, groups))


def _cost_faults(resources: dict[str, dict[str, Any]], groups: list[str]) -> Iterator[InputError]:
    for name, entry in resources.items():
        given = entry.get("cost", 1)
        for i, cost in enumerate(given if type(given) is list else [given]):
            if cost is not None and not (type(cost) in (int, float) and 0 <= cost <= MAX_COST):
                group = f", group {quoted(groups[i])}" if type(given) is list else ""
                yield InputError(
                    f"the cost must be a finite number from 0 to the limit of {MAX_COST:g}, not "
                    f"{_shown(cost)}",
                    place=f"resource {quoted(name)}{group}",
                )


def _pin(entry: dict[str, Any], genes: dict[str, int]) -> int:
    if (pin := entry.get("pin")) is None:
        return UNPINNED
    place = f"resource {quoted(entry['name'])}"
    if _text(pin, "the pin", place) not in genes:
        raise InputError(
            f"it is pinned to {quoted(pin)}, which is no group{suggestion(pin, genes)}", place=place
        )
    return genes[pin]
