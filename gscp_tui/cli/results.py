"""Prints a result for people, and gives the exit code that goes with it."""

import shutil
import textwrap

from gscp_tui.model.result import Result
from gscp_tui.model.text import printable

EXIT_CODES = {"optimal": 0, "feasible": 0, "infeasible": 3, "unknown": 4}
_WIDEST_NAME = 28


def exit_code(result: Result) -> int:
    return EXIT_CODES[result.status]


def print_result(result: Result) -> None:
    """The assignment first and the verdict last, where a long answer leaves it on screen."""
    if result.assignment:
        _print_lists(result.assignment)
        print()
    print(printable(_verdict(result)))


def _print_lists(lists: dict[str, list[str]]) -> None:
    columns = shutil.get_terminal_size((100, 24)).columns
    for name, members in lists.items():
        print(textwrap.fill(printable(f"{name}: {', '.join(members)}"), columns))


def _verdict(result: Result) -> str:
    return f"{result.status}: cost {result.cost}"
