"""Users' text and numbers, made fit to show."""

import re
from collections.abc import Sequence

_BREAKS = re.compile("[\t\n\r\x0b\x0c\x85\u2028\u2029]+")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text on one line, without the characters that a terminal would obey."""
    return text if text.isprintable() else _CONTROLS.sub("", _BREAKS.sub(" ", text))


def shortened(text: str, most: int = 60) -> str:
    """Printable, and cut to this many characters."""
    text = printable(text)
    return text if len(text) <= most else text[: most - 3] + "..."


def quoted(value: object) -> str:
    """A value from a file, as a message shows it: short, with invisible characters spelt out."""
    if isinstance(value, str):
        return repr(value if len(value) <= 60 else value[:57] + "...")
    return shortened(repr(value))


def listed(names: Sequence[str], most: int = 6, joint: str = "and") -> str:
    """``"Ana, Boris and Chen"``; a long list ends in ``"and 12 more"``."""
    shown = [shortened(name) for name in names[:most]]
    if len(names) > most:
        shown[-1] = f"{len(names) - most + 1:,} more"
    return f" {joint} ".join(filter(None, (", ".join(shown[:-1]), "".join(shown[-1:]))))


def natural_order(name: str) -> tuple[list[str | int], str]:
    """A key by which ``inst2`` sorts before ``Inst10``."""
    parts = re.split("([0-9]{1,100})", name.casefold())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)], name


def counted(count: int, noun: str) -> str:
    """``"1 group"``, ``"1,200 groups"``."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
