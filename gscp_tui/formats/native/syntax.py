"""JSON text to Python objects, with the limits that must hold before parsing."""

import json
import re
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.native.values import shown
from gscp_tui.formats.native.versions import FIRST, NEWEST, SECOND
from gscp_tui.model.limits import LIMITS, check_size
from gscp_tui.model.text import quoted

MAX_NESTING = 100


def decoded(data: bytes) -> dict[str, Any]:
    _check_size_unparsed(data)
    objects = _Objects()
    try:
        document = json.loads(data.decode(), object_pairs_hook=objects.build)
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
    if objects.fault:
        raise InputError(objects.fault)
    if not isinstance(document, dict):
        raise InputError(f'expected an object with "format": "{FIRST}" or "{NEWEST}", not {shown(document)}')
    return document


def _too_deep() -> InputError:
    return InputError(f"it is nested past the limit of {MAX_NESTING} levels; an instance needs 6 at most")


def _check_size_unparsed(data: bytes) -> None:
    """Counts signs, so that a file far past a limit is refused before parsing fills the memory."""
    signs = np.frombuffer(re.sub(rb'"(?:[^"\\]|\\.)*+"?', b"", data[: 1 << 16]), np.uint8) | 0x20
    if np.cumsum((signs == ord("{")).astype(np.int32) - (signs == ord("}"))).max(initial=0) > MAX_NESTING:
        raise _too_deep()
    if len(data) > 1 << 20:
        groups, values, objects, lists = map(data.count, (b'"needs":', b",", b"{", b"["))
        resources = data.count(b'"skills":')
        check_size(values=values, resources=resources, groups=groups, pairs=0)
        if resources * groups > LIMITS["pairs"] and _allows_every_pair(data):
            check_size(pairs=resources * groups)
        entries = max(objects - 1, (lists - 2) // 2)
        if entries > LIMITS["resources"] + (groups or LIMITS["groups"]):
            if _names_a_later_version(data):  # its entries hold objects and lists of their own
                check_size(values=values + objects + lists)
            else:
                check_size(resources=entries - groups)


def _allows_every_pair(data: bytes) -> bool:
    """Whether it is sure to: in the first version, only a null cost forbids a pair."""
    return f'"{FIRST}"'.encode() in data and not _names_a_later_version(data) and b"null" not in data


def _names_a_later_version(data: bytes) -> bool:
    return any(f'"{version}"'.encode() in data for version in (SECOND, NEWEST))


class _Objects:
    """Builds objects, innermost first, and blames a repeated key on the named one that holds it."""

    def __init__(self) -> None:
        self.fault = ""
        self._faulty: object = None

    def build(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        entry = dict(pairs)
        if len(entry) < len(pairs) and not self.fault:
            seen: set[str] = set()
            for key, _ in pairs:
                if key in seen:
                    self.fault, self._faulty = f"the key {quoted(key)} appears twice", entry
                    break
                seen.add(key)
        if self.fault and isinstance(entry.get("name"), str):
            inside = (
                each for value in entry.values() for each in (value if type(value) is list else [value])
            )
            holds = entry is self._faulty or any(each is self._faulty for each in inside)
            raise InputError(self.fault, place=quoted(entry["name"]) if holds else None)
        return entry
