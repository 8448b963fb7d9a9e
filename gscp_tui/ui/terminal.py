"""What the user's terminal and link can take, and how the dashboard keeps within it."""

import locale
import math
import os
import time
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from rich.cells import cell_len
from rich.segment import Segment
from textual.app import App
from textual.color import Color
from textual.drivers.linux_driver import LinuxDriver
from textual.filter import LineFilter


@dataclass
class Terminal:
    ascii_only: bool = False
    low_bandwidth: bool = False
    last_input: float = -math.inf
    """When the user last pressed a key or clicked, by ``time.monotonic``."""


def terminal_of(app: App[Any]) -> Terminal:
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


_STAND_INS = {
    sign: stand_in
    for signs, stand_in in {
        "─–—▔▁·": "-",
        "━═": "=",
        "│┃║▏▕▎▊": "|",
        "┄": ".",
        "█■▂▃▄▅▆▇▉▋▌▍▐▀": "#",
        "●•★": "*",
        "○": "o",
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
def _stand_in(sign: str) -> str:
    if sign.isascii() or sign in _STAND_INS:
        return _STAND_INS.get(sign, sign)
    if "\u2500" <= sign <= "\u257f":
        return "+"
    letter = unicodedata.normalize("NFKD", sign)[0]
    return (letter if letter.isascii() else "?") * cell_len(sign)


def to_ascii(text: str) -> str:
    """The nearest ASCII of the same width."""
    width = cell_len(text)
    return "".join(map(_stand_in, text)).ljust(width)[:width]


class AsciiFilter(LineFilter):
    """The last step before the screen, so that no widget has to think of ASCII."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [each if each.text.isascii() else each._replace(text=to_ascii(each.text)) for each in segments]


class MeteredDriver(LinuxDriver):
    """Counts the bytes that go to the terminal."""

    sent = 0

    def write(self, data: str) -> None:
        MeteredDriver.sent += len(data.encode(errors="replace"))
        super().write(data)


class Pace:
    """Spaces out live updates by what the last one cost, in bytes and in processor time."""

    QUICKEST = 0.25
    SLOWEST = 4.0
    CORE_SHARE = 0.08

    def __init__(self, terminal: Terminal) -> None:
        self._terminal = terminal
        self.restart()

    def restart(self) -> None:
        self._began, self._sent, self._used = time.monotonic(), MeteredDriver.sent, time.process_time()

    def due(self) -> bool:
        """Whether the time since ``restart`` has paid for what was spent in it. Answering keys is free."""
        now, slow = time.monotonic(), self._terminal.low_bandwidth
        least = 1.0 if slow else self.QUICKEST * 0.9
        price = max(
            (MeteredDriver.sent - self._sent) / (3_000 if slow else 20_000),
            (time.process_time() - self._used) / self.CORE_SHARE,
        )
        if self._terminal.last_input > self._began - least:
            price = min(price, 2 * least)
        return now - self._began >= max(least, min(price, self.SLOWEST))
