"""The rules that ``gscp/2`` and ``gscp/3`` state on resources, on groups and on the instance."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.native.times import read_times
from gscp_tui.formats.native.values import Entries, a_list, amount, flag, position, shown, ticks, whole
from gscp_tui.formats.native.versions import NEWEST, too_new
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE, DEFAULTS
from gscp_tui.model.text import quoted
from gscp_tui.model.times import MAX_GROUP_HOURS

ANY = "any"
IN_HOURS = ("hours", "rest", "min_hours", "max_hours", "max_daily_hours", "target_hours")


def _max_groups(value: Any, what: str, place: str) -> int:
    return ANY_SIZE if value == ANY else whole(value, what, place, 1, ANY)


RULE_KEYS: dict[str, dict[str, Callable[[Any, str, str], float]]] = {
    "resource": {
        "max_groups": _max_groups,
        "required": flag,
        **dict.fromkeys(("hourly_cost", "hire_cost"), amount),
        **dict.fromkeys(IN_HOURS[1:], ticks),
        **dict.fromkeys(("overtime_cost", "undertime_cost"), amount),
        "units": whole,
    },
    "group": {
        "hours": partial(ticks, most=MAX_GROUP_HOURS),
        **dict.fromkeys(("min_size", "max_size"), whole),
        "one_role": flag,
        "skip_cost": amount,
    },
}
"""The check of each key. A key is named like its field of ``Rules``."""
LIST_KEYS = ("apart", "together")
_NULL_MEANS_NONE = ("max_size", "skip_cost", "max_hours", "max_daily_hours")


def read_rules(document: dict[str, Any], resources: Entries, groups: Entries, version: str) -> dict[str, Any]:
    """Fields of ``Rules``."""
    used = {key for entries in (resources, groups) for entry in entries.values() for key in entry}
    rules = {} if used.isdisjoint(("start", "end", "away")) else read_times(resources, groups)
    if not used.isdisjoint(("start", "hours")):
        rules["max_groups"] = np.full(len(resources), ANY_SIZE)
    for kind, entries in ("resource", resources), ("group", groups):
        for key, check in RULE_KEYS[kind].items():
            if key in used:
                values = rules.setdefault(key, np.full(len(entries), DEFAULTS[key]))
                for k, (name, entry) in enumerate(entries.items()):
                    if key in entry and not (entry[key] is None and key in _NULL_MEANS_NONE):
                        values[k] = check(entry[key], key, f"{kind} {quoted(name)}")
    for name, entry in resources.items() if version != NEWEST and "max_groups" in used else ():
        if entry.get("max_groups") == ANY:
            raise too_new(f'max_groups "{ANY}"', f"resource {quoted(name)}", version, NEWEST)
    if given := [key for key in LIST_KEYS if key in document]:
        resource_at = {name: j for j, name in enumerate(resources)}
        rules |= {key: _lists(document[key], key, resource_at) for key in given}
    return rules


def _lists(given: Any, key: str, resource_at: dict[str, int]) -> Ragged:
    rows = []
    for k, names in enumerate(a_list(given, key, None), 1):
        place = f"{key}, list {k}"
        if type(names) is not list:
            raise InputError(
                f'expected a list of resources, not {shown(names)}; the form is "{key}": [["Ana", "Boris"]]',
                place=place,
            )
        row: dict[int, None] = {}
        for name in names:
            if (j := position(name, resource_at, "resource", "it names", place)) in row:
                raise InputError(f"it names {quoted(name)} twice", place=place)
            row[j] = None
        rows.append(list(row))
    return Ragged.of(rows)
