"""``gscp-tui convert``."""

import argparse
import sys

from gscp_tui.cli.inputs import FILE_HELP, add_input_flags, input_paths, load_input
from gscp_tui.cli.terminal import say
from gscp_tui.errors import InputError
from gscp_tui.formats.writing import FORMATS, chunks, save
from gscp_tui.model.text import counted

EXAMPLES = """
    gscp-tui convert people.csv --groups teams.csv -o roster.json
    gscp-tui convert roster.json -o roster.xlsx
    gscp-tui convert scp41.txt -o scp41.mps.gz
    gscp-tui convert sample:two-tours --to lp
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [-o OUTPUT] [options]"
    add = parser.add_argument
    add("file", metavar="FILE", help=FILE_HELP)
    add("target", nargs="?", help=argparse.SUPPRESS)
    add(
        "-o",
        "--output",
        metavar="OUTPUT",
        help="A .json, .xlsx, .mps or .lp file, or .gz of one. Default: standard output.",
    )
    add(
        "--to",
        choices=list(FORMATS),
        help="The format, where the output's name does not tell. Default: json.",
    )
    add("--force", action="store_true", help="Replace the output if it exists.")
    add_input_flags(parser)


def run(args: argparse.Namespace) -> int:
    if args.target:
        raise InputError("name the output with -o, or a table of groups with --groups", place=args.target)
    if args.to == "xlsx" and args.output in (None, "-") and sys.stdout.isatty():
        raise InputError("a workbook is no text; name a file with -o", place="--to")
    instance = load_input(args.file, args)
    if args.output in (None, "-"):
        sys.stdout.buffer.writelines(chunks(instance, args.to or "json"))
    else:
        save(instance, args.output, args.force, inputs=input_paths(args.file, args), output_format=args.to)
        say(f"Wrote {args.output}: {counted(instance.m, 'group')}, {counted(instance.n, 'resource')}.")
    return 0
