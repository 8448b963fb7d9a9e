"""Prints a result for people, and gives the exit code that goes with it."""

import shutil
import sys
import textwrap
from collections.abc import Mapping, Sequence

from gscp_tui.model.result import Result
from gscp_tui.model.text import counted, printable

EXIT_CODES = {"optimal": 0, "feasible": 0, "infeasible": 3, "unknown": 4}
_WIDEST_COLUMN = 28


def exit_code(result: Result) -> int:
    return EXIT_CODES[result.status]


def print_result(result: Result) -> None:
    """The assignment first and the verdict last, where a long answer leaves it on screen."""
    if result.assignment:
        _print_lists(result.assignment)
        print()
    if result.uncovered:
        print("Left uncovered:")
        _print_lists(result.uncovered)
        print()
    _print_lists({name: [text] for name, text in _facts(result).items() if text})


def _facts(result: Result) -> dict[str, str | None]:
    effort = f"{result.solver}, seed {result.seed}, {result.seconds:,.3f} s"
    if result.generations is not None:
        effort += f", {counted(result.generations, 'generation')}"
    proven = result.status in ("optimal", "infeasible")
    return {
        "status": result.status + _meaning(result),
        "reason": result.reason,
        "cost": None if result.cost is None else str(result.cost),
        "bound": f"{result.bound} (gap {result.gap:.2%})" if result.gap and not proven else None,
        "solver": effort,
        "ended": None if proven and not result.uncovered else result.ended,
        "run": result.run,
    }


def _meaning(result: Result) -> str:
    if result.uncovered:
        return f" (this plan leaves {counted(sum(map(len, result.uncovered.values())), 'need')} uncovered)"
    return {
        "optimal": " (proven: no cover costs less)",
        "feasible": " (a valid cover, not proven the cheapest)",
        "infeasible": " (proven: no cover exists)",
        "unknown": " (no cover found, and none ruled out)",
    }[result.status]


def _print_lists(lists: Mapping[str, Sequence[str]]) -> None:
    """A name and its members on each line. Only a terminal gets wrapped lines; ``grep`` needs whole ones."""
    from rich.cells import cell_len

    rows = [(printable(name), printable(", ".join(members)) or "-") for name, members in lists.items()]
    width = min(_WIDEST_COLUMN, max(cell_len(name) for name, _ in rows)) + 2
    room = shutil.get_terminal_size().columns - width if sys.stdout.isatty() else 0
    for name, text in rows:
        lines = textwrap.wrap(text, room, break_on_hyphens=False) if room >= 20 else [text]
        print(name + " " * max(2, width - cell_len(name)) + ("\n" + " " * width).join(lines))
