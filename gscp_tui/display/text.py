"""Text for the screen: users' words stay words, and numbers read the same everywhere."""

import math
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.text import Text

from gscp_tui.errors import InputError
from gscp_tui.model.text import printable
from gscp_tui.runs import wording

MISSING = "-"
KEY = "bold cyan"
"""The style of a key that the user can press."""
FAINT = "bright_black"
"""The style of borders and rules."""
STATE_STYLES = {
    "optimal": "bold green",
    "feasible": "",
    "infeasible": "bold red",
    "partial": "bold yellow",
    "unknown": "yellow",
    "out of date": "bold yellow",
    "running": "bold cyan",
    "compiling": "bold yellow",
    "paused": "bold yellow",
    "interrupted": "yellow",
    "failed": "bold red",
    "bad file": "red",
}
_CONSOLE = Console(color_system=None)


def plain(value: object, style: str = "") -> Text:
    """Anything as one line that is never read as markup or as an escape code."""
    return Text(printable(str(value)), style, end="")


def without_folder(error: InputError) -> str:
    """The error's message, with only the last part of its file's path."""
    return str(InputError(error.cause, file=error.file and Path(error.file).name, place=error.place))


def state_text(word: str) -> Text:
    """A run's state or a result's status, in its colour."""
    return plain(word, STATE_STYLES.get(word, ""))


def hint(template: str, style: str = "") -> Text:
    """Our own words, with the keys in backticks highlighted. Not for users' text."""
    text = Text(end="")
    for k, part in enumerate(template.split("`")):
        text.append(part, KEY if k % 2 else style)
    return text


def fit(text: Text, width: int, right: bool = False) -> Text:
    """A copy that is exactly this wide: padded, or cut with an ellipsis."""
    if width <= 0:
        return Text()
    spare = width - text.cell_len
    fitted = Text(" " * spare if right else "", end="").append_text(text)
    if spare < 0:
        fitted.truncate(width, overflow="ellipsis", pad=True)
    elif not right:
        fitted.append(" " * spare)
    return fitted


def wrapped(text: Text, width: int) -> list[Text]:
    if text.cell_len <= width and "\n" not in text.plain:
        return [text.copy()]
    lines = list(text.wrap(_CONSOLE, max(2, width), overflow="fold"))
    for line in lines:
        line.rstrip()
    return lines


def flowed(parts: Sequence[Text], width: int, most: int | None = None) -> list[Text]:
    """As many whole parts a line as fit. Beyond ``most`` lines, the last counts what is left out."""
    lines: list[list[Text]] = []
    for part in parts:
        if lines and sum(each.cell_len + 2 for each in lines[-1]) + part.cell_len <= width:
            lines[-1].append(part)
        else:
            lines.append([fit(part, min(width, part.cell_len))])
    if most is not None and len(lines) > most:
        left_out, lines, last = sum(map(len, lines[most:])), lines[:most], lines[most - 1]
        while (room := width - len(f"  +{left_out} more")) < Text("  ").join(last).cell_len and last[1:]:
            left_out += bool(last.pop())
        last[0] = fit(last[0], min(room, last[0].cell_len))
        last.append(Text(f"+{left_out} more", "dim"))
    return [fit(line, min(width, line.cell_len)) for line in map(Text("  ").join, lines)]


def number(value: float | None) -> str:
    """A cost or a count in full, with thousands apart."""
    if value is None or not math.isfinite(value):
        return MISSING
    return wording.amount(value)


def brief(value: float | None, digits: int = 3) -> str:
    """A number in a few characters, such as ``12.3k``."""
    if value is None or not math.isfinite(value):
        return MISSING
    value = float(f"{value:.{digits}g}")
    if value and not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}".replace("e+", "e").replace("e-0", "e-")
    for size, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size * (10 if suffix == "k" else 1):
            return f"{value / size:.12g}{suffix}"
    return f"{value + 0.0:.12g}"


def duration(seconds: float | None) -> str:
    if seconds is None or not math.isfinite(seconds):
        return MISSING
    return wording.duration(seconds, compact=True)


def percent(share: float | None) -> str:
    """A share that is not zero never reads as zero."""
    if share is None or not math.isfinite(share):
        return MISSING
    if 0 < share < 1e-4:
        return "<0.01%"
    return f"{share:.2%}" if 0 < share < 0.1 else f"{share * 100:.3g}%"


def meter(share: float, width: int, style: str = "cyan") -> Text:
    """A progress bar that also reads without colour."""
    full = round(max(0.0, min(1.0, share)) * max(0, width))
    return Text.assemble(("━" * full, style), ("┄" * (width - full), "dim"), end="")
