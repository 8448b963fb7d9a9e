"""A resource with ``units`` as so many resources, and back."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.formats.native.values import Entries, whole
from gscp_tui.model.limits import check_size
from gscp_tui.model.rules import unit_name
from gscp_tui.model.text import quoted


def with_units(resources: Entries, document: dict[str, Any]) -> Entries:
    """Only the first unit keeps the key."""
    counts = {
        name: whole(entry["units"], "units", f"resource {quoted(name)}", 1)
        for name, entry in resources.items()
        if "units" in entry
    }
    if not counts:
        return resources
    check_size(resources=len(resources) + sum(counts.values()) - len(counts))
    copied = (
        count * len(value)
        for name, count in counts.items()
        for value in resources[name].values()
        if type(value) in (list, dict)
    )
    check_size(values=sum(copied))
    expanded, tied = Entries(), _tied(document)
    for name, entry in resources.items():
        if name not in counts:
            expanded[name] = entry
            continue
        place, copy = f"resource {quoted(name)}", {key: entry[key] for key in entry if key != "units"}
        if entry.get("pin") is not None:
            raise InputError("a resource with units cannot be pinned", place=place)
        names = [unit_name(name, k + 1) for k in range(counts[name])]
        if key := next((tied[each] for each in (name, *names) if each in tied), None):
            raise InputError(f"a resource with units cannot be named in {key}", place=place)
        for k, unit in enumerate(names):
            if unit in resources:
                raise InputError(
                    f"one of its units is named {quoted(unit)}, like another resource", place=place
                )
            expanded[unit] = (copy if k else entry) | {"name": unit}
    return expanded


def _tied(document: dict[str, Any]) -> dict[str, str]:
    """The key that names each resource. Lists of the wrong form get their error later."""
    lists = (
        (key, each)
        for key in ("apart", "together")
        if type(document.get(key)) is list
        for each in document[key]
    )
    return {name: key for key, each in lists if type(each) is list for name in each if type(name) is str}


def joined_units(entries: Iterable[dict[str, Any]], tied: set[str]) -> Iterator[dict[str, Any]]:
    """Units that an edit has made differ stay apart."""
    remaining = iter(entries)
    for first in remaining:
        count, name = first.pop("units", 0), first["name"].removesuffix(unit_name("", 1))
        units = [first, *islice(remaining, max(count - 1, 0))]
        alike = [first | {"name": unit_name(name, k + 1)} for k in range(count)]
        if units == alike and "pin" not in first and tied.isdisjoint(each["name"] for each in units):
            yield first | {"name": name, "units": count}
        else:
            yield from ({key: each[key] for key in each if key != "units"} for each in units)
