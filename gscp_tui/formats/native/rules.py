"""The rules that ``gscp/2`` states on resources, on groups and on the instance."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.native.values import Entries, a_list, amount, flag, position, shown, whole
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import DEFAULTS
from gscp_tui.model.text import quoted

RULE_KEYS: dict[str, dict[str, Callable[[Any, str, str], float]]] = {
    "resource": {"max_groups": partial(whole, least=1), "required": flag},
    "group": {"min_size": whole, "max_size": whole, "one_role": flag, "skip_cost": amount},
}
"""The check of each key. A key is named like its field of ``Rules``."""
LIST_KEYS = ("apart", "together")
_NULL_MEANS_NONE = ("max_size", "skip_cost")


def read_rules(document: dict[str, Any], resources: Entries, groups: Entries) -> dict[str, Any]:
    """Fields of ``Rules``."""
    rules: dict[str, Any] = {}
    for kind, entries in ("resource", resources), ("group", groups):
        for key, check in RULE_KEYS[kind].items():
            rules[key] = values = np.full(len(entries), DEFAULTS[key])
            for k, (name, entry) in enumerate(entries.items()):
                if key in entry and not (entry[key] is None and key in _NULL_MEANS_NONE):
                    values[k] = check(entry[key], key, f"{kind} {quoted(name)}")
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
