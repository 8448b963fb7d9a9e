"""What the user's terminal and link can take."""

import locale
import math
import os
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from rich.cells import cell_len


@dataclass
class Terminal:
    ascii_only: bool = False
    low_bandwidth: bool = False
    last_input: float = -math.inf
    """When the user last pressed a key or clicked, by ``time.monotonic``."""


def terminal_of(app: object) -> Terminal:
    return getattr(app, "terminal", None) or Terminal()


def locale_is_utf8() -> bool:
    """By the variables first, because Python quietly turns the C locale into UTF-8."""
    name = os.environ.get("LC_ALL") or os.environ.get("LC_CTYPE") or os.environ.get("LANG")
    if name == "C.UTF-8" and not os.environ.get("LC_ALL") and os.environ.get("LANG") in ("C", "POSIX"):
        return False
    if name in ("C", "POSIX"):
        return False
    encoding = name.partition(".")[2] if name and "." in name else name or "utf8"
    return any("utf8" in each.lower().replace("-", "") for each in (encoding, _named_encoding(name)))


def _named_encoding(name: str | None) -> str:
    return "" if name and "." in name else locale.getencoding()


_SUBSTITUTES = {
    sign: substitute
    for signs, substitute in {
        "─–—▔▁·": "-",
        "━═": "=",
        "│┃║▏▕▎▊": "|",
        "┄": ".",
        "┊": ":",
        "░": "/",
        "█■▂▃▄▅▆▇▉▋▌▍▐▀": "#",
        "●•★": "*",
        "◇": "'",
        "✓✔": "+",
        "✗✘×": "x",
        "›▶▸→≥": ">",
        "‹◀◂←≤": "<",
        "▲↑": "^",
        "▼↓": "v",
        "≈±…": "~",
        "µ": "u",
        "‘’": "'",
        "“”": '"',
    }.items()
    for sign in signs
}


@lru_cache(4096)
def _substitute(sign: str) -> str:
    if sign.isascii() or sign in _SUBSTITUTES:
        return _SUBSTITUTES.get(sign, sign)
    if "\u2500" <= sign <= "\u257f":
        return "+"
    letter = unicodedata.normalize("NFKD", sign)[0]
    return (letter if letter.isascii() else "?") * cell_len(sign)


def to_ascii(text: str) -> str:
    """The nearest ASCII of the same width."""
    width = cell_len(text)
    return "".join(map(_substitute, text)).ljust(width)[:width]
