"""Writes to the terminal: messages, JSON, tables, and a line of progress. Users' text stays text."""

import json
import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from gscp_tui.model.text import printable


def say(message: str) -> None:
    """Prints a message on standard error, without control characters. A closed stream is no error."""
    with suppress(OSError):
        if sys.stderr:
            print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


def say_traceback(text: str) -> None:
    """That of a user's algorithm, if there is one."""
    if text:
        say(text.rstrip().expandtabs())


def print_json(value: Any) -> None:
    """One line of pure ASCII, so that it is the same JSON in every locale."""
    print(json.dumps(value, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], right: Iterable[int] = ()) -> None:
    """Prints aligned columns; those whose index is in ``right`` align to the right."""
    from rich.cells import cell_len

    lines = [[printable(str(cell)) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    to_right = set(right)
    for line in lines:
        pads = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        cells = (pads[k] + cell if k in to_right else cell + pads[k] for k, cell in enumerate(line))
        print("  ".join(cells).rstrip())


class StatusLine:
    """One line on standard error that is rewritten in place. Silent unless that is a terminal."""

    def __init__(self) -> None:
        self.visible = bool(sys.stderr and sys.stderr.isatty() and os.environ.get("TERM") != "dumb")
        self._shown = ""

    def __enter__(self) -> "StatusLine":
        return self

    def __exit__(self, *_: object) -> None:
        self.show("")

    def show(self, text: str) -> None:
        if self.visible and text != self._shown:
            self._shown = text
            with suppress(OSError):
                columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
                sys.stderr.write("\r" + printable(text)[: columns - 1] + "\x1b[K")
                sys.stderr.flush()
