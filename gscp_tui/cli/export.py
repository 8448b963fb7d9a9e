"""``gscp-tui export``."""

import argparse
import os
from pathlib import Path

from gscp_tui.cli.results import exit_code
from gscp_tui.cli.run_ids import ID_HELP
from gscp_tui.cli.terminal import say
from gscp_tui.errors import InputError
from gscp_tui.formats import clipboard
from gscp_tui.formats.calendars import Calendars
from gscp_tui.formats.export import check_exportable, clipboard_text, export
from gscp_tui.model.outcome import left_open
from gscp_tui.model.text import counted, listed, quoted
from gscp_tui.runs.store.index import find_run

EXAMPLES = """
    gscp-tui export last -o plan.xlsx
    gscp-tui export k7m2qd -o plan.csv --force
    gscp-tui export last --handout -o handout.xlsx
    gscp-tui export last --calendars calendars
    gscp-tui export last --clipboard
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Write a run's best assignment. With no other target, print it separated by tabs.\n"
        "Exit codes: 0 a cover, 2 nothing written, 3 or 4 a partial plan that is no cover."
    )
    add = parser.add_argument
    add("id", metavar="ID", help=ID_HELP)
    add("-o", "--output", metavar="FILE", help="A .json, .csv or .xlsx file.")
    add(
        "--handout",
        action="store_true",
        help="Write a workbook to print or send, with no costs. With times, it is a rota of people by days.",
    )
    add("--calendars", metavar="DIR", help="Write an .ics calendar for each person into this folder.")
    add("--force", action="store_true", help="Replace files that exist.")
    add("--clipboard", action="store_true", help="Copy it through the terminal, which works over SSH.")


def run(args: argparse.Namespace) -> int:
    if args.handout and (args.output in (None, "-") or args.clipboard):
        raise InputError("a handout is a workbook; use -o FILE.xlsx, and no --clipboard", place="--handout")
    stored = find_run(args.id)
    instance, result = stored.instance(), stored.result()
    which = f"run {stored.id} of {quoted(stored.info().instance)}"
    try:
        check_exportable(instance, result)
    except InputError as error:
        raise InputError(error.cause, place=which) from None
    what = f"{which}, a {'plan' if result.uncovered else 'cover'} of cost {result.cost} ({result.status})"
    if result.uncovered:
        what += f" that leaves {left_open(result)}"
    text = clipboard_text(instance, result) if args.clipboard else ""
    caution = _checked(text) if args.clipboard else ""
    inputs = [*stored.info().inputs, *stored.files]
    calendars = None if args.calendars is None else Calendars(instance, result, args.calendars, args.force)
    if args.output not in (None, "-"):
        export(instance, result, args.output, args.force, inputs, args.handout)
        say(f"Wrote {args.output}: {what}.")
    elif not args.clipboard and (args.output or not calendars):
        print(clipboard_text(instance, result), end="", flush=True)
        say(f"Printed {what}.")
    if calendars:
        say(f"Wrote {counted(calendars.write(inputs), 'calendar')} to {args.calendars}: {what}.")
        if calendars.left_out:
            say(f"They leave out what has no times: {listed(calendars.left_out)}.")
    if args.clipboard:
        _copy(text)
        say(f"Sent to the terminal's clipboard: {what}. {caution}".rstrip())
    return exit_code(result)


def _checked(text: str) -> str:
    try:
        return clipboard.check_copyable(text, "use -o FILE")
    except InputError as error:
        raise InputError(error.cause, place="--clipboard") from None


def _copy(text: str) -> None:
    try:
        Path(os.ctermid()).write_bytes(clipboard.sequence(text))
    except OSError:
        raise InputError("there is no terminal to copy through; use -o FILE", place="--clipboard") from None
