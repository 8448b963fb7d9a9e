"""``gscp-tui delete``."""

import argparse
import sys

from gscp_tui.cli.run_ids import add_ids, named_runs
from gscp_tui.cli.terminal import say
from gscp_tui.errors import InputError
from gscp_tui.model.text import listed
from gscp_tui.runs.client import control

EXAMPLES = """
    gscp-tui delete k7m2qd
    gscp-tui delete k7m2qd b4xw9a --yes
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_ids(parser)
    parser.add_argument("--yes", action="store_true", help="Do not ask first.")


def run(args: argparse.Namespace) -> int:
    runs = named_runs(args)
    names = listed([each.id for each in runs])
    for each in runs:
        if each.status().has_worker:
            raise InputError(f"the run {each.id} is still going; stop it first")
    if not args.yes:
        if not (sys.stdin and sys.stdin.isatty()):
            raise InputError(f"add --yes to delete {names} for good")
        say(f"Delete {names} for good? [y/N]")
        if sys.stdin.buffer.readline().strip().lower() not in (b"y", b"yes"):
            say("Nothing was deleted.")
            return 1
    for each in runs:
        control.delete(each)
    say(f"Deleted {names}.")
    return 0
