"""An instance from Python objects in the shape of a file."""

from collections.abc import Mapping, Sequence
from collections.abc import Set as AbstractSet
from datetime import date
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.native.document import instance_of
from gscp_tui.formats.native.values import shown
from gscp_tui.formats.native.versions import NEWEST, version_of
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import quoted

_SCALARS = {str, int, float, bool, type(None)}
_DEPTH = 6
"""Of a need's further skills. Anything deeper is an error, whatever it holds."""


def from_dict(document: Mapping[str, Any]) -> Instance:
    """The instance that a JSON file with this content holds.

    Without ``"format"`` it is the newest. Tuples, sets and numpy's arrays and numbers may stand for lists
    and numbers, and a ``datetime`` or ``datetime64`` for a moment.
    """
    if not isinstance(document, Mapping):
        raise TypeError(f"expected a dict, not {type(document).__name__}; gscp_tui.load(path) reads a file")
    plain = _plain(document, _DEPTH, None)
    return instance_of(plain, version_of(plain, NEWEST), "instance")


def _plain(value: Any, depth: int, place: str | None) -> Any:
    """As JSON would give it. What JSON cannot hold stays, for the reader to refuse with its place."""
    if type(value) in _SCALARS or depth < 0:
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, np.datetime64):
        return str(value)
    if isinstance(value, np.timedelta64):  # it would pass for a whole number, whatever its unit
        return value
    if isinstance(value, Mapping):
        return _plain_object(value, depth, place)
    if isinstance(value, np.ndarray):
        if value.ndim == 0:
            return _plain(value[()], depth - 1, place)
        value = list(value) if value.dtype.char in "efmM" else value.tolist()
    elif isinstance(value, AbstractSet):
        value = sorted(value, key=str)
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        if set(map(type, value)) <= _SCALARS:
            return value if type(value) is list else list(value)
        return [_plain(each, depth - 1, place) for each in value]
    if isinstance(value, np.floating):
        return float(str(value))  # a float32 of 2.1 means 2.1
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, Integral):
        return int(value)
    try:
        return float(value) if isinstance(value, Real | Decimal) else value
    except (ValueError, OverflowError):
        return value


def _plain_object(given: Mapping[Any, Any], depth: int, place: str | None) -> dict[str, Any]:
    if depth < _DEPTH and isinstance(name := given.get("name"), str):
        place = quoted(str.__str__(name))
    plain: dict[str, Any] = {}
    for key, value in given.items():
        if type(key := _plain(key, 0, place)) not in (str, int):
            raise InputError(f"a key must be text, not {shown(key)}", place=place)
        if str(key) in plain:
            raise InputError(f"the key {quoted(str(key))} appears twice", place=place)
        plain[str(key)] = _plain(value, depth - 1, place)
    return plain
