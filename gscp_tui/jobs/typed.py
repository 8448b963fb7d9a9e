"""Stored JSON objects, checked against the annotations of the class that they stand for."""

from collections.abc import Mapping
from functools import cache
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

_TOO_LARGE = 1e19
"""Above any count, cost or seed."""


def typed(kind: type, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values of the fields of ``kind``, or ``TypeError``. Other names are a later release's.

    Numbers must be finite and not negative. A field that JSON has no type for is left to the caller.
    """
    kinds = _json_kinds(kind)
    known = {name: value for name, value in values.items() if name in kinds}
    for name, value in known.items():
        in_range = not isinstance(value, int | float) or 0 <= value < _TOO_LARGE
        if not (isinstance(value, kinds[name]) and in_range):
            raise TypeError(f"{name} is not valid")
    return known


@cache
def _json_kinds(kind: type) -> dict[str, tuple[type, ...]]:
    found = {name: _kinds_of(hint) for name, hint in get_type_hints(kind).items()}
    return {name: kinds for name, kinds in found.items() if kinds}


def _kinds_of(hint: Any) -> tuple[type, ...]:
    origin = get_origin(hint) or hint
    if origin in (Union, UnionType):
        each = [_kinds_of(member) for member in get_args(hint)]
        return sum(each, ()) if all(each) else ()
    if origin is Literal:
        return (type(get_args(hint)[0]),)
    if origin is float:
        return (int, float)
    return (origin,) if origin in (str, int, bool, dict, list, type(None)) else ()
