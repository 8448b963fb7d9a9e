"""Reads an exported plan back: JSON, CSV, a workbook or a handout, perhaps edited by hand.

JSON may come from another program, and needs only an assignment.
"""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, get_args

from gscp_tui.errors import InputError
from gscp_tui.formats import source
from gscp_tui.formats.decoding import to_utf8
from gscp_tui.formats.endings import ending
from gscp_tui.formats.plan_tables import claims_in
from gscp_tui.formats.reading import blamed_on
from gscp_tui.formats.stated_plan import Claim
from gscp_tui.formats.tables import delimited, workbook
from gscp_tui.model.difference import groups_by_resource
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Status
from gscp_tui.model.rules import MAX_COUNT
from gscp_tui.model.text import listed, quoted
from gscp_tui.model.times import MAX_HOURS

_Test = Callable[[Any], bool]
_JSON = re.compile(rb"\s*[{\[]")


def read_plan(path: str | Path, instance: Instance | None = None) -> dict[str, list[str]]:
    """Each group's resources by name; of several alternatives, the first's.

    Names are spelt as in ``instance``, and those that it lacks stay as they are written.
    """
    claims = read_claims(path, instance)
    with blamed_on(path):
        if claims[0].teams is None:
            raise InputError("this result holds no plan")
        if disagreement := next(disagreements(claims), None):
            raise InputError(f"{disagreement}; make them agree, or delete one of the sheets")
    return claims[0].teams


def read_claims(path: str | Path, instance: Instance | None = None) -> list[Claim]:
    """The plan as each sheet has it, and then any alternatives in a table."""
    with blamed_on(path):
        data, label = source.read_bytes(path), source.label(path)
        if workbook.recognises(data):
            return claims_in(workbook.parse(data, label), instance)
        data, encoding = to_utf8(data)
        if not data.strip():
            raise InputError("the file is empty")
        if not _JSON.match(data) and ending(path) != ".json":
            return claims_in([delimited.parse(data, label, encoding, None)], instance)
        result = _result(data.decode())
        run = result.get("run")
        return [Claim(result["assignment"], result=result, run=run if isinstance(run, str) else None)]


def disagreements(claims: Sequence[Claim]) -> Iterator[str]:
    """Between the sheets of one plan, in words."""
    for pair in pairwise(each for each in claims if not each.is_alternative):
        one, other = (groups_by_resource(each.teams or {}) for each in pair)
        for name in one | other:
            if set(one.get(name, ())) != set(other.get(name, ())):
                here, there = (
                    f"{listed(list(map(quoted, places.get(name, ())))) or 'no group'} on {claim.label}"
                    for places, claim in zip((one, other), pair, strict=True)
                )
                yield f"the sheets disagree: {quoted(name)} is in {here}, but in {there}"


def _result(text: str) -> dict[str, Any]:
    """The keys that are checked have their right shapes, or are None."""
    try:
        claim = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"not valid JSON: {error.msg.removesuffix(' at').lower()}", place=place) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("not a result: it is nested too deeply, or a number is too long") from None
    if not isinstance(claim, dict) or "assignment" not in claim:
        raise InputError("expected an object with an \"assignment\", as 'solve --json' prints")
    for key, (fits, shape) in _SHAPES.items():
        if claim.setdefault(key, None) is not None and not fits(claim[key]):
            raise InputError(f"expected {shape}", place=key)
    for key in ("cost", "bound"):
        if (value := claim.setdefault(key, None)) is not None and not _is_number(value):
            raise InputError(f"expected a number or null, not {quoted(value)}", place=key)
    status = claim.setdefault("status", "unknown" if claim["assignment"] is None else "feasible")
    if status not in get_args(Status):
        raise InputError(
            f"expected one of {', '.join(get_args(Status))}, not {quoted(status)}", place="status"
        )
    return claim


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quoted(key)} appears twice in one object")
        found[key] = value
    return found


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def _is_name(value: Any) -> bool:
    return isinstance(value, str)


def _is_lack(entry: Any) -> bool:
    if not isinstance(entry, dict):
        return False
    tests = {"skill": _is_name, "also": _object_of(_is_number)}
    if not all(tests.get(key, _is_number)(value) for key, value in entry.items()):
        return False
    if entry.keys() - {"level", "also"} == {"skill", "total", "missing"}:
        return 0 < entry["missing"] <= MAX_HOURS
    size = entry.keys() == {"min_size", "missing"}
    need = entry.keys() - {"level", "also", "penalty"} == {"skill", "count", "missing"}
    return (size or need) and type(entry["missing"]) is int and 0 < entry["missing"] <= MAX_COUNT


def _list_of(fits: _Test) -> _Test:
    return lambda value: isinstance(value, list) and all(map(fits, value))


def _object_of(fits: _Test) -> _Test:
    return lambda value: isinstance(value, dict) and all(map(fits, value.values()))


_NAMES_BY_GROUP = _object_of(_list_of(_is_name)), "a list of names, in quotes, for each group"
_SHAPES = {
    "assignment": _NAMES_BY_GROUP,
    "uncovered": _NAMES_BY_GROUP,
    "skipped": (_list_of(_is_name), "a list of groups' names, in quotes"),
    "roles": (_object_of(_object_of(_is_name)), "for each group, an object from its members to their skills"),
    "lacking": (
        _object_of(_list_of(_is_lack)),
        'for each group, a list of objects with "missing" and either "skill" and "count" or "total", '
        'or "min_size"',
    ),
    "costs": (_object_of(_is_number), "an object with a number for each part of the cost"),
    "hours": (_object_of(_is_number), "an object with a number for each resource"),
}
