"""The versions of the format, and the keys that each knows."""

import re
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.formats.native.values import shown
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import quoted

FIRST, SECOND, NEWEST = "gscp/1", "gscp/2", "gscp/3"

KEYS = {
    FIRST: {
        "instance": {"format", "name", "resources", "groups"},
        "resource": {"name", "skills", "cost", "pin"},
        "group": {"name", "needs"},
    },
    SECOND: {
        "instance": {"format", "name", "resources", "groups", "apart", "together"},
        "resource": {"name", "skills", "cost", "pin", "forbid", "max_groups", "required"},
        "group": {"name", "needs", "min_size", "max_size", "one_role", "skip_cost"},
        "need": {"skill", "count", "level"},
    },
}
_NEWEST_KEYS = {
    "instance": "",
    "resource": "away rest min_hours max_hours max_daily_hours hourly_cost hire_cost target_hours "
    "overtime_cost undertime_cost units",
    "group": "start end hours",
    "need": "also max total penalty",
}
KEYS[NEWEST] = {kind: KEYS[SECOND][kind] | set(keys.split()) for kind, keys in _NEWEST_KEYS.items()}
_HOMES = {"instance": "the instance", "resource": "a resource", "group": "a group", "need": "a need"}


def version_of(document: dict[str, Any], default: str | None = None) -> str:
    if "format" not in document:
        if "status" in document and "assignment" in document:
            raise InputError("this is a result, not an instance")
        if default:
            return default
        check_keys(document, "instance", NEWEST, None)
        raise InputError(f'the key "format": "{FIRST}" is missing; with rules it is "{SECOND}" or "{NEWEST}"')
    given = document["format"]
    if isinstance(given, str) and given in KEYS:
        return given
    if isinstance(given, str) and re.fullmatch(r"gscp/[1-9]\d*", given):
        raise InputError(f"the format {quoted(given)} is newer than {NEWEST}; upgrade gscp-tui to read it")
    raise InputError(f"expected {FIRST!r}, {SECOND!r} or {NEWEST!r}, not {shown(given)}", place="format")


def check_keys(entry: dict[str, Any], kind: str, version: str, place: str | None) -> None:
    known, newest = KEYS[version][kind], KEYS[NEWEST]
    for key in entry:
        if key in known:
            continue
        if key in newest[kind]:
            raise too_new(f"the key {key!r}", place, version, _first_with(key, kind))
        if key != "name" and (home := next((each for each in newest if key in newest[each]), None)):
            of = "" if key in KEYS[version].get(home, ()) else f", in {_first_with(key, home)}"
            hint = suggestion(key, known) or f"; it belongs to {_HOMES[home]}{of}"
        else:
            hint = suggestion(key[:100], newest[kind]) or f"; the keys are {', '.join(sorted(known))}"
        raise InputError(f"unknown key {quoted(key)}{hint}", place=place)


def _first_with(key: str, kind: str) -> str:
    return next(version for version, keys in KEYS.items() if key in keys.get(kind, ()))


def too_new(what: str, place: str | None, version: str = FIRST, needed: str = SECOND) -> InputError:
    return InputError(f'{what} is not part of {version}; write "format": "{needed}"', place=place)
