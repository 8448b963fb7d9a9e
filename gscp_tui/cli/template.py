"""``gscp-tui template``."""

import argparse
import shlex
from importlib.resources import files
from pathlib import Path

from gscp_tui.cli.terminal import say
from gscp_tui.errors import InputError
from gscp_tui.formats.endings import output_as
from gscp_tui.formats.template import template_bytes

EXAMPLES = """
    gscp-tui template roster.xlsx
    gscp-tui template mine.py
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="A workbook to fill in (.xlsx), or an algorithm to change (.py)."
    )
    parser.add_argument("--force", action="store_true", help="Replace the file if it exists.")


def run(args: argparse.Namespace) -> int:
    name = shlex.quote(args.file)
    if args.file.endswith(".py"):
        source = files("gscp_tui.solvers.own").joinpath("template.py").read_bytes()
        ending, content = ".py", source.replace(b"mine.py", Path(args.file).name.encode("unicode_escape"))
        advice = f"Try it with: gscp-tui solve sample:wind-farms --solver {name}:evolve --time-limit 5"
    elif args.file.lower().endswith(".xlsx"):
        ending, content = ".xlsx", template_bytes()
        advice = f"Put your own rows in it, then: gscp-tui solve {name}"
    else:
        raise InputError("the name must end in .xlsx for a workbook, or .py for an algorithm", file=args.file)
    with output_as(ending, args.file, overwrite=args.force) as file:
        file.write(content)
    say(f"Wrote {args.file}. {advice}")
    return 0
