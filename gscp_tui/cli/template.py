"""``gscp-tui template``."""

import argparse
import shlex

from gscp_tui.cli.terminal import say
from gscp_tui.errors import InputError
from gscp_tui.formats.endings import output_as
from gscp_tui.formats.template import template_bytes

EXAMPLES = """
    gscp-tui template roster.xlsx
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE.xlsx", help="The workbook to write.")
    parser.add_argument("--force", action="store_true", help="Replace the file if it exists.")


def run(args: argparse.Namespace) -> int:
    if not args.file.lower().endswith(".xlsx"):
        raise InputError("the name must end in .xlsx", file=args.file)
    with output_as(".xlsx", args.file, overwrite=args.force) as file:
        file.write(template_bytes())
    say(f"Wrote {args.file}. Put your own rows in it, then: gscp-tui solve {shlex.quote(args.file)}")
    return 0
